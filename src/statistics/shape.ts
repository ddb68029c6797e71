// The shape of one column, from its observed values in ascending order.
import { type Tally, oncePerColumn, scanColumn } from '../data/scan.js';
import { type Transform, type TransformKind, transformAll } from '../data/transform.js';
import { pickValues, summarize } from '../data/variable.js';
import { CAPS } from '../runtime/caps.js';
import { evenlySpaced } from './bins.js';
import { quantile } from './quantiles.js';

/** The observed values, ascending. Evenly spaced quantiles stand for a long column, whatever the order of its rows. */
export const sortedSample = oncePerColumn((values: Float64Array): Float64Array => {
  const { observed, tally: few } = scanColumn(values);
  const sample = new Float64Array(Math.min(observed, CAPS.columnShape.rows));
  const ranks = sample.map((_, at) => Math.floor(((at + 0.5) * observed) / sample.length));
  // Missing values sort last.
  if (!few) return pickValues(values.toSorted(), ranks);
  let passed = 0;
  for (let at = 0, level = 0; at < sample.length; level++) {
    passed += few.counts[level];
    while (ranks[at] < passed) sample[at++] = few.values[level];
  }
  return sample;
});

/** Of the observed values, in any order. */
export function tallyColumn(values: Float64Array): Tally {
  const { observed, tally: few } = scanColumn(values);
  return few ?? tally(values.toSorted().subarray(0, observed));
}

export function tally(sorted: Float64Array): Tally {
  const values: number[] = [];
  const counts: number[] = [];
  for (let at = 0; at < sorted.length; at++) {
    if (at > 0 && sorted[at] === sorted[at - 1]) counts[counts.length - 1]++;
    else counts[values.push(sorted[at]) - 1] = 1;
  }
  return { values, counts };
}

/** The ends of the values once the outer hundredth, and at least one value, is taken off each. */
export function innerRange(sorted: Float64Array): [number, number] {
  const cut = sorted.length < 10 ? 0 : Math.ceil(sorted.length / 100);
  return [sorted[cut], sorted[sorted.length - 1 - cut]];
}

/** The third moment about the mean, in standard deviations. */
export function skewness(values: Float64Array): number {
  const { mean, sd, count } = summarize(values);
  let cubes = 0;
  for (let at = 0; at < count; at++) {
    const z = (values[at] - mean) / sd;
    cubes += z * z * z;
  }
  return sd > 0 ? cubes / count : 0;
}

/** For values that are never negative. Zeros get the customary 1 among whole numbers, else half the least other value. */
export function fitTransform(
  kind: TransformKind,
  sorted: Float64Array,
  anyZero = sorted[0] === 0,
): Transform {
  const firstPositive = sorted.findIndex((value) => value > 0);
  const positive = sorted.subarray(Math.max(0, firstPositive));
  // A zero that was stored as 1e-79 would otherwise lie hundreds of logs below the rest.
  const least = Math.max(positive[0], quantile(positive, 0.9) / 1e6) / 2 || 1;
  const lifts = kind === 'log' && (anyZero || positive[0] < least);
  return { kind, shift: lifts ? (sorted.every(Number.isInteger) ? 1 : least) : 0, least };
}

const SKEWED = 0.7;
const JUDGED_VALUES = 400;

export interface Skew {
  /** With the extremes drawn in, so that a typing error does not count. */
  skewness: number;
  /** Whichever of root and log leaves the least skew, if the column is skewed and either lessens that. */
  transform: Transform | undefined;
  after: number;
}

export function skewOf(sorted: Float64Array): Skew {
  const [low, high] = innerRange(sorted);
  const inner = Float64Array.from(evenlySpaced(sorted.length, JUDGED_VALUES), (at) =>
    Math.max(low, Math.min(high, sorted[at])),
  );
  const untransformed = skewness(inner);
  let best: Skew = { skewness: untransformed, transform: undefined, after: untransformed };
  if (untransformed <= SKEWED || sorted[0] < 0) return best;
  for (const kind of ['root', 'log'] as const) {
    const transform = fitTransform(kind, sorted);
    const after = skewness(transformAll(transform, inner));
    if (Math.abs(after) < Math.abs(best.after) - 1e-9) best = { skewness: untransformed, transform, after };
  }
  return best;
}
