import type { Matrix } from '../data/matrix.js';
import { columnMeans } from '../data/moments.js';
import { withScope } from '../runtime/memory.js';
import { type Random, normalBlock } from '../runtime/random.js';

// The variances are raised by this share, so that a singular covariance still has a Cholesky factor.
const JITTER = 1e-9;

/**
 * A null reference sample: rows from one normal distribution. Where there are enough rows their sample covariance is made to equal
 * `covariance` exactly, so that samples differ from each other, and from the data, only in shape.
 */
export function nullReferenceSample(
  rows: number,
  columns: number,
  covariance: Float64Array,
  random: Random,
): Matrix {
  return withScope((scope) => {
    const { kernels } = scope;
    const draws = normalBlock(scope, rows * columns);
    const target = scope.floatsFrom(covariance);
    const observed = scope.floats(columns * columns);
    random.fillNormal(scope, draws);
    const values = draws.view.subarray(0, rows * columns);
    const means = columnMeans({ rows, columns, values });
    for (let i = 0; i < values.length; i++) values[i] -= means[i % columns];

    if (rows > columns + 1) {
      kernels.addCrossProducts(draws.pointer, rows, columns, observed.pointer);
      observed.view.set(observed.view.map((sum) => sum / rows));
      if (kernels.cholesky(observed.pointer, columns, columns) > 0) {
        kernels.whitenRows(draws.pointer, rows, columns, observed.pointer);
      }
    }
    for (let j = 0; j < columns; j++) {
      const at = j * (columns + 1);
      target.view[at] = Math.max(covariance[at] * (1 + JITTER), 1e-300);
    }
    kernels.cholesky(target.pointer, columns, columns);
    kernels.colorRows(draws.pointer, rows, columns, target.pointer);
    return { rows, columns, values: values.slice() };
  });
}
