import { invalidData } from '../runtime/errors.js';
import { show } from '../runtime/words.js';
import { oncePerColumn, scanColumn } from './scan.js';
import {
  type Censored,
  type Column,
  type Table,
  type TextColumn,
  type Value,
  decodeLevels,
  rowPlace,
  refuseFlawed,
} from './table.js';
import { type Transform, transformAll } from './transform.js';

/** A column as the algorithms see it. */
export interface Variable {
  name: string;
  /** NaN where missing. For a categorical variable, positions in `levels`. */
  values: Float64Array;
  /** In the order that the file declares, or else sorted, so that the order of the rows does not matter. */
  levels?: Value[];
  /** Whether the levels are a scale in that order. */
  ordinal?: boolean;
  censored?: Censored;
  /** The scale on which it is modelled. `values` stay in the data's units. */
  transform?: Transform;
}

// Sums of squares of such numbers, and their ratios, stay far inside the range of a double.
const LARGEST = 1e60;
const SMALLEST = 1e-60;
/** The largest number that is modelled as a count. */
export const MOST_COUNT = 1e9;

export function compareValues(a: Value, b: Value): number {
  if (typeof a !== typeof b) return typeof a < typeof b ? -1 : 1;
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Sorts by a declared `order`. Levels that it lacks come last, by `otherwise`. */
export function inOrder(
  levels: readonly Value[],
  order: readonly Value[] = [],
  otherwise = compareValues,
): Value[] {
  const ranks = new Map(order.map((level, rank) => [level, rank]));
  const rankOf = (level: Value) => ranks.get(level) ?? order.length;
  return levels.toSorted((a, b) => rankOf(a) - rankOf(b) || otherwise(a, b));
}

/** The levels of several versions of a column: in the order of a version that has them all, or else sorted. */
export function commonLevels(versions: readonly (readonly Value[])[]): Value[] {
  const levels = [...new Set(versions.flat())];
  const complete = versions.find(({ length }) => length === levels.length);
  return inOrder(levels, complete);
}

/** Each row's position among the levels once they are in order. */
const orderedCodes = oncePerColumn(({ levels, order, codes }: TextColumn) => {
  const positions = new Map(inOrder(levels, order).map((level, position) => [level, position]));
  const recoded = levels.map((level) => positions.get(level) ?? NaN);
  return decodeLevels(codes, recoded);
});

export function toVariable(table: Table, column: Column): Variable {
  const { name } = column;
  if (column.kind === 'text') {
    refuseFlawed(column);
    const { levels, order, ordinal } = column;
    return {
      name,
      levels: inOrder(levels, order),
      values: orderedCodes(column),
      ...(ordinal && { ordinal }),
    };
  }
  const { values } = column;
  const { min, max } = scanColumn(values);
  const size = Math.max(0, max, -min);
  if (size > LARGEST || (size > 0 && size < SMALLEST)) {
    const extreme = values.findIndex((value) => Math.abs(value) === size);
    throw invalidData(
      `Column ${show(name)} has ${values[extreme]} in ${rowPlace(table, extreme)}. A column's largest magnitude must ` +
        `lie between ${SMALLEST} and ${LARGEST}: change its unit.`,
    );
  }
  return {
    name,
    values: [min, max].reduce(withCodeAsTyped, values),
    ...(column.censored && { censored: column.censored }),
  };
}

/** Where an `end` of the values is a code such as 99.9 in a 4-byte float, puts the code itself, for the checks to see. */
function withCodeAsTyped(values: Float64Array, end: number): Float64Array {
  if (Math.fround(end) !== end) return values;
  const typed = Number(end.toPrecision(6));
  if (typed === end || Math.fround(typed) !== end || !/^-?9+\.9+$/.test(String(typed))) return values;
  return values.map((value) => (value === end ? typed : value));
}

export interface Extremes {
  min: number;
  max: number;
}

export interface Summary extends Extremes {
  count: number;
  mean: number;
  /** With divisor `count` − 1; 0 for fewer than two values. */
  sd: number;
}

/** Of the values that are not NaN. */
export function summarize(values: ArrayLike<number>): Summary {
  let count = 0;
  let sum = 0;
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Number.isNaN(value)) continue;
    count++;
    sum += value;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  if (min === max) return { count, mean: min, sd: 0, min, max };
  const mean = sum / count;
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    const deviation = values[i] - mean;
    if (!Number.isNaN(deviation)) squares += deviation * deviation;
  }
  return { count, mean, sd: count > 1 ? Math.sqrt(squares / (count - 1)) : 0, min, max };
}

/** Several times as quick as `summarize`. */
export function extremesOf(values: Float64Array): Extremes {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
  }
  return { min, max };
}

export function gapsOf({ values }: Variable): Int32Array {
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row])) rows.push(row);
  return new Int32Array(rows);
}

export function hasGaps({ values }: Variable): boolean {
  return scanColumn(values).observed < values.length;
}

export function pickValues(from: Float64Array, rows: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(rows.length);
  for (let at = 0; at < picked.length; at++) picked[at] = from[rows[at]];
  return picked;
}

export function keepRows(variable: Variable, rows: ArrayLike<number>): Variable {
  return withValues(variable, (values) => pickValues(values, rows));
}

/** Applies `change` to the values and to any limits. */
function withValues(variable: Variable, change: (values: Float64Array) => Float64Array): Variable {
  const { values, censored } = variable;
  return {
    ...variable,
    values: change(values),
    ...(censored && { censored: { below: change(censored.below), above: change(censored.above) } }),
  };
}

/** The variable with its transform carried out. */
export function onScale({ transform, ...variable }: Variable): Variable {
  return transform ? withValues(variable, (values) => transformAll(transform, values)) : variable;
}

/** Its values, with each censored one at its limit. */
export function atLimits({ values, censored }: Variable): Float64Array {
  if (!censored) return values;
  const { below, above } = censored;
  return values.map(
    (value, row) => [value, below[row], above[row]].find((each) => !Number.isNaN(each)) ?? NaN,
  );
}

/** The variable's values with its gaps filled, in row order, from `fills`. */
export function filled({ values }: Variable, fills: Float64Array): Float64Array {
  if (fills.length === 0) return values;
  const result = values.slice();
  for (let row = 0, gap = 0; gap < fills.length; row++)
    if (Number.isNaN(result[row])) result[row] = fills[gap++];
  return result;
}
