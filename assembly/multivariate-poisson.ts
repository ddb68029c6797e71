// Bivariate and trivariate Poisson probabilities. Each count is its own Poisson term plus one shared with each other
// count. Rates come as λ1, λ2, λ3, λ12, λ13, λ23, and the first three are positive.
import { addProduct, clear, get, set } from './lanes';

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

/** target ← a·first + b·second + c·(first, one step along), over `count` values, with those too small to matter set to 0. @inline */
function latticeLine(target: usize, first: usize, second: usize, a: f64, b: f64, c: f64, count: i32): void {
  const pairA = f64x2.splat(a);
  const pairB = f64x2.splat(b);
  const pairC = f64x2.splat(c);
  const tiny = f64x2.splat(1e-280);
  for (let o: usize = 0, end = (<usize>count) << 3; o < end; o += 16) {
    const value = addProduct(
      addProduct(f64x2.mul(pairA, v128.load(first + o)), pairB, v128.load(second + o)),
      pairC,
      v128.load(first + o - 8),
    );
    v128.store(target + o, v128.and(value, f64x2.gt(value, tiny)));
  }
}

/**
 * The plane of the lattice at x1, from the `previous` one, by x1·P(x) = λ1·P(x−e1) + λ12·P(x−e1−e2) + λ13·P(x−e1−e3).
 * Pointers are to (x2, x3) = (0, 0) of a plane with zeros at −1; `lines` values of x2 lie `stride` apart, and `count`
 * values of x3 are filled, which is even.
 */
export function latticePlane(
  plane: usize,
  previous: usize,
  x1: i32,
  lines: i32,
  count: i32,
  stride: i32,
  rates: usize,
): void {
  const step = (<usize>stride) << 3;
  if (x1 > 0) {
    const inverse = 1 / <f64>x1;
    for (let x2 = 0; x2 < lines; x2++) {
      const from = previous + <usize>x2 * step;
      latticeLine(
        plane + <usize>x2 * step,
        from,
        from - step,
        get(rates, 0) * inverse,
        get(rates, 3) * inverse,
        get(rates, 4) * inverse,
        count,
      );
    }
    return;
  }
  let value = Math.exp(-totalRate(rates) / 2);
  for (let x3 = 0; x3 < count; x3++) {
    set(plane, x3, value);
    value = value > 1e-280 ? (value * get(rates, 2)) / <f64>(x3 + 1) : 0;
  }
  for (let x2 = 1; x2 < lines; x2++) {
    const from = plane + <usize>(x2 - 1) * step;
    latticeLine(from + step, from, from, get(rates, 1) / <f64>x2, 0, get(rates, 5) / <f64>x2, count);
  }
}

export function totalRate(rates: usize): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < 6; i++) sum += get(rates, i);
  return sum;
}
