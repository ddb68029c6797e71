// exp, log and pow. Engines differ in the last bits of Math.exp and its kin; these give the same bits everywhere.
import { addProduct } from './lanes';

export function exp(x: f64): f64 {
  return Math.exp(x);
}

export function log(x: f64): f64 {
  return Math.log(x);
}

export function pow(x: f64, y: f64): f64 {
  return Math.pow(x, y);
}

// ln 2 in two parts, the first with trailing zero bits so that its whole multiples are exact.
const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;
// Adding 1.5·2^52 rounds to a whole number and leaves that number in the low bits.
const ROUNDER: f64 = 6755399441055744.0;

/** @inline */
function linear(constant: f64, slope: f64, x: v128): v128 {
  return addProduct(f64x2.splat(constant), f64x2.splat(slope), x);
}

/** e^x for x ≤ 700, within 1e-15; 0 below −700. With x = n·ln 2 + r, it is 2^n times the series of e^r. @inline */
export function expPair(x: v128): v128 {
  const shifted = linear(ROUNDER, Math.LOG2E, x);
  const n = f64x2.sub(shifted, f64x2.splat(ROUNDER));
  const r = addProduct(addProduct(x, n, f64x2.splat(-LN2_HIGH)), n, f64x2.splat(-LN2_LOW));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = addProduct(f64x2.add(f64x2.splat(1), r), linear(1.0 / 2, 1.0 / 6, r), r2);
  const middle = addProduct(linear(1.0 / 24, 1.0 / 120, r), linear(1.0 / 720, 1.0 / 5040, r), r2);
  let high = addProduct(linear(1.0 / 40320, 1.0 / 362880, r), linear(1.0 / 3628800, 1.0 / 39916800, r), r2);
  high = addProduct(high, f64x2.splat(1.0 / 479001600), r4);
  const series = addProduct(low, addProduct(middle, high, r4), r4);
  return v128.and(i64x2.add(series, i64x2.shl(shifted, 52)), f64x2.gt(x, f64x2.splat(-700)));
}

/** ln x for normal positive x. With x = 2^n·f and f within √2 of 1, it is n·ln 2 + 2·atanh((f−1)/(f+1)). @inline */
export function logPair(x: v128): v128 {
  const one = f64x2.splat(1);
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.sub(one, f64x2.splat(Math.SQRT1_2))), 52);
  const f = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), one);
  const n = f64x2.sub(v128.or(biased, f64x2.splat(ROUNDER)), f64x2.splat(ROUNDER + 1023));
  const s = f64x2.div(f64x2.sub(f, one), f64x2.add(f, one));
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  const s8 = f64x2.mul(s4, s4);
  const low = addProduct(linear(2, 2.0 / 3, s2), linear(2.0 / 5, 2.0 / 7, s2), s4);
  const middle = addProduct(linear(2.0 / 9, 2.0 / 11, s2), linear(2.0 / 13, 2.0 / 15, s2), s4);
  const series = addProduct(low, addProduct(middle, linear(2.0 / 17, 2.0 / 19, s2), s8), s8);
  return addProduct(f64x2.mul(s, series), n, f64x2.splat(Math.LN2));
}
