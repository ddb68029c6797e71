import { readNumber } from '../data/numerals.js';

// The dots are SAS's and Stata's; #NULL! is what SPSS writes to a workbook.
const STANDARD = /^(|na|n\/a|nan|null|#n\/a|#null!|\?|\.[a-z_]?)$/i;

export class MissingCodes {
  private readonly texts: Set<string>;
  private readonly numbers: number[];

  constructor(given: readonly (string | number)[] = []) {
    const codes = given.map((code) => String(code).trim());
    this.texts = new Set(codes.map((code) => code.toLowerCase()));
    this.numbers = codes.map((code) => readNumber(code, '.')).filter((value) => !Number.isNaN(value));
  }

  coversText(text: string): boolean {
    return STANDARD.test(text) || (this.texts.size > 0 && this.texts.has(text.toLowerCase()));
  }

  /** A numeric code matches by value, so −99 covers −99.0. */
  coversNumber(value: number): boolean {
    return this.numbers.length > 0 && this.numbers.includes(value);
  }
}
