// The remedies and checks for long data.
import { findColumn } from '../data/find-column.js';
import { type CategoryOptions, readCategories } from '../data/roles.js';
import { type Subjects, columnFor, readSubjects, rowsOfConstant } from '../data/subjects.js';
import { type Column, type Table, rowPlace, valueAt } from '../data/table.js';
import { withRemediesForVisits } from '../data/to-table.js';
import { type Variable, toVariable } from '../data/variable.js';
import {
  type Series,
  type SeriesOptions,
  type VisitOptions,
  type Visits,
  readClock,
  readSeries,
  sortVisits,
  withoutShapeless,
} from '../data/visits.js';
import { type Duplicate, repeatedRows } from '../checks/duplicates.js';
import { farSubjectsWarning } from '../checks/far-subjects.js';
import { farValuesWarning } from '../checks/far-value-warnings.js';
import { farRows, fencesOf } from '../checks/far-values.js';
import { type Profile, profileOf, withFarGroups, withFarSubjects } from '../checks/profile.js';
import { repeatedTimes, repeatedTimesWarning } from '../checks/repeated-times.js';
import { checkColumns } from '../checks/role-checks.js';
import { duplicatesWarning } from '../checks/warnings.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import type { OptionsOf } from '../runtime/options.js';
import { listed, show } from '../runtime/words.js';
import { sortedSample } from '../statistics/shape.js';
import type { cellOptions } from './options.js';
import { type Preparation, withoutCodes } from './preparation.js';
import { remedy } from './remedy.js';

/** The time, unless it holds dates, and the response. */
function numbersOf(table: Table, options: SeriesOptions): Variable[] {
  const { names, times, responses, dates } = readSeries(table, options);
  return [
    ...(dates ? [] : [{ name: names.time, values: times }]),
    { name: names.response, values: responses },
  ];
}

/** Times that lie far from the others. Dates are judged as they are, since their origin means nothing. */
export function outlyingTimes({ times, dates }: Pick<Series, 'times' | 'dates'>): number[] {
  return dates
    ? farRows(times, fencesOf(times, sortedSample(times), undefined))
    : profileOf({ name: '', values: times }).far;
}

export function outlyingTimesWarning(
  table: Table,
  name: string,
  series: Pick<Series, 'times' | 'dates'>,
): Warning[] {
  const rows = outlyingTimes(series);
  if (rows.length === 0) return [];
  const column = findColumn(table.columns, name, 'time');
  const cells = rows.map((row) => `${show(valueAt(column, row))} in ${rowPlace(table, row)}`);
  const message =
    `Column ${show(name)} has ${listed(cells, 5)}, far from the other times. The curves are stretched to reach there. ` +
    `Correct any error${series.dates ? '' : ', or set `farValues` to "gaps"'}.`;
  return [{ code: 'far-times', message }];
}

export function repeatedVisits(
  { ofRow }: Subjects,
  times: Float64Array,
  responses: readonly Float64Array[],
): Duplicate[] {
  return repeatedRows([Float64Array.from(ofRow), times, ...responses]).filter(
    ({ row }) => !Number.isNaN(times[row]),
  );
}

/** Sorted visits show this at once, which spares most tables the search for the rows. */
function oftenRepeats({ times, responses }: Pick<Visits, 'times' | 'responses'>): boolean {
  let repeats = 0;
  for (let at = 1; at < times.length; at++)
    if (times[at] === times[at - 1] && responses[at] === responses[at - 1]) repeats++;
  return repeats >= times.length / 100;
}

/** The table with its categories. The time and the responses are amounts. */
export function readVisitCategories(
  source: Table,
  options: { id?: string; time?: string; categorical?: readonly string[] },
): Table {
  const named = options.categorical?.map((name) => findColumn(source.columns, name, 'categorical'));
  const time = columnFor(source, 'time', options.time, 'says when each response was measured');
  if (named?.includes(time))
    throw new LacunaError(
      'invalid-option',
      `Column ${show(time.name)} is the \`time\`, so it cannot be \`categorical\`.`,
    );
  return readCategories(withRemediesForVisits(source), options);
}

function repeatsAnyTime({ starts, times }: Pick<Visits, 'starts' | 'times'>): boolean {
  for (let subject = 1; subject < starts.length; subject++)
    for (let at = starts[subject - 1] + 1; at < starts[subject]; at++)
      if (times[at] === times[at - 1]) return true;
  return false;
}

