// exp, log and pow. Engines differ in the last bits of Math.exp and its kin; these give the same bits everywhere.
import { addProduct, at } from './lanes';

export function exp(x: f64): f64 {
  return Math.exp(x);
}

export function log(x: f64): f64 {
  return Math.log(x);
}

export function pow(x: f64, y: f64): f64 {
  return Math.pow(x, y);
}

// V8 builds a constant pair anew at each use, in three instructions, whereas a load is nearly free. So the constants
// of the functions on pairs stand in memory.
/** @inline */
export function constant(table: usize, index: i32 = 0): v128 {
  return v128.load64_splat(at(table, index));
}

/** table[index] + table[index + 1]·x. @inline */
export function linear(table: usize, index: i32, x: v128): v128 {
  return addProduct(constant(table, index), constant(table, index + 1), x);
}

// Adding 1.5·2^52 rounds to a whole number and leaves that number in the low bits.
const ROUNDER: f64 = 6755399441055744.0;
const TO_STEPS = memory.data<f64>([ROUNDER, 256 * Math.LOG2E]);
const LESS_A_STEP = memory.data<f64>([-Math.LN2 / 256]);
const LEAST_EXPONENT = memory.data<f64>([-700]);
const EXP_SERIES = memory.data<f64>([1, 1.0 / 2, 1.0 / 6, 1.0 / 24]);

// The bits of 2^(j/256), less j·2^44: adding n·2^44 then gives 2^(n/256) for any n that leaves j modulo 256.
const STEPS = memory.data(2048, 64);
for (let j = 0; j < 256; j++) {
  store<i64>(at(STEPS, j), reinterpret<i64>(Math.exp((<f64>j * Math.LN2) / 256)) - ((<i64>j) << 44));
}

/**
 * e^x for x ≤ 700, as exact as the last bit of x allows; 0 below −700. With x = n·ln 2/256 + r, it is 2^(n/256)
 * times a short series of e^r. @inline
 */
export function expPair(x: v128): v128 {
  const rounder = constant(TO_STEPS);
  const shifted = addProduct(rounder, constant(TO_STEPS, 1), x);
  const r = addProduct(x, f64x2.sub(shifted, rounder), constant(LESS_A_STEP));
  const first = v128.load64_zero(at(STEPS, i8x16.extract_lane_u(shifted, 0)));
  const steps = v128.load64_lane(at(STEPS, i8x16.extract_lane_u(shifted, 8)), first, 1);
  const r2 = f64x2.mul(r, r);
  const high = addProduct(linear(EXP_SERIES, 1, r), constant(EXP_SERIES, 3), r2);
  const series = addProduct(f64x2.add(constant(EXP_SERIES), r), high, r2);
  const power = i64x2.add(steps, i64x2.shl(shifted, 44));
  return v128.and(f64x2.mul(power, series), f64x2.gt(x, constant(LEAST_EXPONENT)));
}

const ONE = memory.data<f64>([1]);
const ROOT_HALF = memory.data<f64>([Math.SQRT1_2]);
const BIAS = memory.data<f64>([ROUNDER, ROUNDER + 1023]);
const LN2 = memory.data<f64>([Math.LN2]);
const ATANH_SERIES = memory.data<f64>([
  2,
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
  2.0 / 17,
  2.0 / 19,
]);

/** ln x for normal positive x. With x = 2^n·f and f within √2 of 1, it is n·ln 2 + 2·atanh((f−1)/(f+1)). @inline */
export function logPair(x: v128): v128 {
  const one = constant(ONE);
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.sub(one, constant(ROOT_HALF))), 52);
  const f = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), one);
  const n = f64x2.sub(v128.or(biased, constant(BIAS)), constant(BIAS, 1));
  const s = f64x2.div(f64x2.sub(f, one), f64x2.add(f, one));
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  const s8 = f64x2.mul(s4, s4);
  const low = addProduct(linear(ATANH_SERIES, 0, s2), linear(ATANH_SERIES, 2, s2), s4);
  const middle = addProduct(linear(ATANH_SERIES, 4, s2), linear(ATANH_SERIES, 6, s2), s4);
  const series = addProduct(low, addProduct(middle, linear(ATANH_SERIES, 8, s2), s8), s8);
  return addProduct(f64x2.mul(s, series), n, constant(LN2));
}
