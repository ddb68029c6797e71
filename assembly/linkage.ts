// Complete-linkage clustering by the nearest-neighbour chain, in n² time, on a full matrix of distances whose rows
// are padded to whole tiles. They are squared Euclidean, on the listed columns.
import { distanceLine } from './k-means';
import { at, get, set } from './lanes';
import { TILE_ROWS, line, tileAt, tileCount } from './tiles';

/** Fills one row of the matrix. */
export function linkageRow(
  tiles: usize,
  matrix: usize,
  n: i32,
  d: i32,
  columns: usize,
  p: i32,
  row: i32,
  distances: usize,
): void {
  const out = at(distances, row * tileCount(n) * TILE_ROWS);
  for (let t = 0; t < tileCount(n); t++)
    distanceLine(tileAt(tiles, d, t), columns, p, at(matrix, row * d), false, line(out, t));
  set(out, row, Infinity);
}

/** The cluster nearest to `from`; `preferred` wins a tie, which keeps the chain from circling. */
export function nearestCluster(distances: usize, n: i32, from: i32, preferred: i32): i32 {
  const row = at(distances, from * tileCount(n) * TILE_ROWS);
  let best = preferred;
  let least = preferred < 0 ? Infinity : get(row, preferred);
  for (let other = 0; other < n; other++) {
    if (get(row, other) >= least) continue;
    least = get(row, other);
    best = other;
  }
  return best;
}

/** Merges cluster `b` into `a`, and returns the distance that they had. */
export function mergeClusters(distances: usize, n: i32, a: i32, b: i32): f64 {
  const stride = tileCount(n) * TILE_ROWS;
  const distance = get(distances, a * stride + b);
  for (let other = 0; other < n; other++) {
    const farther = max(get(distances, a * stride + other), get(distances, b * stride + other));
    set(distances, a * stride + other, farther);
    set(distances, other * stride + a, farther);
    set(distances, other * stride + b, Infinity);
  }
  return distance;
}
