// Long data as a response over time per subject, in an order that the order of the rows cannot change.
import { LacunaError, type Warning } from '../runtime/errors.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { type ValueOf, anyNumber, byColumn, columnName, either, flag, listOf } from '../runtime/rules.js';
import { counted, show, showAll } from '../runtime/words.js';
import { compactDatesWarning, holdsCompactDates } from './compact-dates.js';
import { type Subjects, columnFor, firstTimes, observedVisits } from './subjects.js';
import { sumOf } from './sum.js';
import { type Column, type Table, rowPlace, warningsAbout } from './table.js';
import { type DateOptions, dateOptions, labelsRemedy, readTimes } from './times.js';
import { DAY_MILLISECONDS, parseCompactDate } from './timestamps.js';
import { compareValues, gapsOf, toVariable } from './variable.js';

export const seriesOptions = {
  ...optionGroup('Columns', {
    time: {
      rule: columnName,
      help: 'When each visit was: numbers, or dates, which count in days',
      otherwise: 'one called time',
      common: true,
    },
    response: { rule: columnName, help: 'What was measured', otherwise: 'one called response', common: true },
  }),
  ...dateOptions,
};
export type SeriesOptions = OptionsOf<typeof seriesOptions>;

export const timesOptions = optionGroup('Columns', {
  times: {
    rule: either('a list of numbers, or an object of them by name', listOf(anyNumber), byColumn(anyNumber)),
    help: 'The time of each wave of a wide table, or of each word in the column of times: all in order, or by name',
    example: 'pre=0,post=3,fu=12',
    otherwise: 'what their names tell',
    common: true,
  },
});
export type TimesOption = ValueOf<typeof timesOptions.times.rule>;

/** Per row; NaN where missing. */
export interface Series {
  names: { time: string; response: string };
  times: Float64Array;
  responses: Float64Array;
  /** Whether the times are days since 1 January 1970. */
  dates: boolean;
  warnings: Warning[];
}

/** For the `rows` that are left out. A wide table has a cell for every wave, so one without any of the `responses` is no loss. */
export function incompleteVisits(
  table: Table,
  lacking: string,
  rows: ArrayLike<number>,
  responses: Float64Array[],
): Warning[] {
  const lost = table.lengthened
    ? Array.from(rows).filter((row) => responses.some((values) => !Number.isNaN(values[row])))
    : rows;
  if (lost.length === 0) return [];
  const message = `Left out for lack of ${lacking}: ${counted(lost.length, table.lengthened ? 'visit' : 'row')}, the first in ${rowPlace(table, lost[0])}.`;
  return [{ code: 'incomplete-visits', message }];
}

interface Fitted {
  /** Whether a model's times were dates. Without a model, the column decides. */
  dates?: boolean;
}

/** Dates count in days. */
export function readVisitTimes(table: Table, column: Column, options: DateOptions & Fitted) {
  if (column.kind === 'number' && options.dates !== false && holdsCompactDates(column, options.dates))
    return {
      times: column.values.map((value) => parseCompactDate(value) / DAY_MILLISECONDS),
      dates: true,
      warnings: options.dates ? [] : [compactDatesWarning(table, column)],
    };
  const [{ values, dates }] = readTimes(table, [column], options);
  const times = dates ? values.map((milliseconds) => milliseconds / DAY_MILLISECONDS) : values;
  return { times, dates, warnings: [] };
}

export function readClock(table: Table, options: Omit<SeriesOptions, 'response'> & Fitted) {
  const column = columnFor(table, 'time', options.time, 'says when each response was measured');
  const { times, dates, warnings } = readVisitTimes(table, column, options);
  return { column, times: dates ? times : toVariable(table, column).values, dates, warnings };
}

/** NaN where the time or the response is missing. */
function usableTimes({ times, responses }: Pick<Series, 'times' | 'responses'>): Float64Array {
  return responses.includes(NaN)
    ? times.map((time, row) => (Number.isNaN(responses[row]) ? NaN : time))
    : times;
}

export function readSeries(table: Table, options: SeriesOptions & Fitted): Series {
  const { column: time, times, dates, warnings: aboutTimes } = readClock(table, options);
  const response = columnFor(table, 'response', options.response, 'holds the responses');
  if (time === response)
    throw new LacunaError('invalid-option', `\`time\` and \`response\` both name ${show(time.name)}.`);
  const { values: responses, levels } = toVariable(table, response);
  if (levels)
    throw new LacunaError(
      'not-numeric',
      `Column ${show(response.name)} holds text (${showAll(levels)}), but a response must be numeric.${labelsRemedy(response)}`,
    );

  const incomplete = gapsOf({ name: time.name, values: usableTimes({ times, responses }) });
  if (incomplete.length === times.length)
    throw new LacunaError(
      'too-few-rows',
      `No row has both a ${show(time.name)} and a ${show(response.name)}.`,
    );
  const names = { time: time.name, response: response.name };
  const warnings = [...warningsAbout(table, Object.values(names)), ...aboutTimes];
  warnings.push(...incompleteVisits(table, 'a time or a response', incomplete, [responses]));
  return { names, times, responses, dates, warnings };
}

