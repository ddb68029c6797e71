import { LacunaError, type Warning, invalidData } from '../../runtime/errors.js';
import { type OptionsOf, checkOptions, optionGroup } from '../../runtime/options.js';
import { columnName, either, oneOf, positiveNumber, wholeNumber } from '../../runtime/rules.js';
import { counted, show } from '../../runtime/words.js';
import { findColumn } from '../find-column.js';
import { similarLevelsWarning } from '../similar-levels.js';
import { SUBJECT_ID, type Subjects, columnFor, firstTimes, readSubjects } from '../subjects.js';
import { type Column, MOST_COLUMNS, type Table, rowPlace, toLevels, typedAt } from '../table.js';
import { dateOptions, readTimes } from '../times.js';
import { DAY_MILLISECONDS, daysInMonth } from '../timestamps.js';
import { type Data, checkCells, toTable } from '../to-table.js';
import { leftOutWarning, naturalOrder, perSubjectColumns, reshaped } from './reshaped.js';

export const countEventsOptions = {
  ...optionGroup('Columns', {
    id: SUBJECT_ID,
    time: {
      rule: columnName,
      help: 'When each event happened: timestamps or numbers',
      otherwise: 'one called time',
    },
    event: { rule: columnName, help: 'The kind of event', otherwise: 'all are of one kind' },
    start: { rule: columnName, help: "Each subject's start", otherwise: 'their first event' },
    end: {
      rule: columnName,
      help: 'The end of follow-up. Periods that it cuts short are missing; without it they are zeros',
    },
  }),
  ...dateOptions,
  ...optionGroup('Periods', {
    period: {
      rule: either(
        '"day", "week", "month" or a number above 0',
        oneOf(['day', 'week', 'month']),
        positiveNumber,
      ),
      help: 'The length of a period: a unit or a number of days; for numeric times, a number in their unit',
      otherwise: 'a month',
    },
    periods: {
      rule: wholeNumber(1, MOST_COLUMNS),
      help: 'How many to count',
      otherwise: 'up to the last event',
    },
  }),
};
export type CountEventsOptions = OptionsOf<typeof countEventsOptions>;

/** How many whole periods lie between two times. */
type Elapsed = (start: number, time: number) => number;

/** A month from 31 January ends on the last day of February. */
function wholeMonths(start: number, time: number): number {
  const [from, to] = [new Date(start), new Date(time)];
  const [year, month] = [to.getUTCFullYear(), to.getUTCMonth()];
  const day = Math.min(from.getUTCDate(), daysInMonth(year, month + 1));
  const anniversary =
    Date.UTC(year, month, day) + start - Math.floor(start / DAY_MILLISECONDS) * DAY_MILLISECONDS;
  return 12 * (year - from.getUTCFullYear()) + month - from.getUTCMonth() - (time < anniversary ? 1 : 0);
}

function elapsedFor(period: CountEventsOptions['period'], time: Column, dates: boolean): Elapsed {
  if (!dates && typeof period !== 'number') {
    throw new LacunaError(
      'invalid-option',
      `Column ${show(time.name)} holds numbers, not dates. Give \`period\` as a number in its unit.`,
    );
  }
  if (period === undefined || period === 'month') return wholeMonths;
  const length = (period === 'day' ? 1 : period === 'week' ? 7 : period) * (dates ? DAY_MILLISECONDS : 1);
  // The nudge keeps 0.3 / 0.1 from falling short of 3.
  return (start, end) => Math.floor(((end - start) / length) * (1 + 1e-14));
}

/** Each subject's one value in a column of times; NaN if they have none. */
function onePerSubject(
  table: Table,
  column: Column,
  values: Float64Array,
  { ids, ofRow }: Subjects,
): Float64Array {
  const result = new Float64Array(ids.length).fill(NaN);
  values.forEach((value, row) => {
    if (Number.isNaN(value) || result[ofRow[row]] === value) return;
    if (Number.isNaN(result[ofRow[row]])) return void (result[ofRow[row]] = value);
    const message = `Subject ${show(ids[ofRow[row]])} has a second ${show(column.name)} in ${rowPlace(table, row)}. Give each subject one.`;
    throw invalidData(message);
  });
  return result;
}

