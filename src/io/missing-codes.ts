import { type Mark, readNumber } from '../data/numerals.js';
import type { Table } from '../data/table.js';
import { show } from '../runtime/words.js';
import { type Rounding, isStoredAs } from './short-floats.js';

// The dots are SAS's and Stata's; #NULL! is what SPSS writes to a workbook.
const STANDARD = /^(|na|n\/a|nan|null|#n\/a|#null!|\?|\.[a-z_]?)$/i;

const folded = (text: string) => text.toLowerCase().replaceAll('’', "'");

export class MissingCodes {
  private readonly codes: { text: string; number: number }[];
  private readonly texts: Set<string>;
  private readonly numbers: number[];
  private readonly matched = new Set<string | number>();

  /** A code that is a number under either decimal mark is read with `mark`. */
  constructor(given: readonly (string | number)[] = [], mark: Mark = '.') {
    this.codes = given.map((code) => {
      const text = String(code).trim();
      const marks = typeof code === 'number' ? (['.'] as const) : ([mark, '.', ','] as const);
      const number = marks.map((each) => readNumber(text, each)).find((value) => !Number.isNaN(value));
      return { text, number: number ?? NaN };
    });
    this.texts = new Set(this.codes.map(({ text }) => folded(text)));
    this.numbers = this.codes.map(({ number }) => number).filter((number) => !Number.isNaN(number));
  }

  /** Whether it is one of the codes given. */
  isNamed(text: string): boolean {
    const found = this.texts.size > 0 && this.texts.has(folded(text));
    if (found) this.matched.add(folded(text));
    return found;
  }

  coversText(text: string): boolean {
    return this.isNamed(text) || STANDARD.test(text);
  }

  /** A numeric code matches by value, so −99 covers −99.0, and 99.9 covers the short float that stands for it. */
  coversNumber(value: number, rounding?: Rounding): boolean {
    for (const code of this.numbers) {
      if (value !== code && !isStoredAs(code, value, rounding)) continue;
      this.matched.add(code);
      return true;
    }
    return false;
  }

  /** Turns the numeric codes among the values into NaN, in place. */
  blankOut(values: Float64Array, rounding?: Rounding): Float64Array {
    if (this.numbers.length === 0) return values;
    for (let at = 0; at < values.length; at++) if (this.coversNumber(values[at], rounding)) values[at] = NaN;
    return values;
  }

  /** Once the file is read: a note of the codes that no cell had. */
  unmatchedNotes(): string[] {
    const unmatched = this.codes
      .filter(({ text, number }) => !this.matched.has(folded(text)) && !this.matched.has(number))
      .filter(({ text }) => !STANDARD.test(text))
      .map(({ text, number }) => (Number.isNaN(number) ? show(text) : text));
    return unmatched.length > 0 ? [`no cell has the missing code ${unmatched.join(' or ')}`] : [];
  }
}

/** A flag parts -99,9 at its comma. Where a table with decimal commas has that number, the two were meant as one. */
export function rejoinedCodes(codes: readonly (string | number)[], { columns }: Table): (string | number)[] {
  const occurs = (value: number) =>
    columns.some((column) => column.kind === 'number' && column.values.includes(value));
  return codes.reduce<(string | number)[]>((all, code) => {
    const joined = `${all.at(-1)},${code}`;
    const isOne =
      typeof code === 'string' && /^-?\d+,\d*[1-9]\d*$/.test(joined) && occurs(readNumber(joined, ','));
    return isOne ? all.with(-1, joined) : [...all, code];
  }, []);
}
