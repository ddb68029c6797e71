// Regression on a row-major design of n rows and p columns.
import { accumulate, addProduct, at, clear, get, getInt, set } from './lanes';
import { addScaled, dot, mirrorLower } from './linear-algebra';

/** Copies the listed rows and columns (i32) of a matrix with rows of `stride` values. */
export function gather(
  matrix: usize,
  stride: i32,
  rows: usize,
  n: i32,
  columns: usize,
  p: i32,
  out: usize,
): void {
  // Columns that stand side by side are copied in pairs.
  for (let j = 0, run = 1; j < p; j += run) {
    const first = getInt(columns, j);
    for (run = 1; j + run < p && getInt(columns, j + run) == first + run;) run++;
    for (let i = 0; i < n; i++) {
      const from = at(matrix, getInt(rows, i) * stride + first);
      const to = at(out, i * p + j);
      for (let o: usize = 0, end = (<usize>(run & ~1)) << 3; o < end; o += 16)
        v128.store(to + o, v128.load(from + o));
      set(to, run - 1, get(from, run - 1));
    }
  }
}

/** Adds to `count` values a combination of four rows that lie `stride` apart. @inline */
export function addFourProducts(
  target: usize,
  count: i32,
  x0: usize,
  stride: i32,
  f0: f64,
  f1: f64,
  f2: f64,
  f3: f64,
): void {
  const x1 = at(x0, stride);
  const x2 = at(x1, stride);
  const x3 = at(x2, stride);
  const p0 = f64x2.splat(f0);
  const p1 = f64x2.splat(f1);
  const p2 = f64x2.splat(f2);
  const p3 = f64x2.splat(f3);
  const end = (<usize>(count & ~1)) << 3;
  for (let o: usize = 0; o < end; o += 16) {
    const low = addProduct(f64x2.mul(p0, v128.load(x0 + o)), p1, v128.load(x1 + o));
    const high = addProduct(f64x2.mul(p2, v128.load(x2 + o)), p3, v128.load(x3 + o));
    v128.store(target + o, f64x2.add(v128.load(target + o), f64x2.add(low, high)));
  }
  if (!(count & 1)) return;
  const last =
    f0 * load<f64>(x0 + end) +
    f1 * load<f64>(x1 + end) +
    (f2 * load<f64>(x2 + end) + f3 * load<f64>(x3 + end));
  store<f64>(target + end, load<f64>(target + end) + last);
}

const FIRST_LANES = memory.data<i64>([-1, -1, -1, -1, 0, 0, 0, 0]);
// Rows that are summed while they are in the cache.
const CHUNK: i32 = 64;
// Four of their columns, times their weights.
const WEIGHTED = memory.data(32 * CHUNK, 16);

/** Adds the first `count` of four values. @inline */
function addFirst(target: usize, count: i32, low: v128, high: v128): void {
  const mask = at(FIRST_LANES, 4 - count);
  accumulate(target, v128.and(low, v128.load(mask)));
  accumulate(target + 16, v128.and(high, v128.load(mask, 16)));
}

/** Four rows by four columns of the triangle stay in registers. Where p is no multiple of 4, the first are fewer. */
function addChunkProducts(
  design: usize,
  n: i32,
  p: i32,
  weights: usize,
  factor: f64,
  out: usize,
  stride: i32,
): void {
  const end = at(WEIGHTED, 4 * n);
  const step = (<usize>p) << 3;
  const first = ((p - 1) & 3) + 1;
  for (let j = 0, blockRows = first; j < p; j += blockRows, blockRows = 4) {
    for (let i = 0; i < n; i++) {
      const weight = f64x2.splat(weights ? factor * get(weights, i) : factor);
      v128.store(at(WEIGHTED, 4 * i), f64x2.mul(weight, v128.load(at(design, i * p + j))));
      v128.store(at(WEIGHTED, 4 * i), f64x2.mul(weight, v128.load(at(design, i * p + j), 16)), 16);
    }
    for (let l = 0, width = first; l <= j; l += width, width = 4) {
      let a0 = f64x2.splat(0);
      let a1 = a0;
      let b0 = a0;
      let b1 = a0;
      let c0 = a0;
      let c1 = a0;
      let d0 = a0;
      let d1 = a0;
      let x = at(design, l);
      let weighted = WEIGHTED;
      do {
        const low = v128.load(x);
        const high = v128.load(x, 16);
        let value = v128.load64_splat(weighted);
        a0 = addProduct(a0, low, value);
        a1 = addProduct(a1, high, value);
        value = v128.load64_splat(weighted, 8);
        b0 = addProduct(b0, low, value);
        b1 = addProduct(b1, high, value);
        value = v128.load64_splat(weighted, 16);
        c0 = addProduct(c0, low, value);
        c1 = addProduct(c1, high, value);
        value = v128.load64_splat(weighted, 24);
        d0 = addProduct(d0, low, value);
        d1 = addProduct(d1, high, value);
        x += step;
        weighted += 32;
      } while (weighted != end);
      const target = at(out, j * stride + l);
      addFirst(target, l < j ? width : 1, a0, a1);
      if (blockRows > 1) addFirst(at(target, stride), l < j ? width : 2, b0, b1);
      if (blockRows > 2) addFirst(at(target, 2 * stride), l < j ? width : 3, c0, c1);
      if (blockRows > 3) addFirst(at(target, 3 * stride), l < j ? width : 4, d0, d1);
    }
  }
}

