// Whether a subject's values are too far from a class for the subject to be one of its members.
import { exp, log } from '../runtime/elementary.js';
import { withScope } from '../runtime/memory.js';
import { fTail } from '../statistics/distributions.js';
import { dot, inverted, positiveSolver } from '../statistics/symmetric.js';
import type { CellPlace } from './cell-notes.js';

/** The cells that set the subject at this position among those assigned apart from a cluster. None if they fit it. */
export type Misfits = (position: number, cluster: number) => CellPlace[];

/** The tail probability below which a subject does not fit. */
export const RARE = 0.001;
// A class is judged as a t with at most these degrees of freedom, since it is estimated and seldom exactly normal.
const MOST_DEGREES = 10;
// Likewise a count is given at least this negative binomial dispersion, and this mean.
const LEAST = { dispersion: 0.2, mean: 0.1 };
const MOST_NAMED = 3;

/** The F statistic with this tail probability. */
function fCritical(tail: number, df1: number, df2: number): number {
  let [low, high] = [0, 50];
  for (let step = 0; step < 30; step++) {
    const middle = (low + high) / 2;
    if (fTail(exp(middle), df1, df2) > tail) low = middle;
    else high = middle;
  }
  return exp(high);
}

/**
 * Gives a test of standardized residuals, NaN where missing, and of their squared Mahalanobis `distance`. That is by
 * default their sum of squares, or 'correlated' where they may all be one deviation over again, as a subject's visits
 * may. The test gives the positions of the residuals to blame, or none.
 */
export function residualTest(degrees: number | null = null) {
  const df = Math.min(degrees ?? Infinity, MOST_DEGREES);
  const limits = new Map<number, { one: number; all: number }>();
  const limitsFor = (count: number) => {
    const found = limits.get(count) ?? {
      one: Math.sqrt(fCritical(RARE / count, 1, df)),
      all: count * fCritical(RARE, count, df),
    };
    limits.set(count, found);
    return found;
  };
  return (residuals: ArrayLike<number>, distance?: number | 'correlated'): number[] => {
    let [count, squares, largest] = [0, 0, 0];
    for (let at = 0; at < residuals.length; at++) {
      if (Number.isNaN(residuals[at])) continue;
      count++;
      squares += residuals[at] * residuals[at];
      largest = Math.max(largest, Math.abs(residuals[at]));
    }
    if (count === 0) return [];
    const { one, all } = limitsFor(count);
    const isNear =
      distance === 'correlated' ? squares / count <= limitsFor(1).all : (distance ?? squares) <= all;
    if (isNear && largest <= one) return [];
    const size = (at: number) => Math.abs(residuals[at]);
    const blamed = Array.from(residuals, (_, at) => at)
      .filter((at) => size(at) >= Math.min(one, largest / 2))
      .sort((a, b) => size(b) - size(a));
    return blamed.filter((at, rank) => rank < MOST_NAMED || size(at) > one);
  };
}

/** Gives the squared Mahalanobis distance of the deviations that are not NaN; undefined if the matrix is no covariance. */
export function observedDistance(covariance: Float64Array, size: number) {
  const precision = inverted(covariance, size)?.inverse;
  return (deviations: Float64Array): number | undefined => {
    if (!precision) return undefined;
    const gaps = [...deviations.keys()].filter((j) => Number.isNaN(deviations[j]));
    const filled = deviations.map((value) => value || 0);
    const pulls = filled.map((_, j) => dot(filled, precision.subarray(j * size)));
    if (gaps.length === 0) return dot(filled, pulls);
    // The distance of the observed part is the least that any filling of the gaps gives.
    const gapPulls = Float64Array.from(gaps, (j) => pulls[j]);
    const block = Float64Array.from(gaps.flatMap((i) => gaps.map((j) => precision[i * size + j])));
    const solved = withScope((scope) => positiveSolver(scope, gaps.length)(block, gapPulls));
    return solved && dot(filled, pulls) - dot(gapPulls, solved);
  };
}

/** The deviance residual of a negative binomial count with variance μ + α·μ². */
export function countResidual(count: number, mean: number, dispersion = 0): number {
  const mu = Math.max(LEAST.mean, mean);
  const size = 1 / Math.max(LEAST.dispersion, dispersion);
  const half = (count > 0 ? count * log(count / mu) : 0) - (count + size) * log((count + size) / (mu + size));
  return Math.sign(count - mu) * Math.sqrt(2 * Math.max(0, half));
}

/** Of a censored value, which may lie anywhere on this `side` of its limit. */
export function censoredResidual(residual: number, side: number): number {
  return residual * side < 0 ? 0 : residual;
}

/**
 * An amount whose SD is large for its mean has a long right tail, of which a model with neither a transform
 * nor t tails knows nothing. Its residuals above the mean are divided by this: about what a log-normal needs, up to 3.
 */
export function rightTailAllowance(mean: number, sd: number): number {
  return mean > 0 ? Math.min(3, 1 + (3 * sd) / mean) : 1;
}
