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

/** Null for no values. */
export function quartiles(values: ArrayLike<number>): Quartiles | null {
  if (values.length === 0) return null;
  const sorted = new Float64Array(values).sort();
  const [min, lowerQuartile, middle, upperQuartile, max] = [0, 0.25, 0.5, 0.75, 1].map((share) =>
    quantile(sorted, share),
  );
  return { min, lowerQuartile, median: middle, upperQuartile, max };
}
