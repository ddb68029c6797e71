// Cells that are numbers, and the quick path for plain ones.
import { type Mark, readNumber } from '../data/numerals.js';

export function isNumeric(cell: string | number): boolean {
  return (
    typeof cell === 'number' || !Number.isNaN(readNumber(cell, '.')) || !Number.isNaN(readNumber(cell, ','))
  );
}

/** Whether a number would lose part of this text: leading zeros, or digits past a double's reach. */
export function needsItsText(text: string): boolean {
  return /^\d+$/.test(text) && String(Number(text)) !== text;
}

const PLUS = 43;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LETTER_E = 101;
const LOWER_CASE = 32;
// All that a double holds exactly.
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const MOST_WHOLE_DIGITS = 15;

/** What the spelling of a cell shows, as bits. Digits alone have none. */
export const NOT_PLAIN = 1;
const SIGNED = 2;
const WITH_POINT = 4;
const WITH_COMMA = 8;
/** The mark stands where no thousands separator could. */
const CERTAIN = 16;
/** It has an exponent or very many digits, so its value must be taken from its text. */
const LONG = 32;

const isDigit = (code: number) => code >= ZERO && code <= ZERO + 9;

function afterExponent(bytes: Uint8Array, letterAt: number, stop: number): number {
  const sign = bytes[letterAt + 1];
  const at = letterAt + ((sign === PLUS || sign === MINUS) && sign !== stop ? 2 : 1);
  if (!isDigit(bytes[at])) return letterAt;
  return at + (isDigit(bytes[at + 1]) ? 2 : 1);
}

/** Reads as much of a number as stands at `from` into this `cell` of the `values` and `spellings`, and gives its end. It never passes a `stop`, or the last byte, which must be no part of a number. */
export function scanNumber(
  bytes: Uint8Array,
  from: number,
  stop: number,
  values: Float64Array,
  spellings: Uint8Array,
  cell: number,
): number {
  const start = bytes[from] === MINUS ? from + 1 : from;
  let spelling = start > from ? SIGNED : 0;
  let at = start;
  let digits = 0;
  let code = bytes[at];
  for (; isDigit(code); code = bytes[++at]) digits = 10 * digits + (code - ZERO);
  const whole = at - start;
  const leadingZero = bytes[start] === ZERO;
  if ((code === POINT || code === COMMA) && code !== stop && isDigit(bytes[at + 1])) {
    spelling |= code === POINT ? WITH_POINT : WITH_COMMA;
    for (code = bytes[++at]; isDigit(code); code = bytes[++at]) digits = 10 * digits + (code - ZERO);
    const decimals = at - start - whole - 1;
    if (decimals !== 3 || whole === 0 || whole > 3 || leadingZero) spelling |= CERTAIN;
    // Both sides of the division are exact, so its result is correctly rounded.
    if (digits <= Number.MAX_SAFE_INTEGER && decimals < POWERS_OF_TEN.length)
      digits /= POWERS_OF_TEN[decimals];
    else spelling |= LONG;
  } else if (whole === 0 || whole > MOST_WHOLE_DIGITS || (leadingZero && whole > 1)) spelling = NOT_PLAIN;
  values[cell] = start > from ? 0 - digits : digits;
  const end = (code | LOWER_CASE) === LETTER_E ? afterExponent(bytes, at, stop) : at;
  spellings[cell] = end > at ? spelling | LONG : spelling;
  return end;
}

// No number that is shorter can overflow.
const scratch = new Uint8Array(200);
const scanned = { values: new Float64Array(1), spellings: new Uint8Array(1) };

/** Reads the plain numbers that nearly all cells are, and remembers what their decimal marks showed. */
export class PlainNumbers {
  /** A scanned number whose spelling has no other bits can be taken as it is. */
  known = 0;

  /** With `digitsOnly` it reads only what a number gives back as it was typed, as an id must be. */
  constructor(private readonly digitsOnly: boolean) {}

  get mark(): Mark | undefined {
    if (this.known & WITH_POINT) return '.';
    return this.known & WITH_COMMA ? ',' : undefined;
  }

  /** Whether some mark stood where no thousands separator could. */
  get certain(): boolean {
    return (this.known & CERTAIN) !== 0;
  }

  /** NaN for anything that needs a closer look. */
  read(text: string): number {
    if (text.length >= scratch.length) return NaN;
    for (let at = 0; at < text.length; at++) scratch[at] = Math.min(text.charCodeAt(at), 255);
    scratch[text.length] = 0;
    if (scanNumber(scratch, 0, 0, scanned.values, scanned.spellings, 0) < text.length) return NaN;
    const spelling = scanned.spellings[0];
    const known = this.known | spelling;
    if (spelling & NOT_PLAIN || (this.digitsOnly && spelling !== 0)) return NaN;
    if (known & WITH_POINT && known & WITH_COMMA) return NaN;
    this.known = known & ~LONG;
    return spelling & LONG ? Number(text.replace(',', '.')) + 0 : scanned.values[0];
  }
}
