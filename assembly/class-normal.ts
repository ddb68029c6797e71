// The E-step of latent classes with p continuous columns that are jointly normal, or t with ν degrees of freedom. With
// precision K, residuals r, observed cells O and missing cells M:
//
//   r_M = −K_MM⁻¹·K_MO·r_O     q = rᵀ·K·r     ln|Σ_OO| = ln|Σ| + ln|K_MM|     u = (ν + |O|) / (ν + q), or 1
//
// A tile holds 64 rows as p lines, with rows across the SIMD lanes. `gaps` lists, as i32, per tile: how many of its rows
// have missing cells, and for each its place, their number and their columns. `table` has `width` values per row.
//
// A class is its mean, ln|Σ|, and K: p·p values, or p if `diagonal`. With w a row's weight times its responsibility,
// the class's `statistics` are Σw, Σw·u, Σw·u·r, and the lower triangle, or the diagonal, of Σw·E[u·r·rᵀ].
import { addCovariateMoments, lessEffects } from './class-normal-covariates';
import { addMissingVariances, fillMissing, nextTileGaps } from './class-normal-missing';
import { constant, logPair } from './elementary';
import { accumulate, addProduct, at, clear, copy, get, getInt, set, sumLanes, sumLanesOfBoth } from './lanes';
import { addScaled, dot } from './linear-algebra';
import { normalizeRows } from './posterior';
import { LINE, ONES, TILE_ROWS, addWeightedSums, line } from './tiles';

// Smaller probabilities would only make subnormal products, which are a hundred times as slow.
const LEAST_CHANCE = memory.data<f64>([1e-30]);
// Of the two columns in hand: their means, and the corner of K where they meet, with its diagonal halved.
const CORNER = memory.data(40, 8);

/**
 * Adds the classes' log densities to `table`, turns it into probabilities, and adds to `statistics`. Returns the weighted
 * log-likelihood, less the constants that no parameter changes. `degrees` is 0 for the normal. `seen`, `weights` and
 * `byRow` have a value per row: its |O|, its weight, and room for its log-likelihood. `work` has room for four lines and
 * 2p values, and per class for p + 1 lines and `gapRoom` values, which is at least Σ|M|² over the rows of any tile.
 * With `covariates` above 0 it needs p more lines; class-normal-covariates.ts has the last three arguments.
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
  covariates: i32,
  terms: usize,
  effects: usize,
  moments: usize,
): f64 {
  const square = diagonal ? p : p * p;
  const classWeights = line(work, 0);
  const logDeterminants = line(work, 1);
  const slots = at(line(work, 4), 2 * p);
  const slotSize = (p + 1) * TILE_ROWS + gapRoom;
  let logLikelihood: f64 = 0;
  for (let start = 0; start < n; start += TILE_ROWS) {
    const rows = min(TILE_ROWS, n - start);
    const termTile = terms + <usize>(start * covariates) * 8;
    let tile = at(tiles, start * p);
    if (covariates > 0) tile = lessEffects(tile, p, termTile, covariates, effects, at(slots, k * slotSize));
    const cells = at(table, start * width);
    const incomplete = getInt(gaps, 0) > 0;
    for (let c = 0; c < k; c++) {
      const mean = at(classes, c * (p + 1 + square));
      const residuals = at(slots, c * slotSize);
      const forms = line(residuals, p);
      if (incomplete) {
        copy(residuals, tile, p * TILE_ROWS);
        fillMissing(gaps, p, mean, diagonal, residuals, forms + LINE, logDeterminants);
      }
      quadraticForms(incomplete ? residuals : tile, p, mean, diagonal, residuals, forms);
      // What the log density loses, beyond ln|Σ|/2.
      let penalties = degrees > 0 ? tPenalties(forms, at(seen, start), degrees, work) : forms;
      if (incomplete) addScaled(penalties, logDeterminants, 0.5, TILE_ROWS);
      const shift = 0.5 * get(mean, p);
      for (let cell = at(cells, c), end = at(penalties, rows); penalties < end; penalties += 8) {
        set(cell, 0, get(cell, 0) - (get(penalties, 0) + shift));
        cell = at(cell, width);
      }
    }
    logLikelihood += normalizeRows(cells, rows, width, at(weights, start), at(byRow, start));

    for (let c = 0; c < k; c++) {
      const precision = at(classes, c * (p + 1 + square) + p + 1);
      const residuals = at(slots, c * slotSize);
      const scales = line(residuals, p);
      const sums = at(statistics, c * (2 + p + square));
      weighRows(at(cells, c), rows, width, at(weights, start), classWeights);
      let total = dot(ONES, classWeights, TILE_ROWS);
      set(sums, 0, get(sums, 0) + total);
      addMissingVariances(gaps, p, precision, diagonal, scales + LINE, classWeights, at(sums, 2 + p));
      if (degrees > 0) {
        for (let r = 0; r < rows; r++) set(classWeights, r, get(classWeights, r) * get(scales, r));
        total = dot(ONES, classWeights, TILE_ROWS);
      }
      set(sums, 1, get(sums, 1) + total);
      addMoments(residuals, p, diagonal, classWeights, at(sums, 2));
      if (covariates == 0) continue;
      const own = at(moments, c * covariates * (1 + covariates + p));
      addCovariateMoments(residuals, p, termTile, covariates, classWeights, own);
    }
    gaps = nextTileGaps(gaps);
  }
  return logLikelihood;
}

/** Writes a tile's residuals, which may overwrite it, and the line of q/2. */
function quadraticForms(
  tile: usize,
  p: i32,
  mean: usize,
  diagonal: bool,
  residuals: usize,
  forms: usize,
): void {
  const precision = at(mean, p + 1);
  const singles = diagonal ? p : p % 2;
  clear(forms, TILE_ROWS);
  for (let j = 0; j < singles; j++) {
    const center = v128.load64_splat(at(mean, j));
    const half = f64x2.splat(0.5 * get(precision, j));
    let r = line(residuals, j);
    for (let x = line(tile, j), q = forms; q != forms + LINE; x += 16, r += 16, q += 16) {
      const residual = f64x2.sub(v128.load(x), center);
      v128.store(r, residual);
      accumulate(q, f64x2.mul(f64x2.mul(half, residual), residual));
    }
  }
  for (let j = singles; j < p; j += 2) addTwoColumns(tile, p, j, mean, residuals, forms);
}

