// What the logit models share: a Newton step that cannot lose, a weak prior, and the size at which a coefficient is infinite.
import { log } from '../../runtime/elementary.js';
import type { Scope } from '../../runtime/memory.js';
import { positiveSolver } from '../../statistics/symmetric.js';

/** Of the weak normal prior on a log odds ratio, whose standard deviation is 5. */
export const PRIOR_PRECISION = 1 / 25;

/** A log odds ratio beyond this is on its way to infinity, as when no one with some covariate gives some answer. */
export const SEPARATED = 12;

// The change in any log odds up to which a whole Newton step is sure to gain.
const SAFE_CHANGE = 1.5;
// Shares of the diagonal, tried in turn.
const RIDGES = [1e-9, 1e-5, 1];
// Per subject: information that is only rounding.
const LEAST_INFORMATION = 1e-13;

/**
 * The share of a Newton step to take, if the whole would change no log odds by more than `change`. A logit's curvature
 * grows at most by the exponential of that change (Bach 2010), so no line search is needed.
 */
export function safeLength(change: number): number {
  return change <= SAFE_CHANGE ? 1 : Math.max(SAFE_CHANGE, log(1 + change)) / change;
}

/** Solves for the Newton step from the lower triangle of an information that may be singular. */
export function newtonSolver(scope: Scope, size: number, subjects: number) {
  const solve = positiveSolver(scope, size);
  return (information: Float64Array, score: Float64Array): Float64Array => {
    for (const ridge of RIDGES) {
      for (let at = 0; at < size * size; at += size + 1)
        information[at] = Math.abs(information[at]) * (1 + ridge) + LEAST_INFORMATION * subjects;
      const step = solve(information, score);
      if (step) return step;
    }
    return new Float64Array(size);
  };
}