/**
 * From a log with a row per event to a row per subject, with a count `kind_period` for each kind of event and each
 * period since that subject's start. A row with neither time nor kind stands for a subject without events.
 *
 * @example
 * countEvents(log, { time: 'when', event: 'component', period: 'month', periods: 6 }); // id, advice_1, …, mail_6
 */
export function countEvents(data: Data, options?: CountEventsOptions): Table {
  const given = checkOptions(options, countEventsOptions);
  const table = toTable(data);
  const subjects = readSubjects(table, given.id);
  const time = columnFor(table, 'time', given.time, 'says when each event happened');
  const [event, start, end] = (['event', 'start', 'end'] as const).map((option) => {
    const name = given[option];
    return name === undefined ? undefined : findColumn(table.columns, name, option);
  });
  const [times, startTimes, endTimes] = readTimes(table, [time, start ?? time, end ?? time], given);
  if (startTimes.dates !== times.dates || endTimes.dates !== times.dates) {
    throw invalidData('The columns of `time`, `start` and `end` must all hold dates, or all numbers.');
  }
  const elapsed = elapsedFor(given.period, time, times.dates);
  const starts = start
    ? onePerSubject(table, start, startTimes.values, subjects)
    : firstTimes(times.values, subjects);
  const kinds = toLevels(table.rowCount, (row) =>
    event ? typedAt(event, row) : Number.isNaN(times.values[row]) ? null : 'events',
  );

  const periodOf = times.values.map((when, row) => {
    const subject = subjects.ofRow[row];
    if (Number.isNaN(when) && kinds.codes[row] < 0) return -1;
    if (when >= starts[subject] && kinds.codes[row] >= 0) return elapsed(starts[subject], when);
    const needs = [
      Number.isNaN(when) && time,
      kinds.codes[row] < 0 && event,
      Number.isNaN(starts[subject]) && start,
    ];
    const lacks = needs.find(Boolean);
    const fault = lacks ? `has no ${show(lacks.name)}` : `comes before the subject's ${show(start?.name)}`;
    throw invalidData(`The event in ${rowPlace(table, row)} ${fault}. Correct or remove it.`);
  });
  const periods = given.periods ?? periodOf.reduce((last, period) => Math.max(last, period), 0) + 1;
  const count = subjects.ids.length;
  checkCells(count, periods * kinds.levels.length, 'Lengthen `period`, or set `periods`.');

  const counts = kinds.levels.map(() => Array.from({ length: periods }, () => new Float64Array(count)));
  if (end) {
    onePerSubject(table, end, endTimes.values, subjects).forEach((until, subject) => {
      const whole = Number.isNaN(until + starts[subject])
        ? periods
        : Math.max(0, elapsed(starts[subject], until));
      for (const kind of counts)
        for (let period = whole; period < periods; period++) kind[period][subject] = NaN;
    });
  }
  let uncounted = 0;
  periodOf.forEach((period, row) => {
    if (period < 0) return;
    const cells = counts[kinds.codes[row]].at(period);
    if (cells && !Number.isNaN(cells[subjects.ofRow[row]])) cells[subjects.ofRow[row]]++;
    else uncounted++;
  });

  const others = table.columns.filter((column) => ![subjects.column, time, event].includes(column));
  const { carried, varying } = perSubjectColumns(others, subjects);
  const spread = kinds.levels
    .map((kind, code) => ({ kind, byPeriod: counts[code] }))
    .sort((a, b) => naturalOrder(a.kind, b.kind))
    .flatMap(({ kind, byPeriod }) =>
      byPeriod.map((values, period): Column => ({ kind: 'number', name: `${kind}_${period + 1}`, values })),
    );
  const warnings: Warning[] = [
    ...leftOutWarning(varying),
    ...(event ? similarLevelsWarning(event.name, kinds.levels) : []),
  ];
  if (uncounted > 0) {
    warnings.push({
      code: 'events-not-counted',
      message: `Not counted: ${counted(uncounted, 'event')} after a subject's last whole period.`,
    });
  }
  return reshaped(table, count, [...carried, ...spread], warnings);
}
