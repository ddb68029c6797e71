// One visit's probability at each of an even `count` of quadrature nodes, whose linear predictors η stand in `etas`.
// Probabilities multiply `products`, and log probabilities add to `logs`. The slope of the log in η goes to `slopes`.
import { constant, expPair } from './elementary';
import { accumulate, at } from './lanes';
import { LEAST_SCORE, MOST_SCORE, normalPair } from './normal-table';

// No probability is taken to be below about 1e-18, so that a dozen can be multiplied.
export const LEAST_UPPER_END: f64 = -8;
const LIMITS = memory.data<f64>([1, 40, 100, LEAST_UPPER_END, LEAST_SCORE, MOST_SCORE, 1e-18]);
const DENSITIES = memory.data(32, 16);

/** @inline */
function multiply(address: usize, pair: v128): void {
  v128.store(address, f64x2.mul(v128.load(address), pair));
}

/** y is 0 or 1, and η its log odds. @inline */
export function binaryNodes(y: f64, etas: usize, count: i32, products: usize, slopes: usize): void {
  const sign = f64x2.splat(2 * y - 1);
  for (let n = 0; n < count; n += 2) {
    const against = f64x2.neg(f64x2.mul(sign, v128.load(at(etas, n))));
    const total = f64x2.add(constant(LIMITS), expPair(f64x2.pmin(against, constant(LIMITS, 1))));
    const probability = f64x2.div(constant(LIMITS), total);
    multiply(at(products, n), probability);
    v128.store(at(slopes, n), f64x2.mul(sign, f64x2.sub(constant(LIMITS), probability)));
  }
}

/** y is a count, and η the log of its mean. The logs are less ln y!, and have `offset` added. @inline */
export function countNodes(y: f64, offset: f64, etas: usize, count: i32, logs: usize, slopes: usize): void {
  for (let n = 0; n < count; n += 2) {
    const eta = f64x2.pmin(v128.load(at(etas, n)), constant(LIMITS, 2));
    const mean = expPair(eta);
    const exponent = f64x2.add(f64x2.mul(f64x2.splat(y), eta), f64x2.splat(offset));
    accumulate(at(logs, n), f64x2.sub(exponent, mean));
    v128.store(at(slopes, n), f64x2.sub(f64x2.splat(y), mean));
  }
}

/** A count of 0, which is an extra one with this `chance`. `extras` gets the probability that it was. @inline */
export function zeroNodes(
  chance: f64,
  etas: usize,
  count: i32,
  products: usize,
  slopes: usize,
  extras: usize,
): void {
  for (let n = 0; n < count; n += 2) {
    const less = f64x2.neg(expPair(f64x2.pmin(v128.load(at(etas, n)), constant(LIMITS, 2))));
    const counted = f64x2.mul(f64x2.splat(1 - chance), expPair(less));
    const total = f64x2.add(f64x2.splat(chance), counted);
    const share = f64x2.div(counted, total);
    multiply(at(products, n), total);
    v128.store(at(slopes, n), f64x2.mul(less, share));
    v128.store(at(extras, n), f64x2.sub(constant(LIMITS), share));
  }
}

/**
 * A grade between the thresholds `low` and `high`: Φ(high − η) − Φ(low − η). `extras` gets the slope in `high`. A grade
 * that lies above the `center` of the etas is mirrored, since Φ is exact in its lower tail. @inline
 */
export function gradeNodes(
  table: usize,
  low: f64,
  high: f64,
  center: f64,
  etas: usize,
  count: i32,
  products: usize,
  slopes: usize,
  extras: usize,
): void {
  const isMirrored = low + high > 2 * center;
  const sign = f64x2.splat(isMirrored ? -1 : 1);
  const end = f64x2.splat(isMirrored ? low : high);
  const gap = f64x2.splat(high - low);
  const isOpen = high - low > MOST_SCORE - LEAST_SCORE;
  v128.store(DENSITIES, f64x2.splat(0), 16);
  for (let n = 0; n < count; n += 2) {
    const inner = f64x2.pmax(f64x2.mul(sign, f64x2.sub(end, v128.load(at(etas, n)))), constant(LIMITS, 3));
    let probability = normalPair(table, f64x2.pmin(inner, constant(LIMITS, 5)), DENSITIES);
    if (!isOpen) {
      const outer = f64x2.pmin(f64x2.pmax(f64x2.sub(inner, gap), constant(LIMITS, 4)), constant(LIMITS, 5));
      const beyond = normalPair(table, outer, DENSITIES + 16);
      probability = f64x2.pmax(f64x2.sub(probability, beyond), constant(LIMITS, 6));
    }
    const inverse = f64x2.div(constant(LIMITS), probability);
    const ofInner = f64x2.mul(v128.load(DENSITIES), inverse);
    const ofOuter = f64x2.mul(v128.load(DENSITIES, 16), inverse);
    multiply(at(products, n), probability);
    v128.store(at(slopes, n), f64x2.mul(sign, f64x2.sub(ofOuter, ofInner)));
    v128.store(at(extras, n), isMirrored ? ofOuter : ofInner);
  }
}
