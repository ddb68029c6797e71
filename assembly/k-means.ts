// Lloyd's algorithm on some of the columns of tiles (see tiles.ts). `columns` lists p of the d columns, as i32.
// `matrix` has the same rows, row-major. A distance is Σ(x − c)², or Σ|x − c| if `manhattan`.
//
// A partition is `labels` (i32, −1 before the first pass, room for whole tiles), `sums` (k × d) and `sizes` (k).
// Only rows that change cluster touch the sums, so a late pass costs its distances and little else.
import { addProduct, at, get, getInt, set, setInt, sumLanes } from './lanes';
import { addScaled } from './linear-algebra';
import { labelTile } from './nearest';
import { LINE, TILE_ROWS, line, packPoints, squaredDistances, tileAt, tileCount } from './tiles';

/** @inline */
function term(x: v128, center: v128, manhattan: bool): v128 {
  const difference = f64x2.sub(x, center);
  return manhattan ? f64x2.abs(difference) : f64x2.mul(difference, difference);
}

/** Sixteen rows stay in registers. `manhattan` is a constant at each call. @inline */
function distanceLineAs(
  tile: usize,
  columns: usize,
  p: i32,
  center: usize,
  out: usize,
  manhattan: bool,
): void {
  for (let offset: usize = 0; offset < LINE; offset += 128) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let e = a;
    let f = a;
    let g = a;
    let h = a;
    for (let i = 0; i < p; i++) {
      const column = getInt(columns, i);
      const x = line(tile, column) + offset;
      const value = v128.load64_splat(at(center, column));
      a = f64x2.add(a, term(v128.load(x), value, manhattan));
      b = f64x2.add(b, term(v128.load(x, 16), value, manhattan));
      c = f64x2.add(c, term(v128.load(x, 32), value, manhattan));
      d = f64x2.add(d, term(v128.load(x, 48), value, manhattan));
      e = f64x2.add(e, term(v128.load(x, 64), value, manhattan));
      f = f64x2.add(f, term(v128.load(x, 80), value, manhattan));
      g = f64x2.add(g, term(v128.load(x, 96), value, manhattan));
      h = f64x2.add(h, term(v128.load(x, 112), value, manhattan));
    }
    storeEight(out + offset, a, b, c, d);
    storeEight(out + offset + 64, e, f, g, h);
  }
}

/** @inline */
function storeEight(address: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(address, a);
  v128.store(address, b, 16);
  v128.store(address, c, 32);
  v128.store(address, d, 48);
}

export function distanceLine(
  tile: usize,
  columns: usize,
  p: i32,
  center: usize,
  manhattan: bool,
  out: usize,
): void {
  if (manhattan) distanceLineAs(tile, columns, p, center, out, true);
  else distanceLineAs(tile, columns, p, center, out, false);
}

/** Writes each row's least of k lines to the line after them. */
export function writeLeast(lines: usize, k: i32): void {
  const end = line(lines, k);
  for (let offset: usize = 0; offset < LINE; offset += 16) {
    let least = v128.load(lines + offset);
    for (let slot = lines + offset + LINE; slot < end; slot += LINE)
      least = f64x2.pmin(least, v128.load(slot));
    v128.store(end + offset, least);
  }
}

export function moveRow(
  matrix: usize,
  d: i32,
  row: i32,
  to: i32,
  labels: usize,
  sums: usize,
  sizes: usize,
): void {
  const from = getInt(labels, row);
  assert(from != to && (from < 0 || get(sizes, from) >= 1), 'a row leaves a cluster that it is not in');
  if (from >= 0) addScaled(at(sums, from * d), at(matrix, row * d), -1, d);
  addScaled(at(sums, to * d), at(matrix, row * d), 1, d);
  if (from >= 0) set(sizes, from, get(sizes, from) - 1);
  set(sizes, to, get(sizes, to) + 1);
  setInt(labels, row, to);
}

/** Moves each row to its `wanted` (i32) cluster. */
export function adoptLabels(
  matrix: usize,
  n: i32,
  d: i32,
  wanted: usize,
  labels: usize,
  sums: usize,
  sizes: usize,
): void {
  for (let row = 0; row < n; row++)
    if (getInt(wanted, row) != getInt(labels, row))
      moveRow(matrix, d, row, getInt(wanted, row), labels, sums, sizes);
}

/**
 * One pass. Returns how many rows moved. `distances` has k + 2 lines per tile, and keeps each row's distance to
 * every center and its least. With `columns` 0 it uses all, which only the squared distance allows.
 */
export function assignRows(
  tiles: usize,
  matrix: usize,
  n: i32,
  d: i32,
  columns: usize,
  p: i32,
  centers: usize,
  k: i32,
  manhattan: bool,
  packed: usize,
  distances: usize,
  labels: usize,
  sums: usize,
  sizes: usize,
): i32 {
  if (!columns) packPoints(centers, k, d, packed);
  let moved = 0;
  for (let t = 0; t < tileCount(n); t++) {
    const tile = tileAt(tiles, d, t);
    const lines = line(distances, t * (k + 2));
    if (columns) {
      for (let c = 0; c < k; c++)
        distanceLine(tile, columns, p, at(centers, c * d), manhattan, line(lines, c));
      writeLeast(lines, k);
    } else squaredDistances(tile, d, centers, packed, k, lines);

    const nearest = line(lines, k + 1);
    labelTile(lines, k, nearest);
    const first = t * TILE_ROWS;
    // Labels are compared four at a time, since few of them change.
    for (let r = 0; r < TILE_ROWS; r += 4) {
      const differ = i32x4.ne(v128.load(labels + <usize>(first + r) * 4), v128.load(nearest + <usize>r * 4));
      for (let rows = i32x4.bitmask(differ); rows; rows &= rows - 1) {
        const row = r + ctz(rows);
        if (first + row >= n) break;
        moveRow(matrix, d, first + row, getInt(nearest, row), labels, sums, sizes);
        moved++;
      }
    }
  }
  return moved;
}

