// The layout that every distance kernel reads, and the two matrix products on it.
//
// A tile holds 64 rows as d + 2 lines of 64 values: a line per column, then each row's squared norm, then its
// weight. Rows lie across SIMD lanes, so no number of columns or clusters needs padding, and a tile stays in the
// first-level cache between the two products. Rows past the end are zeros of weight 0.
//
// Points (centers, or other rows) are row-major. Packed, each group of four is d + 1 quadruples: −2·value per
// column, then the squared norms, so that ‖x − p‖² = ‖x‖² + ‖p‖² + x·(−2p) is one product.
import { accumulate, addProduct, at, clear, get, getInt, set, sumLanesOfBoth } from './lanes';

export const TILE_ROWS: i32 = 64;
export const LINE: usize = 512;

export const ONES = memory.data(<i32>LINE, 64);
for (let row = 0; row < TILE_ROWS; row++) set(ONES, row, 1);

export function line(tile: usize, index: i32): usize {
  return tile + <usize>index * LINE;
}

/** @inline */
export function tileAt(tiles: usize, d: i32, index: i32): usize {
  return line(tiles, index * (d + 2));
}

/** @inline */
export function tileCount(rows: i32): i32 {
  return (rows + TILE_ROWS - 1) / TILE_ROWS;
}

/** Lays out `n` rows of a row-major matrix: those listed in `picks` with `weights` (i32), or all, once, if 0. */
export function packTiles(matrix: usize, d: i32, picks: usize, weights: usize, n: i32, tiles: usize): void {
  assert(n > 0 && d > 0, 'a matrix is empty');
  clear(tileAt(tiles, d, tileCount(n) - 1), (d + 2) * TILE_ROWS);
  // Two rows at a time. An odd last one is paired with itself, and that lane is blanked.
  for (let i = 0; i < n; i += 2) {
    const next = min(i + 1, n - 1);
    const kept = i64x2.replace_lane(i64x2.splat(-1), 1, <i64>(i - next));
    const first = at(matrix, (picks ? getInt(picks, i) : i) * d);
    const second = at(matrix, (picks ? getInt(picks, next) : next) * d);
    const slot = at(tileAt(tiles, d, i / TILE_ROWS), i % TILE_ROWS);
    let norms = f64x2.splat(0);
    for (let j = 0; j < d; j++) {
      assert(isFinite(get(first, j)) && isFinite(get(second, j)), 'a gap reached a distance kernel');
      const pair = v128.and(v128.load64_lane(at(second, j), v128.load64_zero(at(first, j)), 1), kept);
      v128.store(line(slot, j), pair);
      norms = addProduct(norms, pair, pair);
    }
    v128.store(line(slot, d), norms);
    for (let row = i; row <= next; row++)
      set(line(slot, d + 1), row - i, weights ? <f64>getInt(weights, row) : 1);
  }
}

export function copyRow(tiles: usize, d: i32, row: i32, point: usize): void {
  const slot = at(tileAt(tiles, d, row / TILE_ROWS), row % TILE_ROWS);
  for (let j = 0; j < d; j++) set(point, j, load<f64>(line(slot, j)));
}

export function packPoints(points: usize, count: i32, d: i32, packed: usize): void {
  for (let c = 0; c < count; c++) {
    const slot = at(packed, (c & ~3) * (d + 1) + (c & 3));
    let norm: f64 = 0;
    for (let j = 0; j < d; j++) {
      const value = get(points, c * d + j);
      set(slot, 4 * j, -2 * value);
      norm += value * value;
    }
    set(slot, 4 * d, norm);
  }
}

/**
 * Four rows by `width` points stay in registers. `width` is a constant at each call. Before each four rows it reads
 * into `step` more bytes from `ahead`, which stands in for the prefetch instruction that WASM lacks. @inline
 */
