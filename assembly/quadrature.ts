// Generalized linear mixed models, by adaptive Gauss-Hermite quadrature (Liu and Pierce 1994). A visit's row is [x y], of
// m columns, and its linear predictor is η = xᵀβ + Zᵀ·L·z, where Z is the first q ≤ 3 columns of x, L is lower triangular,
// and z is the subject's standard normal effects. The rule's nodes are moved to the mode of z, and scaled by its curvature.
//
// `rule` has rows of an even `count`: three coordinates, and the log of each node's weight over its normal density.
// A component's `parameters` are β, the six values of L by rows, and the chance of an extra zero. `cuts` has the
// thresholds of the grades, from far below to far above; `free` of them are estimated, from the third on.
//
// Each subject and component has a record: the mode, E z, E zzᵀ (packed by lower rows), the expected extra zeros, and
// the scores of β, the free thresholds and L. Each visit and component has three `curvatures` at the mode: in its lower
// threshold, in its upper one, and across. A family without thresholds has its curvature in η as the first.
import { expPair, logPair } from './elementary';
import { accumulate, addProduct, at, clear, get, getInt, set, sumLanes } from './lanes';
import { LEAST_UPPER_END, binaryNodes, countNodes, gradeNodes, zeroNodes } from './visit-nodes';

const BINARY = 0;
const ORDINAL = 1;
const MEANS = 3;
const SQUARES = 6;
const EXTRA_ZEROS = 12;
const SCORES = 13;
// A product of more probabilities could underflow.
const MOST_FACTORS = 12;
// The search for a mode: its longest step in any η, the squared length below which no step is so long, and its most steps.
const LONGEST_STEP: f64 = 2;
const SHORT: f64 = 1e-3;
const MOST_STEPS = 60;
// A class with less of a subject adds too little to its information to matter.
const NEGLIGIBLE: f64 = 1e-6;

// R, the lower Cholesky factor of the curvature at the mode, by rows; a Newton step; and five pairs for one node.
const FACTOR = memory.data(48, 16);
const STEP = memory.data(32, 16);
const SINGLE = memory.data(80, 16);

let family = 0;
let settled: f64 = 0;
let cuts: usize = 0;
let normalTable: usize = 0;
let extraZeros: f64 = 0;
let logCounted: f64 = 0;

/** @inline */
function add(array: usize, index: i32, value: f64): void {
  set(array, index, get(array, index) + value);
}

/** `nodes` has rows of `count`: the etas, the products and the logs. @inline */
function addVisit(y: f64, center: f64, nodes: usize, count: i32, slopes: usize, extras: usize): void {
  const products = at(nodes, count);
  if (family == ORDINAL) {
    const grade = <i32>y;
    gradeNodes(
      normalTable,
      get(cuts, grade),
      get(cuts, grade + 1),
      center,
      nodes,
      count,
      products,
      slopes,
      extras,
    );
  } else if (family == BINARY) binaryNodes(y, nodes, count, products, slopes);
  else if (y == 0 && extraZeros > 0) zeroNodes(extraZeros, nodes, count, products, slopes, extras);
  else countNodes(y, logCounted, nodes, count, at(nodes, 2 * count), slopes);
}

/** Writes a visit's curvatures at this η, and returns its slope there. @inline */
function describeVisit(y: f64, eta: f64, curvatures: usize): f64 {
  v128.store(SINGLE, f64x2.splat(eta));
  v128.store(SINGLE, f64x2.splat(1), 16);
  addVisit(y, eta, SINGLE, 2, SINGLE + 48, SINGLE + 64);
  const slope = get(SINGLE, 6);
  if (family == ORDINAL) {
    const low = get(cuts, <i32>y);
    const high = get(cuts, <i32>y + 1);
    const within = min(max(eta, low + LEAST_UPPER_END), high - LEAST_UPPER_END);
    const upper = get(SINGLE, 8);
    const lower = slope + upper;
    set(curvatures, 0, lower * (lower - (low - within)));
    set(curvatures, 1, upper * (upper + (high - within)));
    set(curvatures, 2, -lower * upper);
  } else if (family == BINARY) set(curvatures, 0, abs(slope) * (1 - abs(slope)));
  else if (y == 0 && extraZeros > 0)
    set(curvatures, 0, -slope * (1 - get(SINGLE, 8) * Math.exp(min(eta, 100))));
  else set(curvatures, 0, y - slope);
  return slope;
}

