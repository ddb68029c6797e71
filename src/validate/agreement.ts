// How far two labelings of the same rows agree. All come from their cross table, in time linear in the rows.
import { clusterSizes, crossTabulate } from '../data/labels.js';
import { LevelCoder } from '../data/table.js';
import { type Labels, type Partition, checkLabels, readLabels } from './read-labels.js';

/**
 * The share of pairs of rows on which two labelings agree: together in both, or apart in both (Rand 1971).
 *
 * @example
 * randIndex([0, 0, 1, 1], ['a', 'a', 'a', 'b']); // 0.5
 */
export function randIndex(a: Labels, b: Labels): number {
  return 1 - disagreement(pairsOfLabels(a, b));
}

/** The Rand index corrected for chance: 1 for the same partition, near 0 for unrelated ones (Hubert and Arabie 1985). */
export function adjustedRandIndex(a: Labels, b: Labels): number {
  return adjustedRandOf(pairsOfLabels(a, b));
}

/** The share of pairs that one labeling puts together and the other apart: 1 − Rand (Zhang et al. 2016, eq. 10). */
export function clusteringDistance(a: Labels, b: Labels): number {
  return disagreement(pairsOfLabels(a, b));
}

/** The geometric mean of the shares of each labeling's pairs that the other keeps together (Fowlkes and Mallows 1983). */
export function fowlkesMallowsIndex(a: Labels, b: Labels): number {
  return fowlkesMallowsOf(pairsOfLabels(a, b));
}

/** The number of ordered pairs on which two labelings disagree; 0 for the same partition (Mirkin 1996). */
export function mirkinDistance(a: Labels, b: Labels): number {
  return mirkinOf(pairsOfLabels(a, b));
}

/**
 * The share of rows with the same label in both, corrected for chance (Cohen 1960). Unlike the other measures it
 * compares the labels themselves, so they must already be aligned.
 *
 * @example
 * cohenKappa([0, 0, 1, 1], [0, 1, 1, 1]); // 0.5
 */
export function cohenKappa(a: Labels, b: Labels): number {
  checkLabels(a);
  checkLabels(b, a.length);
  const coder = new LevelCoder();
  const [first, second] = [a, b].map((labels) => Int32Array.from(labels, (label) => coder.code(label)));
  const [sizesA, sizesB] = [first, second].map((labels) => clusterSizes(labels, coder.levels.length));
  const observed = first.filter((label, row) => label === second[row]).length / a.length;
  const expected = sizesA.reduce((sum, size, c) => sum + size * sizesB[c], 0) / (a.length * a.length);
  return observed === 1 ? 1 : (observed - expected) / (1 - expected);
}

/** Numbers of unordered pairs of rows: all, and those together in the first labeling, the second, and both. */
export interface Pairs {
  all: number;
  first: number;
  second: number;
  both: number;
}

const LARGEST_DENSE_TABLE = 1 << 20;

function pairsWithin(sizes: Iterable<number>): number {
  let pairs = 0;
  for (const size of sizes) pairs += (size * (size - 1)) / 2;
  return pairs;
}

type Coded = Pick<Partition, 'k'> & { labels: Int32Array | Uint8Array };

function cellCounts(a: Coded, b: Coded): Iterable<number> {
  if (a.k * b.k <= LARGEST_DENSE_TABLE) return crossTabulate(a.labels, b.labels, a.k, b.k);
  const counts = new Map<number, number>();
  a.labels.forEach((label, row) => {
    const cell = label * b.k + b.labels[row];
    counts.set(cell, (counts.get(cell) ?? 0) + 1);
  });
  return counts.values();
}

export function countPairs(a: Coded, b: Coded): Pairs {
  return {
    all: pairsWithin([a.labels.length]),
    first: pairsWithin(clusterSizes(a.labels, a.k)),
    second: pairsWithin(clusterSizes(b.labels, b.k)),
    both: pairsWithin(cellCounts(a, b)),
  };
}

function pairsOfLabels(a: Labels, b: Labels): Pairs {
  return countPairs(readLabels(a), readLabels(b, a.length));
}

export function mirkinOf({ first, second, both }: Pairs): number {
  return 2 * (first + second - 2 * both);
}

export function disagreement(pairs: Pairs): number {
  return pairs.all > 0 ? mirkinOf(pairs) / (2 * pairs.all) : 0;
}

export function adjustedRandOf(pairs: Pairs): number {
  if (mirkinOf(pairs) === 0) return 1;
  const { all, first, second, both } = pairs;
  const expected = (first * second) / all;
  return (both - expected) / ((first + second) / 2 - expected);
}

export function fowlkesMallowsOf(pairs: Pairs): number {
  if (mirkinOf(pairs) === 0) return 1;
  return pairs.both > 0 ? pairs.both / Math.sqrt(pairs.first * pairs.second) : 0;
}
