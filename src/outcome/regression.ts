// A regression that involves the clusters: its terms against any reference, and its tests.
import type { Value } from '../data/table.js';
import { LacunaError } from '../runtime/errors.js';
import { show } from '../runtime/words.js';
import type { Signs } from '../statistics/wald.js';
import {
  type PooledRegression,
  type PooledTerm,
  separationWarning,
  termsOf,
} from '../synthesize/pool-regression.js';
import type { DataSet } from './data-sets.js';
import {
  CONFIDENCE,
  type ClassTest,
  type Estimation,
  type Ratios,
  estimate,
  ratioNoun,
} from './estimation.js';
import type { Grouping } from './grouping.js';
import { type Fit, type Regression, covariateTerms, covariatesOf, layoutOf } from './models.js';
import {
  type ProportionalHazards,
  proportionalityWarning,
  testProportionality,
} from './proportional-hazards.js';
import type { OutcomeFamily } from './responses.js';

export interface ClusterTerm extends PooledTerm, Ratios {
  /** The cluster that it sets against the reference; null for an intercept or a covariate of an outcome. */
  cluster: number | null;
  /** The category of a multinomial outcome that it sets against the `referenceLevel`. */
  level: Value | null;
}

export interface Comparisons {
  terms: ClusterTerm[];
  /** The same with the labels taken as true. Null without a correction. */
  uncorrected: ClusterTerm[] | null;
}

/** What was modelled, and on what. */
export interface Modelled extends Omit<PooledRegression, 'family' | 'terms'> {
  /** The `weibull` hazards are those of a joint model. */
  family: OutcomeFamily | 'weibull';
  /** The category of a multinomial outcome that the others are compared with. */
  referenceLevel: Value | null;
  /** The column of a count's person-time. */
  exposure: string | null;
  correction: 'bch' | 'none';
  /** What classification errors do to these estimates, and how much of each column was imputed, in words. */
  note: string;
  /** Whether sampling weights were used. */
  weighted: boolean;
}

export interface ClusterRegression extends Modelled, Comparisons {
  reference: number;
  /** Of each covariate that has categories, the one without a term. */
  covariateReferences: { column: string; level: Value }[];
  /** Whether the clusters differ at all. Null if there is only one. */
  overall: ClassTest | null;
  /** The same for each risk factor, with all its levels. Null for an outcome. */
  byFactor: (ClassTest & { column: string })[] | null;
  /** The terms with each cluster as the reference, so that a report can change it. Null above 12 clusters. */
  byReference: Comparisons[] | null;
  /** Null but for a Cox model whose coefficients are all finite. */
  proportionalHazards: ProportionalHazards | null;
}

const MOST_REFERENCES = 12;
const INTERCEPT = '(Intercept)';

type Contrast = Pick<ClusterTerm, 'term' | 'cluster' | 'level'> & { signs: Signs };

/** Each term against a reference, as a sum of the coefficients that have cluster 0 as theirs. */
function contrasts(regression: Regression, covariates: string[], reference: number): Contrast[] {
  const { family, k } = regression;
  const others = Array.from({ length: k }, (_, c) => c).filter((c) => c !== reference);
  if (family === 'membership') {
    const names = [INTERCEPT, ...covariates];
    const of = (c: number, j: number, sign: number): Signs =>
      c > 0 ? [[(c - 1) * names.length + j, sign]] : [];
    return others.flatMap((cluster) =>
      names.map((term, j) => ({
        term,
        cluster,
        level: null,
        signs: [...of(cluster, j, 1), ...of(reference, j, -1)],
      })),
    );
  }
  return layoutOf(regression, k, covariates.length).flatMap(({ level, mean, difference, covariate }) => [
    ...(family === 'cox' ? [] : [{ term: INTERCEPT, cluster: null, level, signs: mean(reference) }]),
    ...others.map((cluster) => ({
      term: `cluster=${cluster}`,
      cluster,
      level,
      signs: difference(cluster, reference),
    })),
    ...covariates.map((term, j) => ({ term, cluster: null, level, signs: covariate(j) })),
  ]);
}

export function modelled(
  { family, outcome, event, levels, exposure, weights }: Regression,
  sets: DataSet[],
  { corrected, note }: Estimation,
): Omit<Modelled, 'warnings'> {
  return {
    outcome,
    family: family === 'membership' ? 'multinomial' : family,
    event,
    referenceLevel: levels?.[0] ?? null,
    exposure: exposure?.name ?? null,
    rows: sets[0].labels.length,
    imputations: sets.length,
    confidence: CONFIDENCE,
    correction: corrected ? 'bch' : 'none',
    note,
    weighted: weights !== undefined,
  };
}

export function clusterRegression(
  grouping: Grouping,
  regression: Regression,
  sets: DataSet[],
): ClusterRegression {
  const { family, k, outcome, reference } = regression;
  const covariates = covariateTerms(regression, sets[0]).map(({ name }) => name);
  const all = contrasts(regression, covariates, 0);
  if (all.length === 0) throw new LacunaError('fit-failed', `There is only one ${regression.noun.one}.`);
  const ofClusters = all.filter(({ term, cluster }) => cluster !== null && term !== INTERCEPT);
  const watched = ofClusters.map(({ signs }) => signs);
  const estimation = estimate(grouping, regression, sets, {
    rows: sets[0].labels.length,
    size: all.length,
    watched,
    what: `The estimates for ${regression.family === 'membership' ? 'the risk factors' : show(outcome)}`,
    toward: 'no effect',
  });
  const { plain, corrected, pool, test } = estimation;
  const pooled = (fits: Fit[], against: number) =>
    contrasts(regression, covariates, against).map(({ signs, ...named }) => ({
      ...named,
      ...pool(fits, signs),
    }));
  const comparisons = (against: number): Comparisons => ({
    terms: pooled(corrected ?? plain, against),
    uncorrected: corrected ? pooled(plain, against) : null,
  });
  const variables = covariatesOf(regression, sets[0]);
  const columnOfTerm = variables.flatMap((variable) => termsOf(variable).map(() => variable.name));
  const factorTest = (column: string) => ({
    column,
    ...test(watched.filter((_, at) => columnOfTerm[at % covariates.length] === column)),
  });
  const proportionalHazards = testProportionality(regression, sets, corrected ?? plain, estimation);
  return {
    ...modelled(regression, sets, estimation),
    reference,
    covariateReferences: variables.flatMap(({ name, levels }) =>
      levels ? { column: name, level: levels[0] } : [],
    ),
    ...comparisons(reference),
    overall: k > 1 ? test(watched) : null,
    byFactor: family === 'membership' ? variables.map(({ name }) => factorTest(name)) : null,
    byReference: k <= MOST_REFERENCES ? Array.from({ length: k }, (_, c) => comparisons(c)) : null,
    proportionalHazards,
    warnings: [
      ...separationWarning(plain, outcome, ratioNoun(regression)),
      ...estimation.warnings,
      ...proportionalityWarning(proportionalHazards, regression),
    ],
  };
}
