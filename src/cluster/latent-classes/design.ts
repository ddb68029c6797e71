// A latent class model, apart from the values of its parameters; and the rows that it is fitted to.
import { pickValues } from '../../data/variable.js';
import { firstTwins } from '../../checks/duplicates.js';
import type { Random } from '../../runtime/random.js';
import { byValues, drawnRows, sampleSubjects, sumsByGroup } from '../../statistics/sampling.js';
import type { CovarianceModel } from '../../mixture/covariance/models.js';
import type { Collapsible } from '../../mixture/estimator.js';

export const KINDS = [
  'continuous',
  'censored',
  'binary',
  'ordinal',
  'nominal',
  'count',
  'inflated-count',
  'poisson',
] as const;
export type Kind = (typeof KINDS)[number];

export interface Item {
  kind: Kind;
  /** Of a category; else 0. */
  levels: number;
}

export interface Design {
  items: Item[];
  k: number;
  /** Of the continuous items, and whether censored ones have a variance per class. Null if there are neither. */
  covariance: CovarianceModel | null;
  /** Of the continuous items' t distribution; null for the normal. */
  degrees: number | null;
  /**
   * Null for maximum likelihood. Of the continuous items: the `covariance` that those of the classes are drawn toward,
   * or only its diagonal, and the `least` variances, below which a class only sits on one value of a coarse scale.
   */
  prior: { covariance: Float64Array; least: number[] } | null;
}

/** Distinct rows. */
export interface Cases {
  /** Per item: a number in working units, a count or the position of a level. NaN for a gap. */
  values: Float64Array[];
  /** Per censored item: −1 where the value is a limit that the truth lies below, 1 for above, else 0. */
  sides: (Float64Array | undefined)[];
  weights: Float64Array;
}

/** All parameters in one list: the shares, those of each item that stands alone, and those of the continuous ones. */
export interface State extends Collapsible {
  values: Float64Array;
}

export const continuousItems = ({ items }: Pick<Design, 'items'>): number[] =>
  [...items.keys()].filter((j) => items[j].kind === 'continuous');

export function pickCases({ values, sides, weights }: Cases, rows: ArrayLike<number>): Cases {
  const pick = (from: Float64Array) => pickValues(from, rows);
  return { values: values.map(pick), sides: sides.map((each) => each && pick(each)), weights: pick(weights) };
}

/**
 * Merges equal rows, sums their weights, and puts them in the order of their values, so that a file's order changes no
 * fit. `positions` has each row's place among those that are left.
 */
export function distinctCases(cases: Cases): { cases: Cases; positions: Int32Array } {
  const columns = [...cases.values, ...cases.sides.filter((each) => each !== undefined)];
  const twins = firstTwins(columns);
  const firsts = Array.from(twins.filter((first, row) => first === row)).sort(byValues(columns));
  const places = new Int32Array(twins.length);
  firsts.forEach((row, place) => (places[row] = place));
  const positions = twins.map((first) => places[first]);
  const weights = sumsByGroup(cases.weights, positions, firsts.length);
  return { cases: { ...pickCases(cases, firsts), weights }, positions };
}

/** The weighted mean and variance of the values that are not NaN. */
export function weightedMoments(
  values: Float64Array,
  weights: Float64Array,
): { mean: number; variance: number } {
  let [total, sum, squares] = [0, 0, 0];
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    total += weights[row];
    sum += weights[row] * values[row];
  }
  const mean = sum / total || 0;
  for (let row = 0; row < values.length; row++)
    squares += weights[row] * (values[row] - mean) * (values[row] - mean) || 0;
  return { mean, variance: squares / total || 0 };
}

/** A random sample of `size` subjects. `counts` has the subjects of each row, who share its weight. */
export function sampleCases(cases: Cases, counts: Float64Array, size: number, random: Random): Cases {
  const drawn = sampleSubjects(counts, size, random);
  const weights = drawn.map((count, row) => count * (cases.weights[row] / counts[row]));
  return pickCases({ ...cases, weights }, drawnRows(drawn));
}
