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

// The E-steps after which starts are first compared.
const FIRST_HEAT = 8;

/** One step from `estimates`, or from the partition `labels`, which brings any start within the model. */
export function stepFrom<Estimates extends Collapsible>(
  estimator: Estimator<Estimates>,
  estimates: Estimates,
  labels?: Int32Array,
): EmRun<Estimates> {
  const possible = Number.isFinite(estimator.eStep(estimates, labels));
  return {
    estimates: possible ? estimator.mStep(estimates) : estimates,
    logLikelihood: -Infinity,
    iterations: 1,
    converged: false,
  };
}

function resumer<Estimates extends Collapsible>(estimator: Estimator<Estimates>, limits: EmLimits) {
  return resuming<EmRun<Estimates>>(limits.maxIterations, ({ estimates }, most) =>
    runEm(estimator, estimates, { ...limits, maxIterations: most }),
  );
}

const cost = ({ estimates, logLikelihood }: EmRun<Collapsible>) =>
  estimates.collapsed ? Number.MAX_VALUE : -logLikelihood;

/** Races the starts in heats, and finishes the one with the highest likelihood that has not collapsed. */
export function raceStarts<Estimates extends Collapsible>(
  estimator: Estimator<Estimates>,
  starts: readonly EmRun<Estimates>[],
  limits: EmLimits,
): EmRun<Estimates> {
  return race(starts, resumer(estimator, limits), cost, FIRST_HEAT);
}

export interface Replication {
  /** The starts that were run to their end, and those of them that reached the best log-likelihood. */
  finished: number;
  reached: number;
}

// Two runs that end this close in log-likelihood have found the same maximum, as far as the search's tolerance tells.
const SAME_MAXIMUM = { least: 0.01, gains: 20 };

/** Runs each start briefly, and the best `finalists` to their ends, so that it shows whether the best is found again. */
export function replicateStarts<Estimates extends Collapsible>(
  estimator: Estimator<Estimates>,
  starts: readonly EmRun<Estimates>[],
  finalists: number,
  limits: EmLimits,
): EmRun<Estimates> & Replication {
  const resume = resumer(estimator, limits);
  const bestFirst = (a: EmRun<Estimates>, b: EmRun<Estimates>) => cost(a) - cost(b) || 0;
  const ranked =
    starts.length > finalists ? starts.map((fit) => resume(fit, FIRST_HEAT)).sort(bestFirst) : starts;
  const ends = ranked
    .slice(0, finalists)
    .map((fit) => resume(fit, Infinity))
    .sort(bestFirst);
  const margin = Math.max(SAME_MAXIMUM.least, SAME_MAXIMUM.gains * limits.gain);
  return {
    ...ends[0],
    finished: ends.length,
    reached: ends.filter((fit) => cost(fit) <= cost(ends[0]) + margin).length,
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
