import { LacunaError } from '../runtime/errors.js';
import type { OptionsOf } from '../runtime/options.js';
import { flag } from '../runtime/rules.js';
import { counted, show } from '../runtime/words.js';
import { encode, fixedUnits } from './encoding.js';
import { type CategoryOptions, type RolePolicy, type Roles, assignRoles, columnOptions } from './roles.js';
import { scanColumn } from './scan.js';
import { rowPlace } from './table.js';
import { type Data, toTable } from './to-table.js';
import { summarize } from './variable.js';

/** Complete numeric data, row-major. */
export interface Matrix {
  rows: number;
  columns: number;
  values: Float64Array;
}

/** Working units are (value − center) / scale, per column. */
export interface Scaling {
  center: number[];
  scale: number[];
}

/** Data are always centered, which changes no distance and keeps the kernels accurate. */
export function scalingOf(
  columns: readonly ArrayLike<number>[],
  standardize: boolean,
  units: readonly (number | undefined)[] = [],
): Scaling {
  const summaries = columns.map(summarize);
  return {
    center: summaries.map(({ mean }) => mean),
    scale: summaries.map(({ sd }, j) => (standardize && sd > 0 ? (units[j] ?? sd) : 1)),
  };
}

export function toMatrix(columns: readonly Float64Array[], { center, scale }: Scaling): Matrix {
  const rows = columns[0].length;
  const width = columns.length;
  const values = new Float64Array(rows * width);
  // Row by row, since writing down a column would miss the cache at every cell.
  for (let row = 0, at = 0; row < rows; row++)
    for (let j = 0; j < width; j++) values[at++] = (columns[j][row] - center[j]) / scale[j];
  return { rows, columns: width, values };
}

export function pickMatrixRows({ columns, values }: Matrix, rows: ArrayLike<number>): Matrix {
  const picked = new Float64Array(rows.length * columns);
  for (let i = 0; i < rows.length; i++) {
    picked.set(values.subarray(rows[i] * columns, (rows[i] + 1) * columns), i * columns);
  }
  return { rows: rows.length, columns, values: picked };
}

export function pickMatrixColumns({ rows, columns, values }: Matrix, picked: readonly number[]): Matrix {
  const width = picked.length;
  const result = new Float64Array(rows * width);
  for (let row = 0; row < rows; row++)
    for (let j = 0; j < width; j++) result[row * width + j] = values[row * columns + picked[j]];
  return { rows, columns: width, values: result };
}

export function toRowArrays(values: Float64Array | Int32Array, width: number): number[][] {
  const rows: number[][] = [];
  for (let start = 0; start < values.length; start += width) {
    const row = new Array<number>(width);
    for (let j = 0; j < width; j++) row[j] = values[start + j] + 0;
    rows.push(row);
  }
  return rows;
}

export function inOriginalUnits(points: Float64Array, { center, scale }: Scaling): number[][] {
  const restore = (value: number, j: number) => {
    const restored = center[j] + value * scale[j];
    // What is left when the two cancel is rounding error: a cluster of zeros has the center 0.
    return Math.abs(restored) < 1e-13 * Math.abs(center[j]) ? 0 : restored;
  };
  return toRowArrays(points, center.length).map((point) => point.map(restore));
}

export function inWorkingUnits(
  points: readonly ArrayLike<number>[],
  { center, scale }: Scaling,
): Float64Array {
  return Float64Array.from(
    points.flatMap((point) => center.map((shift, j) => (point[j] - shift) / scale[j])),
  );
}

/** How many distinct rows there are, counting no further than `enough`. */
export function countDistinctRows({ rows, columns, values }: Matrix, enough: number): number {
  const starts: number[] = [];
  const sameAs = (start: number, other: number) => {
    for (let j = 0; j < columns; j++) if (values[start + j] !== values[other + j]) return false;
    return true;
  };
  for (let start = 0; start < rows * columns && starts.length < enough; start += columns) {
    if (!starts.some((other) => sameAs(start, other))) starts.push(start);
  }
  return starts.length;
}

export const STANDARDIZE = {
  rule: flag,
  default: true,
  help: 'Divide each column by its standard deviation',
};

export const matrixOptions = { ...columnOptions, standardize: { ...STANDARDIZE, default: false } };
export type MatrixOptions = OptionsOf<typeof matrixOptions>;

/** Reads data for a function that allows no gaps. */
export function readMatrix(
  data: Data,
  options: MatrixOptions & CategoryOptions,
  categories: RolePolicy['categories'] = 'never',
): { matrix: Matrix; scaling: Scaling; roles: Roles } {
  const table = toTable(data);
  const roles = assignRoles(table, options, { categories, keepConstant: true });
  for (const { name, values } of roles.variables) {
    const gaps = values.length - scanColumn(values).observed;
    if (gaps === 0) continue;
    throw new LacunaError(
      'missing-values',
      `Column ${show(name)} has ${counted(gaps, 'missing value')}, the first in ${rowPlace(table, values.findIndex(Number.isNaN))}. ` +
        'This function needs complete data: impute them first, or use a method for incomplete data.',
    );
  }
  const columns = roles.variables.flatMap((variable) => encode(variable, variable.values));
  const scaling = scalingOf(columns, options.standardize ?? false, fixedUnits(roles.variables));
  return { matrix: toMatrix(columns, scaling), scaling, roles };
}
