// The E-step of a mixture of normals on the logs of the positive cells. Zeros and gaps are unobserved coordinates,
// filled from the precision matrix as in normal-model.ts.
//
// Rows come in chunks of up to 64 that agree in which cells are zero (0), positive (1) or missing (2). `chunks` lists,
// as i32, each one's even length and those p states. Its data are p + 2 lines of that length: the logs, each row's
// weight, and its starting cluster. Rows lie across the SIMD lanes.
//
// A component is 3p + 2 values: cluster, ln weight, the mean, then ln P(zero) and ln P(positive) per variable. A
// cluster's `precisions` are p·p + 1 values: K, then ln|Σ|. A component's `statistics` are 1 + 3p + p·p values: Σw,
// Σw·r for residuals r, Σw of zeros and of positives per variable, and the lower triangle of Σw·E[r·rᵀ].
import { expPair, logPair } from './elementary';
import { accumulate, addProduct, at, clear, get, getInt, set, setInt, sumLanes } from './lanes';
import { cholesky, invertFromCholesky, logDeterminant } from './linear-algebra';

const LOG_TWO_PI: f64 = 1.8378770664093453;
/** How much less likely a starting partition makes the other clusters, in logs. */
export const OTHER_CLUSTER: f64 = -8;

/** @inline */
function addLine(target: usize, source: usize, factor: f64, bytes: usize): void {
  const pair = f64x2.splat(factor);
  for (let o: usize = 0; o < bytes; o += 16)
    v128.store(target + o, addProduct(v128.load(target + o), pair, v128.load(source + o)));
}

/** @inline */
function dotLines(a: usize, b: usize, bytes: usize): f64 {
  let sum = f64x2.splat(0);
  for (let o: usize = 0; o < bytes; o += 16) sum = addProduct(sum, v128.load(a + o), v128.load(b + o));
  return sumLanes(sum);
}

/** @inline */
function fillLine(target: usize, value: f64, bytes: usize): void {
  for (let o: usize = 0; o < bytes; o += 16) v128.store(target + o, f64x2.splat(value));
}

function logChance(component: usize, states: usize, p: i32): f64 {
  let sum = get(component, 1);
  for (let j = 0; j < p; j++)
    if (getInt(states, j) < 2) sum += get(component, 2 + (1 + getInt(states, j)) * p + j);
  return sum;
}

/**
 * Fills a component's `slot` with a chunk's log densities, its residuals, and the covariance of its gaps. `order` lists
 * the `seen` positive variables, then the gaps.
 */
