// Fuzzy c-means on tiles (see tiles.ts). For a row with squared distances D, and p = 1/(m − 1):
//
//   r = min(D)/D    w = r^p    S = Σw    u = w/S    u^m = w·r·S^(−1/p)/S    Σ u^m·D = min(D)·S^(−1/p)
//
// r lies in [0, 1], so no fuzziness can overflow, and a whole p leaves one power per row.
// `lines` has room for k + 2 lines: the distances, their least, and S.
import { expPair, logPair } from './elementary';
import { addProduct, at, clear, get, set, sumLanes } from './lanes';
import { labelTile } from './nearest';
import {
  LINE,
  TILE_ROWS,
  addWeightedSums,
  evenUp,
  line,
  packPoints,
  squaredDistances,
  tileAt,
  tileCount,
} from './tiles';

/** @inline */
function ratioPower(ratio: v128, p: f64): v128 {
  return v128.and(expPair(f64x2.mul(logPair(ratio), f64x2.splat(p))), f64x2.gt(ratio, f64x2.splat(0)));
}

/** Replaces each distance by w, or by w·r if `timesRatio`, and writes S. `isWhole`, which is about p, is a constant at each call. @inline */
function weighAs(lines: usize, k: i32, p: f64, timesRatio: bool, isWhole: bool): void {
  const one = f64x2.splat(1);
  // Subnormal weights would slow every later product a hundredfold.
  const negligible = f64x2.splat(1e-150);
  const end = line(lines, k);
  const whole = <i32>p;
  const topBit = (1 << (31 - clz(whole))) >> 1;
  for (let offset: usize = 0; offset < LINE; offset += 32) {
    const leastLow = v128.load(end + offset);
    const leastHigh = v128.load(end + offset, 16);
    let sumLow = f64x2.splat(0);
    let sumHigh = sumLow;
    for (let slot = lines + offset; slot < end; slot += LINE) {
      // pmin turns the 0/0 of a row on a center into 1.
      const ratioLow = f64x2.pmin(one, f64x2.div(leastLow, v128.load(slot)));
      const ratioHigh = f64x2.pmin(one, f64x2.div(leastHigh, v128.load(slot, 16)));
      let low = ratioLow;
      let high = ratioHigh;
      if (isWhole) {
        for (let bit = topBit; bit; bit >>= 1) {
          low = f64x2.mul(low, low);
          high = f64x2.mul(high, high);
          if (whole & bit) {
            low = f64x2.mul(low, ratioLow);
            high = f64x2.mul(high, ratioHigh);
          }
        }
      } else {
        low = ratioPower(low, p);
        high = ratioPower(high, p);
      }
      low = v128.and(low, f64x2.gt(low, negligible));
      high = v128.and(high, f64x2.gt(high, negligible));
      sumLow = f64x2.add(sumLow, low);
      sumHigh = f64x2.add(sumHigh, high);
      v128.store(slot, timesRatio ? f64x2.mul(low, ratioLow) : low);
      v128.store(slot, timesRatio ? f64x2.mul(high, ratioHigh) : high, 16);
    }
    v128.store(end + offset, sumLow, LINE);
    v128.store(end + offset, sumHigh, LINE + 16);
  }
}

/** @inline */
export function weigh(lines: usize, k: i32, p: f64, timesRatio: bool): void {
  if (p == Math.floor(p) && p <= 1024) weighAs(lines, k, p, timesRatio, true);
  else weighAs(lines, k, p, timesRatio, false);
}

/** Replaces S by weight·S^(−1/p)/S, and returns the tile's part of the objective. */
export function rowFactors(least: usize, weights: usize, p: f64): f64 {
  let objective = f64x2.splat(0);
  for (let offset: usize = 0; offset < LINE; offset += 16) {
    const inverse = f64x2.div(f64x2.splat(1), v128.load(least + offset, LINE));
    let root = inverse;
    if (p == 2) root = f64x2.sqrt(inverse);
    else if (p == 4) root = f64x2.sqrt(f64x2.sqrt(inverse));
    else if (p != 1) root = expPair(f64x2.mul(logPair(inverse), f64x2.splat(1 / p)));
    root = f64x2.mul(root, v128.load(weights + offset));
    objective = addProduct(objective, root, v128.load(least + offset));
    v128.store(least + offset, f64x2.mul(root, inverse), LINE);
  }
  return sumLanes(objective);
}

