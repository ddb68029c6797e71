// A bounded score under a link that is being estimated. The subjects' sums of products are those of mixed-model.ts, for
// rows of p fixed columns and three that follow from the score. Those three are cubics in the score's place on a grid:
// `cubics` has twelve coefficients for each interval, and a visit's place is its interval plus a fraction.
import { accumulate, addProduct, at, get, getInt, set } from './lanes';

/** Writes the products of the p columns, which never change. A row has p + 1 values. */
export function fixedProducts(starts: usize, n: i32, rows: usize, p: i32, products: usize): void {
  const m = p + 3;
  for (let i = 0; i < n; i++) {
    for (let visit = getInt(starts, i); visit < getInt(starts, i + 1); visit++) {
      const row = at(rows, visit * (p + 1));
      let target = at(products, i * ((m * (m + 1)) >> 1));
      for (let j = 0; j < p; j++) {
        for (let l = j; l < p; l++) set(target, l - j, get(target, l - j) + get(row, j) * get(row, l));
        target = at(target, m - j);
      }
    }
  }
}

/**
 * Rewrites the products that involve the three columns. `work` has three values for each visit of a subject. In
 * `cubics`, the first two columns' coefficients alternate, and the third's follow.
 */
export function linkProducts(
  starts: usize,
  n: i32,
  rows: usize,
  p: i32,
  places: usize,
  cubics: usize,
  work: usize,
  products: usize,
): void {
  const m = p + 3;
  for (let i = 0; i < n; i++) {
    const first = getInt(starts, i);
    const visits = getInt(starts, i + 1) - first;
    let withFirst = f64x2.splat(0);
    let withThird = withFirst;
    let second: f64 = 0;
    let third: f64 = 0;
    for (let v = 0; v < visits; v++) {
      const place = get(places, first + v);
      const cubic = at(cubics, 12 * <i32>place);
      const t = place - trunc(place);
      const both = f64x2.splat(t);
      let pair = addProduct(v128.load(cubic, 32), v128.load(cubic, 48), both);
      pair = addProduct(v128.load(cubic), addProduct(v128.load(cubic, 16), pair, both), both);
      const last = get(cubic, 8) + t * (get(cubic, 9) + t * (get(cubic, 10) + t * get(cubic, 11)));
      v128.store(at(work, 3 * v), pair);
      set(work, 3 * v + 2, last);
      withFirst = addProduct(withFirst, pair, f64x2.splat(f64x2.extract_lane(pair, 0)));
      withThird = addProduct(withThird, pair, f64x2.splat(last));
      second += f64x2.extract_lane(pair, 1) * f64x2.extract_lane(pair, 1);
      third += last * last;
    }
    let target = at(products, i * ((m * (m + 1)) >> 1));
    for (let j = 0; j < p; j++) {
      let pair = f64x2.splat(0);
      let last: f64 = 0;
      for (let v = 0; v < visits; v++) {
        const x = get(rows, (first + v) * (p + 1) + j);
        pair = addProduct(pair, f64x2.splat(x), v128.load(at(work, 3 * v)));
        last += x * get(work, 3 * v + 2);
      }
      v128.store(at(target, p - j), pair);
      set(target, p - j + 2, last);
      target = at(target, m - j);
    }
    v128.store(target, withFirst);
    set(target, 2, f64x2.extract_lane(withThird, 0));
    set(target, 3, second);
    set(target, 4, f64x2.extract_lane(withThird, 1));
    set(target, 5, third);
  }
}

/** Adds a·s₀ + b·s₁ + c·s₂ to each subject's row of `table`, where s is their three `sums`. */
export function addLogJacobians(sums: usize, n: i32, a: f64, b: f64, c: f64, table: usize, width: i32): void {
  for (let i = 0; i < n; i++) {
    const term = f64x2.splat(a * get(sums, 3 * i) + b * get(sums, 3 * i + 1) + c * get(sums, 3 * i + 2));
    for (let column = 0; column < width; column += 2) accumulate(at(table, i * width + column), term);
  }
}
