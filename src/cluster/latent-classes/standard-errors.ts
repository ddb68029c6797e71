// The variances of the parameters, from the observed information, which is found by differences of exact gradients.
import { sumOf } from '../../data/sum.js';
import { withScope } from '../../runtime/memory.js';
import { dot, inverseInformation } from '../../statistics/symmetric.js';
import { covarianceMoves, movedBy } from './covariance-moves.js';
import { type Cases, type Design, type State, pickCases, someCases } from './design.js';
import { classEstimator } from './estimator.js';
import { type Direction, eachClass, simplexDirections } from './families/family.js';
import { layoutOf, varianceAt } from './layout.js';

export const MOST_PARAMETERS = 1000;
// Beyond these the information is taken from a sample of the rows, and the sandwich from groups of rows.
const MOST_ROWS = 10_000;
const MOST_GROUPS = 2000;
const STEP = 1e-6;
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
      estimator.expect(point);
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

function* nudged({ values }: State, ways: Way[]): Generator<Point> {
  yield { values };
  for (const way of ways) {
    const moved = values.slice();
    way.at.forEach((position, each) => (moved[position] += STEP * way.by[each]));
    yield { values: moved, from: way };
  }
}

/** The rows of the inverse of the information; null if it has none. */
function covarianceAlong(all: Cases, design: Design, state: State, directions: Direction[], seed: number) {
  const cases = someCases(all, MOST_ROWS, seed);
  const [here, ...there] = slopesAt(cases, design, directions, nudged(state, directions));
  const factor = sumOf(all.weights) / sumOf(cases.weights) / STEP;
  const information = (i: number, j: number) =>
    factor * (here[Math.min(i, j)] - there[Math.max(i, j)][Math.min(i, j)]);
  return inverseInformation(information, directions.length, MOST_INFLATION);
}

/** The weighted scores of independent groups of subjects, about their mean. */
function scoresOf(subjects: Cases, design: Design, state: State, directions: Direction[]): Float64Array[] {
  const { length } = subjects.weights;
  const count = Math.min(length, MOST_GROUPS);
  const scores = eachClass(count).map((first) => {
    const rows = eachClass(Math.ceil((length - first) / count)).map((at) => first + at * count);
    return slopesAt(pickCases(subjects, rows), { ...design, prior: null }, directions, [state])[0];
  });
  const means = directions.map((_, j) => sumOf(scores.map((score) => score[j])) / count);
  return scores.map((score) => score.map((each, j) => each - means[j]));
}

export interface VarianceInput {
  cases: Cases;
  design: Design;
  state: State;
  /** A row per subject with their sampling weight, which asks for the sandwich. */
  subjects: Cases | undefined;
  /** The parameters whose variance is wanted. */
  positions: number[];
  seed: number;
}

/** Per position; null for a parameter on its bound. Null for all if the data do not identify the model. */
function variances({
  cases,
  design,
  state,
  subjects,
  positions,
  seed,
}: VarianceInput): (number | null)[] | null {
  const directions = directionsOf(design, state);
  const inverse = directions.length > 0 ? covarianceAlong(cases, design, state, directions, seed) : [];
  if (!inverse) return null;
  const scores = subjects && scoresOf(subjects, design, state, directions);
  const moves = new Map(positions.map((position) => [position, new Float64Array(directions.length)]));
  directions.forEach(({ at, by }, j) =>
    at.forEach((position, each) => moves.get(position)?.fill(by[each], j, j + 1)),
  );
  return positions.map((position) => {
    const move = moves.get(position);
    if (!move?.some((each) => each !== 0)) return null;
    const solved = Float64Array.from(inverse, (row) => dot(move, row));
    const parts = scores?.map((score) => dot(solved, score));
    return parts ? sumOf(parts.map((part) => part * part)) : dot(move, solved);
  });
}

export const classVarianceTask = { name: 'variances of a latent class model', run: variances };
