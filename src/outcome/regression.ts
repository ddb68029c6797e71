// A regression that involves the clusters: fitted to each data set, corrected where it can be, and pooled.
import { LacunaError } from '../runtime/errors.js';
import { counted, show } from '../runtime/words.js';
import { designDf } from '../statistics/design.js';
import type { Coefficients } from '../statistics/regression.js';
import {
  type PooledRegression,
  type PooledTerm,
  type Ratio,
  checkRows,
  poolContrast,
  ratioOf,
  separationWarning,
} from '../synthesize/pool-regression.js';
import type { DataSet } from './data-sets.js';
import { type Grouping, bchWeights } from './grouping.js';
import { type RegressionKind, type Regression, covariateTerms, fitModel } from './models.js';
import {
  type ProportionalHazards,
  proportionalityWarning,
  testProportionality,
} from './proportional-hazards.js';

export interface ClusterTerm extends PooledTerm {
  /** Of a Cox or joint model, whose `estimate` is its log. */
  hazardRatio: Ratio | null;
  /** The cluster that it sets against the reference; null for an intercept or a covariate of an outcome. */
  cluster: number | null;
}

export interface Comparisons {
  terms: ClusterTerm[];
  /** The same with the labels taken as true. Null without a correction. */
  uncorrected: ClusterTerm[] | null;
}

export interface ClusterRegression extends Omit<PooledRegression, 'family' | 'terms'>, Comparisons {
  /** The `weibull` hazards are those of a joint model. */
  family: RegressionKind | 'weibull';
  reference: number;
  correction: 'bch' | 'none';
  /** What classification errors do to these estimates, and how much of each column was imputed, in words. */
  note: string;
  /** Whether sampling weights were used. */
  weighted: boolean;
  /** The terms with each cluster as the reference, so that a report can change it. Null above 12 clusters. */
  byReference: Comparisons[] | null;
  /** Null but for a Cox model whose coefficients are all finite. */
  proportionalHazards: ProportionalHazards | null;
}

const MOST_REFERENCES = 12;
// A correction has failed if it makes the standard error of a log ratio so large, and so many times what it was.
const UNSTABLE = { error: 0.5, inflation: 3 };
const CONFIDENCE = 0.95;
const PULLED = 'The labels are taken as true. Wrong labels pull the estimates toward no effect';
const NOTES = {
  bch: 'The estimates are corrected for wrong labels by the three-step BCH method. The uncorrected ones are pulled toward no effect.',
  certain: 'The labels are all but certain, so no correction is needed.',
  hopeless: `${PULLED}, and could not be corrected.`,
  declined: `${PULLED}.`,
  impossible: `${PULLED}, and this method has no probabilities by which to correct that.`,
};

type Signs = [at: number, sign: number][];

/** Each term against a reference, as a sum of the coefficients that have cluster 0 as theirs. */
function contrasts(
  { family, k }: Regression,
  covariates: string[],
  reference: number,
): { term: string; cluster: number | null; signs: Signs }[] {
  const others = Array.from({ length: k }, (_, c) => c).filter((c) => c !== reference);
  const against = (c: number, at: (cluster: number) => number): Signs =>
    [c, reference].flatMap((each, side): Signs => (each > 0 ? [[at(each), 1 - 2 * side]] : []));
  if (family === 'multinomial') {
    const names = ['(Intercept)', ...covariates];
    return others.flatMap((cluster) =>
      names.map((term, j) => ({ term, cluster, signs: against(cluster, (c) => (c - 1) * names.length + j) })),
    );
  }
  const first = family === 'cox' ? -1 : 0;
  const intercept = [...new Set([0, reference])].map((at): Signs[0] => [at, 1]);
  return [
    ...(family === 'cox' ? [] : [{ term: '(Intercept)', cluster: null, signs: intercept }]),
    ...others.map((cluster) => ({
      term: `cluster=${cluster}`,
      cluster,
      signs: against(cluster, (c) => first + c),
    })),
    ...covariates.map((term, j) => ({ term, cluster: null, signs: [[first + k + j, 1]] as Signs })),
  ];
}

