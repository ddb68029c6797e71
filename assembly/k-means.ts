// Lloyd's algorithm on some of the columns of tiles (see tiles.ts). `columns` lists p of the d columns, as i32.
// `matrix` has the same rows, row-major. A distance is Σ(x − c)², or Σ|x − c| if `manhattan`.
//
// A partition is `labels` (i32, −1 before the first pass, room for whole tiles), `sums` (k × d) and `sizes` (k).
// Only rows that change cluster touch the sums, so a late pass costs its distances and little else.
import { constant } from './elementary';
import { at, get, getInt, set, setInt, sumLanes } from './lanes';
import { addScaled } from './linear-algebra';
import { labelTile } from './nearest';
import { LINE, TILE_ROWS, line, packPoints, squaredDistances, tileAt, tileCount } from './tiles';

// From this many columns, Manhattan distances are quicker by way of |x − c| = 2·max(x, c) − x − c.
const MANY_COLUMNS: i32 = 12;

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

const LEAST = memory.data<f64>([-Infinity]);
const MOST = memory.data<f64>([Infinity]);

/** Σ max(x, c) of eight rows with two centers, to two lines. Without a `second` center it is Σ x. */
function sumLarger(
  rows: usize,
  columns: usize,
  p: i32,
  first: usize,
  second: usize,
  out: usize,
  otherOut: usize,
): void {
  const other = second ? second : LEAST;
  const mask = second ? -1 : 0;
  let a0 = f64x2.splat(0);
  let a1 = a0;
  let a2 = a0;
  let a3 = a0;
  let b0 = a0;
  let b1 = a0;
  let b2 = a0;
  let b3 = a0;
  for (let i = 0; i < p; i++) {
    const column = getInt(columns, i);
    const x = line(rows, column);
    const a = v128.load64_splat(at(first, column));
    const b = v128.load64_splat(at(other, column & mask));
    let pair = v128.load(x);
    a0 = f64x2.add(a0, f64x2.pmax(a, pair));
    b0 = f64x2.add(b0, f64x2.pmax(b, pair));
    pair = v128.load(x, 16);
    a1 = f64x2.add(a1, f64x2.pmax(a, pair));
    b1 = f64x2.add(b1, f64x2.pmax(b, pair));
    pair = v128.load(x, 32);
    a2 = f64x2.add(a2, f64x2.pmax(a, pair));
    b2 = f64x2.add(b2, f64x2.pmax(b, pair));
    pair = v128.load(x, 48);
    a3 = f64x2.add(a3, f64x2.pmax(a, pair));
    b3 = f64x2.add(b3, f64x2.pmax(b, pair));
  }
  storeEight(out, a0, a1, a2, a3);
  storeEight(otherOut, b0, b1, b2, b3);
}

/**
 * A line per center. `totals` are the centers' sums over the columns, and the line `rowSums` has the rows', or gets them
 * if not `summed`. Equal rows give exactly 0.
 */
function manhattanLines(
  tile: usize,
  rows: i32,
  d: i32,
  columns: usize,
  p: i32,
  centers: usize,
  totals: usize,
  k: i32,
  rowSums: usize,
  summed: bool,
  lines: usize,
): void {
  const count = summed ? k : k + 1;
  for (let offset: usize = 0; offset < (<usize>rows) << 3; offset += 64) {
    const out = lines + offset;
    for (let c = 0; c < count; c += 2) {
      const first = min(c, k - 1);
      const isPair = c + 1 < k;
      sumLarger(
        tile + offset,
        columns,
        p,
        at(centers, first * d),
        isPair ? at(centers, (c + 1) * d) : 0,
        line(out, first),
        isPair ? line(out, c + 1) : rowSums + offset,
      );
    }
    for (let c = 0; c < k; c++) {
      const total = v128.load64_splat(at(totals, c));
      for (let pair = offset; pair < offset + 64; pair += 16) {
        const larger = v128.load(line(lines + pair, c));
        v128.store(
          line(lines + pair, c),
          f64x2.add(f64x2.sub(larger, v128.load(rowSums + pair)), f64x2.sub(larger, total)),
        );
      }
    }
  }
}

export function writeLeast(lines: usize, k: i32): void {
  const end = line(lines, k);
  for (let offset: usize = 0; offset < LINE; offset += 16) {
    let least = v128.load(lines + offset);
    for (let slot = lines + offset + LINE; slot < end; slot += LINE)
      least = f64x2.pmin(least, v128.load(slot));
    v128.store(end + offset, least);
  }
}

