// From a table to each subject's visits, for a fit, a prediction or a figure alike.
import type { Response } from '../../mixture/trajectory/model.js';
import { findColumn } from '../../data/find-column.js';
import { type Subjects, rowsOfConstant } from '../../data/subjects.js';
import { type Table, rowPlace, warningsAbout } from '../../data/table.js';
import type { DateOptions } from '../../data/times.js';
import { type Variable, gapsOf, pickValues } from '../../data/variable.js';
import { incompleteVisits, readClock, sortVisits } from '../../data/visits.js';
import { refuseNegative } from '../../prepare/transforms.js';
import { invalidData } from '../../runtime/errors.js';
import { show } from '../../runtime/words.js';
import { checkClock } from '../../longitudinal/new-visits.js';
import { frozenVariable } from '../../saved-model/new-rows.js';
import type { GrowthColumns } from './model.js';
import type { GrowthCovariate } from './terms.js';
import type { Cohort, Trajectories } from '../../mixture/dataset.js';

/** A value that is given once for a subject who has no other holds for all their visits. */
function covariateTerms(
  table: Table,
  subjects: Subjects,
  { name, levels, onSlope }: GrowthCovariate,
): Float64Array[] {
  const { values: given } = frozenVariable(table, name, levels);
  const rows = given.includes(NaN) && rowsOfConstant(findColumn(table.columns, name, 'covariates'), subjects);
  const values =
    rows instanceof Int32Array ? given.map((_, row) => given[rows[subjects.ofRow[row]]] ?? NaN) : given;
  const terms = levels
    ?.slice(1)
    .map((_, at) => values.map((code) => (Number.isNaN(code) ? NaN : Number(code === at + 1)))) ?? [values];
  return onSlope ? [...terms, ...terms] : terms;
}

const sortKey = (value: number) => (Number.isNaN(value) ? -Number.MAX_VALUE : value);

/** Visits at one time are put in the order of their values, so that the order of the rows changes no sum. */
function settleTies(
  rows: Int32Array,
  starts: Int32Array,
  times: Float64Array,
  columns: Float64Array[],
): void {
  const byValues = (a: number, b: number) =>
    columns.reduce((order, values) => order || sortKey(values[a]) - sortKey(values[b]), 0);
  for (let subject = 0; subject + 1 < starts.length; subject++) {
    for (let from = starts[subject], to = from; from < starts[subject + 1]; from = to) {
      while (to < starts[subject + 1] && times[to] === times[from]) to++;
      if (to > from + 1) rows.subarray(from, to).sort(byValues);
    }
  }
}

/** Each row's number, or NaN if it lacks its time, a term, or every response. */
function usableRows(times: Float64Array, responses: Float64Array[], terms: Float64Array[]): Float64Array {
  const usable = new Float64Array(times.length);
  for (let row = 0; row < usable.length; row++) usable[row] = row;
  const hasGaps = (values: Float64Array) => values.includes(NaN);
  for (const values of [times, ...terms].filter(hasGaps))
    for (let row = 0; row < usable.length; row++) if (Number.isNaN(values[row])) usable[row] = NaN;
  if (!responses.every(hasGaps)) return usable;
  return usable.map((number, row) => (responses.every((values) => Number.isNaN(values[row])) ? NaN : number));
}

export function readTrajectories(
  table: Table,
  subjects: Subjects,
  roles: GrowthColumns,
  { dateOrder }: DateOptions,
) {
  const clock = readClock(table, { time: roles.time, dateOrder, dates: roles.dates });
  checkClock(roles, clock.dates);
  const responses = roles.responses.map(({ name, levels }) => frozenVariable(table, name, levels));
  const terms = roles.covariates.flatMap((covariate) => covariateTerms(table, subjects, covariate));
  const columns = responses.map(({ values }) => values);
  const usable = usableRows(clock.times, columns, terms);
  const sorted = sortVisits({ times: clock.times, responses: usable }, subjects, {
    sinceFirstVisit: roles.sinceFirstVisit,
  });
  const rows = new Int32Array(sorted.responses);
  settleTies(rows, sorted.starts, sorted.times, [...columns, ...terms]);

  const indicators = columns.map((values): Trajectories => {
    const all = pickValues(values, rows);
    if (!all.includes(NaN))
      return {
        starts: sorted.starts,
        times: sorted.times,
        values: all,
        covariates: terms.map((each) => pickValues(each, rows)),
      };
    const [starts, kept] = [new Int32Array(sorted.starts.length), new Int32Array(rows.length)];
    let count = 0;
    for (let subject = 1; subject < starts.length; starts[subject++] = count)
      for (let visit = sorted.starts[subject - 1]; visit < sorted.starts[subject]; visit++)
        if (!Number.isNaN(all[visit])) kept[count++] = visit;
    const visits = kept.subarray(0, count);
    const keptRows = visits.map((visit) => rows[visit]);
    return {
      starts,
      times: pickValues(sorted.times, visits),
      values: pickValues(values, keptRows),
      covariates: terms.map((each) => pickValues(each, keptRows)),
    };
  });
  const lacking = terms.length > 0 ? 'a time, a response or a covariate' : 'a time or a response';
  const warnings = warningsAbout(table, [
    roles.time,
    ...[...roles.responses, ...roles.covariates].map(({ name }) => name),
  ]);
  warnings.push(...incompleteVisits(table, lacking, gapsOf({ name: roles.time, values: usable }), columns));
  return { positions: sorted.subjects, indicators, clock, responses, warnings };
}

/** Refuses a value that the family or the transform cannot take. */
export function checkValues(
  table: Table,
  variable: Variable,
  { family, transform }: Pick<Response, 'family' | 'transform'>,
): void {
  const { name, values } = variable;
  if (transform) refuseNegative(table, variable, values, transform.kind);
  const row = family.endsWith('poisson')
    ? values.findIndex((value) => value < 0 || value % 1 > 0 || value > 1e9)
    : -1;
  if (row >= 0)
    throw invalidData(
      `Column ${show(name)} has ${values[row]} in ${rowPlace(table, row)}, but the \`family\` ${show(family)} takes whole numbers from 0 to 1e9.`,
    );
}

/** The subjects in the order of their visits, weights and predictors, so that their ids change no fit. */
export function orderByVisits({ indicators, weights, predictors = [] }: Cohort): number[] {
  const columns = indicators.map(({ values, times, covariates }) => [values, times, ...covariates]);
  const compare = (a: number, b: number): number => {
    for (let r = 0; r < indicators.length; r++) {
      const { starts } = indicators[r];
      const visits = starts[a + 1] - starts[a];
      if (visits !== starts[b + 1] - starts[b]) return visits - (starts[b + 1] - starts[b]);
      for (const values of columns[r]) {
        for (let visit = 0; visit < visits; visit++) {
          const order = values[starts[a] + visit] - values[starts[b] + visit];
          if (order !== 0) return order;
        }
      }
    }
    return predictors.reduce(
      (order, values) => order || sortKey(values[a]) - sortKey(values[b]),
      weights[a] - weights[b],
    );
  };
  return [...weights.keys()].sort(compare);
}
