// The standard normal distribution function Φ and density φ, from a table of both at steps of 1/128 from −12 to 9. With
// x = x₀ + d, φ(x) is φ(x₀)·exp(−d·(x₀ + d/2)), and Φ(x) follows by the trapezoidal rule with its end correction.
import { constant } from './elementary';
import { addProduct } from './lanes';

export const LEAST_SCORE: f64 = -12;
export const MOST_SCORE: f64 = 9;
// Adding 1.5·2^52 rounds to a whole number and leaves that number in the low bits.
const ROUNDER: f64 = 6755399441055744.0;
const STEPS = memory.data<f64>([ROUNDER - 128 * LEAST_SCORE, 128, 1.0 / 128]);
const SERIES = memory.data<f64>([1, 1.0 / 2, 1.0 / 6, 1.0 / 12]);

/** Returns Φ(x), and stores φ(x) at `density`. x must lie within the table. @inline */
export function normalPair(table: usize, x: v128, density: usize): v128 {
  const shifted = addProduct(constant(STEPS), constant(STEPS, 1), x);
  const near = f64x2.mul(f64x2.sub(shifted, constant(STEPS)), constant(STEPS, 2));
  const first = v128.load(table + ((<usize>i32x4.extract_lane(shifted, 0)) << 4));
  const second = v128.load(table + ((<usize>i32x4.extract_lane(shifted, 2)) << 4));
  const nearDensity = v128.shuffle<f64>(first, second, 1, 3);
  const d = f64x2.sub(x, near);
  const half = f64x2.mul(d, constant(SERIES, 1));
  const t = f64x2.mul(d, f64x2.add(near, half));
  const bend = f64x2.sub(constant(SERIES, 1), f64x2.mul(t, constant(SERIES, 2)));
  const decay = f64x2.sub(constant(SERIES), f64x2.mul(t, f64x2.sub(constant(SERIES), f64x2.mul(t, bend))));
  const atX = f64x2.mul(nearDensity, decay);
  v128.store(density, atX);
  const ends = f64x2.sub(f64x2.mul(x, atX), f64x2.mul(near, nearDensity));
  const trapezoid = addProduct(v128.shuffle<f64>(first, second, 0, 2), half, f64x2.add(nearDensity, atX));
  return addProduct(trapezoid, f64x2.mul(f64x2.mul(d, d), constant(SERIES, 3)), ends);
}
