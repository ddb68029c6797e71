// Log densities that are looked up. `table` has a row per subject of an even `width` of values, one per class: log
// densities on the way in, posterior probabilities on the way out. `logs` and `counts` have such a row per cell.
//
// Subject i is in the cells that `entries` lists from `starts[i]` up to `starts[i + 1]`, all as i32.
import { accumulate, at, getInt } from './lanes';

/** Adds to each subject's row of `table` the row `baseline` and the `logs` of their cells. */
export function addCellDensities(
  starts: usize,
  n: i32,
  entries: usize,
  width: i32,
  table: usize,
  logs: usize,
  baseline: usize,
): void {
  const bytes = (<usize>width) << 3;
  for (let i = 0; i < n; i++, table += bytes) {
    const first = getInt(starts, i);
    const end = getInt(starts, i + 1);
    let o: usize = 0;
    for (; o + 32 <= bytes; o += 32) {
      let low = v128.load(baseline + o);
      let high = v128.load(baseline + o, 16);
      for (let entry = first; entry < end; entry++) {
        const cell = logs + o + bytes * getInt(entries, entry);
        low = f64x2.add(low, v128.load(cell));
        high = f64x2.add(high, v128.load(cell, 16));
      }
      accumulate(table + o, low);
      accumulate(table + o + 16, high);
    }
    if (o == bytes) continue;
    let sum = v128.load(baseline + o);
    for (let entry = first; entry < end; entry++)
      sum = f64x2.add(sum, v128.load(logs + o + bytes * getInt(entries, entry)));
    accumulate(table + o, sum);
  }
}

/** Adds each subject's weighted row of `table` to the row `totals` and to the `counts` of their cells. */
export function countCells(
  starts: usize,
  n: i32,
  entries: usize,
  width: i32,
  table: usize,
  weights: usize,
  counts: usize,
  totals: usize,
): void {
  const bytes = (<usize>width) << 3;
  for (let i = 0; i < n; i++, table += bytes) {
    const first = getInt(starts, i);
    const end = getInt(starts, i + 1);
    const weight = v128.load64_splat(at(weights, i));
    let o: usize = 0;
    for (; o + 32 <= bytes; o += 32) {
      const low = f64x2.mul(weight, v128.load(table + o));
      const high = f64x2.mul(weight, v128.load(table + o, 16));
      accumulate(totals + o, low);
      accumulate(totals + o + 16, high);
      for (let entry = first; entry < end; entry++) {
        const cell = counts + o + bytes * getInt(entries, entry);
        accumulate(cell, low);
        accumulate(cell + 16, high);
      }
    }
    if (o == bytes) continue;
    const share = f64x2.mul(weight, v128.load(table + o));
    accumulate(totals + o, share);
    for (let entry = first; entry < end; entry++)
      accumulate(counts + o + bytes * getInt(entries, entry), share);
  }
}
