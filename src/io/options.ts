import { ID } from '../data/roles.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { columnNames, flag, listOf, narrowed, oneOf, rule, text, wholeNumber } from '../runtime/rules.js';

const textOrNumber = rule<string | number>(
  'text or a number',
  (value) => typeof value === 'string' || Number.isFinite(value),
  { kind: 'text' },
);

export function isEncoding(label: string): boolean {
  try {
    return new TextDecoder(label).encoding !== '';
  } catch {
    return false;
  }
}

export const fileOptions = optionGroup('Reading', {
  id: {
    ...ID,
    help: 'The id column. It stays as typed, and no missing code applies to it',
    otherwise: 'one called id',
  },
  na: {
    rule: listOf(textOrNumber),
    help: 'Further codes for a missing cell. A number matches by value',
    example: '-99,999',
  },
  text: { rule: columnNames, help: 'Columns to keep as text, even if they hold numbers' },
  valueLabels: {
    rule: flag,
    default: true,
    help: 'Name the levels of a category by the value labels of an SPSS or Stata file',
  },
  sheet: {
    rule: textOrNumber,
    help: "A workbook's sheet or a transport file's data set, by name or by number from 1",
    otherwise: 'the first visible one with any cells',
  },
  delimiter: {
    rule: narrowed(text, 'one character', (value) => /^[^"\r\n\uFEFF]$/.test(value)),
    help: 'The character between cells',
    example: 'tab',
    otherwise: 'detected',
  },
  decimal: { rule: oneOf(['.', ',']), help: 'The decimal mark', otherwise: 'detected' },
  encoding: {
    rule: narrowed(text, 'the name of an encoding, such as "utf-8" or "windows-1250"', isEncoding),
    help: 'The encoding of the text',
    example: 'windows-1250',
    otherwise: 'detected',
  },
  skip: {
    rule: wholeNumber(0, 1_000_000),
    help: 'The lines above the header',
    otherwise: 'those that look like titles',
  },
  header: {
    rule: flag,
    help: 'Whether the first row names the columns. Without one they are called V1, V2, …',
    example: 'false',
  },
});
export type ReadOptions = OptionsOf<typeof fileOptions>;
