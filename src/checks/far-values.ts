// Values so far from the rest of their column that they are more likely errors than patients.
import { type Transform, backward, forward } from '../data/transform.js';
import { pickValues } from '../data/variable.js';
import { quantile } from '../statistics/quantiles.js';

/** Values outside these are far. */
export interface Fences {
  min: number;
  max: number;
}

/** Where most of a column lies, on the scale where it is least skewed, so that a long tail is not far. */
export interface Bulk {
  transform: Transform | undefined;
  /** The median, and a robust standard deviation. */
  center: number;
  spread: number;
  /** The least distance of a far value, in units of `spread`. */
  reach: number;
}

/** Above the median, or below it. */
export type Side = 1 | -1;

// In robust standard deviations from the median. A normal column does not get there in a hundred million cells.
const REACH = 6.5;
// The distance between the deciles of a normal distribution.
const DECILE_SPAN = 2.563;
const FEWEST_VALUES = 12;
const MOST_FAR = 0.05;

// A far value also stands clear of the rest: by this share of the way that they reach, and by this many deviations.
const CLEARANCE = { share: 0.4, deviations: 2 };

/** The distance past which a value stands clear of one at `distance`. */
export function clearanceBeyond(distance: number): number {
  return distance + Math.max(CLEARANCE.deviations, CLEARANCE.share * distance);
}

/** `distances` ascend. Where the tail that holds together ends, with its clearance. */
function endOfTail(distances: Float64Array, last: number, reach: number): number {
  for (const distance of distances) {
    if (distance > Math.max(reach, clearanceBeyond(last))) break;
    last = Math.max(last, distance);
  }
  return Math.max(reach, clearanceBeyond(last));
}

/** The values beyond a fence on one side. */
function beyond(sorted: Float64Array, fence: Fences): Float64Array {
  let [from, to] = [0, sorted.length];
  while (from < to && sorted[from] < fence.min) from++;
  while (from < to && sorted[to - 1] > fence.max) to--;
  return from > 0 ? sorted.subarray(0, from) : sorted.subarray(to);
}

const onScale = (transform: Transform | undefined, value: number) =>
  transform ? forward(transform, Math.max(0, value)) : value;

/** In robust standard deviations from the median, with its sign. */
export function robustScore({ transform, center, spread }: Bulk, value: number): number {
  return (onScale(transform, value) - center) / spread;
}

export function valueAtScore({ transform, center, spread }: Bulk, score: number): number {
  const value = center + spread * score;
  return (transform ? backward(transform, value) : value) + 0;
}

const isPiledAtFloor = (sorted: Float64Array) => sorted[sorted.length >> 2] === sorted[0];

/** Undefined if the values are too few, or have no spread. */
export function bulkOf(sorted: Float64Array, transform: Transform | undefined): Bulk | undefined {
  // A pile at the floor would hide the spread of the rest.
  const body = isPiledAtFloor(sorted) ? sorted.subarray(sorted.lastIndexOf(sorted[0])) : sorted;
  if (body.length < FEWEST_VALUES) return undefined;
  const scaled = (value: number) => onScale(transform, value);
  const [low, middle, high] = [0.1, 0.5, 0.9].map((share) => quantile(body, share));
  // Whole numbers cannot show a spread below their step.
  const step = body.every(Number.isInteger) ? scaled(middle + 1) - scaled(middle) : 0;
  const spread = Math.max(step, (scaled(high) - scaled(low)) / DECILE_SPAN);
  // The spread of few values is itself unsure.
  const reach = REACH * (1 + 5 / body.length);
  return spread > 0 ? { transform, center: scaled(middle), spread, reach } : undefined;
}

/** Where the tails of the bulk end. `sorted` may be a sample of the `values`. */
export function tailFences(values: Float64Array, sorted: Float64Array, bulk: Bulk): Fences {
  const { reach, transform } = bulk;
  const fence = (side: Side) => {
    const inner = valueAtScore(bulk, (side * reach) / 2);
    const limits = side > 0 ? { min: -Infinity, max: inner } : { min: inner, max: Infinity };
    const outside =
      sorted.length < values.length ? pickValues(values, farRows(values, limits)) : beyond(sorted, limits);
    const outer = outside.map((value) => side * robustScore(bulk, value));
    return valueAtScore(bulk, side * endOfTail(outer.sort(), reach / 2, reach));
  };
  const keepsFloor = isPiledAtFloor(sorted) || (sorted[0] === 0 && transform);
  return { min: keepsFloor ? Math.min(sorted[0], fence(-1)) : fence(-1), max: fence(1) };
}

/** Whether too many values lie outside the fences for all to be errors. */
export function areTooMany(sorted: Float64Array, fences: Fences): boolean {
  return sorted.length - withinFences(sorted, fences).length > Math.max(1, MOST_FAR * sorted.length);
}

/** The fences of the bulk alone, with no room for far groups. Undefined if none can be set. */
export function fencesOf(
  values: Float64Array,
  sorted: Float64Array,
  transform: Transform | undefined,
): Fences | undefined {
  const bulk = bulkOf(sorted, transform);
  const fences = bulk && tailFences(values, sorted, bulk);
  return fences && !areTooMany(sorted, fences) ? fences : undefined;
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
