// One regression on one completed data set: with the labels as they are, or with the weights that correct them.
import type { Value } from '../data/table.js';
import { type Variable, extremesOf, pickValues, summarize } from '../data/variable.js';
import type { Noun } from '../result/noun.js';
import { log } from '../runtime/elementary.js';
import type { Design } from '../statistics/design.js';
import { type Coefficients, type Term, regress } from '../statistics/regression.js';
import { type Lifetimes, coxEquations, riskSets } from '../statistics/survival.js';
import type { Signs } from '../statistics/wald.js';
import { type WeightedRows, fitWeighted, regressionEquations } from '../statistics/weighted-fit.js';
import { clusterVariable, termsOf } from '../synthesize/pool-regression.js';
import type { Categories } from './categories.js';
import type { DataSet } from './data-sets.js';
import type { OutcomeFamily } from './responses.js';

/** What is to be fitted. */
export interface Regression {
  /** In the model of `membership`, the cluster is the response. */
  family: OutcomeFamily | 'membership';
  outcome: string;
  event: Value | null;
  k: number;
  noun: Noun;
  reference: number;
  correction: 'bch' | 'none';
  /** Per subject. */
  weights: Float64Array | undefined;
  design: Design | undefined;
  lifetimes?: Lifetimes;
  /** Of a multinomial outcome, the reference first. */
  levels?: Value[];
  /** Where there is one, the outcome of a data set is the count divided by it. */
  exposure?: Variable;
  /** With a treatment, each class in each arm is in a group of its own, or in −1 if it is left out. */
  cells?: { arms: Categories; groups: number[] };
  /** Whether the errors are sandwich ones even without weights or a correction. */
  robust: boolean;
}

/** The first variable is the outcome, unless that is a lifetime or the cluster. */
export function covariatesOf({ family }: Regression, { variables }: DataSet): Variable[] {
  return variables.slice(family === 'cox' || family === 'membership' ? 0 : 1);
}

export function covariateTerms(regression: Regression, set: DataSet): Term[] {
  return covariatesOf(regression, set).flatMap(termsOf);
}

/**
 * An outcome's coefficients are any intercept, the groups after the first, and the covariates; if it is multinomial, for each
 * level after the first. The groups are the clusters, or the cells of a treatment.
 */
export function layoutOf({ family, levels }: Regression, groups: number, covariates: number) {
  return (levels?.slice(1) ?? [null]).map((level, set) => {
    const first = set * (groups + covariates) - Number(family === 'cox');
    const of = (group: number, sign: number): Signs => (group > 0 ? [[first + group, sign]] : []);
    return {
      level,
      mean: (group: number): Signs => [[first, 1], ...of(group, 1)],
      difference: (group: number, against: number): Signs => [...of(group, 1), ...of(against, -1)],
      covariate: (j: number): Signs => [[first + groups + j, 1]],
    };
  });
}

// With few subjects at risk, the negative weights can outweigh the rest. Events count only while so many are at risk.
const LEAST_AT_RISK = [30, 100, 300, 1000];

function cutShort(lifetimes: Lifetimes, least: number): Lifetimes {
  const { leaving, counts } = riskSets(lifetimes);
  const needed = Math.min(least, Math.ceil((extremesOf(Float64Array.from(counts)).max * least) / 1500));
  const events = lifetimes.events.slice();
  for (const subject of leaving.filter((_, at) => counts[at] < needed).flat()) events[subject] = 0;
  return { ...lifetimes, events };
}

export interface Fit extends Coefficients {
  /** Of a Cox model: the follow-up, without any events that a correction had to ignore. */
  followed?: Lifetimes;
}

/** A subject's weight in a class. */
function shareOf({ labels, indicatorLabels = labels }: DataSet, correction: Float64Array[] | undefined) {
  return (subject: number, c: number) =>
    correction?.[indicatorLabels[subject]][c] ?? Number(labels[subject] === c);
}

const repeatEach = (values: Float64Array, times: number) =>
  new Float64Array(values.length * times).map((_, row) => values[Math.floor(row / times)]);

