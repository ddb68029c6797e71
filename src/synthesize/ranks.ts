// A skewed column across clusters, by its order.
import type { Tally } from '../data/scan.js';
import { sumOf } from '../data/sum.js';
import { chiSquareTail } from '../statistics/distributions.js';
import { type Quartiles, quartilesOfTally } from '../statistics/quantiles.js';
import { sumsByGroup } from '../statistics/sampling.js';
import { skewness, sortedSample, tally } from '../statistics/shape.js';

export interface RankComparison {
  /** Per cluster; null for one without values. */
  quartiles: (Quartiles | null)[];
  /** Of Kruskal and Wallis's test, corrected for ties. */
  p: number | null;
}

/** With the quartiles over all clusters. */
export type Ranked = RankComparison & { overall: Quartiles | null };

const SKEWED = 1;

export const hasSkew = (values: Float64Array): boolean => Math.abs(skewness(sortedSample(values))) > SKEWED;

/** Of the rows that have a value and are `wanted`. */
function tallyOf(values: Float64Array, wanted: (row: number) => boolean, frequencies?: Float64Array): Tally {
  const isCounted = (value: number, row: number) => !Number.isNaN(value) && wanted(row);
  const found = tally(values.filter(isCounted).sort());
  if (!frequencies) return found;
  const places = new Map(found.values.map((value, at) => [value, at]));
  const groups = values.map((value, row) => (isCounted(value, row) ? (places.get(value) ?? -1) : -1));
  return { values: found.values, counts: Array.from(sumsByGroup(frequencies, groups, places.size)) };
}

/** Rows labelled −1 and gaps are left out. */
export function compareRanks(
  values: Float64Array,
  labels: ArrayLike<number>,
  k: number,
  frequencies?: Float64Array,
): Ranked {
  const groups = Array.from({ length: k }, (_, c) =>
    tallyOf(values, (row) => labels[row] === c, frequencies),
  );
  const { values: distinct, counts } = tallyOf(values, (row) => labels[row] >= 0, frequencies);
  const n = sumOf(counts);
  let passed = 0;
  // About the mean rank.
  const ranks = counts.map((count) => (passed += count) - count / 2 - n / 2);
  const filled = groups.filter((group) => group.values.length > 0);
  const between = filled.map((group) => {
    let [sum, at] = [0, 0];
    group.values.forEach((value, place) => {
      while (distinct[at] < value) at++;
      sum += group.counts[place] * ranks[at];
    });
    return (sum * sum) / sumOf(group.counts);
  });
  const statistic = ((n - 1) * sumOf(between)) / sumOf(ranks.map((rank, at) => counts[at] * rank * rank));
  return {
    quartiles: groups.map(quartilesOfTally),
    overall: quartilesOfTally({ values: distinct, counts }),
    p: filled.length > 1 && statistic >= 0 ? chiSquareTail(statistic, filled.length - 1) : null,
  };
}
