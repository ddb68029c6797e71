// The steps of mixed-model.ts for three random effects, where Z is the first three columns of X. Each function works on
// one subject and one pair of components.
import { accumulate, addProduct, at } from './lanes';
import { THETA, THIRD_ROW, both, lane, two } from './mixed-lanes';

// Pairs of values: Λ, ZᵀZ and M⁻¹ in full and by rows, and then ZᵀWθ and M⁻¹h, and θᵀSθ.
const LAMBDA = memory.data(144, 16);
const GRAM = memory.data(144, 16);
const INVERSE = memory.data(144, 16);
const SUMS = memory.data(48, 16);
const SCORES = memory.data(48, 16);
const SQUARES = memory.data(16, 16);
const SPARE = memory.data(144, 16);

/** @inline */
function read(array: usize, index: i32): v128 {
  return v128.load(array + ((<usize>index) << 4));
}

/** @inline */
function write(array: usize, index: i32, pair: v128): void {
  v128.store(array + ((<usize>index) << 4), pair);
}

/** The sum of three products, of pairs that lie `step` apart in `a` and side by side in `b`. @inline */
function three(a: usize, step: i32, b: usize): v128 {
  return addProduct(two(read(a, 0), read(b, 0), read(a, step), read(b, 1)), read(a, 2 * step), read(b, 2));
}

/** Entry (j, l) of S. @inline */
function product(own: usize, m: i32, j: i32, l: i32): v128 {
  const row = min(j, l);
  return both(own, row * m - ((row * (row + 1)) >> 1) + max(j, l));
}

/** a·b − c·d. @inline */
function minor(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.sub(f64x2.mul(a, b), f64x2.mul(c, d));
}

/** @inline */
function writeInverse(j: i32, l: i32, pair: v128): void {
  write(INVERSE, 3 * j + l, pair);
  write(INVERSE, 3 * l + j, pair);
}

/** Holds M⁻¹, and returns |M|. */
export function invertThree(own: usize, m: i32, lanes: usize, width: i32): v128 {
  write(LAMBDA, 0, lane(lanes, 0, width));
  write(LAMBDA, 3, lane(lanes, 1, width));
  write(LAMBDA, 4, lane(lanes, 2, width));
  for (let j = 0; j < 3; j++) {
    write(LAMBDA, 6 + j, lane(lanes, THIRD_ROW + j, width));
    for (let l = 0; l < 3; l++) write(GRAM, 3 * j + l, product(own, m, j, l));
  }
  // Row d of SPARE is column d of ZᵀZΛ.
  for (let d = 0; d < 3; d++)
    for (let j = 0; j < 3; j++) write(SPARE, 3 * d + j, three(LAMBDA + 16 * d, 3, GRAM + 48 * j));
  const one = f64x2.splat(1);
  const m00 = f64x2.add(one, three(LAMBDA, 3, SPARE));
  const m01 = three(LAMBDA, 3, SPARE + 48);
  const m02 = three(LAMBDA, 3, SPARE + 96);
  const m11 = f64x2.add(one, three(LAMBDA + 16, 3, SPARE + 48));
  const m12 = three(LAMBDA + 16, 3, SPARE + 96);
  const m22 = f64x2.add(one, three(LAMBDA + 32, 3, SPARE + 96));
  // By way of M = UᵀDU, since cofactors cancel where the effects dwarf the residuals.
  const u01 = f64x2.div(m01, m00);
  const u02 = f64x2.div(m02, m00);
  const d1 = minor(one, m11, u01, m01);
  const rest = minor(one, m12, u01, m02);
  const u12 = f64x2.div(rest, d1);
  const d2 = f64x2.sub(m22, two(u02, m02, u12, rest));
  const corner = minor(u01, u12, one, u02);
  const second = f64x2.div(one, d1);
  const third = f64x2.div(one, d2);
  const i02 = f64x2.mul(corner, third);
  const i12 = f64x2.neg(f64x2.mul(u12, third));
  const shared = f64x2.mul(u01, second);
  writeInverse(0, 0, f64x2.add(f64x2.div(one, m00), two(u01, shared, corner, i02)));
  writeInverse(0, 1, minor(corner, i12, one, shared));
  writeInverse(0, 2, i02);
  writeInverse(1, 1, minor(one, second, u12, i12));
  writeInverse(1, 2, i12);
  writeInverse(2, 2, third);
  return f64x2.mul(m00, f64x2.mul(d1, d2));
}

