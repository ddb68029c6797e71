// Gives correlated normal draws the values of given columns, in the order of their ranks: a Gaussian copula whose
// margins are exact.
import { at, get, getInt, set, setInt } from './lanes';

/** Standard normal values fall about one to a bucket. @inline */
function bucketOf(value: f64, buckets: i32): i32 {
  return max(0, min(buckets - 1, <i32>((value * 0.125 + 0.5) * buckets)));
}

/**
 * `draws` is n rows of d standard normal values, and `margins` d rows of n ascending ones. Each draw is replaced by the
 * value of its rank. `work` holds 3n + 1 integers.
 */
export function imposeMargins(draws: usize, n: i32, d: i32, margins: usize, work: usize): void {
  const buckets = 2 * n;
  const order = work + ((<usize>buckets + 1) << 2);
  for (let j = 0; j < d; j++) {
    const column = at(draws, j);
    memory.fill(work, 0, (<usize>buckets + 1) << 2);
    for (let row = 0; row < n; row++) {
      const next = bucketOf(get(column, row * d), buckets) + 1;
      setInt(work, next, getInt(work, next) + 1);
    }
    for (let b = 1; b < buckets; b++) setInt(work, b, getInt(work, b) + getInt(work, b - 1));
    for (let row = 0; row < n; row++) {
      const bucket = bucketOf(get(column, row * d), buckets);
      setInt(order, getInt(work, bucket), row);
      setInt(work, bucket, getInt(work, bucket) + 1);
    }
    for (let i = 1; i < n; i++) {
      const row = getInt(order, i);
      const value = get(column, row * d);
      let place = i;
      for (; place > 0 && get(column, getInt(order, place - 1) * d) > value; place--) {
        setInt(order, place, getInt(order, place - 1));
      }
      setInt(order, place, row);
    }
    for (let i = 0; i < n; i++) set(column, getInt(order, i) * d, get(margins, j * n + i));
  }
}
