// Delayed entry: subjects who come under observation some time after the clock of follow-up has started.
import { checkColumns } from '../checks/role-checks.js';
import { distinctValues } from '../data/encoding.js';
import { findColumn } from '../data/find-column.js';
import { type Table, rowPlace } from '../data/table.js';
import { type Variable, summarize, toVariable } from '../data/variable.js';
import { LacunaError, type Warning, invalidData } from '../runtime/errors.js';
import { counted, listed, rounded, show, showAll } from '../runtime/words.js';
import { refuseNegative } from './exposure.js';

const MOST_NAMED = 5;
// Follow-up starts late if none ends in this first share of its span. Fewer distinct times may be a coarse grid.
const LATE = { share: 0.2, leastTimes: 8 };

/** An entry that is not before the exit becomes NaN, since that subject was never at risk. */
export function readEntry(
  table: Table,
  name: string,
  time: Variable,
): { entry: Variable; warnings: Warning[] } {
  const read = toVariable(table, findColumn(table.columns, name, 'entry'));
  const { values, levels } = read;
  if (levels || read.censored)
    throw new LacunaError(
      'not-numeric',
      `Column ${show(name)} holds ${levels ? `text (${showAll(levels)})` : 'limits such as <1'}, but a time of \`entry\` must be a number.`,
    );
  refuseNegative(table, read, 'a time of `entry`');
  const timed = [...values.keys()].filter((row) => !Number.isNaN(time.values[row]));
  const unknown = timed.filter((row) => Number.isNaN(values[row]));
  const unexposed = timed.filter((row) => values[row] >= time.values[row]);
  const oneClock = `${show(time.name)} must be the time of exit on the clock of ${show(name)}, and not the time since entry`;
  if (unknown.length + unexposed.length === timed.length)
    throw invalidData(`No subject has a ${show(time.name)} that is after their ${show(name)}. ${oneClock}.`);

  const leftOut = (rows: number[], reason: string, remedy: string): Warning[] => {
    const places = rows.map((row) => rowPlace(table, row));
    const message = `Left out of the survival analysis: ${counted(rows.length, 'subject')} ${reason} (${listed(places, MOST_NAMED)}).${remedy}`;
    return rows.length > 0 ? [{ code: 'incomplete-follow-up', message }] : [];
  };
  return {
    entry: { name, values: values.map((value, row) => (value < time.values[row] ? value : NaN)) },
    warnings: [
      ...checkColumns(table, 'time', [read]),
      ...leftOut(unknown, `without a ${show(name)}`, ''),
      ...leftOut(
        unexposed,
        `whose ${show(time.name)} is not after their ${show(name)}`,
        ` ${oneClock}. To keep an event on the day of entry, add half a day to its time.`,
      ),
    ],
  };
}

/** For follow-up without an `entry`. */
export function lateStartWarning({ name, values }: Variable, landmark = 0): Warning[] {
  const { min, max } = summarize(values);
  const isLate = min - landmark > LATE.share * (max - landmark) && min > landmark;
  if (!isLate || distinctValues(values, LATE.leastTimes - 1)) return [];
  const message =
    `Column ${show(name)} runs from ${rounded(min)} to ${rounded(max)}, so no follow-up ends near ${rounded(landmark)}, yet everyone is taken to be at risk from then on. ` +
    'If these are ages, or subjects joined later for another reason, the curves and hazard ratios are biased: give the column of when each joined as `entry`.';
  return [{ code: 'late-entry', message }];
}
