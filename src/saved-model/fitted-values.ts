// What a model's saved centers and scales tell of the values that it was fitted to.
import { featureNames } from '../data/encoding.js';
import type { Scaling } from '../data/matrix.js';
import type { Value } from '../data/table.js';

export interface FittedValues {
  /** Of a number that had only these two values. */
  two?: [number, number];
  /** The mean and the standard deviation of any other. */
  moments?: { center: number; scale: number };
}

// A sample's variance has the divisor n − 1, and imputations differ a little.
const SLACK = 0.03;
// A column that came standardized has a scale of 1 too, and a mean of all but 0.
const LEAST_SHARE = 1e-4;

/** Two whole numbers in a row, as 0 and 1 or 1 and 2, if a column of just those has this mean and variance. */
function twoWith(mean: number, variance?: number): FittedValues['two'] {
  const low = Math.floor(mean);
  const expected = (mean - low) * (low + 1 - mean);
  return expected > LEAST_SHARE && Math.abs((variance ?? expected) / expected - 1) < SLACK
    ? [low, low + 1]
    : undefined;
}

/** Of a column that was standardized by its mean and standard deviation. */
export function fromMoments({ center, scale }: { center: number; scale: number }): FittedValues {
  const two = twoWith(center, scale * scale);
  return two ? { two } : { moments: { center, scale } };
}

export interface Scaled {
  variables: string[];
  levels?: (Value[] | null)[];
  scaling?: Scaling;
  covariance?: unknown;
}

/** Per variable of a model that scales a two-valued number by its range, and others by their spread or not at all. */
export function fromScaling({ variables, levels, scaling, covariance }: Scaled): FittedValues[] {
  const isStandardized = scaling?.scale.some((scale) => scale !== 1);
  let next = 0;
  return variables.map((name, j) => {
    const at = next;
    next += featureNames({ name, levels: levels?.[j] ?? undefined }).length;
    if (levels?.[j] || scaling?.scale[at] !== 1) return {};
    if (isStandardized) return { two: twoWith(scaling.center[at]) };
    return Array.isArray(covariance)
      ? { two: twoWith(scaling.center[at], (covariance as number[][])[at][at]) }
      : {};
  });
}
