// Subjects against cluster curves; slots, terms and statistics are as in splines.ts.
//
// Visits are sorted by subject, and those of subject i run from starts[i] to starts[i + 1] (i32). `offsets` is 0 when
// curves have one term. `curves` is slots × terms × width and `losses` subjects × width, where `width` is k rounded up
// to an even number, so that clusters lie across the SIMD lanes.
import { accumulate, addProduct, at, clear, get, getInt, set, setInt } from './lanes';
import { dot } from './linear-algebra';

const SQUARED: i32 = 0;
const ABSOLUTE: i32 = 1;
const MAXIMUM: i32 = 2;
const SIGNED: i32 = 4;

/** @inline */
function cubicPair(terms: usize, step: usize, u: v128): v128 {
  const high = addProduct(v128.load(terms + 2 * step), v128.load(terms + 3 * step), u);
  return addProduct(v128.load(terms), addProduct(v128.load(terms + step), high, u), u);
}

/** @inline */
function addLoss(loss: v128, residual: v128, kind: i32): v128 {
  if (kind == SQUARED) return addProduct(loss, residual, residual);
  if (kind == SIGNED) return f64x2.add(loss, residual);
  return kind == ABSOLUTE ? f64x2.add(loss, f64x2.abs(residual)) : f64x2.pmax(loss, f64x2.abs(residual));
}

/** From the two curves that lie `pair` bytes into `terms` and into `level`, if there is one. @inline */
function residualPair(
  y: v128,
  level: usize,
  terms: usize,
  pair: usize,
  step: usize,
  u: v128,
  cubic: bool,
): v128 {
  const centered = level ? f64x2.sub(y, v128.load(level + pair)) : y;
  return f64x2.sub(centered, cubic ? cubicPair(terms + pair, step, u) : v128.load(terms + pair));
}

/** Three pairs of clusters at a time stay in registers. `levels`, `kind` and `cubic` are constants at most calls. @inline */
function lossesAs(
  starts: usize,
  subjects: i32,
  slots: usize,
  offsets: usize,
  responses: usize,
  curves: usize,
  width: i32,
  losses: usize,
  levels: usize,
  kind: i32,
  cubic: bool,
): void {
  const step = (<usize>width) << 3;
  for (let cluster = 0; cluster < width; cluster += 6) {
    const pairs = (width - cluster) >> 1;
    const firstCurve = at(curves, cluster);
    for (let i = 0; i < subjects; i++) {
      const first = getInt(starts, i);
      const end = getInt(starts, i + 1);
      const level = levels ? at(levels, i * width + cluster) : 0;
      let a = f64x2.splat(0);
      let b = a;
      let c = a;
      for (let v = first; v < end; v++) {
        const y = v128.load64_splat(at(responses, v));
        const terms = firstCurve + <usize>getInt(slots, v) * (cubic ? 4 * step : step);
        const u = cubic ? v128.load64_splat(at(offsets, v)) : y;
        a = addLoss(a, residualPair(y, level, terms, 0, step, u, cubic), kind);
        if (pairs > 1) b = addLoss(b, residualPair(y, level, terms, 16, step, u, cubic), kind);
        if (pairs > 2) c = addLoss(c, residualPair(y, level, terms, 32, step, u, cubic), kind);
      }
      const divisor = f64x2.splat(kind == MAXIMUM ? 1 : <f64>(end - first));
      const out = at(losses, i * width + cluster);
      v128.store(out, f64x2.div(a, divisor));
      if (pairs > 1) v128.store(out, f64x2.div(b, divisor), 16);
      if (pairs > 2) v128.store(out, f64x2.div(c, divisor), 32);
    }
  }
}

/**
 * The mean squared (`kind` 0), mean absolute (1), largest absolute (2) or mean (4) residual of each subject from each
 * curve. If given, `levels` (subjects × width) raise the curves.
 */
