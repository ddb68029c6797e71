// Starting partitions: by k-means, on features as they are and on their whitened components, and at random.
import { type Matrix, toMatrix } from '../data/matrix.js';
import { covarianceOf } from '../data/moments.js';
import { conditionalMeans } from '../impute/normal/conditional.js';
import type { Random } from '../runtime/random.js';
import { componentScores, leadingAxes } from '../statistics/components.js';
import { withRidge } from '../statistics/symmetric.js';
import { type LloydSettings, fitKMeans } from '../cluster/k-means/k-means.js';

const K_MEANS: LloydSettings = {
  distance: 'euclidean',
  center: 'mean',
  start: ['k-means++'],
  starts: 1,
  maxIterations: 12,
};
const MOST_COMPONENTS = 8;
// In standard deviations. A wild value must not take a start for itself.
const REACH = 4;

export const clipScore = (z: number): number => Math.max(-REACH, Math.min(REACH, z));

/** The rows as points, in each way that k-means is to see them. `features` are standardized, and may be missing. */
export function featureViews(features: Float64Array[], whitened: boolean): Matrix[] {
  const unscaled = (count: number) => ({
    center: new Array<number>(count).fill(0),
    scale: new Array<number>(count).fill(1),
  });
  const incomplete = toMatrix(features, unscaled(features.length));
  let plain: Matrix = { ...incomplete, values: incomplete.values.map((value) => value || 0) };
  if (!whitened) return [plain];
  // Means in the place of missing values would be the largest thing that whitening finds among columns that are closely correlated.
  for (let round = 0; round < (features.length <= 12 && incomplete.values.includes(NaN) ? 5 : 0); round++)
    plain = conditionalMeans(
      incomplete,
      new Float64Array(plain.columns),
      withRidge(covarianceOf(plain), plain.columns, 1e-3),
    );
  const axes = leadingAxes(covarianceOf(plain), plain.columns, Math.min(MOST_COMPONENTS, plain.columns));
  const scores = componentScores(plain, axes).map((each) => each.map(clipScore));
  return [plain, ...[scores, scores.slice(0, 3)].map((kept) => toMatrix(kept, unscaled(kept.length)))];
}

export function startingPartitions(views: Matrix[], k: number, count: number, random: Random): Int32Array[] {
  const { rows } = views[0];
  const atRandom = () => new Int32Array(rows).map(() => random.below(k));
  if (k === 1) return [atRandom()];
  return Array.from({ length: count }, (_, start) => {
    // Without continuous columns every other start is random, as those of poLCA are.
    const view = views.at(start % Math.max(2, views.length));
    return (view && fitKMeans(view, k, K_MEANS, random)?.labels) ?? atRandom();
  });
}
