// Whether classes run from low to high on all items together, as the levels of one trait would.
import { maxBy } from '../../data/max-by.js';
import { sumOf } from '../../data/sum.js';
import type { Dataset, Item } from '../../mixture/dataset.js';
import { range } from '../../mixture/parameters.js';
import type { ModelledColumn } from './columns.js';

// Of the way that the items' means go from class to class: the part that leads from the first class to the last.
const LEAST_DIRECT = 0.9;

/** By class, the share of each level. */
function levelShares(
  { values }: Item,
  levels: number,
  weights: Float64Array,
  posterior: Float64Array,
): number[][] {
  const k = posterior.length / weights.length;
  const counts = new Float64Array(levels * k);
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    for (let c = 0; c < k; c++) counts[values[row] * k + c] += weights[row] * posterior[row * k + c];
  }
  return range(k).map((c) => {
    const inClass = range(levels).map((level) => counts[level * k + c]);
    const total = sumOf(inClass) || 1;
    return inClass.map((count) => count / total);
  });
}

/** Each class's mean score from 0 to 1. The levels of a nominal item are ranked by how they lean from class `low` to `high`. */
function meanScores(shares: number[][], isNominal: boolean, low: number, high: number): number[] {
  const leans = shares[low].map((share, level) =>
    isNominal ? shares[high][level] / (share + shares[high][level]) || 0 : level,
  );
  const scores = leans.map((lean) => leans.filter((other) => other < lean).length / (leans.length - 1 || 1));
  return shares.map((inClass) => sumOf(inClass.map((share, level) => share * scores[level])));
}

/** All `columns` are categories, and `posterior` is rows × k. Two classes are always in order. */
export function areInOrder(
  { indicators, weights }: Dataset<Item>,
  columns: ModelledColumn[],
  posterior: Float64Array,
): boolean {
  const classes = range(posterior.length / weights.length);
  const shares = indicators.map((item, j) =>
    levelShares(item, columns[j].levels?.length ?? 0, weights, posterior),
  );
  const between = (low: number, high: number) => {
    const means = shares.map((each, j) => meanScores(each, columns[j].kind === 'nominal', low, high));
    const distance = (a: number, b: number) => sumOf(means.map((mean) => Math.abs(mean[a] - mean[b])));
    return { low, high, distance, length: distance(low, high) };
  };
  const lines = classes.flatMap((low) => classes.slice(low + 1).map((high) => between(low, high)));
  const { low, high, distance, length } = maxBy(lines, (line) => line.length);
  const place = (c: number) => distance(c, low) - distance(c, high);
  const order = classes.toSorted((a, b) => place(a) - place(b));
  return length >= LEAST_DIRECT * sumOf(order.slice(1).map((c, at) => distance(order[at], c)));
}