/** @inline */
function inEta(curvatures: usize): f64 {
  return max(0, get(curvatures, 0) + get(curvatures, 1) + 2 * get(curvatures, 2));
}

/** `visits` has four values for each: η at z = 0, and its slope in each effect. @inline */
function etaAt(visit: usize, z: usize): f64 {
  return get(visit, 0) + get(visit, 1) * get(z, 0) + get(visit, 2) * get(z, 1) + get(visit, 3) * get(z, 2);
}

/** Newton's method, from the `mode` of the last E-step. Leaves R in FACTOR. */
function findMode(rows: usize, m: i32, visits: usize, n: i32, mode: usize, curvatures: usize): void {
  for (let round = 0; round < 2 * MOST_STEPS; round++) {
    let g0 = -get(mode, 0);
    let g1 = -get(mode, 1);
    let g2 = -get(mode, 2);
    let h00: f64 = 1;
    let h10: f64 = 0;
    let h11: f64 = 1;
    let h20: f64 = 0;
    let h21: f64 = 0;
    let h22: f64 = 1;
    for (let v = 0; v < n; v++) {
      const visit = at(visits, 4 * v);
      const slope = describeVisit(get(rows, v * m + m - 1), etaAt(visit, mode), at(curvatures, 3 * v));
      const weight = inEta(at(curvatures, 3 * v));
      const u0 = get(visit, 1);
      const u1 = get(visit, 2);
      const u2 = get(visit, 3);
      g0 += slope * u0;
      g1 += slope * u1;
      g2 += slope * u2;
      h00 += weight * u0 * u0;
      h10 += weight * u0 * u1;
      h11 += weight * u1 * u1;
      h20 += weight * u0 * u2;
      h21 += weight * u1 * u2;
      h22 += weight * u2 * u2;
    }
    // The curvature is at least that of z's own density, so no pivot is below 1 but by rounding.
    const r00 = sqrt(h00);
    const r10 = h10 / r00;
    const r20 = h20 / r00;
    const r11 = sqrt(max(1, h11 - r10 * r10));
    const r21 = (h21 - r10 * r20) / r11;
    const r22 = sqrt(max(1, h22 - r20 * r20 - r21 * r21));
    set(FACTOR, 0, r00);
    set(FACTOR, 1, r10);
    set(FACTOR, 2, r11);
    set(FACTOR, 3, r20);
    set(FACTOR, 4, r21);
    set(FACTOR, 5, r22);
    g0 /= r00;
    g1 = (g1 - r10 * g0) / r11;
    g2 = (g2 - r20 * g0 - r21 * g1) / r22;
    set(STEP, 2, g2 / r22);
    set(STEP, 1, (g1 - r21 * get(STEP, 2)) / r11);
    set(STEP, 0, (g0 - r10 * get(STEP, 1) - r20 * get(STEP, 2)) / r00);
    const length = g0 * g0 + g1 * g1 + g2 * g2;
    if (!isFinite(length)) break;
    let longest = LONGEST_STEP;
    for (let v = 0; length > SHORT && v < n; v++)
      longest = max(longest, abs(etaAt(at(visits, 4 * v), STEP) - get(visits, 4 * v)));
    for (let d = 0; d < 3; d++) add(mode, d, (get(STEP, d) * LONGEST_STEP) / longest);
    if (length <= settled || (round >= MOST_STEPS && length <= SHORT)) return;
    // The last E-step may have been at absurd parameters.
    if (round == MOST_STEPS) clear(mode, 3);
  }
  clear(mode, 3);
}