/** Does the work of `quadraticForms` for columns j and j + 1. Sums for eight rows stay in registers, to spare loads. */
function addTwoColumns(tile: usize, p: i32, j: i32, mean: usize, residuals: usize, forms: usize): void {
  const upper = at(mean, p + 1 + j * p);
  const lower = at(upper, p);
  set(CORNER, 0, get(mean, j));
  set(CORNER, 1, get(mean, j + 1));
  set(CORNER, 2, 0.5 * get(upper, j));
  set(CORNER, 3, get(lower, j));
  set(CORNER, 4, 0.5 * get(lower, j + 1));
  let x = line(tile, j);
  for (let r = line(residuals, j), q = forms; q != forms + LINE; x += 64, r += 64, q += 64, residuals += 64) {
    let a0 = f64x2.splat(0);
    let a1 = a0;
    let a2 = a0;
    let a3 = a0;
    let b0 = a0;
    let b1 = a0;
    let b2 = a0;
    let b3 = a0;
    for (let earlier = residuals, ka = upper, kb = lower; earlier != r; earlier += LINE, ka += 8, kb += 8) {
      const a = v128.load64_splat(ka);
      const b = v128.load64_splat(kb);
      let pair = v128.load(earlier);
      a0 = addProduct(a0, a, pair);
      b0 = addProduct(b0, b, pair);
      pair = v128.load(earlier, 16);
      a1 = addProduct(a1, a, pair);
      b1 = addProduct(b1, b, pair);
      pair = v128.load(earlier, 32);
      a2 = addProduct(a2, a, pair);
      b2 = addProduct(b2, b, pair);
      pair = v128.load(earlier, 48);
      a3 = addProduct(a3, a, pair);
      b3 = addProduct(b3, b, pair);
    }
    addCorner(x, r, a0, b0, q);
    addCorner(x + 16, r + 16, a1, b1, q + 16);
    addCorner(x + 32, r + 32, a2, b2, q + 32);
    addCorner(x + 48, r + 48, a3, b3, q + 48);
  }
}