/** From the three pairs of `sums`, writes h = Λᵀ·sums and M⁻¹h. @inline */
function project(sums: usize, h: usize, solved: usize): void {
  for (let d = 0; d < 3; d++) write(h, d, three(LAMBDA + 16 * d, 3, sums));
  for (let d = 0; d < 3; d++) write(solved, d, three(INVERSE + 48 * d, 1, h));
}

/** Follows `invertThree`. Returns σ²Q. */
export function distanceOfThree(own: usize, m: i32, lanes: usize, width: i32): v128 {
  let squares = f64x2.splat(0);
  for (let j = 0, size = (m * (m + 1)) >> 1; j < size; j++)
    squares = addProduct(squares, both(own, j), lane(lanes, THETA + m + j, width));
  write(SQUARES, 0, squares);
  for (let j = 0; j < 3; j++) {
    let sum = f64x2.splat(0);
    for (let l = 0; l < m; l++) sum = addProduct(sum, product(own, m, j, l), lane(lanes, THETA + l, width));
    write(SUMS, j, sum);
  }
  project(SUMS, SPARE, SCORES);
  return f64x2.pmax(f64x2.sub(squares, three(SPARE, 1, SCORES)), f64x2.splat(0));
}

/** Writes σ²WᵀV⁻¹W, packed, to `out`. It needs 12m values at `work`. */
export function precisionProductsOfThree(
  own: usize,
  m: i32,
  lanes: usize,
  width: i32,
  work: usize,
  out: usize,
): void {
  invertThree(own, m, lanes, width);
  for (let l = 0; l < m; l++) {
    for (let j = 0; j < 3; j++) write(SUMS, j, product(own, m, j, l));
    project(SUMS, at(work, 12 * l), at(work, 12 * l + 6));
  }
  for (let j = 0, cell = 0; j < m; j++)
    for (let l = j; l < m; l++, cell++)
      write(out, cell, f64x2.sub(both(own, cell), three(at(work, 12 * j), 1, at(work, 12 * l + 6))));
}

/** Follows `invertThree`. Adds to the 54 rows of `sums` what `effectMoments` lists; `scaled` has the t weight in it. */
export function addMomentsOfThree(
  own: usize,
  m: i32,
  lanes: usize,
  width: i32,
  weight: v128,
  scaled: v128,
  sums: usize,
): void {
  distanceOfThree(own, m, lanes, width);
  const unit = f64x2.sqrt(lane(lanes, 3, width));
  for (let d = 0; d < 3; d++) write(SCORES, d, f64x2.mul(read(SCORES, d), unit));
  accumulate(sums, weight);
  accumulate(at(sums, width), f64x2.mul(weight, both(own, 0)));
  accumulate(at(sums, 2 * width), f64x2.mul(scaled, read(SQUARES, 0)));
  let row = 3;
  for (let j = 0; j < 3; j++)
    for (let d = 0; d < 3; d++, row++)
      accumulate(at(sums, row * width), f64x2.mul(scaled, f64x2.mul(read(SUMS, j), read(SCORES, d))));
  for (let d = 0; d < 3; d++) {
    for (let e = d; e < 3; e++) {
      const moment = two(
        scaled,
        f64x2.mul(read(SCORES, d), read(SCORES, e)),
        weight,
        read(INVERSE, 3 * d + e),
      );
      accumulate(at(sums, row * width), moment);
      row++;
      for (let j = 0; j < 3; j++)
        for (let l = j; l < 3; l++, row++)
          accumulate(at(sums, row * width), f64x2.mul(moment, read(GRAM, 3 * j + l)));
    }
  }
}
