/** Up to `most` of the positions below `count`, the first and the last included. */
export function evenlySpaced(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, at) => Math.round((at * (count - 1)) / Math.max(1, length - 1)));
}

/** At most about `bins` bins, 1, 2 or 5 times a power of ten wide, that span all values. NaN is passed over. */
export function roundEdges(samples: readonly Float64Array[], bins: number): number[] {
  let [least, most, whole] = [Infinity, -Infinity, true];
  for (const sample of samples) {
    for (let at = 0; at < sample.length; at++) {
      const value = sample[at];
      if (value < least) least = value;
      if (value > most) most = value;
      if (whole && value % 1) whole = false;
    }
  }
  const needed = Math.max(whole ? 1 : 0, (most - least) / bins, 1e-12 * Math.abs(most)) || 1;
  const [digits, exponent] = needed.toExponential().split('e').map(Number);
  const width = Number(`${[1, 2, 5].find((each) => each >= digits) ?? 10}e${exponent}`);
  const first = Math.floor(least / width);
  return Array.from(
    { length: Math.floor(most / width) - first + 2 },
    (_, at) => Number(((first + at) * width).toPrecision(15)) + 0,
  );
}

/** The share of the values in each bin, for evenly spaced edges. The outer bins take what lies beyond them. */
export function histogram(
  samples: readonly ArrayLike<number>[],
  edges: readonly number[],
  weights?: readonly ArrayLike<number>[],
): number[] {
  const last = edges.length - 2;
  const width = edges[1] - edges[0];
  const counts = new Array<number>(last + 1).fill(0);
  let total = 0;
  for (const [index, sample] of samples.entries()) {
    for (let at = 0; at < sample.length; at++) {
      if (Number.isNaN(sample[at])) continue;
      const weight = weights?.[index][at] ?? 1;
      // The margin keeps a value that lies on an edge from being rounded into the bin below.
      counts[Math.max(0, Math.min(last, Math.floor((sample[at] - edges[0]) / width + 1e-9)))] += weight;
      total += weight;
    }
  }
  return counts.map((count) => count / (total || 1));
}

/** Evenly spaced values. */
export function gridOver([first, last]: readonly number[], points = 101): Float64Array {
  return new Float64Array(points).map((_, at) =>
    at === points - 1 ? last : first + ((last - first) * at) / (points - 1),
  );
}
