// The working memory that the fits to a table need at most.
import { type CovarianceModel, isDiagonal } from '../../mixture/covariance/models.js';
import { normalFactor } from '../../mixture/factor.js';
import { MOST_PARAMETERS } from '../../mixture/inference.js';
import { continuousPositions } from './mixture.js';
import type { Resolved } from './options.js';
import type { PreparedTable } from './sample.js';

/** In bytes, with up to `k` classes. */
export function memoryNeeded(
  { columns, data }: Pick<PreparedTable, 'columns' | 'data'>,
  k: number,
  models: (CovarianceModel | null)[],
  { factors, structure }: Resolved,
): number {
  const items = columns.filter(({ levels }) => levels).length;
  const nodes = normalFactor().nodes.length + 1;
  // The verdict on categorical items fits one class with a factor.
  const fitsTrait = structure && items === columns.length;
  const components = factors > 0 ? k * nodes : Math.max(k, fitsTrait ? nodes : 0);
  const { covariates, predictors } = data;
  // Each block keeps the terms, and each categorical one its cells too.
  const ofCovariates = covariates
    ? columns.length * (covariates.length + 3) + components * (1 + items / 4)
    : 0;
  const ofMembership = predictors ? predictors.length + k + 3 + components : 0;
  const perRow = 2 * columns.length + 2 * k + components + 4 + ofCovariates + ofMembership;
  const p = continuousPositions(columns).length;
  const square = models.every((model) => model && isDiagonal(model)) ? p : p * p;
  return 8 * (data.weights.length * perRow + 300 * k * square + 3 * MOST_PARAMETERS * MOST_PARAMETERS);
}