function scoreChunk(
  data: usize,
  bytes: usize,
  p: i32,
  order: usize,
  seen: i32,
  mean: usize,
  precision: usize,
  constant: f64,
  work: usize,
  slot: usize,
): void {
  const densities = slot;
  const residuals = at(slot, 64);
  const covariance = at(slot, 64 * (p + 1));
  const gaps = p - seen;
  const gapOrder = order + ((<usize>seen) << 2);
  const pulls = at(work, 2 * p * p);
  for (let a = 0; a < gaps; a++) {
    for (let b = 0; b <= a; b++)
      set(work, a * gaps + b, get(precision, getInt(gapOrder, a) * p + getInt(gapOrder, b)));
  }
  let logDeterminants = get(precision, p * p);
  if (gaps > 0) {
    logDeterminants += cholesky(work, gaps, gaps) > 0 ? logDeterminant(work, gaps, gaps) : NaN;
    invertFromCholesky(work, gaps, gaps, at(work, p * p), covariance);
  }
  fillLine(densities, constant - (<f64>seen * LOG_TWO_PI + logDeterminants) / 2, bytes);

  // −½·r_Oᵀ·K_OO·r_O, a row of the lower triangle at a time.
  for (let a = 0; a < seen; a++) {
    const j = getInt(order, a);
    const line = residuals + <usize>j * bytes;
    const center = f64x2.splat(get(mean, j));
    const half = f64x2.splat(get(precision, j * (p + 1)) / 2);
    for (let o: usize = 0; o < bytes; o += 16) {
      const residual = f64x2.sub(v128.load(data + <usize>j * bytes + o), center);
      v128.store(line + o, residual);
      v128.store(pulls + o, f64x2.mul(residual, half));
    }
    for (let b = 0; b < a; b++) {
      const i = getInt(order, b);
      addLine(pulls, residuals + <usize>i * bytes, get(precision, j * p + i), bytes);
    }
    for (let o: usize = 0; o < bytes; o += 16) {
      const term = f64x2.mul(v128.load(pulls + o), v128.load(line + o));
      v128.store(densities + o, f64x2.sub(v128.load(densities + o), term));
    }
  }
  // With t = K_MO·r_O the gaps' residuals are −K_MM⁻¹·t, and they give back −½·tᵀ·r_M.
  for (let a = 0; a < gaps; a++) {
    const pull = pulls + <usize>a * bytes;
    const row = at(precision, getInt(gapOrder, a) * p);
    for (let o: usize = 0; o < bytes; o += 16) {
      let sum = f64x2.splat(0);
      for (let b = 0; b < seen; b++) {
        const j = getInt(order, b);
        sum = addProduct(sum, v128.load64_splat(at(row, j)), v128.load(residuals + <usize>j * bytes + o));
      }
      v128.store(pull + o, sum);
    }
  }
  for (let a = 0; a < gaps; a++) {
    const line = residuals + <usize>getInt(gapOrder, a) * bytes;
    const row = at(covariance, a * gaps);
    for (let o: usize = 0; o < bytes; o += 16) {
      let sum = f64x2.splat(0);
      for (let b = 0; b < gaps; b++)
        sum = addProduct(sum, v128.load64_splat(at(row, b)), v128.load(pulls + <usize>b * bytes + o));
      v128.store(line + o, f64x2.neg(sum));
      const term = f64x2.mul(sum, v128.load(pulls + <usize>a * bytes + o));
      accumulate(densities + o, f64x2.mul(term, f64x2.splat(0.5)));
    }
  }
}

/** Turns `count` lines of log densities, `stride` bytes apart, into probabilities. Returns the weighted log-likelihood. */
function normalizeLines(lines: usize, count: i32, stride: usize, weights: usize, bytes: usize): f64 {
  let logLikelihood = f64x2.splat(0);
  const end = lines + <usize>count * stride;
  for (let o: usize = 0; o < bytes; o += 16) {
    let top = v128.load(lines + o);
    for (let slot = lines + o + stride; slot < end; slot += stride) top = f64x2.pmax(top, v128.load(slot));
    let sum = f64x2.splat(0);
    for (let slot = lines + o; slot < end; slot += stride) {
      const value = expPair(f64x2.sub(v128.load(slot), top));
      v128.store(slot, value);
      sum = f64x2.add(sum, value);
    }
    const inverse = f64x2.div(f64x2.splat(1), sum);
    for (let slot = lines + o; slot < end; slot += stride) {
      // Subnormal probabilities would slow every later product a hundredfold.
      const value = f64x2.mul(v128.load(slot), inverse);
      v128.store(slot, v128.and(value, f64x2.gt(value, f64x2.splat(1e-150))));
    }
    logLikelihood = addProduct(logLikelihood, f64x2.add(top, logPair(sum)), v128.load(weights + o));
  }
  return sumLanes(logLikelihood);
}

