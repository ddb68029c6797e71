import { repairer } from '../../cluster/repair.js';
import { rescaled } from '../../data/encoding.js';
import { inWorkingUnits, toMatrix, toRowArrays } from '../../data/matrix.js';
import { sumOf } from '../../data/sum.js';
import type { Table } from '../../data/table.js';
import { forward } from '../../data/transform.js';
import { type Variable, onScale } from '../../data/variable.js';
import { withScope } from '../../runtime/memory.js';
import { winners } from '../../synthesize/vote.js';
import {
  type Assigned,
  NO_ONE,
  type PredictOptions,
  atLabels,
  readNewRows,
} from '../../saved-model/new-rows.js';
import { type Spread, centerMisfits } from '../../imputed-clustering/center-misfits.js';
import { classify } from './classifier.js';
import type { IncompleteFuzzyModel } from './model.js';
import { fillFrom } from './strategies.js';

export function assign(model: IncompleteFuzzyModel, table: Table, options: PredictOptions): Assigned {
  const { variables, ...read } = readNewRows(table, model, options);
  const found =
    read.rows.length > 0 ? repairOnce(model, variables) : { ...NO_ONE, memberships: new Float64Array() };
  const classes =
    model.classifier && classify(model.classifier, toRowArrays(found.memberships, found.groups));
  const misfits = centerMisfits(model, clusterSpread(model), variables, read.rows);
  return { ...read, ...found, ...classes, misfits };
}

/** A cluster's own variance, or the clusters' mean if that is more, since a cluster can sit on one value of a column. */
function clusterSpread({ spreads }: IncompleteFuzzyModel): Spread {
  return {
    variance: (c, j) =>
      Math.max(spreads[c][j], sumOf(spreads.map((variances) => variances[j])) / spreads.length),
  };
}

/** One step of the iteration, with the centers and spreads left as they are. */
function repairOnce(model: IncompleteFuzzyModel, variables: Variable[]) {
  const { strategy, scaling, fuzziness, weights } = model;
  const k = model.centers.length;
  const moments = model.moments && {
    mean: model.moments.mean,
    covariance: Float64Array.from(model.moments.covariance.flat()),
  };
  const columns = variables.map((variable) => onScale(variable).values);
  const matrix = fillFrom(toMatrix(columns, scaling), strategy, moments);
  const covariance = model.norm === 'mahalanobis' ? (moments?.covariance ?? null) : null;
  const memberships = withScope((scope) => {
    const rules = { fuzziness, weights, partial: strategy === 'partial', covariance };
    const { step, memberships: latest } = repairer(scope, matrix, k, rules);
    step({
      centers: inWorkingUnits(rescaled(model.centers, variables, forward), scaling),
      spreads: Float64Array.from(model.spreads.flat()),
    });
    return latest();
  });
  const labels = winners(memberships, k);
  return { groups: k, labels, certainty: atLabels(memberships, labels), memberships };
}
