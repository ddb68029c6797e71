import { withScope } from '../runtime/memory.js';
import { clusterSizes } from './labels.js';
import type { Matrix } from './matrix.js';

const BLOCK_ROWS = 1024;

/** Xᵀ·X, row-major. */
export function crossProducts({ rows, columns, values }: Matrix): Float64Array {
  return withScope((scope) => {
    const products = scope.floats(columns * columns);
    const block = scope.floats(Math.min(rows, BLOCK_ROWS) * columns);
    for (let first = 0; first < rows; first += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, rows - first);
      block.view.set(values.subarray(first * columns, (first + count) * columns));
      scope.kernels.addCrossProducts(block.pointer, count, columns, products.pointer);
    }
    return products.read();
  });
}

export function columnMeans({ rows, columns, values }: Matrix): Float64Array {
  const sums = new Float64Array(columns);
  for (let row = 0; row < rows; row++) for (let j = 0; j < columns; j++) sums[j] += values[row * columns + j];
  return sums.map((sum) => sum / rows);
}

/** With divisor `rows`. Accurate for data that are roughly centered, as working units are. */
export function covarianceOf(matrix: Matrix): Float64Array {
  const { rows, columns } = matrix;
  const means = columnMeans(matrix);
  return crossProducts(matrix).map(
    (sum, at) => sum / rows - means[Math.floor(at / columns)] * means[at % columns],
  );
}

/** The element-wise mean of equally long arrays. */
export function meanOfArrays(arrays: readonly Float64Array[]): Float64Array {
  const sums = new Float64Array(arrays[0].length);
  for (const array of arrays) for (let i = 0; i < sums.length; i++) sums[i] += array[i];
  return sums.map((sum) => sum / arrays.length);
}

/** Row-major, a row per cluster; 0 for an empty one. */
export function clusterMeans({ rows, columns, values }: Matrix, labels: Int32Array, k: number): Float64Array {
  const sums = new Float64Array(k * columns);
  for (let row = 0; row < rows; row++) {
    for (let from = row * columns, to = labels[row] * columns, end = to + columns; to < end;)
      sums[to++] += values[from++];
  }
  const sizes = clusterSizes(labels, k);
  return sums.map((sum, at) => sum / Math.max(1, sizes[Math.floor(at / columns)]));
}
