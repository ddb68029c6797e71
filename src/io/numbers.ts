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

const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
// All that a double holds exactly.
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Reads the plain numbers that nearly all cells are, and remembers what their decimal marks showed. */
export class PlainNumbers {
  mark: Mark | undefined;
  /** Whether some mark stood where no thousands separator could. */
  certain = false;

  /** With `digitsOnly` it reads only what a number gives back as it was typed, as an id must be. */
  constructor(private readonly digitsOnly: boolean) {}

  /** NaN for anything that needs a closer look. */
  read(text: string): number {
    const parts = /^-?(\d*)(?:([.,])(\d+))?(?:e[+-]?\d{1,2})?$/i.exec(text);
    if (!parts || (this.digitsOnly && parts[1] !== text)) return NaN;
    const [, whole, mark = '', decimals = ''] = parts;
    if (!this.admits(whole.length, whole.startsWith('0'), mark.charCodeAt(0) || 0, decimals.length))
      return NaN;
    return Number(mark === ',' ? text.replace(',', '.') : text) + 0;
  }

  /** The same for bytes, but NaN also for an exponent or very many digits. */
  readBytes(bytes: Uint8Array, from: number, to: number): number {
    const start = from < to && bytes[from] === MINUS ? from + 1 : from;
    let digits = 0;
    let markAt = to;
    for (let at = start; at < to; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
      else if ((bytes[at] === POINT || bytes[at] === COMMA) && markAt === to) markAt = at;
      else return NaN;
    }
    if (this.digitsOnly && (start > from || markAt < to)) return NaN;
    const decimals = markAt < to ? to - markAt - 1 : 0;
    if (digits > Number.MAX_SAFE_INTEGER || decimals >= POWERS_OF_TEN.length) return NaN;
    if (!this.admits(markAt - start, bytes[start] === ZERO, markAt < to ? bytes[markAt] : 0, decimals))
      return NaN;
    // Both sides of the division are exact, so its result is correctly rounded.
    return start > from ? 0 - digits / POWERS_OF_TEN[decimals] : digits / POWERS_OF_TEN[decimals];
  }

  /** `whole` and `decimals` count digits, and `code` is the mark's, or 0. */
  private admits(whole: number, leadingZero: boolean, code: number, decimals: number): boolean {
    if (code === 0) return whole > 0 && whole <= 15 && !(leadingZero && whole > 1);
    const mark = code === POINT ? '.' : ',';
    if (decimals === 0 || (this.mark ??= mark) !== mark || whole > 200) return false;
    if (decimals !== 3 || whole === 0 || whole > 3 || leadingZero) this.certain = true;
    return true;
  }
}