/** The BCH weights, or the reason why there are none. */
function correctionFor(grouping: Grouping, correction: Regression['correction']) {
  if (!grouping.posterior) return 'impossible';
  return correction === 'none' ? 'declined' : bchWeights(grouping);
}

export function clusterRegression(
  grouping: Grouping,
  regression: Regression,
  sets: DataSet[],
): ClusterRegression {
  const { family, k, outcome, event, reference, correction } = regression;
  const covariates = covariateTerms(regression, sets[0]).map(({ name }) => name);
  const rows = sets[0].labels.length;
  const size = contrasts(regression, covariates, 0).length;
  if (size === 0) throw new LacunaError('fit-failed', 'There is only one cluster.');
  checkRows(size, rows);
  const df = regression.design && designDf(regression.design);
  if (df === 0)
    throw new LacunaError(
      'too-few-rows',
      'No stratum has two sampling units with subjects that can be used.',
    );
  const fitAll = (weights?: Float64Array[]) => {
    const fits = sets.flatMap((set) => fitModel(regression, set, weights) ?? []);
    return fits.length === sets.length ? fits : undefined;
  };
  const plain = fitAll();
  if (!plain) throw new LacunaError('fit-failed', 'The data do not fix its coefficients.');

  const weights = correctionFor(grouping, correction);
  const attempt = typeof weights === 'string' ? undefined : fitAll(weights);
  const residualDf = family === 'linear' || family === 'logistic' ? rows - size : undefined;
  const completeDf = df ?? residualDf;
  const pooled = (fits: Coefficients[], against: number) =>
    contrasts(regression, covariates, against).map(({ term, cluster, signs }): ClusterTerm => {
      const estimate = poolContrast(fits, signs, { completeDf, confidence: CONFIDENCE });
      const ratio = family === 'linear' ? null : ratioOf(estimate);
      return {
        term,
        cluster,
        ...estimate,
        oddsRatio: family === 'cox' ? null : ratio,
        hazardRatio: family === 'cox' ? ratio : null,
      };
    });
  const isUnstable = (fits: Coefficients[]) => {
    const [before, after] = [pooled(plain, 0), pooled(fits, 0)];
    const isLost = ({ term, cluster, standardError }: ClusterTerm, at: number) =>
      cluster !== null &&
      term !== '(Intercept)' &&
      standardError > Math.max(UNSTABLE.error, UNSTABLE.inflation * before[at].standardError);
    return fits.some(({ separated }) => separated) || (family !== 'linear' && after.some(isLost));
  };
  const corrected = attempt && !isUnstable(attempt) ? attempt : undefined;
  const whyNot = typeof weights === 'string' ? weights : 'hopeless';
  const status = corrected ? 'bch' : whyNot;
  const comparisons = (against: number): Comparisons => ({
    terms: pooled(corrected ?? plain, against),
    uncorrected: corrected ? pooled(plain, against) : null,
  });
  const proportionalHazards = testProportionality(regression, sets, corrected ?? plain, {
    correction: corrected && typeof weights !== 'string' ? weights : undefined,
    designDf: df,
  });
  const message = `The estimates for ${show(outcome)} could not be corrected for wrong labels: the classes overlap too much, or one has too few events. They are pulled toward no effect.`;
  return {
    outcome,
    family,
    event,
    rows,
    imputations: sets.length,
    confidence: CONFIDENCE,
    reference,
    ...comparisons(reference),
    correction: corrected ? 'bch' : 'none',
    note:
      NOTES[status] +
      (df === undefined
        ? ''
        : ` The standard errors are design-based, on ${counted(df, 'degree')} of freedom.`),
    weighted: regression.weights !== undefined,
    byReference: k <= MOST_REFERENCES ? Array.from({ length: k }, (_, c) => comparisons(c)) : null,
    proportionalHazards,
    warnings: [
      ...separationWarning(plain, outcome, family === 'cox' ? 'a hazard ratio' : 'an odds ratio'),
      ...(status === 'hopeless' ? [{ code: 'not-corrected', message }] : []),
      ...proportionalityWarning(proportionalHazards, regression),
    ],
  };
}
