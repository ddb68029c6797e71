import { pickMatrixColumns, pickMatrixRows } from '../../data/matrix.js';
import { loadTiles } from '../../data/tiles.js';
import { withScope } from '../../runtime/memory.js';
import type { Random } from '../../runtime/random.js';
import { oneOf, oneOrMore } from '../../runtime/rules.js';
import { spreadOutStarts } from '../nearest.js';
import { completeLinkage } from './linkage.js';
import type { Lloyd, Outcome } from './lloyd.js';

export type Start = 'k-means++' | 'complete-linkage' | 'random';
export const startRule = oneOrMore(oneOf(['k-means++', 'complete-linkage', 'random']));

/** Starting centers for the columns in use: `count` of each kind, though there is only one by complete linkage. */
export function startingCenters(
  lloyd: Lloyd,
  kinds: readonly Start[],
  count: number,
  random: Random,
): Float64Array[] {
  return kinds.flatMap((start) => startsOfKind(lloyd, start, count, random));
}

function startsOfKind(lloyd: Lloyd, start: Start, count: number, random: Random): Float64Array[] {
  const { data, k } = lloyd;
  if (start === 'complete-linkage') {
    lloyd.settle(completeLinkage(lloyd));
    return [lloyd.centers.read()];
  }
  if (start === 'random') {
    return Array.from({ length: count }, () => {
      const rows = new Set<number>();
      while (rows.size < k) rows.add(random.below(data.rows));
      return pickMatrixRows(data, [...rows]).values;
    });
  }
  if (lloyd.width === data.columns) return spreadOutStarts(lloyd.tiles, k, count, random);
  const inUse = Array.from(lloyd.columns.read(lloyd.width));
  const narrow = withScope((scope) =>
    spreadOutStarts(loadTiles(scope, pickMatrixColumns(data, inUse)), k, count, random),
  );
  return narrow.map((centers) => {
    const full = new Float64Array(k * data.columns);
    for (let c = 0; c < k; c++)
      inUse.forEach((j, at) => (full[c * data.columns + j] = centers[c * inUse.length + at]));
    return full;
  });
}

export interface Best extends Outcome {
  labels: Int32Array;
  score: number;
}

/** Runs each start to its end, and keeps the one with the highest score. Null if none gives k clusters. */
export function bestOfStarts(
  lloyd: Lloyd,
  starts: readonly Float64Array[],
  maxIterations: number,
  scoreOf: () => number,
): Best | null {
  let best: Best | null = null;
  for (const centers of starts) {
    const outcome = lloyd.runFrom(centers, maxIterations);
    if (!outcome) continue;
    const score = scoreOf();
    if (!best || score > best.score) best = { ...outcome, score, labels: lloyd.readLabels() };
  }
  return best;
}
