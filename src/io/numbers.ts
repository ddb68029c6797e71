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

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** Reads the plain numbers that nearly all cells are, and remembers what their decimal marks showed. */
export class PlainNumbers {
  mark: Mark | undefined;
  /** Whether some mark stood where no thousands separator could. */
  certain = false;

  /** Of the text from `from` up to `to`. NaN for anything that needs a closer look. */
  read(text: string, from = 0, to = text.length): number {
    const negative = from < to && text.charCodeAt(from) === 45;
    const start = negative ? from + 1 : from;
    let digits = 0;
    let markAt = -1;
    let end = start;
    for (; end < to; end++) {
      const code = text.charCodeAt(end);
      if (code >= 48 && code <= 57) digits = 10 * digits + (code - 48);
      else if ((code === 46 || code === 44) && markAt < 0) markAt = end;
      else break;
    }
    const whole = (markAt < 0 ? end : markAt) - start;
    const decimals = markAt < 0 ? 0 : end - markAt - 1;
    const leadingZero = text.charCodeAt(start) === 48;
    const exponent = end < to;
    if (markAt < 0 ? whole === 0 || whole > 15 || (leadingZero && whole > 1) : decimals === 0) return NaN;
    if (exponent && !/^e[+-]?\d{1,2}$/i.test(text.slice(end, to))) return NaN;
    if (markAt >= 0) {
      const mark = text.charCodeAt(markAt) === 46 ? '.' : ',';
      if ((this.mark ??= mark) !== mark || whole > 200) return NaN;
      if (decimals !== 3 || whole === 0 || whole > 3 || leadingZero) this.certain = true;
    }
    // Up to 15 digits, both sides of the division are exact, so its result is correctly rounded.
    if (exponent || whole + decimals > 15) return Number(text.slice(from, to).replace(',', '.')) + 0;
    return negative ? 0 - digits / POWERS_OF_TEN[decimals] : digits / POWERS_OF_TEN[decimals];
  }
}
