// Columns that are independent within a latent class. `table` has a row per subject of an even `width` of values, one
// per class: log densities on the way in, posterior probabilities on the way out.
//
// A coded column's cell names a row of `logs`, which holds its log density in each class. `codes` has `count` per
// subject, as i32 offsets in bytes. A gap names a row of zeros.
import { accumulate, addProduct, at, get, getInt } from './lanes';

/** Sets each subject's row of `table` to the sum of the rows that their codes name. */
export function codedDensities(
  codes: usize,
  n: i32,
  count: i32,
  logs: usize,
  width: i32,
  table: usize,
): void {
  const bytes = (<usize>width) << 3;
  for (let i = 0; i < n; i++, codes += (<usize>count) << 2, table += bytes) {
    let o: usize = 0;
    for (; o + 32 <= bytes; o += 32) {
      let low = f64x2.splat(0);
      let high = low;
      for (let j = 0; j < count; j++) {
        const cell = logs + o + <usize>getInt(codes, j);
        low = f64x2.add(low, v128.load(cell));
        high = f64x2.add(high, v128.load(cell, 16));
      }
      v128.store(table + o, low);
      v128.store(table + o, high, 16);
    }
    if (o == bytes) continue;
    let sum = f64x2.splat(0);
    for (let j = 0; j < count; j++) sum = f64x2.add(sum, v128.load(logs + o + <usize>getInt(codes, j)));
    v128.store(table + o, sum);
  }
}

/** Adds each subject's weighted row of `table` to the rows of `counts` that their codes name. */
export function codedCounts(
  codes: usize,
  n: i32,
  count: i32,
  weights: usize,
  width: i32,
  table: usize,
  counts: usize,
): void {
  const bytes = (<usize>width) << 3;
  for (let i = 0; i < n; i++, codes += (<usize>count) << 2, table += bytes) {
    const weight = v128.load64_splat(at(weights, i));
    let o: usize = 0;
    for (; o + 32 <= bytes; o += 32) {
      const low = f64x2.mul(weight, v128.load(table + o));
      const high = f64x2.mul(weight, v128.load(table + o, 16));
      for (let j = 0; j < count; j++) {
        const cell = counts + o + <usize>getInt(codes, j);
        accumulate(cell, low);
        accumulate(cell + 16, high);
      }
    }
    if (o == bytes) continue;
    const share = f64x2.mul(weight, v128.load(table + o));
    for (let j = 0; j < count; j++) accumulate(counts + o + <usize>getInt(codes, j), share);
  }
}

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