function expandGroup(
  tile: usize,
  d: i32,
  group: usize,
  out: usize,
  ahead: usize,
  step: usize,
  width: i32,
): void {
  const norms = at(group, 4 * d);
  for (let offset: usize = 0; offset < LINE; offset += 32) {
    for (const stop = ahead + step; ahead < stop; ahead += 128) load<u8>(ahead);
    let x = tile + offset;
    const normLow = v128.load(line(x, d));
    const normHigh = v128.load(line(x, d), 16);
    let a0 = f64x2.add(normLow, v128.load64_splat(norms));
    let a1 = f64x2.add(normHigh, v128.load64_splat(norms));
    let b0 = f64x2.add(normLow, v128.load64_splat(norms, 8));
    let b1 = f64x2.add(normHigh, v128.load64_splat(norms, 8));
    let c0 = f64x2.add(normLow, v128.load64_splat(norms, 16));
    let c1 = f64x2.add(normHigh, v128.load64_splat(norms, 16));
    let d0 = f64x2.add(normLow, v128.load64_splat(norms, 24));
    let d1 = f64x2.add(normHigh, v128.load64_splat(norms, 24));
    let p = group;
    do {
      const low = v128.load(x);
      const high = v128.load(x, 16);
      let value = v128.load64_splat(p);
      a0 = addProduct(a0, low, value);
      a1 = addProduct(a1, high, value);
      if (width > 1) {
        value = v128.load64_splat(p, 8);
        b0 = addProduct(b0, low, value);
        b1 = addProduct(b1, high, value);
      }
      if (width > 2) {
        value = v128.load64_splat(p, 16);
        c0 = addProduct(c0, low, value);
        c1 = addProduct(c1, high, value);
      }
      if (width > 3) {
        value = v128.load64_splat(p, 24);
        d0 = addProduct(d0, low, value);
        d1 = addProduct(d1, high, value);
      }
      x += LINE;
      p += 32;
    } while (p != norms);
    storeFour(out + offset, a0, a1);
    if (width > 1) storeFour(line(out + offset, 1), b0, b1);
    if (width > 2) storeFour(line(out + offset, 2), c0, c1);
    if (width > 3) storeFour(line(out + offset, 3), d0, d1);
  }
}

/** @inline */
function storeFour(address: usize, low: v128, high: v128): void {
  v128.store(address, low);
  v128.store(address, high, 16);
}

/**
 * Squared distances from a tile's rows to packed points, a line per point. Absolute error about 1e-16·‖x‖².
 * If `sweeping`, the next tile is drawn into the cache meanwhile.
 */
export function expandedDistances(
  tile: usize,
  d: i32,
  packed: usize,
  count: i32,
  out: usize,
  sweeping: bool,
): void {
  const next = tileAt(tile, d, 1);
  const inMemory = tileAt(tile, d, 2) >> 16 < <usize>memory.size();
  const step: usize = sweeping && inMemory ? (next - tile) / ((<usize>((count + 3) >> 2)) << 4) : 0;
  for (let c = 0; c < count; c += 4) {
    const ahead = next + <usize>c * 4 * step;
    const group = at(packed, c * (d + 1));
    const left = count - c;
    if (left >= 4) expandGroup(tile, d, group, line(out, c), ahead, step, 4);
    else if (left == 3) expandGroup(tile, d, group, line(out, c), ahead, step, 3);
    else if (left == 2) expandGroup(tile, d, group, line(out, c), ahead, step, 2);
    else expandGroup(tile, d, group, line(out, c), ahead, step, 1);
  }
}

/** Squared distances by direct differences, for the two rows at `slot`. Returns the least of each row. */
function directDistances(slot: usize, d: i32, points: usize, count: i32, out: usize): v128 {
  let least = f64x2.splat(Infinity);
  for (let c = 0; c < count; c++) {
    const point = at(points, c * d);
    let sum = f64x2.splat(0);
    for (let j = 0; j < d; j++) {
      const difference = f64x2.sub(v128.load(line(slot, j)), v128.load64_splat(at(point, j)));
      sum = addProduct(sum, difference, difference);
    }
    v128.store(line(out, c), sum);
    least = f64x2.pmin(least, sum);
  }
  return least;
}

