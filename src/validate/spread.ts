import { summarize } from '../data/variable.js';

export interface Spread {
  mean: number | null;
  sd: number | null;
}

/** The mean and standard deviation of the values that are not null, where there are enough of them. */
export function meanAndSd(values: readonly (number | null)[]): Spread {
  const { count, mean, sd } = summarize(values.map((value) => value ?? NaN));
  return { mean: count > 0 ? mean + 0 : null, sd: count > 1 ? sd : null };
}
