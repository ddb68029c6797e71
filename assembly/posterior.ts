// The E-step that every mixture shares.
import { constant, expPair, logPair } from './elementary';
import { at, copy, get, sumLanesOfBoth } from './lanes';
import { dot } from './linear-algebra';
import { LINE, ONES, TILE_ROWS } from './tiles';

const NEGLIGIBLE = memory.data<f64>([-300]);
// Each has a value per row of the batch in hand.
const MAXIMA = memory.data(<i32>LINE, 64);
const TOTALS = memory.data(<i32>LINE, 64);

/**
 * Turns n rows of log joint densities, an even `width` of them with −∞ for no class, into probabilities. Returns the
 * log-likelihood, each row counting `weights` times, or once if that is 0. `byRow`, unless 0, gets each row's term.
 */
export function normalizeRows(values: usize, n: i32, width: i32, weights: usize, byRow: usize): f64 {
  assert(width > 0 && width % 2 == 0, 'rows are not whole pairs');
  let logLikelihood: f64 = 0;
  // Short passes over a batch let the processor work on many rows at once, which one long pass per row does not.
  for (let start = 0; start < n; start += TILE_ROWS) {
    const rows = min(TILE_ROWS, n - start);
    const batch = at(values, start * width);
    rescaleRows(batch, rows, width, true, MAXIMA);
    for (let cell = batch, end = at(batch, rows * width); cell < end; cell += 16) {
      const offset = v128.load(cell);
      // Most components of a zero-inflated mixture are out of the question for any one row.
      const matters = v128.any_true(f64x2.gt(offset, constant(NEGLIGIBLE)));
      v128.store(cell, matters ? expPair(offset) : f64x2.splat(0));
    }
    rescaleRows(batch, rows, width, false, TOTALS);
    for (let i = 0; i < rows; i += 2) {
      const total = v128.load(at(TOTALS, i));
      // The total is 0 where the maximum is not finite, and `logPair` has no −∞.
      const logs = v128.bitselect(f64x2.splat(-Infinity), logPair(total), f64x2.eq(total, f64x2.splat(0)));
      v128.store(at(TOTALS, i), f64x2.add(v128.load(at(MAXIMA, i)), logs));
    }
    if (byRow) copy(at(byRow, start), TOTALS, rows);
    logLikelihood += dot(weights ? at(weights, start) : ONES, TOTALS, rows);
  }
  return logLikelihood;
}

/**
 * Subtracts from each row its maximum if `inLogs`, or else divides it by its total, and writes that value to `out`.
 * It takes two rows at a time, and pairs an odd last one with itself. `inLogs` is a constant at each call. @inline
 */
function rescaleRows(batch: usize, rows: i32, width: i32, inLogs: bool, out: usize): void {
  const bytes = (<usize>width) << 3;
  for (let i = 0; i < rows; i += 2) {
    const first = at(batch, i * width);
    const second = i + 1 < rows ? first + bytes : first;
    let a = v128.load(first);
    let b = v128.load(second);
    for (let o: usize = 16; o < bytes; o += 16) {
      a = inLogs ? f64x2.pmax(a, v128.load(first + o)) : f64x2.add(a, v128.load(first + o));
      b = inLogs ? f64x2.pmax(b, v128.load(second + o)) : f64x2.add(b, v128.load(second + o));
    }
    let both = inLogs
      ? f64x2.pmax(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3))
      : sumLanesOfBoth(a, b);
    v128.store(at(out, i), both);
    if (!inLogs) both = f64x2.div(v128.load(ONES), both);
    a = f64x2.splat(f64x2.extract_lane(both, 0));
    b = f64x2.splat(f64x2.extract_lane(both, 1));
    for (let o: usize = 0; o < bytes; o += 16) {
      const upper = v128.load(first + o);
      const lower = v128.load(second + o);
      v128.store(first + o, inLogs ? f64x2.sub(upper, a) : f64x2.mul(upper, a));
      v128.store(second + o, inLogs ? f64x2.sub(lower, b) : f64x2.mul(lower, b));
    }
  }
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
