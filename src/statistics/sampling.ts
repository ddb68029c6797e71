// Samples of subjects from rows that each stand for a whole number of them.
import { sumOf } from '../data/sum.js';
import type { Random } from '../runtime/random.js';

/** Per row, how many of its `counts` subjects are in a simple random sample of `size`, by Floyd's algorithm. */
export function sampleSubjects(counts: Float64Array, size: number, random: Random): Float64Array {
  const total = sumOf(counts);
  if (total <= size) return counts;
  const chosen = new Set<number>();
  for (let last = total - size; last < total; last++) {
    const rank = random.below(last + 1);
    chosen.add(chosen.has(rank) ? last : rank);
  }
  const drawn = new Float64Array(counts.length);
  let [row, passed] = [0, counts[0]];
  for (const rank of new Float64Array(chosen).sort()) {
    while (rank >= passed) passed += counts[++row];
    drawn[row]++;
  }
  return drawn;
}

/** Per row, how many subjects a bootstrap sample has. Poisson draws cost the same however many a row stands for. */
export function bootstrapSubjects(counts: Float64Array, random: Random): Float64Array {
  return counts.map((count) => random.poisson(count));
}

/** The rows whose count is above 0. */
export function drawnRows(counts: Float64Array): number[] {
  const rows: number[] = [];
  for (let row = 0; row < counts.length; row++) if (counts[row] > 0) rows.push(row);
  return rows;
}

/** Each of the `rows`, as often as the count at its position says. */
export function withRepeats(rows: ArrayLike<number>, counts: ArrayLike<number>): number[] {
  const repeated: number[] = [];
  for (let at = 0; at < rows.length; at++)
    for (let copy = 0; copy < counts[at]; copy++) repeated.push(rows[at]);
  return repeated;
}

/** Sums the `values` by the group that each belongs to. */
export function sumsByGroup(
  values: ArrayLike<number>,
  groups: ArrayLike<number>,
  count: number,
): Float64Array {
  const sums = new Float64Array(count);
  for (let at = 0; at < values.length; at++) if (groups[at] >= 0) sums[groups[at]] += values[at];
  return sums;
}

/** Compares two rows by their values, column by column, with gaps last. Rows in this order do not depend on a file's. */
export function byValues(columns: readonly Float64Array[]): (a: number, b: number) => number {
  return (a, b) => {
    for (const values of columns) {
      if (values[a] === values[b]) continue;
      const order =
        values[a] - values[b] || Number(Number.isNaN(values[a])) - Number(Number.isNaN(values[b]));
      if (order !== 0) return order;
    }
    return 0;
  };
}
