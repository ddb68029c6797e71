// From a table of new visits to one that holds only what a model of curves can take.
import type { Clock } from '../data/clock.js';
import { findIdColumn } from '../data/find-column.js';
import { readSubjects } from '../data/subjects.js';
import { type Column, type Table, pickRows, rowPlace, toLevels, typedAt, valueAt } from '../data/table.js';
import { type DateOrder, parseTimestamp } from '../data/timestamps.js';
import { type Preparation, withColumn } from '../prepare/preparation.js';
import type { Warning } from '../runtime/errors.js';
import { counted, listed } from '../runtime/words.js';
import { type CellNote, notUsed } from './cell-notes.js';
import { type Need, usableCells } from './new-cells.js';
import { hasSeveralCells } from './new-numbers.js';
import type { PredictOptions } from './new-rows.js';

/** A visit without an id is nobody's. It is emptied and given a neighbor's id, so that the other rows keep their places. */
function withoutUnowned(table: Table, id: string | undefined): { table: Table; warnings: Warning[] } {
  const ids = findIdColumn(table, id);
  const rows = Array.from({ length: table.rowCount }, (_, row) =>
    ids && typedAt(ids, row) !== null ? row : -1,
  );
  const first = rows.find((row) => row >= 0);
  if (first === undefined || !rows.includes(-1)) return { table, warnings: [] };
  const owners: number[] = [];
  for (const row of rows) owners.push(row >= 0 ? row : (owners.at(-1) ?? first));
  const places = rows.flatMap((kept, row) => (kept < 0 ? rowPlace(table, row) : []));
  const message = `Left out for lack of an id: ${counted(places.length, 'visit')}, in ${listed(places)}.`;
  const columns = table.columns.map((column) => pickRows(column, column === ids ? owners : rows));
  return { table: { ...table, columns }, warnings: [{ code: 'empty-ids', message }] };
}

/** A column of numbers, or of text without any date, is left for the reader of times to refuse. */
function usableDates(column: Column, given: DateOrder | undefined, notes: CellNote[]): Column {
  const { name } = column;
  if (column.kind === 'number')
    return column.values.every(Number.isNaN)
      ? { kind: 'text', name, ...toLevels(column.values.length, () => null) }
      : column;
  const orders = given ? [given] : (['dmy', 'mdy'] as const);
  const [isDate] = orders
    .map((order) => column.levels.map((level) => !Number.isNaN(parseTimestamp(String(level), order))))
    .sort((a, b) => b.filter(Boolean).length - a.filter(Boolean).length);
  if (!isDate.includes(true) && hasSeveralCells(column)) return column;
  const { code, remark } = notUsed('cannot be read as a date');
  const usable = toLevels(column.codes.length, (row) => {
    if (column.codes[row] < 0 || isDate[column.codes[row]]) return valueAt(column, row);
    notes.push({ row, column: name, code, remark });
    return null;
  });
  return { kind: 'text', name, ...usable };
}

/** `needs` are those of the responses and covariates. A far time is never used, since the curves say nothing there. */
export function usableVisits(
  source: Table,
  { time, dates, preparation }: Clock & { preparation?: Preparation },
  needs: readonly Need[],
  { id, dateOrder }: PredictOptions,
) {
  const owned = withoutUnowned(source, id);
  const all = dates ? needs : [{ name: time, keepsFar: false }, ...needs];
  const { table: cells, notes } = usableCells(owned.table, all, preparation);
  const table = dates ? withColumn(cells, time, (column) => usableDates(column, dateOrder, notes)) : cells;
  const subjects = readSubjects(table, id, time);
  return { table, subjects, notes, warnings: [...owned.warnings, ...subjects.warnings] };
}

/** Gives the row in which a subject has a value, since sorted visits no longer know theirs. */
export function rowFinder(subjectOfRow: Int32Array, values: Float64Array) {
  let rows: Map<string, number> | undefined;
  return (subject: number, value: number): number => {
    rows ??= new Map(Array.from(values, (each, row) => [`${subjectOfRow[row]} ${each}`, row]));
    return rows.get(`${subject} ${value}`) as number;
  };
}
