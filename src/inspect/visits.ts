// Whether a table has a row per visit, and what its visits are like.
import { findColumn, findIdColumn } from '../data/find-column.js';
import { clusterSizes } from '../data/labels.js';
import {
  LEAST_MEAN_VISITS,
  SUBJECT_NAMES,
  type Subjects,
  readSubjects,
  rowsOfConstant,
} from '../data/subjects.js';
import { type Column, type NumberColumn, type Table, type Value, valueAt } from '../data/table.js';
import { holdsDates } from '../data/times.js';
import { readVisitTimes } from '../data/visits.js';
import { groupingOf } from '../checks/likely-roles/groupings.js';
import { wordsOf } from '../checks/likely-roles/names.js';
import { repeatedTimes, repeatedTimesWarning } from '../checks/repeated-times.js';
import { outlyingTimes, outlyingTimesWarning, repeatedVisits } from '../prepare/visits.js';
import {
  holdsOccasions,
  namesOccasions,
  scheduledColumn,
  visitsIn,
} from '../longitudinal/schedule/labelled-times.js';
import { orderWarning, scheduleFor } from '../longitudinal/schedule/timing.js';
import { orNull } from '../runtime/errors.js';
import { type Quartiles, quartiles } from '../statistics/quantiles.js';
import type { InspectOptions } from './options.js';

export interface InspectedVisits {
  id: string;
  time: string;
  subjects: number;
  perSubject: Quartiles;
  /** The numeric columns that vary within subjects. */
  responses: string[];
  /** The first 20 of the times that lie far from the others. Rows count from 1. */
  outlyingTimes: { row: number; value: Value }[];
}

const TIME_NAMES = /(^|[^a-z])(time|date|day|week|month|year|visit|wave)s?([^a-z]|$)/i;

/** Whether each value of the column is one run of rows, through which the times rise. */
function partsVisits(column: Column, { values: times }: NumberColumn): boolean {
  const seen = new Set<Value | null>();
  for (let row = 0; row < times.length; row++) {
    const value = valueAt(column, row);
    const continues = row > 0 && value === valueAt(column, row - 1);
    if (continues ? !(times[row] > times[row - 1]) : seen.has(value)) return false;
    seen.add(value);
  }
  return seen.size > 2 && times.length >= 2 * seen.size;
}

export function subjectColumn(table: Table, id: string | undefined): Column | undefined {
  const named = findIdColumn(table, id) ?? table.columns.find(({ name }) => SUBJECT_NAMES.test(name));
  const time = table.columns.find(({ name }) => TIME_NAMES.test(name));
  return (
    named ?? (time?.kind === 'number' ? table.columns.find((column) => partsVisits(column, time)) : undefined)
  );
}

/** Where the words tell no times, they are counted in their order, and `times` is the option that says so. */
function withNumbersForWords(column: Column, { times }: InspectOptions) {
  if (!times && !holdsOccasions(column)) return { column, times, warnings: [] };
  const visits = visitsIn(column);
  const told = times ? scheduleFor(visits, times) : orNull(() => scheduleFor(visits, undefined));
  const counted = Object.fromEntries(visits.map(({ label }, at) => [label, at]));
  const schedule = told ?? { ...scheduleFor(visits, counted), source: 'order' as const };
  return {
    column: scheduledColumn(column, schedule),
    times: told ? times : counted,
    warnings: orderWarning(schedule),
  };
}

export function inspectVisits(table: Table, idColumn: Column | undefined, options: InspectOptions) {
  const asSpelled = idColumn && orNull(() => readSubjects(table, idColumn.name));
  if (!asSpelled || (options.time === undefined && table.rowCount < LEAST_MEAN_VISITS * asSpelled.ids.length))
    return undefined;
  const varyingWithin = (each: Subjects) =>
    table.columns.filter((column) => column !== idColumn && 'conflict' in rowsOfConstant(column, each));
  const varies = varyingWithin(asSpelled);
  const usable = varies.filter((column) => column.kind === 'number' || holdsDates(column));
  const worded = varies.filter((column) => column.kind === 'text' && namesOccasions(column));
  const time =
    options.time === undefined
      ? ([...usable, ...worded].find(({ name }) => name.toLowerCase() === 'time') ??
        usable.find(({ name }) => TIME_NAMES.test(name)) ??
        usable.find(({ name, kind }) => kind === 'text' || /^age/i.test(name)) ??
        worded.at(0))
      : findColumn(table.columns, options.time, 'time');
  if (!time) return undefined;

  const subjects = readSubjects(table, idColumn.name, time.name);
  const varying = varyingWithin(subjects);
  const { column: clock, times, warnings: aboutWords } = withNumbersForWords(time, options);
  const series = readVisitTimes(table, clock, options);
  const responses = varying.flatMap((column) => (column.kind === 'number' && column !== time ? column : []));
  const visits: InspectedVisits = {
    id: subjects.column.name,
    time: time.name,
    subjects: subjects.ids.length,
    perSubject: quartiles(clusterSizes(subjects.ofRow, subjects.ids.length)) as Quartiles,
    responses: responses.map(({ name }) => name),
    outlyingTimes: outlyingTimes(series)
      .slice(0, 20)
      .map((row) => ({ row: row + 1, value: valueAt(time, row) as Value })),
  };
  const duplicates = repeatedVisits(
    subjects,
    series.times,
    responses.map((column) => column.values),
  );
  const repeats = repeatedTimes(subjects, series.times);
  const unexplained = repeats.length > duplicates.length ? repeats : [];
  // Any other measurement would tell two rows apart too.
  const others = varying.filter(
    (column) => column !== time && groupingOf(column, wordsOf(column.name), table.rowCount),
  );
  return {
    visits,
    subjects,
    constant: table.columns.filter((column) => column !== idColumn && !varying.includes(column)),
    duplicates,
    times,
    warnings: [
      ...aboutWords,
      ...subjects.warnings,
      ...series.warnings,
      ...outlyingTimesWarning(table, time.name, series),
      ...repeatedTimesWarning(table, subjects, series.times, unexplained, others),
    ],
  };
}

export type LongData = NonNullable<ReturnType<typeof inspectVisits>>;
