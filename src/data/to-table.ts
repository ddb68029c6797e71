import { LacunaError, invalidData } from '../runtime/errors.js';
import { isRecord } from '../runtime/rules.js';
import { counted, show, withCommas } from '../runtime/words.js';
import { forgetColumns } from './scan.js';
import {
  type Column,
  MOST_CELLS,
  MOST_COLUMNS,
  MOST_ROWS,
  type Table,
  type Value,
  toLevels,
  typedAt,
} from './table.js';

/** `null`, `undefined` and `NaN` are missing. */
export type Cell = Value | bigint | Date | null | undefined;

/** Row objects, rows of numbers (their columns are called V1, V2, …), an object of columns, or a `Table`. */
export type Data = readonly object[] | Readonly<Record<string, ArrayLike<Cell>>> | Table;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

export function isTable(data: unknown): data is Table {
  return isRecord(data) && data.kind === 'table' && Array.isArray(data.columns);
}

export function checkCells(rows: number, columns: number, remedy = 'Use fewer rows or columns.'): void {
  if (rows * columns <= MOST_CELLS && rows <= MOST_ROWS && columns <= MOST_COLUMNS) return;
  const limit =
    columns > MOST_COLUMNS
      ? counted(MOST_COLUMNS, 'column')
      : rows > MOST_ROWS
        ? counted(MOST_ROWS, 'row')
        : counted(MOST_CELLS, 'cell');
  throw new LacunaError(
    'too-large',
    `${counted(rows, 'row')} by ${counted(columns, 'column')} pass the limit of ${limit}. ${remedy}`,
  );
}

function readCell(cell: unknown): Value | null | undefined {
  if (cell === null || cell === undefined) return null;
  // Adding 0 turns −0, which JSON cannot hold, into 0.
  if (typeof cell === 'number')
    return Number.isNaN(cell) ? null : Number.isFinite(cell) ? cell + 0 : undefined;
  if (typeof cell === 'string' || typeof cell === 'boolean') return cell;
  if (typeof cell === 'bigint') return Number.isSafeInteger(Number(cell)) ? Number(cell) : String(cell);
  return cell instanceof Date && !Number.isNaN(cell.getTime()) ? cell.toISOString() : undefined;
}

const STRAY_REMEDIES = {
  limit: {
    usual:
      'If that is a limit of detection, read it as one with `censored`. Made missing, it would be imputed on the wrong side.',
    visits:
      'If that is a limit of detection, write the limit in its place. A growth mixture of the family "censored-normal" allows for such a limit in a response.',
  },
  text: {
    usual: 'Correct it, make it a missing code, or leave the column out with `exclude`.',
    visits: 'Correct it, or make it a missing code.',
  },
};

/** The table with flaws that name no option which the methods for visits lack. */
export function withRemediesForVisits(table: Table): Table {
  const columns = table.columns.map((column) => {
    if (column.kind !== 'text' || !column.flaw) return column;
    const message = Object.values(STRAY_REMEDIES).reduce(
      (text, { usual, visits }) => text.replace(usual, visits),
      column.flaw.message,
    );
    return { ...column, flaw: { ...column.flaw, message } };
  });
  return { ...table, columns };
}

export function strayTextFlaw(name: string, place: string, text: unknown, strays: number) {
  const others = strays > 1 ? ` (and text in ${counted(strays - 1, 'more cell')})` : '';
  return {
    code: 'not-numeric' as const,
    message:
      `Column ${show(name)} is mostly numbers, but ${place} has ${show(text)}${others}. ` +
      STRAY_REMEDIES[/^\s*[<>≤≥]/.test(String(text)) ? 'limit' : 'text'].usual,
  };
}

function toColumn(name: string, count: number, cellAt: (row: number) => unknown): Column {
  const values = new Float64Array(count).fill(NaN);
  let numbers = 0;
  let texts = 0;
  let firstText = -1;
  let firstUnusable = -1;
  for (let row = 0; row < count; row++) {
    const value = readCell(cellAt(row));
    if (typeof value === 'number') {
      values[row] = value;
      numbers++;
    } else if (value === undefined) {
      if (firstUnusable < 0) firstUnusable = row;
    } else if (value !== null && texts++ === 0) firstText = row;
  }
  if (texts === 0 && firstUnusable < 0) return { kind: 'number', name, values };

  const valueOf = (row: number) => {
    const value = readCell(cellAt(row));
    return value === undefined ? show(cellAt(row)) : value;
  };
  const column: Column = { kind: 'text', name, ...toLevels(count, valueOf) };
  if (firstUnusable >= 0) {
    const message =
      `Column ${show(name)} has ${show(cellAt(firstUnusable))} in row ${withCommas(firstUnusable + 1)}. A cell must ` +
      'be a finite number, text, true or false, a date or missing. Correct it, or leave the column out with `exclude`.';
    column.flaw = { code: 'invalid-data', message };
  } else if (numbers >= texts) {
    column.flaw = strayTextFlaw(name, `row ${withCommas(firstText + 1)}`, cellAt(firstText), texts);
  }
  return column;
}

