// Rows that are far together are a group of patients, not errors. Each function here moves fences out to take them in.
import { observedVisits } from '../data/subjects.js';
import { grouped } from '../runtime/grouped.js';
import { quantile } from '../statistics/quantiles.js';
import { tally } from '../statistics/shape.js';
import {
  type Bulk,
  type Fences,
  type Side,
  clearanceBeyond,
  farRows,
  robustScore,
  valueAtScore,
} from './far-values.js';
import { isDecimalSlip, isUnitSlip } from './slips.js';

export interface Fenced {
  /** NaN for a gap or a likely code. */
  values: Float64Array;
  bulk: Bulk;
  fences: Fences;
}

interface Outlier {
  row: number;
  value: number;
  /** From the median, in robust standard deviations. */
  distance: number;
}

const SIDES: Side[] = [1, -1];
// The fewest rows of a group that one column shows, and of one that two columns or one subject's visits show.
const FEWEST = { alone: 6, together: 3 };
// The most that a tight cluster's quartiles lie apart, as a share of its distance from the median.
const TIGHT = 0.5;
// In robust standard deviations. A typing error in one column leaves the row's other values within this.
const UNUSUAL = 3;

/** Rows that something else ties together may lie further apart than those of a tail. */
const looselyClearOf = (distance: number) => 2 * distance;

/** Nearest first. */
function outliersAt({ values, bulk }: Fenced, rows: readonly number[], side: Side): Outlier[] {
  return rows
    .map((row) => ({ row, value: values[row], distance: side * robustScore(bulk, values[row]) }))
    .filter(({ distance }) => distance > UNUSUAL)
    .sort((a, b) => a.distance - b.distance);
}

function farOn(column: Fenced, side: Side): Outlier[] {
  const { min, max } = column.fences;
  const fence = side > 0 ? { min: -Infinity, max } : { min, max: Infinity };
  return outliersAt(column, farRows(column.values, fence), side);
}

/** Cuts the outliers wherever one stands clear of the one before. */
function runsOf(outliers: readonly Outlier[], clearance: (distance: number) => number): Outlier[][] {
  const runs: Outlier[][] = [];
  outliers.forEach((outlier, at) => {
    if (at === 0 || outlier.distance > clearance(outliers[at - 1].distance)) runs.push([]);
    runs[runs.length - 1].push(outlier);
  });
  return runs;
}

const valuesOf = (run: readonly Outlier[]) => run.map(({ value }) => value);
const rowsOf = (run: readonly Outlier[]) => run.map(({ row }) => row);

/** Whether they are one value over and over, or two, as codes are. */
function isRepeated(run: readonly Outlier[]): boolean {
  const [first, second = 0] = tally(Float64Array.from(valuesOf(run))).counts.sort((a, b) => b - a);
  return first > 0.7 * run.length || (run.length >= FEWEST.alone && first + second > 0.9 * run.length);
}

function isTight(run: readonly Outlier[], bulk: Bulk): boolean {
  const [low, middle, high] = [0.25, 0.5, 0.75].map((share) => quantile(valuesOf(run), share));
  return Math.abs(high - low) <= TIGHT * Math.abs(middle - valueAtScore(bulk, 0));
}

function around({ min, max }: Fences, bulk: Bulk, side: Side, run: readonly Outlier[]): Fences {
  const { value, distance } = run[run.length - 1];
  const end = valueAtScore(bulk, side * clearanceBeyond(distance));
  return side > 0 ? { min, max: Math.max(max, end, value) } : { min: Math.min(min, end, value), max };
}

/**
 * Takes in each tight cluster of many values, unless it is a repeated code or a slip of the unit or the decimal point.
 * Where the far values are `tooMany` to be errors, it takes in any cluster.
 */
export function aroundClusters(column: Fenced, tooMany: boolean): Fences {
  const { bulk } = column;
  const isSlip = (values: number[]) => isDecimalSlip(values, bulk) || isUnitSlip(values, bulk);
  const isGroup = (run: Outlier[]) =>
    run.length >= FEWEST.alone &&
    (tooMany || (isTight(run, bulk) && !isRepeated(run) && !isSlip(valuesOf(run))));
  let { fences } = column;
  for (const side of SIDES)
    for (const run of runsOf(farOn(column, side), clearanceBeyond).filter(isGroup))
      fences = around(fences, bulk, side, run);
  return fences;
}

