// Gaps given the observed cells of their row, under a normal model that is already known.
import type { Matrix } from '../../data/matrix.js';
import { LacunaError } from '../../runtime/errors.js';
import { withScope } from '../../runtime/memory.js';
import { layOut, loadNormalData } from './layout.js';

// Indicators of one category, or a column that repeats another, make a covariance singular.
const RIDGE = 1e-6;

/**
 * Calls `visit` with one completed copy of the matrix per entry of `noises`. An entry has a standard normal value per
 * column, the same for every row, so that no row depends on another; zeros give the conditional means.
 */
export function completeRows(
  matrix: Matrix,
  mean: ArrayLike<number>,
  covariance: Float64Array,
  noises: readonly ArrayLike<number>[],
  visit: (completed: Matrix) => void,
): void {
  const { rows, columns: d, values } = matrix;
  const variables = Array.from({ length: d }, (_, j) => ({
    name: '',
    values: new Float64Array(rows).map((__, row) => values[row * d + j]),
  }));
  const data = layOut(variables, {
    scaling: { center: variables.map(() => 0), scale: variables.map(() => 1) },
  });
  const padded = new Float64Array((d + 1) * (d + 1));
  covariance.forEach((value, at) => {
    const isVariance = at % (d + 1) === 0;
    padded[at + Math.floor(at / d)] = isVariance ? value * (1 + RIDGE) || 1 : value;
  });

  withScope((scope) => {
    const model = loadNormalData(scope, data);
    const noise = scope.floats(data.gapRows.length);
    const definite =
      model.setParameters({ mean: Float64Array.from(mean), covariance: padded }).leastShare > 0;
    for (const byColumn of noises) {
      noise.view.set(Float64Array.from(data.gapColumns, (j) => byColumn[j]));
      if (!definite || Number.isNaN(model.fillGaps(noise.pointer)))
        throw new LacunaError('invalid-model', 'The covariance of the model is not positive definite.');
      const completed = values.slice();
      model.values.view.forEach(
        (value, gap) => (completed[data.gapRows[gap] * d + data.gapColumns[gap]] = value),
      );
      visit({ rows, columns: d, values: completed });
    }
  });
}

export function conditionalMeans(matrix: Matrix, mean: ArrayLike<number>, covariance: Float64Array): Matrix {
  let result = matrix;
  const noNoise = new Float64Array(matrix.columns);
  completeRows(matrix, mean, covariance, [noNoise], (completed) => (result = completed));
  return result;
}
