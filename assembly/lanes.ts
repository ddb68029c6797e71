// Short names for loads, stores and arithmetic on f64 and on pairs of f64.

/** @inline */
export function get(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

/** @inline */
export function set(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

/** @inline */
export function getInt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

/** @inline */
export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

/** The address of element `index` of an f64 array. @inline */
export function at(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}

/** @inline */
export function clear(array: usize, count: i32): void {
  memory.fill(array, 0, (<usize>count) << 3);
}

/** @inline */
export function copy(to: usize, from: usize, count: i32): void {
  memory.copy(to, from, (<usize>count) << 3);
}

/** sum + a·b in two roundings: a fused multiply-add would give other bits on other processors. */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** @inline */
export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** The lane sum of `a` beside the lane sum of `b`. @inline */
export function sumLanesOfBoth(a: v128, b: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
}

/** @inline */
export function accumulate(address: usize, pair: v128): void {
  v128.store(address, f64x2.add(v128.load(address), pair));
}
