// The E-step of mixtures of zero-inflated Poisson counts. Each kernel writes or reads one component's column of
// `posterior`, a matrix with `width` values per row, which posterior.ts normalizes in between. It starts as −∞.
//
// `counts` is n × p, with −1 for a gap, and `factorials` has their log factorials.
import { accumulate, at, clear, get, getInt, set } from './lanes';
import {
  MOST_LATTICE_RATE,
  expectedShared,
  latticePlane,
  logSharedFactor,
  logTrivariate,
  planeAt,
  totalRate,
} from './multivariate-poisson';
import { OTHER_CLUSTER } from './normal-mixture';

const LEAST_IN_LATTICE: f64 = 1e-200;
const LEFT: f64 = -1;
// A component whose log density lies this far below another's adds less than a double can hold.
const FAR_BETTER: f64 = 50;
// A row with less weight than this in a component changes none of its sums.
const NEGLIGIBLE: f64 = 1e-25;

/** In place of a row's expected terms, marks it as left, with a bound on its log density. @inline */
function leave(shared: usize, most: f64): void {
  set(shared, 0, LEFT);
  set(shared, 1, most);
}

/** The position among the six rates of the term that variables a and b share. @inline */
function sharedAt(a: i32, b: i32): i32 {
  return 2 + a + b;
}

const MARGINALS = memory.data(8 * 64);

/**
 * Fills MARGINALS with 8 values for each set of up to two variables, as a bit mask: their own rates with the terms
 * shared outside the set, the logs of those, the ratio of `logSharedFactor`, and the sum of the rates.
 */
function marginalRates(rates: usize): void {
  clear(MARGINALS, 64);
  for (let mask = 1; mask < 7; mask++) {
    const row = at(MARGINALS, 8 * mask);
    let shared: f64 = 0;
    let product: f64 = 1;
    let sum: f64 = 0;
    for (let a = 0; a < 3; a++) {
      if (!((mask >> a) & 1)) continue;
      let own = get(rates, a);
      for (let b = 0; b < 3; b++) {
        if (b == a) continue;
        if ((mask >> b) & 1) shared = get(rates, sharedAt(a, b));
        else own += get(rates, sharedAt(a, b));
      }
      set(row, a, own);
      set(row, 3 + a, Math.log(own));
      product *= own;
      sum += own;
    }
    set(row, 6, shared / product);
    set(row, 7, sum + shared);
  }
}

/**
 * For a component in which only the variables of `pattern` can be positive; p is 3, and rows are sorted by their first
 * count. `masks` has, as i32, each row's observed and positive variables. Writes each row's expected shared terms to
 * `expected` (n × 3). `shape`, `spans` and `planes` are those of `latticePlane`.
 * Returns whether some row lies beyond the lattice or is too unlikely for it, and so is left to `settleLeft`.
 */
export function patternDensities(
  counts: usize,
  factorials: usize,
  masks: usize,
  n: i32,
  pattern: i32,
  rates: usize,
  logWeight: f64,
  shape: usize,
  spans: usize,
  planes: usize,
  expected: usize,
  posterior: usize,
  width: i32,
): bool {
  marginalRates(rates);
  const total = totalRate(rates);
  const stride = getInt(shape, 3);
  let reached = -1;
  let anyLeft = false;
  for (let i = 0; i < n; i++) {
    const active = pattern & getInt(masks, 2 * i);
    if (getInt(masks, 2 * i + 1) & ~pattern) continue;
    const x = at(counts, 3 * i);
    const shared = at(expected, 3 * i);
    let density: f64 = 0;
    if (active < 7) {
      const row = at(MARGINALS, 8 * active);
      density = -get(row, 7);
      for (let j = 0; j < 3; j++) {
        set(shared, j, 0);
        if ((active >> j) & 1) density += get(x, j) * get(row, 3 + j) - get(factorials, 3 * i + j);
      }
      if (popcnt(active) == 2) {
        const a = ctz(active);
        const b = 31 - clz(active);
        density += logSharedFactor(get(x, a), get(x, b), get(row, 6));
        set(shared, a + b - 1, expectedShared);
      }
    } else if (
      total < MOST_LATTICE_RATE &&
      get(x, 0) <= <f64>getInt(shape, 0) &&
      get(x, 1) <= <f64>getInt(shape, 1) &&
      get(x, 2) <= <f64>getInt(shape, 2)
    ) {
      while (reached < <i32>get(x, 0)) latticePlane(planes, shape, spans, ++reached, rates);
      const plane = planeAt(planes, shape, reached);
      const previous = planeAt(planes, shape, reached + 1);
      const cell = <i32>get(x, 1) * stride + <i32>get(x, 2);
      const value = get(plane, cell);
      if (value <= LEAST_IN_LATTICE) {
        leave(shared, Math.log(LEAST_IN_LATTICE) - total / 2);
        anyLeft = true;
        continue;
      }
      // One step back from an edge lies the border of zeros.
      const below = (<usize>stride) << 3;
      const inverse = 1 / value;
      set(shared, 0, reached > 0 ? get(rates, 3) * get(previous - below, cell) * inverse : 0);
      set(shared, 1, reached > 0 ? get(rates, 4) * get(previous - 8, cell) * inverse : 0);
      set(shared, 2, get(rates, 5) * get(plane - below - 8, cell) * inverse);
      density = Math.log(value) - total / 2;
    } else {
      // The three counts together are no likelier than each alone.
      let most: f64 = 0;
      for (let j = 0; j < 3; j++) {
        const alone = at(MARGINALS, 8 << j);
        most = min(most, get(x, j) * get(alone, 3 + j) - get(alone, j) - get(factorials, 3 * i + j));
      }
      leave(shared, most);
      anyLeft = true;
      continue;
    }
    set(posterior, i * width, logWeight + density);
  }
  return anyLeft;
}

