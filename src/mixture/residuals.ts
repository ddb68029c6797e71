// A feature without what the covariates explain of it, by least squares with a mean for each class.
import { withScope } from '../runtime/memory.js';
import { newtonSolver } from './logit/newton.js';
import { sumOf } from '../data/sum.js';
import { dot } from '../statistics/symmetric.js';
import type { Dataset } from './dataset.js';

/** `posterior` is by class, then row; by default all rows are in one class. A missing value stays so. */
export function withoutCovariates(
  values: Float64Array,
  { weights, covariates = [] }: Pick<Dataset, 'weights' | 'covariates'>,
  posterior: Float64Array[] = covariates.length > 0 ? [weights.map(() => 1)] : [],
): Float64Array {
  if (covariates.length === 0) return values;
  const k = posterior.length;
  const columns = [...posterior, ...covariates];
  const size = columns.length;
  const observed = weights.map((weight, row) => (Number.isNaN(values[row]) ? 0 : weight));
  const filled = values.map((value) => value || 0);
  const products = new Float64Array(size * size);
  const sums = new Float64Array(size);
  columns.forEach((column, i) => {
    const weighted = column.map((value, row) => value * observed[row]);
    sums[i] = dot(weighted, filled);
    // A row is in one class at a time, so two classes have no product.
    if (i < k) products[i * size + i] = sumOf(weighted);
    else for (let j = 0; j <= i; j++) products[i * size + j] = dot(weighted, columns[j]);
  });
  const slopes = withScope((scope) => newtonSolver(scope, size, sumOf(observed))(products, sums)).subarray(k);
  const residuals = values.slice();
  covariates.forEach((term, t) => {
    for (let row = 0; row < residuals.length; row++) residuals[row] -= slopes[t] * term[row];
  });
  return residuals;
}