/** Adds Σ weight·x·xᵀ to the lower triangle of `out`. A row's weight is `factor`, times `weights` if given. */
export function addWeightedProducts(
  design: usize,
  n: i32,
  p: i32,
  weights: usize,
  factor: f64,
  out: usize,
  stride: i32,
): void {
  for (let i = 0; i < n; i += p < 4 ? 1 : CHUNK) {
    const x = at(design, i * p);
    if (p >= 4) addChunkProducts(x, min(CHUNK, n - i), p, weights ? at(weights, i) : 0, factor, out, stride);
    else
      for (let j = 0; j < p; j++)
        addScaled(at(out, j * stride), x, (weights ? factor * get(weights, i) : factor) * get(x, j), j + 1);
  }
}

/** out += Xᵀ·X, where `out` is p × p and symmetric. */
export function addCrossProducts(design: usize, n: i32, p: i32, out: usize): void {
  addWeightedProducts(design, n, p, 0, 1, out, p);
  mirrorLower(out, p, p);
}

/**
 * The fitted means of a Poisson model (`classes` 0; n values), or the chances of each class after the first of a
 * multinomial logit (n values per class). `beta` has p values for each. Returns the log-likelihood of the responses
 * `y`, up to a constant; 0 if `y` is 0.
 */
export function glmMeans(
  design: usize,
  n: i32,
  p: i32,
  y: usize,
  classes: i32,
  beta: usize,
  means: usize,
): f64 {
  let logLikelihood: f64 = 0;
  for (let i = 0; i < n; i++) {
    const x = at(design, i * p);
    if (classes == 0) {
      const eta = dot(x, beta, p);
      set(means, i, Math.exp(eta));
      if (y) logLikelihood += get(y, i) * eta - get(means, i);
      continue;
    }
    let top: f64 = 0;
    for (let c = 0; c < classes - 1; c++) {
      set(means, c * n + i, dot(x, at(beta, c * p), p));
      top = max(top, get(means, c * n + i));
    }
    const observed = y ? <i32>get(y, i) : 0;
    const observedLogit = observed > 0 ? get(means, (observed - 1) * n + i) : 0;
    let total = Math.exp(-top);
    for (let c = 0; c < classes - 1; c++) {
      set(means, c * n + i, Math.exp(get(means, c * n + i) - top));
      total += get(means, c * n + i);
    }
    for (let c = 0; c < classes - 1; c++) set(means, c * n + i, get(means, c * n + i) / total);
    if (y) logLikelihood += observedLogit - top - Math.log(total);
  }
  return logLikelihood;
}

/** The gradient of that log-likelihood, and the lower triangle of its information, from `means`. `weights` has room for n. */
export function glmDerivatives(
  design: usize,
  n: i32,
  p: i32,
  y: usize,
  classes: i32,
  means: usize,
  weights: usize,
  gradient: usize,
  information: usize,
): void {
  const blocks = max(1, classes - 1);
  const size = blocks * p;
  clear(gradient, size);
  clear(information, size * size);
  for (let a = 0; a < blocks; a++) {
    for (let i = 0; i < n; i++) {
      const observed = classes == 0 ? get(y, i) : get(y, i) == <f64>(a + 1) ? 1.0 : 0.0;
      addScaled(at(gradient, a * p), at(design, i * p), observed - get(means, a * n + i), p);
    }
    for (let b = 0; b <= a; b++) {
      for (let i = 0; i < n; i++) {
        const other = classes == 0 ? 1.0 : (a == b ? 1.0 : 0.0) - get(means, b * n + i);
        set(weights, i, get(means, a * n + i) * other);
      }
      const block = at(information, a * p * size + b * p);
      addWeightedProducts(design, n, p, weights, 1, block, size);
      mirrorLower(block, p, size);
    }
  }
}
