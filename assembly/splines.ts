// Thin plate regression splines in one dimension, where they are cubic between their knots.
//
// A visit lies in a slot. If every time is a knot, the slot is that knot and a curve has 1 term there; otherwise it
// is the stretch after a knot, and a curve has 4: a cubic in the visit's offset u. `basis` is slots × terms × q, with
// the constant and the line first; the penalty is the sum of squares of the other coefficients.
//
// A cluster's statistics are, per slot, (Σw, Σw·y), or with 4 terms (Σw·u⁰ … Σw·u⁷, Σw·y·u⁰ … Σw·y·u³).
import { tridiagonalize } from './eigen';
import { at, clear, copy, get, set, setInt } from './lanes';
import { addScaled, dot, mirrorLower } from './linear-algebra';
import { addFourProducts, addWeightedProducts } from './regression';

/**
 * The first `terms` Taylor coefficients of Σ δ_j·|t − t_j|³ at each knot, `stride` apart. Passing a knot only flips
 * the sign of its own cube, so one sweep does for all.
 */
export function cubicPieces(
  knots: usize,
  count: i32,
  deltas: usize,
  terms: i32,
  stride: i32,
  out: usize,
): void {
  let value: f64 = 0;
  let slope: f64 = 0;
  let square: f64 = 0;
  let cube: f64 = 0;
  for (let j = 0; j < count; j++) {
    const distance = get(knots, j) - get(knots, 0);
    const delta = get(deltas, j);
    value += delta * distance * distance * distance;
    slope -= 3 * delta * distance * distance;
    square += 3 * delta * distance;
    cube -= delta;
  }
  for (let j = 0; j < count; j++) {
    const h = j == 0 ? 0 : get(knots, j) - get(knots, j - 1);
    value += h * (slope + h * (square + h * cube));
    slope += h * (2 * square + 3 * h * cube);
    square += 3 * h * cube;
    cube += 2 * get(deltas, j);
    set(out, j * terms * stride, value);
    if (terms == 1) continue;
    set(out, (4 * j + 1) * stride, slope);
    set(out, (4 * j + 2) * stride, square);
    set(out, (4 * j + 3) * stride, cube);
  }
}

/** Writes each time's slot, the last knot not after it or else the first, and replaces the time by its offset. */
export function findSlots(knots: usize, count: i32, times: usize, n: i32, slots: usize): void {
  for (let i = 0; i < n; i++) {
    const time = get(times, i);
    let first = 0;
    for (let left = count; left > 1;) {
      const half = left >> 1;
      first += half & -(<i32>(get(knots, first + half) <= time));
      left -= half;
    }
    setInt(slots, i, first);
    set(times, i, time - get(knots, first));
  }
}

// Of a visit. In a mixture most subjects have less than this in most clusters.
const NEGLIGIBLE: f64 = 1e-12;
const BATCH: i32 = 32;

/** XᵀWX and XᵀWy from one cluster's statistics. `work` has room for 36q + 32 values. */
export function normalEquations(
  basis: usize,
  slots: i32,
  terms: i32,
  q: i32,
  statistics: usize,
  work: usize,
  gram: usize,
  right: usize,
): void {
  clear(gram, q * q);
  clear(right, q);
  const waiting = at(work, 4 * q);
  const weights = at(waiting, BATCH * q);
  let count = 0;
  for (let s = 0; s < slots; s++) {
    const rows = at(basis, s * terms * q);
    const moments = at(statistics, terms == 1 ? 2 * s : 12 * s);
    if (Math.abs(get(moments, 0)) < NEGLIGIBLE) continue;
    // Visits that all lie on the knot need only its first row. Such rows are added in batches.
    if (terms == 1 || (get(moments, 1) == 0 && get(moments, 2) == 0)) {
      addScaled(right, rows, get(moments, terms == 1 ? 1 : 8), q);
      copy(at(waiting, count * q), rows, q);
      set(weights, count, get(moments, 0));
      count = (count + 1) % BATCH;
      if (count == 0) addWeightedProducts(waiting, BATCH, q, weights, 1, gram, q);
      continue;
    }
    combineFour(rows, q, at(moments, 8), work);
    addScaled(right, work, 1, q);
    for (let a = 0; a < 4; a++) combineFour(rows, q, at(moments, a), at(work, a * q));
    for (let j = 0; j < q; j++) {
      addFourProducts(
        at(gram, j * q),
        j + 1,
        rows,
        q,
        get(work, j),
        get(work, q + j),
        get(work, 2 * q + j),
        get(work, 3 * q + j),
      );
    }
  }
  addWeightedProducts(waiting, count, q, weights, 1, gram, q);
  mirrorLower(gram, q, q);
}

