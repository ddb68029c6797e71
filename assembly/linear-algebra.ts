// Dense linear algebra on row-major matrices. `stride` is the distance between rows.
import { addProduct, at, clear, get, set, sumLanes, sumLanesOfBoth } from './lanes';

/** @inline */
export function dot(a: usize, b: usize, count: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    low = addProduct(low, v128.load(at(a, i)), v128.load(at(b, i)));
    high = addProduct(high, v128.load(at(a, i), 16), v128.load(at(b, i), 16));
  }
  if (count & 2) low = addProduct(low, v128.load(at(a, i)), v128.load(at(b, i)));
  const sum = sumLanes(f64x2.add(low, high));
  return count & 1 ? sum + get(a, count - 1) * get(b, count - 1) : sum;
}

/** y += factor·x. @inline */
export function addScaled(y: usize, x: usize, factor: f64, count: i32): void {
  const pair = f64x2.splat(factor);
  for (let i = 0; i + 2 <= count; i += 2) {
    v128.store(at(y, i), addProduct(v128.load(at(y, i)), pair, v128.load(at(x, i))));
  }
  if (count & 1) set(y, count - 1, get(y, count - 1) + factor * get(x, count - 1));
}

const DOTS = memory.data(64, 16);

/** Leaves in DOTS, for each of four rows that lie `stride` apart, its products with `b` and with the row after `b`. `count` is even. @inline */
function eightDots(a0: usize, stride: i32, b: usize, count: i32): void {
  const a1 = at(a0, stride);
  const a2 = at(a1, stride);
  const a3 = at(a2, stride);
  const c = at(b, stride);
  let b0 = f64x2.splat(0);
  let b1 = b0;
  let b2 = b0;
  let b3 = b0;
  let c0 = b0;
  let c1 = b0;
  let c2 = b0;
  let c3 = b0;
  for (let o: usize = 0, end = (<usize>count) << 3; o < end; o += 16) {
    const first = v128.load(b + o);
    const second = v128.load(c + o);
    let pair = v128.load(a0 + o);
    b0 = addProduct(b0, pair, first);
    c0 = addProduct(c0, pair, second);
    pair = v128.load(a1 + o);
    b1 = addProduct(b1, pair, first);
    c1 = addProduct(c1, pair, second);
    pair = v128.load(a2 + o);
    b2 = addProduct(b2, pair, first);
    c2 = addProduct(c2, pair, second);
    pair = v128.load(a3 + o);
    b3 = addProduct(b3, pair, first);
    c3 = addProduct(c3, pair, second);
  }
  v128.store(DOTS, sumLanesOfBoth(b0, c0));
  v128.store(DOTS, sumLanesOfBoth(b1, c1), 16);
  v128.store(DOTS, sumLanesOfBoth(b2, c2), 32);
  v128.store(DOTS, sumLanesOfBoth(b3, c3), 48);
}

/** Finishes row j of a Cholesky factor, and returns the share of its diagonal entry that was left, or 0. @inline */
function takeRoot(row: usize, j: i32): f64 {
  const whole = get(row, j);
  const pivot = whole - dot(row, row, j);
  if (!(pivot > 0)) return 0;
  set(row, j, Math.sqrt(pivot));
  return pivot / whole;
}

/**
 * Overwrites the lower triangle of a symmetric matrix with L, where L·Lᵀ is that matrix. Returns the least share
 * of a diagonal entry that the rows before it leave unexplained, or 0 if the matrix is not positive definite.
 */