/** Multiplies a line by the row factors, and sums it. */
export function scaleLine(values: usize, factors: usize): f64 {
  let sumLow = f64x2.splat(0);
  let sumHigh = sumLow;
  for (let offset: usize = 0; offset < LINE; offset += 32) {
    const low = f64x2.mul(v128.load(values + offset), v128.load(factors + offset));
    const high = f64x2.mul(v128.load(values + offset, 16), v128.load(factors + offset, 16));
    v128.store(values + offset, low);
    v128.store(values + offset, high, 16);
    sumLow = f64x2.add(sumLow, low);
    sumHigh = f64x2.add(sumHigh, high);
  }
  return sumLanes(f64x2.add(sumLow, sumHigh));
}

/**
 * One iteration. Returns the objective at `centers`, and writes each cluster's Σ u^m to `masses` and its
 * weighted mean to `next`. A cluster without mass stays where it is. `sums` has room for k·(d + 1) values.
 */
export function fuzzyStep(
  tiles: usize,
  n: i32,
  d: i32,
  centers: usize,
  k: i32,
  packed: usize,
  lines: usize,
  p: f64,
  sums: usize,
  masses: usize,
  next: usize,
): f64 {
  assert(k > 0 && p > 0, 'no clusters, or a fuzziness of at most 1');
  const stride = evenUp(d);
  packPoints(centers, k, d, packed);
  clear(sums, k * stride);
  clear(masses, k);
  let objective: f64 = 0;
  for (let t = 0; t < tileCount(n); t++) {
    const tile = tileAt(tiles, d, t);
    squaredDistances(tile, d, centers, packed, k, lines);
    weigh(lines, k, p, true);
    objective += rowFactors(line(lines, k), line(tile, d + 1), p);
    for (let c = 0; c < k; c++)
      set(masses, c, get(masses, c) + scaleLine(line(lines, c), line(lines, k + 1)));
    addWeightedSums(tile, d, lines, k, sums);
  }
  for (let c = 0; c < k; c++) {
    const mass = get(masses, c);
    for (let j = 0; j < d; j++) {
      set(next, c * d + j, mass > 0 ? get(sums, c * stride + j) / mass : get(centers, c * d + j));
    }
  }
  return objective;
}

/**
 * Writes row-major memberships (n × k), labels (room for whole tiles) and each row's least squared distance.
 */
export function fuzzyMemberships(
  tiles: usize,
  n: i32,
  d: i32,
  centers: usize,
  k: i32,
  packed: usize,
  lines: usize,
  p: f64,
  memberships: usize,
  labels: usize,
  nearest: usize,
): void {
  packPoints(centers, k, d, packed);
  for (let t = 0; t < tileCount(n); t++) {
    const first = t * TILE_ROWS;
    squaredDistances(tileAt(tiles, d, t), d, centers, packed, k, lines);
    labelTile(lines, k, labels + <usize>first * 4);
    weigh(lines, k, p, false);
    for (let r = 0; r < min(TILE_ROWS, n - first); r++) {
      const row = at(memberships, (first + r) * k);
      const total = get(line(lines, k + 1), r);
      for (let c = 0; c < k; c++) set(row, c, get(line(lines, c), r) / total);
      set(nearest, first + r, get(line(lines, k), r));
    }
  }
}

/** Σ u^m·D for given row-major memberships, which need not be those that the centers imply. */
export function fuzzyObjective(
  tiles: usize,
  n: i32,
  d: i32,
  centers: usize,
  k: i32,
  packed: usize,
  lines: usize,
  m: f64,
  memberships: usize,
): f64 {
  packPoints(centers, k, d, packed);
  let objective: f64 = 0;
  for (let t = 0; t < tileCount(n); t++) {
    const first = t * TILE_ROWS;
    squaredDistances(tileAt(tiles, d, t), d, centers, packed, k, lines);
    for (let r = 0; r < min(TILE_ROWS, n - first); r++) {
      for (let c = 0; c < k; c++) {
        objective += Math.pow(get(memberships, (first + r) * k + c), m) * get(line(lines, c), r);
      }
    }
  }
  return objective;
}
