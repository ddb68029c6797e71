import * as is from '../../saved-model/shapes.js';
import { MOST_CLUSTERS } from '../../cluster/centers.js';
import {
  CLASS_VARIANCES,
  type GrowthMixture,
  type Response,
  FAMILIES,
  RANDOM_EFFECTS,
  responseBlock,
} from '../../mixture/trajectory/model.js';
import type { Clock } from '../../data/clock.js';
import type { Value } from '../../data/table.js';
import type { GrowthFit } from '../../longitudinal/form.js';
import type { Preparation } from '../../prepare/preparation.js';
import type { CheckFields } from '../../saved-model/shapes.js';
import { type JointModel, hazardSpec, isJointModel } from './joint/model.js';
import { MOST } from './options.js';
import { savedValuesTest, loadValues, saveValues } from '../../mixture/saved.js';
import { type TimeBasis, basisSize, hasSquare } from '../../mixture/trajectory/basis.js';
import { type Covariate, termCount } from '../../mixture/covariates.js';
import { areCovariates } from '../../saved-model/new-covariates.js';
import { type GrowthCovariate, namedTerms } from './terms.js';

/** A binary response has two levels, the event last. */
export interface NamedLevels {
  name: string;
  levels: Value[] | null;
}

export interface GrowthColumns extends Clock {
  responses: NamedLevels[];
  covariates: GrowthCovariate[];
}

export interface GrowthMixtureModel extends GrowthColumns {
  format: 1 | 2;
  /** Absent if no remedy was used. */
  preparation?: Preparation;
  method: 'growthMixture';
  /** The first and the last time that was fitted. */
  span: [number, number];
  /** The covariates that predict the class. Absent without any. */
  membership?: Covariate[];
  /** The event of a joint model. Absent from any other. */
  joint?: JointModel;
  design: Pick<GrowthMixture, 'k' | 'time' | 'covariates' | 'random' | 'classVariances' | 'degrees'> & {
    shape: TimeBasis;
    responses: Response[];
  };
  /** In working units and in the order that docs/saved-models.md gives. */
  values: number[];
}

export function saveFit({ mixture, estimates }: GrowthFit): Pick<GrowthMixtureModel, 'design' | 'values'> {
  const { k, time, basis, blocks, covariates, random, classVariances, degrees } = mixture;
  const responses = blocks.map(({ response }) => response);
  const design = { k, time, shape: basis, responses, covariates, random, classVariances, degrees };
  // By way of JSON, so that the model is just what a file would give back.
  return {
    design: JSON.parse(JSON.stringify(design)) as typeof design,
    values: saveValues(mixture, estimates.values, 'logs'),
  };
}

/** Whether version 0.2.0 lacked a family of it, or random effects for one. */
export const hasNewFamily = ({ blocks, random }: GrowthMixture): boolean =>
  blocks.some(
    ({ response: { family } }) =>
      family === 'ordinal' || family === 'bounded' || (family !== 'normal' && random !== 'none'),
  );

/** Visits may be correlated without random effects, and counts overdispersed with them. A sandwich by subject allows for both. */
export const mayUnderstateErrors = ({ random, responses }: GrowthMixtureModel['design']): boolean =>
  random === 'none' || responses.some(({ family }) => family.endsWith('poisson'));

function savedMixture({ design, membership, joint }: GrowthMixtureModel): GrowthMixture {
  const { k, time, shape, responses, covariates, random, classVariances, degrees } = design;
  return {
    k,
    time,
    basis: shape,
    blocks: responses.map(responseBlock),
    covariates,
    random,
    classVariances,
    degrees,
    membership: membership && { terms: termCount(membership), incomplete: true },
    hazards: joint && hazardSpec(joint),
  };
}

export function loadFit(model: GrowthMixtureModel): { mixture: GrowthMixture; values: Float64Array } {
  const mixture = savedMixture(model);
  return { mixture, values: loadValues(mixture, model.values, 'logs') };
}

/** Whether release 0.2.0 would misread the covariates. */
export function hasNewCovariates({
  covariates,
  membership,
}: Pick<GrowthMixtureModel, 'covariates' | 'membership'>) {
  return membership !== undefined || covariates.some(({ onSlope, byClass }) => onSlope ?? byClass);
}

/** Whether the design's terms are those of the covariates, with those by class last, and a slope for any to act on. */
function termsAgree({ covariates, design }: GrowthMixtureModel): boolean {
  const terms = namedTerms(covariates);
  return terms.every(
    ({ onSlope, byClass }, j) =>
      design.covariates[j].onSlope === onSlope &&
      design.covariates[j].byClass === byClass &&
      (byClass ?? !terms[j - 1]?.byClass) &&
      (!onSlope || basisSize(design.shape) > 1),
  );
}

function levelCount({ family, grades = 0 }: Response): number | undefined {
  if (family === 'ordinal') return grades;
  return family === 'binary' ? 2 : undefined;
}

/** A bounded response's link needs a scale that holds both its anchors. */
const hasSoundScale = ({ family, floor, ceiling, center, point = 1 }: Response) =>
  family !== 'bounded' ||
  (floor !== null && ceiling !== null && floor < center && center < ceiling && is.positive(point));

export function checkModel(model: GrowthMixtureModel, check: CheckFields): void {
  const coded = is.shaped({
    name: is.text,
    levels: is.nullOr(is.distinct(is.list(is.cell, 2, MOST.grades))),
  });
  const mark = (value: unknown) => value === undefined || value === true;
  const hasKind = is.shaped({ onSlope: mark, byClass: mark });
  check({
    time: is.text,
    dates: is.flag,
    sinceFirstVisit: is.flag,
    responses: is.list(coded, 1, MOST.responses),
    covariates: is.list((value) => coded(value) && hasKind(value), 0, MOST.covariates),
    membership: (value) => value === undefined || (areCovariates(value) && termCount(model.membership) > 0),
    joint: (value) => value === undefined || isJointModel(value),
    span: is.exactly(2, is.finite),
  });
  const unit = { center: is.finite, scale: is.positive };
  const limit = is.nullOr(is.finite);
  const response = is.shaped({
    ...unit,
    family: is.among(FAMILIES),
    transform: is.nullOr(is.shaped(is.transform)),
    floor: limit,
    ceiling: limit,
  });
  check({
    design: is.shaped({
      k: is.whole(1, MOST_CLUSTERS),
      time: is.shaped(unit),
      shape: is.shaped({
        degree: is.whole(0, MOST.degree),
        knots: (knots) =>
          is.exactly(0, is.finite)(knots) || is.ascending(is.list(is.finite, 3, MOST.knots + 2))(knots),
      }),
      responses: is.exactly(model.responses.length, response),
      covariates: is.exactly(namedTerms(model.covariates).length, is.shaped(unit)),
      random: is.among(RANDOM_EFFECTS),
      classVariances: is.among(CLASS_VARIANCES),
      degrees: is.nullOr(is.within(1, 1e6)),
    }),
  });
  check({
    responses: () =>
      model.responses.every(({ levels }, r) => levels?.length === levelCount(model.design.responses[r])),
  });
  check({ covariates: () => termsAgree(model) });
  check({ design: () => model.design.responses.every(hasSoundScale) });
  check({ design: () => model.design.random !== 'quadratic' || hasSquare(model.design.shape) });
  check({ values: savedValuesTest(savedMixture(model)) });
}