/** Of a model for an outcome. Under a correction each subject has a row in every class. */
export function outcomeRows(regression: Regression, set: DataSet, correction?: Float64Array[]): WeightedRows {
  const { k, design, weights, exposure, cells } = regression;
  const rowsEach = correction ? k : 1;
  const share = shareOf(set, correction);
  const clusters = new Float64Array(set.labels.length * rowsEach).map((_, row) =>
    correction ? row % k : set.labels[row],
  );
  const covariates = covariateTerms(regression, set).map(({ name, values }) => ({
    name,
    values: repeatEach(values, rowsEach),
  }));
  const subjectOf = (row: number) => Math.floor(row / rowsEach);
  const groups = cells
    ? clusters.map((c, row) => cells.groups[c * cells.arms.levels.length + cells.arms.values[subjectOf(row)]])
    : clusters;
  const grouped = cells
    ? { ...clusterVariable(groups, Math.max(...cells.groups) + 1), name: `cluster × ${cells.arms.name}` }
    : clusterVariable(groups, k);
  return {
    terms: [...termsOf(grouped), ...covariates],
    rowsEach,
    design,
    // A rate that is weighted by its person-time has the equations of a count with an offset.
    weights: clusters.map((c, row) => {
      const subject = subjectOf(row);
      const weight = (weights?.[subject] ?? 1) * (exposure?.values[subject] ?? 1);
      return groups[row] < 0 ? 0 : weight * share(subject, c);
    }),
  };
}

/** Its errors are always a sandwich, since counts vary more than Poisson's law allows. */
function fitRates(rows: WeightedRows, rates: Float64Array): Fit | undefined {
  // Newton's method starts from a rate of 1, and a weak prior takes a row to be worth about one count.
  const { mean } = summarize(rates);
  const scaled = { ...rows, weights: rows.weights.map((weight) => weight * mean) };
  const relative = rates.map((rate) => rate / mean);
  const fit = fitWeighted(scaled, regressionEquations(scaled, [relative], 'log'), true);
  if (fit) fit.estimates[0] += log(mean);
  return fit;
}

/** The coefficients of `membership` are, per cluster after the first, the intercept and the covariates. */
export function fitModel(regression: Regression, set: DataSet, correction?: Float64Array[]): Fit | undefined {
  const { family, k, design, lifetimes, levels } = regression;
  const sandwich = regression.robust || Boolean(regression.weights ?? design ?? correction);
  if (family === 'membership') {
    const { weights = new Float64Array(set.labels.length).fill(1) } = regression;
    const rows = { terms: covariateTerms(regression, set), rowsEach: 1, weights, design };
    const share = shareOf(set, correction);
    const shares = Array.from({ length: k - 1 }, (_, c) =>
      weights.map((__, subject) => share(subject, c + 1)),
    );
    return fitWeighted(rows, regressionEquations(rows, shares, 'logit'), sandwich);
  }

  const rows = outcomeRows(regression, set, correction);
  if (lifetimes) {
    for (const least of correction ? LEAST_AT_RISK : [0]) {
      const followed = correction ? cutShort(lifetimes, least) : lifetimes;
      const fit = fitWeighted(rows, coxEquations(rows, followed), sandwich);
      if (fit && !(correction && fit.separated)) return { ...fit, followed };
    }
    return undefined;
  }
  const response = repeatEach(set.variables[0].values, rows.rowsEach);
  if (family === 'poisson') return fitRates(rows, response);
  const linear = family === 'linear';
  if (sandwich || levels) {
    const indicators = levels && termsOf({ name: '', values: response, levels }).map(({ values }) => values);
    const equations = regressionEquations(rows, indicators ?? [response], linear ? 'identity' : 'logit');
    return fitWeighted(rows, equations, sandwich);
  }
  const kept = [...response.keys()].filter((row) => rows.weights[row] > 0);
  const terms = rows.terms.map(({ name, values }) => ({ name, values: pickValues(values, kept) }));
  return regress(linear ? 'linear' : 'logistic', pickValues(response, kept), terms);
}
