// Short names for loads, stores and arithmetic on f64 and on pairs of f64.

/** Assertions run in the checked build alone. Address 0 stands for no array. @inline */
function element(array: usize, index: i32, shift: usize): usize {
  assert(array != 0 && !(array & ((1 << shift) - 1)), 'an array is absent or misaligned');
  assert(index >= 0, 'an index is negative');
  return array + ((<usize>index) << shift);
}

/** @inline */
export function get(array: usize, index: i32): f64 {
  return load<f64>(element(array, index, 3));
}

/** @inline */
export function set(array: usize, index: i32, value: f64): void {
  store<f64>(element(array, index, 3), value);
}

/** @inline */
export function getInt(array: usize, index: i32): i32 {
  return load<i32>(element(array, index, 2));
}

/** @inline */
export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(element(array, index, 2), value);
}

/** The address of element `index` of an f64 array. @inline */
export function at(array: usize, index: i32): usize {
  return element(array, index, 3);
}

/** @inline */
export function clear(array: usize, count: i32): void {
  assert(count >= 0, 'a count is negative');
  memory.fill(array, 0, (<usize>count) << 3);
}

/** @inline */
export function copy(to: usize, from: usize, count: i32): void {
  assert(count >= 0, 'a count is negative');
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
