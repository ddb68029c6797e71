// The covariance of the estimates, from the observed information, which is found by differences of exact gradients.
import { sumOf } from '../../data/sum.js';
import { pickValues } from '../../data/variable.js';
import { exp } from '../../runtime/elementary.js';
import { withScope } from '../../runtime/memory.js';
import { dot, inverseInformation } from '../../statistics/symmetric.js';
import { type Cohort, pickCohort, someOf } from './courses.js';
import { type Design, type State, freePositions, layoutOf } from './design.js';
import { growthEstimator } from './estimator.js';

// Beyond these the information is taken from a sample of the subjects, and the sandwich from groups of them.
const MOST_SUBJECTS = 20_000;
const MOST_GROUPS = 2000;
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
      estimator.expect({ values });
      return pickValues(estimator.gradient({ values }), positions);
    });
  });
}

export interface CovarianceInput {
  cohort: Cohort;
  design: Design;
  state: State;
  sandwich: boolean;
  seed: number;
}

/** Null if the data do not identify the model. */
function covariances({ cohort, design, state, sandwich, seed }: CovarianceInput): Covariances | null {
  const { values } = state;
  const positions = interiorPositions(design, state);
  const some = someOf(cohort, MOST_SUBJECTS, seed);
  const points = positions.flatMap((at) => [-STEP, STEP].map((by) => values.with(at, values[at] + by)));
  const slopes = gradientsAt(some, design, positions, points);
  const factor = sumOf(cohort.weights) / sumOf(some.weights) / (4 * STEP);
  const model = inverseInformation(
    (i, j) => factor * (slopes[2 * i][j] - slopes[2 * i + 1][j] + (slopes[2 * j][i] - slopes[2 * j + 1][i])),
    positions.length,
    MOST_INFLATION,
  );
  if (!model || !sandwich) return model && { positions, model, sandwich: null };

  const { length } = cohort.weights;
  const count = Math.min(length, MOST_GROUPS);
  const influences = positions.map(() => new Float64Array(count));
  for (let first = 0; first < count; first++) {
    const group = Array.from({ length: Math.ceil((length - first) / count) }, (_, at) => first + at * count);
    const [score] = gradientsAt(pickCohort(cohort, group), design, positions, [values]);
    model.forEach((row, i) => (influences[i][first] = dot(row, score)));
  }
  return {
    positions,
    model,
    sandwich: influences.map((own) => Float64Array.from(influences, (other) => dot(own, other))),
  };
}

export const growthCovarianceTask = { name: 'variances of a growth mixture', run: covariances };
