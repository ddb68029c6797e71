import * as is from '../../saved-model/shapes.js';
import { MOST_CLUSTERS } from '../../cluster/centers.js';
import { type Design, KINDS } from '../../cluster/latent-classes/design.js';
import { evaluate } from '../../cluster/latent-classes/estimator.js';
import { layoutOf } from '../../cluster/latent-classes/layout.js';
import { COVARIANCE_MODELS } from '../../mixture/covariance/models.js';
import { MOST_LEVELS } from '../../data/roles.js';
import type { Preparation } from '../../prepare/preparation.js';
import type { CheckFields } from '../../saved-model/shapes.js';
import { type ModelledColumn, isCategory, itemOf } from './columns.js';

export interface LatentClassesModel extends Pick<Design, 'k' | 'covariance' | 'degrees'> {
  format: 1;
  /** Absent if no remedy was used. */
  preparation?: Preparation;
  method: 'latentClasses';
  variables: string[];
  columns: ModelledColumn[];
  /** In working units and in the order that docs/saved-models.md gives. */
  values: number[];
}

export function designOf({ columns, k, covariance, degrees }: LatentClassesModel): Design {
  return { items: columns.map(itemOf), k, covariance, degrees, prior: null };
}

/** Whether a subject of whom nothing is known gets probabilities. */
function isPossible(model: LatentClassesModel): boolean {
  const values = model.columns.map(({ levels }) => Float64Array.of(levels ? NaN : 0));
  const state = { values: Float64Array.from(model.values) };
  return Number.isFinite(
    evaluate({ values, sides: [], weights: Float64Array.of(1) }, designOf(model), state).logLikelihood,
  );
}

export function checkModel(model: LatentClassesModel, check: CheckFields): void {
  const column = is.shaped({
    kind: is.among(KINDS),
    levels: is.nullOr(is.distinct(is.list(is.cell, 1, MOST_LEVELS))),
    center: is.finite,
    scale: is.positive,
    floor: is.nullOr(is.finite),
    ceiling: is.nullOr(is.finite),
  });
  check({
    k: is.whole(1, MOST_CLUSTERS),
    covariance: is.among([...COVARIANCE_MODELS, null]),
    degrees: is.nullOr(is.within(1, 1e6)),
    variables: is.distinct(is.list(is.text)),
  });
  check({ columns: is.exactly(model.variables.length, column) });
  const agrees = ({ name, kind, levels }: ModelledColumn, j: number) =>
    name === model.variables[j] && isCategory(kind) === (levels !== null);
  check({ columns: () => model.columns.every(agrees) });
  check({ values: is.exactly(layoutOf(designOf(model)).size, is.finite) });
  check({ values: () => isPossible(model) });
}
