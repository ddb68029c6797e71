// Fuzzy c-means on rows with gaps (Sarkar and Leong, eq. 9). Tiles (see tiles.ts) have 3d columns: the values with 0
// in the gaps, 1 where observed, and the squared values. With r the deviation from a center and σ² its spreads,
//
//   D = Σ_observed r² + Σ_gaps σ²·R        R = Σ_observed w·r²/σ² + Σ_gaps w
//
// or, for partial distances, D = Σ_observed r² · d / observed.
import { rowFactors, scaleLine, weigh } from './fuzzy';
import { writeLeast } from './k-means';
import { addProduct, at, clear, copy, get, getInt, set, setInt } from './lanes';
import { cholesky, dot, solveLower } from './linear-algebra';
import { LINE, TILE_ROWS, addWeightedSums, evenUp, line, tileAt, tileCount } from './tiles';

/** `terms` has, per column, the center, w/σ², σ² and w. `known`, if given, replaces the observed part. */
function repairedLine(tile: usize, d: i32, terms: usize, partial: bool, known: usize, out: usize): void {
  const one = f64x2.splat(1);
  for (let offset: usize = 0; offset < LINE; offset += 16) {
    let observed = f64x2.splat(0);
    let ratio = observed;
    let spread = observed;
    let gaps = observed;
    for (let j = 0; j < d; j++) {
      const column = at(terms, 4 * j);
      const seen = v128.load(line(tile, d + j) + offset);
      const gap = f64x2.sub(one, seen);
      const deviation = f64x2.mul(
        f64x2.sub(v128.load(line(tile, j) + offset), v128.load64_splat(column)),
        seen,
      );
      const square = f64x2.mul(deviation, deviation);
      observed = f64x2.add(observed, square);
      ratio = addProduct(ratio, square, v128.load64_splat(column, 8));
      spread = addProduct(spread, gap, v128.load64_splat(column, 16));
      gaps = addProduct(gaps, gap, v128.load64_splat(column, 24));
    }
    if (known) observed = v128.load(known + offset);
    // With equal weights, `gaps` is the share of columns that are missing. Padding has nothing observed.
    const scaledUp = f64x2.div(observed, f64x2.pmax(f64x2.sub(one, gaps), f64x2.splat(1e-9)));
    v128.store(out + offset, partial ? scaledUp : addProduct(observed, spread, f64x2.add(ratio, gaps)));
  }
}

/**
 * One iteration. Returns the objective, and writes each row's memberships, as k lines per tile, and sums over the
 * rows: by u^m to `centerSums`, for the first 2d columns, and by u to `spreadSums`, for all 3d. `known` is 0 or k
 * lines per tile, and `lines` has room for 2k + 4.
 */
export function incompleteStep(
  tiles: usize,
  n: i32,
  d: i32,
  terms: usize,
  k: i32,
  p: f64,
  partial: bool,
  known: usize,
  lines: usize,
  memberships: usize,
  centerSums: usize,
  spreadSums: usize,
): f64 {
  const twin = line(lines, k + 2);
  clear(centerSums, k * 2 * d);
  clear(spreadSums, k * evenUp(3 * d));
  let objective: f64 = 0;
  for (let t = 0; t < tileCount(n); t++) {
    const tile = tileAt(tiles, 3 * d, t);
    const weights = line(tile, 3 * d + 1);
    for (let c = 0; c < k; c++) {
      const observedPart = known ? line(known, t * k + c) : 0;
      repairedLine(tile, d, at(terms, 4 * d * c), partial, observedPart, line(lines, c));
    }
    writeLeast(lines, k);
    copy(twin, lines, (k + 1) * TILE_ROWS);

    weigh(lines, k, p, true);
    objective += rowFactors(line(lines, k), weights, p);
    for (let c = 0; c < k; c++) scaleLine(line(lines, c), line(lines, k + 1));
    addWeightedSums(tile, 2 * d, lines, k, centerSums);

    weigh(twin, k, p, false);
    for (let c = 0; c < k; c++) {
      for (let offset: usize = 0; offset < LINE; offset += 16) {
        v128.store(
          line(memberships, t * k + c) + offset,
          f64x2.div(v128.load(line(twin, c) + offset), v128.load(line(twin, k + 1) + offset)),
        );
      }
    }
    addWeightedSums(tile, 3 * d, line(memberships, t * k), k, spreadSums);
  }
  return objective;
}

/**
 * The squared Mahalanobis distance of each row's observed cells from each center, as k lines per tile: with precision K
 * and t = K_MO·r it is rᵀ·K·r − tᵀ·K_MM⁻¹·t. `rows` is row-major with NaN in the gaps. `gaps` has room for d i32, and
 * `work` for d·(d + 3) values.
 */
export function marginalDistances(
  rows: usize,
  n: i32,
  d: i32,
  precision: usize,
  centers: usize,
  k: i32,
  gaps: usize,
  work: usize,
  out: usize,
): void {
  const residuals = at(work, d * d);
  const image = at(residuals, d);
  const pulls = at(image, d);
  for (let i = 0; i < n; i++) {
    const row = at(rows, i * d);
    let count = 0;
    for (let j = 0; j < d; j++) {
      if (!isNaN(get(row, j))) continue;
      setInt(gaps, count, j);
      count++;
    }
    for (let a = 0; a < count; a++) {
      for (let b = 0; b <= a; b++)
        set(work, a * count + b, get(precision, getInt(gaps, a) * d + getInt(gaps, b)));
    }
    cholesky(work, count, count);
    for (let c = 0; c < k; c++) {
      for (let j = 0; j < d; j++)
        set(residuals, j, isNaN(get(row, j)) ? 0 : get(row, j) - get(centers, c * d + j));
      for (let j = 0; j < d; j++) set(image, j, dot(at(precision, j * d), residuals, d));
      for (let a = 0; a < count; a++) set(pulls, a, get(image, getInt(gaps, a)));
      solveLower(work, count, count, pulls);
      const distance = max(0, dot(residuals, image, d) - dot(pulls, pulls, count));
      set(line(out, (i / TILE_ROWS) * k + c), i % TILE_ROWS, distance);
    }
  }
}
