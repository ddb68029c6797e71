// Where EM begins, and which of several starts is run to its end.
import type { Matrix } from '../../data/matrix.js';
import { loadTiles } from '../../data/tiles.js';
import { withScope } from '../../runtime/memory.js';
import type { Random } from '../../runtime/random.js';
import { nearestLabels, spreadOutStarts } from '../nearest.js';
import { race, resuming } from '../race.js';
import { type Climb, type Limits, climb } from './accelerated-em.js';
import type { Estimate, Estimator } from './estimator.js';

const FIRST_HEAT = 8;

/** One step from `mixture`, or from the partition `labels`, which brings any start within the model. */
export function stepFrom<State extends Estimate>(
  estimator: Estimator<State>,
  mixture: State,
  labels?: Int32Array,
): Climb<State> {
  const possible = Number.isFinite(estimator.expect(mixture, labels));
  return {
    mixture: possible ? estimator.maximize(mixture) : mixture,
    logLikelihood: -Infinity,
    iterations: 1,
    converged: false,
  };
}

/** Races the starts in heats, and finishes the one with the highest likelihood that has not collapsed. */
export function bestClimb<State extends Estimate>(
  estimator: Estimator<State>,
  starts: readonly Climb<State>[],
  { maxIterations, gain }: Limits,
): Climb<State> {
  const resume = resuming<Climb<State>>(maxIterations, ({ mixture }, most) =>
    climb(estimator, mixture, { maxIterations: most, gain }),
  );
  const depth = ({ mixture, logLikelihood }: Climb<State>) =>
    mixture.collapsed ? Number.MAX_VALUE : -logLikelihood;
  return race(starts, resume, depth, FIRST_HEAT);
}

/** k clusters of equal weight, from the lowest level to the highest, within each stratum. */
export function partitionByLevel(
  levels: Float64Array,
  weights: Float64Array,
  k: number,
  strata?: readonly number[],
): Int32Array {
  const keys = strata ?? new Array<number>(levels.length).fill(0);
  const [totals, passed] = [new Map<number, number>(), new Map<number, number>()];
  keys.forEach((key, row) => totals.set(key, (totals.get(key) ?? 0) + weights[row]));
  const labels = new Int32Array(levels.length);
  for (const row of [...keys.keys()].sort((a, b) => levels[a] - levels[b])) {
    const before = passed.get(keys[row]) ?? 0;
    labels[row] = Math.floor((k * (before + weights[row] / 2)) / (totals.get(keys[row]) ?? 1));
    passed.set(keys[row], before + weights[row]);
  }
  return labels;
}

/** `count` partitions around spread-out rows. None if fewer than k rows differ. */
export function spreadOutPartitions(scores: Matrix, k: number, count: number, random: Random): Int32Array[] {
  return withScope((scope) => {
    const tiles = loadTiles(scope, scores);
    return spreadOutStarts(tiles, k, count, random).map((centers) => nearestLabels(tiles, centers));
  });
}
