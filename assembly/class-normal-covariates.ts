// The covariates of class-normal.ts. `terms` is a tile of q lines, with the covariates x of the same rows.
import { at, copy, get, set } from './lanes';
import { addScaled, dot } from './linear-algebra';
import { LINE, ONES, TILE_ROWS, line } from './tiles';

/** Writes y − Γ·x to `out`, and returns it. `effects` is Γ, with q values per column. */
export function lessEffects(tile: usize, p: i32, terms: usize, q: i32, effects: usize, out: usize): usize {
  copy(out, tile, p * TILE_ROWS);
  for (let j = 0; j < p; j++)
    for (let t = 0; t < q; t++) addScaled(line(out, j), line(terms, t), -get(effects, j * q + t), TILE_ROWS);
  return out;
}

/**
 * Adds to `sums`, for each covariate in turn, its Σw·u·x, its q values of Σw·u·x·xᵀ and its p of Σw·u·x·rᵀ. `weights` is
 * the line of w·u, with a free line after it.
 */
export function addCovariateMoments(
  residuals: usize,
  p: i32,
  terms: usize,
  q: i32,
  weights: usize,
  sums: usize,
): void {
  const weighted = line(weights, 1);
  for (let t = 0; t < q; t++, sums = at(sums, 1 + q + p)) {
    for (let o: usize = 0; o < LINE; o += 16)
      v128.store(weighted + o, f64x2.mul(v128.load(weights + o), v128.load(line(terms, t) + o)));
    for (let a = 0; a <= q + p; a++) {
      const other = a == 0 ? ONES : a <= q ? line(terms, a - 1) : line(residuals, a - 1 - q);
      set(sums, a, get(sums, a) + dot(weighted, other, TILE_ROWS));
    }
  }
}
