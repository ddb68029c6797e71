// Sweeps over pairs of rows, in memory that grows with the rows alone. Each call takes one tile's rows as the
// points and sweeps them over other tiles (see tiles.ts); `matrix` holds the same rows, row-major.
// `packed` has room for 64 points and `lines` for 65 lines.
import { expPair } from './elementary';
import { accumulate, at, copy, get, getInt, set, sumLanes, sumLanesOfBoth } from './lanes';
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

/** Replaces a pair of squared distances by exp(rate·D), which it returns too. @inline */
function similarityAt(slot: usize, rate: v128, zero: v128): v128 {
  const similarity = expPair(f64x2.pmin(f64x2.mul(v128.load(slot), rate), zero));
  v128.store(slot, similarity);
  return similarity;
}

/** Writes the similarity of each row of tile `block` to all n rows, 0 to itself. Rows of `out` are n long. */
export function similarityBlock(
  tiles: usize,
  matrix: usize,
  n: i32,
  d: i32,
  block: i32,
  packed: usize,
  lines: usize,
  gamma: f64,
  out: usize,
): void {
  const first = block * TILE_ROWS;
  const count = min(TILE_ROWS, n - first);
  const points = at(matrix, first * d);
  packPoints(points, count, d, packed);
  for (let t = 0; t < tileCount(n); t++) {
    const tile = tileAt(tiles, d, t);
    squaredDistances(tile, d, points, packed, count, lines);
    for (let slot = lines; slot < line(lines, count); slot += 16)
      similarityAt(slot, f64x2.splat(-gamma), f64x2.splat(0));
    for (let i = 0; i < count; i++) {
      if (t == block) set(line(lines, i), i, 0);
      copy(at(out, i * n + t * TILE_ROWS), line(lines, i), min(TILE_ROWS, n - t * TILE_ROWS));
    }
  }
}

/**
 * Turns four lines of squared distances into similarities, and adds their sums by row to the line `ofRows` and by
 * line to the four values `ofPoints`. As arguments, `rate` and `zero` stay in registers.
 */
function addStrengths(lines: usize, rate: v128, zero: v128, ofRows: usize, ofPoints: usize): void {
  let a = zero;
  let b = zero;
  let c = zero;
  let d = zero;
  for (let offset: usize = 0; offset < LINE; offset += 16) {
    const first = similarityAt(lines + offset, rate, zero);
    const second = similarityAt(line(lines + offset, 1), rate, zero);
    const third = similarityAt(line(lines + offset, 2), rate, zero);
    const fourth = similarityAt(line(lines + offset, 3), rate, zero);
    accumulate(ofRows + offset, f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth)));
    a = f64x2.add(a, first);
    b = f64x2.add(b, second);
    c = f64x2.add(c, third);
    d = f64x2.add(d, fourth);
  }
  accumulate(ofPoints, sumLanesOfBoth(a, b));
  accumulate(ofPoints + 16, sumLanesOfBoth(c, d));
}

/** @inline */
function whereEqual(slot: usize, labels: v128, label: v128): v128 {
  return v128.and(v128.load(slot), f64x2.eq(labels, label));
}

/** Sums four lines where the row's label, from the line `ofRows`, is the point's, from the four values `ofPoints`. */
function sumWhereEqual(lines: usize, ofRows: usize, ofPoints: usize): f64 {
  const a = v128.load64_splat(ofPoints);
  const b = v128.load64_splat(ofPoints, 8);
  const c = v128.load64_splat(ofPoints, 16);
  const d = v128.load64_splat(ofPoints, 24);
  let sum = f64x2.splat(0);
  for (let offset: usize = 0; offset < LINE; offset += 16) {
    const labels = v128.load(ofRows + offset);
    const slot = lines + offset;
    const low = f64x2.add(whereEqual(slot, labels, a), whereEqual(line(slot, 1), labels, b));
    const high = f64x2.add(whereEqual(line(slot, 2), labels, c), whereEqual(line(slot, 3), labels, d));
    sum = f64x2.add(sum, f64x2.add(low, high));
  }
  return sumLanes(sum);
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
  packed: usize,
  lines: usize,
  gamma: f64,
  labels: usize,
  labelings: i32,
  strengths: usize,
  within: usize,
): void {
  const first = block * TILE_ROWS;
  const count = min(TILE_ROWS, n - first);
  const total = tileCount(n);
  packPoints(at(matrix, first * d), count, d, packed);
  for (let t = block; t < total; t++) {
    // Four points at a time, so that their lines and the tile stay in the first-level cache.
    for (let from = 0; from < count; from += 4) {
      expandedDistances(tileAt(tiles, d, t), d, at(packed, from * (d + 1)), 4, lines, false);
      // Padding, and pairs that count from their other side, are put infinitely far away.
      if (t == block || t == total - 1) {
        for (let i = 0; i < 4; i++) {
          for (let r = 0; r < TILE_ROWS; r++) {
            const row = t * TILE_ROWS + r;
            if (row <= first + from + i || row >= n) set(line(lines, i), r, Infinity);
          }
        }
      }
      addStrengths(
        lines,
        f64x2.splat(-gamma),
        f64x2.splat(0),
        line(strengths, t),
        at(strengths, first + from),
      );
      for (let l = 0; l < labelings; l++) {
        const labeling = line(labels, l * total);
        set(within, l, get(within, l) + sumWhereEqual(lines, line(labeling, t), at(labeling, first + from)));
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
  packed: usize,
  lines: usize,
  labels: usize,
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