export function subjectLosses(
  starts: usize,
  subjects: i32,
  slots: usize,
  offsets: usize,
  responses: usize,
  curves: usize,
  width: i32,
  levels: usize,
  kind: i32,
  losses: usize,
): void {
  if (kind != SQUARED || levels)
    lossesAs(starts, subjects, slots, offsets, responses, curves, width, losses, levels, kind, offsets != 0);
  else if (offsets)
    lossesAs(starts, subjects, slots, offsets, responses, curves, width, losses, 0, SQUARED, true);
  else lossesAs(starts, subjects, slots, 0, responses, curves, width, losses, 0, SQUARED, false);
}

/** Takes each subject's level above their clusters' curves out of their responses. Returns the largest change. */
export function removeLevels(
  starts: usize,
  subjects: i32,
  responses: usize,
  levels: usize,
  shares: usize,
  width: i32,
): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < subjects; i++) {
    const level = dot(at(levels, i * width), at(shares, i * width), width);
    for (let v = getInt(starts, i); v < getInt(starts, i + 1); v++)
      set(responses, v, get(responses, v) - level);
    largest = max(largest, Math.abs(level));
  }
  return largest;
}

/** Hoare's selection. Reorders the values. */
function median(values: usize, count: i32): f64 {
  const middle = count >> 1;
  for (let low = 0, high = count - 1; low < high;) {
    const pivot = get(values, middle);
    let i = low;
    let j = high;
    while (i <= j) {
      while (get(values, i) < pivot) i++;
      while (get(values, j) > pivot) j--;
      if (i > j) break;
      const value = get(values, i);
      store<f64>(at(values, i), get(values, j));
      store<f64>(at(values, j), value);
      i++;
      j--;
    }
    if (j < middle) low = i;
    if (i > middle) high = j;
  }
  if (count & 1) return get(values, middle);
  let below: f64 = 0;
  for (let i = 0; i < middle; i++) below = max(below, get(values, i));
  return (below + get(values, middle)) / 2;
}

/** The median absolute residual of each subject from curve c. `work` has room for one subject's visits. */
export function medianLosses(
  starts: usize,
  subjects: i32,
  slots: usize,
  offsets: usize,
  responses: usize,
  curves: usize,
  width: i32,
  levels: usize,
  c: i32,
  work: usize,
  losses: usize,
): void {
  for (let i = 0; i < subjects; i++) {
    const first = getInt(starts, i);
    const count = getInt(starts, i + 1) - first;
    for (let v = first; v < first + count; v++) {
      const terms = at(curves, getInt(slots, v) * (offsets ? 4 : 1) * width + c);
      let fitted = get(terms, 0) + (levels ? get(levels, i * width + c) : 0);
      if (offsets) {
        const u = get(offsets, v);
        fitted += u * (get(terms, width) + u * (get(terms, 2 * width) + u * get(terms, 3 * width)));
      }
      set(work, v - first, Math.abs(get(responses, v) - fitted));
    }
    set(losses, i * width + c, median(work, count));
  }
}

/**
 * Brings the clusters' statistics up to date with the subjects' `shares` (subjects × width). `held` has the shares that
 * the statistics reflect so far, so that only changes cost anything. `squares` has each cluster's Σw·y².
 */
export function updateStatistics(
  starts: usize,
  subjects: i32,
  slots: usize,
  offsets: usize,
  responses: usize,
  shares: usize,
  held: usize,
  k: i32,
  width: i32,
  slotCount: i32,
  statistics: usize,
  squares: usize,
): void {
  for (let i = 0; i < subjects; i++) {
    for (let c = 0; c < k; c++) {
      const change = get(shares, i * width + c) - get(held, i * width + c);
      if (Math.abs(change) < 1e-7) continue;
      set(held, i * width + c, get(shares, i * width + c));
      const sums = at(statistics, c * slotCount * (offsets ? 12 : 2));
      let sum: f64 = 0;
      for (let v = getInt(starts, i), end = getInt(starts, i + 1); v < end; v++) {
        const y = get(responses, v);
        sum += y * y;
        if (offsets) addMoments(at(sums, 12 * getInt(slots, v)), get(offsets, v), y, change);
        else
          accumulate(at(sums, 2 * getInt(slots, v)), f64x2.replace_lane(f64x2.splat(change), 1, change * y));
      }
      set(squares, c, get(squares, c) + change * sum);
    }
  }
}

