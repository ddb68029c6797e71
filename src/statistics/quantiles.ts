import type { Tally } from '../data/scan.js';

/** By linear interpolation, as R does by default. */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  const position = share * (sorted.length - 1);
  const below = Math.floor(position);
  return position === below
    ? sorted[below]
    : sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]);
}

export function median(values: ArrayLike<number>): number {
  return quantile(Float64Array.from(values).sort(), 0.5);
}

export interface Quartiles {
  min: number;
  lowerQuartile: number;
  median: number;
  upperQuartile: number;
  max: number;
}

function quartilesBy(at: (share: number) => number): Quartiles {
  const [min, lowerQuartile, middle, upperQuartile, max] = [0, 0.25, 0.5, 0.75, 1].map(at);
  return { min, lowerQuartile, median: middle, upperQuartile, max };
}

/** Null for no values. */
export function quartiles(values: ArrayLike<number>): Quartiles | null {
  const sorted = new Float64Array(values).sort();
  return sorted.length === 0 ? null : quartilesBy((share) => quantile(sorted, share));
}

/** The least of the `sorted` values at which each share of the weight is reached, as R's svyquantile. Null without weight. */
export function weightedQuartiles(sorted: ArrayLike<number>, weights: ArrayLike<number>): Quartiles | null {
  let total = 0;
  const ends = Float64Array.from(weights, (weight) => (total += weight));
  if (total === 0) return null;
  // The margin keeps the unit of the weights from deciding an exact tie.
  return quartilesBy(
    (share) => sorted[ends.findIndex((end) => end > 0 && end >= share * total * (1 - 1e-12))],
  );
}

/** Those of each value repeated as often as it is counted. Null for no values. */
export function quartilesOfTally({ values, counts }: Tally): Quartiles | null {
  let total = 0;
  const ends = counts.map((count) => (total += count));
  const atRank = (rank: number) => values[ends.findIndex((end) => end > rank)];
  if (total === 0) return null;
  return quartilesBy((share) => {
    const position = share * (total - 1);
    return quantile([atRank(Math.floor(position)), atRank(Math.ceil(position))], position % 1);
  });
}
