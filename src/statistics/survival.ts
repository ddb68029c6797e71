// Times to an event: who is at risk when, and Cox's regression.
import { sumOf } from '../data/sum.js';
import type { Equations, WeightedRows } from './weighted-fit.js';

/** Per subject. An event is 1, and censoring 0. */
export interface Lifetimes {
  times: Float64Array;
  events: Float64Array;
  /** With delayed entry, a subject is at risk only after this time. */
  entries?: Float64Array;
}

/** The risk sets at each distinct time of exit, from the earliest. */
export interface RiskSets {
  /** The subjects whose follow-up ends at that time. */
  leaving: number[][];
  /** Those who are at risk for the first time. */
  entering: number[][];
  /** How many are at risk. */
  counts: number[];
}

// Every imputation, cause and class asks for the same ones, and sorting is much of the time of a fit.
const KNOWN = new WeakMap<Float64Array, { entries: Lifetimes['entries']; sets: RiskSets }>();

/** They are shared between callers, who must change neither them nor the times. */
export function riskSets({ times, entries }: Lifetimes): RiskSets {
  const known = KNOWN.get(times);
  if (known && known.entries === entries) return known.sets;
  const sets = findRiskSets(times, entries);
  KNOWN.set(times, { entries, sets });
  return sets;
}

function findRiskSets(times: Float64Array, entries: Lifetimes['entries']): RiskSets {
  const leaving = byTime(times);
  const waiting = [...times.keys()];
  if (entries) waiting.sort((a, b) => entries[a] - entries[b]);
  let entered = 0;
  let left = 0;
  const counts: number[] = [];
  const entering = leaving.map((group) => {
    const first = entered;
    while (entered < waiting.length && (!entries || entries[waiting[entered]] < times[group[0]])) entered++;
    counts.push(entered - left);
    left += group.length;
    return waiting.slice(first, entered);
  });
  return { leaving, entering, counts };
}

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

/** Nelson and Aalen's, over each subject's own time at risk. */
export function cumulativeHazards(lifetimes: Lifetimes): Float64Array {
  const { leaving, entering, counts } = riskSets(lifetimes);
  const hazards = new Float64Array(lifetimes.times.length);
  let sum = 0;
  leaving.forEach((group, at) => {
    for (const subject of entering[at]) hazards[subject] -= sum;
    sum += sumOf(group.map((subject) => lifetimes.events[subject])) / counts[at];
    for (const subject of group) hazards[subject] += sum;
  });
  return hazards;
}

/**
 * With Efron's ties: the d subjects who die at one time count as d deaths of their mean weight, and leave the risk set
 * by a d-th at each. Vectors have the design's columns, so their first entry is a plain sum. Each distinct time's part in the scores and
 * the information is multiplied by its entry in any `timeFactors`.
 */
export function coxEquations(
  { weights, rowsEach }: WeightedRows,
  lifetimes: Lifetimes,
  timeFactors?: number[],
): Equations {
  const { times, events } = lifetimes;
  const { leaving: groups, entering, counts } = riskSets(lifetimes);
  const [rows, deaths] = [weights.length, sumOf(events)];
  const rowsOf = (subjects: number[]) => {
    if (rowsEach === 1) return subjects;
    const found = new Array<number>(subjects.length * rowsEach);
    for (let at = 0; at < found.length; at++)
      found[at] = subjects[Math.floor(at / rowsEach)] * rowsEach + (at % rowsEach);
    return found;
  };
  const members = groups.map(rowsOf);
  const entrants = entering.map(rowsOf);
  const firstAtRisk = new Int32Array(times.length);
  entering.forEach((group, at) => group.forEach((subject) => (firstAtRisk[subject] = at)));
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
        const add = (sums: Float64Array, some: number[], sign = 1) => {
          for (const row of some)
            for (let j = 0; j < p; j++) sums[j] += sign * weights[row] * risk[row] * x[row * p + j];
        };
        // Per time: the hazard times the mean covariates, for those who live through it and for those who do not; and that mean.
        const [living, dead, centers] = [0, 1, 2].map(() => new Float64Array(groups.length * p));
        const [atRisk, leaving] = [new Float64Array(p), new Float64Array(p)];
        for (let at = groups.length - 1, death = 0; at >= 0; at--) {
          add(atRisk, members[at]);
          add(leaving.fill(0), dying[at]);
          const d = dying[at].length / rowsEach;
          const weight = ((timeFactors?.[at] ?? 1) * sumOf(dying[at].map((row) => weights[row]))) / d;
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
          // An empty risk set is set to 0, so that no rounding error is carried on.
          if (entering[at].length === counts[at]) atRisk.fill(0);
          else add(atRisk, entrants[at], -1);
        }
        const scores = new Float64Array(times.length * p);
        // Per time, the sum of `living` over all earlier times.
        const before = new Float64Array(living.length);
        for (let at = p; at < before.length; at++) before[at] = before[at - p] + living[at - p];
        members.forEach((some, at) => {
          for (const row of some) {
            const subject = Math.floor(row / rowsEach);
            const now = events[subject] === 1 ? dead : living;
            const start = firstAtRisk[subject] * p;
            const hazard = before[at * p] - before[start] + now[at * p];
            const event = events[subject] * (timeFactors?.[at] ?? 1);
            factors.view[row] = weights[row] * risk[row] * hazard;
            for (let j = 1; j < p; j++) {
              const exposure = before[at * p + j] - before[start + j] + now[at * p + j];
              const expected = risk[row] * (x[row * p + j] * hazard - exposure);
              scores[subject * p + j] +=
                weights[row] * (event * (x[row * p + j] - centers[at * p + j]) - expected);
            }
          }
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
