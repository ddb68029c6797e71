// How often the short form gives the full model's class, and the length at which it does so nearly as often as it can.
import { sumOf } from '../data/sum.js';
import { critical95 } from '../statistics/distributions.js';
import { unitContrasts } from '../statistics/design.js';
import { sumsByGroup } from '../statistics/sampling.js';
import { dot } from '../statistics/symmetric.js';
import { wilsonInterval } from '../statistics/wilson.js';
import type { Subjects } from './subjects.js';

/** With its 95% interval. */
export interface Proportion {
  estimate: number;
  lower: number;
  upper: number;
}

// The most sensitivity that a class may lose to a shorter form. Overall accuracy would not notice a rare class's.
export const MOST_SENSITIVITY_LOST = 0.1;

type Test = (subject: number) => boolean;

/**
 * The weighted share for whom something `holds`, `among` some subjects. The interval is that of Kish's effective number
 * of subjects, or of fewer if the design's variance says so.
 */
export function proportion({ weights, counts, design, df }: Subjects, holds: Test, among: Test = () => true) {
  let [total, hits, squares] = [0, 0, 0];
  for (let at = 0; at < weights.length; at++) {
    if (!among(at)) continue;
    total += weights[at];
    squares += (weights[at] * weights[at]) / counts[at];
    if (holds(at)) hits += weights[at];
  }
  const estimate = hits / total;
  let count = (total * total) / squares;
  if (design) {
    const influence = (weight: number, at: number) => (weight * (Number(holds(at)) - estimate)) / total;
    const contrasts = unitContrasts(
      design,
      weights.map((weight, at) => (among(at) ? influence(weight, at) : 0)),
    );
    const variance = dot(contrasts, contrasts);
    if (variance > 0) count = Math.min(count, (estimate * (1 - estimate)) / variance);
  }
  return { estimate, ...wilsonInterval(estimate, count, critical95(df)) };
}

export interface Agreement {
  accuracy: Proportion;
  /** For each of the subjects' `classes`. */
  sensitivities: number[];
}

export function agreementOf(subjects: Subjects, assigned: Int32Array): Agreement {
  const { labels, weights, classes } = subjects;
  const agreed = labels.map((label, at) => (assigned[at] === label ? label : -1));
  const totals = sumsByGroup(weights, labels, classes.length);
  return {
    accuracy: proportion(subjects, (at) => agreed[at] >= 0),
    sensitivities: Array.from(sumsByGroup(weights, agreed, classes.length), (hits, c) => hits / totals[c]),
  };
}

type Step = Pick<Agreement, 'sensitivities'> & { accuracy: { estimate: number } };

/** Lengths from 1: the most accurate, the least that comes within the tolerance of it, and the least that also keeps every class. */
export function chooseLength(steps: Step[], tolerance: number) {
  const accuracies = steps.map(({ accuracy }) => accuracy.estimate);
  const best = accuracies.indexOf(Math.max(...accuracies));
  const isNear = (_: Step, at: number) => accuracies[at] >= accuracies[best] - tolerance;
  const mostLost = Math.max(MOST_SENSITIVITY_LOST, tolerance);
  const keepsClasses = ({ sensitivities }: Step) =>
    sensitivities.every((sensitivity, c) => sensitivity >= steps[best].sensitivities[c] - mostLost);
  return {
    best: best + 1,
    near: steps.findIndex(isNear) + 1,
    chosen: steps.findIndex((step, at) => isNear(step, at) && keepsClasses(step)) + 1,
  };
}

/**
 * Each subject's class at the length that the other folds choose. The length that did best on all subjects would
 * flatter itself on them.
 */
export function atOthersLength(
  { labels, weights, classes }: Subjects,
  byLength: Int32Array[],
  foldOf: Int32Array,
  tolerance: number,
): Int32Array {
  const agreed = byLength.map((assigned) => labels.map((label, at) => (assigned[at] === label ? label : -1)));
  const lengthWithout = (fold: number) => {
    const others = weights.map((weight, at) => (foldOf[at] === fold ? 0 : weight));
    const totals = sumsByGroup(others, labels, classes.length);
    const steps = agreed.map((own) => {
      const hits = sumsByGroup(others, own, classes.length);
      const sensitivities = Array.from(hits, (sum, c) => (totals[c] > 0 ? sum / totals[c] : 1));
      return { accuracy: { estimate: sumOf(hits) / sumOf(totals) }, sensitivities };
    });
    return chooseLength(steps, tolerance).chosen;
  };
  const lengths = new Map([...new Set(foldOf)].map((fold) => [fold, lengthWithout(fold)]));
  return labels.map((_, at) => byLength[(lengths.get(foldOf[at]) ?? 1) - 1][at]);
}
