// A weighted multinomial logit: π_c(x) ∝ exp(β_c·x), with β_0 = 0. `design` has n rows of p values, `beta` has p values
// for each class after the first, and `labels` are i32. `chances` has a row of k per subject, padded to an even length.
import { at, clear, get, getInt, set } from './lanes';
import { addScaled, dot, mirrorLower } from './linear-algebra';
import { normalizeRows } from './posterior';
import { addWeightedProducts } from './regression';

/** Writes π to `chances`, and returns the log-likelihood. */
export function multinomialChances(
  design: usize,
  n: i32,
  p: i32,
  k: i32,
  labels: usize,
  weights: usize,
  beta: usize,
  chances: usize,
): f64 {
  const width = k + (k & 1);
  let observed: f64 = 0;
  for (let i = 0; i < n; i++) {
    const row = at(chances, i * width);
    set(row, width - 1, -Infinity);
    set(row, 0, 0);
    for (let c = 1; c < k; c++) set(row, c, dot(at(design, i * p), at(beta, (c - 1) * p), p));
    observed += get(weights, i) * get(row, getInt(labels, i));
  }
  return observed - normalizeRows(chances, n, width, weights, 0);
}

/** The gradient of that log-likelihood, and the lower triangle of its information. `work` has room for n values. */
export function multinomialSlopes(
  design: usize,
  n: i32,
  p: i32,
  k: i32,
  labels: usize,
  weights: usize,
  chances: usize,
  work: usize,
  gradient: usize,
  information: usize,
): void {
  const width = k + (k & 1);
  const size = (k - 1) * p;
  clear(gradient, size);
  clear(information, size * size);
  for (let a = 1; a < k; a++) {
    for (let i = 0; i < n; i++) {
      const residual = (getInt(labels, i) == a ? 1.0 : 0.0) - get(chances, i * width + a);
      addScaled(at(gradient, (a - 1) * p), at(design, i * p), get(weights, i) * residual, p);
    }
    for (let b = 1; b <= a; b++) {
      for (let i = 0; i < n; i++) {
        const other = (a == b ? 1.0 : 0.0) - get(chances, i * width + b);
        set(work, i, get(weights, i) * get(chances, i * width + a) * other);
      }
      const block = at(information, (a - 1) * p * size + (b - 1) * p);
      addWeightedProducts(design, n, p, work, 1, block, size);
      mirrorLower(block, p, size);
    }
  }
}
