// Data sets that were imputed elsewhere: a list of tables, or one table in mice's long layout.
import { findColumn, findIdColumn } from '../data/find-column.js';
import { idAt } from '../data/ids.js';
import { type CategoryOptions, withCategories } from '../data/roles.js';
import { withOneSpelling } from '../data/similar-levels.js';
import { type Column, type Table, pickRows, rowPlace, valueAt } from '../data/table.js';
import { type Data, isList, isTable, toTable } from '../data/to-table.js';
import { type Variable, commonLevels, inOrder, keepRows, toVariable } from '../data/variable.js';
import { LacunaError, invalidData, orNull } from '../runtime/errors.js';
import { isRecord } from '../runtime/rules.js';
import { counted, show, withCommas } from '../runtime/words.js';

/** One table, which may have gaps; a list of completed tables; or mice's long layout, with `.imp` and `.id`. */
export type IncompleteData = Data | readonly Data[];

export interface Supplied {
  completed: Table[];
  /** The table with its gaps, if it came too. */
  original: Table | undefined;
  /** The id column to use when the options name none. */
  id: string | undefined;
}

/** A row holds cells; a table holds rows or columns. */
function holdsTables(data: IncompleteData): data is readonly Data[] {
  if (!Array.isArray(data)) return false;
  const first: unknown = data[0];
  if (Array.isArray(first))
    return typeof first[0] === 'object' && first[0] !== null && !(first[0] instanceof Date);
  return (
    isTable(first) || (isRecord(first) && Object.keys(first).length > 0 && Object.values(first).every(isList))
  );
}

function splitLong(table: Table, imp: Column, id: string | undefined): Supplied {
  const groups = new Map<number, number[]>();
  for (let row = 0; row < table.rowCount; row++) {
    const cell = valueAt(imp, row);
    const number = Number(cell ?? NaN);
    if (!Number.isInteger(number) || number < 0) {
      throw invalidData(
        `Column ".imp" must number the imputations from 0 or 1, but ${rowPlace(table, row)} has ${show(cell)}.`,
      );
    }
    if (!groups.get(number)?.push(row)) groups.set(number, [row]);
  }
  const rowId = table.columns.find(({ name }) => name === '.id');
  const hasOwnId = findIdColumn(table, id) !== undefined;
  const columns = table.columns.filter(
    (column) => column !== imp && (column !== rowId || !hasOwnId || id === '.id'),
  );
  const sorted = [...groups].sort(([a], [b]) => a - b);

  const position = new Map(rowId && sorted[0][1].map((row, index) => [idAt(table, rowId, row), index]));
  const inCommonOrder = (number: number, rows: number[]) => {
    if (!rowId) return rows;
    const ordered = new Array<number>(position.size).fill(-1);
    for (const row of rows) ordered[position.get(idAt(table, rowId, row)) ?? position.size] = row;
    if (rows.length === position.size && !ordered.includes(-1)) return ordered;
    throw invalidData(
      `Imputation ${number} does not hold each ".id" of imputation ${sorted[0][0]} exactly once.`,
    );
  };
  const tables = sorted.map(([number, members]): Table => {
    const rows = inCommonOrder(number, members);
    const lines = table.lines && Int32Array.from(rows, (row) => table.lines?.[row] ?? 0);
    const picked = columns.map((column) => pickRows(column, rows));
    return { ...table, rowCount: rows.length, lines, columns: picked };
  });
  const original = groups.has(0) ? tables.shift() : undefined;
  if (tables.length === 0)
    throw invalidData('Column ".imp" is 0 throughout, so there is no imputation. Remove ".imp" and ".id".');
  return { completed: tables, original, id: id ?? (rowId && !hasOwnId ? '.id' : undefined) };
}

/** The table if there is just one, or else the imputations. */
export function readIncomplete(data: IncompleteData, { id, categorical }: CategoryOptions): Table | Supplied {
  if (holdsTables(data)) {
    const tables = data.map((each) => withCategories(toTable(each), categorical));
    return checkAlike({
      completed: tables.map((table) => withOneSpelling(table, id, tables)),
      original: undefined,
      id,
    });
  }
  const table = withOneSpelling(toTable(data), id);
  const imp = table.columns.find(({ name }) => name === '.imp');
  return imp ? checkAlike(splitLong(withCategories(table, categorical), imp, id)) : table;
}