/** z = mode + R⁻ᵀ·node in the three rows of `effects`, and each node's log weight in `logs`. */
function placeNodes(rule: usize, count: i32, mode: usize, effects: usize, logs: usize): void {
  const inverse0 = f64x2.splat(1 / get(FACTOR, 0));
  const inverse1 = f64x2.splat(1 / get(FACTOR, 2));
  const inverse2 = f64x2.splat(1 / get(FACTOR, 5));
  for (let n = 0; n < count; n += 2) {
    let z2 = f64x2.mul(v128.load(at(rule, 2 * count + n)), inverse2);
    const rest1 = addProduct(v128.load(at(rule, count + n)), f64x2.splat(-get(FACTOR, 4)), z2);
    let z1 = f64x2.mul(rest1, inverse1);
    const rest0 = addProduct(v128.load(at(rule, n)), f64x2.splat(-get(FACTOR, 1)), z1);
    let z0 = f64x2.mul(addProduct(rest0, f64x2.splat(-get(FACTOR, 3)), z2), inverse0);
    z0 = f64x2.add(z0, v128.load64_splat(at(mode, 0)));
    z1 = f64x2.add(z1, v128.load64_splat(at(mode, 1)));
    z2 = f64x2.add(z2, v128.load64_splat(at(mode, 2)));
    v128.store(at(effects, n), z0);
    v128.store(at(effects, count + n), z1);
    v128.store(at(effects, 2 * count + n), z2);
    const squares = addProduct(addProduct(f64x2.mul(z0, z0), z1, z1), z2, z2);
    v128.store(at(logs, n), addProduct(v128.load(at(rule, 3 * count + n)), f64x2.splat(-0.5), squares));
  }
}

/** @inline */
function inner(a: usize, b: usize, count: i32): f64 {
  let sum = f64x2.splat(0);
  for (let n = 0; n < count; n += 2) sum = addProduct(sum, v128.load(at(a, n)), v128.load(at(b, n)));
  return sumLanes(sum);
}

/** Turns `products` into the nodes' posterior probabilities, and returns the log of the integral. */
function integrate(products: usize, logs: usize, count: i32): f64 {
  let tops = v128.load(logs);
  for (let n = 2; n < count; n += 2) tops = f64x2.pmax(tops, v128.load(at(logs, n)));
  const top = max(f64x2.extract_lane(tops, 0), f64x2.extract_lane(tops, 1));
  let totals = f64x2.splat(0);
  for (let n = 0; n < count; n += 2) {
    const weight = expPair(f64x2.sub(v128.load(at(logs, n)), f64x2.splat(top)));
    const term = f64x2.mul(v128.load(at(products, n)), weight);
    v128.store(at(products, n), term);
    totals = f64x2.add(totals, term);
  }
  const total = sumLanes(totals);
  const inverse = f64x2.splat(1 / total);
  for (let n = 0; n < count; n += 2)
    v128.store(at(products, n), f64x2.mul(v128.load(at(products, n)), inverse));
  const scaled = total / (get(FACTOR, 0) * get(FACTOR, 2) * get(FACTOR, 5));
  return top + f64x2.extract_lane(logPair(f64x2.splat(scaled)), 0);
}

/**
 * Fills in a record but for its mode. `posterior` is followed by three free rows, and `slopes` has two rows for each
 * visit: its slopes and its extras.
 */
