// Linear mixed models for the components of a growth mixture: y = Xβ + Zb + e, with b ~ N(0, σ²ΛΛᵀ), where Z is the
// first two columns of X and Λ is lower triangular. A subject enters only by S = WᵀW for W = [X y], m columns, packed
// by upper rows. With θ = (−β, 1), M = I + ΛᵀZᵀZΛ and h = ΛᵀZᵀWθ, Woodbury's identity gives the squared distance
// Q = (θᵀSθ − hᵀM⁻¹h)/σ², and the determinant σ²ⁿ|M|.
//
// Components lie across the lanes. `lanes` has rows of an even `width`: Λ₀₀, Λ₁₀, Λ₁₁, 1/σ², ln σ², Λ₂₀, Λ₂₁, Λ₂₂,
// the m values of θ, and then θθᵀ, packed, with what lies off the diagonal doubled. Where `q` is 3, Z has a third column:
// see quadratic-effects.ts. Fewer than two effects are two with zeros in Λ. Each kernel is inlined once for each
// `q`, since a choice within its loops costs a twentieth of the time.
import { logPair } from './elementary';
import { accumulate, addProduct, at, get, getInt, set } from './lanes';
import { addScaled } from './linear-algebra';
import { THETA, THIRD_ROW, both, lane, two } from './mixed-lanes';
import {
  addMomentsOfThree,
  distanceOfThree,
  invertThree,
  precisionProductsOfThree,
} from './quadratic-effects';

// M⁻¹ (three), |M|, θᵀSθ, ZᵀWθ (two) and M⁻¹h (two), of the subject and the pair of components in hand.
const HELD = memory.data(144, 16);
const GATHERED = memory.data(96, 16);
// A weight below this changes no sum.
const NEGLIGIBLE: f64 = 1e-14;

/** @inline */
function held(index: i32): v128 {
  return v128.load(HELD + ((<usize>index) << 4));
}

/** @inline */
function hold(index: i32, pair: v128): void {
  v128.store(HELD + ((<usize>index) << 4), pair);
}

/** @inline */
function invert(own: usize, m: i32, lanes: usize, width: i32): void {
  const a = lane(lanes, 0, width);
  const b = lane(lanes, 1, width);
  const d = lane(lanes, 2, width);
  const one = f64x2.splat(1);
  const first = two(both(own, 0), a, both(own, 1), b);
  const second = two(both(own, 1), a, both(own, m), b);
  const m00 = f64x2.add(one, two(a, first, b, second));
  const m01 = f64x2.mul(d, second);
  const m11 = addProduct(one, f64x2.mul(d, d), both(own, m));
  const determinant = f64x2.sub(f64x2.mul(m00, m11), f64x2.mul(m01, m01));
  const inverse = f64x2.div(one, determinant);
  hold(0, f64x2.mul(m11, inverse));
  hold(1, f64x2.neg(f64x2.mul(m01, inverse)));
  hold(2, f64x2.mul(m00, inverse));
  hold(3, determinant);
}

/** Whether two pairs of components have other variances. Neighbours seldom do, and then share their `invert`. @inline */
function differ(pair: usize, last: usize, width: i32, q: i32): bool {
  if (!last) return true;
  let same = f64x2.eq(lane(pair, 0, width), lane(last, 0, width));
  for (let row = 1; row < 4; row++)
    same = v128.and(same, f64x2.eq(lane(pair, row, width), lane(last, row, width)));
  for (let row = THIRD_ROW; q == 3 && row < THETA; row++)
    same = v128.and(same, f64x2.eq(lane(pair, row, width), lane(last, row, width)));
  return !i64x2.all_true(same);
}

/** @inline */
function matters(weight: v128): bool {
  return v128.any_true(f64x2.gt(f64x2.abs(weight), f64x2.splat(NEGLIGIBLE)));
}

/** Follows `invert`. Returns σ²Q. @inline */
function distance(own: usize, m: i32, lanes: usize, width: i32): v128 {
  let squares = f64x2.splat(0);
  for (let j = 0, size = (m * (m + 1)) >> 1; j < size; j++)
    squares = addProduct(squares, both(own, j), lane(lanes, THETA + m + j, width));
  let z0 = f64x2.mul(both(own, 0), lane(lanes, THETA, width));
  let z1 = f64x2.mul(both(own, 1), lane(lanes, THETA, width));
  for (let j = 1; j < m; j++) {
    const theta = lane(lanes, THETA + j, width);
    z0 = addProduct(z0, both(own, j), theta);
    z1 = addProduct(z1, both(own, m + j - 1), theta);
  }
  const h0 = two(lane(lanes, 0, width), z0, lane(lanes, 1, width), z1);
  const h1 = f64x2.mul(lane(lanes, 2, width), z1);
  const a0 = two(held(0), h0, held(1), h1);
  const a1 = two(held(1), h0, held(2), h1);
  hold(4, squares);
  hold(5, z0);
  hold(6, z1);
  hold(7, a0);
  hold(8, a1);
  return f64x2.pmax(f64x2.sub(squares, two(h0, a0, h1, a1)), f64x2.splat(0));
}

