// A column as points in time.
import { LacunaError, invalidData } from '../runtime/errors.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { oneOf } from '../runtime/rules.js';
import { show } from '../runtime/words.js';
import { type Column, type Table, type TextColumn, decodeLevels, rowPlace, refuseFlawed } from './table.js';
import { type DateOrder, dependsOnOrder, isClock, parseTimestamp } from './timestamps.js';

export const dateOptions = optionGroup('Columns', {
  dateOrder: {
    rule: oneOf(['dmy', 'mdy']),
    help: 'Whether 03/04/2020 is day first or month first',
    otherwise: 'what the other dates reveal',
  },
});
export type DateOptions = OptionsOf<typeof dateOptions>;

export interface Times {
  /** NaN where missing. */
  values: Float64Array;
  /** Whether the values are milliseconds since 1970, rather than the column's own numbers. */
  dates: boolean;
}

function placeOfLevel(table: Table, column: TextColumn, level: number): string {
  return `Column ${show(column.name)} has ${show(column.levels[level])} in ${rowPlace(table, column.codes.indexOf(level))}`;
}

/** The order under which more of the dates exist, as 27/04/2020 does only day first. */
function settleOrder(table: Table, columns: readonly Column[]): DateOrder {
  let lead = 0;
  let doubt: string | undefined;
  for (const column of new Set(columns)) {
    if (column.kind === 'number') continue;
    for (const [at, level] of column.levels.entries()) {
      if (!dependsOnOrder(String(level))) continue;
      const dayFirst = parseTimestamp(String(level), 'dmy');
      const monthFirst = parseTimestamp(String(level), 'mdy');
      lead += Number(Number.isNaN(monthFirst)) - Number(Number.isNaN(dayFirst));
      if (dayFirst !== monthFirst && !Number.isNaN(dayFirst + monthFirst))
        doubt ??= placeOfLevel(table, column, at);
    }
  }
  if (lead !== 0 || doubt === undefined) return lead < 0 ? 'mdy' : 'dmy';
  const message = `${doubt}, and no other date tells whether the day or the month comes first. Set \`dateOrder\` to "dmy" or "mdy".`;
  throw new LacunaError('ambiguous-value', message);
}

/** Whether a text column is meant to hold dates, judging by most of its first values. */
export function holdsDates({ levels }: TextColumn): boolean {
  const first = levels.slice(0, 20).map(String);
  return (
    2 * first.filter((text) => dependsOnOrder(text) || !Number.isNaN(parseTimestamp(text, 'dmy'))).length >
    first.length
  );
}

export const holdsClocks = ({ levels }: TextColumn): boolean =>
  levels.length > 0 && levels.every((level) => isClock(String(level)));

/** A further sentence for a message that asks for numbers, if the file has some behind the column's labels. */
export function labelsRemedy(column: Column): string {
  return column.kind === 'text' && column.labelCodes
    ? ' The file has numbers behind these labels: to use them, set `valueLabels` to false.'
    : '';
}

/** Reads columns of numbers or dates. Dates in several columns settle each other's order. */
export function readTimes(table: Table, columns: readonly Column[], { dateOrder }: DateOptions): Times[] {
  const order = dateOrder ?? settleOrder(table, columns);
  const read = (column: Column): Times => {
    if (column.kind === 'number') return { values: column.values, dates: false };
    refuseFlawed(column);
    const parsed = Float64Array.from(column.levels, (level) => parseTimestamp(String(level), order));
    const bad = parsed.findIndex(Number.isNaN);
    if (bad < 0) return { values: decodeLevels(column.codes, parsed), dates: true };
    const expected = dependsOnOrder(String(column.levels[bad]))
      ? `no date with the ${order === 'dmy' ? 'day' : 'month'} first. Correct it, or set \`dateOrder\``
      : 'neither a number nor a date such as 2020-04-27, 2020-04-27T15:43:00 or 27APR20:15:43:00';
    throw invalidData(`${placeOfLevel(table, column, bad)}, which is ${expected}.${labelsRemedy(column)}`);
  };
  const distinct = new Map([...new Set(columns)].map((column) => [column, read(column)]));
  return columns.flatMap((column) => distinct.get(column) ?? []);
}
