import { type ErrorCode, LacunaError, type Warning } from '../runtime/errors.js';
import { withCommas } from '../runtime/words.js';

/** A value that is not missing. */
export type Value = number | string | boolean;

export interface NumberColumn {
  kind: 'number';
  name: string;
  /** What an SPSS, Stata or SAS file calls it in full. */
  label?: string;
  /** NaN where missing. */
  values: Float64Array;
  /** The cells as they were typed, kept when a number would lose something, as 007 does. */
  typed?: Levels;
  censored?: Censored;
}

/** For cells such as <0.1, whose `values` are gaps: per row, the limit that the value lies below or above. NaN if none. */
export interface Censored {
  below: Float64Array;
  above: Float64Array;
}

/** Each distinct value once, and per row its position among them, or −1 where missing. */
export interface Levels {
  levels: Value[];
  codes: Int32Array;
}

export interface TextColumn extends Levels {
  kind: 'text';
  name: string;
  label?: string;
  /** Whether it was named in `categorical`, and so is used by default as a number would be. */
  coded?: boolean;
  /** The levels in the order that the file declares, as that of their codes. It may name levels that no row has. */
  order?: Value[];
  /** Whether that order is a scale, and not only one in which to show them. */
  ordinal?: boolean;
  /** The number that the file holds for each level that is a value label. */
  labelCodes?: Map<Value, number>;
  /** Why a column that was probably meant to be numeric is not. Using the column raises this error. */
  flaw?: { code: ErrorCode; message: string };
}

export type Column = NumberColumn | TextColumn;

/** Named, typed columns, as `lacuna/io` returns them. Every function that takes data takes one. */
export interface Table {
  kind: 'table';
  rowCount: number;
  columns: Column[];
  /** Each row's line in its file, for messages. */
  lines?: Int32Array;
  /** Whether `lines` are instead the rows, from 1, of the data that these were picked from. */
  picked?: boolean;
  /**
   * Of a survey's subjects who have a weight: their rows in the whole table, and the design of the others.
   * @internal
   */
  subpopulation?: { rows: number[]; outside: Table };
  /**
   * Whether the rows were made from the waves of a wide table, and so are not rows to its owner.
   * @internal
   */
  lengthened?: boolean;
  /** How the file was understood, in words: its delimiter, skipped titles and the like. */
  notes?: string[];
  /** What reading noticed. A warning about one column is passed on only if that column is used. */
  warnings?: (Warning & { column?: string })[];
}

export const MOST_CELLS = 100_000_000;
// A Map holds 2^24 entries, and a column may have a different text in every row.
export const MOST_ROWS = 16_000_000;
export const MOST_COLUMNS = 20_000;

/** Throws if the column was probably meant to be numeric, and is not. */
export function refuseFlawed(column: Column): void {
  if (column.kind === 'text' && column.flaw) throw new LacunaError(column.flaw.code, column.flaw.message);
}

export function valueAt(column: Column, row: number): Value | null {
  if (column.kind === 'number') return Number.isNaN(column.values[row]) ? null : column.values[row] + 0;
  return column.codes[row] < 0 ? null : column.levels[column.codes[row]];
}

/** A cell as it was typed: a number, unless its text says more. */
export function typedAt(column: Column, row: number): Value | null {
  const typed = column.kind === 'number' ? column.typed : undefined;
  return typed && typed.codes[row] >= 0 ? typed.levels[typed.codes[row]] : valueAt(column, row);
}

/** Where a row is, as its owner would count. */
export function rowPlace({ lines, picked }: Pick<Table, 'lines' | 'picked'>, row: number): string {
  return `${lines && !picked ? 'line' : 'row'} ${withCommas(lines?.[row] ?? row + 1)}`;
}

/** For a table made of these `rows`, so that its messages point to where they came from. */
export function placesOf({ lines, picked }: Table, rows: ArrayLike<number>): Pick<Table, 'lines' | 'picked'> {
  return { lines: Int32Array.from(rows, (row) => lines?.[row] ?? row + 1), picked: picked ?? !lines };
}

/** What reading noticed about the table as a whole, or about the columns that are `used`. */
export function warningsAbout({ warnings = [] }: Table, used: readonly string[]): Warning[] {
  return warnings
    .filter(({ column }) => column === undefined || used.includes(column))
    .map(({ code, message }) => ({ code, message }));
}

/** Numbers values in order of first appearance. */
export class LevelCoder {
  readonly levels: Value[] = [];
  private readonly codes = new Map<Value, number>();

  code(value: Value | null): number {
    if (value === null) return -1;
    let code = this.codes.get(value);
    if (code === undefined) {
      code = this.levels.push(value) - 1;
      this.codes.set(value, code);
    }
    return code;
  }
}

/** Each code's number, and NaN for a gap. A plain loop, since `Float64Array.from` is many times as slow. */
export function decodeLevels(codes: Int32Array, numbers: ArrayLike<number>): Float64Array {
  const values = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) values[row] = codes[row] < 0 ? NaN : numbers[codes[row]];
  return values;
}

export function toLevels(count: number, valueOf: (row: number) => Value | null): Levels {
  const coder = new LevelCoder();
  const codes = new Int32Array(count);
  for (let row = 0; row < count; row++) codes[row] = coder.code(valueOf(row));
  return { levels: coder.levels, codes };
}

/** A column of numbers as categories. */
export function numbersAsLevels(values: Float64Array): Levels {
  return toLevels(values.length, (row) => (Number.isNaN(values[row]) ? null : values[row] + 0));
}

/** Levels that get the same name merge, and one that gets null is missing. */
export function renameLevels({ levels, codes }: Levels, rename: (level: Value) => Value | null): Levels {
  const renamed = toLevels(levels.length, (code) => rename(levels[code]));
  return { levels: renamed.levels, codes: codes.map((code) => (code < 0 ? -1 : renamed.codes[code])) };
}

/** The column's cells at `rows`; a row of −1 gives a missing cell. */
export function pickRows(column: Column, rows: ArrayLike<number>): Column {
  const pick = ({ levels, codes }: Levels) => toLevels(rows.length, (i) => levels[codes[rows[i]]] ?? null);
  if (column.kind === 'text') return { ...column, ...pick(column) };
  const numbers = (from: Float64Array) => {
    const picked = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) picked[i] = rows[i] < 0 ? NaN : from[rows[i]];
    return picked;
  };
  const { values, typed, censored } = column;
  return {
    ...column,
    values: numbers(values),
    ...(typed && { typed: pick(typed) }),
    ...(censored && { censored: { below: numbers(censored.below), above: numbers(censored.above) } }),
  };
}

/** A table as plain data: an array per column, `null` where missing. */
export type Columns = Record<string, (Value | null)[]>;

export function cellsOf(column: Column, count: number): (Value | null)[] {
  return Array.from({ length: count }, (_, row) => typedAt(column, row));
}