/** Adds up S for n subjects, whose rows of W begin at `starts`, less the first of these. */
export function subjectProducts(starts: usize, n: i32, rows: usize, m: i32, out: usize): void {
  for (let i = 0; i < n; i++) {
    for (let visit = getInt(starts, i); visit < getInt(starts, i + 1); visit++) {
      const row = at(rows, (visit - getInt(starts, 0)) * m);
      let target = at(out, i * ((m * (m + 1)) >> 1));
      for (let j = 0; j < m; j++) {
        addScaled(target, at(row, j), get(row, j), m - j);
        target = at(target, m - j);
      }
    }
  }
}

/** From the Q and the log determinants of k classes of `kept` support points, those of their `count` components. @inline */
function interpolate(
  from: usize,
  width: i32,
  k: i32,
  kept: i32,
  count: i32,
  lagrange: usize,
  to: usize,
  toWidth: i32,
): void {
  for (let c = 0; c < k; c++) {
    const own = at(from, c * kept);
    for (let j = 0; j < count; j += 2) {
      const row = at(lagrange, j);
      let loss = two(both(own, 0), lane(row, 0, count), both(own, 1), lane(row, 1, count));
      loss = addProduct(loss, both(own, 2), lane(row, 2, count));
      if (kept > 3) {
        const rest = two(both(own, 3), lane(row, 3, count), both(own, 4), lane(row, 4, count));
        loss = f64x2.add(loss, addProduct(rest, both(own, 5), lane(row, 5, count)));
      }
      // With an odd count the last lane spills into the next class, which writes over it.
      v128.store(at(to, c * count + j), f64x2.pmax(loss, f64x2.splat(0)));
      v128.store(at(to, toWidth + 2 + c * count + j), both(own, width));
    }
  }
}

/**
 * Adds each subject's log densities to `table`, less what depends on their number of visits alone. With `degrees` of
 * freedom above 0 they are those of a t distribution, and `scales` gets the subject's weights (ν + n)/(ν + Q).
 *
 * With `lagrange`, the `lanes` are the support points of `gatherShares`, and it has a row for each of the six, and one value
 * more. `work` has room for 2·(width + tableWidth + 2) values.
 */
export function mixedDensities(
  products: usize,
  n: i32,
  m: i32,
  lanes: usize,
  width: i32,
  q: i32,
  degrees: f64,
  k: i32,
  kept: i32,
  count: i32,
  lagrange: usize,
  work: usize,
  table: usize,
  tableWidth: i32,
  scales: usize,
): void {
  if (q == 3)
    addDensities(
      products,
      n,
      m,
      lanes,
      width,
      3,
      degrees,
      k,
      kept,
      count,
      lagrange,
      work,
      table,
      tableWidth,
      scales,
    );
  else
    addDensities(
      products,
      n,
      m,
      lanes,
      width,
      2,
      degrees,
      k,
      kept,
      count,
      lagrange,
      work,
      table,
      tableWidth,
      scales,
    );
}

/** @inline */
function addDensities(
  products: usize,
  n: i32,
  m: i32,
  lanes: usize,
  width: i32,
  q: i32,
  degrees: f64,
  k: i32,
  kept: i32,
  count: i32,
  lagrange: usize,
  work: usize,
  table: usize,
  tableWidth: i32,
  scales: usize,
): void {
  const losses = lagrange ? at(work, 2 * width) : work;
  const spreads = at(losses, lagrange ? tableWidth + 2 : width);
  const inverse = f64x2.splat(1 / degrees);
  for (let i = 0; i < n; i++) {
    const own = at(products, i * ((m * (m + 1)) >> 1));
    let spread = f64x2.splat(0);
    for (let c = 0; c < width; c += 2) {
      const pair = at(lanes, c);
      if (differ(pair, c > 0 ? pair - 16 : 0, width, q)) {
        if (q == 3) hold(3, invertThree(own, m, pair, width));
        else invert(own, m, pair, width);
        spread = addProduct(logPair(held(3)), both(own, 0), lane(pair, 4, width));
      }
      const squares = q == 3 ? distanceOfThree(own, m, pair, width) : distance(own, m, pair, width);
      v128.store(at(work, c), f64x2.mul(squares, lane(pair, 3, width)));
      v128.store(at(work, width + c), spread);
    }
    if (lagrange) interpolate(work, width, k, kept, count, lagrange, losses, tableWidth);
    const power = f64x2.splat(degrees + get(own, 0));
    for (let c = 0; c < tableWidth; c += 2) {
      let loss = v128.load(at(losses, c));
      if (degrees > 0) {
        const wide = f64x2.add(f64x2.splat(degrees), loss);
        v128.store(at(scales, i * tableWidth + c), f64x2.div(power, wide));
        loss = f64x2.mul(power, logPair(f64x2.mul(wide, inverse)));
      }
      accumulate(
        at(table, i * tableWidth + c),
        f64x2.mul(f64x2.splat(-0.5), f64x2.add(v128.load(at(spreads, c)), loss)),
      );
    }
  }
}

