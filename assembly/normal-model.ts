// The multivariate normal model on incomplete rows. With precision K = Σ⁻¹, a row's gaps M given the rest are
//
//   N( K_MM⁻¹·((K·μ)_M − K_MO·x_O),  K_MM⁻¹ )
//
// which needs a solve only as large as the gaps.
//
// Every matrix has rows of d + 1 values. A data row holds 0 in its gaps and ends in 1, so its cross products
// carry the column sums too. A row of `precision` ends in −(K·μ), so one dot product gives the bracket above.
// Rows are sorted by pattern. `patterns` lists, as i32, for each: its rows, its number of gaps, their columns.
import { at, clear, copy, get, getInt, set } from './lanes';
import {
  addScaled,
  cholesky,
  dot,
  invertFromCholesky,
  logDeterminant,
  solveLower,
  solveLowerTransposed,
  triangleProduct,
} from './linear-algebra';

export function factorGaps(precision: usize, width: i32, columns: usize, gaps: i32, factor: usize): bool {
  for (let a = 0; a < gaps; a++) {
    assert(getInt(columns, a) < width - 1, 'a gap lies outside its row');
    const row = at(precision, getInt(columns, a) * width);
    for (let b = 0; b <= a; b++) set(factor, a * gaps + b, get(row, getInt(columns, b)));
  }
  return cholesky(factor, gaps, gaps) > 0;
}

/**
 * Fills the gaps, in order, into `values`: with draws if `noise` holds a standard normal per gap (the I-step), or
 * with means if it is 0 (the E-step). Writes T to `changes`, where T + Tᵀ is what the filled cells add to the rows'
 * expected cross products. Returns Σ_rows ln|K_MM| in an E-step, 0 in an I-step, NaN if K is not positive definite.
 * `work` has room for three matrices.
 */
export function fillGaps(
  rows: usize,
  d: i32,
  patterns: usize,
  patternCount: i32,
  precision: usize,
  noise: usize,
  work: usize,
  values: usize,
  changes: usize,
): f64 {
  const width = d + 1;
  const factor = work;
  const covariance = at(work, d * d);
  clear(changes, width * width);
  let logDeterminants: f64 = 0;
  for (let g = 0; g < patternCount; g++) {
    const count = getInt(patterns, 0);
    const gaps = getInt(patterns, 1);
    const columns = patterns + 8;
    patterns = columns + ((<usize>gaps) << 2);
    if (!factorGaps(precision, width, columns, gaps, factor)) return NaN;

    for (let i = 0; i < count; i++) {
      for (let a = 0; a < gaps; a++)
        set(values, a, -dot(at(precision, getInt(columns, a) * width), rows, width));
      solveLower(factor, gaps, gaps, values);
      if (noise) {
        for (let a = 0; a < gaps; a++) set(values, a, get(values, a) + get(noise, a));
        noise = at(noise, gaps);
      }
      solveLowerTransposed(factor, gaps, gaps, values);
      addChanges(changes, rows, width, columns, gaps, values);
      values = at(values, gaps);
      rows = at(rows, width);
    }

    if (noise) continue;
    logDeterminants += <f64>count * logDeterminant(factor, gaps, gaps);
    invertFromCholesky(factor, gaps, gaps, at(covariance, d * d), covariance);
    for (let a = 0; a < gaps; a++) {
      addToColumns(
        at(changes, getInt(columns, a) * width),
        columns,
        gaps,
        at(covariance, a * gaps),
        0.5 * <f64>count,
      );
    }
  }
  return logDeterminants;
}

/** Adds to T what one row's filled cells bring. */
export function addChanges(
  changes: usize,
  row: usize,
  width: i32,
  columns: usize,
  gaps: i32,
  values: usize,
): void {
  for (let a = 0; a < gaps; a++) {
    const target = at(changes, getInt(columns, a) * width);
    const value = get(values, a);
    addScaled(target, row, value, width);
    addToColumns(target, columns, gaps, values, 0.5 * value);
  }
}

/** @inline */
export function addToColumns(target: usize, columns: usize, gaps: i32, values: usize, factor: f64): void {
  for (let b = 0; b < gaps; b++) {
    const column = getInt(columns, b);
    set(target, column, get(target, column) + factor * get(values, b));
  }
}

/** From the observed cells' cross products and `changes`: the mean, and centered cross products plus ridge·I. */
export function completedMoments(
  observed: usize,
  changes: usize,
  d: i32,
  ridge: f64,
  mean: usize,
  scatter: usize,
): void {
  const width = d + 1;
  const n = get(observed, d * width + d);
  for (let i = 0; i < d; i++) {
    set(mean, i, (get(observed, i * width + d) + get(changes, i * width + d)) / n);
    for (let j = 0; j <= i; j++) {
      const product =
        get(observed, i * width + j) + get(changes, i * width + j) + get(changes, j * width + i);
      const centered = product - n * get(mean, i) * get(mean, j) + (i == j ? ridge : 0);
      set(scatter, i * width + j, centered);
      set(scatter, j * width + i, centered);
    }
  }
}

/** Ends each row of `precision` with −(K·μ). */
export function attachMean(precision: usize, d: i32, mean: usize): void {
  for (let i = 0; i < d; i++) {
    const row = at(precision, i * (d + 1));
    set(row, d, -dot(row, mean, d));
  }
}

/**
 * The P-step: Σ ~ inverse Wishart(ν, scatter) and μ ~ N(mean, Σ/n), by Bartlett's decomposition. With
 * scatter = L·Lᵀ, K = Gᵀ·G for G = B·L⁻¹, where B is lower triangular with standard normals below the diagonal and
 * B_ii² ~ χ²(ν − d + 1 + i), counting i from 0.
 *
 * `chiSquares` holds those d draws and `noise` d·(d + 1)/2 normal ones. Overwrites `mean`, turns `scatter` into L,
 * and leaves G in `root`. Returns what `cholesky` does for the scatter.
 */
export function drawParameters(
  scatter: usize,
  mean: usize,
  d: i32,
  n: f64,
  chiSquares: usize,
  noise: usize,
  root: usize,
  precision: usize,
): f64 {
  const width = d + 1;
  const leastShare = cholesky(scatter, d, width);
  if (leastShare == 0) return 0;
  for (let i = 0; i < d; i++) {
    const row = at(root, i * width);
    copy(row, noise, i);
    noise = at(noise, i);
    set(row, i, Math.sqrt(get(chiSquares, i)));
    solveLowerTransposed(scatter, i + 1, width, row);
  }
  triangleProduct(root, d, width, precision);
  solveLower(root, d, width, noise);
  addScaled(mean, noise, 1 / Math.sqrt(n), d);
  attachMean(precision, d, mean);
  return leastShare;
}