function checkAlike(supplied: Supplied): Supplied {
  const { completed, original, id } = supplied;
  const [first] = completed;
  const firstIds = findIdColumn(first, id);
  for (const [index, table] of [...completed, original ?? first].entries()) {
    const which = index < completed.length ? `Imputed table ${index + 1}` : 'The incomplete table';
    if (table.rowCount !== first.rowCount) {
      throw invalidData(
        `${which} has ${counted(table.rowCount, 'row')}, but the first has ${withCommas(first.rowCount)}.`,
      );
    }
    const lacking = first.columns.find(({ name }) => !table.columns.some((column) => column.name === name));
    if (lacking) throw invalidData(`${which} has no column ${show(lacking.name)}, which the first has.`);
    if (!firstIds) continue;
    const ids = findColumn(table.columns, firstIds.name, 'id');
    for (let row = 0; row < table.rowCount; row++) {
      if (valueAt(ids, row) === valueAt(firstIds, row)) continue;
      const found = `has id ${show(valueAt(ids, row))} in ${rowPlace(table, row)}`;
      throw invalidData(
        `${which} ${found}, where the first has ${show(valueAt(firstIds, row))}. Put the rows in one order.`,
      );
    }
  }
  return supplied;
}

/** A column of each completed table, with categories numbered alike in all. */
export function suppliedVersions(
  { completed }: Pick<Supplied, 'completed'>,
  name: string,
  option = 'columns',
): Variable[] {
  const versions = completed.map((table, index) => {
    const variable = toVariable(table, findColumn(table.columns, name, option));
    const gap = variable.values.findIndex(Number.isNaN);
    if (gap < 0) return variable;
    throw new LacunaError(
      'missing-values',
      `${completed[0] === completed.at(-1) ? 'The table' : `Imputed table ${index + 1} still`} has a missing value in column ${show(name)}, ${rowPlace(table, gap)}. ` +
        'Impute it, or leave the column out.',
    );
  });
  const odd = versions.findIndex(({ levels }) => !levels !== !versions[0].levels);
  if (odd >= 0)
    throw invalidData(`Column ${show(name)} is numeric in only one of imputed tables 1 and ${odd + 1}.`);
  if (!versions[0].levels) return versions;
  const common = commonLevels(versions.map((version) => version.levels ?? []));
  // A scale keeps its order even if no table has all of its levels.
  const first = findColumn(completed[0].columns, name, option);
  const levels = first.kind === 'text' && first.ordinal ? inOrder(common, first.order) : common;
  return versions.map((version) => {
    const recoded = version.levels?.map((level) => levels.indexOf(level)) ?? [];
    return { name: version.name, levels, values: version.values.map((code) => recoded[code]) };
  });
}

/** Cells count as gaps where the tables differ, or where the incomplete table has one. */
export function suppliedGaps(supplied: Supplied, name: string, rows: ArrayLike<number>) {
  const versions = suppliedVersions(supplied, name);
  const original = supplied.original && findColumn(supplied.original.columns, name, 'columns');
  const isGap = (row: number) =>
    (original && valueAt(original, row) === null) ||
    versions.some(({ values }) => values[row] !== versions[0].values[row]);
  const gaps = Array.from(rows).filter(isGap);
  const values = versions[0].values.slice();
  for (const row of gaps) values[row] = NaN;
  return {
    variable: { ...versions[0], values: Float64Array.from(rows, (row) => values[row]) },
    fills: versions.map((version) => Float64Array.from(gaps, (row) => version.values[row])),
  };
}

/** The table with its gaps: as given, or else with a gap wherever the completed tables differ. */
export function incompleteTable({ completed, original }: Supplied): Table {
  if (original) return original;
  const [first] = completed;
  const columns = first.columns.map((column) => {
    const twins = completed.map((table) => findColumn(table.columns, column.name, 'columns'));
    const agreed = (row: number) => twins.every((twin) => valueAt(twin, row) === valueAt(column, row));
    const rows = Array.from({ length: first.rowCount }, (_, row) => (agreed(row) ? row : -1));
    return pickRows(column, rows);
  });
  return { ...first, columns };
}

/** Looks up a column in one imputation, on `rows`. One that is not complete in all of them was not imputed. */
export function completedColumns(supplied: Supplied, rows: readonly number[]) {
  let latest: { name: string; versions: Variable[] | null } | undefined;
  return (name: string, imputation: number): Variable | undefined => {
    if (latest?.name !== name) latest = { name, versions: orNull(() => suppliedVersions(supplied, name)) };
    return latest.versions ? keepRows(latest.versions[imputation], rows) : undefined;
  };
}