/** Writes σ²WᵀV⁻¹W for a pair of components, packed, to `out`. It needs 8m values at `work`. */
function precisionProducts(own: usize, m: i32, pair: usize, width: i32, work: usize, out: usize): void {
  invert(own, m, pair, width);
  for (let j = 0; j < m; j++) {
    const second = both(own, j == 0 ? 1 : m + j - 1);
    const b0 = two(lane(pair, 0, width), both(own, j), lane(pair, 1, width), second);
    const b1 = f64x2.mul(lane(pair, 2, width), second);
    const column = at(work, 8 * j);
    v128.store(column, b0);
    v128.store(column, b1, 16);
    v128.store(column, two(held(0), b0, held(1), b1), 32);
    v128.store(column, two(held(1), b0, held(2), b1), 48);
  }
  for (let j = 0, cell = 0; j < m; j++) {
    const b0 = v128.load(at(work, 8 * j));
    const b1 = v128.load(at(work, 8 * j), 16);
    for (let l = j; l < m; l++, cell++) {
      const explained = two(b0, v128.load(at(work, 8 * l), 32), b1, v128.load(at(work, 8 * l), 48));
      v128.store(at(out, 2 * cell), f64x2.sub(both(own, cell), explained));
    }
  }
}

/** For generalized least squares: adds each component's weighted σ²WᵀV⁻¹W to `out`, packed. `work` has m·(m + 13) values. */
export function mixedNormalEquations(
  products: usize,
  n: i32,
  m: i32,
  lanes: usize,
  width: i32,
  q: i32,
  posterior: usize,
  scales: usize,
  weights: usize,
  work: usize,
  out: usize,
): void {
  if (q == 3) addNormalEquations(products, n, m, lanes, width, 3, posterior, scales, weights, work, out);
  else addNormalEquations(products, n, m, lanes, width, 2, posterior, scales, weights, work, out);
}

/** @inline */
function addNormalEquations(
  products: usize,
  n: i32,
  m: i32,
  lanes: usize,
  width: i32,
  q: i32,
  posterior: usize,
  scales: usize,
  weights: usize,
  work: usize,
  out: usize,
): void {
  const size = (m * (m + 1)) >> 1;
  const found = at(work, 12 * m);
  for (let i = 0; i < n; i++) {
    let last: usize = 0;
    for (let c = 0; c < width; c += 2) {
      let weight = f64x2.mul(both(weights, i), v128.load(at(posterior, i * width + c)));
      if (!matters(weight)) continue;
      if (scales) weight = f64x2.mul(weight, v128.load(at(scales, i * width + c)));
      const pair = at(lanes, c);
      if (differ(pair, last, width, q)) {
        if (q == 3) precisionProductsOfThree(at(products, i * size), m, pair, width, work, found);
        else precisionProducts(at(products, i * size), m, pair, width, work, found);
      }
      last = pair;
      let sum = at(out, c);
      for (let cell = found, end = at(cell, 2 * size); cell < end; cell += 16, sum = at(sum, width))
        accumulate(sum, f64x2.mul(weight, v128.load(cell)));
    }
  }
}

/**
 * Turns the `posterior` and the `scales` of k classes of `count` components into those of their `kept` support points, to
 * which a component passes its weight by its six `lagrange`.
 */
