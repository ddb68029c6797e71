// The E-step of mixtures of zero-inflated Poisson counts. Each kernel writes or reads one component's column of
// `posterior`, a matrix with `width` values per row, which posterior.ts normalizes in between. It starts as −∞.
//
// `counts` is n × p, with −1 for a gap, and `factorials` has their log factorials.
import { at, clear, get, getInt, set } from './lanes';
import {
  MOST_LATTICE_RATE,
  expectedShared,
  latticePlane,
  logSharedFactor,
  logTrivariate,
  totalRate,
} from './multivariate-poisson';
import { OTHER_CLUSTER } from './normal-mixture';

/** The position among the six rates of the term that variables a and b share. @inline */
function sharedAt(a: i32, b: i32): i32 {
  return 2 + a + b;
}

/** For each set of up to two variables, as a bit mask, 8 values: their own rates with the terms shared outside it, the logs of those, the ratio of `logSharedFactor`, and the sum of the rates. */
function marginalRates(rates: usize, table: usize): void {
  clear(table, 64);
  for (let mask = 1; mask < 7; mask++) {
    const row = at(table, 8 * mask);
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
 * `expected` (n × 3). The lattice reaches `most1`, `lines` − 1 and `stride` − 3; `planes` is zeroed, with room for two
 * planes of `lines` + 1 lines, and `table` for 64 values.
 */
export function patternDensities(
  counts: usize,
  factorials: usize,
  masks: usize,
  n: i32,
  pattern: i32,
  rates: usize,
  logWeight: f64,
  most1: i32,
  lines: i32,
  stride: i32,
  planes: usize,
  table: usize,
  expected: usize,
  posterior: usize,
  width: i32,
): void {
  marginalRates(rates, table);
  const total = totalRate(rates);
  let plane = at(planes, stride + 2);
  let previous = at(plane, (lines + 1) * stride);
  let reached = -1;
  for (let i = 0; i < n; i++) {
    const active = pattern & getInt(masks, 2 * i);
    if (getInt(masks, 2 * i + 1) & ~pattern) continue;
    const x = at(counts, 3 * i);
    const shared = at(expected, 3 * i);
    let density: f64 = 0;
    if (active < 7) {
      const row = at(table, 8 * active);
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
    } else {
      let value: f64 = 0;
      if (
        total < MOST_LATTICE_RATE &&
        get(x, 0) <= <f64>most1 &&
        get(x, 1) < <f64>lines &&
        get(x, 2) < <f64>(stride - 2)
      ) {
        for (; reached < <i32>get(x, 0); reached++) {
          const spare = previous;
          previous = plane;
          plane = spare;
          latticePlane(plane, previous, reached + 1, lines, stride, rates);
        }
        const cell = <i32>get(x, 1) * stride + <i32>get(x, 2);
        value = get(plane, cell);
        // One step back from an edge lies the border of zeros.
        const below = (<usize>stride) << 3;
        set(shared, 0, reached > 0 ? (get(rates, 3) * get(previous - below, cell)) / value : 0);
        set(shared, 1, reached > 0 ? (get(rates, 4) * get(previous - 8, cell)) / value : 0);
        set(shared, 2, (get(rates, 5) * get(plane - below - 8, cell)) / value);
      }
      density =
        value > 1e-200
          ? Math.log(value) - total / 2
          : logTrivariate(get(x, 0), get(x, 1), get(x, 2), rates, shared);
    }
    set(posterior, i * width, logWeight + density);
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
    if (weight < 1e-150) continue;
    const sums = at(statistics, 7 * (pattern & getInt(masks, 2 * i)));
    set(sums, 0, get(sums, 0) + weight);
    for (let j = 0; j < 3; j++) {
      set(sums, 1 + j, get(sums, 1 + j) + weight * get(counts, 3 * i + j));
      set(sums, 4 + j, get(sums, 4 + j) + weight * get(expected, 3 * i + j));
    }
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
    if (weight < 1e-150) continue;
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
