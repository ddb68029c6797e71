import type { NumberColumn } from '../data/table.js';
import { summarize } from '../data/variable.js';
import { counted, show } from '../runtime/words.js';
import { readNumber } from './numbers.js';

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

const SENTINEL = /^(-[789]|-?(9+[789]|77+|88+))(\.9+)?$/;

/** A run of nines or the like, at one end of a column and out of keeping with the rest of it. */
export function sentinelWarning({ name, values }: NumberColumn) {
  const all = summarize(values);
  if (![all.min, all.max].some((end) => SENTINEL.test(String(end)))) return undefined;
  // Other codes, as 998 beside 999, must not pass for the rest.
  const isCode = (value: number, end: number) =>
    Math.sign(value) === Math.sign(end) &&
    Math.abs(value) >= 0.75 * Math.abs(end) &&
    SENTINEL.test(String(value));
  for (const end of [all.min, all.max].filter((each) => SENTINEL.test(String(each)))) {
    const rest = summarize(values.filter((value) => !isCode(value, end)));
    const distance = Math.max(rest.min - end, end - rest.max);
    const outlying = distance > Math.max(rest.max - rest.min, 0.2 * Math.abs(end));
    if (rest.count === 0 || !(outlying || (end < 0 && rest.min >= 0))) continue;
    const count = values.filter((value) => value === end).length;
    const message =
      `Column ${show(name)} has ${end} in ${counted(count, 'cell')}, which looks like a code for missing. ` +
      'If it is, name it with `na`.';
    return { code: 'likely-sentinel', message, column: name };
  }
  return undefined;
}