export function gatherShares(
  posterior: usize,
  scales: usize,
  n: i32,
  width: i32,
  k: i32,
  count: i32,
  lagrange: usize,
  kept: i32,
  outPosterior: usize,
  outScales: usize,
  outWidth: i32,
): void {
  for (let i = 0; i < n; i++) {
    for (let c = 0; c < k; c++) {
      let a = f64x2.splat(0);
      let b = a;
      let d = a;
      let scaledA = a;
      let scaledB = a;
      let scaledD = a;
      for (let j = 0, from = i * width + c * count; j < count; j++, from++) {
        const row = at(lagrange, 6 * j);
        const share = both(posterior, from);
        const scaled = scales ? f64x2.mul(share, both(scales, from)) : share;
        a = addProduct(a, share, v128.load(row));
        b = addProduct(b, share, v128.load(row, 16));
        d = addProduct(d, share, v128.load(row, 32));
        scaledA = addProduct(scaledA, scaled, v128.load(row));
        scaledB = addProduct(scaledB, scaled, v128.load(row, 16));
        scaledD = addProduct(scaledD, scaled, v128.load(row, 32));
      }
      v128.store(GATHERED, a);
      v128.store(GATHERED, b, 16);
      v128.store(GATHERED, d, 32);
      v128.store(GATHERED, f64x2.div(scaledA, a), 48);
      v128.store(GATHERED, f64x2.div(scaledB, b), 64);
      v128.store(GATHERED, f64x2.div(scaledD, d), 80);
      for (let j = 0, to = i * outWidth + c * kept; j < kept; j++, to++) {
        set(outPosterior, to, get(GATHERED, j));
        if (scales) set(outScales, to, get(GATHERED, j) == 0 ? 0 : get(GATHERED, 6 + j));
      }
    }
  }
}

/**
 * With b = σΛa, residuals r = Wθ and the t weight u, adds to the 19 rows of `out` the weighted expectations of 1, n,
 * u·rᵀr, u·Zᵀr·aᵀ (four), and for each of the three entries of u·aaᵀ, itself and its products with the three of ZᵀZ.
 * Three effects have nine, six and six of those.
 */
export function effectMoments(
  products: usize,
  n: i32,
  m: i32,
  lanes: usize,
  width: i32,
  q: i32,
  posterior: usize,
  scales: usize,
  weights: usize,
  out: usize,
): void {
  if (q == 3) addMoments(products, n, m, lanes, width, 3, posterior, scales, weights, out);
  else addMoments(products, n, m, lanes, width, 2, posterior, scales, weights, out);
}

/** @inline */
function addMoments(
  products: usize,
  n: i32,
  m: i32,
  lanes: usize,
  width: i32,
  q: i32,
  posterior: usize,
  scales: usize,
  weights: usize,
  out: usize,
): void {
  for (let i = 0; i < n; i++) {
    const own = at(products, i * ((m * (m + 1)) >> 1));
    let last: usize = 0;
    for (let c = 0; c < width; c += 2) {
      const weight = f64x2.mul(both(weights, i), v128.load(at(posterior, i * width + c)));
      if (!matters(weight)) continue;
      const scaled = scales ? f64x2.mul(weight, v128.load(at(scales, i * width + c))) : weight;
      const pair = at(lanes, c);
      const isNew = differ(pair, last, width, q);
      last = pair;
      if (q == 3) {
        if (isNew) invertThree(own, m, pair, width);
        addMomentsOfThree(own, m, pair, width, weight, scaled, at(out, c));
        continue;
      }
      if (isNew) invert(own, m, pair, width);
      distance(own, m, pair, width);
      const unit = f64x2.sqrt(lane(pair, 3, width));
      hold(7, f64x2.mul(held(7), unit));
      hold(8, f64x2.mul(held(8), unit));
      const sums = at(out, c);
      accumulate(sums, weight);
      accumulate(at(sums, width), f64x2.mul(weight, both(own, 0)));
      accumulate(at(sums, 2 * width), f64x2.mul(scaled, held(4)));
      for (let j = 0; j < 4; j++) {
        const product = f64x2.mul(held(5 + (j >> 1)), held(7 + (j & 1)));
        accumulate(at(sums, (3 + j) * width), f64x2.mul(scaled, product));
      }
      for (let j = 0; j < 3; j++) {
        const moment = two(scaled, f64x2.mul(held(7 + (j >> 1)), held(7 + ((j + 1) >> 1))), weight, held(j));
        const row = at(sums, (7 + 4 * j) * width);
        accumulate(row, moment);
        accumulate(at(row, width), f64x2.mul(moment, both(own, 0)));
        accumulate(at(row, 2 * width), f64x2.mul(moment, both(own, 1)));
        accumulate(at(row, 3 * width), f64x2.mul(moment, both(own, m)));
      }
    }
  }
}
