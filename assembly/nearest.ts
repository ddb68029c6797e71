// Each row's nearest center, and spread-out starting centers. Layouts are those of tiles.ts.
import { at, copy, get, set, sumLanes } from './lanes';
import { LINE, TILE_ROWS, copyRow, line, packPoints, squaredDistances, tileAt, tileCount } from './tiles';

/** Writes the index of the first least distance of each row. `labels` has room for whole tiles. */
export function labelTile(distances: usize, k: i32, labels: usize): void {
  for (let row = 0; row < TILE_ROWS; row += 4) {
    const end = line(at(distances, row), k);
    const leastLow = v128.load(end);
    const leastHigh = v128.load(end, 16);
    // A row's mask is −1 until its least is met, so subtracting it counts the centers before that one.
    let searching = i32x4.splat(-1);
    let passed = i32x4.splat(0);
    for (let slot = at(distances, row); slot < end - LINE; slot += LINE) {
      const low = f64x2.ne(v128.load(slot), leastLow);
      const high = f64x2.ne(v128.load(slot, 16), leastHigh);
      searching = v128.and(searching, i16x8.narrow_i32x4_s(low, high));
      passed = i32x4.sub(passed, searching);
    }
    v128.store(labels + <usize>row * 4, passed);
  }
}

/** `lines` has room for k + 1 lines. */
export function labelNearest(
  tiles: usize,
  n: i32,
  d: i32,
  centers: usize,
  k: i32,
  packed: usize,
  lines: usize,
  labels: usize,
): void {
  packPoints(centers, k, d, packed);
  for (let t = 0; t < tileCount(n); t++) {
    squaredDistances(tileAt(tiles, d, t), d, centers, packed, k, lines);
    labelTile(lines, k, labels + <usize>t * TILE_ROWS * 4);
  }
}

const TRIALS: i32 = 4;
// Per tile: a line per trial center, their least, then each row's weighted distance to the centers so far.
const SEED_LINES: i32 = TRIALS + 2;

/** @inline */
function reachOf(work: usize, tile: i32): usize {
  return line(work, tile * SEED_LINES + TRIALS + 1);
}

/** The row at which the running sum of reaches passes `target`. Never a row of reach 0. */
function drawRow(work: usize, totals: usize, tiles: i32, target: f64): i32 {
  let tile = 0;
  let before: f64 = 0;
  let sum: f64 = 0;
  for (let t = 0; t < tiles && sum <= target; t++) {
    if (get(totals, t) == 0) continue;
    tile = t;
    before = sum;
    sum += get(totals, t);
  }
  const reach = reachOf(work, tile);
  let row = 0;
  for (let r = 0; r < TILE_ROWS; r++) {
    if (get(reach, r) == 0) continue;
    row = r;
    before += get(reach, r);
    if (before > target) break;
  }
  return tile * TILE_ROWS + row;
}

/** Turns a line of distances into min(reach, weight·distance), and sums it. */
function shortenReach(distances: usize, weights: usize, reach: usize, first: bool): f64 {
  let sum = f64x2.splat(0);
  for (let offset: usize = 0; offset < LINE; offset += 16) {
    let value = f64x2.mul(v128.load(distances + offset), v128.load(weights + offset));
    if (!first) value = f64x2.pmin(value, v128.load(reach + offset));
    v128.store(distances + offset, value);
    sum = f64x2.add(sum, value);
  }
  return sumLanes(sum);
}

/**
 * Greedy k-means++: each center is the best of four rows drawn in proportion to weight × squared distance from
 * the centers so far. Returns how many it found, fewer than k if the distinct rows run out.
 *
 * `uniforms` holds 4k draws, `trials` and `packed` four points, `work` six lines per tile, `totals` five values per tile.
 */
export function seedCenters(
  tiles: usize,
  n: i32,
  d: i32,
  k: i32,
  uniforms: usize,
  trials: usize,
  packed: usize,
  work: usize,
  totals: usize,
  centers: usize,
): i32 {
  const count = tileCount(n);
  let total: f64 = 0;
  for (let t = 0; t < count; t++) {
    const weights = line(tileAt(tiles, d, t), d + 1);
    copy(reachOf(work, t), weights, TILE_ROWS);
    let sum = f64x2.splat(0);
    for (let offset: usize = 0; offset < LINE; offset += 16)
      sum = f64x2.add(sum, v128.load(weights + offset));
    set(totals, t, sumLanes(sum));
    total += sumLanes(sum);
  }
  for (let c = 0; c < k; c++) {
    if (total == 0) return c;
    // The best first center would always be a middling row, which would make the starts alike.
    const tried = c == 0 ? 1 : TRIALS;
    for (let i = 0; i < tried; i++) {
      copyRow(
        tiles,
        d,
        drawRow(work, totals, count, total * get(uniforms, c * TRIALS + i)),
        at(trials, i * d),
      );
    }
    packPoints(trials, tried, d, packed);
    for (let t = 0; t < count; t++) {
      const tile = tileAt(tiles, d, t);
      const distances = line(work, t * SEED_LINES);
      squaredDistances(tile, d, trials, packed, tried, distances);
      for (let i = 0; i < tried; i++) {
        set(
          totals,
          (i + 1) * count + t,
          shortenReach(line(distances, i), line(tile, d + 1), reachOf(work, t), c == 0),
        );
      }
    }
    let best = 0;
    total = Infinity;
    for (let i = 0; i < tried; i++) {
      let sum: f64 = 0;
      for (let t = 0; t < count; t++) sum += get(totals, (i + 1) * count + t);
      if (sum < total) {
        total = sum;
        best = i;
      }
    }
    copy(at(centers, c * d), at(trials, best * d), d);
    copy(totals, at(totals, (best + 1) * count), count);
    for (let t = 0; t < count; t++) copy(reachOf(work, t), line(work, t * SEED_LINES + best), TILE_ROWS);
  }
  return k;
}
