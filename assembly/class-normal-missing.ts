// The missing cells of class-normal.ts, whose header gives the formulas and the layouts.
import { logPair } from './elementary';
import { accumulate, at, get, getInt, set } from './lanes';
import { dot } from './linear-algebra';
import { LINE, line } from './tiles';

/**
 * Gives the missing cells of a tile their expected values in a class, and keeps each row's K_MM⁻¹ in `inverses`.
 * `logs` is a line that gets ln|K_MM|. After it there must be room for a line and 2p values.
 */
export function fillMissing(
  gaps: usize,
  p: i32,
  mean: usize,
  diagonal: bool,
  tile: usize,
  inverses: usize,
  logs: usize,
): void {
  const precision = at(mean, p + 1);
  const determinants = line(logs, 1);
  const residuals = line(logs, 2);
  const products = at(residuals, p);
  for (let o: usize = 0; o < LINE; o += 16) {
    v128.store(logs + o, f64x2.splat(0));
    v128.store(determinants + o, f64x2.splat(1));
  }
  for (let left = getInt(gaps, 0), entry = gaps + 4; left > 0; left--, entry = nextEntry(entry)) {
    const place = getInt(entry, 0);
    const count = getInt(entry, 1);
    const columns = entry + 8;
    const row = at(tile, place);
    for (let a = 0; a < count; a++) set(line(row, getInt(columns, a)), 0, get(mean, getInt(columns, a)));
    if (diagonal) {
      let product: f64 = 1;
      for (let a = 0; a < count; a++)
        product = timesWithin(product, get(precision, getInt(columns, a)), at(logs, place));
      set(determinants, place, product);
      continue;
    }
    for (let j = 0; j < p; j++) set(residuals, j, get(line(row, j), 0) - get(mean, j));
    for (let a = 0; a < count; a++) {
      const precisionRow = at(precision, getInt(columns, a) * p);
      set(products, a, dot(precisionRow, residuals, p));
      for (let b = 0; b < count; b++) set(inverses, a * count + b, get(precisionRow, getInt(columns, b)));
    }
    const determinant = invertSmall(inverses, count, at(logs, place));
    set(determinants, place, determinant);
    for (let a = 0; a < count; a++) {
      let expected = get(mean, getInt(columns, a));
      for (let b = 0; b < count; b++) expected -= get(inverses, a * count + b) * get(products, b);
      set(line(row, getInt(columns, a)), 0, expected);
    }
    inverses = at(inverses, count * count);
  }
  for (let o: usize = 0; o < LINE; o += 16) accumulate(logs + o, logPair(v128.load(determinants + o)));
}

/** Adds the conditional covariance of the missing cells to the expected `products`. `weights` is the line of w. */
export function addMissingVariances(
  gaps: usize,
  p: i32,
  precision: usize,
  diagonal: bool,
  inverses: usize,
  weights: usize,
  products: usize,
): void {
  for (let left = getInt(gaps, 0), entry = gaps + 4; left > 0; left--, entry = nextEntry(entry)) {
    const weight = get(weights, getInt(entry, 0));
    const count = getInt(entry, 1);
    const columns = entry + 8;
    for (let a = 0; weight != 0 && a < count; a++) {
      const j = getInt(columns, a);
      if (diagonal) set(products, j, get(products, j) + weight / get(precision, j));
      for (let b = 0; !diagonal && b <= a; b++) {
        const cell = j * p + getInt(columns, b);
        set(products, cell, get(products, cell) + weight * get(inverses, a * count + b));
      }
    }
    inverses = at(inverses, diagonal ? 0 : count * count);
  }
}

export function nextTileGaps(gaps: usize): usize {
  let entry = gaps + 4;
  for (let left = getInt(gaps, 0); left > 0; left--) entry = nextEntry(entry);
  return entry;
}

/** @inline */
function nextEntry(entry: usize): usize {
  return entry + 8 + ((<usize>getInt(entry, 1)) << 2);
}

/** Inverts a small positive definite matrix in place, by sweeps. Returns its determinant, as `timesWithin` keeps it. */
function invertSmall(matrix: usize, size: i32, logs: usize): f64 {
  let determinant: f64 = 1;
  for (let a = 0; a < size; a++) {
    const pivotRow = at(matrix, a * size);
    const inverse = 1 / get(pivotRow, a);
    determinant = timesWithin(determinant, get(pivotRow, a), logs);
    set(pivotRow, a, 1);
    for (let j = 0; j < size; j++) set(pivotRow, j, get(pivotRow, j) * inverse);
    for (let b = 0; b < size; b++) {
      if (b == a) continue;
      const other = at(matrix, b * size);
      const factor = get(other, a);
      set(other, a, 0);
      for (let j = 0; j < size; j++) set(other, j, get(other, j) - factor * get(pivotRow, j));
    }
  }
  return determinant;
}

/** A product that would leave the range of a double moves, as its logarithm, to the value at `logs`. @inline */
function timesWithin(product: f64, factor: f64, logs: usize): f64 {
  const next = product * factor;
  return next > 1e-100 && next < 1e100 ? next : moveToLogs(next, logs);
}

function moveToLogs(product: f64, logs: usize): f64 {
  set(logs, 0, get(logs, 0) + Math.log(product));
  return 1;
}
