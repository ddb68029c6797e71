import { locate } from '../../cluster/spline/basis.js';
import { naturalPieces } from '../../cluster/spline/interpolate.js';
import { Scorer, silhouettesOf } from '../../cluster/trajectories/losses.js';
import type { Table } from '../../data/table.js';
import { readClock, readSeries, sortVisits, withoutShapeless } from '../../data/visits.js';
import { withScope } from '../../runtime/memory.js';
import { winners } from '../../synthesize/vote.js';
import { checkClock, extrapolationWarning } from '../../longitudinal/new-visits.js';
import { notUsed } from '../../saved-model/cell-notes.js';
import type { Misfits } from '../../saved-model/misfit.js';
import {
  type Assigned,
  NO_ONE,
  type PredictOptions,
  frozenVariable,
  atLabels,
} from '../../saved-model/new-rows.js';
import { rowFinder, usableVisits } from '../../saved-model/new-visit-cells.js';
import { visitMisfits } from './misfits.js';
import type { TrajectoriesModel } from './model.js';

export function assign(model: TrajectoriesModel, source: Table, options: PredictOptions): Assigned {
  const { knots, clusters, time, response } = model;
  const k = clusters.length;
  const { dateOrder, farValues } = options;
  const needs = [{ name: response, keepsFar: farValues === 'keep' }];
  const { table, subjects, notes, warnings } = usableVisits(source, model, needs, options);
  const read = { ids: subjects.ids, subjectOfRow: subjects.ofRow, notes, warnings };
  const { times, dates } = readClock(table, { time, dateOrder, dates: model.dates });
  checkClock(model, dates);
  const nobody = {
    ...read,
    ...NO_ONE,
    rows: [],
    ...(model.mode === 'mixture' && { posterior: new Float64Array() }),
  };
  if (frozenVariable(table, response, null).values.every((value, row) => Number.isNaN(value + times[row])))
    return nobody;
  const given = readSeries(table, { time, response, dateOrder, dates });
  const { series, rows: alone } = model.centerSubjects
    ? withoutShapeless(given, subjects)
    : { series: given, rows: [] };
  const { code, remark } = notUsed(
    "is from the subject's only time, and so has no shape once it is centered",
  );
  for (const row of alone) notes.push({ row, column: response, code, remark });
  const visits = sortVisits(series, subjects, model);
  if (visits.subjects.length === 0) return nobody;
  const located = locate({ knots: Float64Array.from(knots), span: 1 }, visits.times);
  // A slot of its own holds the straight part before the first knot.
  const slots = located.slots.map((slot, visit) => (visits.times[visit] < knots[0] ? 0 : slot + 1));
  const beyond = extrapolationWarning(
    [visits.times],
    [knots[0], knots[knots.length - 1]],
    'continued straight',
  );

  const curves = clusters.map(({ values }) => {
    const pieces = naturalPieces(knots, values);
    return [pieces[0].slice(0, 2), ...pieces];
  });
  const curveAt = (visit: number, c: number) =>
    curves[c][slots[visit]].reduceRight((sum, term) => sum * (located.offsets?.[visit] ?? 0) + term, 0);
  const asGiven = visits.centered
    ? sortVisits(series, subjects, { ...model, centerSubjects: false })
    : visits;
  const blamed = visitMisfits(model, asGiven, curveAt);
  const rowOf = rowFinder(subjects.ofRow, series.responses);
  const misfits: Misfits = (position, c) =>
    blamed(position, c).map((visit) => ({
      row: rowOf(visits.subjects[position], asGiven.responses[visit]),
      column: response,
    }));

  return withScope((scope) => {
    const scorer = new Scorer(scope, { ...visits, slots, offsets: located.offsets }, knots.length + 1, k);
    const { width, subjects: rows } = scorer;
    curves.forEach((pieces, c) =>
      pieces.forEach((terms, slot) =>
        terms.forEach((term, power) => (scorer.curves.view[(4 * slot + power) * width + c] = term)),
      ),
    );
    scorer.score(model.loss);
    const shared = {
      ...read,
      misfits,
      rows: visits.subjects,
      groups: k,
      warnings: [...warnings, ...series.warnings, ...beyond],
    };
    const losses = scorer.pickClusters(scorer.losses);
    if (model.mode === 'k-means') {
      const fits = losses.map((loss) => -loss);
      return { ...shared, labels: winners(fits, k), certainty: silhouettesOf(losses, k) };
    }

    const chances = scope.floats(rows * width);
    scorer.posterior(
      clusters.map(({ share }) => share),
      clusters.map(({ variance }) => variance),
      chances,
    );
    const posterior = scorer.pickClusters(chances);
    const labels = winners(posterior, k);
    return { ...shared, labels, certainty: atLabels(posterior, labels), posterior };
  });
}
