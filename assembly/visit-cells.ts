// Responses of a growth mixture that are not normal. Visits with the same row [x y], m values, share a cell.
// Components lie across the lanes, in rows of an even `width`. `logs` has one such row per cell, in which a family's kernel
// turns the linear predictor η = xᵀβ into the log density. It also writes the cell's three rows of `terms`: the slope of
// the log density in η, the weight of a scoring step, and the expectation of the squared residual or of being an extra zero.
import { expPair, logPair } from './elementary';
import { accumulate, addProduct, at, get } from './lanes';

const LOG_ROOT_TWO_PI = 0.9189385332046728;

/** φ(z)/Φ(z): by Laplace's continued fraction in the tails, and by a series between them. */
function inverseMills(z: f64): f64 {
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
function logNormalCdf(z: f64, ratio: f64): f64 {
  return z > 8 ? 0 : -0.5 * z * z - LOG_ROOT_TWO_PI - Math.log(ratio);
}

/** @inline */
function pairOf(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

/** @inline */
function setTerms(terms: usize, cell: i32, width: i32, c: i32, slope: v128, weight: v128): void {
  v128.store(at(terms, 3 * cell * width + c), slope);
  v128.store(at(terms, (3 * cell + 1) * width + c), weight);
}

/** Writes η to `logs`. `betas` has a row for each of the m − 1 coefficients. */
export function linearPredictors(
  cells: usize,
  count: i32,
  m: i32,
  width: i32,
  betas: usize,
  logs: usize,
): void {
  for (let cell = 0; cell < count; cell++) {
    for (let c = 0; c < width; c += 2) {
      let eta = f64x2.splat(0);
      for (let j = 0; j < m - 1; j++)
        eta = addProduct(
          eta,
          v128.load64_splat(at(cells, cell * m + j)),
          v128.load(at(betas, j * width + c)),
        );
      v128.store(at(logs, cell * width + c), eta);
    }
  }
}

/** A normal y, with a row of standard deviations `sds`. One at `low` or `high` may lie beyond it. */
export function censoredDensities(
  cells: usize,
  count: i32,
  m: i32,
  width: i32,
  logs: usize,
  terms: usize,
  sds: usize,
  low: f64,
  high: f64,
): void {
  const one = f64x2.splat(1);
  for (let cell = 0; cell < count; cell++) {
    const y = get(cells, cell * m + m - 1);
    for (let c = 0; c < width; c += 2) {
      const unit = f64x2.div(one, v128.load(at(sds, c)));
      let z = f64x2.mul(f64x2.sub(f64x2.splat(y), v128.load(at(logs, cell * width + c))), unit);
      let square = f64x2.mul(z, z);
      let density = f64x2.sub(
        addProduct(logPair(unit), f64x2.splat(-0.5), square),
        f64x2.splat(LOG_ROOT_TWO_PI),
      );
      if (y <= low || y >= high) {
        const side = f64x2.splat(y <= low ? 1 : -1);
        const beyond = f64x2.mul(side, z);
        const first = f64x2.extract_lane(beyond, 0);
        const second = f64x2.extract_lane(beyond, 1);
        const firstRatio = inverseMills(first);
        const secondRatio = inverseMills(second);
        const ratio = pairOf(firstRatio, secondRatio);
        density = pairOf(logNormalCdf(first, firstRatio), logNormalCdf(second, secondRatio));
        square = f64x2.sub(one, f64x2.mul(beyond, ratio));
        z = f64x2.neg(f64x2.mul(side, ratio));
      }
      const precision = f64x2.mul(unit, unit);
      v128.store(at(logs, cell * width + c), density);
      setTerms(terms, cell, width, c, f64x2.mul(z, unit), precision);
      v128.store(at(terms, (3 * cell + 2) * width + c), f64x2.div(square, precision));
    }
  }
}

/** y is 0 or 1, and η its log odds. */
export function binaryDensities(
  cells: usize,
  count: i32,
  m: i32,
  width: i32,
  logs: usize,
  terms: usize,
): void {
  for (let cell = 0; cell < count; cell++) {
    const y = v128.load64_splat(at(cells, cell * m + m - 1));
    for (let c = 0; c < width; c += 2) {
      const eta = f64x2.pmin(v128.load(at(logs, cell * width + c)), f64x2.splat(300));
      const odds = expPair(eta);
      const total = f64x2.add(f64x2.splat(1), odds);
      const probability = f64x2.div(odds, total);
      v128.store(at(logs, cell * width + c), f64x2.sub(f64x2.mul(y, eta), logPair(total)));
      setTerms(terms, cell, width, c, f64x2.sub(y, probability), f64x2.div(probability, total));
    }
  }
}

/** y is a count, and η the log of its mean. The log densities are less ln y!. */
export function poissonDensities(
  cells: usize,
  count: i32,
  m: i32,
  width: i32,
  logs: usize,
  terms: usize,
): void {
  for (let cell = 0; cell < count; cell++) {
    const y = v128.load64_splat(at(cells, cell * m + m - 1));
    for (let c = 0; c < width; c += 2) {
      const eta = f64x2.pmin(v128.load(at(logs, cell * width + c)), f64x2.splat(300));
      const mean = expPair(eta);
      v128.store(at(logs, cell * width + c), f64x2.sub(f64x2.mul(y, eta), mean));
      setTerms(terms, cell, width, c, f64x2.sub(y, mean), mean);
    }
  }
}

/** Follows `poissonDensities`, and mixes in extra zeros, with a row of `probabilities`. */
export function addExtraZeros(
  cells: usize,
  count: i32,
  m: i32,
  width: i32,
  logs: usize,
  terms: usize,
  probabilities: usize,
): void {
  for (let cell = 0; cell < count; cell++) {
    for (let c = 0; c < width; c += 2) {
      const density = at(logs, cell * width + c);
      const extra = v128.load(at(probabilities, c));
      const rest = f64x2.sub(f64x2.splat(1), extra);
      if (get(cells, cell * m + m - 1) > 0) {
        accumulate(density, logPair(rest));
        continue;
      }
      const counted = f64x2.mul(rest, expPair(v128.load(density)));
      const total = f64x2.add(extra, counted);
      const weight = f64x2.mul(v128.load(at(terms, (3 * cell + 1) * width + c)), f64x2.div(counted, total));
      v128.store(density, logPair(total));
      setTerms(terms, cell, width, c, f64x2.neg(weight), weight);
      v128.store(at(terms, (3 * cell + 2) * width + c), f64x2.div(extra, total));
    }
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
      const ofCell = at(terms, 3 * cell * width + c);
      const slope = f64x2.mul(visits, v128.load(ofCell));
      const weight = f64x2.mul(visits, v128.load(at(ofCell, width)));
      let target = at(out, c);
      for (let j = 0; j < m - 1; j++) {
        const x = v128.load64_splat(at(row, j));
        for (let l = j; l < m - 1; l++, target = at(target, width))
          accumulate(target, f64x2.mul(f64x2.mul(weight, x), v128.load64_splat(at(row, l))));
        accumulate(target, f64x2.mul(slope, x));
        target = at(target, width);
      }
      accumulate(target, f64x2.mul(visits, v128.load(at(ofCell, 2 * width))));
      accumulate(at(target, width), visits);
    }
  }
}