/** Finishes two rows for `addTwoColumns`, whose sums over the earlier columns are `a` and `b`. @inline */
function addCorner(x: usize, r: usize, a: v128, b: v128, q: usize): void {
  const first = f64x2.sub(v128.load(x), constant(CORNER, 0));
  const second = f64x2.sub(v128.load(x, LINE), constant(CORNER, 1));
  v128.store(r, first);
  v128.store(r, second, LINE);
  const upper = addProduct(a, constant(CORNER, 2), first);
  const lower = addProduct(addProduct(b, constant(CORNER, 3), first), constant(CORNER, 4), second);
  accumulate(q, addProduct(f64x2.mul(upper, first), lower, second));
}

/** Replaces the line of q/2 by u. Writes to `out`, and returns it, what takes the place of q/2 in the t's log density. */
function tPenalties(forms: usize, seen: usize, degrees: f64, out: usize): usize {
  const nu = f64x2.splat(degrees);
  for (let o: usize = 0; o < LINE; o += 16) {
    const shape = f64x2.add(nu, v128.load(seen + o));
    const spread = addProduct(nu, f64x2.splat(2), v128.load(forms + o));
    v128.store(forms + o, f64x2.div(shape, spread));
    v128.store(out + o, f64x2.mul(f64x2.mul(f64x2.splat(0.5), shape), logPair(f64x2.div(spread, nu))));
  }
  return out;
}

/** Writes the line of w from a column of the table. */
function weighRows(cell: usize, rows: i32, width: i32, weights: usize, out: usize): void {
  if (rows < TILE_ROWS) clear(out, TILE_ROWS);
  for (let slot = out, end = at(out, rows); slot != end; slot += 8, weights += 8, cell = at(cell, width)) {
    const chance = v128.load64_zero(cell);
    const kept = v128.and(chance, f64x2.gt(chance, constant(LEAST_CHANCE)));
    set(slot, 0, f64x2.extract_lane(kept, 0) * get(weights, 0));
  }
}

/** Adds Σw·u·r to `sums`, and Σw·u·r·rᵀ to the matrix after them. `weights` is the line of w·u, with two free lines after it. */
function addMoments(residuals: usize, p: i32, diagonal: bool, weights: usize, sums: usize): void {
  // Two columns at a time. Beside an odd last one lies the line of forms, and its results are dropped.
  for (let j = 0; j < p; j += 2) {
    let sumA = f64x2.splat(0);
    let sumB = sumA;
    let aa = sumA;
    let ab = sumA;
    let bb = sumA;
    for (let r = line(residuals, j), w = weights; w != weights + LINE; r += 16, w += 16) {
      const weight = v128.load(w);
      const a = v128.load(r);
      const b = v128.load(r, LINE);
      const weightedA = f64x2.mul(weight, a);
      const weightedB = f64x2.mul(weight, b);
      v128.store(w, weightedA, LINE);
      v128.store(w, weightedB, 2 * LINE);
      sumA = f64x2.add(sumA, weightedA);
      sumB = f64x2.add(sumB, weightedB);
      aa = addProduct(aa, weightedA, a);
      ab = addProduct(ab, weightedA, b);
      bb = addProduct(bb, weightedB, b);
    }
    const corner = at(sums, p + (diagonal ? j : j * p + j));
    if (j + 1 == p) {
      set(sums, j, get(sums, j) + sumLanes(sumA));
      set(corner, 0, get(corner, 0) + sumLanes(aa));
      break;
    }
    accumulate(at(sums, j), sumLanesOfBoth(sumA, sumB));
    if (diagonal) accumulate(corner, sumLanesOfBoth(aa, bb));
    else {
      set(corner, 0, get(corner, 0) + sumLanes(aa));
      accumulate(at(corner, p), sumLanesOfBoth(ab, bb));
      addWeightedSums(weights + LINE, 2, line(residuals, j + 2), p - j - 2, at(corner, 2 * p), p);
    }
  }
}