/** Moves the rows of tile `t` to their nearest centers, and returns how many moved. */
function moveRows(
  lines: usize,
  t: i32,
  matrix: usize,
  n: i32,
  d: i32,
  k: i32,
  labels: usize,
  sums: usize,
  sizes: usize,
): i32 {
  const fresh = line(lines, k + 1);
  labelTile(lines, k, fresh);
  const first = t * TILE_ROWS;
  let moved = 0;
  for (let r = 0; r < TILE_ROWS; r += 4) {
    const differ = i32x4.ne(v128.load(labels + <usize>(first + r) * 4), v128.load(fresh + <usize>r * 4));
    for (let rows = i32x4.bitmask(differ); rows; rows &= rows - 1) {
      const row = r + ctz(rows);
      if (first + row >= n) break;
      moveRow(matrix, d, first + row, getInt(fresh, row), labels, sums, sizes);
      moved++;
    }
  }
  return moved;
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
 * every center and its least. With `columns` 0 it uses all, which only the squared distance allows. `rowSums` has
 * a line per tile, which is `summed` if the pass before was on the same columns.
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
  rowSums: usize,
  summed: bool,
  distances: usize,
  labels: usize,
  sums: usize,
  sizes: usize,
): i32 {
  const byLarger = manhattan && p >= MANY_COLUMNS;
  if (!columns) packPoints(centers, k, d, packed);
  for (let c = 0; c < k && byLarger; c++) {
    let total: f64 = 0;
    for (let i = 0; i < p; i++) total += get(centers, c * d + getInt(columns, i));
    set(packed, c, total);
  }
  let moved = 0;
  for (let t = 0; t < tileCount(n); t++) {
    const tile = tileAt(tiles, d, t);
    const lines = line(distances, t * (k + 2));
    if (columns) {
      if (byLarger)
        manhattanLines(
          tile,
          min(TILE_ROWS, n - t * TILE_ROWS),
          d,
          columns,
          p,
          centers,
          packed,
          k,
          line(rowSums, t),
          summed,
          lines,
        );
      else
        for (let c = 0; c < k; c++)
          distanceLine(tile, columns, p, at(centers, c * d), manhattan, line(lines, c));
      writeLeast(lines, k);
    } else squaredDistances(tile, d, centers, packed, k, lines);
    moved += moveRows(lines, t, matrix, n, d, k, labels, sums, sizes);
  }
  return moved;
}

/** As `assignRows`, from `known` distances to the same centers: the p `columns` are added, or dropped if `sign` is −1. */
export function reassignRows(
  tiles: usize,
  matrix: usize,
  n: i32,
  d: i32,
  columns: usize,
  p: i32,
  centers: usize,
  k: i32,
  manhattan: bool,
  known: usize,
  sign: f64,
  distances: usize,
  labels: usize,
  sums: usize,
  sizes: usize,
): i32 {
  const factor = f64x2.splat(sign);
  const zero = f64x2.splat(0);
  let moved = 0;
  for (let t = 0; t < tileCount(n); t++) {
    const lines = line(distances, t * (k + 2));
    for (let c = 0; c < k; c++) {
      const out = line(lines, c);
      const before = line(known, t * (k + 2) + c);
      distanceLine(tileAt(tiles, d, t), columns, p, at(centers, c * d), manhattan, out);
      for (let offset: usize = 0; offset < LINE; offset += 16) {
        const changed = f64x2.add(v128.load(before + offset), f64x2.mul(factor, v128.load(out + offset)));
        v128.store(out + offset, f64x2.pmax(changed, zero));
      }
    }
    writeLeast(lines, k);
    moved += moveRows(lines, t, matrix, n, d, k, labels, sums, sizes);
  }
  return moved;
}

/** @inline */
function leastWithoutAs(
  tile: usize,
  d: i32,
  columns: usize,
  p: i32,
  centers: usize,
  k: i32,
  known: usize,
  manhattan: bool,
): v128 {
  let sum = f64x2.splat(0);
  for (let offset: usize = 0; offset < LINE; offset += 64) {
    let least0 = constant(MOST);
    let least1 = least0;
    let least2 = least0;
    let least3 = least0;
    for (let c = 0; c < k; c++) {
      const before = line(known, c) + offset;
      let left0 = v128.load(before);
      let left1 = v128.load(before, 16);
      let left2 = v128.load(before, 32);
      let left3 = v128.load(before, 48);
      for (let i = 0; i < p; i++) {
        const x = line(tile, getInt(columns, i)) + offset;
        const value = constant(centers, c * d + getInt(columns, i));
        left0 = f64x2.sub(left0, term(v128.load(x), value, manhattan));
        left1 = f64x2.sub(left1, term(v128.load(x, 16), value, manhattan));
        left2 = f64x2.sub(left2, term(v128.load(x, 32), value, manhattan));
        left3 = f64x2.sub(left3, term(v128.load(x, 48), value, manhattan));
      }
      least0 = f64x2.pmin(least0, left0);
      least1 = f64x2.pmin(least1, left1);
      least2 = f64x2.pmin(least2, left2);
      least3 = f64x2.pmin(least3, left3);
    }
    const weights = line(tile, d + 1) + offset;
    const low = f64x2.add(weighed(least0, weights, manhattan), weighed(least1, weights + 16, manhattan));
    const high = f64x2.add(
      weighed(least2, weights + 32, manhattan),
      weighed(least3, weights + 48, manhattan),
    );
    sum = f64x2.add(sum, f64x2.add(low, high));
  }
  return sum;
}

/** @inline */
function weighed(distance: v128, weights: usize, manhattan: bool): v128 {
  return f64x2.mul(manhattan ? distance : f64x2.sqrt(f64x2.abs(distance)), v128.load(weights));
}

/** The sum of the rows' least plain distances if the p `columns` were dropped from the `known` ones. No row is moved. */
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
    const lines = line(known, t * (k + 2));
    if (manhattan) sum = f64x2.add(sum, leastWithoutAs(tile, d, columns, p, centers, k, lines, true));
    else sum = f64x2.add(sum, leastWithoutAs(tile, d, columns, p, centers, k, lines, false));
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
  for (let t = 0; t < tileCount(n); t++) {
    const least = line(distances, t * (k + 2) + k);
    const weights = line(tileAt(tiles, d, t), d + 1);
    for (let offset: usize = 0; offset < LINE; offset += 16) {
      const value = v128.load(least + offset);
      sum = f64x2.add(sum, f64x2.mul(roots ? f64x2.sqrt(value) : value, v128.load(weights + offset)));
    }
  }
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
    // Counts down, so that it passes 1 and 0 at the lower and the upper middle row.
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
