// Values so far from the rest of their column that they are more likely errors than patients.
import { type Transform, backward, forward } from '../data/transform.js';
import { pickValues } from '../data/variable.js';
import { quantile } from '../statistics/quantiles.js';

/** Values outside these are far. */
export interface Fences {
  min: number;
  max: number;
}

// In robust standard deviations from the median. A normal column does not get there in a hundred million cells.
const REACH = 6.5;
// The distance between the deciles of a normal distribution.
const DECILE_SPAN = 2.563;
const FEWEST_VALUES = 12;
const MOST_FAR = 0.05;

// A far value also stands clear of the rest: by this share of the way that they reach, and by this many deviations.
const CLEARANCE = { share: 0.4, deviations: 2 };

/** `distances` ascend. Where the tail that holds together ends, with its clearance. */
function endOfTail(distances: Float64Array, last: number, reach: number): number {
  const clear = (from: number) => from + Math.max(CLEARANCE.deviations, CLEARANCE.share * from);
  for (const distance of distances) {
    if (distance > Math.max(reach, clear(last))) break;
    last = Math.max(last, distance);
  }
  return Math.max(reach, clear(last));
}

/** The values beyond a fence on one side. */
function beyond(sorted: Float64Array, fence: Fences): Float64Array {
  let [from, to] = [0, sorted.length];
  while (from < to && sorted[from] < fence.min) from++;
  while (from < to && sorted[to - 1] > fence.max) to--;
  return from > 0 ? sorted.subarray(0, from) : sorted.subarray(to);
}

/**
 * Judged on the scale where the column is least skewed, so that a long tail is not far. `sorted` may be a sample of
 * the `values`. Undefined if no fences can be set.
 */
export function fencesOf(
  values: Float64Array,
  sorted: Float64Array,
  transform: Transform | undefined,
): Fences | undefined {
  // A pile at the floor would hide the spread of the rest.
  const piled = sorted[sorted.length >> 2] === sorted[0];
  const body = piled ? sorted.subarray(sorted.lastIndexOf(sorted[0])) : sorted;
  if (body.length < FEWEST_VALUES) return undefined;
  const scaled = (value: number) => (transform ? forward(transform, Math.max(0, value)) : value);
  const unscaled = (value: number) => (transform ? backward(transform, value) : value);
  const [low, middle, high] = [0.1, 0.5, 0.9].map((share) => quantile(body, share));
  // Whole numbers cannot show a spread below their step.
  const step = body.every(Number.isInteger) ? scaled(middle + 1) - scaled(middle) : 0;
  const spread = Math.max(step, (scaled(high) - scaled(low)) / DECILE_SPAN);
  if (!(spread > 0)) return undefined;
  // The spread of few values is itself unsure.
  const reach = REACH * (1 + 5 / body.length);
  const center = scaled(middle);
  const fence = (side: 1 | -1) => {
    const inner = unscaled(center + (side * spread * reach) / 2);
    const limits = side > 0 ? { min: -Infinity, max: inner } : { min: inner, max: Infinity };
    const outside =
      sorted.length < values.length ? pickValues(values, farRows(values, limits)) : beyond(sorted, limits);
    const outer = outside.map((value) => (side * (scaled(value) - center)) / spread);
    return unscaled(center + side * spread * endOfTail(outer.sort(), reach / 2, reach)) + 0;
  };
  const fences = {
    min: piled || (sorted[0] === 0 && transform) ? Math.min(sorted[0], fence(-1)) : fence(-1),
    max: fence(1),
  };
  return sorted.length - withinFences(sorted, fences).length <= Math.max(1, MOST_FAR * sorted.length)
    ? fences
    : undefined;
}

export function isFar(value: number, { min, max }: Fences): boolean {
  return value < min || value > max;
}

export function withinFences(sorted: Float64Array, fences: Fences): Float64Array {
  const isNear = (value: number) => !isFar(value, fences);
  return sorted.subarray(Math.max(0, sorted.findIndex(isNear)), sorted.findLastIndex(isNear) + 1);
}

export function farRows(values: Float64Array, fences: Fences | undefined): number[] {
  const rows: number[] = [];
  if (!fences) return rows;
  const { min, max } = fences;
  for (let row = 0; row < values.length; row++) if (values[row] < min || values[row] > max) rows.push(row);
  return rows;
}
