// An indicator whose log density is a quadratic in its value x, as a normal one's is. `table` is that of cell-lookup.ts.
import { accumulate, addProduct, at, get } from './lanes';

/** Adds a + b·x + c·x² to the row of each subject whose value x is not NaN. `terms` has a row each for a, b and c. */
export function addQuadratic(values: usize, n: i32, terms: usize, width: i32, table: usize): void {
  const bytes = (<usize>width) << 3;
  for (let i = 0; i < n; i++, table += bytes) {
    if (isNaN(get(values, i))) continue;
    const x = v128.load64_splat(at(values, i));
    for (let o: usize = 0; o < bytes; o += 16) {
      const slope = addProduct(v128.load(terms + bytes + o), x, v128.load(terms + 2 * bytes + o));
      accumulate(table + o, addProduct(v128.load(terms + o), x, slope));
    }
  }
}

/** Adds to the three rows of `sums` those subjects' weighted probabilities, times 1, x and x². */
export function addPowerSums(
  values: usize,
  n: i32,
  weights: usize,
  width: i32,
  table: usize,
  sums: usize,
): void {
  const bytes = (<usize>width) << 3;
  for (let i = 0; i < n; i++, table += bytes) {
    if (isNaN(get(values, i))) continue;
    const x = v128.load64_splat(at(values, i));
    for (let o: usize = 0; o < bytes; o += 16) {
      const share = f64x2.mul(v128.load64_splat(at(weights, i)), v128.load(table + o));
      const first = f64x2.mul(share, x);
      accumulate(sums + o, share);
      accumulate(sums + bytes + o, first);
      accumulate(sums + 2 * bytes + o, f64x2.mul(first, x));
    }
  }
}