function takeExpectations(
  rows: usize,
  m: i32,
  n: i32,
  q: i32,
  free: i32,
  count: i32,
  effects: usize,
  posterior: usize,
  slopes: usize,
  record: usize,
): void {
  const ofCuts = at(record, SCORES + m - 1);
  const ofEffects = at(ofCuts, free);
  for (let j = MEANS, end = SCORES + m - 1 + free + 6; j < end; j++) set(record, j, 0);
  for (let d = 0; d < q; d++) {
    const weighted = at(posterior, (d + 1) * count);
    for (let node = 0; node < count; node += 2)
      v128.store(
        at(weighted, node),
        f64x2.mul(v128.load(at(posterior, node)), v128.load(at(effects, d * count + node))),
      );
    set(record, MEANS + d, inner(posterior, at(effects, d * count), count));
    for (let e = 0; e <= d; e++)
      set(record, SQUARES + ((d * (d + 1)) >> 1) + e, inner(weighted, at(effects, e * count), count));
  }
  for (let v = 0; v < n; v++) {
    const row = at(rows, v * m);
    const own = at(slopes, 2 * v * count);
    const slope = inner(posterior, own, count);
    for (let j = 0; j < m - 1; j++) add(record, SCORES + j, slope * get(row, j));
    for (let d = 0; d < q; d++) {
      const product = inner(at(posterior, (d + 1) * count), own, count);
      for (let j = d; j < q; j++) add(ofEffects, ((j * (j + 1)) >> 1) + d, product * get(row, j));
    }
    const y = <i32>get(row, m - 1);
    if (family == ORDINAL && y > 0) {
      const upper = inner(posterior, at(own, count), count);
      if (y <= free) add(ofCuts, y - 1, upper);
      if (y > 1) add(ofCuts, y - 2, -slope - upper);
    } else if (y == 0 && extraZeros > 0) add(record, EXTRA_ZEROS, inner(posterior, at(own, count), count));
  }
}

/**
 * Says which family the next calls are for: 0 binary, 1 ordinal, 2 counts. An ordinal one needs the two tables. A mode
 * is found once a step's squared length, in standard deviations, is within the `tolerance`.
 */
export function setQuadratureFamily(code: i32, thresholds: usize, table: usize, tolerance: f64): void {
  settled = tolerance;
  family = code;
  cuts = thresholds;
  normalTable = table;
}

/**
 * For one component: adds the log densities of n subjects to their rows of `table`, and writes their records and
 * curvatures. `work` has room for 8·count values, and 4 + 2·count for each visit of a subject.
 */
export function quadratureDensities(
  starts: usize,
  subjects: i32,
  allRows: usize,
  m: i32,
  q: i32,
  free: i32,
  records: usize,
  curvatures: usize,
  parameters: usize,
  rule: usize,
  count: i32,
  work: usize,
  table: usize,
  width: i32,
): void {
  const cholesky = at(parameters, m - 1);
  extraZeros = get(cholesky, 6);
  logCounted = Math.log(1 - extraZeros);
  const effects = work;
  const etas = at(work, 3 * count);
  const products = at(etas, count);
  const logs = at(products, count);
  const visits = at(work, 8 * count);
  for (let i = 0; i < subjects; i++) {
    const first = getInt(starts, i);
    const n = getInt(starts, i + 1) - first;
    const rows = at(allRows, first * m);
    const record = at(records, i * (SCORES + m - 1 + free + 6));
    const slopes = at(visits, 4 * n);
    for (let v = 0; v < n; v++) {
      let eta: f64 = 0;
      for (let j = 0; j < m - 1; j++) eta += get(rows, v * m + j) * get(parameters, j);
      set(visits, 4 * v, eta);
      for (let d = 0; d < 3; d++) {
        let slope: f64 = 0;
        for (let j = d; j < q; j++) slope += get(rows, v * m + j) * get(cholesky, ((j * (j + 1)) >> 1) + d);
        set(visits, 4 * v + 1 + d, slope);
      }
    }
    findMode(rows, m, visits, n, record, at(curvatures, 3 * first));
    placeNodes(rule, count, record, effects, logs);
    for (let node = 0; node < count; node += 2) v128.store(at(products, node), f64x2.splat(1));
    for (let v = 0; v < n; v++) {
      const visit = at(visits, 4 * v);
      for (let node = 0; node < count; node += 2) {
        let eta = v128.load64_splat(visit);
        for (let d = 0; d < q; d++)
          eta = addProduct(
            eta,
            v128.load64_splat(at(visit, 1 + d)),
            v128.load(at(effects, d * count + node)),
          );
        v128.store(at(etas, node), eta);
      }
      const own = at(slopes, 2 * v * count);
      addVisit(get(rows, v * m + m - 1), etaAt(visit, record), etas, count, own, at(own, count));
      for (let node = 0; v % MOST_FACTORS == MOST_FACTORS - 1 && node < count; node += 2) {
        accumulate(at(logs, node), logPair(v128.load(at(products, node))));
        v128.store(at(products, node), f64x2.splat(1));
      }
    }
    add(table, i * width, integrate(products, logs, count));
    takeExpectations(rows, m, n, q, free, count, effects, products, slopes, record);
  }
}