/** Adds a chunk to a component's statistics. The densities in its `slot` have become probabilities by now. */
function addStatistics(
  slot: usize,
  weights: usize,
  bytes: usize,
  p: i32,
  states: usize,
  order: usize,
  seen: i32,
  work: usize,
  statistics: usize,
): void {
  const gaps = p - seen;
  const gapOrder = order + ((<usize>seen) << 2);
  const residuals = at(slot, 64);
  const covariance = at(slot, 64 * (p + 1));
  const total = dotLines(slot, weights, bytes);
  if (total < 1e-100) return;
  const products = at(statistics, 1 + 3 * p);
  set(statistics, 0, get(statistics, 0) + total);
  for (let j = 0; j < p; j++) {
    const line = residuals + <usize>j * bytes;
    let sum = f64x2.splat(0);
    for (let o: usize = 0; o < bytes; o += 16) {
      const weight = f64x2.mul(v128.load(slot + o), v128.load(weights + o));
      const weighted = f64x2.mul(weight, v128.load(line + o));
      v128.store(work + o, weighted);
      sum = f64x2.add(sum, weighted);
    }
    set(statistics, 1 + j, get(statistics, 1 + j) + sumLanes(sum));
    for (let i = 0; i <= j; i++) {
      const product = dotLines(work, residuals + <usize>i * bytes, bytes);
      set(products, j * p + i, get(products, j * p + i) + product);
    }
    const count = 1 + (1 + getInt(states, j)) * p + j;
    if (getInt(states, j) < 2) set(statistics, count, get(statistics, count) + total);
  }
  for (let a = 0; a < gaps; a++) {
    for (let b = 0; b <= a; b++) {
      const cell = getInt(gapOrder, a) * p + getInt(gapOrder, b);
      set(products, cell, get(products, cell) + total * get(covariance, a * gaps + b));
    }
  }
}

/**
 * Returns the log-likelihood of the logs. If `started`, the starting clusters are favoured. If given, `posterior` gets
 * a row per lane with a value per component. `lists` has room for p + `count` i32, and `work` for 2p² + 64p values and
 * then 64·(p + 1) + p² per component.
 */
export function normalMixtureStep(
  chunks: usize,
  chunkCount: i32,
  data: usize,
  p: i32,
  components: usize,
  count: i32,
  precisions: usize,
  started: bool,
  lists: usize,
  work: usize,
  statistics: usize,
  posterior: usize,
): f64 {
  const live = lists + ((<usize>p) << 2);
  const slots = at(work, 2 * p * p + 64 * p);
  const stride = (<usize>(64 * (p + 1) + p * p)) << 3;
  const size = 1 + 3 * p + p * p;
  clear(statistics, count * size);
  let logLikelihood: f64 = 0;
  for (let chunk = 0; chunk < chunkCount; chunk++) {
    const length = getInt(chunks, 0);
    const bytes = (<usize>length) << 3;
    const states = chunks + 4;
    const weights = data + <usize>p * bytes;
    let seen = 0;
    for (let j = 0; j < p; j++) seen += <i32>(getInt(states, j) == 1);
    for (let j = 0, before = 0; j < p; j++) {
      const positive = getInt(states, j) == 1;
      setInt(lists, positive ? before : seen + j - before, j);
      before += <i32>positive;
    }

    let alive = 0;
    for (let c = 0; c < count; c++) {
      const component = at(components, c * (3 * p + 2));
      const constant = logChance(component, states, p);
      if (constant == -Infinity) continue;
      const slot = slots + <usize>alive * stride;
      const cluster = get(component, 0);
      const precision = at(precisions, max(0, <i32>cluster) * (p * p + 1));
      scoreChunk(data, bytes, p, lists, seen, at(component, 2), precision, constant, work, slot);
      for (let r = 0; started && cluster >= 0 && r < length; r++) {
        if (get(weights + bytes, r) != cluster) set(slot, r, get(slot, r) + OTHER_CLUSTER);
      }
      setInt(live, alive, c);
      alive++;
    }
    if (alive == 0) return -Infinity;

    logLikelihood += normalizeLines(slots, alive, stride, weights, bytes);
    if (posterior) clear(posterior, length * count);
    for (let a = 0; a < alive; a++) {
      const slot = slots + <usize>a * stride;
      const c = getInt(live, a);
      addStatistics(slot, weights, bytes, p, states, lists, seen, work, at(statistics, c * size));
      for (let r = 0; posterior && r < length; r++) set(posterior, r * count + c, get(slot, r));
    }
    if (posterior) posterior = at(posterior, length * count);
    chunks = states + ((<usize>p) << 2);
    data += <usize>(p + 2) * bytes;
  }
  return logLikelihood;
}
