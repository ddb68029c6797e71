import * as is from '../../saved-model/shapes.js';
import { MOST_CLUSTERS } from '../../cluster/centers.js';
import { COVARIANCE_MODELS } from '../../mixture/covariance/models.js';
import { MOST_LEVELS } from '../../data/roles.js';
import type { Preparation } from '../../prepare/preparation.js';
import type { CheckFields } from '../../saved-model/shapes.js';
import { type ModelledColumn, isCategory } from './columns.js';
import { savedValuesTest, loadValues } from '../../mixture/saved.js';
import { evaluate } from '../../mixture/steps.js';
import { type ClassMixture, KINDS, classMixture } from './mixture.js';

export interface LatentClassesModel extends Pick<ClassMixture, 'k' | 'covariance' | 'degrees'> {
  format: 1;
  /** Absent if no remedy was used. */
  preparation?: Preparation;
  method: 'latentClasses';
  variables: string[];
  columns: ModelledColumn[];
  /** In working units and in the order that docs/saved-models.md gives. */
  values: number[];
}

/** Whether a subject of whom nothing is known gets probabilities. */
function isPossible(model: LatentClassesModel): boolean {
  const mixture = classMixture(model.columns, model);
  const indicators = model.columns.map(({ levels }) => ({ values: Float64Array.of(levels ? NaN : 0) }));
  const subject = { indicators, weights: Float64Array.of(1) };
  return Number.isFinite(evaluate(subject, mixture, loadValues(mixture, model.values)).logLikelihood);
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
  check({ values: savedValuesTest(classMixture(model.columns, model)) });
  check({ values: () => isPossible(model) });
}
