// Times to an event: Kaplan and Meier's curve, and Cox's regression.
import { sumOf } from '../data/sum.js';
import { type Design, RunningTotals } from './design.js';
import type { Equations, WeightedRows } from './weighted-fit.js';

/** Per subject. An event is 1, and censoring 0. */
export interface Lifetimes {
  times: Float64Array;
  events: Float64Array;
}

/** The subjects of each distinct time, from the earliest. */
function byTime(times: Float64Array): number[][] {
  const groups: number[][] = [];
  let last = NaN;
  for (const subject of [...times.keys()].sort((a, b) => times[a] - times[b])) {
    if (times[subject] !== last) groups.push([]);
    groups[groups.length - 1].push(subject);
    last = times[subject];
  }
  return groups;
}

export interface Step {
  time: number;
  /** Sums of weights. */
  atRisk: number;
  events: number;
  survival: number;
  /** Of the log of the survival, by the infinitesimal jackknife, which without weights is Greenwood's. */
  variance: number;
}

/** A step at each time of an event. `design` is that of these subjects. */
export function kaplanMeier({ times, events }: Lifetimes, weights: Float64Array, design?: Design): Step[] {
  // A unit's influence is a − growth · b, for the settled influence a of those who have left and the weight b of the rest.
  const totals = design && new RunningTotals(design);
  if (totals) weights.forEach((weight, subject) => totals.add(subject, 0, weight));
  const groups = byTime(times);
  const later = groups.map(() => ({ weight: 0, squares: 0 }));
  for (let at = groups.length - 1; at > 0; at--) {
    const tied = groups[at].map((subject) => weights[subject]);
    later[at - 1] = {
      weight: later[at].weight + sumOf(tied),
      squares: later[at].squares + sumOf(tied.map((each) => each * each)),
    };
  }
  let [survival, growth, settled] = [1, 0, 0];
  return groups.flatMap((group, at) => {
    const [died, stayed] = [1, 0].map((event) =>
      sumOf(group.map((subject) => (events[subject] === event ? weights[subject] : 0))),
    );
    const left = stayed + later[at].weight;
    if (died > 0) growth += died / (left + died) / left;
    for (const subject of group) {
      const influence = weights[subject] * ((events[subject] && 1 / left) - growth);
      settled += influence * influence;
      totals?.add(subject, influence, -weights[subject]);
    }
    if (died === 0) return [];
    survival *= left / (left + died);
    return {
      time: times[group[0]],
      atRisk: left + died,
      events: died,
      survival,
      variance: totals
        ? Math.max(0, totals.aa - 2 * growth * totals.ab + growth * growth * totals.bb)
        : settled + growth * growth * later[at].squares,
    };
  });
}

/** Nelson and Aalen's, at each subject's own time. */
export function cumulativeHazards({ times, events }: Lifetimes): Float64Array {
  const hazards = new Float64Array(times.length);
  let [atRisk, sum] = [times.length, 0];
  for (const group of byTime(times)) {
    sum += sumOf(group.map((subject) => events[subject])) / atRisk;
    for (const subject of group) hazards[subject] = sum;
    atRisk -= group.length;
  }
  return hazards;
}

/**
 * With Efron's ties: the d subjects who die at one time count as d deaths of their mean weight, and leave the risk set
 * by a d-th at each. Vectors have the design's columns, so their first entry is a plain sum.
 */
export function coxEquations({ weights, rowsEach }: WeightedRows, { times, events }: Lifetimes): Equations {
  const groups = byTime(times);
  const [rows, deaths] = [weights.length, sumOf(events)];
  const rowsOf = (subjects: number[]) =>
    subjects.flatMap((subject) => Array.from({ length: rowsEach }, (_, at) => subject * rowsEach + at));
  const members = groups.map(rowsOf);
  const dying = groups.map((group) => rowsOf(group.filter((subject) => events[subject] === 1)));
  return {
    sets: 1,
    intercept: false,
    bind(scope, design, p) {
      const { kernels } = scope;
      const beta = scope.floats(p);
      const risks = scope.floats(rows);
      const factors = scope.floats(rows);
      const means = scope.floats(deaths * p);
      const meanWeights = scope.floats(deaths);
      const information = scope.floats(p * p);
      return (values) => {
        beta.view.set(values);
        kernels.glmMeans(design.pointer, rows, p, 0, 0, beta.pointer, risks.pointer);
        const [x, risk, mean] = [design.view, risks.view, means.view];
        const add = (sums: Float64Array, some: number[]) => {
          for (const row of some)
            for (let j = 0; j < p; j++) sums[j] += weights[row] * risk[row] * x[row * p + j];
        };
        // Per time: the hazard times the mean covariates, for those who live through it and for those who do not; and that mean.
        const [living, dead, centers] = [0, 1, 2].map(() => new Float64Array(groups.length * p));
        const [atRisk, leaving] = [new Float64Array(p), new Float64Array(p)];
        for (let at = groups.length - 1, death = 0; at >= 0; at--) {
          add(atRisk, members[at]);
          add(leaving.fill(0), dying[at]);
          const d = dying[at].length / rowsEach;
          const weight = sumOf(dying[at].map((row) => weights[row])) / d;
          for (let gone = 0; gone < d; gone++, death++) {
            const total = atRisk[0] - (gone / d) * leaving[0];
            if (!(total > 0)) return undefined;
            meanWeights.view[death] = weight;
            for (let j = 0; j < p; j++) {
              const average = (atRisk[j] - (gone / d) * leaving[j]) / total;
              mean[death * p + j] = average;
              living[at * p + j] += (weight * average) / total;
              dead[at * p + j] += ((1 - gone / d) * weight * average) / total;
              centers[at * p + j] += average / d;
            }
          }
        }
        const [scores, before] = [new Float64Array(times.length * p), new Float64Array(p)];
        members.forEach((some, at) => {
          for (const row of some) {
            const subject = Math.floor(row / rowsEach);
            const now = events[subject] === 1 ? dead : living;
            const hazard = before[0] + now[at * p];
            factors.view[row] = weights[row] * risk[row] * hazard;
            for (let j = 1; j < p; j++) {
              const expected = risk[row] * (x[row * p + j] * hazard - before[j] - now[at * p + j]);
              scores[subject * p + j] +=
                weights[row] * (events[subject] * (x[row * p + j] - centers[at * p + j]) - expected);
            }
          }
          for (let j = 0; j < p; j++) before[j] += living[at * p + j];
        });
        information.view.fill(0);
        const { pointer: out } = information;
        kernels.addWeightedProducts(design.pointer, rows, p, factors.pointer, 1, out, p);
        kernels.addWeightedProducts(means.pointer, deaths, p, meanWeights.pointer, -1, out, p);
        return { scores, information: information.read().map((sum, at) => (at % p === 0 ? 0 : sum)) };
      };
    },
  };
}
