// The multinomial logit of class membership: π_c(x) ∝ exp(β_c·x). Each of n patterns has d values of x, the first being 1.
// `coefficients` has d values per class. `priors` has a row of k probabilities per pattern, padded to an even length.
// `logs` and `counts` have a row of `width` values per pattern, in which each class has `nodes` columns side by side.
import { at, get, set } from './lanes';
import { addScaled, dot } from './linear-algebra';
import { normalizeRows } from './posterior';

/** Writes π to `priors`, and to `logs` ln π plus each column's `logWeights`. `totals` is room for n values. */
export function membershipPriors(
  patterns: usize,
  n: i32,
  d: i32,
  k: i32,
  nodes: i32,
  width: i32,
  priors: usize,
  coefficients: usize,
  logWeights: usize,
  totals: usize,
  logs: usize,
): void {
  const stride = k + (k & 1);
  for (let g = 0; g < n; g++) {
    set(priors, (g + 1) * stride - 1, -Infinity);
    for (let c = 0, column = 0; c < k; c++) {
      const predictor = dot(at(patterns, g * d), at(coefficients, c * d), d);
      set(priors, g * stride + c, predictor);
      for (const end = column + nodes; column < end; column++)
        set(logs, g * width + column, predictor + get(logWeights, column));
    }
  }
  normalizeRows(priors, n, stride, 0, totals);
  for (let g = 0; g < n; g++)
    for (let column = 0; column < k * nodes; column++)
      set(logs, g * width + column, get(logs, g * width + column) - get(totals, g));
}

/** Per class, adds to `scores` the d slopes, and to `information` the lower triangle of Σ subjects·π(1 − π)·x·xᵀ. */
export function addMembershipMoments(
  patterns: usize,
  n: i32,
  d: i32,
  k: i32,
  nodes: i32,
  width: i32,
  priors: usize,
  counts: usize,
  scores: usize,
  information: usize,
): void {
  for (let g = 0; g < n; g++) {
    const x = at(patterns, g * d);
    const subjects = sum(at(counts, g * width), k * nodes);
    for (let c = 0; c < k; c++) {
      const prior = get(priors, g * (k + (k & 1)) + c);
      addScaled(at(scores, c * d), x, sum(at(counts, g * width + c * nodes), nodes) - subjects * prior, d);
      const variance = subjects * prior * (1 - prior);
      for (let t = 0; t < d; t++) addScaled(at(information, (c * d + t) * d), x, variance * get(x, t), t + 1);
    }
  }
}

/** The information along a `direction`, which is laid out as the coefficients are. */
export function membershipCurvature(
  patterns: usize,
  n: i32,
  d: i32,
  k: i32,
  nodes: i32,
  width: i32,
  priors: usize,
  counts: usize,
  direction: usize,
): f64 {
  let curvature: f64 = 0;
  for (let g = 0; g < n; g++) {
    let mean: f64 = 0;
    let square: f64 = 0;
    for (let c = 0; c < k; c++) {
      const change = dot(at(patterns, g * d), at(direction, c * d), d);
      const weighted = get(priors, g * (k + (k & 1)) + c) * change;
      mean += weighted;
      square += weighted * change;
    }
    curvature += sum(at(counts, g * width), k * nodes) * (square - mean * mean);
  }
  return curvature;
}

/** @inline */
function sum(values: usize, count: i32): f64 {
  let total: f64 = 0;
  for (let i = 0; i < count; i++) total += get(values, i);
  return total;
}
