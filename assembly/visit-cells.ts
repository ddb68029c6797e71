// Responses of a growth mixture that are not normal. Visits with the same row [x y], m values, share a cell.
// Components lie across the lanes. `lanes` has rows of an even `width`: σ or the chance of an extra zero, and then β.
// Per cell `terms` has three such rows: the slope of the log density in η = xᵀβ, the weight of a scoring step, and the
// expectation of the squared residual or of being an extra zero.
import { expPair, logPair } from './elementary';
import { accumulate, addProduct, at, get, getInt } from './lanes';
import { addScaled } from './linear-algebra';

// In the order of FAMILIES in src/cluster/growth/design.ts.
const CENSORED = 1;
const BINARY = 2;
const INFLATED = 4;
const LOG_ROOT_TWO_PI = 0.9189385332046728;

/** φ(z)/Φ(z): by Laplace's continued fraction in the tails, and by a series between them. */
function hazard(z: f64): f64 {
  const x = abs(z);
  const density = Math.exp(-0.5 * z * z - LOG_ROOT_TWO_PI);
  if (x < 3) {
    let sum = z;
    for (let term = z, odd = 3.0; abs(term) > 1e-17; odd += 2) sum += term *= (z * z) / odd;
    return density / (0.5 + density * sum);
  }
  let fraction = x;
  for (let step = 8 + floor(400 / (x * x)); step > 0; step--) fraction = x + step / fraction;
  return z < 0 ? fraction : max(1e-300, density / (1 - density / fraction));
}

/** ln Φ(z), given φ(z)/Φ(z). @inline */
function logShare(z: f64, ratio: f64): f64 {
  return z > 8 ? 0 : -0.5 * z * z - LOG_ROOT_TWO_PI - Math.log(ratio);
}

/** @inline */
function pairOf(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

/** Writes `logs`, less ln y! for a count, and `terms`. A censored normal y at `low` or `high` may lie beyond it. */
export function cellDensities(
  cells: usize,
  count: i32,
  m: i32,
  lanes: usize,
  width: i32,
  family: i32,
  low: f64,
  high: f64,
  logs: usize,
  terms: usize,
): void {
  const one = f64x2.splat(1);
  for (let cell = 0; cell < count; cell++) {
    const row = at(cells, cell * m);
    const value = get(row, m - 1);
    const y = f64x2.splat(value);
    for (let c = 0; c < width; c += 2) {
      const extra = v128.load(at(lanes, c));
      let eta = f64x2.splat(0);
      for (let j = 0; j < m - 1; j++)
        eta = addProduct(eta, v128.load64_splat(at(row, j)), v128.load(at(lanes, (j + 1) * width + c)));
      let density = one;
      let slope = one;
      let weight = one;
      let expected = f64x2.splat(0);
      if (family == CENSORED) {
        const unit = f64x2.div(one, extra);
        let z = f64x2.mul(f64x2.sub(y, eta), unit);
        expected = f64x2.mul(z, z);
        density = addProduct(logPair(unit), f64x2.splat(-0.5), expected);
        density = f64x2.sub(density, f64x2.splat(LOG_ROOT_TWO_PI));
        if (value <= low || value >= high) {
          const side = f64x2.splat(value <= low ? 1 : -1);
          const beyond = f64x2.mul(side, z);
          const first = f64x2.extract_lane(beyond, 0);
          const second = f64x2.extract_lane(beyond, 1);
          const ratio = pairOf(hazard(first), hazard(second));
          density = pairOf(
            logShare(first, f64x2.extract_lane(ratio, 0)),
            logShare(second, f64x2.extract_lane(ratio, 1)),
          );
          expected = f64x2.sub(one, f64x2.mul(beyond, ratio));
          z = f64x2.neg(f64x2.mul(side, ratio));
        }
        slope = f64x2.mul(z, unit);
        weight = f64x2.mul(unit, unit);
        expected = f64x2.div(expected, weight);
      } else {
        eta = f64x2.pmin(eta, f64x2.splat(300));
        weight = expPair(eta);
        if (family == BINARY) {
          const total = f64x2.add(one, weight);
          const chance = f64x2.div(weight, total);
          density = f64x2.sub(f64x2.mul(y, eta), logPair(total));
          slope = f64x2.sub(y, chance);
          weight = f64x2.div(chance, total);
        } else {
          density = f64x2.sub(f64x2.mul(y, eta), weight);
          slope = f64x2.sub(y, weight);
        }
        if (family == INFLATED && value > 0) density = f64x2.add(density, logPair(f64x2.sub(one, extra)));
        else if (family == INFLATED) {
          const counted = f64x2.mul(f64x2.sub(one, extra), expPair(density));
          const total = f64x2.add(extra, counted);
          density = logPair(total);
          expected = f64x2.div(extra, total);
          weight = f64x2.mul(weight, f64x2.div(counted, total));
          slope = f64x2.neg(weight);
        }
      }
      v128.store(at(logs, cell * width + c), density);
      v128.store(at(terms, 3 * cell * width + c), slope);
      v128.store(at(terms, (3 * cell + 1) * width + c), weight);
      v128.store(at(terms, (3 * cell + 2) * width + c), expected);
    }
  }
}

/** Adds the `logs` of each subject's cells to their row of `table`. */
export function gatherCells(
  starts: usize,
  n: i32,
  codes: usize,
  logs: usize,
  width: i32,
  table: usize,
): void {
  for (let i = 0; i < n; i++) {
    for (let visit = getInt(starts, i); visit < getInt(starts, i + 1); visit++)
      addScaled(at(table, i * width), at(logs, getInt(codes, visit) * width), 1, width);
  }
}

/** Adds each subject's weighted posterior to the `counts` of their cells. */
export function countCells(
  starts: usize,
  n: i32,
  codes: usize,
  posterior: usize,
  weights: usize,
  width: i32,
  counts: usize,
): void {
  for (let i = 0; i < n; i++) {
    for (let visit = getInt(starts, i); visit < getInt(starts, i + 1); visit++)
      addScaled(at(counts, getInt(codes, visit) * width), at(posterior, i * width), get(weights, i), width);
  }
}

/**
 * Adds to `out`, packed by upper rows, each component's information in β, with the gradient as its last column. The
 * corner gets the expectations, and one more row the visits.
 */
export function cellNormalEquations(
  cells: usize,
  count: i32,
  m: i32,
  counts: usize,
  terms: usize,
  width: i32,
  out: usize,
): void {
  for (let cell = 0; cell < count; cell++) {
    const row = at(cells, cell * m);
    for (let c = 0; c < width; c += 2) {
      const visits = v128.load(at(counts, cell * width + c));
      const own = at(terms, 3 * cell * width + c);
      const slope = f64x2.mul(visits, v128.load(own));
      const weight = f64x2.mul(visits, v128.load(at(own, width)));
      let target = at(out, c);
      for (let j = 0; j < m - 1; j++) {
        const x = v128.load64_splat(at(row, j));
        for (let l = j; l < m - 1; l++, target = at(target, width))
          accumulate(target, f64x2.mul(f64x2.mul(weight, x), v128.load64_splat(at(row, l))));
        accumulate(target, f64x2.mul(slope, x));
        target = at(target, width);
      }
      accumulate(target, f64x2.mul(visits, v128.load(at(own, 2 * width))));
      accumulate(at(target, width), visits);
    }
  }
}
