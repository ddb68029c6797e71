// The E-step of poisson-mixture.ts without logs, for rows whose counts all lie in a lattice.
//
// A `list` (i32) has, for each row that a component can explain, the row and its cell in a plane of the lattice. It is
// sorted by plane, and `ends` (i32) has where each plane's rows end. `entries` gets 4 values for each: the lattice at
// x, x − e1 − e2, x − e1 − e3 and x − e2 − e3.
import { logPair } from './elementary';
import { addProduct, at, get, getInt, set, setInt, sumLanes } from './lanes';
import { latticePlane, planeAt } from './multivariate-poisson';

// Chances are raised to LEAST_CHANCE, which keeps products clear of the slow subnormal numbers. That changes no digit
// of a row's total above LEAST_TOTAL, and other rows are left to the E-step in logs.
const LEAST_CHANCE: f64 = 1e-200;
const LEAST_TOTAL: f64 = 1e-170;

/** Fills `entries`, and adds `factor` times the lattice to the rows' `totals`. The other arguments are those of `patternDensities`. */
export function lookUpChances(
  list: usize,
  ends: usize,
  shape: usize,
  spans: usize,
  planes: usize,
  rates: usize,
  factor: f64,
  entries: usize,
  totals: usize,
): void {
  const least = f64x2.splat(LEAST_CHANCE / factor);
  const below = (<usize>getInt(shape, 3)) << 3;
  for (let x1 = 0, i = 0; x1 <= getInt(shape, 0); x1++) {
    const plane = planeAt(planes, shape, x1);
    const previous = planeAt(planes, shape, x1 + 1);
    latticePlane(planes, shape, spans, x1, rates);
    for (const end = getInt(ends, x1); i < end; i++) {
      const row = getInt(list, 2 * i);
      const cell = getInt(list, 2 * i + 1);
      const entry = at(entries, 4 * i);
      const value = get(plane, cell);
      set(entry, 0, value);
      // One step back from an edge lies the border of zeros.
      set(entry, 1, x1 > 0 ? get(previous - below, cell) : 0);
      set(entry, 2, x1 > 0 ? get(previous - 8, cell) : 0);
      set(entry, 3, get(plane - below - 8, cell));
      const raised = f64x2.extract_lane(f64x2.pmax(f64x2.splat(value), least), 0);
      set(totals, row, get(totals, row) + factor * raised);
    }
  }
}

/**
 * Replaces each of n `totals`, an even number, by the row's weight over it, and returns the log-likelihood. A row
 * whose total is too small gets 0, and is left out: `left` (i32) gets their number, and then the rows.
 */
export function invertTotals(totals: usize, weights: usize, n: i32, left: usize): f64 {
  const least = f64x2.splat(LEAST_TOTAL);
  let sums = f64x2.splat(0);
  let count = 0;
  for (let i = 0; i < n; i += 2) {
    const total = v128.load(at(totals, i));
    const enough = f64x2.gt(total, least);
    const weight = v128.and(v128.load(at(weights, i)), enough);
    const safe = f64x2.pmax(total, least);
    for (let row = i; row < i + 2 && !i64x2.all_true(enough); row++)
      if (!(get(totals, row) > LEAST_TOTAL) && get(weights, row) > 0) setInt(left, ++count, row);
    sums = addProduct(sums, weight, logPair(safe));
    v128.store(at(totals, i), f64x2.div(weight, safe));
  }
  setInt(left, 0, count);
  return sumLanes(sums);
}

/** With each entry times its row's `inverses`, 8 `sums`: of its first value times the row's 4 `counts`, and of the entries themselves. */
export function sumChances(
  list: usize,
  size: i32,
  entries: usize,
  inverses: usize,
  counts: usize,
  sums: usize,
): void {
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  for (let i = 0; i < size; i++) {
    const row = getInt(list, 2 * i);
    const inverse = v128.load64_splat(at(inverses, row));
    const entry = at(entries, 4 * i);
    const share = f64x2.mul(inverse, v128.load64_splat(entry));
    first = addProduct(first, share, v128.load(at(counts, 4 * row)));
    second = addProduct(second, share, v128.load(at(counts, 4 * row), 16));
    third = addProduct(third, inverse, v128.load(entry));
    fourth = addProduct(fourth, inverse, v128.load(entry, 16));
  }
  v128.store(sums, first);
  v128.store(sums, second, 16);
  v128.store(sums, third, 32);
  v128.store(sums, fourth, 48);
}