/** Codes among the ids, and among the times before any far one was removed. */
export function checkIdsAndTimes(
  source: Table,
  { missingCodes }: Preparation,
  subjects: Subjects,
  options: Omit<SeriesOptions, 'response'>,
): Warning[] {
  const table = withoutCodes(source, missingCodes);
  const { column: time, times, dates } = readClock(table, options);
  const { column: id } = subjects;
  return [
    ...subjects.warnings,
    ...(id.kind === 'number' ? checkColumns(table, 'id', [{ name: id.name, values: id.values }]) : []),
    ...(dates ? [] : checkColumns(table, 'time', [{ name: time.name, values: times }])),
  ];
}

/** A value that a subject has at every visit counts once, or one subject would pass for a heap. */
export function checkCovariates(table: Table, subjects: Subjects, columns: readonly Column[]): Warning[] {
  const variables = columns.map((column) => {
    const [variable, rows] = [toVariable(table, column), rowsOfConstant(column, subjects)];
    if (!(rows instanceof Int32Array)) return variable;
    const values = variable.values.map((value, row) => (rows[subjects.ofRow[row]] === row ? value : NaN));
    return { ...variable, values };
  });
  return checkColumns(table, 'covariate', variables);
}

/** `profiles` are the responses', and `sorted` the visits of the first. */
export function checkVisits(
  table: Table,
  subjects: Subjects,
  clock: Pick<Series, 'times' | 'dates'> & { name: string },
  profiles: Profile[],
  farValues: 'keep' | 'gaps' | undefined,
  sorted: Pick<Visits, 'starts' | 'times' | 'responses'>,
): Warning[] {
  const responses = profiles.map(({ variable }) => variable.values);
  const used = [subjects.column.name, clock.name, ...profiles.map(({ variable }) => variable.name)];
  const repeats = repeatsAnyTime(sorted) ? repeatedTimes(subjects, clock.times) : [];
  const copies =
    repeats.length > 0 && oftenRepeats(sorted) ? repeatedVisits(subjects, clock.times, responses) : [];
  // Among different subjects with one id, a few have the same response by chance.
  const copied = 2 * copies.length > repeats.length ? duplicatesWarning(table, copies, table.rowCount) : [];
  const others = table.columns.filter(({ name }) => !used.includes(name));
  const stillFar =
    farValues === 'gaps'
      ? []
      : withFarGroups(profiles).map((profile) => withFarSubjects(profile, subjects.ofRow));
  const unexplained = copied.length > 0 && copies.length === repeats.length ? [] : repeats;
  return [
    ...farValuesWarning(table, stillFar),
    ...profiles.flatMap((profile) => farSubjectsWarning(profile, subjects)),
    ...(farValues === 'gaps' && !clock.dates ? [] : outlyingTimesWarning(table, clock.name, clock)),
    ...copied,
    ...repeatedTimesWarning(table, subjects, clock.times, unexplained, others),
  ];
}

export function prepareVisits(
  given: Table,
  options: SeriesOptions &
    VisitOptions &
    OptionsOf<typeof cellOptions> &
    Pick<CategoryOptions, 'id' | 'categorical'>,
) {
  const source = readVisitCategories(given, options);
  const usedIn = (each: Table) => numbersOf(each, options);
  const { table, preparation, warnings } = remedy(source, options, usedIn, false, options);
  const series = readSeries(table, options);
  const { names, responses } = series;
  const subjects = readSubjects(table, options.id, names.time);
  const shaped = options.centerSubjects ? withoutShapeless(series, subjects) : { series, rows: [] };
  const visits = sortVisits(shaped.series, subjects, options);
  if (visits.subjects.length === 0)
    throw new LacunaError(
      'too-few-rows',
      'No subject has a response at two times, so `centerSubjects` leaves nothing to cluster. Leave it out.',
    );
  const profiles = [profileOf({ name: names.response, values: responses })];
  const found = [
    ...checkIdsAndTimes(source, preparation, subjects, options),
    ...checkColumns(table, 'response', [profiles[0].variable]),
    ...checkVisits(table, subjects, { ...series, name: names.time }, profiles, options.farValues, visits),
  ];
  return {
    table,
    subjects,
    series,
    visits,
    /** The subjects who were left out for having one time only. */
    shapeless: new Set(shaped.rows.map((row) => subjects.ofRow[row])),
    preparation,
    warnings: [...series.warnings, ...warnings, ...found],
  };
}
