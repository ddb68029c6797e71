// A table with frequency weights is analysed as its rows repeated, so that every check sees the subjects themselves.
import { findColumn, findIdColumn } from '../data/find-column.js';
import type { ColumnOptions } from '../data/roles.js';
import type { Subjects } from '../data/subjects.js';
import { sumOf } from '../data/sum.js';
import { type Column, type Table, pickRows, placesOf } from '../data/table.js';
import { distinctPatterns, isItem } from '../checks/likely-roles/weights.js';
import { CAPS, MOST_REPEATED_CELLS } from '../runtime/caps.js';
import { withRepeats } from '../statistics/sampling.js';

export interface Copies {
  /** Per copy, the row that it repeats; and the subjects that it stands for, which is 1 unless they pass the cap. */
  rows: number[];
  counts: Float64Array;
}

/** Past the cap the copies are in proportion to the frequencies, and share them out. A row of no subject has none. */
export function copiesFor(frequencies: Float64Array, cellsEach: number): Copies {
  const share = Math.min(
    1,
    Math.min(CAPS.repeatedRows.rows, MOST_REPEATED_CELLS / cellsEach) / sumOf(frequencies),
  );
  const copies = frequencies.map((frequency) => Math.ceil(frequency * share));
  const rows = withRepeats([...frequencies.keys()], copies);
  let copy = 0;
  const counts = Float64Array.from(rows, (row, at) => {
    copy = row === rows[at - 1] ? copy + 1 : 0;
    return Math.floor(frequencies[row] / copies[row]) + Number(copy < frequencies[row] % copies[row]);
  });
  return { rows, counts };
}

/** The table's `rows`, but with other numbers in the columns that are `replaced`. */
export function pickTable(
  table: Table,
  rows: number[],
  replaced = new Map<string | undefined, Float64Array>(),
): Table {
  const columns = table.columns.map((column): Column => {
    const values = replaced.get(column.name);
    return values ? { kind: 'number', name: column.name, values } : pickRows(column, rows);
  });
  return { ...table, rowCount: rows.length, columns, ...placesOf(table, rows) };
}

/** The column of `weights` gets the copies' counts, and that of the ids their numbers. */
export function repeatedTable(table: Table, { rows, counts }: Copies, weights: string, id?: string): Table {
  const numbers = counts.map((_, at) => at + 1);
  const replaced = new Map<string | undefined, Float64Array>();
  replaced.set(findIdColumn(table, id)?.name, numbers);
  replaced.set(weights, counts);
  return pickTable(table, rows, replaced);
}

/** Long data with each subject's visits repeated, under a new number for each copy. */
export function repeatedSubjects(table: Table, subjects: Subjects, frequencies: Float64Array): Table {
  const visits = subjects.ids.map((): number[] => []);
  subjects.ofRow.forEach((subject, row) => visits[subject].push(row));
  const copies = copiesFor(frequencies, (table.columns.length * table.rowCount) / frequencies.length).rows;
  const rows = copies.flatMap((subject) => visits[subject]);
  const numbers = Float64Array.from(copies.flatMap((subject, copy) => visits[subject].map(() => copy + 1)));
  return pickTable(table, rows, new Map([[subjects.column.name, numbers]]));
}

const COUNT_NAME = /(^|[^a-z])(n|f|freq|frequency|frequencies|counts?|cases)([^a-z]|$)/i;
// Among subjects, so many equal pairs would be expected that finding none says that the rows are no subjects.
const LEAST_EXPECTED_PAIRS = 3;
// Of the patterns of many items, this share or more was given by one subject alone.
const LEAST_SINGLES = 0.4;

/** Whether each row is another pattern of answers and the column `name` is whole, so that it must count subjects. */
export function isPatternTable(table: Table, name: string, options: ColumnOptions): boolean {
  const weights = findColumn(table.columns, name, 'samplingWeights');
  if (weights.kind === 'text' || !weights.values.every(Number.isInteger)) return false;
  const { rowCount } = table;
  const id = findIdColumn(table, options.id);
  const named = (option: 'columns' | 'exclude') =>
    options[option]?.map((each) => findColumn(table.columns, each, option));
  const chosen = named('columns') ?? table.columns;
  const excluded = named('exclude') ?? [];
  const others = table.columns.filter((column) => column !== weights && column !== id);
  if (!others.every((column) => isItem(column) || !chosen.includes(column) || excluded.includes(column)))
    return false;
  const patterns = others.some(isItem) && distinctPatterns(others.filter(isItem), rowCount);
  if (!patterns) return false;

  const singles = weights.values.filter((weight) => weight === 1).length / rowCount;
  return (
    COUNT_NAME.test(weights.name) ||
    patterns.expectedRepeats >= LEAST_EXPECTED_PAIRS ||
    (!id && singles >= LEAST_SINGLES)
  );
}
