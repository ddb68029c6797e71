import { clusterSizes } from '../data/labels.js';
import type { Matrix } from '../data/matrix.js';
import { clusterMeans } from '../data/moments.js';
import { log } from '../runtime/elementary.js';
import { inverted, withRidge } from '../statistics/symmetric.js';
import type { Partition } from './read-labels.js';

// Added to both covariances, as a share of each variance. Without it a split on a two-valued column gains without limit.
const RIDGE = 0.01;

/**
 * How much better normal clusters with one shared covariance fit than a single normal distribution does, in classification
 * log-likelihood per row (Symons 1981): ½·ln(|total| / |within|) + Σ share·ln share, less 1 / rows per parameter as
 * in Akaike's criterion. Halving one normal distribution loses 0.19, whatever its shape, so only real divides gain.
 */
export function classificationGain(
  matrix: Matrix,
  covariance: Float64Array,
  { k, labels }: Partition,
): number | null {
  const { rows, columns } = matrix;
  const shares = clusterSizes(labels, k).map((size) => size / rows);
  const means = clusterMeans(matrix, labels, k);
  const overall = new Float64Array(columns);
  means.forEach((mean, at) => (overall[at % columns] += shares[Math.floor(at / columns)] * mean));
  const total = withRidge(covariance, columns, RIDGE);
  const within = total.slice();
  shares.forEach((share, c) => {
    const offset = overall.map((mean, j) => means[c * columns + j] - mean);
    for (let i = 0; i < columns; i++)
      for (let j = 0; j <= i; j++) within[i * columns + j] -= share * offset[i] * offset[j];
  });
  const entropy = shares.reduce((sum, share) => (share > 0 ? sum - share * log(share) : sum), 0);
  const logDeterminant = (symmetric: Float64Array) => inverted(symmetric, columns)?.logDeterminant ?? NaN;
  const penalty = ((k - 1) * (columns + 1)) / rows;
  const gain = (logDeterminant(total) - logDeterminant(within)) / 2 - entropy - penalty;
  return Number.isFinite(gain) ? gain : null;
}
