// What is reported of the fits of a model with classes.
import { log } from '../runtime/elementary.js';
import type { Warning } from '../runtime/errors.js';
import { informationCriteria } from './criteria.js';
import type { Fit } from './fit.js';
import { type GoodnessOfFit, NO_GOODNESS_OF_FIT } from './goodness-of-fit.js';

/** A fit as a paper reports it. Null for one that collapsed. Higher is better in the five criteria. */
export type ClassEvidence = {
  k: number;
  parameterCount: number;
  /** How many of the starts that were run to their end reached the best log-likelihood. */
  startsFinished: number;
  startsReached: number;
} & Record<
  /** `entropy` is relative: 1 if every subject's class is certain. `smallestClass` is a share. */
  'logLikelihood' | 'bic' | 'sabic' | 'aic' | 'caic' | 'icl' | 'entropy' | 'smallestClass',
  number | null
> &
  GoodnessOfFit;

/** What turns a fit's figures into those reported. */
export interface ReportingScale {
  /** The sum of the weights. */
  subjects: number;
  designEffect: number;
  /** What takes the log-likelihood to the data's own scale. */
  jacobian?: number;
}

export function evidenceFor(
  fit: Fit,
  { subjects, designEffect, jacobian = 0 }: ReportingScale,
): ClassEvidence {
  const { k, parameterCount, estimates } = fit;
  const logLikelihood = fit.logLikelihood + jacobian;
  const figures = {
    logLikelihood: logLikelihood * designEffect,
    ...informationCriteria({ ...fit, logLikelihood }, subjects),
    entropy: k > 1 ? 1 - fit.entropy / (subjects * log(k)) : null,
    smallestClass: Math.min(...fit.sizes) / subjects,
  };
  const blank = {
    logLikelihood: null,
    bic: null,
    sabic: null,
    aic: null,
    caic: null,
    icl: null,
    entropy: null,
    smallestClass: null,
  };
  return {
    k,
    parameterCount,
    ...(estimates.collapsed ? blank : figures),
    ...NO_GOODNESS_OF_FIT,
    startsFinished: fit.finished,
    startsReached: fit.reached,
  };
}

export function convergenceWarnings({ converged, reached, finished }: Fit): Warning[] {
  const rising = 'The likelihood was still rising when the fit stopped. Raise `maxIterations`, or lower `k`.';
  const once = `Only one of ${finished} starts reached the best likelihood, so there may be a better fit. Raise \`starts\`.`;
  return [
    ...(converged ? [] : [{ code: 'not-converged' as const, message: rising }]),
    ...(reached === 1 && finished > 1 ? [{ code: 'not-replicated' as const, message: once }] : []),
  ];
}

export const NOT_IDENTIFIED: Warning = {
  code: 'not-identified' as const,
  message:
    'The data do not fix all of the parameters, so they have no standard errors, and other values may fit as well. Lower `k`.',
};
