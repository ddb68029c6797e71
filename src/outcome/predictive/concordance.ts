// Harrell's concordance, of which the AUC is the case with one time of events, and the ROC curve.
import { sumOf } from '../../data/sum.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import { type Lifetimes, riskSets } from '../../statistics/survival.js';
import { ranksAmong, sortedDistinct } from './ranks.js';

/** Per subject, their part in a measure that is a ratio of two weighted sums. */
export interface RatioParts {
  numerators: Float64Array;
  denominators: Float64Array;
}

/** Weights by rank, from 1, in a Fenwick tree. */
class RankedWeights {
  total = 0;
  private readonly tree: Float64Array;
  private readonly tied: Float64Array;

  constructor(ranks: number) {
    this.tree = new Float64Array(ranks + 1);
    this.tied = new Float64Array(ranks + 1);
  }

  add(rank: number, weight: number): void {
    this.total += weight;
    this.tied[rank] += weight;
    for (let at = rank; at < this.tree.length; at += at & -at) this.tree[at] += weight;
  }

  /** A tie counts half. */
  below(rank: number): number {
    let sum = this.tied[rank] / 2;
    for (let at = rank - 1; at > 0; at -= at & -at) sum += this.tree[at];
    return sum;
  }
}

/** Two values as lifetimes: every event comes before every other subject's exit. */
export function asLifetimes(events: Float64Array): Lifetimes {
  return { events, times: events.map((event) => 1 - event) };
}

/**
 * Per subject, the weight of those with whom they make a concordant pair, and a comparable one. A pair is comparable if
 * one has the event while the other is at risk and does not, and concordant if the first has the higher score.
 */
export function concordantPairs(
  scores: Float64Array,
  lifetimes: Lifetimes,
  weights: Float64Array,
): RatioParts {
  const { events } = lifetimes;
  const { leaving, entering } = riskSets(lifetimes);
  const distinct = sortedDistinct(scores);
  const ranks = ranksAmong(distinct, scores);
  const atRisk = new RankedWeights(distinct.length);
  const pastEvents = new RankedWeights(distinct.length);
  const numerators = new Float64Array(scores.length);
  const denominators = new Float64Array(scores.length);
  // The events that a subject outlasts are those before their exit, less those before their entry.
  const move = (subject: number, sign: number) => {
    atRisk.add(ranks[subject], sign * weights[subject]);
    numerators[subject] -= sign * (pastEvents.total - pastEvents.below(ranks[subject]));
    denominators[subject] -= sign * pastEvents.total;
  };
  leaving.forEach((group, at) => {
    for (const subject of entering[at]) move(subject, 1);
    for (const subject of group) if (events[subject] === 1) move(subject, -1);
    for (const subject of group) {
      if (events[subject] !== 1) continue;
      numerators[subject] += atRisk.below(ranks[subject]);
      denominators[subject] += atRisk.total;
      pastEvents.add(ranks[subject], weights[subject]);
    }
    for (const subject of group) if (events[subject] !== 1) move(subject, -1);
  });
  return { numerators, denominators };
}

/** A ROC curve is kept at the false positive rates 0, 0.01, … 1. */
export const ROC_STEPS = 100;

/** The highest sensitivity at each of those rates, times the weight of all pairs, so that the folds' curves add up. */
export function rocSums(scores: Float64Array, events: Float64Array, weights: Float64Array) {
  const distinct = sortedDistinct(scores);
  const ranks = ranksAmong(distinct, scores);
  const [controls, cases] = [0, 1].map((status) => {
    const ofStatus = weights.map((weight, row) => (events[row] === status ? weight : 0));
    return sumsByGroup(ofStatus, ranks, distinct.length + 1);
  });
  const allControls = sumOf(controls);
  const sums = new Float64Array(ROC_STEPS + 1);
  let rank = distinct.length;
  let falsePositives = 0;
  let truePositives = 0;
  for (let step = 0; step <= ROC_STEPS; step++) {
    const allowed = (allControls * step) / ROC_STEPS;
    for (; rank > 0 && falsePositives + controls[rank] <= allowed * (1 + 1e-12); rank--) {
      falsePositives += controls[rank];
      truePositives += cases[rank];
    }
    const ofTie = rank > 0 ? (cases[rank] * Math.max(0, allowed - falsePositives)) / controls[rank] : 0;
    sums[step] = allControls * (truePositives + ofTie);
  }
  return sums;
}