/** @inline */
function addMoments(moments: usize, u: f64, y: f64, weight: f64): void {
  const square = f64x2.splat(u * u);
  const low = f64x2.replace_lane(f64x2.splat(weight), 1, weight * u);
  const middle = f64x2.mul(low, square);
  const high = f64x2.mul(middle, square);
  accumulate(moments, low);
  accumulate(moments + 16, middle);
  accumulate(moments + 32, high);
  accumulate(moments + 48, f64x2.mul(high, square));
  accumulate(moments + 64, f64x2.mul(low, f64x2.splat(y)));
  accumulate(moments + 80, f64x2.mul(middle, f64x2.splat(y)));
}

/** Moves each subject, and its whole share, to the `active` (i32) cluster of least loss. Returns how many changed label. */
export function assignSubjects(
  losses: usize,
  subjects: i32,
  k: i32,
  width: i32,
  active: usize,
  labels: usize,
  shares: usize,
): i32 {
  let changed = 0;
  for (let i = 0; i < subjects; i++) {
    // Losses are not negative, so their bits order as they do, and whole numbers are chosen between without a branch.
    let best = 0;
    let least = u64.MAX_VALUE;
    for (let c = 0; c < k; c++) {
      const loss = load<u64>(at(losses, i * width + c)) | (<u64>(<i64>getInt(active, c) - 1));
      const better = -(<i64>(loss < least));
      best ^= (best ^ c) & (<i32>better);
      least ^= (least ^ loss) & (<u64>better);
    }
    const label = getInt(labels, i);
    if (best == label) continue;
    if (label >= 0) set(shares, i * width + label, 0);
    set(shares, i * width + best, 1);
    setInt(labels, i, best);
    changed++;
  }
  return changed;
}

/** Per cluster, three values: the sum of the shares, and of the shares times the visits, and times visits × loss. */
export function clusterTotals(
  starts: usize,
  subjects: i32,
  losses: usize,
  shares: usize,
  width: i32,
  totals: usize,
): void {
  clear(totals, 3 * width);
  for (let i = 0; i < subjects; i++) {
    const visits = f64x2.splat(<f64>(getInt(starts, i + 1) - getInt(starts, i)));
    for (let c = 0; c < width; c += 2) {
      const share = v128.load(at(shares, i * width + c));
      const visitShare = f64x2.mul(share, visits);
      accumulate(at(totals, c), share);
      accumulate(at(totals, width + c), visitShare);
      accumulate(at(totals, 2 * width + c), f64x2.mul(visitShare, v128.load(at(losses, i * width + c))));
    }
  }
}

/** Log densities from mean squared losses: ln share + visits·(constant − loss·rate). `parameters` holds the three, `width` apart. */
export function subjectLogDensities(
  starts: usize,
  subjects: i32,
  losses: usize,
  width: i32,
  parameters: usize,
  out: usize,
): void {
  for (let i = 0; i < subjects; i++) {
    const visits = f64x2.splat(<f64>(getInt(starts, i + 1) - getInt(starts, i)));
    for (let c = 0; c < width; c += 2) {
      const scaled = f64x2.mul(
        v128.load(at(losses, i * width + c)),
        v128.load(at(parameters, 2 * width + c)),
      );
      const perVisit = f64x2.sub(v128.load(at(parameters, width + c)), scaled);
      v128.store(at(out, i * width + c), addProduct(v128.load(at(parameters, c)), visits, perVisit));
    }
  }
}
