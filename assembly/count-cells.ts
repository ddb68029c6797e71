// A negative binomial count y with mean μ = e^η, dispersion α and perhaps extra zeros, in the cells of visit-cells.ts:
//
//   ln f = offset(y) + y·η − (y + 1/α)·ln(1 + α·μ), or offset(y) + y·η − μ if α is 0
//
// `codes` (i32) has the position of each cell's y among the distinct counts. `means` has a row per cell, as `logs` has.
import { expPair, logPair } from './elementary';
import { addProduct, at, get, getInt, set, sumLanes } from './lanes';

/** Turns η into the log density, and writes `terms` and `means`. `zeros` is a row of shares of extra zeros, or 0. */
export function countDensities(
  cells: usize,
  count: i32,
  m: i32,
  width: i32,
  logs: usize,
  terms: usize,
  codes: usize,
  offsets: usize,
  dispersion: f64,
  zeros: usize,
  means: usize,
): void {
  const one = f64x2.splat(1);
  const alpha = f64x2.splat(dispersion);
  for (let c = 0; c < width; c += 2) {
    const extraShare = zeros ? v128.load(at(zeros, c)) : f64x2.splat(0);
    const logCounted = logPair(f64x2.sub(one, extraShare));
    for (let cell = 0; cell < count; cell++) {
      const value = get(cells, cell * m + m - 1);
      const y = f64x2.splat(value);
      const eta = f64x2.pmin(v128.load(at(logs, cell * width + c)), f64x2.splat(100));
      const mean = expPair(eta);
      const spread = addProduct(one, alpha, mean);
      const loss = dispersion > 0 ? f64x2.mul(f64x2.splat(value + 1 / dispersion), logPair(spread)) : mean;
      const offset = f64x2.add(logCounted, v128.load64_splat(at(offsets, getInt(codes, cell))));
      let density = f64x2.sub(addProduct(offset, y, eta), loss);
      let extra = f64x2.splat(0);
      if (zeros && value == 0) {
        const total = f64x2.add(extraShare, expPair(density));
        extra = f64x2.div(extraShare, total);
        density = logPair(total);
      }
      const share = f64x2.div(f64x2.sub(one, extra), spread);
      const curvature = f64x2.div(f64x2.mul(mean, addProduct(one, alpha, y)), spread);
      v128.store(at(logs, cell * width + c), density);
      v128.store(at(means, cell * width + c), mean);
      v128.store(at(terms, 3 * cell * width + c), f64x2.mul(share, f64x2.sub(y, mean)));
      v128.store(at(terms, (3 * cell + 1) * width + c), f64x2.mul(share, curvature));
      v128.store(at(terms, (3 * cell + 2) * width + c), extra);
    }
  }
}

/**
 * Of the expected log-likelihood less its offsets, adds the slope and the curvature in ln α to the first two `sums`. To
 * those after them it adds the subjects who have each distinct count and are no extra zero.
 */
export function addDispersionSums(
  cells: usize,
  count: i32,
  m: i32,
  width: i32,
  counts: usize,
  terms: usize,
  codes: usize,
  dispersion: f64,
  means: usize,
  sums: usize,
): void {
  const one = f64x2.splat(1);
  const size = f64x2.splat(1 / dispersion);
  let slope = f64x2.splat(0);
  let curvature = slope;
  for (let cell = 0; cell < count; cell++) {
    const shape = f64x2.add(size, v128.load64_splat(at(cells, cell * m + m - 1)));
    let subjects = f64x2.splat(0);
    for (let c = 0; c < width; c += 2) {
      const counted = f64x2.sub(one, v128.load(at(terms, (3 * cell + 2) * width + c)));
      const weight = f64x2.mul(counted, v128.load(at(counts, cell * width + c)));
      const excess = f64x2.mul(f64x2.splat(dispersion), v128.load(at(means, cell * width + c)));
      const spread = f64x2.add(one, excess);
      const ratio = f64x2.div(excess, spread);
      const gain = f64x2.mul(size, logPair(spread));
      const loss = f64x2.mul(shape, ratio);
      const bend = f64x2.sub(
        f64x2.mul(f64x2.add(size, size), ratio),
        f64x2.add(gain, f64x2.div(loss, spread)),
      );
      slope = addProduct(slope, weight, f64x2.sub(gain, loss));
      curvature = addProduct(curvature, weight, bend);
      subjects = f64x2.add(subjects, weight);
    }
    const place = 2 + getInt(codes, cell);
    set(sums, place, get(sums, place) + sumLanes(subjects));
  }
  set(sums, 0, get(sums, 0) + sumLanes(slope));
  set(sums, 1, get(sums, 1) + sumLanes(curvature));
}
