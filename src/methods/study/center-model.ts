import * as is from '../saved-model/shapes.js';
import { featureNames } from '../../data/encoding.js';
import { type Scaling, inOriginalUnits, toRowArrays } from '../../data/matrix.js';
import type { Value } from '../../data/table.js';
import type { CheckFields } from '../saved-model/shapes.js';
import type { Completed } from './completed.js';
import type { Study } from './study.js';

/** What the methods that impute save for assigning new subjects. Arrays but the first two run over the features. */
export interface CenterModel {
  format: 1;
  variables: string[];
  /** Per variable: its categories, or null for a number. */
  levels: (Value[] | null)[];
  scaling: Scaling;
  /** In the data's units. */
  centers: number[][];
  /** Of the completed data after scaling, whose mean is 0. It tells what a new subject's gaps may hold. */
  covariance: number[][];
}

/** `centers` and `covariance` are in working units, on the features of the variables `kept`. */
export function centerModel(
  study: Study,
  data: Completed,
  kept: number[],
  centers: Float64Array,
  covariance: Float64Array,
): CenterModel {
  const features = kept.flatMap((j) => data.groups[j]);
  const scaling = {
    center: features.map((j) => data.scaling.center[j]),
    scale: features.map((j) => data.scaling.scale[j]),
  };
  return {
    format: 1,
    variables: kept.map((j) => study.variables[j].name),
    levels: kept.map((j) => study.variables[j].levels ?? null),
    scaling,
    centers: inOriginalUnits(centers, scaling),
    covariance: toRowArrays(covariance, features.length),
  };
}

export function checkCenterModel(model: CenterModel, check: CheckFields): void {
  check({ variables: is.distinct(is.list(is.text)) });
  check({ levels: is.exactly(model.variables.length, is.nullOr(is.distinct(is.list(is.cell, 2)))) });
  const d = model.variables.flatMap((name, j) =>
    featureNames({ name, levels: model.levels[j] ?? undefined }),
  ).length;
  check({ scaling: is.scaling(d), centers: is.centers(d), covariance: is.square(d) });
}
