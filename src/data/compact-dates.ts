// Times of visits that are dates written as numbers, such as 20200427.
import type { Warning } from '../runtime/errors.js';
import { counted, show } from '../runtime/words.js';
import { type NumberColumn, type Table, rowPlace } from './table.js';
import { formatTimestamp, parseCompactDate } from './timestamps.js';

const isDate = (value: number) => !Number.isNaN(parseCompactDate(value));

/** Whether most of the numbers are dates, as one in thirty of other numbers of that size is. One will do if dates are `expected`. */
export function holdsCompactDates({ values }: NumberColumn, expected = false): boolean {
  if (!values.some(isDate)) return false;
  return expected || 2 * values.filter(isDate).length > values.filter(Number.isFinite).length;
}

export function compactDatesWarning(table: Table, { name, values }: NumberColumn): Warning {
  const example = values[values.findIndex(isDate)];
  const isInvalid = (value: number) => !Number.isNaN(value) && !isDate(value);
  const first = values.findIndex(isInvalid);
  const invalid =
    first < 0
      ? ''
      : ` Taken as missing, for being no date: ${counted(values.filter(isInvalid).length, 'value')}, the first ${values[first]} in ${rowPlace(table, first)}.`;
  const message =
    `Column ${show(name)} was read as dates, which count in days: ${example} as ${formatTimestamp(parseCompactDate(example))}.${invalid} ` +
    'If these are plain numbers, subtract the least from all of them.';
  return { code: 'numbers-as-dates', message };
}
