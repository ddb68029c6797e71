import { type Rules, flag, listOf, oneOf, rule, text, wholeNumber } from '../runtime/options.js';

export interface ReadOptions {
  /** The id column, which is kept as typed: no missing code applies to it. Default: one called id. */
  id?: string;
  /** Further codes for a missing cell, such as −99. */
  na?: readonly (string | number)[];
  /** Columns to keep as text, even if they hold numbers. */
  text?: readonly string[];
  /** Default: whichever of comma, semicolon, tab and bar the file uses. */
  delimiter?: string;
  /** The decimal mark. Default: the one that the file's numbers reveal. */
  decimal?: '.' | ',';
  /** A label that `TextDecoder` knows. Default: the file's own mark, else UTF-8, else Windows-1252. */
  encoding?: string;
  /** A workbook's sheet, by name or by number from 1. Default: the first visible one with any cells. */
  sheet?: string | number;
  /** The lines above the header. Default: those that look like titles. */
  skip?: number;
  /** Whether the first row names the columns. Without one they are called V1, V2, … */
  header?: boolean;
}

const textOrNumber = rule('text or a number', (value) => typeof value === 'string' || Number.isFinite(value));

function isEncoding(label: unknown): boolean {
  try {
    return typeof label === 'string' && new TextDecoder(label).encoding !== '';
  } catch {
    return false;
  }
}

export const readRules: Rules<ReadOptions> = {
  id: text,
  na: listOf(textOrNumber),
  text: listOf(text),
  delimiter: rule('one character', (value) => typeof value === 'string' && /^[^"\r\n\uFEFF]$/.test(value)),
  decimal: oneOf(['.', ',']),
  encoding: rule('the name of an encoding, such as "utf-8" or "windows-1250"', isEncoding),
  sheet: textOrNumber,
  skip: wholeNumber(0, 1_000_000),
  header: flag,
};
