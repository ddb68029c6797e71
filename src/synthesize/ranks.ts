// A skewed column across clusters, by its order.
import { sumOf } from '../data/sum.js';
import { chiSquareTail } from '../statistics/distributions.js';
import { type Quartiles, quartiles } from '../statistics/quantiles.js';
import { skewness, sortedSample, tally } from '../statistics/shape.js';

export interface RankComparison {
  /** Per cluster; null for one without values. */
  quartiles: (Quartiles | null)[];
  /** Of Kruskal and Wallis's test, corrected for ties. */
  p: number | null;
}

const SKEWED = 1;

/** Null unless the column is skewed. Rows labelled −1 and gaps are left out. */
export function compareRanks(
  values: Float64Array,
  labels: ArrayLike<number>,
  k: number,
): RankComparison | null {
  if (!(Math.abs(skewness(sortedSample(values, 1000))) > SKEWED)) return null;
  const all = new Float64Array(values.length);
  let end = 0;
  const groups = Array.from({ length: k }, (_, c) => {
    const start = end;
    for (let row = 0; row < values.length; row++)
      if (labels[row] === c && !Number.isNaN(values[row])) all[end++] = values[row];
    return all.subarray(start, end).sort();
  });
  const { values: distinct, counts } = tally(all.slice(0, end).sort());
  const n = sumOf(counts);
  let passed = 0;
  // About the mean rank.
  const ranks = counts.map((count) => (passed += count) - count / 2 - n / 2);
  const filled = groups.filter(({ length }) => length > 0);
  const between = filled.map((own) => {
    let [sum, at] = [0, 0];
    for (const value of own) {
      while (distinct[at] < value) at++;
      sum += ranks[at];
    }
    return (sum * sum) / own.length;
  });
  const statistic = ((n - 1) * sumOf(between)) / sumOf(ranks.map((rank, at) => counts[at] * rank * rank));
  return {
    quartiles: groups.map(quartiles),
    p: filled.length > 1 && statistic >= 0 ? chiSquareTail(statistic, filled.length - 1) : null,
  };
}