/**
 * Squared distances, a line per point, and each row's least in line `count`. A row so near a point that the
 * expansion cancels is measured again directly, so relative error stays near 1e-11 and equal rows give exactly 0.
 */
export function squaredDistances(
  tile: usize,
  d: i32,
  points: usize,
  packed: usize,
  count: i32,
  out: usize,
): void {
  expandedDistances(tile, d, packed, count, out, true);
  const end = line(out, count);
  const norms = line(tile, d);
  const cancels = f64x2.splat(1e-5);
  for (let offset: usize = 0; offset < LINE; offset += 32) {
    let low = v128.load(out + offset);
    let high = v128.load(out + offset, 16);
    for (let p = out + offset + LINE; p < end; p += LINE) {
      low = f64x2.pmin(low, v128.load(p));
      high = f64x2.pmin(high, v128.load(p, 16));
    }
    if (v128.any_true(f64x2.lt(low, f64x2.mul(cancels, v128.load(norms + offset))))) {
      low = directDistances(tile + offset, d, points, count, out + offset);
    }
    if (v128.any_true(f64x2.lt(high, f64x2.mul(cancels, v128.load(norms + offset, 16))))) {
      high = directDistances(tile + offset + 16, d, points, count, out + offset + 16);
    }
    storeFour(end + offset, low, high);
  }
}

/** Two columns by `width` weight lines stay in registers. `width` is a constant at each call. @inline */
function sumGroup(tile: usize, d: i32, weights: usize, sums: usize, stride: i32, width: i32): void {
  const end = weights + LINE;
  for (let j = 0; j < d; j += 2) {
    let a0 = f64x2.splat(0);
    let a1 = a0;
    let b0 = a0;
    let b1 = a0;
    let c0 = a0;
    let c1 = a0;
    let d0 = a0;
    let d1 = a0;
    let x = line(tile, j);
    let p = weights;
    do {
      const first = v128.load(x);
      const second = v128.load(x, LINE);
      let weight = v128.load(p);
      a0 = addProduct(a0, first, weight);
      a1 = addProduct(a1, second, weight);
      if (width > 1) {
        weight = v128.load(p, LINE);
        b0 = addProduct(b0, first, weight);
        b1 = addProduct(b1, second, weight);
      }
      if (width > 2) {
        weight = v128.load(p, 2 * LINE);
        c0 = addProduct(c0, first, weight);
        c1 = addProduct(c1, second, weight);
      }
      if (width > 3) {
        weight = v128.load(p, 3 * LINE);
        d0 = addProduct(d0, first, weight);
        d1 = addProduct(d1, second, weight);
      }
      x += 16;
      p += 16;
    } while (p != end);
    accumulate(at(sums, j), sumLanesOfBoth(a0, a1));
    if (width > 1) accumulate(at(sums, stride + j), sumLanesOfBoth(b0, b1));
    if (width > 2) accumulate(at(sums, 2 * stride + j), sumLanesOfBoth(c0, c1));
    if (width > 3) accumulate(at(sums, 3 * stride + j), sumLanesOfBoth(d0, d1));
  }
}

/** @inline */
export function evenUp(count: i32): i32 {
  return (count + 1) & ~1;
}

/** sums[c][j] += Σ_rows weights[c][row]·x[row][j]. Rows of `sums` lie `stride` apart, and an odd d is rounded up. */
export function addWeightedSums(
  tile: usize,
  d: i32,
  weights: usize,
  count: i32,
  sums: usize,
  stride: i32 = evenUp(d),
): void {
  for (let c = 0; c < count; c += 4) {
    const left = count - c;
    const target = at(sums, c * stride);
    if (left >= 4) sumGroup(tile, d, line(weights, c), target, stride, 4);
    else if (left == 3) sumGroup(tile, d, line(weights, c), target, stride, 3);
    else if (left == 2) sumGroup(tile, d, line(weights, c), target, stride, 2);
    else sumGroup(tile, d, line(weights, c), target, stride, 1);
  }
}
