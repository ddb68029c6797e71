// Long data as a response over time per subject, in an order that the order of the rows cannot change.
import { LacunaError, type Warning } from '../runtime/errors.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { columnName, flag } from '../runtime/rules.js';
import { counted, show, showAll } from '../runtime/words.js';
import { compactDatesWarning, holdsCompactDates } from './compact-dates.js';
import { type Subjects, columnFor } from './subjects.js';
import { sumOf } from './sum.js';
import { type Column, type Table, placeOf, warningsAbout } from './table.js';
import { type DateOptions, dateOptions, labelsRemedy, readTimes } from './times.js';
import { DAY_MILLISECONDS, parseCompactDate } from './timestamps.js';
import { compareValues, summarize, toVariable } from './variable.js';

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

/** Per row; NaN where missing. */
export interface Series {
  names: { time: string; response: string };
  times: Float64Array;
  responses: Float64Array;
  /** Whether the times are days since 1 January 1970. */
  dates: boolean;
  warnings: Warning[];
}

export function incompleteVisits(table: Table, lacking: string, count: number, first: number): Warning {
  const message = `Left out for lack of ${lacking}: ${counted(count, 'row')}, the first in ${placeOf(table, first)}.`;
  return { code: 'incomplete-visits', message };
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

  const sums =
    times.includes(NaN) || responses.includes(NaN)
      ? times.map((each, row) => each + responses[row])
      : undefined;
  const usable = sums ? summarize(sums).count : times.length;
  const first = sums?.findIndex(Number.isNaN) ?? -1;
  if (usable === 0)
    throw new LacunaError(
      'too-few-rows',
      `No row has both a ${show(time.name)} and a ${show(response.name)}.`,
    );
  const names = { time: time.name, response: response.name };
  const warnings = [...warningsAbout(table, Object.values(names)), ...aboutTimes];
  if (first >= 0)
    warnings.push(incompleteVisits(table, 'a time or a response', times.length - usable, first));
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
  const counts = countVisits(series, ofRow, ids.length);
  const keys = ids.map((id) => (typeof id === 'string' ? id.trim().toUpperCase() : id));
  const subjects = Int32Array.from(
    [...ids.keys()]
      .filter((subject) => counts[subject] > 0)
      .sort((a, b) => compareValues(keys[a], keys[b]) || compareValues(ids[a], ids[b])),
  );
  const starts = new Int32Array(subjects.length + 1);
  const next = new Int32Array(ids.length);
  subjects.forEach((subject, at) => (starts[at + 1] = (next[subject] = starts[at]) + counts[subject]));

  const times = new Float64Array(starts[subjects.length]);
  const responses = new Float64Array(times.length);
  for (let row = 0; row < ofRow.length; row += BLOCK_ROWS)
    placeVisits(series, ofRow, row, next, times, responses);
  const origins = options.sinceFirstVisit && firstTimes(series.times, ofRow, ids.length);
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

/** Each subject's earliest time, whether or not anything was measured then. */
function firstTimes(times: Float64Array, ofRow: Int32Array, subjects: number): Float64Array {
  const firsts = new Float64Array(subjects).fill(Infinity);
  for (let row = 0; row < ofRow.length; row++)
    if (times[row] < firsts[ofRow[row]]) firsts[ofRow[row]] = times[row];
  return firsts;
}

/** Blanks the responses of subjects who have them at one time only, and so have no shape. `rows` are those blanked. */
export function withoutShapeless(series: Series, { ids, ofRow }: Pick<Subjects, 'ids' | 'ofRow'>) {
  const times = series.times.map((time, row) => (Number.isNaN(series.responses[row]) ? NaN : time));
  const firsts = firstTimes(times, ofRow, ids.length);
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

// V8 optimizes a short function that is called again far sooner than one long loop.
const BLOCK_ROWS = 2048;

function countVisits(
  { times, responses }: Pick<Series, 'times' | 'responses'>,
  ofRow: Int32Array,
  subjects: number,
): Int32Array {
  const counts = new Int32Array(subjects);
  for (let row = 0; row < ofRow.length; row++)
    if (!Number.isNaN(times[row] + responses[row])) counts[ofRow[row]]++;
  return counts;
}

function placeVisits(
  from: Pick<Series, 'times' | 'responses'>,
  ofRow: Int32Array,
  first: number,
  next: Int32Array,
  times: Float64Array,
  responses: Float64Array,
): void {
  for (let row = first, end = Math.min(ofRow.length, first + BLOCK_ROWS); row < end; row++) {
    if (Number.isNaN(from.times[row] + from.responses[row])) continue;
    const at = next[ofRow[row]]++;
    times[at] = from.times[row];
    responses[at] = from.responses[row];
  }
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
      for (
        ;
        at - gap >= first &&
        (times[at - gap] > time || (times[at - gap] === time && responses[at - gap] > response));
        at -= gap
      ) {
        times[at] = times[at - gap];
        responses[at] = responses[at - gap];
      }
      times[at] = time;
      responses[at] = response;
    }
  }
}
