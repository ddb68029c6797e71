// A variant of the model, as the mixture engine sees it.
import { sumOf } from '../../data/sum.js';
import type { Scope } from '../../runtime/memory.js';
import { type Estimator, type Mix, onLogScale, onLogitScale } from '../../mixture/estimator.js';
import { lognormalEngine } from './lognormal.js';
import type { Component, Engine, Mixture, Rows, Structure, Variant } from './mixture.js';
import { poissonEngine } from './poisson.js';

export function engineFor(
  scope: Scope,
  rows: Rows,
  structure: Structure,
  steps: 'one' | 'many' = 'many',
): Engine {
  return structure.family === 'poisson'
    ? poissonEngine(scope, rows, structure, steps)
    : lognormalEngine(scope, rows, structure);
}

export function estimatorFor(engine: Engine, structure: Structure, variant: Variant): Estimator<Mixture> {
  return {
    eStep: (mixture, start) => engine.expect(mixture, { start }),
    mStep: (mixture) => engine.maximize(mixture, variant),
    combine: (path, mix) => combine(path, structure, mix),
  };
}

function mixAll(mix: Mix, first: number[], second: number[], last: number[], most = Infinity): number[] {
  if (first === last) return last;
  const mixed = last.slice();
  for (let j = 0; j < last.length; j++) mixed[j] = Math.min(most, mix(first[j], second[j], last[j]));
  return mixed;
}

function combine([a, b, c]: Mixture[], { family }: Structure, mix: Mix): Mixture {
  const [positive, chance] = [onLogScale(mix), onLogitScale(mix)];
  const components: Component[] = [];
  for (let at = 0; at < c.components.length; at++) {
    const first = a.components[at];
    const second = b.components[at];
    const { cluster, weight, zeros, location } = c.components[at];
    components.push({
      cluster,
      weight: positive(first.weight, second.weight, weight),
      zeros: mixAll(chance, first.zeros, second.zeros, zeros),
      location:
        family === 'lognormal'
          ? mixAll(mix, first.location, second.location, location)
          : // On the log scale a rate that rises from nearly nothing would leap far past all the counts.
            mixAll(positive, first.location, second.location, location, sumOf(location)),
    });
  }
  return {
    components,
    covariances: c.covariances.map((matrix, at) =>
      matrix.map((value, cell) => mix(a.covariances[at][cell], b.covariances[at][cell], value)),
    ),
  };
}
