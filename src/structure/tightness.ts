// How tightly k-means can group a table, seen in several ways.
import { type LloydSettings, fitKMeans } from '../cluster/k-means/k-means.js';
import { type Matrix, scalingOf, toMatrix } from '../data/matrix.js';
import { covarianceOf } from '../data/moments.js';
import { log } from '../runtime/elementary.js';
import type { Random } from '../runtime/random.js';
import { componentScores, leadingAxes } from '../statistics/components.js';

export interface View {
  /** How many leading components it keeps. */
  components: number;
  /** Whether each counts alike, which shows groups that lie side by side along a shared trend. */
  sphered: boolean;
  k: number;
}

const MOST_COMPONENTS = 5;
const ROWS_PER_COMPONENT = 20;
const K_MEANS: LloydSettings = {
  distance: 'euclidean',
  center: 'mean',
  start: ['k-means++'],
  starts: 3,
  maxIterations: 15,
};
// Scores are winsorized at this many standard deviations, or heavy tails would win clusters of their own.
const MOST_SCORE = 3;

export function componentsFor(rows: number, columns: number): number {
  return Math.max(1, Math.min(columns, MOST_COMPONENTS, Math.floor(rows / ROWS_PER_COMPONENT)));
}

/** Each view suits another arrangement of groups: two along the main axis, several in few dimensions, or several in many. */
export function viewsFor(most: number): View[] {
  const views = [
    { components: 1, sphered: false, k: 2 },
    { components: 2, sphered: true, k: 3 },
    { components: 3, sphered: true, k: 4 },
    { components: most, sphered: false, k: 3 },
    { components: most, sphered: false, k: 5 },
    { components: most, sphered: true, k: most > 3 ? 4 : 2 },
  ];
  return most === 1 ? [views[0], views[3]] : views.filter(({ components }) => components <= most);
}

/**
 * Per view, the log of the share of the sum of squares that lies within clusters. The components are given the
 * `variances` of the data's, so that a table differs from its references only in shape.
 */
export function tightness(matrix: Matrix, variances: number[], random: Random): number[] {
  const axes = leadingAxes(covarianceOf(matrix), matrix.columns, variances.length);
  const scores = componentScores(matrix, axes).map((each) =>
    each.map((z) => Math.max(-MOST_SCORE, Math.min(MOST_SCORE, z))),
  );
  return viewsFor(variances.length).map(({ components, sphered, k }) => {
    const kept = scores.slice(0, components);
    const { center } = scalingOf(kept, false);
    const seen = toMatrix(kept, {
      center,
      scale: kept.map((_, a) => (sphered ? 1 : 1 / Math.sqrt(Math.max(1e-12, variances[a])))),
    });
    const total = seen.values.reduce((sum, value) => sum + value * value, 0);
    // Rows that sit on k points or fewer leave nothing within clusters, and that has no logarithm.
    return log(0.01 + (fitKMeans(seen, k, K_MEANS, random)?.objective ?? 0) / (total || 1));
  });
}
