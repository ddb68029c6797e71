// The curves of Kaplan and Meier and of Aalen and Johansen, with variances by the infinitesimal jackknife.
//
// At a time with weight n at risk, of which d has an event and e the event of one cause, S falls by the share d/n and that
// cause's incidence F rises by S·e/n. A subject's influence on log S is −B, and on F it is A − F·B, for sums over time
//   B = w Σ (dN − Y·d/n) / (n − d),    A = w Σ S₋ (dN of the cause − Y·e/n) / n + Σ F dB.
// The terms in Y are the same for all who are at risk. So three totals per sampling unit, which change only when a
// subject enters or leaves, give every variance in one pass: the settled parts of A and B, and the weight at risk.
import { type Design, RunningTotals } from './design.js';
import { type Lifetimes, riskSets } from './survival.js';

export interface Weighting {
  weights: Float64Array;
  /** Without it the subjects are independent. */
  design?: Design;
  /** Where some `weights` are negative: those that stand in at times when too little is at risk for them. */
  fallback?: Float64Array;
}

export interface Step {
  time: number;
  /** Sums of weights. The events are of any cause. */
  atRisk: number;
  events: number;
  /** Free of every cause. */
  survival: number;
  /** Of the log of the survival: by the jackknife, and by Greenwood, which takes the weights as counts. */
  logVariance: number;
  greenwood: number;
  /** Of the one cause. */
  incidence: number;
  incidenceVariance: number;
}

// Kish's effective numbers at risk at which weights with a fallback come into use, and go out of it.
const EFFECTIVE = { enough: 10, tooFew: 5 };

/** The totals of lone units are not centered, so their variance is a plain sum of squares. */
function loneSubjects(count: number): Design {
  const starts = new Int32Array(count + 1).map((_, at) => at);
  return { units: starts.subarray(0, count), starts };
}

/** A step at each time of an event. The `events` are 0 for censoring, and else the number of a cause. */
export function productLimit(
  lifetimes: Lifetimes,
  { weights, design, fallback }: Weighting,
  cause = 1,
): Step[] {
  const { times, events } = lifetimes;
  const { leaving, entering } = riskSets(lifetimes);
  const totals = new RunningTotals(design ?? loneSubjects(times.length), 3);
  const present = new Set<number>();
  const main = { sum: 0, squares: 0 };
  const steps: Step[] = [];
  let used = fallback ?? weights;
  let [atRisk, weighing] = [0, 0];
  let [survival, incidence] = [1, 0];
  // The sums of the terms in Y. That of B is Greenwood's.
  let [sharedA, sharedB] = [0, 0];

  const expose = (subject: number, sign: 1 | -1) => {
    const weight = sign * used[subject];
    if (weight === 0) return;
    weighing += sign;
    atRisk = weighing === 0 ? 0 : atRisk + weight;
    totals.add(subject, [weight * sharedA, weight * sharedB, weight]);
  };
  const move = (subject: number, sign: 1 | -1) => {
    if (sign > 0) present.add(subject);
    else present.delete(subject);
    main.sum += sign * weights[subject];
    main.squares += sign * weights[subject] * weights[subject];
    expose(subject, sign);
  };
  const weightOf = (subjects: number[], each = used) =>
    subjects.reduce((sum, subject) => sum + each[subject], 0);
  const chooseWeights = (ended: number[], others: Float64Array) => {
    const least = used === weights ? EFFECTIVE.tooFew : EFFECTIVE.enough;
    const isEnough =
      main.sum > Math.max(0, weightOf(ended, weights)) && main.sum * main.sum >= least * main.squares;
    const chosen = isEnough ? weights : others;
    if (chosen === used) return;
    for (const subject of present) expose(subject, -1);
    used = chosen;
    for (const subject of present) expose(subject, 1);
  };
  const step = (time: number, ended: number[]) => {
    const died = weightOf(ended);
    const ofCause = weightOf(ended.filter((subject) => events[subject] === cause));
    // Counted, since a running sum of weights does not come back to exactly 0.
    const isEmptied = ended.filter((subject) => used[subject] !== 0).length === weighing;
    const all = isEmptied ? died : atRisk;
    const perSurvivor = isEmptied ? 0 : 1 / (all - died);
    const perSubject = survival / all;
    incidence += perSubject * ofCause;
    survival *= 1 - died / all;
    sharedB += (perSurvivor * died) / all;
    sharedA += (perSubject * ofCause + incidence * perSurvivor * died) / all;
    for (const subject of ended) {
      const a = (events[subject] === cause ? perSubject : 0) + incidence * perSurvivor;
      totals.add(subject, [used[subject] * a, used[subject] * perSurvivor, 0]);
    }
    steps.push({
      time,
      atRisk: all,
      events: died,
      survival,
      logVariance: totals.variance([0, 1, -sharedB]),
      greenwood: sharedB,
      incidence,
      incidenceVariance: totals.variance([1, -incidence, incidence * sharedB - sharedA]),
    });
  };

  leaving.forEach((group, at) => {
    for (const subject of entering[at]) move(subject, 1);
    const ended = group.filter((subject) => events[subject] > 0);
    if (fallback && ended.length > 0) chooseWeights(ended, fallback);
    if (ended.some((subject) => used[subject] !== 0)) step(times[group[0]], ended);
    for (const subject of group) move(subject, -1);
  });
  return steps;
}
