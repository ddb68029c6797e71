// What is to be predicted.
import { pickValues } from '../../data/variable.js';
import type { OutcomeFamily } from '../responses.js';

/** Lists run over the subjects who are scored. None has a missing value. */
export interface Target {
  family: OutcomeFamily;
  /** A number, a count, a category from 0, or 1 for the event. */
  values: Float64Array;
  weights: Float64Array;
  /** Of a multinomial outcome. */
  categories?: number;
  exposures?: Float64Array;
  times?: Float64Array;
  entries?: Float64Array;
}

export function pickTarget(target: Target, rows: ArrayLike<number>): Target {
  const { values, weights, exposures, times, entries } = target;
  return {
    ...target,
    values: pickValues(values, rows),
    weights: pickValues(weights, rows),
    exposures: exposures && pickValues(exposures, rows),
    times: times && pickValues(times, rows),
    entries: entries && pickValues(entries, rows),
  };
}

/** The sets of coefficients that its model has. */
export const setCount = ({ categories = 2 }: Target): number => categories - 1;

/** Whether it is scored by how pairs of subjects are ordered, and not by the size of the errors. */
export const isRanked = ({ family }: Pick<Target, 'family'>): boolean =>
  family !== 'linear' && family !== 'poisson';
