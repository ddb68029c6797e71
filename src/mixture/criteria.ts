// The criteria by which mixtures are compared, with L the log-likelihood, m the parameters, n the subjects and E the entropy.
import { maxBy } from '../data/max-by.js';
import { log } from '../runtime/elementary.js';
import { withScope } from '../runtime/memory.js';
import type { Collapsible } from './estimator.js';

export interface Assessed {
  k: number;
  estimates: Collapsible;
  logLikelihood: number;
  parameterCount: number;
  /** Of the subjects' probabilities of the classes. */
  entropy: number;
}

export function bicOf(logLikelihood: number, parameterCount: number, subjects: number): number {
  return 2 * logLikelihood - parameterCount * log(subjects);
}

/** Higher is better in all five. */
export function informationCriteria({ logLikelihood, parameterCount, entropy }: Assessed, subjects: number) {
  const bic = bicOf(logLikelihood, parameterCount, subjects);
  return {
    /** 2L − m·ln n */
    bic,
    /** 2L − m·ln((n + 2) / 24) */
    sabic: bicOf(logLikelihood, parameterCount, (subjects + 2) / 24),
    /** 2L − 2m */
    aic: 2 * (logLikelihood - parameterCount),
    /** 2L − m·(ln n + 1) */
    caic: bic - parameterCount,
    /** BIC − 2E */
    icl: bic - 2 * entropy,
  };
}

/** Of the rows' probabilities of the classes, row-major, with each row counted `weights` times. */
export function posteriorEntropy(posterior: Float64Array, weights: Float64Array): number {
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

export const SELECTS = ['groups', 'bic', 'sabic', 'aic', 'caic', 'icl'] as const;
export type Select = (typeof SELECTS)[number];

/** `groups` counts as BIC. */
export function bestFit<Fit extends Assessed>(fits: readonly Fit[], select: Select, subjects: number): Fit {
  return maxBy(fits, (fit) => informationCriteria(fit, subjects)[select === 'groups' ? 'bic' : select]);
}

/** The criteria of Thanataveerat's thesis. All null for a fit that collapsed. */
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

/** `single` is the log-likelihood at k = 1. */
export function evidenceOf(fit: Assessed, subjects: number, single: number): MixtureEvidence {
  const { k, logLikelihood, parameterCount, entropy } = fit;
  if (fit.estimates.collapsed)
    return { k, logLikelihood: null, parameterCount, bic: null, aic: null, icl: null, nec: null, awe: null };
  const { bic, aic, icl } = informationCriteria(fit, subjects);
  const nec = logLikelihood > single ? entropy / (logLikelihood - single) : null;
  const awe = 2 * parameterCount * (1.5 + log(subjects)) - 2 * logLikelihood;
  return { k, logLikelihood, parameterCount, bic, aic, icl, nec: k === 1 ? 1 : nec, awe };
}

/** The first of the best. */
export function bestBy<Row extends { evidence: MixtureEvidence }>(rows: Row[], criterion: Criterion): Row {
  const sign = criterion === 'nec' || criterion === 'awe' ? -1 : 1;
  return maxBy(rows, ({ evidence }) =>
    evidence[criterion] === null ? -Infinity : sign * evidence[criterion],
  );
}

/** A difference in BIC that is very strong evidence (Kass and Raftery 1995). */
export const DECISIVE = 10;
