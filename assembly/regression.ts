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

/** Adds Σ weight·x·xᵀ over four rows to rows j and j + 1 of a lower triangle, for an even j. @inline */
function addTwoRows(
  x0: usize,
  p: i32,
  j: i32,
  w0: f64,
  w1: f64,
  w2: f64,
  w3: f64,
  upper: usize,
  lower: usize,
): void {
  const x1 = at(x0, p);
  const x2 = at(x1, p);
  const x3 = at(x2, p);
  const u0 = f64x2.splat(w0 * get(x0, j));
  const u1 = f64x2.splat(w1 * get(x1, j));
  const u2 = f64x2.splat(w2 * get(x2, j));
  const u3 = f64x2.splat(w3 * get(x3, j));
  const l0 = f64x2.splat(w0 * get(x0, j + 1));
  const l1 = f64x2.splat(w1 * get(x1, j + 1));
  const l2 = f64x2.splat(w2 * get(x2, j + 1));
  const l3 = f64x2.splat(w3 * get(x3, j + 1));
  const above = get(upper, j + 1);
  for (let o: usize = 0, end = (<usize>j) << 3; o <= end; o += 16) {
    const a = v128.load(x0 + o);
    const b = v128.load(x1 + o);
    const c = v128.load(x2 + o);
    const d = v128.load(x3 + o);
    accumulate(
      upper + o,
      f64x2.add(addProduct(f64x2.mul(u0, a), u1, b), addProduct(f64x2.mul(u2, c), u3, d)),
    );
    accumulate(
      lower + o,
      f64x2.add(addProduct(f64x2.mul(l0, a), l1, b), addProduct(f64x2.mul(l2, c), l3, d)),
    );
  }
  set(upper, j + 1, above);
}

/** Adds Σ weight·x·xᵀ to the lower triangle of `out`, four rows at a time. A row's weight is `factor`, times `weights` if given. */
export function addWeightedProducts(
  design: usize,
  n: i32,
  p: i32,
  weights: usize,
  factor: f64,
  out: usize,
  stride: i32,
): void {
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    const x = at(design, i * p);
    const w0 = weightOf(weights, i, factor);
    const w1 = weightOf(weights, i + 1, factor);
    const w2 = weightOf(weights, i + 2, factor);
    const w3 = weightOf(weights, i + 3, factor);
    const last = p - 1;
    for (let j = 0; j < last; j += 2)
      addTwoRows(x, p, j, w0, w1, w2, w3, at(out, j * stride), at(out, (j + 1) * stride));
    if (p & 1)
      addFourProducts(
        at(out, last * stride),
        p,
        x,
        p,
        w0 * get(x, last),
        w1 * get(x, p + last),
        w2 * get(x, 2 * p + last),
        w3 * get(x, 3 * p + last),
      );
  }
  for (; i < n; i++) {
    const x = at(design, i * p);
    for (let j = 0; j < p; j++)
      addScaled(at(out, j * stride), x, weightOf(weights, i, factor) * get(x, j), j + 1);
  }
}

/** @inline */
function weightOf(weights: usize, row: i32, factor: f64): f64 {
  return weights ? factor * get(weights, row) : factor;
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
    const own = observed > 0 ? get(means, (observed - 1) * n + i) : 0;
    let total = Math.exp(-top);
    for (let c = 0; c < classes - 1; c++) {
      set(means, c * n + i, Math.exp(get(means, c * n + i) - top));
      total += get(means, c * n + i);
    }
    for (let c = 0; c < classes - 1; c++) set(means, c * n + i, get(means, c * n + i) / total);
    if (y) logLikelihood += own - top - Math.log(total);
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
