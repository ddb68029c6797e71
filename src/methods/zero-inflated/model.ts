import { MOST_CLUSTERS } from '../../cluster/centers.js';
import { engineFor } from '../../cluster/zero-inflated/estimator.js';
import { clusterPosterior } from '../../cluster/zero-inflated/fit-variants.js';
import type { Component, Rows, Structure } from '../../cluster/zero-inflated/mixture.js';
import { isAllZero } from '../../cluster/zero-inflated/starts.js';
import { withScope } from '../../runtime/memory.js';
import type { CheckFields } from '../saved-model/shapes.js';
import * as is from '../saved-model/shapes.js';

export interface ZeroInflatedModel extends Structure {
  format: 1;
  method: 'zeroInflated';
  k: number;
  variables: string[];
  /** Per variable, what counts as zero. */
  minima: number[];
  components: Component[];
  /** Per cluster, of the logs; none for Poisson. */
  covariances: number[][][];
}

/** Rows × (k + 1). A row that is zero in every variable is wholly in the last group. */
export function groupPosterior(
  model: Omit<ZeroInflatedModel, 'format' | 'method' | 'variables' | 'minima'>,
  rows: Rows,
): Float64Array {
  const { k, components, covariances } = model;
  const mixture = { components, covariances: covariances.map((matrix) => Float64Array.from(matrix.flat())) };
  const posterior = withScope((scope) => clusterPosterior(engineFor(scope, rows, model), mixture, k));
  for (let row = 0; row < rows.count; row++)
    if (isAllZero(rows, row)) posterior.fill(0, row * (k + 1), (row + 1) * (k + 1))[row * (k + 1) + k] = 1;
  return posterior.map((chance) => Math.min(1, chance));
}

export function checkModel(model: ZeroInflatedModel, check: CheckFields): void {
  check({
    family: is.among(['lognormal', 'poisson']),
    zeros: is.among(['patterns', 'independent']),
    k: is.whole(1, MOST_CLUSTERS),
  });
  check({ variables: is.distinct(is.list(is.text, 1, model.zeros === 'patterns' ? 3 : 100)) });
  const p = model.variables.length;
  const poisson = model.family === 'poisson';
  const location = !poisson
    ? is.exactly(p, is.finite)
    : model.zeros === 'patterns'
      ? is.exactly(6, is.within(0, 1e10))
      : is.exactly(p, is.within(1e-300, 1e10));
  const component = is.shaped({
    cluster: is.whole(-1, model.k - 1),
    weight: is.within(1e-300, 1),
    zeros: is.exactly(p, is.chance),
    location,
  });
  check({
    minima: is.exactly(p, is.finite),
    components: is.list(component),
    covariances: is.exactly(poisson ? 0 : model.k, is.definite(p)),
  });
}