/** Doubles that need no mending are used where they lie. */
function isClean(values: unknown): values is Float64Array {
  return values instanceof Float64Array && !values.includes(Infinity) && !values.includes(-Infinity);
}

function build(
  rowCount: number,
  names: string[],
  cellAt: (row: number, column: number) => unknown,
  given: readonly unknown[] = [],
): Table {
  if (rowCount === 0) throw invalidData('The data have no rows.');
  if (names.length === 0) throw invalidData('The data have no columns.');
  checkCells(rowCount, names.length);
  const columns = names.map((name, j): Column => {
    const values = given[j];
    return isClean(values)
      ? { kind: 'number', name, values }
      : toColumn(name, rowCount, (row) => cellAt(row, j));
  });
  return { kind: 'table', rowCount, columns };
}

function fromRowArrays(rows: readonly unknown[], width: number): Table {
  const ragged = rows.findIndex((row) => !isList(row) || row.length !== width);
  if (ragged >= 0) {
    const row = rows[ragged];
    const found = isList(row) ? `has ${counted(row.length, 'value')}` : `is ${show(row)}`;
    throw invalidData(
      `Row ${withCommas(ragged + 1)} ${found}, but row 1 has ${counted(width, 'value')}. Write null for a missing value.`,
    );
  }
  const names = Array.from({ length: width }, (_, j) => `V${j + 1}`);
  return build(rows.length, names, (row, j) => (rows[row] as ArrayLike<unknown>)[j]);
}

function fromRowObjects(rows: readonly unknown[]): Table {
  const found = new Set<string>();
  for (const [index, row] of rows.entries()) {
    if (!isRecord(row) || isList(row)) {
      throw invalidData(
        `Row ${withCommas(index + 1)} is ${show(row)}. Rows must be all objects or all arrays.`,
      );
    }
    for (const name of Object.keys(row)) found.add(name);
  }
  const names = [...found];
  return build(rows.length, names, (index, j) => {
    const row = rows[index] as Record<string, unknown>;
    return Object.hasOwn(row, names[j]) ? row[names[j]] : null;
  });
}

function fromColumns(data: Record<string, unknown>): Table {
  const names = Object.keys(data);
  const columns = names.map((name) => {
    const column = data[name];
    if (!isList(column)) throw invalidData(`Column ${show(name)} must be an array, but is ${show(column)}.`);
    return column;
  });
  const uneven = columns.findIndex(({ length }) => length !== columns[0].length);
  if (uneven >= 0) {
    throw invalidData(
      `Column ${show(names[uneven])} has ${counted(columns[uneven].length, 'value')}, but column ${show(names[0])} ` +
        `has ${withCommas(columns[0].length)}. Write null for a missing value.`,
    );
  }
  return build(columns[0]?.length ?? 0, names, (row, j) => columns[j][row], columns);
}

/** Reads any accepted form of data. Neither the input nor a table's arrays are ever changed. */
export function toTable(data: Data): Table {
  forgetColumns();
  if (isTable(data)) return data;
  if (Array.isArray(data))
    return isList(data[0]) ? fromRowArrays(data, data[0].length) : fromRowObjects(data);
  if (isRecord(data) && !isList(data)) return fromColumns(data);
  throw invalidData(`The data must be an array of rows or an object of columns, but are ${show(data)}.`);
}

/**
 * Any data as an array of row objects, with `null` for missing cells.
 *
 * @example
 * toRows({ id: [1, 2], weight: [71.5, NaN] }); // [{ id: 1, weight: 71.5 }, { id: 2, weight: null }]
 */
export function toRows(data: Data): Record<string, Value | null>[] {
  const { rowCount, columns } = toTable(data);
  return Array.from({ length: rowCount }, (_, row) =>
    Object.fromEntries(columns.map((column) => [column.name, typedAt(column, row)])),
  );
}
