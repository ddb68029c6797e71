import type { Matrix } from '../data/matrix.js';
import { columnMeans } from '../data/moments.js';
import { withScope } from '../runtime/memory.js';
import { type Random, normalBlock } from '../runtime/random.js';

// Keeps the factor of a singular covariance in existence.
const JITTER = 1e-9;

/**
 * Rows from a single normal cloud. Where there are enough rows their sample covariance is made to equal
 * `covariance` exactly, so that clouds differ from each other, and from the data, only in shape.
 */
export function referenceCloud(
  rows: number,
  columns: number,
  covariance: Float64Array,
  random: Random,
): Matrix {
  return withScope((scope) => {
    const { kernels } = scope;
    const cloud = normalBlock(scope, rows * columns);
    const target = scope.floatsFrom(covariance);
    const sample = scope.floats(columns * columns);
    random.fillNormal(scope, cloud);
    const values = cloud.view.subarray(0, rows * columns);
    const means = columnMeans({ rows, columns, values });
    for (let i = 0; i < values.length; i++) values[i] -= means[i % columns];

    if (rows > columns + 1) {
      kernels.addCrossProducts(cloud.pointer, rows, columns, sample.pointer);
      sample.view.set(sample.view.map((sum) => sum / rows));
      if (kernels.cholesky(sample.pointer, columns, columns) > 0) {
        kernels.whitenRows(cloud.pointer, rows, columns, sample.pointer);
      }
    }
    for (let j = 0; j < columns; j++) {
      const at = j * (columns + 1);
      target.view[at] = Math.max(covariance[at] * (1 + JITTER), 1e-300);
    }
    kernels.cholesky(target.pointer, columns, columns);
    kernels.colorRows(cloud.pointer, rows, columns, target.pointer);
    return { rows, columns, values: values.slice() };
  });
}
