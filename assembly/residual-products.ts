// For pairs of features, the sums that test whether they still go together within the classes of a mixture. A row's
// product is Σ_c P(c | row) · (x_a − mean_ac) · (x_b − mean_bc), and is 0 where either value is missing.
//
// One call takes a `tile`, which has a line of TILE_ROWS for each feature, then one of P(c | row) for each class, and
// last one of weights. `residuals` is scratch space for features × k lines.
import { addProduct, at, get, getInt, set, sumLanes } from './lanes';
import { LINE, TILE_ROWS } from './tiles';

/**
 * `means` is features × k. For each of the `pairs`, `sums` gains three weighted sums: of the products, of their squares,
 * and of the rows whose product is not 0.
 */
export function addResidualProducts(
  tile: usize,
  features: i32,
  k: i32,
  means: usize,
  pairs: usize,
  pairCount: i32,
  residuals: usize,
  sums: usize,
): void {
  const roots = at(tile, features * TILE_ROWS);
  const weights = at(roots, k * TILE_ROWS);
  for (let cell = roots; cell < weights; cell += 16) v128.store(cell, f64x2.sqrt(v128.load(cell)));
  for (let line = 0; line < features * k; line++) {
    const mean = f64x2.splat(get(means, line));
    const x = at(tile, (line / k) * TILE_ROWS);
    const root = at(roots, (line % k) * TILE_ROWS);
    for (let row = 0; row < TILE_ROWS; row += 2) {
      const residual = f64x2.mul(v128.load(at(root, row)), f64x2.sub(v128.load(at(x, row)), mean));
      v128.store(at(residuals, line * TILE_ROWS + row), v128.and(residual, f64x2.eq(residual, residual)));
    }
  }
  const zero = f64x2.splat(0);
  for (let pair = 0; pair < pairCount; pair++) {
    const first = at(residuals, getInt(pairs, 2 * pair) * k * TILE_ROWS);
    const second = at(residuals, getInt(pairs, 2 * pair + 1) * k * TILE_ROWS);
    let products = zero;
    let squares = zero;
    let observed = zero;
    for (let row = 0; row < TILE_ROWS; row += 4) {
      const a = at(first, row);
      const b = at(second, row);
      let low = zero;
      let high = zero;
      for (let offset: usize = 0; offset < <usize>k * LINE; offset += LINE) {
        low = addProduct(low, v128.load(a + offset), v128.load(b + offset));
        high = addProduct(high, v128.load(a + offset, 16), v128.load(b + offset, 16));
      }
      const lowWeights = v128.and(v128.load(at(weights, row)), f64x2.ne(low, zero));
      const highWeights = v128.and(v128.load(at(weights, row), 16), f64x2.ne(high, zero));
      products = f64x2.add(products, addProduct(f64x2.mul(lowWeights, low), highWeights, high));
      squares = addProduct(squares, f64x2.mul(lowWeights, low), low);
      squares = addProduct(squares, f64x2.mul(highWeights, high), high);
      observed = f64x2.add(observed, f64x2.add(lowWeights, highWeights));
    }
    set(sums, 3 * pair, get(sums, 3 * pair) + sumLanes(products));
    set(sums, 3 * pair + 1, get(sums, 3 * pair + 1) + sumLanes(squares));
    set(sums, 3 * pair + 2, get(sums, 3 * pair + 2) + sumLanes(observed));
  }
}
