// The rows of a growth mixture's design, `stride` values apart. A working value is (value − center) / scale.
import { at, get, set } from './lanes';

export function workingColumn(values: usize, n: i32, center: f64, scale: f64, out: usize, stride: i32): void {
  for (let i = 0; i < n; i++) set(out, i * stride, (get(values, i) - center) / scale);
}

export function multiplyColumn(column: usize, by: usize, n: i32, stride: i32): void {
  for (let i = 0; i < n; i++) set(column, i * stride, get(column, i * stride) * get(by, i * stride));
}

/**
 * Writes the powers of the working time from 0 up, and then a spline for each interior one of `count` knots. `pieces`
 * has, for each spline and knot, the four terms of its cubic. Before the first knot it is straight.
 */
export function timeFunctions(
  times: usize,
  n: i32,
  center: f64,
  scale: f64,
  powers: i32,
  knots: usize,
  count: i32,
  pieces: usize,
  out: usize,
  stride: i32,
): void {
  for (let i = 0; i < n; i++) {
    const time = (get(times, i) - center) / scale;
    const row = at(out, i * stride);
    set(row, 0, 1);
    for (let power = 1; power <= powers; power++) set(row, power, get(row, power - 1) * time);
    let slot = 0;
    while (slot + 1 < count && time >= get(knots, slot + 1)) slot++;
    for (let j = 0; j < count - 2; j++) {
      const piece = at(pieces, 4 * (j * count + slot));
      const past = time - get(knots, slot);
      const bend = past > 0 ? past * (get(piece, 2) + past * get(piece, 3)) : 0;
      set(row, 2 + j, get(piece, 0) + past * (get(piece, 1) + bend));
    }
  }
}
