// Standard normal draws from uniform ones by the Box-Muller transform, four at a time:
// √(−2·ln u)·(cos θ, sin θ), with θ uniform on the circle.
import { constant, linear, logPair } from './elementary';
import { addProduct, at } from './lanes';

const SINE_SERIES = memory.data<f64>([
  -1.0 / 6,
  1.0 / 120,
  -1.0 / 5040,
  1.0 / 362880,
  -1.0 / 39916800,
  1.0 / 6227020800.0,
  -1.0 / 1307674368000.0,
  1.0 / 355687428096000.0,
  -1.0 / 121645100408832000.0,
]);

/** sin x for |x| ≤ π/2, by its series to x^19. @inline */
function sinePair(x: v128): v128 {
  const x2 = f64x2.mul(x, x);
  const x4 = f64x2.mul(x2, x2);
  let series = addProduct(linear(SINE_SERIES, 6, x2), constant(SINE_SERIES, 8), x4);
  series = addProduct(linear(SINE_SERIES, 4, x2), series, x4);
  series = addProduct(linear(SINE_SERIES, 2, x2), series, x4);
  series = addProduct(linear(SINE_SERIES, 0, x2), series, x4);
  return addProduct(x, f64x2.mul(series, x2), x);
}

/** Replaces `count` uniform draws on [0, 1), a multiple of four, by normal ones. */
export function uniformToNormal(values: usize, count: i32): void {
  assert(count % 4 == 0, 'draws come four at a time');
  const one = f64x2.splat(1);
  for (let i = 0; i < count; i += 4) {
    const slot = at(values, i);
    const radius = f64x2.sqrt(f64x2.mul(f64x2.splat(-2), logPair(f64x2.sub(one, v128.load(slot)))));
    // θ/2 lies within a right angle of 0, where its cosine is positive; the double-angle formulas give θ.
    const sine = sinePair(f64x2.mul(f64x2.sub(v128.load(slot, 16), f64x2.splat(0.5)), f64x2.splat(Math.PI)));
    const sine2 = f64x2.mul(sine, sine);
    const cosine2 = f64x2.pmax(f64x2.sub(one, sine2), f64x2.splat(0));
    v128.store(slot, f64x2.mul(radius, f64x2.sub(cosine2, sine2)));
    v128.store(slot, f64x2.mul(radius, f64x2.mul(f64x2.add(sine, sine), f64x2.sqrt(cosine2))), 16);
  }
}
