// Heavy tails: t distributions in the place of normal ones, so that a few wild values need no class of their own.
import { log } from '../runtime/elementary.js';
import { logGamma } from '../statistics/distributions.js';

/**
 * The degrees of freedom that are tried. Starts run with the first. But two such classes would fit one with short tails
 * better than one does, so a fit goes on down the list while it gains.
 */
export const DEGREES = [5, 15, 100];
export const SHORTEST_TAILS = DEGREES[DEGREES.length - 1];

export const hasLongTails = ({ degrees }: { degrees: number | null }): boolean =>
  degrees !== null && degrees < SHORTEST_TAILS;

/** The gain in log-likelihood that is significant at 5%. Without such evidence the tails stay long. */
export const LEAST_TAIL_GAIN = 1.92;

/** The terms that no parameter changes in the log density of so many jointly t values, or normal ones for null. */
export function logDensityConstant(count: number, degrees: number | null): number {
  if (degrees === null) return (-count / 2) * log(2 * Math.PI);
  return logGamma((degrees + count) / 2) - logGamma(degrees / 2) - (count / 2) * log(degrees * Math.PI);
}
