// One regression on one completed data set: with the labels as they are, or with the weights that correct them.
import type { Value } from '../data/table.js';
import { extremesOf } from '../data/variable.js';
import type { Design } from '../statistics/design.js';
import { type Coefficients, type Term, regress } from '../statistics/regression.js';
import { type Lifetimes, coxEquations, riskSets } from '../statistics/survival.js';
import { type WeightedRows, fitWeighted, regressionEquations } from '../statistics/weighted-fit.js';
import { clusterVariable, termsOf } from '../synthesize/pool-regression.js';
import type { DataSet } from './data-sets.js';

export type RegressionKind = 'linear' | 'logistic' | 'cox' | 'multinomial';

/** What is to be fitted. */
export interface Regression {
  family: RegressionKind;
  outcome: string;
  event: Value | null;
  k: number;
  reference: number;
  correction: 'bch' | 'none';
  /** Per subject. */
  weights: Float64Array | undefined;
  design: Design | undefined;
  lifetimes?: Lifetimes;
  /** Whether the errors are sandwich ones even without weights or a correction. */
  robust: boolean;
}

/** In a linear or logistic model the first variable is the outcome. */
export function covariateTerms({ family }: Regression, { variables }: DataSet): Term[] {
  return variables.slice(family === 'linear' || family === 'logistic' ? 1 : 0).flatMap(termsOf);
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
  const { k, design, weights } = regression;
  const rowsEach = correction ? k : 1;
  const share = shareOf(set, correction);
  const clusters = new Float64Array(set.labels.length * rowsEach).map((_, row) =>
    correction ? row % k : set.labels[row],
  );
  const covariates = covariateTerms(regression, set).map(({ name, values }) => ({
    name,
    values: repeatEach(values, rowsEach),
  }));
  return {
    terms: [...termsOf(clusterVariable(clusters, k)), ...covariates],
    rowsEach,
    design,
    weights: clusters.map((c, row) => {
      const subject = Math.floor(row / rowsEach);
      return (weights?.[subject] ?? 1) * share(subject, c);
    }),
  };
}

/** The coefficients are any intercept, the clusters after the first, and the covariates; in a multinomial model, per cluster after the first, the intercept and the covariates. */
export function fitModel(regression: Regression, set: DataSet, correction?: Float64Array[]): Fit | undefined {
  const { family, k, design, lifetimes } = regression;
  const sandwich = regression.robust || Boolean(regression.weights ?? design ?? correction);
  if (family === 'multinomial') {
    const { weights = new Float64Array(set.labels.length).fill(1) } = regression;
    const rows = { terms: covariateTerms(regression, set), rowsEach: 1, weights, design };
    const share = shareOf(set, correction);
    const shares = Array.from({ length: k - 1 }, (_, c) =>
      weights.map((__, subject) => share(subject, c + 1)),
    );
    return fitWeighted(rows, regressionEquations(rows, shares, false), sandwich);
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
  const linear = family === 'linear';
  return sandwich
    ? fitWeighted(rows, regressionEquations(rows, [response], linear), true)
    : regress(linear ? 'linear' : 'logistic', response, rows.terms);
}
