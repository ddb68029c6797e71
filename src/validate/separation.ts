// How well crisp clusters stand apart.
import { squaredGap } from '../cluster/centers.js';
import { clusterSizes } from '../data/labels.js';
import { type Matrix, type MatrixOptions, matrixOptions, readMatrix } from '../data/matrix.js';
import { clusterMeans } from '../data/moments.js';
import { sumOf } from '../data/sum.js';
import { TILE_ROWS } from '../data/tiles.js';
import type { Data } from '../data/to-table.js';
import { withScope } from '../runtime/memory.js';
import { checkOptions } from '../runtime/options.js';
import { pairBlocks } from './modularity.js';
import { type Labels, type Partition, readLabels } from './read-labels.js';

export interface Silhouette {
  mean: number;
  /** Per row, from −1 to 1; 0 for a row that is alone in its cluster. */
  widths: number[];
}

/**
 * How much nearer each row is to its own cluster than to the next, by mean Euclidean distance (Rousseeuw 1987).
 * Null for a single cluster.
 *
 * @example
 * silhouette([[0], [1], [8], [9]], [0, 0, 1, 1]).mean; // 0.87…
 */
export function silhouette(data: Data, labels: Labels, options?: MatrixOptions): Silhouette | null {
  const { matrix } = readMatrix(data, checkOptions(options, matrixOptions));
  const { rows } = matrix;
  const { labels: codes, k } = readLabels(labels, rows);
  if (k < 2) return null;
  const sizes = clusterSizes(codes, k);
  const widths: number[] = [];
  withScope((scope) => {
    const blocks = pairBlocks(scope, matrix);
    const labeling = scope.integersFrom(codes);
    const { pointer, view: sums } = scope.floats(k * TILE_ROWS);
    for (const block of blocks) {
      sums.fill(0);
      scope.kernels.clusterDistanceBlock(...block, labeling.pointer, pointer);
      for (let r = 0; r < TILE_ROWS && widths.length < rows; r++) {
        const label = codes[widths.length];
        const within = sums[label * TILE_ROWS + r] / (sizes[label] - 1);
        let between = Infinity;
        for (let c = 0; c < k; c++)
          if (c !== label) between = Math.min(between, sums[c * TILE_ROWS + r] / sizes[c]);
        widths.push(
          sizes[label] === 1 || between === within ? 0 : (between - within) / Math.max(between, within),
        );
      }
    }
  });
  return { mean: sumOf(widths) / rows, widths };
}

/**
 * Variance between clusters over variance within them; higher is better (Caliński and Harabasz 1974). Null for a
 * single cluster, or when no cluster has any spread.
 *
 * @example
 * calinskiHarabasz([[0], [2], [8], [10]], [0, 0, 1, 1]); // 32
 */
export function calinskiHarabasz(data: Data, labels: Labels, options?: MatrixOptions): number | null {
  const { matrix } = readMatrix(data, checkOptions(options, matrixOptions));
  const { rows, columns, values } = matrix;
  const { labels: codes, k } = readLabels(labels, rows);
  const means = clusterMeans(matrix, codes, k);
  let within = 0;
  let between = 0;
  values.forEach((value, cell) => {
    const mean = means[codes[Math.floor(cell / columns)] * columns + (cell % columns)];
    within += (value - mean) * (value - mean);
    between += mean * mean;
  });
  // Below this, the spread is the rounding error of the means.
  return k < 2 || within <= 1e-26 * between ? null : between / (k - 1) / (within / (rows - k));
}

/**
 * How far apart the nearest two clusters lie, in their pooled standard deviations along the line between their means.
 * The halves of one normal distribution lie 2.7 apart. Null if no two clusters have a spread.
 */
export function leastSeparation(matrix: Matrix, { k, labels }: Partition): number | null {
  const { rows, columns, values } = matrix;
  const means = clusterMeans(matrix, labels, k);
  const sizes = clusterSizes(labels, k);
  const squares = new Float64Array(k * k);
  const products = new Float64Array(k);
  for (let row = 0; row < rows; row++) {
    const label = labels[row];
    products.fill(0);
    for (let j = 0; j < columns; j++) {
      const residual = values[row * columns + j] - means[label * columns + j];
      for (let c = 0; c < k; c++) products[c] += residual * means[c * columns + j];
    }
    for (let c = 0; c < k; c++)
      squares[label * k + c] += (products[c] - products[label]) * (products[c] - products[label]);
  }
  let least = Infinity;
  for (let a = 1; a < k; a++) {
    for (let b = 0; b < a; b++) {
      const spread = Math.sqrt((squares[a * k + b] + squares[b * k + a]) / (sizes[a] + sizes[b]));
      if (sizes[a] > 0 && sizes[b] > 0) least = Math.min(least, squaredGap(means, columns, a, b) / spread);
    }
  }
  return Number.isFinite(least) ? least : null;
}