export const visitOptions = optionGroup('Columns', {
  centerSubjects: {
    rule: flag,
    default: false,
    help: 'Give each subject a level of their own, so that shape counts and level does not',
  },
  sinceFirstVisit: { rule: flag, default: false, help: "Count time from each subject's first visit" },
});
export type VisitOptions = OptionsOf<typeof visitOptions>;

/** Subjects with a usable visit, sorted by id whatever its letter case; their visits, sorted by time and response. */
export interface Visits {
  /** Each one's position among the input's subjects. */
  subjects: Int32Array;
  /** Where each one's visits begin, and at the end their number. */
  starts: Int32Array;
  /** Whether each subject's mean was subtracted. */
  centered: boolean;
  times: Float64Array;
  responses: Float64Array;
}

export function sortVisits(
  series: Pick<Series, 'times' | 'responses'>,
  { ids, ofRow }: Pick<Subjects, 'ids' | 'ofRow'>,
  options: VisitOptions,
): Visits {
  const usable = usableTimes(series);
  const counts = observedVisits(usable, ofRow);
  const keys = ids.map((id) => (typeof id === 'string' ? id.trim().toUpperCase() : id));
  const subjects = Int32Array.from(
    [...ids.keys()]
      .filter((subject) => counts[subject] > 0)
      .sort((a, b) => compareValues(keys[a], keys[b]) || compareValues(ids[a], ids[b])),
  );
  const starts = new Int32Array(subjects.length + 1);
  const next = new Int32Array(ids.length);
  subjects.forEach((subject, at) => {
    next[subject] = starts[at];
    starts[at + 1] = starts[at] + counts[subject];
  });

  const times = new Float64Array(starts[subjects.length]);
  const responses = new Float64Array(times.length);
  for (let row = 0; row < ofRow.length; row++) {
    if (Number.isNaN(usable[row])) continue;
    const at = next[ofRow[row]]++;
    times[at] = usable[row];
    responses[at] = series.responses[row];
  }
  // A first visit counts whether or not anything was measured then.
  const origins = options.sinceFirstVisit && firstTimes(series.times, { ids, ofRow });
  for (let at = 0; at < subjects.length; at++) {
    const [first, end] = [starts[at], starts[at + 1]];
    sortRun(times, responses, first, end);
    if (origins) for (let visit = first; visit < end; visit++) times[visit] -= origins[subjects[at]];
    if (!options.centerSubjects) continue;
    const mean = sumOf(responses.subarray(first, end)) / (end - first);
    for (let visit = first; visit < end; visit++) responses[visit] -= mean;
  }
  return { subjects, starts, times, responses, centered: options.centerSubjects ?? false };
}

/** Blanks the responses of subjects who have them at one time only, and so have no shape. `rows` are those blanked. */
export function withoutShapeless(series: Series, { ids, ofRow }: Pick<Subjects, 'ids' | 'ofRow'>) {
  const times = usableTimes(series);
  const firsts = firstTimes(times, { ids, ofRow });
  const hasShape = new Uint8Array(ids.length);
  for (let row = 0; row < ofRow.length; row++) if (times[row] > firsts[ofRow[row]]) hasShape[ofRow[row]] = 1;
  const responses = series.responses.slice();
  const rows: number[] = [];
  for (let row = 0; row < ofRow.length; row++) {
    if (hasShape[ofRow[row]] || Number.isNaN(times[row])) continue;
    responses[row] = NaN;
    rows.push(row);
  }
  return { series: { ...series, responses }, rows };
}

/** Shell's sort, which needs no memory, and one pass for the usual short run that is nearly in order. */
function sortRun(times: Float64Array, responses: Float64Array, first: number, end: number): void {
  let gap = 1;
  while (gap < (end - first) / 20) gap = 3 * gap + 1;
  for (; gap >= 1; gap = (gap - 1) / 3) {
    for (let visit = first + gap; visit < end; visit++) {
      const time = times[visit];
      const response = responses[visit];
      let at = visit;
      while (at - gap >= first && (times[at - gap] - time || responses[at - gap] - response) > 0) {
        times[at] = times[at - gap];
        responses[at] = responses[at - gap];
        at -= gap;
      }
      times[at] = time;
      responses[at] = response;
    }
  }
}
