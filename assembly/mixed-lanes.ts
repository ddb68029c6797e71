// The rows of the `lanes` of mixed-model.ts, and how its kernels read them.
import { addProduct, at } from './lanes';

export const THIRD_ROW = 5;
export const THETA = 8;

/** @inline */
export function both(array: usize, index: i32): v128 {
  return v128.load64_splat(at(array, index));
}

/** @inline */
export function lane(lanes: usize, row: i32, width: i32): v128 {
  return v128.load(at(lanes, row * width));
}

/** a·b + c·d. @inline */
export function two(a: v128, b: v128, c: v128, d: v128): v128 {
  return addProduct(f64x2.mul(a, b), c, d);
}
