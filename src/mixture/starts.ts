// Where EM begins, and which of several starts is run to its end.
import { clusterCount } from '../data/labels.js';
import type { Matrix } from '../data/matrix.js';
import { loadTiles } from '../data/tiles.js';
import { withScope } from '../runtime/memory.js';
import type { Random } from '../runtime/random.js';
import { nearestLabels, spreadOutStarts } from '../cluster/nearest.js';
import { race, resuming } from '../cluster/race.js';
import { type EmRun, type EmLimits, runEm } from './em.js';
import type { Collapsible, Estimator } from './estimator.js';

const FIRST_HEAT = 8;

/** One step from `mixture`, or from the partition `labels`, which brings any start within the model. */
export function stepFrom<State extends Collapsible>(
  estimator: Estimator<State>,
  mixture: State,
  labels?: Int32Array,
): EmRun<State> {
  const possible = Number.isFinite(estimator.eStep(mixture, labels));
  return {
    estimates: possible ? estimator.mStep(mixture) : mixture,
    logLikelihood: -Infinity,
    iterations: 1,
    converged: false,
  };
}

function resumer<State extends Collapsible>(estimator: Estimator<State>, limits: EmLimits) {
  return resuming<EmRun<State>>(limits.maxIterations, ({ estimates: mixture }, most) =>
    runEm(estimator, mixture, { ...limits, maxIterations: most }),
  );
}

const depth = ({ estimates: mixture, logLikelihood }: EmRun<Collapsible>) =>
  mixture.collapsed ? Number.MAX_VALUE : -logLikelihood;

/** Races the starts in heats, and finishes the one with the highest likelihood that has not collapsed. */
export function raceStarts<State extends Collapsible>(
  estimator: Estimator<State>,
  starts: readonly EmRun<State>[],
  limits: EmLimits,
): EmRun<State> {
  return race(starts, resumer(estimator, limits), depth, FIRST_HEAT);
}

export interface Replication {
  /** The starts that were run to their end, and those of them that reached the best height. */
  finished: number;
  reached: number;
}

// Two runs that end this close in log-likelihood have found the same maximum, as far as the search's tolerance tells.
const SAME_HEIGHT = { least: 0.01, gains: 20 };

/** Runs each start briefly, and the best `finalists` to their ends, so that it shows whether the best is found again. */
export function replicateStarts<State extends Collapsible>(
  estimator: Estimator<State>,
  starts: readonly EmRun<State>[],
  finalists: number,
  limits: EmLimits,
): EmRun<State> & Replication {
  const resume = resumer(estimator, limits);
  const byDepth = (a: EmRun<State>, b: EmRun<State>) => depth(a) - depth(b) || 0;
  const field =
    starts.length > finalists ? starts.map((fit) => resume(fit, FIRST_HEAT)).sort(byDepth) : starts;
  const ends = field
    .slice(0, finalists)
    .map((fit) => resume(fit, Infinity))
    .sort(byDepth);
  const margin = Math.max(SAME_HEIGHT.least, SAME_HEIGHT.gains * limits.gain);
  return {
    ...ends[0],
    finished: ends.length,
    reached: ends.filter((fit) => depth(fit) <= depth(ends[0]) + margin).length,
  };
}

/** k clusters of equal weight, from the lowest level to the highest, within each stratum. */
export function partitionByLevel(
  levels: Float64Array,
  weights: Float64Array,
  k: number,
  strata: Int32Array = new Int32Array(levels.length),
): Int32Array {
  const totals = new Float64Array(clusterCount(strata));
  const passed = totals.slice();
  for (let row = 0; row < levels.length; row++) totals[strata[row]] += weights[row];
  const labels = new Int32Array(levels.length);
  const order = Array.from(levels.keys()).sort((a, b) => levels[a] - levels[b]);
  for (let at = 0; at < order.length; at++) {
    const row = order[at];
    labels[row] = Math.floor((k * (passed[strata[row]] + weights[row] / 2)) / totals[strata[row]]);
    passed[strata[row]] += weights[row];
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
