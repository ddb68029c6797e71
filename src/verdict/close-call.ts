// Whether the choice of k could well have gone another way.
import { LEAST_STABILITY } from '../validate/cluster-stability.js';
import { type Descent, type Measured, isStable, leastStability, shownStability } from './step-down.js';

export interface CloseCall {
  /** The other number of classes. */
  k: number;
  /** The step of the rule whose margin is narrow. */
  cause: 'criterion' | 'agreement' | 'stability' | 'structure';
  message: string;
}

export function closeCallWith(k: number, cause: CloseCall['cause'], why: string): CloseCall {
  return { k, cause, message: `It is a close call with k = ${k}: ${why}.` };
}

// A stability within so many of its standard errors of the limit could lie on its other side.
const ERRORS = 2;

/** `fewer` is the k that would be tried next, if there is one. */
export function closeByStability({ solution, unstable }: Descent, fewer?: number): CloseCall | null {
  const nearLimit = (measured: Measured) =>
    `(${shownStability(measured)}) is within chance of the limit of ${LEAST_STABILITY}, which more \`bootstraps\` could settle`;
  const nearlyStable = unstable.find((each) => leastStability(each, ERRORS) >= LEAST_STABILITY);
  if (nearlyStable) {
    const why = `its least stability ${nearLimit(nearlyStable)}`;
    return closeCallWith(nearlyStable.k, 'stability', why);
  }
  if (!fewer || !isStable(solution) || leastStability(solution, -ERRORS) >= LEAST_STABILITY) return null;
  const why = `the least stability at k = ${solution.k} ${nearLimit(solution)}`;
  return closeCallWith(fewer, 'stability', why);
}
