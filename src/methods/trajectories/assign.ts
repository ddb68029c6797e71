import { locate } from '../../cluster/spline/basis.js';
import { naturalPieces } from '../../cluster/spline/interpolate.js';
import { Scorer, silhouettesOf } from '../../cluster/trajectories/losses.js';
import { pickMatrixColumns } from '../../data/matrix.js';
import { readSubjects } from '../../data/subjects.js';
import type { Table } from '../../data/table.js';
import { readSeries, sortVisits } from '../../data/visits.js';
import { type Block, withScope } from '../../runtime/memory.js';
import { winners } from '../../synthesize/vote.js';
import { checkClock, extrapolationWarning } from '../courses/new-visits.js';
import { type Assigned, type PredictOptions, ownValues } from '../saved-model/new-rows.js';
import type { TrajectoriesModel } from './model.js';

export function assign(model: TrajectoriesModel, table: Table, { id, dateOrder }: PredictOptions): Assigned {
  const { knots, clusters, time, response } = model;
  const k = clusters.length;
  const subjects = readSubjects(table, id);
  const series = readSeries(table, { time, response, dateOrder });
  checkClock(model, series.dates);
  const visits = sortVisits(series, subjects, model);
  const located = locate({ knots: Float64Array.from(knots), span: 1 }, visits.times);
  // A slot of its own holds the straight part before the first knot.
  const slots = located.slots.map((slot, visit) => (visits.times[visit] < knots[0] ? 0 : slot + 1));
  const beyond = extrapolationWarning(
    [visits.times],
    [knots[0], knots[knots.length - 1]],
    'continued straight',
  );

  return withScope((scope) => {
    const scorer = new Scorer(scope, { ...visits, slots, offsets: located.offsets }, knots.length + 1, k);
    const { width, subjects: rows } = scorer;
    clusters.forEach(({ values }, c) => {
      const pieces = naturalPieces(knots, values);
      [pieces[0].slice(0, 2), ...pieces].forEach((terms, slot) =>
        terms.forEach((term, power) => (scorer.curves.view[(4 * slot + power) * width + c] = term)),
      );
    });
    scorer.score(model.loss);
    const trimmed = ({ view }: Block) =>
      pickMatrixColumns({ rows, columns: width, values: view }, [...clusters.keys()]).values;
    const shared = {
      ids: subjects.ids,
      rows: visits.subjects,
      groups: k,
      warnings: [...series.warnings, ...beyond],
    };
    const losses = trimmed(scorer.losses);
    if (model.mode === 'k-means')
      return {
        ...shared,
        labels: winners(
          losses.map((loss) => -loss),
          k,
        ),
        certainty: silhouettesOf(losses, k),
      };

    const chances = scope.floats(rows * width);
    scorer.posterior(
      clusters.map(({ share }) => share),
      clusters.map(({ variance }) => variance),
      chances,
    );
    const posterior = trimmed(chances);
    const labels = winners(posterior, k);
    return { ...shared, labels, certainty: ownValues(posterior, labels), posterior };
  });
}
