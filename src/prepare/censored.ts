// Cells such as <0.1 and >500.
import { holdsBands } from '../data/bands.js';
import { findColumn } from '../data/find-column.js';
import { type Mark, readNumber } from '../data/numerals.js';
import {
  type Column,
  type NumberColumn,
  type Table,
  type TextColumn,
  type Value,
  decodeLevels,
  rowPlace,
} from '../data/table.js';
import { LacunaError } from '../runtime/errors.js';
import { show } from '../runtime/words.js';

const LIMIT = /^\s*(?:([<≤])|[>≥])=?\s*(.+)$/;

/** A cell's number, and on which side of it the truth lies: −1 below, 1 above, or 0 if it is no limit. */
export interface Reading {
  side: number;
  value: number;
}

export function splitLimit(level: Value): { side: number; numeral: string } {
  const match = LIMIT.exec(String(level));
  return { side: match ? (match[1] ? -1 : 1) : 0, numeral: (match?.[2] ?? String(level)).trim() };
}

/** Half a lower limit, or an upper one itself. */
export const substituteFor = ({ side, value }: Reading): number =>
  side < 0 && value > 0 ? value / 2 : value;

const isReadable = (level: Value, mark: Mark) =>
  typeof level === 'number' || !Number.isNaN(readNumber(splitLimit(level).numeral, mark));

/** Whether it is numbers and limits, with at least one limit. */
export function holdsLimits(column: Column): boolean {
  if (column.kind === 'number' || !column.levels.some((level) => LIMIT.test(String(level)))) return false;
  return (['.', ','] as const).some((mark) => column.levels.every((level) => isReadable(level, mark)));
}

/** The columns that `censored` reads when it names none: measurements with limits, and neither bands nor categories. */
export function measuredWithLimits({ columns }: Table): string[] {
  return columns
    .filter((column) => column.kind === 'text' && !column.coded && holdsLimits(column) && !holdsBands(column))
    .map(({ name }) => name);
}

function markOf(table: Table, { name, levels, codes }: TextColumn): Mark {
  const marks = (['.', ','] as const).filter((mark) => levels.every((level) => isReadable(level, mark)));
  if (marks.length === 1) return marks[0];
  const odd = levels.findIndex((level) => !isReadable(level, '.') && !isReadable(level, ','));
  if (marks.length === 0) {
    const at = Math.max(0, odd >= 0 ? odd : levels.findIndex((level) => !isReadable(level, '.')));
    throw new LacunaError(
      'not-numeric',
      `Column ${show(name)} has ${show(levels[at])} in ${rowPlace(table, codes.indexOf(at))}, which is neither a number like its others nor a limit such as <0.1. Correct it.`,
    );
  }
  if (table.notes?.includes('decimal comma')) return ',';
  const doubtful = levels.find((level) => String(level).includes(','));
  if (doubtful === undefined) return '.';
  throw new LacunaError(
    'ambiguous-value',
    `Column ${show(name)} has ${show(doubtful)}, whose comma could be a decimal mark. Write it without thousands separators, or set \`decimal\` to ",".`,
  );
}

function readCensored(table: Table, column: TextColumn, asGaps: boolean): NumberColumn {
  const mark = markOf(table, column);
  const readings = column.levels.map((level) => {
    const { side, numeral } = splitLimit(level);
    return { side, value: typeof level === 'number' ? level : readNumber(numeral, mark) };
  });
  return fromReadings(column, readings, asGaps);
}

/** `readings` are those of the column's levels. */
export function fromReadings(
  { name, codes }: TextColumn,
  readings: Reading[],
  asGaps: boolean,
): NumberColumn {
  const cells = (valueOf: (cell: Reading) => number) => decodeLevels(codes, readings.map(valueOf));
  if (!asGaps) return { kind: 'number', name, values: cells(substituteFor) };
  const [below, values, above] = [-1, 0, 1].map((wanted) =>
    cells(({ side, value }) => (side === wanted ? value : NaN)),
  );
  return { kind: 'number', name, values, censored: { below, above } };
}

/**
 * Reads these columns' limits: as gaps that are known to lie beyond them or, where nothing is imputed, as half a lower
 * limit and as an upper one itself.
 */
export function withCensored(table: Table, names: readonly string[], asGaps: boolean): Table {
  const named = names.map((name) => findColumn(table.columns, name, 'censored'));
  const columns = table.columns.map((column) =>
    column.kind === 'text' && named.includes(column) ? readCensored(table, column, asGaps) : column,
  );
  return named.length > 0 ? { ...table, columns } : table;
}
