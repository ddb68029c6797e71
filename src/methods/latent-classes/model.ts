import * as is from '../../saved-model/shapes.js';
import { MOST_CLUSTERS } from '../../cluster/centers.js';
import { COVARIANCE_MODELS, isDiagonal } from '../../mixture/covariance/models.js';
import { MOST_LEVELS } from '../../data/roles.js';
import { type Preparation, frozenFor } from '../../prepare/preparation.js';
import type { CheckFields } from '../../saved-model/shapes.js';
import { type ModelledColumn, isCategory } from './columns.js';
import { areCovariates } from '../../saved-model/new-covariates.js';
import { type Covariate, termCount } from '../../mixture/covariates.js';
import { normalFactor } from '../../mixture/factor.js';
import { range } from '../../mixture/parameters.js';
import { MOST_CELLS, cellCount } from './extensions.js';
import type { PreparedTable } from './sample.js';
import { loadValues, saveValues, savedValuesTest } from '../../mixture/saved.js';
import { evaluate } from '../../mixture/steps.js';
import { type Association, type ClassMixture, KINDS, classMixture } from './mixture.js';

export interface LatentClassesModel extends Pick<ClassMixture, 'k' | 'covariance' | 'degrees'> {
  /** 2 if it has any of the last four fields. */
  format: 1 | 2;
  /** Absent if no remedy was used. */
  preparation?: Preparation;
  method: 'latentClasses';
  variables: string[];
  columns: ModelledColumn[];
  /** In working units and in the order that docs/saved-models.md gives. */
  values: number[];
  covariates?: Covariate[];
  membership?: Covariate[];
  pairs?: Association[];
  factors?: 1;
}

export function savedModel(
  { columns, covariates, preparation }: PreparedTable,
  mixture: ClassMixture,
  values: Float64Array,
): LatentClassesModel {
  const { k, covariance, degrees, pairs = [], factors } = mixture;
  const variables = columns.map(({ name }) => name);
  const regressors = [...covariates.covariates, ...covariates.membership].map(({ name }) => name);
  const extensions = {
    ...(covariates.covariates.length > 0 && { covariates: covariates.covariates }),
    ...(covariates.membership.length > 0 && { membership: covariates.membership }),
    ...(pairs.length > 0 && { pairs }),
    ...(factors && { factors: 1 as const }),
  };
  return {
    format: Object.keys(extensions).length > 0 ? 2 : 1,
    method: 'latentClasses',
    k,
    covariance,
    degrees,
    variables,
    ...frozenFor(preparation, [...variables, ...regressors]),
    columns,
    values: saveValues(mixture, values),
    ...extensions,
  };
}

export function savedMixture(model: LatentClassesModel): ClassMixture {
  const { k, covariance, degrees, pairs, factors, covariates, membership } = model;
  return classMixture(model.columns, {
    k,
    covariance,
    degrees,
    pairs,
    factors: factors && [normalFactor()],
    covariateCount: termCount(covariates) || undefined,
    membership: membership && { terms: termCount(membership), incomplete: true },
  });
}

/** Whether a subject of whom nothing is known gets probabilities. */
function isPossible(model: LatentClassesModel): boolean {
  const mixture = savedMixture(model);
  const indicators = model.columns.map(({ levels }) => ({ values: Float64Array.of(levels ? NaN : 0) }));
  const atMeans = (covariates?: Covariate[]) =>
    covariates && range(termCount(covariates)).map(() => Float64Array.of(0));
  const subject = {
    indicators,
    weights: Float64Array.of(1),
    covariates: atMeans(model.covariates),
    predictors: atMeans(model.membership),
  };
  return Number.isFinite(evaluate(subject, mixture, loadValues(mixture, model.values)).logLikelihood);
}

function checkExtensions({ columns, covariance, pairs = [] }: LatentClassesModel, check: CheckFields): void {
  const absentOr = (test: is.Test) => (value: unknown) => value === undefined || test(value);
  const isItem = (j: unknown) => is.whole(0, columns.length - 1)(j) && columns[j as number].levels !== null;
  const areDisjoint = () =>
    new Set(pairs.flatMap(({ pair }) => pair)).size === 2 * pairs.length &&
    pairs.every(({ pair }) => pair[0] < pair[1] && cellCount(columns, pair) <= MOST_CELLS);
  check({
    covariates: absentOr(areCovariates),
    membership: absentOr(areCovariates),
    pairs: absentOr(
      (value) =>
        is.list(is.shaped({ pair: is.exactly(2, isItem), free: is.among([true, false]) }))(value) &&
        areDisjoint(),
    ),
    factors: absentOr((value) => value === 1 && isDiagonal(covariance ?? 'VVI')),
  });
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
  checkExtensions(model, check);
  check({ values: savedValuesTest(savedMixture(model)) });
  check({ values: () => isPossible(model) });
}
