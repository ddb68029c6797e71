import { type Mark, readNumber } from '../data/numerals.js';
import type { Table } from '../data/table.js';

// The dots are SAS's and Stata's; #NULL! is what SPSS writes to a workbook.
const STANDARD = /^(|na|n\/a|nan|null|#n\/a|#null!|\?|\.[a-z_]?)$/i;

export class MissingCodes {
  private readonly texts: Set<string>;
  private readonly numbers: number[];

  /** A code that is a number under either decimal mark is read with `mark`. */
  constructor(given: readonly (string | number)[] = [], mark: Mark = '.') {
    const codes = given.map((code) => String(code).trim());
    this.texts = new Set(codes.map((code) => code.toLowerCase()));
    this.numbers = codes.flatMap((code, at) => {
      const marks = typeof given[at] === 'number' ? (['.'] as const) : ([mark, '.', ','] as const);
      return marks.map((each) => readNumber(code, each)).find((value) => !Number.isNaN(value)) ?? [];
    });
  }

  /** Whether it is one of the codes given. */
  isNamed(text: string): boolean {
    return this.texts.size > 0 && this.texts.has(text.toLowerCase());
  }

  coversText(text: string): boolean {
    return STANDARD.test(text) || this.isNamed(text);
  }

  /** A numeric code matches by value, so −99 covers −99.0. */
  coversNumber(value: number): boolean {
    return this.numbers.length > 0 && this.numbers.includes(value);
  }

  /** Turns the numeric codes among the values into NaN, in place. */
  blankOut(values: Float64Array): Float64Array {
    for (const code of this.numbers)
      for (let at = values.indexOf(code); at >= 0; at = values.indexOf(code, at)) values[at] = NaN;
    return values;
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