/**
 * For one component, whose responsibilities are `width` apart: adds to `sums` the weighted sum of the subjects' records,
 * with the subjects and their visits in place of the mode. Unless `information` is 0, adds to its lower triangle the
 * information that the data would have if z were known, with each visit's curvature as at the mode. It is square, with a
 * row for each score. `work` has three values for each.
 */
export function quadratureSums(
  starts: usize,
  subjects: i32,
  rows: usize,
  m: i32,
  q: i32,
  free: i32,
  records: usize,
  curvatures: usize,
  posterior: usize,
  width: i32,
  weights: usize,
  work: usize,
  sums: usize,
  information: usize,
): void {
  const p = m - 1;
  const fixed = p + free;
  const size = fixed + 6;
  for (let i = 0; i < subjects; i++) {
    const weight = get(weights, i) * get(posterior, i * width);
    const record = at(records, i * (SCORES + size));
    const first = getInt(starts, i);
    const end = getInt(starts, i + 1);
    if (weight == 0) continue;
    add(sums, 0, weight);
    add(sums, 1, weight * <f64>(end - first));
    for (let j = MEANS; j < SCORES + size; j++) add(sums, j, weight * get(record, j));
    if (!information || get(posterior, i * width) < NEGLIGIBLE) continue;

    // `work` gets the rows of the subject's information that belong to Z.
    for (let j = 0; j < q * fixed; j++) set(work, j, 0);
    for (let v = first; v < end; v++) {
      const row = at(rows, v * m);
      const own = at(curvatures, 3 * v);
      const curvature = weight * inEta(own);
      for (let j = 0; j < p; j++) {
        const scaled = curvature * get(row, j);
        for (let l = 0; l <= j; l++) add(information, j * size + l, scaled * get(row, l));
        for (let d = 0; d < q; d++) add(work, d * fixed + j, scaled * get(row, d));
      }
      const y = family == ORDINAL ? <i32>get(row, p) : 0;
      for (let side = 0; side < 2; side++) {
        const cut = p + y - 2 + side;
        if (cut < p || cut >= fixed) continue;
        const withEta = -weight * (get(own, side) + get(own, 2));
        add(information, cut * size + cut, weight * get(own, side));
        if (side == 1 && cut > p) add(information, cut * size + cut - 1, weight * get(own, 2));
        for (let j = 0; j < p; j++) add(information, cut * size + j, withEta * get(row, j));
        for (let d = 0; d < q; d++) add(work, d * fixed + cut, withEta * get(row, d));
      }
    }
    for (let j = 0, entry = fixed; j < q; j++) {
      for (let d = 0; d <= j; d++, entry++) {
        const target = at(information, entry * size);
        for (let l = 0; l < fixed; l++) add(target, l, get(work, j * fixed + l) * get(record, MEANS + d));
        for (let l = 0, other = fixed; l < q; l++) {
          for (let e = 0; e <= l && other <= entry; e++, other++) {
            const square = get(record, SQUARES + ((max(d, e) * (max(d, e) + 1)) >> 1) + min(d, e));
            add(target, other, get(work, j * fixed + l) * square);
          }
        }
      }
    }
  }
}
