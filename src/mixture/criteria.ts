// The criteria by which mixtures are compared.
import { withScope } from '../runtime/memory.js';
import { log } from '../runtime/elementary.js';
import type { EmRun } from './em.js';
import type { Collapsible } from './estimator.js';

/** With L the log-likelihood, m the parameters and E the entropy. All null for a fit that collapsed. */
export type MixtureEvidence = {
  k: number;
  logLikelihood: number | null;
  parameterCount: number;
  /** 2L − m·ln n; higher is better. */
  bic: number | null;
  /** 2L − 2m; higher is better. */
  aic: number | null;
  /** BIC − 2E; higher is better. */
  icl: number | null;
  /** E / (L − L at k = 1), and 1 at k = 1; lower is better. */
  nec: number | null;
  /** −2L + 2m·(3/2 + ln n); lower is better. */
  awe: number | null;
};

export type Criterion = Exclude<keyof MixtureEvidence, 'k' | 'logLikelihood' | 'parameterCount'>;

export interface Assessed extends Pick<EmRun<Collapsible>, 'estimates' | 'logLikelihood'> {
  k: number;
  parameterCount: number;
  entropy: number;
}

export function bicOf(logLikelihood: number, parameterCount: number, subjects: number): number {
  return 2 * logLikelihood - parameterCount * log(subjects);
}

/** Of the rows' probabilities of the clusters, row-major, with each row counted `weights` times. */
export function entropyOf(posterior: Float64Array, weights: Float64Array): number {
  const { length } = weights;
  return withScope((scope) =>
    scope.kernels.weightedEntropy(
      scope.floatsFrom(posterior).pointer,
      length,
      posterior.length / length,
      scope.floatsFrom(weights).pointer,
    ),
  );
}

/** `single` is the log-likelihood at k = 1. */
export function evidenceOf(fit: Assessed, subjects: number, single: number): MixtureEvidence {
  const { k, logLikelihood, parameterCount, entropy } = fit;
  const bic = bicOf(logLikelihood, parameterCount, subjects);
  if (fit.estimates.collapsed)
    return { k, logLikelihood: null, parameterCount, bic: null, aic: null, icl: null, nec: null, awe: null };
  return {
    k,
    logLikelihood,
    parameterCount,
    bic,
    aic: 2 * (logLikelihood - parameterCount),
    icl: bic - 2 * entropy,
    nec: k === 1 ? 1 : logLikelihood > single ? entropy / (logLikelihood - single) : null,
    awe: 2 * parameterCount * (1.5 + log(subjects)) - 2 * logLikelihood,
  };
}

/** The first of the best. */
export function bestBy<Row extends { evidence: MixtureEvidence }>(rows: Row[], criterion: Criterion): Row {
  const score = ({ evidence }: Row) => {
    const value = evidence[criterion];
    return value === null ? -Infinity : criterion === 'nec' || criterion === 'awe' ? -value : value;
  };
  return rows.reduce((best, row) => (score(row) > score(best) ? row : best));
}
