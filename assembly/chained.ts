// Steps of imputation by chained equations. `design` is row-major, q values per row, and `products` is its q × q
// matrix of cross products, which is kept up to date as cells are imputed.
import { at, get, getInt, set, setInt } from './lanes';
import { addScaled } from './linear-algebra';

/** Writes `values` into one column of the listed rows. */
export function replaceCells(
  design: usize,
  q: i32,
  rows: usize,
  count: i32,
  column: i32,
  values: usize,
  products: usize,
): void {
  const target = at(products, column * q);
  for (let i = 0; i < count; i++) {
    const row = at(design, getInt(rows, i) * q);
    const change = get(values, i) - get(row, column);
    if (change == 0) continue;
    addScaled(target, row, change, q);
    set(row, column, get(values, i));
    set(target, column, get(target, column) + change * get(values, i));
  }
  for (let j = 0; j < q; j++) set(products, j * q + column, get(target, j));
}

/** Single-precision bits that sort as the numbers do. @inline */
function sortKey(value: f64): u32 {
  const bits = reinterpret<i32>(<f32>value + 0);
  return <u32>(bits ^ ((bits >> 31) | i32.MIN_VALUE));
}

/** Sorts i64 entries by their upper half, a byte at a time. `counts` has room for 1,024 i32. */
function radixSort(entries: usize, count: i32, spare: usize, counts: usize): void {
  memory.fill(counts, 0, 4096);
  for (let i = 0; i < count; i++) {
    for (let pass = 0; pass < 4; pass++) {
      const bucket = 256 * pass + <i32>load<u8>(at(entries, i) + <usize>pass, 4);
      setInt(counts, bucket, getInt(counts, bucket) + 1);
    }
  }
  for (let pass = 0; pass < 4; pass++) {
    const starts = counts + <usize>pass * 1024;
    for (let bucket = 0, sum = 0; bucket < 256; bucket++) {
      const size = getInt(starts, bucket);
      setInt(starts, bucket, sum);
      sum += size;
    }
    const from = pass & 1 ? spare : entries;
    const to = pass & 1 ? entries : spare;
    for (let i = 0; i < count; i++) {
      const bucket = <i32>load<u8>(at(from, i) + <usize>pass, 4);
      const place = getInt(starts, bucket);
      setInt(starts, bucket, place + 1);
      store<u64>(at(to, place), load<u64>(at(from, i)));
    }
  }
}

/** Sorts the observed `rows` by their `predictions`, into `sorted`. `work` has room for `count` + 512 values. */
export function sortDonors(predictions: usize, rows: usize, count: i32, work: usize, sorted: usize): void {
  for (let i = 0; i < count; i++) {
    setInt(sorted, 2 * i, getInt(rows, i));
    setInt(sorted, 2 * i + 1, sortKey(get(predictions, getInt(rows, i))));
  }
  radixSort(sorted, count, work, at(work, count));
}

/** @inline */
function keyAt(sorted: usize, index: i32): u32 {
  return <u32>getInt(sorted, 2 * index + 1);
}

/** The first entry whose key is not below `key`. */
function lowerBound(sorted: usize, count: i32, key: u32): i32 {
  let first = 0;
  while (count > 1) {
    const half = count >> 1;
    first += half & -(<i32>(keyAt(sorted, first + half - 1) < key));
    count -= half;
  }
  return first + <i32>(keyAt(sorted, first) < key);
}

/**
 * Predictive mean matching: the row with the `rank`th nearest prediction to `target`, from 0. Among rows with that
 * same prediction, `uniform` picks one, so that no few donors serve a whole category.
 */
export function matchDonor(
  predictions: usize,
  sorted: usize,
  count: i32,
  target: f64,
  rank: i32,
  uniform: f64,
): i32 {
  let above = lowerBound(sorted, count, sortKey(target));
  let below = above - 1;
  let chosen = 0;
  for (let step = 0; step <= rank; step++) {
    const down = below < 0 ? Infinity : target - get(predictions, getInt(sorted, 2 * below));
    const up = above >= count ? Infinity : get(predictions, getInt(sorted, 2 * above)) - target;
    chosen = down < up ? below-- : above++;
  }
  const key = keyAt(sorted, chosen);
  if (
    (chosen > 0 && keyAt(sorted, chosen - 1) == key) ||
    (chosen + 1 < count && keyAt(sorted, chosen + 1) == key)
  ) {
    const first = lowerBound(sorted, count, key);
    chosen = first + <i32>(uniform * <f64>(lowerBound(sorted, count, key + 1) - first));
  }
  return getInt(sorted, 2 * chosen);
}
