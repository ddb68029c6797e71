// Sweeps over pairs of rows, in memory that grows with the rows alone. Each call takes one tile's rows as the
// points and sweeps them over other tiles (see tiles.ts); `matrix` holds the same rows, row-major.
// `packed` has room for 64 points and `lines` for 65 lines.
import { expPair } from './elementary';
import { accumulate, at, copy, get, getInt, set, sumLanes } from './lanes';
import {
  LINE,
  TILE_ROWS,
  expandedDistances,
  line,
  packPoints,
  squaredDistances,
  tileAt,
  tileCount,
} from './tiles';

/** Turns a line of squared distances into weight·exp(−γ·D), so that padding counts 0. */
function similarities(values: usize, weights: usize, gamma: f64): void {
  const zero = f64x2.splat(0);
  const rate = f64x2.splat(-gamma);
  for (let offset: usize = 0; offset < LINE; offset += 16) {
    const exponent = f64x2.pmin(f64x2.mul(v128.load(values + offset), rate), zero);
    v128.store(values + offset, f64x2.mul(expPair(exponent), v128.load(weights + offset)));
  }
}

/** Writes the similarity of each row of tile `block` to all n rows, 0 to itself. Rows of `out` are n long. */
export function similarityBlock(
  tiles: usize,
  matrix: usize,
  n: i32,
  d: i32,
  block: i32,
  gamma: f64,
  packed: usize,
  lines: usize,
  out: usize,
): void {
  const first = block * TILE_ROWS;
  const count = min(TILE_ROWS, n - first);
  const points = at(matrix, first * d);
  packPoints(points, count, d, packed);
  for (let t = 0; t < tileCount(n); t++) {
    const tile = tileAt(tiles, d, t);
    squaredDistances(tile, d, points, packed, count, lines);
    for (let i = 0; i < count; i++) {
      similarities(line(lines, i), line(tile, d + 1), gamma);
      if (t == block) set(line(lines, i), i, 0);
      copy(at(out, i * n + t * TILE_ROWS), line(lines, i), min(TILE_ROWS, n - t * TILE_ROWS));
    }
  }
}

/** The sum of the values whose label is `label`. @inline */
function sumWhereEqual(values: usize, labels: usize, label: v128): f64 {
  let low = f64x2.splat(0);
  let high = low;
  for (let offset: usize = 0; offset < LINE; offset += 32) {
    const sameLow = f64x2.eq(v128.load(labels + offset), label);
    const sameHigh = f64x2.eq(v128.load(labels + offset, 16), label);
    low = f64x2.add(low, v128.and(v128.load(values + offset), sameLow));
    high = f64x2.add(high, v128.and(v128.load(values + offset, 16), sameHigh));
  }
  return sumLanes(f64x2.add(low, high));
}

/**
 * Adds the similarity of each pair (a row of tile `block`, a later row) to both rows' `strengths`, and to
 * `within[l]` if labeling l puts the two together. `labels` holds `labelings` rows of f64; they and `strengths`
 * are padded to whole tiles.
 */
export function modularityBlock(
  tiles: usize,
  matrix: usize,
  n: i32,
  d: i32,
  block: i32,
  gamma: f64,
  labels: usize,
  labelings: i32,
  packed: usize,
  lines: usize,
  strengths: usize,
  within: usize,
): void {
  const first = block * TILE_ROWS;
  const count = min(TILE_ROWS, n - first);
  const total = tileCount(n);
  packPoints(at(matrix, first * d), count, d, packed);
  for (let t = block; t < total; t++) {
    const tile = tileAt(tiles, d, t);
    expandedDistances(tile, d, packed, count, lines);
    for (let i = 0; i < count; i++) {
      const values = line(lines, i);
      similarities(values, line(tile, d + 1), gamma);
      if (t == block) for (let r = 0; r <= i; r++) set(values, r, 0);
      let sum = f64x2.splat(0);
      for (let offset: usize = 0; offset < LINE; offset += 16) {
        const pair = v128.load(values + offset);
        accumulate(line(strengths, t) + offset, pair);
        sum = f64x2.add(sum, pair);
      }
      set(strengths, first + i, get(strengths, first + i) + sumLanes(sum));
      for (let l = 0; l < labelings; l++) {
        const labeling = line(labels, l * total);
        const label = v128.load64_splat(at(labeling, first + i));
        set(within, l, get(within, l) + sumWhereEqual(values, line(labeling, t), label));
      }
    }
  }
}

/** Writes, a line per cluster, the summed distances from each row of tile `block` to that cluster's rows. */
export function clusterDistanceBlock(
  tiles: usize,
  matrix: usize,
  n: i32,
  d: i32,
  block: i32,
  labels: usize,
  packed: usize,
  lines: usize,
  sums: usize,
): void {
  for (let first = 0; first < n; first += TILE_ROWS) {
    const count = min(TILE_ROWS, n - first);
    const points = at(matrix, first * d);
    packPoints(points, count, d, packed);
    squaredDistances(tileAt(tiles, d, block), d, points, packed, count, lines);
    for (let i = 0; i < count; i++) {
      const target = line(sums, getInt(labels, first + i));
      for (let offset: usize = 0; offset < LINE; offset += 16) {
        accumulate(target + offset, f64x2.sqrt(v128.load(line(lines, i) + offset)));
      }
    }
  }
}
