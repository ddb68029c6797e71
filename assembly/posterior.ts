// The E-step that every mixture shares.
import { expPair } from './elementary';
import { at, get, set, sumLanes } from './lanes';

/**
 * Turns n rows of log joint densities, an even `width` of them with −∞ for no cluster, into probabilities. Returns
 * the log-likelihood, each row counting `weights` times, or once if that is 0. `byRow`, unless 0, gets each row's own.
 */
export function normalizeRows(values: usize, n: i32, width: i32, weights: usize, byRow: usize): f64 {
  assert(width > 0 && width % 2 == 0, 'rows are not whole pairs');
  let logLikelihood: f64 = 0;
  for (let i = 0; i < n; i++) {
    const row = at(values, i * width);
    const end = at(row, width);
    let tops = v128.load(row);
    for (let p = row + 16; p < end; p += 16) tops = f64x2.pmax(tops, v128.load(p));
    tops = f64x2.pmax(tops, v128.shuffle<f64>(tops, tops, 1, 0));
    let sums = f64x2.splat(0);
    for (let p = row; p < end; p += 16) {
      const offset = f64x2.sub(v128.load(p), tops);
      // Most components of a zero-inflated mixture are out of the question for any one row.
      const pair = v128.any_true(f64x2.gt(offset, f64x2.splat(-300))) ? expPair(offset) : f64x2.splat(0);
      v128.store(p, pair);
      sums = f64x2.add(sums, pair);
    }
    const total = sumLanes(sums);
    const inverse = f64x2.splat(1 / total);
    for (let p = row; p < end; p += 16) v128.store(p, f64x2.mul(v128.load(p), inverse));
    const own = f64x2.extract_lane(tops, 0) + Math.log(total);
    if (byRow) set(byRow, i, own);
    logLikelihood += (weights ? get(weights, i) : 1) * own;
  }
  return logLikelihood;
}

/** −Σ weight·p·ln p over n rows of `width` probabilities. */
export function weightedEntropy(posterior: usize, n: i32, width: i32, weights: usize): f64 {
  let entropy: f64 = 0;
  for (let i = 0; i < n * width; i++) {
    const chance = get(posterior, i);
    if (chance > 1e-15 && chance < 1) entropy -= get(weights, i / width) * chance * Math.log(chance);
  }
  return entropy;
}
