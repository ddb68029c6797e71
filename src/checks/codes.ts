// Numbers that probably stand for "missing".
import { distinctValues } from '../data/encoding.js';
import { type ColumnScan, countValue, scanColumn } from '../data/scan.js';
import { sumOf } from '../data/sum.js';
import { type Variable, extremesOf } from '../data/variable.js';
import { counted, listed, show } from '../runtime/words.js';
import { tallyColumn } from '../statistics/shape.js';

const SENTINEL = /^(-[789]|-?(9+[789]|77+|88+))(\.9+)?$/;

/** A run of nines or the like, at one end of a column and out of keeping with the rest of it. */
function longCodes(values: Float64Array, { min, max }: ColumnScan): number[] {
  return [min, max].flatMap((end) => {
    if (!SENTINEL.test(String(end))) return [];
    // Other codes, as 998 beside 999, must not pass for the rest.
    const isCode = (value: number) =>
      Math.sign(value) === Math.sign(end) &&
      Math.abs(value) >= 0.75 * Math.abs(end) &&
      SENTINEL.test(String(value));
    const seen = tallyColumn(values).values;
    const rest = extremesOf(Float64Array.from(seen.filter((value) => !isCode(value))));
    const distance = Math.max(rest.min - end, end - rest.max);
    const outlying = distance > Math.max(rest.max - rest.min, 0.2 * Math.abs(end));
    return rest.min <= rest.max && (outlying || (end < 0 && rest.min >= 0)) ? seen.filter(isCode) : [];
  });
}

// The most that one step of a count's tail is taken to keep of the step before.
const SLOWEST_DECAY = 0.6;
const UNLIKELY = 0.001;

/** 7, 8 or 9 beyond a short scale, where the tail of a count would hardly have skipped the values between. */
function shortCodes(
  values: Float64Array,
  { min, max, isWhole }: ColumnScan,
  known: readonly number[],
): number[] {
  if (min < 0 || min > 1 || max < 7 || max > 9 || !isWhole) return [];
  const counts = Array.from({ length: 10 }, (_, value) => countValue(values, value));
  const top = counts.findLastIndex((count, value) => value < 7 && count > 0);
  const codes = [7, 8, 9].filter((code) => counts[code] > 0);
  const coded = sumOf(counts.slice(7));
  if (top < 1 || counts.slice(min, top).includes(0) || coded > sumOf(counts) / 3) return [];
  const decay = Math.min(SLOWEST_DECAY, counts[top] / (counts[top - 1] || 1));
  const skipped = sumOf(codes.map((code) => counts[code] * (code - top - 1)));
  const thinTail = counts[top] < 3 || counts[top] < sumOf(counts) / 200;
  // A product, since `pow` would have the file reader load the kernels.
  let chance = 1;
  for (let step = 0; step < skipped && chance >= UNLIKELY; step++) chance *= decay;
  const plain = codes.every((code) => known.includes(code)) || chance < UNLIKELY;
  return codes[0] > top + 1 && !thinTail && plain ? codes : [];
}

/** Ascending. */
export function likelyCodes(values: Float64Array, known: readonly number[] = []): number[] {
  const scan = scanColumn(values);
  return [...new Set([...longCodes(values, scan), ...shortCodes(values, scan, known)])].sort((a, b) => a - b);
}

/** Whether it fills under half as many cells as the column's values do on average. */
export function isRare(values: Float64Array, code: number): boolean {
  const distinct = distinctValues(values, 100)?.length ?? Infinity;
  return countValue(values, code) < scanColumn(values).observed / distinct / 2;
}

/**
 * A code beside the two values of a yes or no, however few or many cells have it; or -1 below values that are never
 * negative. With `signed`, -1 next to 0 is taken as part of the scale.
 */
export function strayCodes(values: Float64Array, signed: boolean): number[] {
  const isCode = (value: number) =>
    value === -1 || (value >= 7 && value <= 9) || SENTINEL.test(String(value));
  const few = distinctValues(values, 5);
  const answers = few?.filter((value) => !isCode(value)).join();
  if (few && (answers === '0,1' || answers === '1,2'))
    return few.filter((value) => isCode(value) && !(value === -1 && signed && answers === '0,1'));
  if (scanColumn(values).min !== -1) return [];
  const rest = extremesOf(values.filter((value) => value !== -1));
  const count = countValue(values, -1);
  const standsApart = rest.min >= 1 && rest.max > rest.min && (count > 1 || rest.min >= 5);
  // Counts thin out from 0, so a tail would have few values at -1 only if it had few at 0.
  const isBelowCount =
    !signed && rest.min === 0 && countValue(values, 0) > Math.max(2 * count, countValue(values, 1));
  return standsApart || isBelowCount ? [-1] : [];
}

const NINES = [99, 99.9, 888, 998, 999, 999.9, 9998, 9999];
// These are common values too, so each must also tower over the others.
const NEAR_NINES = [88, 97, 98, 777, 997];
const HEAP = { fewest: 3, times: 5, reach: 0.08, fewestValues: 15 };

/** A run of nines, or a code such as 98, within or near the range of a measurement, which fills far more cells than any value near it. */
export function heapedCodes(values: Float64Array): number[] {
  if (distinctValues(values, HEAP.fewestValues)) return [];
  const present = [...NEAR_NINES, ...NINES].filter((code) => countValue(values, code) >= HEAP.fewest);
  if (present.length === 0) return [];
  const { values: seen, counts } = tallyColumn(values);
  return present.filter((code) => {
    const isNear = (value: number) =>
      Math.abs(value - code) <= HEAP.reach * code && value !== code && !NINES.includes(value);
    const most = counts.reduce((best, count, at) => (isNear(seen[at]) ? Math.max(best, count) : best), 0);
    return countValue(values, code) >= HEAP.times * most;
  });
}

export const CODES_REMEDY = 'If it is, name it with `missingCodes`, or for a whole file with `na`.';

export function sentinelWarning(
  { name, values }: Pick<Variable, 'name' | 'values'>,
  codes = likelyCodes(values),
) {
  if (codes.length === 0) return undefined;
  const count = sumOf([...new Set(codes)].map((code) => countValue(values, code)));
  const message =
    `Column ${show(name)} has ${listed(codes.map(String))} in ${counted(count, 'cell')}, which looks like a code for missing. ` +
    CODES_REMEDY;
  return { code: 'likely-sentinel' as const, message, column: name };
}
