// The remedies and checks for long data.
import { findColumn } from '../data/find-column.js';
import { type Subjects, readSubjects } from '../data/subjects.js';
import { type Table, placeOf, valueAt } from '../data/table.js';
import type { Variable } from '../data/variable.js';
import {
  type Series,
  type SeriesOptions,
  type VisitOptions,
  type Visits,
  readSeries,
  sortVisits,
} from '../data/visits.js';
import { type Duplicate, repeatedRows } from '../inspect/duplicates.js';
import { farValuesWarning } from '../inspect/far-value-warnings.js';
import { farRows, fencesOf } from '../inspect/far-values.js';
import { type Profile, profileOf } from '../inspect/profile.js';
import { duplicatesWarning, sentinelWarnings } from '../inspect/warnings.js';
import type { Warning } from '../runtime/errors.js';
import type { OptionsOf } from '../runtime/options.js';
import { listed, show } from '../runtime/words.js';
import { sortedSample } from '../statistics/shape.js';
import type { cellOptions } from './options.js';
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
  const cells = rows.map((row) => `${show(valueAt(column, row))} in ${placeOf(table, row)}`);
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
export function oftenRepeats({ times, responses }: Pick<Visits, 'times' | 'responses'>): boolean {
  let repeats = 0;
  for (let at = 1; at < times.length; at++)
    if (times[at] === times[at - 1] && responses[at] === responses[at - 1]) repeats++;
  return repeats >= times.length / 100;
}

/** `profiles` are the responses'. */
export function checkVisits(
  table: Table,
  subjects: Subjects,
  clock: Pick<Series, 'times' | 'dates'> & { name: string },
  profiles: Profile[],
  farValues: 'keep' | 'gaps' | undefined,
  mayRepeat: boolean,
): Warning[] {
  const responses = profiles.map(({ variable }) => variable.values);
  return [
    ...sentinelWarnings(profiles),
    ...(farValues === 'gaps' ? [] : farValuesWarning(table, profiles)),
    ...(farValues === 'gaps' && !clock.dates ? [] : outlyingTimesWarning(table, clock.name, clock)),
    ...duplicatesWarning(
      table,
      mayRepeat ? repeatedVisits(subjects, clock.times, responses) : [],
      table.rowCount,
    ),
  ];
}

export function prepareVisits(
  source: Table,
  options: SeriesOptions & VisitOptions & OptionsOf<typeof cellOptions> & { id?: string },
) {
  const { table, preparation, warnings } = remedy(source, options, (each) => numbersOf(each, options), false);
  const subjects = readSubjects(table, options.id);
  const series = readSeries(table, options);
  const { names, responses } = series;
  const visits = sortVisits(series, subjects, options);
  const profiles = [profileOf({ name: names.response, values: responses })];
  const found = checkVisits(
    table,
    subjects,
    { ...series, name: names.time },
    profiles,
    options.farValues,
    oftenRepeats(visits),
  ).filter(({ message }) => !series.warnings.some((each) => each.message === message));
  return {
    table,
    subjects,
    series,
    visits,
    preparation,
    warnings: [...series.warnings, ...warnings, ...found],
  };
}
