// Numbers that were stored in fewer than eight bytes, so that 99.9 comes back as 99.90000152587891.
import { scanColumn } from '../data/scan.js';

/** A number as a column of short floats holds it. */
export type Rounding = (value: number) => number;

const FLOAT_DIGITS = 6;

/**
 * Whether `value` is what became of `typed` in a short float. Without a declared `rounding` the column may have been
 * one before it was exported. That is assumed only for a fraction that a float cannot hold, so 1e8 is not 99999999.
 */
export function isStoredAs(typed: number, value: number, rounding?: Rounding): boolean {
  if (rounding) return rounding(typed) === value;
  const float = Math.fround(typed);
  return float !== typed && !Number.isInteger(float) && Math.fround(value) === float;
}

/** The values with the least and the greatest as they were typed, since that is where codes for missing lie. */
export function withEndsAsTyped(values: Float64Array, rounding?: Rounding): Float64Array {
  const { min, max } = scanColumn(values);
  const [low, high] = [min, max].map((end) => {
    const shorter = Array.from({ length: FLOAT_DIGITS }, (_, at) => Number(end.toPrecision(at + 1)));
    return shorter.find((typed) => isStoredAs(typed, end, rounding)) ?? end;
  });
  if (low === min && high === max) return values;
  return values.map((value) => (value === min ? low : value === max ? high : value));
}
