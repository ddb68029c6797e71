// A column over all clusters together.
import { sumOf } from '../data/sum.js';
import type { Quartiles } from '../statistics/quantiles.js';
import type { Comparison } from './compare.js';

/** Of the observed values of the subjects with a label, under any weights. */
export interface Overall {
  /** The subjects with a value. */
  count: number;
  /** Null for categories. */
  mean: number | null;
  sd: number | null;
  /** By level. Null for numbers. */
  shares: number[] | null;
  /** Null unless it is a skewed number. */
  quartiles: Quartiles | null;
}

/** All but the quartiles follow exactly from the clusters' own figures. */
export function poolClusters(compared: Comparison, quartiles: Quartiles | null = null): Overall {
  const { counts, weightedCounts: weights = counts, means, sds, shares } = compared;
  const count = sumOf(counts);
  if (count === 0) return { count, mean: null, sd: null, shares: null, quartiles };
  const average = (values: (number | null)[]) =>
    sumOf(values.map((value, c) => weights[c] * (value ?? 0))) / sumOf(weights);
  if (!means) return { count, mean: null, sd: null, shares: shares && shares.map(average), quartiles };
  const mean = average(means);
  const squares = means.map((own, c) => {
    const [distance, sd] = [(own ?? mean) - mean, sds?.[c] ?? 0];
    return distance * distance + (sd * sd * (counts[c] - 1)) / Math.max(1, counts[c]);
  });
  const sd = count > 1 ? Math.sqrt((average(squares) * count) / (count - 1)) : null;
  return { count, mean, sd, shares: null, quartiles };
}