/**
 * Once all components are scored: sums directly, which is slow, those rows left by `patternDensities` that no other
 * component explains far better. The component is the `column` of `matrix`.
 */
export function settleLeft(
  counts: usize,
  n: i32,
  rates: usize,
  logWeight: f64,
  expected: usize,
  matrix: usize,
  column: i32,
  width: i32,
): void {
  for (let i = 0; i < n; i++) {
    if (get(expected, 3 * i) != LEFT) continue;
    const most = logWeight + get(expected, 3 * i + 1);
    let other = 0;
    while (other < width && get(matrix, i * width + other) < most + FAR_BETTER) other++;
    if (other < width) continue;
    const x = at(counts, 3 * i);
    const density = logTrivariate(get(x, 0), get(x, 1), get(x, 2), rates, at(expected, 3 * i));
    set(matrix, i * width + column, logWeight + density);
  }
}

/** For each set of variables that a row both observes and may have positive, 7 sums: of the weights, the three counts, and the three shared terms. */
export function patternStatistics(
  counts: usize,
  masks: usize,
  weights: usize,
  n: i32,
  pattern: i32,
  expected: usize,
  posterior: usize,
  width: i32,
  statistics: usize,
): void {
  clear(statistics, 56);
  for (let i = 0; i < n; i++) {
    const weight = get(posterior, i * width) * get(weights, i);
    if (weight < NEGLIGIBLE) continue;
    const sums = at(statistics, 7 * (pattern & getInt(masks, 2 * i)));
    const pair = f64x2.splat(weight);
    set(sums, 0, get(sums, 0) + weight);
    accumulate(at(sums, 1), f64x2.mul(pair, v128.load(at(counts, 3 * i))));
    set(sums, 3, get(sums, 3) + weight * get(counts, 3 * i + 2));
    accumulate(at(sums, 4), f64x2.mul(pair, v128.load(at(expected, 3 * i))));
    set(sums, 6, get(sums, 6) + weight * get(expected, 3 * i + 2));
  }
}

/** For independent counts. `terms` has per variable ln P(0), then ln(1 − π) − λ, then ln λ. */
export function independentDensities(
  counts: usize,
  factorials: usize,
  n: i32,
  p: i32,
  terms: usize,
  logWeight: f64,
  posterior: usize,
  width: i32,
): void {
  for (let i = 0; i < n; i++) {
    let density = logWeight;
    for (let j = 0; j < p; j++) {
      const x = get(counts, i * p + j);
      if (x == 0) density += get(terms, j);
      else if (x > 0) density += get(terms, p + j) + x * get(terms, 2 * p + j) - get(factorials, i * p + j);
    }
    set(posterior, i * width, density);
  }
}

/** The sum of the weights; then per variable, that of the zeros, that of the positives, and the weighted sum of the counts. */
export function independentStatistics(
  counts: usize,
  weights: usize,
  n: i32,
  p: i32,
  posterior: usize,
  width: i32,
  statistics: usize,
): void {
  clear(statistics, 1 + 3 * p);
  for (let i = 0; i < n; i++) {
    const weight = get(posterior, i * width) * get(weights, i);
    if (weight < NEGLIGIBLE) continue;
    set(statistics, 0, get(statistics, 0) + weight);
    for (let j = 0; j < p; j++) {
      const x = get(counts, i * p + j);
      if (x < 0) continue;
      const tally = 1 + j + (x > 0 ? p : 0);
      set(statistics, tally, get(statistics, tally) + weight);
      set(statistics, 1 + 2 * p + j, get(statistics, 1 + 2 * p + j) + weight * x);
    }
  }
}

/** Makes a component less likely for the rows whose starting cluster (i32) is another. */
export function favourStart(starts: usize, n: i32, cluster: i32, posterior: usize, width: i32): void {
  for (let i = 0; i < n; i++)
    if (getInt(starts, i) != cluster) set(posterior, i * width, get(posterior, i * width) + OTHER_CLUSTER);
}

// The variables of each of the six terms, as bit masks.
const TERMS = memory.data<i32>([1, 2, 4, 3, 5, 6]);

/** The M-step: adds each term's expected count to `events`, and after those six its exposure, from `patternStatistics` and the `rates` that gave them. */
export function patternEvents(statistics: usize, rates: usize, events: usize): void {
  for (let active = 1; active < 8; active++) {
    const sums = at(statistics, 7 * active);
    for (let term = 0; term < 6 && get(sums, 0) > 0; term++) {
      const seen = getInt(TERMS, term) & active;
      if (!seen) continue;
      let count = get(sums, 1 + term);
      if (popcnt(seen) == 1) {
        // What is left of a count after the shared terms that can be seen is split among the rest by their rates.
        let total: f64 = 0;
        count = get(sums, 1 + ctz(seen));
        for (let other = 0; other < 6; other++) {
          if (other >= 3 && getInt(TERMS, other) & seen) count -= get(sums, 1 + other);
          if ((getInt(TERMS, other) & active) == seen) total += get(rates, other);
        }
        count = total > 0 ? (count * get(rates, term)) / total : 0;
      }
      set(events, term, get(events, term) + count);
      set(events, 6 + term, get(events, 6 + term) + get(sums, 0));
    }
  }
}
