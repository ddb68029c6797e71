// The variances of the parameters, from the observed information, which is found by differences of exact gradients.
import { withScope } from '../../runtime/memory.js';
import { dot, inverseInformation } from '../../statistics/symmetric.js';
import { type ScoredRows, rowScores, scoreProducts } from '../../mixture/sandwich.js';
import { covarianceMoves, movedBy } from '../../mixture/covariance/moves.js';
import { type Cases, type Design, type State, pickCases } from './design.js';
import { classEstimator } from './estimator.js';
import { type Direction, eachClass, simplexDirections } from '../../mixture/blocks/family.js';
import { layoutOf, varianceAt } from './layout.js';

export const MOST_PARAMETERS = 1000;
const STEP = 1e-6;
const SCORE_STEP = 1e-5;
const MOST_INFLATION = 1e5;

// The covariances of these make a flat space. Those of the others make a curved one, which adds to the information.
const FLAT = ['EII', 'VII', 'EEI', 'VVI', 'EEE', 'VVV'];

interface Way extends Direction {
  /** Turns a gradient from one step further on, so that the same directions still lie within the model. */
  carryBack?(gradient: Float64Array): void;
}

interface Point extends State {
  from?: Way;
}

/** The ways in which the parameters are free to move. */
function directionsOf(design: Design, { values }: State): Way[] {
  const { k, covariance } = design;
  const layout = layoutOf(design);
  const { singles, joint, means, covariances, square } = layout;
  const all: Way[] = [
    ...simplexDirections(values, eachClass(k)),
    ...singles.flatMap(({ family, shape, from, to }) =>
      family
        .directions(shape, values.subarray(from, to))
        .map(({ at, by }) => ({ at: at.map((each) => from + each), by })),
    ),
    ...eachClass(k).flatMap((c) =>
      joint.map((_, j) => ({
        at: [means + c * joint.length + j],
        by: [Math.sqrt(values[varianceAt(layout, c, j)])],
      })),
    ),
  ];
  if (!covariance || joint.length === 0) return all;
  const blockOf = (list: Float64Array, c: number) =>
    list.subarray(covariances + c * square, covariances + (c + 1) * square);
  const current = eachClass(k).map((c) => blockOf(values, c));
  for (const move of covarianceMoves(covariance, current, joint.length)) {
    const touched = move.flatMap((matrix, c) => (matrix ? { matrix, c } : []));
    const changes = touched.flatMap(({ matrix, c }) =>
      Array.from(movedBy(matrix, current[c], joint.length), (by, at) => [
        covariances + c * square + at,
        by,
      ]).filter(([, by]) => by !== 0),
    );
    const carryBack = (gradient: Float64Array) => {
      for (const { matrix, c } of touched) {
        const own = blockOf(gradient, c);
        movedBy(matrix, own, joint.length, true).forEach((change, at) => (own[at] += STEP * change));
      }
    };
    if (changes.length > 0)
      all.push({
        at: changes.map(([at]) => at),
        by: changes.map(([, by]) => by),
        carryBack: FLAT.includes(covariance) ? undefined : carryBack,
      });
  }
  return all;
}

/** The slope of the log-likelihood along each direction, at each of these points in turn. */
function slopesAt(
  cases: Cases,
  design: Design,
  directions: Direction[],
  points: Iterable<Point>,
): Float64Array[] {
  return withScope((scope) => {
    const estimator = classEstimator(scope, cases, design);
    return Array.from(points, (point) => {
      estimator.eStep(point);
      const gradient = estimator.gradient(point);
      point.from?.carryBack?.(gradient);
      return Float64Array.from(directions, ({ at, by }) => {
        let slope = 0;
        for (let each = 0; each < at.length; each++) slope += gradient[at[each]] * by[each];
        return slope;
      });
    });
  });
}

function moved({ values }: State, { at, by }: Direction, step: number): State {
  const next = values.slice();
  at.forEach((position, each) => (next[position] += step * by[each]));
  return { values: next };
}

function* nudged(state: State, ways: Way[]): Generator<Point> {
  yield state;
  for (const way of ways) yield { ...moved(state, way, STEP), from: way };
}

/** The rows of the inverse of the information; null if it has none. */
function covarianceAlong(cases: Cases, design: Design, state: State, directions: Direction[]) {
  const [here, ...there] = slopesAt(cases, design, directions, nudged(state, directions));
  const information = (i: number, j: number) =>
    (here[Math.min(i, j)] - there[Math.max(i, j)][Math.min(i, j)]) / STEP;
  return inverseInformation(information, directions.length, MOST_INFLATION);
}

/** Per direction, each row's score. */
function scoresOf(cases: Cases, design: Design, state: State, directions: Direction[]): Float64Array[] {
  return withScope((scope) => {
    const estimator = classEstimator(scope, cases, { ...design, prior: null });
    return rowScores(directions.length, SCORE_STEP, (j, step) => {
      estimator.eStep(moved(state, directions[j], step));
      return estimator.rowLogLikelihoods();
    });
  });
}

export interface VarianceInput {
  cases: Cases;
  design: Design;
  state: State;
  /** The sampling weights of the `cases`, which ask for the sandwich. */
  sampling: ScoredRows | undefined;
  /** The parameters whose variance is wanted. */
  positions: number[];
}

/** Per position; null for a parameter on its bound. Null for all if the data do not identify the model. */
function variances({ cases, design, state, sampling, positions }: VarianceInput): (number | null)[] | null {
  const directions = directionsOf(design, state);
  if (directions.length === 0) return positions.map(() => null);
  const inverse = covarianceAlong(cases, design, state, directions);
  if (!inverse) return null;
  const products =
    sampling &&
    scoreProducts(sampling, directions.length, (rows) =>
      scoresOf(pickCases(cases, rows), design, state, directions),
    );
  const moves = new Map(positions.map((position) => [position, new Float64Array(directions.length)]));
  directions.forEach(({ at, by }, j) =>
    at.forEach((position, each) => moves.get(position)?.fill(by[each], j, j + 1)),
  );
  return positions.map((position) => {
    const move = moves.get(position);
    if (!move?.some((each) => each !== 0)) return null;
    const solved = Float64Array.from(inverse, (row) => dot(move, row));
    return dot(solved, products ? Float64Array.from(products, (row) => dot(solved, row)) : move);
  });
}

export const classVarianceTask = { name: 'variances of a latent class model', run: variances };