/** The sum of a line of distances to a tile's rows, or of their square roots. Rows past the end have no weight. @inline */
function sumOfLine(distances: usize, tile: usize, d: i32, roots: bool, sum: v128): v128 {
  const weights = line(tile, d + 1);
  for (let offset: usize = 0; offset < LINE; offset += 16) {
    const value = v128.load(distances + offset);
    sum = addProduct(sum, roots ? f64x2.sqrt(f64x2.abs(value)) : value, v128.load(weights + offset));
  }
  return sum;
}

const DROPPED = memory.data(512, 16);
const LEAST_LEFT = memory.data(512, 16);

/** The sum of the rows' least plain distances if the p `columns` were dropped from the `known` distances. No row is moved. */
export function leastWithout(
  tiles: usize,
  n: i32,
  d: i32,
  columns: usize,
  p: i32,
  centers: usize,
  k: i32,
  manhattan: bool,
  known: usize,
): f64 {
  let sum = f64x2.splat(0);
  for (let t = 0; t < tileCount(n); t++) {
    const tile = tileAt(tiles, d, t);
    for (let c = 0; c < k; c++) {
      const before = line(known, t * (k + 2) + c);
      distanceLine(tile, columns, p, at(centers, c * d), manhattan, DROPPED);
      for (let offset: usize = 0; offset < LINE; offset += 16) {
        const left = f64x2.sub(v128.load(before + offset), v128.load(DROPPED + offset));
        v128.store(LEAST_LEFT + offset, c == 0 ? left : f64x2.pmin(left, v128.load(LEAST_LEFT + offset)));
      }
    }
    sum = sumOfLine(LEAST_LEFT, tile, d, !manhattan, sum);
  }
  return sumLanes(sum);
}

/** Puts each row's distance to its own cluster's center where its least distance stands. */
export function keepOwnDistances(distances: usize, n: i32, k: i32, labels: usize): void {
  for (let row = 0; row < n; row++) {
    const slot = at(line(distances, (row / TILE_ROWS) * (k + 2)), row % TILE_ROWS);
    store<f64>(line(slot, k), load<f64>(line(slot, getInt(labels, row))));
  }
}

/** The sum of the rows' least distances, or of their square roots. */
export function sumOfLeast(tiles: usize, n: i32, d: i32, k: i32, distances: usize, roots: bool): f64 {
  let sum = f64x2.splat(0);
  for (let t = 0; t < tileCount(n); t++)
    sum = sumOfLine(line(distances, t * (k + 2) + k), tileAt(tiles, d, t), d, roots, sum);
  return sumLanes(sum);
}

export function meanCenters(sums: usize, sizes: usize, k: i32, d: i32, centers: usize): void {
  for (let c = 0; c < k; c++) {
    assert(get(sizes, c) >= 1, 'a cluster is empty');
    const factor = 1 / get(sizes, c);
    for (let j = c * d; j < (c + 1) * d; j++) set(centers, j, get(sums, j) * factor);
  }
}

/** Medians in the listed columns of a row-major `matrix`. `order` holds, per column, the rows in its ascending order; `seen` has room for k i32. */
export function medianCenters(
  matrix: usize,
  n: i32,
  d: i32,
  columns: usize,
  p: i32,
  order: usize,
  labels: usize,
  sizes: usize,
  k: i32,
  seen: usize,
  centers: usize,
): void {
  for (let i = 0; i < p; i++) {
    const j = getInt(columns, i);
    // Each cluster counts its rows down from the middle: the count is 1 at its lower middle row, and 0 at the upper.
    for (let c = 0; c < k; c++) setInt(seen, c, ((<i32>get(sizes, c)) >> 1) + 1);
    for (let rank = 0; rank < n; rank++) {
      const row = getInt(order, j * n + rank);
      const c = getInt(labels, row);
      const left = getInt(seen, c) - 1;
      setInt(seen, c, left);
      if (<u32>left > 1) continue;
      const value = get(matrix, row * d + j);
      const averages = left == 0 && !((<i32>get(sizes, c)) & 1);
      set(centers, c * d + j, averages ? (get(centers, c * d + j) + value) / 2 : value);
    }
  }
}

/** Σ size × the L1 norm of the center in the listed columns. */
export function centerSpread(centers: usize, sizes: usize, k: i32, d: i32, columns: usize, p: i32): f64 {
  let sum: f64 = 0;
  for (let c = 0; c < k; c++) {
    let norm: f64 = 0;
    for (let i = 0; i < p; i++) norm += Math.abs(get(centers, c * d + getInt(columns, i)));
    sum += get(sizes, c) * norm;
  }
  return sum;
}