/** The groups among a column's `far` values that `other` bears out: most of their rows are unusual there too, and alike. */
function sharedRuns(column: Fenced, far: readonly Outlier[], other: Fenced, otherSide: Side) {
  return runsOf(outliersAt(other, rowsOf(far), otherSide), looselyClearOf).flatMap((inOther) => {
    if (inOther.length < FEWEST.together || isRepeated(inOther)) return [];
    const rows = new Set(rowsOf(inOther));
    const shared = far.filter(({ row }) => rows.has(row));
    return runsOf(shared, looselyClearOf).filter((run) => {
      if (run.length < FEWEST.together || isRepeated(run)) return false;
      const [from, to] = [run[0].distance, run[run.length - 1].distance];
      const neighbors = far.filter(({ distance }) => distance >= from && distance <= to);
      // A slip in one column reappears in a column that was computed from it.
      const slipped =
        isDecimalSlip(valuesOf(run), column.bulk) && isDecimalSlip(valuesOf(inOther), other.bulk);
      return 2 * run.length > neighbors.length && !slipped;
    });
  });
}

/** Takes in rows that are far in one column and, in the same direction as one another, unusual in a second. */
export function aroundJointGroups(columns: readonly (Fenced | undefined)[]): (Fences | undefined)[] {
  return columns.map((column) => {
    if (!column) return undefined;
    let { fences } = column;
    for (const side of SIDES) {
      const far = farOn(column, side);
      if (far.length < FEWEST.together) continue;
      const runs = columns.flatMap((other) =>
        other && other !== column ? SIDES.flatMap((each) => sharedRuns(column, far, other, each)) : [],
      );
      for (const run of runs) fences = around(fences, column.bulk, side, run);
    }
    return fences;
  });
}

/**
 * The `far` values of subjects who are beyond the bulk's reach at another visit too, as when they grow worse and worse.
 * Errors seldom strike twice, so these are a group if they are of many subjects and are most of the far values.
 */
function borneOutByVisits(
  column: Fenced,
  far: readonly Outlier[],
  side: Side,
  subjectOfRow: Int32Array,
): Outlier[] {
  if (far.length < FEWEST.alone) return [];
  const reach = valueAtScore(column.bulk, side * column.bulk.reach);
  const beyond = farOn({ ...column, fences: { min: reach, max: reach } }, side);
  const twice = new Set(
    grouped(beyond, ({ row }) => String(subjectOfRow[row]))
      .filter((visits) => visits[0].value !== visits[visits.length - 1].value)
      .map(([{ row }]) => subjectOfRow[row]),
  );
  const shared = far.filter(({ row }) => twice.has(subjectOfRow[row]));
  return runsOf(shared, looselyClearOf)
    .filter((run) => new Set(run.map(({ row }) => subjectOfRow[row])).size >= FEWEST.alone)
    .filter((run) => 2 * run.length > far.length && !isRepeated(run))
    .flat();
}

/** Takes in each subject who is far at all of two or more visits, or at several that are a third of theirs, and those who are far together. */
export function aroundSubjects(column: Fenced, subjectOfRow: Int32Array): Fences {
  const { values, bulk } = column;
  const visits = observedVisits(values, subjectOfRow);
  let { fences } = column;
  for (const side of SIDES) {
    const outliers = farOn(column, side);
    const together = borneOutByVisits(column, outliers, side, subjectOfRow);
    if (together.length > 0) fences = around(fences, bulk, side, together);
    for (const far of grouped(outliers, ({ row }) => String(subjectOfRow[row]))) {
      const subject = subjectOfRow[far[0].row];
      const fewest = Math.max(2, Math.min(visits[subject], FEWEST.together), visits[subject] / 3);
      for (const run of runsOf(far, looselyClearOf))
        if (run.length >= fewest && run[0].value !== run[run.length - 1].value)
          fences = around(fences, bulk, side, run);
    }
  }
  return fences;
}
