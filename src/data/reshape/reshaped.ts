// What the reshaping functions share.
import { type Warning, invalidData } from '../../runtime/errors.js';
import { show, showAll } from '../../runtime/words.js';
import { type Subjects, rowsOfConstant } from '../subjects.js';
import { type Column, type Table, type Value, pickRows, rowPlace, placesOf } from '../table.js';

/** Text order, except that runs of digits compare as numbers: m2 comes before m10. */
export function naturalOrder(a: Value, b: Value): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  const [first, second] = [a, b].map((value) =>
    String(value).replace(/\d+/g, (digits) => digits.padStart(20, '0')),
  );
  return first < second ? -1 : first > second ? 1 : 0;
}

/** The columns that hold one value per subject, with a row per subject; and those that do not. */
export function perSubjectColumns(
  columns: readonly Column[],
  subjects: Subjects,
): { carried: Column[]; varying: Column[] } {
  const result = { carried: [pickRows(subjects.column, subjects.firstRows)], varying: [] as Column[] };
  for (const column of columns) {
    const rows = rowsOfConstant(column, subjects);
    if (rows instanceof Int32Array) result.carried.push(pickRows(column, rows));
    else result.varying.push(column);
  }
  return result;
}

/** A table with a row per subject, of columns that have this `role`. Each row keeps the place of the subject's first. */
export function subjectTable(
  table: Table,
  subjects: Subjects,
  columns: readonly Column[],
  role: string,
): Table {
  const constants = columns.map((column) => {
    const rows = rowsOfConstant(column, subjects);
    if (rows instanceof Int32Array) return pickRows(column, rows);
    throw invalidData(
      `Column ${show(column.name)} changes within subject ${show(subjects.ids[subjects.ofRow[rows.conflict]])}, in ${rowPlace(table, rows.conflict)}, but ${role} needs one value per subject.`,
    );
  });
  const { ids, firstRows } = subjects;
  return { kind: 'table', rowCount: ids.length, columns: constants, ...placesOf(table, firstRows) };
}

export function leftOutWarning(columns: readonly Column[]): Warning[] {
  const names = showAll(columns.map(({ name }) => name));
  const message = `These columns vary within subjects, so they have no place in a row per subject and were left out: ${names}.`;
  return columns.length > 0 ? [{ code: 'columns-left-out', message }] : [];
}

/** Warnings about the source's columns now hold for the whole table, since those columns have other names. */
export function reshaped(
  source: Table,
  rowCount: number,
  columns: Column[],
  warnings: Table['warnings'] = [],
): Table {
  const names = new Set<string>();
  for (const { name } of columns) {
    if (names.has(name)) throw invalidData(`Two columns would be called ${show(name)}. Rename one first.`);
    names.add(name);
  }
  const inherited = (source.warnings ?? []).map(({ column, ...rest }) =>
    column !== undefined && names.has(column) ? { ...rest, column } : rest,
  );
  return {
    kind: 'table',
    rowCount,
    columns,
    ...(source.notes && { notes: source.notes }),
    warnings: [...inherited, ...warnings],
  };
}
