// The covariance of the estimates, from the observed information, which is found by differences of exact gradients.
import { pickValues } from '../../data/variable.js';
import { exp } from '../../runtime/elementary.js';
import { withScope } from '../../runtime/memory.js';
import { dot, inverseInformation } from '../../statistics/symmetric.js';
import { type ScoredRows, rowScores, scoreProducts } from '../../mixture/sandwich.js';
import { type Cohort, pickCohort } from '../../mixture/trajectory/cohort.js';
import { type Design, type State, freePositions, layoutOf } from '../../mixture/trajectory/model.js';
import { growthEstimator } from './estimator.js';

const STEP = 1e-5;
// Powers of time are closely correlated in any data.
const MOST_INFLATION = 1e9;
// An SD below this share of the residual one, and log odds beyond this, are on their bounds.
const BOUNDS = { sd: 0.01, logOdds: 9 };

export interface Covariances {
  /** Of the values that are not on a bound. Each matrix has a row for each. */
  positions: number[];
  model: Float64Array[];
  /** By subject, so that it holds under weights and whatever the correlation of a subject's visits. */
  sandwich: Float64Array[] | null;
}

function interiorPositions(design: Design, { values }: State): number[] {
  const bound = new Set<number>();
  layoutOf(design).places.forEach(({ extras, extraCount, effects, effectCount }, r) => {
    for (let at = extras; at < effects && design.responses[r].family === 'zero-inflated-poisson'; at++)
      if (Math.abs(values[at]) > BOUNDS.logOdds) bound.add(at);
    for (let group = 0; group < effectCount; group++) {
      const [at, least] = [effects + 3 * group, BOUNDS.sd * exp(values[extras + (group % extraCount)] / 2)];
      if (values[at] < least) bound.add(at).add(at + 1);
      if (values[at + 2] < least) bound.add(at + 2);
    }
  });
  return freePositions(design).filter((at) => !bound.has(at));
}

function gradientsAt(
  cohort: Cohort,
  design: Design,
  positions: number[],
  points: Float64Array[],
): Float64Array[] {
  return withScope((scope) => {
    const estimator = growthEstimator(scope, cohort, design);
    return points.map((values) => {
      estimator.eStep({ values });
      return pickValues(estimator.gradient({ values }), positions);
    });
  });
}

/** Per position, each subject's score. */
function scoresOf(cohort: Cohort, design: Design, positions: number[], { values }: State): Float64Array[] {
  return withScope((scope) => {
    const estimator = growthEstimator(scope, cohort, design);
    return rowScores(positions.length, STEP, (j, step) => {
      estimator.eStep({ values: values.with(positions[j], values[positions[j]] + step) });
      return estimator.rowLogLikelihoods();
    });
  });
}

export interface CovarianceInput {
  cohort: Cohort;
  design: Design;
  state: State;
  /** The subjects' weights, if the sandwich is wanted. */
  sandwich: ScoredRows | undefined;
}

/** Null if the data do not identify the model. */
function covariances({ cohort, design, state, sandwich }: CovarianceInput): Covariances | null {
  const { values } = state;
  const positions = interiorPositions(design, state);
  const points = positions.flatMap((at) => [-STEP, STEP].map((by) => values.with(at, values[at] + by)));
  const slopes = gradientsAt(cohort, design, positions, points);
  const model = inverseInformation(
    (i, j) =>
      (slopes[2 * i][j] - slopes[2 * i + 1][j] + (slopes[2 * j][i] - slopes[2 * j + 1][i])) / (4 * STEP),
    positions.length,
    MOST_INFLATION,
  );
  if (!model || !sandwich) return model && { positions, model, sandwich: null };

  const products = scoreProducts(sandwich, positions.length, (subjects) =>
    scoresOf(pickCohort(cohort, subjects), design, positions, state),
  );
  const halves = model.map((row) => Float64Array.from(products, (other) => dot(row, other)));
  return {
    positions,
    model,
    sandwich: halves.map((half) => Float64Array.from(model, (row) => dot(half, row))),
  };
}

export const growthCovarianceTask = { name: 'variances of a growth mixture', run: covariances };
