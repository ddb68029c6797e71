import { clusterPosterior, engineFor } from '../../cluster/mixture/fit-variants.js';
import type { Component, Rows, Structure } from '../../cluster/mixture/mixture.js';
import { isAllZero } from '../../cluster/mixture/starts.js';
import { withScope } from '../../runtime/memory.js';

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
