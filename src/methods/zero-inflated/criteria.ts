import type { MixtureFit } from '../../cluster/mixture/fit-variants.js';
import type { Variant } from '../../cluster/mixture/mixture.js';
import { log } from '../../runtime/elementary.js';
import type { Criterion } from './options.js';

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

export interface FitSummary extends MixtureEvidence, Variant {
  iterations: number;
  converged: boolean;
  /** Whether a variance fell to its floor, as on tied values. */
  collapsed: boolean;
}

export function evidenceOf(fit: MixtureFit, subjects: number, single: number): MixtureEvidence {
  const { k, logLikelihood, parameterCount, bic, entropy } = fit;
  if (fit.mixture.collapsed)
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
