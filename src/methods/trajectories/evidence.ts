import type { Panel } from '../../cluster/trajectories/panel.js';
import type { PlannedRun, Run } from '../../cluster/trajectories/run.js';
import { maxBy } from '../../data/max-by.js';
import { bicOf } from '../../mixture/criteria.js';
import { log } from '../../runtime/elementary.js';
import {
  adjustedRandOf,
  countPairs,
  disagreement,
  fowlkesMallowsOf,
  mirkinOf,
} from '../../validate/agreement.js';
import { meanAndSd } from '../../validate/spread.js';

/** Of the best run at one k. */
export type TrajectoryEvidence = {
  k: number;
  /** Fewer than k if some were dissolved. */
  clusters: number;
  deviance: number;
  /** Of a normal mixture with these curves, and each cluster's own variance and share. */
  logLikelihood: number;
  /** 2 × log-likelihood − parameters × ln(subjects); higher is better. */
  bic: number;
  silhouette: number | null;
  /** The mean adjusted Rand index of the other runs at this k with the best. */
  stability: number | null;
};

/** Every run against every other. Each matrix has a row and a column per run. */
export interface Replicates {
  runs: { k: number; start: string; deviance: number }[];
  rand: number[][];
  adjustedRand: number[][];
  fowlkesMallows: number[][];
  mirkin: number[][];
}

const SAME = { all: 0, first: 0, second: 0, both: 0 };

export function compareRuns(plan: PlannedRun[], runs: Run[], { scale }: Panel): Replicates {
  const partitions = runs.map(({ labels, clusters }) => ({ labels, k: clusters.length }));
  const lower = partitions.map((a, i) =>
    partitions.slice(0, i + 1).map((b) => (a === b ? SAME : countPairs(a, b))),
  );
  const matrix = (index: typeof mirkinOf) =>
    lower.map((_, i) => lower.map((__, j) => index(lower[Math.max(i, j)][Math.min(i, j)]) + 0));
  return {
    runs: plan.map(({ k, start }, at) => ({
      k,
      start: typeof start === 'string' ? start : 'given',
      deviance: scale * scale * runs[at].deviance,
    })),
    rand: matrix((pairs) => 1 - disagreement(pairs)),
    adjustedRand: matrix(adjustedRandOf),
    fowlkesMallows: matrix(fowlkesMallowsOf),
    mirkin: matrix(mirkinOf),
  };
}

/** The part of the evidence that one run gives by itself. */
export function runEvidence(run: Run, { scale, slots, starts, centered }: Panel) {
  const { clusters } = run;
  const logLikelihood = run.logLikelihood - (slots.length - (centered ? starts.length - 1 : 0)) * log(scale);
  // Each cluster has a curve, a variance and a share, and the shares sum to 1.
  const parameters = clusters.reduce((sum, { edf }) => sum + edf + 2, -1);
  return {
    clusters: clusters.length,
    deviance: scale * scale * run.deviance,
    logLikelihood,
    bic: bicOf(logLikelihood, parameters, starts.length - 1),
    silhouette: clusters.length > 1 ? run.silhouette : null,
  };
}

/** Per k, its evidence and the position of its best run. */
export function weighRuns(runs: Run[], replicates: Replicates, panel: Panel) {
  return [...new Set(replicates.runs.map(({ k }) => k))].map((k) => {
    const atK = [...runs.keys()].filter((at) => replicates.runs[at].k === k);
    const best = maxBy(atK, (at) => -runs[at].objective);
    const agreements = atK.filter((at) => at !== best).map((at) => replicates.adjustedRand[best][at]);
    const evidence: TrajectoryEvidence = {
      k,
      ...runEvidence(runs[best], panel),
      stability: meanAndSd(agreements).mean,
    };
    return { evidence, best };
  });
}
