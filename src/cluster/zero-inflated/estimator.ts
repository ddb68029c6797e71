// A variant of the model, as the mixture engine sees it.
import { sumOf } from '../../data/sum.js';
import type { Scope } from '../../runtime/memory.js';
import { type Estimator, type Mix, onLogScale, onLogitScale } from '../../mixture/estimator.js';
import { lognormalSteps } from './lognormal.js';
import type { EmSteps, ZeroMixture, Rows, Distribution, Variant } from './mixture.js';
import { poissonSteps } from './poisson.js';

export function emStepsFor(
  scope: Scope,
  rows: Rows,
  distribution: Distribution,
  steps: 'one' | 'many' = 'many',
): EmSteps {
  return distribution.family === 'poisson'
    ? poissonSteps(scope, rows, distribution, steps)
    : lognormalSteps(scope, rows, distribution);
}

export function estimatorFor(
  em: EmSteps,
  distribution: Distribution,
  variant: Variant,
): Estimator<ZeroMixture> {
  return {
    eStep: (mixture, start) => em.expect(mixture, start),
    mStep: (mixture) => em.maximize(mixture, variant),
    combine: (path, mix) => combine(path, distribution, mix),
  };
}

function combine([a, b, c]: ZeroMixture[], { family }: Distribution, mix: Mix): ZeroMixture {
  const mixPositive = onLogScale(mix);
  const mixChance = onLogitScale(mix);
  const components = c.components.map(({ cluster, weight, zeros, location }, at) => {
    const first = a.components[at];
    const second = b.components[at];
    // On the log scale a rate that rises from nearly nothing would be extrapolated far past all the counts.
    const mostRate = sumOf(location);
    return {
      cluster,
      weight: mixPositive(first.weight, second.weight, weight),
      zeros: zeros.map((zero, j) => mixChance(first.zeros[j], second.zeros[j], zero)),
      location: location.map((value, j) =>
        family === 'lognormal'
          ? mix(first.location[j], second.location[j], value)
          : Math.min(mostRate, mixPositive(first.location[j], second.location[j], value)),
      ),
    };
  });
  const covariances = c.covariances.map((matrix, at) =>
    matrix.map((value, cell) => mix(a.covariances[at][cell], b.covariances[at][cell], value)),
  );
  return { components, covariances };
}
