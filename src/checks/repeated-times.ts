// Subjects with two visits at one time, and ids that several subjects share.
import { distinctValues } from '../data/encoding.js';
import { MOST_LEVELS } from '../data/roles.js';
import { type Subjects, observedVisits, rowsOfConstant } from '../data/subjects.js';
import { sumOf } from '../data/sum.js';
import { type Column, type Table, rowPlace } from '../data/table.js';
import { extremesOf } from '../data/variable.js';
import type { Warning } from '../runtime/errors.js';
import { counted, show } from '../runtime/words.js';
import { tallyColumn } from '../statistics/shape.js';
import { type Duplicate, repeatedRows } from './duplicates.js';
import { namesPlace } from './name-hints.js';

const cellsOf = (column: Column) =>
  column.kind === 'text' ? Float64Array.from(column.codes) : column.values;

function levelCount(column: Column): number {
  return column.kind === 'text'
    ? column.levels.length
    : (distinctValues(column.values, 10 * MOST_LEVELS)?.length ?? Infinity);
}

// A few repeats are slips, and any column may tell them apart by chance.
const LEAST_REPEATS = 5;
const NEARLY_ALL = 0.95;

/** The column in which nearly all repeated visits differ. A site comes first, and then the one with the fewest values. */
function separatingColumn(columns: readonly Column[], repeats: readonly Duplicate[]): Column | undefined {
  if (repeats.length < LEAST_REPEATS) return undefined;
  return columns
    .filter((column) => {
      const cells = cellsOf(column);
      const differing = repeats.filter(({ row, of }) => !Object.is(cells[row], cells[of]));
      return differing.length >= NEARLY_ALL * repeats.length;
    })
    .map((column) => ({ column, isPlace: Number(namesPlace(column.name)), levels: levelCount(column) }))
    .filter(({ isPlace, levels }) => isPlace || levels <= Math.min(MOST_LEVELS, repeats.length / 2))
    .sort((a, b) => b.isPlace - a.isPlace || a.levels - b.levels)
    .at(0)?.column;
}

/** Whether it names a site, and most ids occur at more than one. */
function changesForMost(column: Column, subjects: Subjects): boolean {
  if (!namesPlace(column.name) || rowsOfConstant(column, subjects) instanceof Int32Array) return false;
  const { ofRow, firstRows, ids } = subjects;
  const cells = cellsOf(column);
  const differs = (row: number) => Math.abs(cells[row] - cells[firstRows[ofRow[row]]]) > 0;
  const isMissing = (row: number) => column.kind === 'text' && cells[row] < 0;
  return new Set(ofRow.filter((_, row) => !isMissing(row) && differs(row))).size > ids.length / 2;
}

/** Rows that have the id and the time of an earlier one. */
export function repeatedTimes({ ofRow }: Subjects, times: Float64Array): Duplicate[] {
  return repeatedRows([Float64Array.from(ofRow), times]).filter(({ row }) => !Number.isNaN(times[row]));
}

// With more distinct times than this for each visit of an average subject, visits follow no schedule.
const UNSCHEDULED = 3;

/** Whether visits at irregular times would fall together that often, as some do once times are rounded to days. */
function areByChance({ ofRow, ids }: Subjects, times: Float64Array, repeats: number): boolean {
  // Everyone may start at one time.
  const { min } = extremesOf(times);
  const later = times.map((time) => (time > min ? time : NaN));
  const { counts } = tallyColumn(later);
  const total = sumOf(counts);
  if (counts.length <= (UNSCHEDULED * total) / ids.length) return false;
  const visits = Array.from(observedVisits(later, ofRow));
  const pairs = (sizes: number[]) => sumOf(sizes.map((size) => (size * (size - 1)) / 2));
  const expected = (pairs(visits) * pairs(counts)) / pairs([total]);
  return repeats <= 2 * expected + 3 * Math.sqrt(expected) + 1;
}

/** `others` are the columns that are neither the id, the time nor a response. */
export function repeatedTimesWarning(
  table: Table,
  subjects: Subjects,
  times: Float64Array,
  repeats: readonly Duplicate[],
  others: readonly Column[],
): Warning[] {
  const id = show(subjects.column.name);
  const apart =
    separatingColumn(others, repeats) ?? others.find((column) => changesForMost(column, subjects));
  const first = repeats.at(0);
  const found =
    first &&
    `${counted(repeats.length, 'row')} ${repeats.length === 1 ? 'has' : 'have'} the ${id} and the time of an earlier one; ${rowPlace(table, first.row)} repeats ${rowPlace(table, first.of)}.`;
  if (apart) {
    const finding = found
      ? `${found} Column ${show(apart.name)} tells them apart.`
      : `Most values of ${id} occur with more than one ${show(apart.name)}.`;
    const message = `${finding} If ids start again in each ${show(apart.name)}, different people were fitted as one: join the two columns into one, and name that in \`id\`.`;
    return [{ code: 'shared-ids', message }];
  }
  const message = `${found} Each counts as a further visit of the same subject. If they are different subjects, give each an id of their own.`;
  return found && !areByChance(subjects, times, repeats.length) ? [{ code: 'repeated-times', message }] : [];
}
