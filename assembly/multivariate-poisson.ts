// Bivariate and trivariate Poisson probabilities. Each count is its own Poisson term plus one shared with each other
// count. Rates come as λ1, λ2, λ3, λ12, λ13, λ23, and the first three are positive.
import { constant } from './elementary';
import { addProduct, at, clear, get, getInt, set } from './lanes';

function computeLogFactorial(n: f64): f64 {
  if (n < 20) {
    let product: f64 = 1;
    for (let i: f64 = 2; i <= n; i++) product *= i;
    return Math.log(product);
  }
  const s = 1 / (n * n);
  return (
    (n + 0.5) * Math.log(n) -
    n +
    0.9189385332046728 +
    (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s / 1680))) / n
  );
}

const TABLED = 512;
const LOG_FACTORIALS = memory.data(8 * TABLED);
for (let n = 0; n < TABLED; n++) set(LOG_FACTORIALS, n, computeLogFactorial(n));

/** @inline */
export function logFactorial(n: f64): f64 {
  return n < TABLED ? get(LOG_FACTORIALS, <i32>n) : computeLogFactorial(n);
}

const LOG_RATES = memory.data(48);

/** For one of the six rates, whose logs stand in LOG_RATES. */
function logPoisson(x: f64, rates: usize, index: i32): f64 {
  return x == 0 ? -get(rates, index) : x * get(LOG_RATES, index) - get(rates, index) - logFactorial(x);
}

/** E[shared term | counts] of the latest `logSharedFactor`. */
export let expectedShared: f64 = 0;

/** ln Σ_y C(a, y)·C(b, y)·y!·ratio^y, where ratio = λ12 / (λ1·λ2): what sharing adds to two independent counts. */
export function logSharedFactor(a: f64, b: f64, ratio: f64): f64 {
  let term: f64 = 1;
  let sum: f64 = 1;
  let moment: f64 = 0;
  let scale: f64 = 0;
  // The terms rise and then fall, so once they are negligible they stay so.
  for (let y: f64 = 0; y < min(a, b) && term > 1e-18 * sum; y++) {
    term *= (ratio * (a - y) * (b - y)) / (y + 1);
    sum += term;
    moment += (y + 1) * term;
    if (sum < 1e50) continue;
    scale += Math.log(sum);
    term /= sum;
    moment /= sum;
    sum = 1;
  }
  expectedShared = moment / sum;
  return sum == 1 ? scale : scale + Math.log(sum);
}

/** ln P(x) by direct summation in logs. Writes E[Y12], E[Y13] and E[Y23] given x to `expected`. */
export function logTrivariate(x1: f64, x2: f64, x3: f64, rates: usize, expected: usize): f64 {
  const ratio = get(rates, 3) / (get(rates, 0) * get(rates, 1));
  let top = -Infinity;
  let sum: f64 = 0;
  clear(expected, 3);
  for (let i = 0; i < 6; i++) set(LOG_RATES, i, Math.log(get(rates, i)));
  for (let y13: f64 = 0; y13 <= (get(rates, 4) > 0 ? min(x1, x3) : 0); y13++) {
    const outer = logPoisson(y13, rates, 4) + logPoisson(x1 - y13, rates, 0) - get(rates, 3);
    for (let y23: f64 = 0; y23 <= (get(rates, 5) > 0 ? min(x2, x3 - y13) : 0); y23++) {
      const own = logPoisson(x2 - y23, rates, 1) + logPoisson(x3 - y13 - y23, rates, 2);
      const value = outer + own + logPoisson(y23, rates, 5) + logSharedFactor(x1 - y13, x2 - y23, ratio);
      const shrink = value > top ? Math.exp(top - value) : 1;
      top = max(top, value);
      const term = Math.exp(value - top);
      sum = sum * shrink + term;
      set(expected, 0, get(expected, 0) * shrink + term * expectedShared);
      set(expected, 1, get(expected, 1) * shrink + term * y13);
      set(expected, 2, get(expected, 2) * shrink + term * y23);
    }
  }
  for (let i = 0; i < 3; i++) set(expected, i, get(expected, i) / sum);
  return top + Math.log(sum);
}

// The lattice holds P(x)·e^(Σλ/2), which stays in range while Σλ is below this.
export const MOST_LATTICE_RATE: f64 = 1000;

const TINY = memory.data<f64>([1e-280]);

/** a·first + b·second + c·(first, one step back), or 0 where that is too small to matter. @inline */
function latticePair(first: usize, second: usize, a: v128, b: v128, c: v128, tiny: v128): v128 {
  const value = addProduct(
    addProduct(f64x2.mul(a, v128.load(first)), b, v128.load(second)),
    c,
    v128.load(first - 8),
  );
  return v128.and(value, f64x2.gt(value, tiny));
}

/** The address of (x2, x3) = (0, 0) in the plane at x1. Planes take turns in two places. @inline */
export function planeAt(planes: usize, shape: usize, x1: i32): usize {
  return at(planes, (1 + (x1 & 1) * (getInt(shape, 1) + 2)) * getInt(shape, 3) + 2);
}

/**
 * The plane of the lattice at x1, from the one before, by x1·P(x) = λ1·P(x−e1) + λ12·P(x−e1−e2) + λ13·P(x−e1−e3).
 * `shape` (i32) has the largest x1, x2 and x3, and then how far apart the lines of a plane lie. `spans` (i32) has for
 * each x1 and x2 the first x3 that is needed, and the end. `planes` starts zeroed, and keeps its zeros at −1.
 */
export function latticePlane(planes: usize, shape: usize, spans: usize, x1: i32, rates: usize): void {
  const lines = getInt(shape, 1) + 1;
  const step = (<usize>getInt(shape, 3)) << 3;
  const tiny = constant(TINY);
  let line = planeAt(planes, shape, x1);
  if (x1 > 0) {
    const inverse = 1 / <f64>x1;
    const a = f64x2.splat(get(rates, 0) * inverse);
    const b = f64x2.splat(get(rates, 3) * inverse);
    const c = f64x2.splat(get(rates, 4) * inverse);
    const shift = line - planeAt(planes, shape, x1 - 1);
    for (let span = 2 * lines * x1, last = span + 2 * lines; span < last; span += 2, line += step) {
      const end = at(line, getInt(spans, span + 1));
      for (let cell = at(line, getInt(spans, span) & ~1); cell < end; cell += 32) {
        const from = cell - shift;
        v128.store(cell, latticePair(from, from - step, a, b, c, tiny));
        v128.store(cell, latticePair(from + 16, from - step + 16, a, b, c, tiny), 16);
      }
    }
    return;
  }
  let value = Math.exp(-totalRate(rates) / 2);
  for (let x3 = 0; x3 < getInt(spans, 1); x3++) {
    set(line, x3, value);
    value = value > get(TINY, 0) ? (value * get(rates, 2)) / <f64>(x3 + 1) : 0;
  }
  for (let x2 = 1; x2 < lines; x2++) {
    const a = f64x2.splat(get(rates, 1) / <f64>x2);
    const c = f64x2.splat(get(rates, 5) / <f64>x2);
    line += step;
    for (let cell = line, end = at(line, getInt(spans, 2 * x2 + 1)); cell < end; cell += 16)
      v128.store(cell, latticePair(cell - step, cell - step, a, f64x2.splat(0), c, tiny));
  }
}

export function totalRate(rates: usize): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < 6; i++) sum += get(rates, i);
  return sum;
}