export function cholesky(matrix: usize, size: i32, stride: i32): f64 {
  assert(size <= stride, 'rows overlap');
  let leastShare: f64 = 1;
  // Two columns at a time, so that each value that is loaded serves twice.
  for (let j = 0; j < size; j += 2) {
    const upper = at(matrix, j * stride);
    const lower = at(upper, stride);
    leastShare = min(leastShare, takeRoot(upper, j));
    if (leastShare == 0 || j + 1 == size) break;
    const first = 1 / get(upper, j);
    const between = (get(lower, j) - dot(lower, upper, j)) * first;
    set(lower, j, between);
    leastShare = min(leastShare, takeRoot(lower, j + 1));
    if (leastShare == 0) break;
    const second = 1 / get(lower, j + 1);
    for (let i = j + 2; i < size;) {
      const row = at(matrix, i * stride);
      const rows = i + 4 <= size ? 4 : 1;
      if (rows == 4) eightDots(row, stride, upper, j);
      else {
        set(DOTS, 0, dot(row, upper, j));
        set(DOTS, 1, dot(row, lower, j));
      }
      for (let r = 0, cell = j; r < rows; r++, cell += stride) {
        const left = (get(row, cell) - get(DOTS, 2 * r)) * first;
        set(row, cell, left);
        set(row, cell + 1, (get(row, cell + 1) - get(DOTS, 2 * r + 1) - left * between) * second);
      }
      i += rows;
    }
  }
  return leastShare;
}

/** x ← L⁻¹·x. */
export function solveLower(lower: usize, size: i32, stride: i32, x: usize): void {
  for (let i = 0; i < size; i++) {
    const row = at(lower, i * stride);
    set(x, i, (get(x, i) - dot(row, x, i)) / get(row, i));
  }
}

/** x ← L⁻ᵀ·x. */
export function solveLowerTransposed(lower: usize, size: i32, stride: i32, x: usize): void {
  for (let i = size - 1; i >= 0; i--) {
    const row = at(lower, i * stride);
    const value = get(x, i) / get(row, i);
    set(x, i, value);
    addScaled(x, row, -value, i);
  }
}

export function mirrorLower(matrix: usize, size: i32, stride: i32): void {
  for (let i = 1; i < size; i++) {
    for (let j = 0; j < i; j++) set(matrix, j * stride + i, get(matrix, i * stride + j));
  }
}

/** out ← Tᵀ·T for a lower triangular T. */
export function triangleProduct(lower: usize, size: i32, stride: i32, out: usize): void {
  for (let j = 0; j < size; j++) {
    const target = at(out, j * stride);
    clear(target, j + 1);
    for (let i = j; i < size; i++) {
      const row = at(lower, i * stride);
      addScaled(target, row, get(row, j), j + 1);
    }
  }
  mirrorLower(out, size, stride);
}

/** out ← (L·Lᵀ)⁻¹. `work` is a matrix of the same shape. */
export function invertFromCholesky(lower: usize, size: i32, stride: i32, work: usize, out: usize): void {
  for (let i = 0; i < size; i++) {
    const row = at(work, i * stride);
    clear(row, i);
    set(row, i, 1);
    solveLowerTransposed(lower, i + 1, stride, row);
  }
  triangleProduct(work, size, stride, out);
}

/** The log determinant of L·Lᵀ. */
export function logDeterminant(lower: usize, size: i32, stride: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < size; i++) sum += Math.log(get(lower, i * stride + i));
  return 2 * sum;
}

/** out ← X·v for n rows of d values. */
export function multiplyVector(matrix: usize, n: i32, d: i32, vector: usize, out: usize): void {
  for (let i = 0; i < n; i++) set(out, i, dot(at(matrix, i * d), vector, d));
}

/** Replaces each of n rows z by L·z. */
export function colorRows(matrix: usize, n: i32, d: i32, lower: usize): void {
  for (let i = 0; i < n; i++) {
    const row = at(matrix, i * d);
    for (let j = d - 1; j >= 0; j--) set(row, j, dot(at(lower, j * d), row, j + 1));
  }
}

/** Replaces each of n rows x by L⁻¹·x. */
export function whitenRows(matrix: usize, n: i32, d: i32, lower: usize): void {
  for (let i = 0; i < n; i++) solveLower(lower, d, d, at(matrix, i * d));
}

/** out ← Xᵀ·v for n rows of d values. */
export function multiplyTransposed(matrix: usize, n: i32, d: i32, vector: usize, out: usize): void {
  clear(out, d);
  for (let i = 0; i < n; i++) addScaled(out, at(matrix, i * d), get(vector, i), d);
}
