// Long data: several rows per subject.
import { LacunaError, type Warning } from '../runtime/errors.js';
import { show, showAll } from '../runtime/words.js';
import { findColumn, findIdColumn } from './find-column.js';
import { withOneIdSpelling } from './id-spellings.js';
import { type Id, idAt } from './ids.js';
import { ID } from './roles.js';
import type { Column, Table } from './table.js';

export const SUBJECT_ID = { ...ID, otherwise: 'one called id' };

/** What a column of ids is often called. */
export const SUBJECT_NAMES =
  /^(subject|subj|patient|participant|person|usubjid|subjid|pid)([_. ]?(id|no|number))?$/i;
// A few repeated ids are a fault in a table of subjects, not visits.
export const LEAST_MEAN_VISITS = 1.5;

export interface Subjects {
  column: Column;
  /** In order of first appearance. */
  ids: Id[];
  firstRows: number[];
  /** Per row, its subject's position in `ids`. */
  ofRow: Int32Array;
  /** About ids that are spelled nearly alike. */
  warnings: Warning[];
}

/** Given the column of the visits' `time`, which can show that they are two, the spellings of an id are one subject. */
export function readSubjects(table: Table, id: string | undefined, time?: string): Subjects {
  const given = findIdColumn(table, id) ?? lacking(table, 'id', 'identifies the subjects');
  const { column, warnings } =
    time === undefined
      ? { column: given, warnings: [] }
      : withOneIdSpelling(given, findColumn(table.columns, time, 'time'));
  const positions = new Map<Id, number>();
  const firstRows: number[] = [];
  const ofRow = new Int32Array(table.rowCount);
  const cells = column.kind === 'text' ? column.codes : (column.typed?.codes ?? column.values);
  for (let row = 0; row < table.rowCount; row++) {
    if (row > 0 && cells[row] === cells[row - 1]) {
      ofRow[row] = ofRow[row - 1];
      continue;
    }
    const current = idAt(table, column, row);
    ofRow[row] = positions.get(current) ?? positions.size;
    if (ofRow[row] < positions.size) continue;
    positions.set(current, positions.size);
    firstRows.push(row);
  }
  return { column, ids: [...positions.keys()], firstRows, ofRow, warnings };
}

/** Per subject, how many of their rows have a value. */
export function observedVisits(values: Float64Array, ofRow: Int32Array): Int32Array {
  const counts = new Int32Array(ofRow.length);
  for (let row = 0; row < ofRow.length; row++) if (!Number.isNaN(values[row])) counts[ofRow[row]]++;
  return counts;
}

/** Each subject's earliest time; NaN if they have none. */
export function firstTimes(
  times: Float64Array,
  { ids, ofRow }: Pick<Subjects, 'ids' | 'ofRow'>,
): Float64Array {
  const firsts = new Float64Array(ids.length).fill(NaN);
  for (let row = 0; row < ofRow.length; row++)
    if (!Number.isNaN(times[row]) && !(firsts[ofRow[row]] <= times[row])) firsts[ofRow[row]] = times[row];
  return firsts;
}

function lacking({ columns }: Table, option: string, role: string): never {
  const names = showAll(columns.map(({ name }) => name));
  const message = `No column is called ${show(option)}. Name the one that ${role} with \`${option}\`; the columns are ${names}.`;
  throw new LacunaError('unknown-column', message);
}

/** The column that `option` names, by default one called like the option. */
export function columnFor(table: Table, option: string, name: string | undefined, role: string): Column {
  if (name === undefined && !table.columns.some((column) => column.name.toLowerCase() === option))
    lacking(table, option, role);
  return findColumn(table.columns, name ?? option, option);
}

/** Per subject, a row with their one value in this column, or −1. A conflicting row if some subject has two values. */
export function rowsOfConstant(column: Column, { ids, ofRow }: Subjects): Int32Array | { conflict: number } {
  const rows = new Int32Array(ids.length).fill(-1);
  const cells = column.kind === 'text' ? column.codes : column.values;
  const missing = column.kind === 'text' ? -1 : NaN;
  for (let row = 0; row < ofRow.length; row++) {
    const cell = cells[row];
    if (cell === missing || Number.isNaN(cell)) continue;
    if (rows[ofRow[row]] < 0) rows[ofRow[row]] = row;
    else if (cell !== cells[rows[ofRow[row]]]) return { conflict: row };
  }
  return rows;
}
