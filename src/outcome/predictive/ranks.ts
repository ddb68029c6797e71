/** Ascending, without repeats. */
export function sortedDistinct(values: Float64Array): Float64Array {
  const sorted = values.slice().sort();
  return sorted.filter((value, at) => at === 0 || value !== sorted[at - 1]);
}

/** Per value, how many of the `sorted` ones are at or below it. */
export function ranksAmong(sorted: Float64Array, values: Float64Array): Int32Array {
  const ranks = new Int32Array(values.length);
  for (let at = 0; at < values.length; at++) {
    let low = 0;
    let high = sorted.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle] <= values[at]) low = middle + 1;
      else high = middle;
    }
    ranks[at] = low;
  }
  return ranks;
}
