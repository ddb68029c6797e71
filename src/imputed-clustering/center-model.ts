import * as is from '../saved-model/shapes.js';
import { featureNames, rescaled } from '../data/encoding.js';
import { type Scaling, inOriginalUnits, toRowArrays } from '../data/matrix.js';
import type { Value } from '../data/table.js';
import { backward } from '../data/transform.js';
import { type Preparation, frozenFor } from '../prepare/preparation.js';
import type { CheckFields } from '../saved-model/shapes.js';
import type { Completed } from './completed.js';
import type { Study } from './study.js';

/** What the methods that impute save for assigning new subjects. Arrays but the first two run over the features. */
export interface CenterModel {
  format: 1;
  /** Absent if no remedy was used. */
  preparation?: Preparation;
  variables: string[];
  /** Per variable: its categories, or null for a number. */
  levels: (Value[] | null)[];
  /** On the scale of any transform. */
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
  const variables = kept.map((j) => study.variables[j]);
  const names = variables.map(({ name }) => name);
  return {
    format: 1,
    variables: names,
    ...frozenFor(study.preparation, names),
    levels: variables.map(({ levels }) => levels ?? null),
    scaling,
    centers: rescaled(inOriginalUnits(centers, scaling), variables, backward),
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