function combineFour(rows: usize, q: i32, factors: usize, out: usize): void {
  clear(out, q);
  addFourProducts(out, q, rows, q, get(factors, 0), get(factors, 1), get(factors, 2), get(factors, 3));
}

/** Writes a curve's terms in every slot, `stride` apart. */
export function curveTerms(basis: usize, count: i32, q: i32, beta: usize, stride: i32, out: usize): void {
  for (let i = 0; i < count; i++) set(out, i * stride, dot(at(basis, i * q), beta, q));
}

/** −2 × the restricted log-likelihood, with the scale profiled out, from the reduced system of `chooseSmoothing`. */
function restrictedDeviance(reduced: usize, size: i32, stride: i32, n: f64, logLambda: f64): f64 {
  const lambda = Math.exp(logLambda);
  let carried: f64 = 0;
  let logDeterminant: f64 = 0;
  let product: f64 = 1;
  for (let i = size - 1; i > 0; i--) {
    const pivot = max(lambda, get(reduced, i * (stride + 1)) + lambda - carried);
    carried = get(reduced, (i - 1) * (stride + 1) + 1) / pivot;
    product *= pivot / lambda;
    if (product < 1e200) continue;
    logDeterminant += Math.log(product);
    product = 1;
  }
  const squares = get(reduced, 0);
  return (
    (n - 2) * Math.log(max(squares - carried, 1e-14 * squares + 1e-300)) + logDeterminant + Math.log(product)
  );
}

// ln λ is tried at every whole step, and then found to within this.
const PRECISION: f64 = 1e-6;

/**
 * The smoothing parameter that REML prefers, over all its range. With the line swept out and the rest reduced to
 * three diagonals, a trial costs O(q). `squares` is Σw·y² and `n` Σw. `work` has room for (q + 1)·(q + 2) values.
 */
export function chooseSmoothing(gram: usize, right: usize, squares: f64, n: f64, q: i32, work: usize): f64 {
  const stride = q + 1;
  // The order is constant, line, response, then the penalized terms.
  for (let i = 0; i <= q; i++) {
    const row = at(work, i * stride);
    const source = i == 2 ? right : at(gram, (i < 2 ? i : i - 1) * q);
    copy(row, source, 2);
    copy(at(row, 3), at(source, 2), q - 2);
    set(row, 2, i == 2 ? squares : get(right, i < 2 ? i : i - 1));
  }
  let top: f64 = 0;
  for (let j = 2; j < q; j++) top += get(gram, j * (q + 1));
  for (let p = 0; p < 2; p++) {
    const pivotRow = at(work, p * stride);
    for (let i = p + 1; i <= q; i++)
      addScaled(at(work, i * stride), pivotRow, -get(work, i * stride + p) / get(pivotRow, p), stride);
  }
  const reduced = at(work, 2 * (stride + 1));
  tridiagonalize(reduced, q - 1, stride, at(work, stride * stride));

  // From a straight line down to where rounding would take over, and then by golden sections.
  const highest = Math.log(top + 1e-300) + 15;
  let best = highest;
  let least = Infinity;
  for (let down: f64 = 0; down <= 43; down++) {
    const value = restrictedDeviance(reduced, q - 1, stride, n, highest - down);
    if (!(value < least - 1e-9)) continue;
    least = value;
    best = highest - down;
  }
  if (best == highest) return Math.exp(best);
  // `far` is the end of the bracket that lies farther from the best point, where the next one is tried.
  let near = best - 1;
  let far = best + 1;
  while (Math.abs(far - near) > PRECISION) {
    const tried = best + 0.381966011250105 * (far - best);
    const value = restrictedDeviance(reduced, q - 1, stride, n, tried);
    if (value < least) {
      near = best;
      best = tried;
      least = value;
    } else {
      far = near;
      near = tried;
    }
  }
  return Math.exp(best);
}
