// A latent class model, apart from the values of its parameters; and the rows that it is fitted to.
import { pickValues } from '../../data/variable.js';
import { firstTwins } from '../../inspect/duplicates.js';
import { Random } from '../../runtime/random.js';
import type { CovarianceModel } from '../mixture/covariance-models.js';
import type { Estimate } from '../mixture/estimator.js';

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
   * and the `least` variances, below which a class only sits on one value of a coarse scale.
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
export interface State extends Estimate {
  values: Float64Array;
}

export const continuousItems = ({ items }: Pick<Design, 'items'>): number[] =>
  [...items.keys()].filter((j) => items[j].kind === 'continuous');

export function pickCases({ values, sides, weights }: Cases, rows: ArrayLike<number>): Cases {
  const pick = (from: Float64Array) => pickValues(from, rows);
  return { values: values.map(pick), sides: sides.map((each) => each && pick(each)), weights: pick(weights) };
}

/** Merges equal rows, and sums their weights. `positions` has each row's place among those that are left. */
export function distinctCases(cases: Cases): { cases: Cases; positions: Int32Array } {
  const twins = firstTwins([...cases.values, ...cases.sides.filter((each) => each !== undefined)]);
  const firsts: number[] = [];
  const positions = new Int32Array(twins.length);
  twins.forEach((first, row) => (positions[row] = first === row ? firsts.push(row) - 1 : positions[first]));
  const weights = new Float64Array(firsts.length);
  positions.forEach((position, row) => (weights[position] += cases.weights[row]));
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

/** At most so many of the rows, taken at random, in their order. */
export function someCases(cases: Cases, most: number, seed: number): Cases {
  const { length } = cases.weights;
  if (length <= most) return cases;
  return pickCases(cases, new Random(seed, 'a sample of the rows').subset(length, most));
}
