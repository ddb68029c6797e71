import type { Table } from '../../data/table.js';
import type { DateOptions } from '../../data/times.js';
import { readSeries, sortVisits } from '../../data/visits.js';
import type { Context } from '../../drawing/context.js';
import type { Figure } from '../../drawing/figure.js';
import type { PlottedIndex } from '../../drawing/figures/evidence.js';
import type { Kit } from '../../drawing/index.js';
import type { TrajectoriesResult } from './cluster-trajectories.js';

const INDICES: PlottedIndex[] = [
  { field: 'bic', name: 'BIC', better: 'higher' },
  { field: 'silhouette', name: 'Mean silhouette', better: 'higher' },
  { field: 'stability', name: 'Stability', better: 'higher' },
];

/** The subjects' visits as they were clustered. */
function individualTrajectories(result: TrajectoriesResult, table: Table, kit: Kit) {
  const { model } = result;
  const { dateOrder } = result.settings as DateOptions;
  const subjects = kit.subjectsOf(result, table);
  const series = readSeries(table, {
    time: model.time,
    response: model.response,
    dates: model.dates,
    dateOrder: dateOrder ?? undefined,
  });
  const visits = sortVisits(series, subjects, model);
  return kit.shuffledTrajectories(result, visits.subjects, { ...visits, values: visits.responses });
}

export function figures(result: TrajectoriesResult, context: Context, kit: Kit): Figure[][] {
  const { model, curves } = result;
  const label = context.labelOf(model.response) + (model.centerSubjects ? ', centered' : '');
  const drawn = {
    clock: model,
    label,
    suffix: '',
    curves,
    trajectories: context.table ? individualTrajectories(result, context.table, kit) : [],
  };
  return [
    kit.clusterCurves(
      drawn,
      context,
      'The bands take the labels as known and visits as independent, so they are too narrow.',
    ),
    kit.trajectoryMap(drawn, context),
    kit.sampledSubjects(drawn, context),
    kit.attendance(drawn, context),
    kit.sizes(result, context),
    kit.certainty(
      result,
      context,
      "the subject's silhouette or, in a mixture, the probability of their cluster",
    ),
    kit.evidenceByK(result, INDICES),
    kit.silhouettes(result, context),
    kit.randHeatMap(result.replicates),
  ];
}
