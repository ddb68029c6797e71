// The E-step of latent classes with p continuous columns that are jointly normal, or t with ν degrees of freedom. With
// precision K, residuals r, observed cells O and gaps M:
//
//   r_M = −K_MM⁻¹·K_MO·r_O     q = rᵀ·K·r     ln|Σ_OO| = ln|Σ| + ln|K_MM|     u = (ν + |O|) / (ν + q), or 1
//
// A tile holds 64 rows as p lines, with rows across the SIMD lanes. `gaps` lists, as i32, per tile: how many of its rows
// have any, and for each its place, its number of gaps and their columns. `table` is that of class-tables.ts.
//
// A class is its mean, ln|Σ|, and K: p·p values, or p if `diagonal`. Its `statistics` are Σw, Σw·u, Σw·u·r, and the lower
// triangle, or the diagonal, of Σw·E[u·r·rᵀ].
import { logPair } from './elementary';
import { addProduct, at, clear, get, getInt, set, sumLanes } from './lanes';
import { dot } from './linear-algebra';
import { normalizeRows } from './posterior';
import { LINE, TILE_ROWS, line } from './tiles';

/** Inverts a small positive definite matrix in place, by sweeps. Returns its determinant, as `timesWithin` keeps it. */
function invertSmall(matrix: usize, size: i32, logs: usize): f64 {
  let determinant: f64 = 1;
  for (let a = 0; a < size; a++) {
    const own = at(matrix, a * size);
    const inverse = 1 / get(own, a);
    determinant = timesWithin(determinant, get(own, a), logs);
    set(own, a, 1);
    for (let j = 0; j < size; j++) set(own, j, get(own, j) * inverse);
    for (let b = 0; b < size; b++) {
      if (b == a) continue;
      const other = at(matrix, b * size);
      const factor = get(other, a);
      set(other, a, 0);
      for (let j = 0; j < size; j++) set(other, j, get(other, j) - factor * get(own, j));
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

/** Writes rᵀ·K·r for each row of a tile of residuals, eight rows at a time. */
function quadraticForms(residuals: usize, p: i32, precision: usize, diagonal: bool, out: usize): void {
  for (let o: usize = 0; o < LINE; o += 64) {
    let q0 = f64x2.splat(0);
    let q1 = q0;
    let q2 = q0;
    let q3 = q0;
    for (let j = 0; j < p; j++) {
      const own = line(residuals, j) + o;
      const row = at(precision, diagonal ? 0 : j * p);
      const half = f64x2.splat(0.5 * get(row, j));
      let s0 = f64x2.mul(half, v128.load(own));
      let s1 = f64x2.mul(half, v128.load(own, 16));
      let s2 = f64x2.mul(half, v128.load(own, 32));
      let s3 = f64x2.mul(half, v128.load(own, 48));
      for (let i = 0, other = residuals + o; !diagonal && i < j; i++, other += LINE) {
        const factor = v128.load64_splat(at(row, i));
        s0 = addProduct(s0, factor, v128.load(other));
        s1 = addProduct(s1, factor, v128.load(other, 16));
        s2 = addProduct(s2, factor, v128.load(other, 32));
        s3 = addProduct(s3, factor, v128.load(other, 48));
      }
      q0 = addProduct(q0, s0, v128.load(own));
      q1 = addProduct(q1, s1, v128.load(own, 16));
      q2 = addProduct(q2, s2, v128.load(own, 32));
      q3 = addProduct(q3, s3, v128.load(own, 48));
    }
    v128.store(out + o, f64x2.add(q0, q0));
    v128.store(out + o, f64x2.add(q1, q1), 16);
    v128.store(out + o, f64x2.add(q2, q2), 32);
    v128.store(out + o, f64x2.add(q3, q3), 48);
  }
}

/**
 * Gives the gaps of a tile their expected residuals, and keeps each row's K_MM⁻¹ in `inverses`. |K_MM| goes to the line
 * `determinants`, and any part of it that is out of range to the line after, as its logarithm.
 */
function fillGaps(
  gaps: usize,
  p: i32,
  precision: usize,
  diagonal: bool,
  residuals: usize,
  inverses: usize,
  determinants: usize,
  work: usize,
): void {
  let entry = gaps + 4;
  for (let left = getInt(gaps, 0); left > 0; left--) {
    const place = getInt(entry, 0);
    const count = getInt(entry, 1);
    const columns = entry + 8;
    const row = at(residuals, place);
    const logs = at(determinants + LINE, place);
    entry = columns + ((<usize>count) << 2);
    for (let a = 0; a < count; a++) store<f64>(line(row, getInt(columns, a)), 0);
    if (diagonal) {
      let product: f64 = 1;
      for (let a = 0; a < count; a++)
        product = timesWithin(product, get(precision, getInt(columns, a)), logs);
      set(determinants, place, product);
      continue;
    }
    const pulls = at(work, p);
    for (let j = 0; j < p; j++) set(work, j, load<f64>(line(row, j)));
    for (let a = 0; a < count; a++) {
      const own = at(precision, getInt(columns, a) * p);
      set(pulls, a, dot(own, work, p));
      for (let b = 0; b < count; b++) set(inverses, a * count + b, get(own, getInt(columns, b)));
    }
    const determinant = invertSmall(inverses, count, logs);
    set(determinants, place, determinant);
    for (let a = 0; a < count; a++) {
      let sum: f64 = 0;
      for (let b = 0; b < count; b++) sum -= get(inverses, a * count + b) * get(pulls, b);
      store<f64>(line(row, getInt(columns, a)), sum);
    }
    inverses = at(inverses, count * count);
  }
}

/** @inline */
function dotLines(a: usize, b: usize): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (let o: usize = 0; o < LINE; o += 64) {
    s0 = addProduct(s0, v128.load(a + o), v128.load(b + o));
    s1 = addProduct(s1, v128.load(a + o, 16), v128.load(b + o, 16));
    s2 = addProduct(s2, v128.load(a + o, 32), v128.load(b + o, 32));
    s3 = addProduct(s3, v128.load(a + o, 48), v128.load(b + o, 48));
  }
  return sumLanes(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
}

/** `damped` is a line of w·u, and `work` is a line. */
function addMoments(
  residuals: usize,
  p: i32,
  diagonal: bool,
  damped: usize,
  work: usize,
  statistics: usize,
): void {
  for (let j = 0; j < p; j++) {
    const own = line(residuals, j);
    let sum = f64x2.splat(0);
    for (let o: usize = 0; o < LINE; o += 16) {
      const weighted = f64x2.mul(v128.load(damped + o), v128.load(own + o));
      v128.store(work + o, weighted);
      sum = f64x2.add(sum, weighted);
    }
    set(statistics, 2 + j, get(statistics, 2 + j) + sumLanes(sum));
    const row = at(statistics, 2 + p + (diagonal ? 0 : j * p));
    for (let i = diagonal ? j : 0; i <= j; i++) set(row, i, get(row, i) + dotLines(work, line(residuals, i)));
  }
}

/** Adds what is unknown about the gaps to the expected products. `shares` is a line of w. */
function addGapVariances(
  gaps: usize,
  p: i32,
  precision: usize,
  diagonal: bool,
  inverses: usize,
  shares: usize,
  products: usize,
): void {
  let entry = gaps + 4;
  for (let left = getInt(gaps, 0); left > 0; left--) {
    const share = get(shares, getInt(entry, 0));
    const count = getInt(entry, 1);
    const columns = entry + 8;
    entry = columns + ((<usize>count) << 2);
    for (let a = 0; share != 0 && a < count; a++) {
      const j = getInt(columns, a);
      if (diagonal) set(products, j, get(products, j) + share / get(precision, j));
      for (let b = 0; !diagonal && b <= a; b++) {
        const cell = j * p + getInt(columns, b);
        set(products, cell, get(products, cell) + share * get(inverses, a * count + b));
      }
    }
    inverses = at(inverses, diagonal ? 0 : count * count);
  }
}

/**
 * Adds the classes' log densities to `table`, turns it into probabilities, and adds to `statistics`. Returns the weighted
 * log-likelihood, less the constants that no parameter changes. `degrees` is 0 for the normal. `seen`, `weights` and
 * `byRow` have a value per row: its |O|, its weight, and room for its own log-likelihood.
 * `work` has room for four lines and 2p values, and per class for p + 1 lines and
 * `gapRoom` values, which must hold the squared numbers of gaps of any tile.
 */
export function classNormalStep(
  tiles: usize,
  n: i32,
  p: i32,
  gaps: usize,
  seen: usize,
  weights: usize,
  classes: usize,
  k: i32,
  diagonal: bool,
  degrees: f64,
  width: i32,
  table: usize,
  byRow: usize,
  work: usize,
  gapRoom: i32,
  statistics: usize,
): f64 {
  const square = diagonal ? p : p * p;
  const first = line(work, 0);
  const second = line(work, 1);
  const third = line(work, 2);
  const spare = line(work, 4);
  const slots = at(spare, 2 * p);
  const slotSize = (p + 1) * TILE_ROWS + gapRoom;
  const nu = f64x2.splat(degrees);
  const half = f64x2.splat(0.5);
  let logLikelihood: f64 = 0;
  for (let start = 0; start < n; start += TILE_ROWS) {
    const rows = min(TILE_ROWS, n - start);
    const own = at(table, start * width);
    const anyGaps = getInt(gaps, 0) > 0;
    for (let c = 0; c < k; c++) {
      const mean = at(classes, c * (p + 1 + square));
      const precision = at(mean, p + 1);
      const residuals = at(slots, c * slotSize);
      const forms = line(residuals, p);
      for (let j = 0; j < p; j++) {
        const center = v128.load64_splat(at(mean, j));
        for (let o = <usize>j * LINE, end = o + LINE; o < end; o += 16)
          v128.store(residuals + o, f64x2.sub(v128.load(tiles + o), center));
      }
      if (anyGaps) {
        for (let o: usize = 0; o < LINE; o += 16) {
          v128.store(second + o, f64x2.splat(1));
          v128.store(third + o, f64x2.splat(0));
        }
        fillGaps(gaps, p, precision, diagonal, residuals, forms + LINE, second, spare);
      }
      quadraticForms(residuals, p, precision, diagonal, forms);
      for (let o: usize = 0; o < LINE; o += 16) {
        let penalty = v128.load(forms + o);
        if (degrees > 0) {
          const shape = f64x2.add(nu, v128.load(at(seen, start) + o));
          const spread = f64x2.add(nu, penalty);
          v128.store(forms + o, f64x2.div(shape, spread));
          penalty = f64x2.mul(shape, logPair(f64x2.div(spread, nu)));
        }
        if (anyGaps)
          penalty = f64x2.add(penalty, f64x2.add(v128.load(third + o), logPair(v128.load(second + o))));
        v128.store(first + o, f64x2.mul(half, f64x2.add(penalty, v128.load64_splat(at(mean, p)))));
      }
      for (let r = 0; r < rows; r++) set(own, r * width + c, get(own, r * width + c) - get(first, r));
    }
    logLikelihood += normalizeRows(own, rows, width, at(weights, start), at(byRow, start));

    for (let c = 0; c < k; c++) {
      const residuals = at(slots, c * slotSize);
      const forms = line(residuals, p);
      const sums = at(statistics, c * (2 + p + square));
      let total: f64 = 0;
      let dampedTotal: f64 = 0;
      if (rows < TILE_ROWS) clear(first, 2 * TILE_ROWS);
      for (let r = 0; r < rows; r++) {
        // Tiny probabilities would only make subnormal products, which are a hundred times as slow.
        const chance = get(own, r * width + c);
        const share = chance > 1e-30 ? chance * get(weights, start + r) : 0;
        const damped = degrees > 0 ? share * get(forms, r) : share;
        set(first, r, share);
        set(second, r, damped);
        total += share;
        dampedTotal += damped;
      }
      set(sums, 0, get(sums, 0) + total);
      set(sums, 1, get(sums, 1) + dampedTotal);
      addMoments(residuals, p, diagonal, second, third, sums);
      addGapVariances(
        gaps,
        p,
        at(classes, c * (p + 1 + square) + p + 1),
        diagonal,
        forms + LINE,
        first,
        at(sums, 2 + p),
      );
    }
    tiles = line(tiles, p);
    let entry = gaps + 4;
    for (let left = getInt(gaps, 0); left > 0; left--) entry += 8 + ((<usize>getInt(entry, 1)) << 2);
    gaps = entry;
  }
  return logLikelihood;
}
