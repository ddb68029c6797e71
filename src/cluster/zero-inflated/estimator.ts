// A variant of the model, as the mixture engine sees it.
import type { Scope } from '../../runtime/memory.js';
import { type Estimator, type Mix, onLogScale, onLogitScale } from '../mixture/estimator.js';
import { lognormalEngine } from './lognormal.js';
import type { Engine, Mixture, Rows, Structure, Variant } from './mixture.js';
import { poissonEngine } from './poisson.js';

export function engineFor(scope: Scope, rows: Rows, structure: Structure): Engine {
  return (structure.family === 'poisson' ? poissonEngine : lognormalEngine)(scope, rows, structure);
}

export function estimatorFor(engine: Engine, structure: Structure, variant: Variant): Estimator<Mixture> {
  return {
    expect: (mixture, start) => engine.expect(mixture, { start }),
    maximize: (mixture) => engine.maximize(mixture, variant),
    combine: (path, mix) => combine(path, structure, mix),
  };
}

function combine([a, b, c]: Mixture[], { family }: Structure, mix: Mix): Mixture {
  const [positive, chance] = [onLogScale(mix), onLogitScale(mix)];
  const location = family === 'poisson' ? positive : mix;
  const components = c.components.map((last, at) => {
    const [first, second] = [a.components[at], b.components[at]];
    return {
      cluster: last.cluster,
      weight: positive(first.weight, second.weight, last.weight),
      zeros: last.zeros.map((zero, j) => chance(first.zeros[j], second.zeros[j], zero)),
      location: last.location.map((value, j) => location(first.location[j], second.location[j], value)),
    };
  });
  return {
    components,
    covariances: c.covariances.map((matrix, at) =>
      matrix.map((value, cell) => mix(a.covariances[at][cell], b.covariances[at][cell], value)),
    ),
  };
}
