// What the two zero-inflated families share.
import { pickMatrixRows } from '../../data/matrix.js';
import { sumOf } from '../../data/sum.js';
import { pickValues, summarize } from '../../data/variable.js';
import { log } from '../../runtime/elementary.js';
import type { CovarianceModel } from '../../mixture/covariance/models.js';

export interface Component {
  /** −1 for the component that is zero in every variable. */
  cluster: number;
  weight: number;
  /** Per variable, the chance of a structural zero: 0 or 1 for a pattern. */
  zeros: number[];
  /** The means of the logs; or Poisson rates, a variable's own and then, for patterns, those of pairs 12, 13 and 23. */
  location: number[];
}

export interface Mixture {
  components: Component[];
  /** Per cluster; none for Poisson. */
  covariances: Float64Array[];
  /** Whether a variance sits on its floor. */
  collapsed?: boolean;
}

export interface Structure {
  family: 'lognormal' | 'poisson';
  /** A component for each set of variables that are positive together; or a chance of zero per variable. */
  zeros: 'patterns' | 'independent';
}

export interface Variant {
  k: number;
  parameters: 'shared' | 'by-pattern';
  covariance: CovarianceModel | null;
}

/** Distinct rows: row-major with NaN for gaps, and how often each occurs. */
export interface Rows {
  count: number;
  p: number;
  values: Float64Array;
  weights: Float64Array;
}

export function subjectsIn({ weights }: Rows): number {
  return sumOf(weights);
}

export function pickRows({ count, p, values, weights }: Rows, rows: Int32Array): Rows {
  const picked = pickMatrixRows({ rows: count, columns: p, values }, rows);
  return { count: rows.length, p, values: picked.values, weights: pickValues(weights, rows) };
}

/** Each row's positive and missing variables, as bit masks. For few variables only. */
export function masksOf({ count, p, values }: Rows) {
  const [positive, missing] = [new Int32Array(count), new Int32Array(count)];
  for (let row = 0; row < count; row++) {
    for (let j = 0; j < p; j++) {
      if (values[row * p + j] > 0) positive[row] |= 1 << j;
      else if (values[row * p + j] !== 0) missing[row] |= 1 << j;
    }
  }
  return { positive, missing };
}

export function logsOf({ values }: Rows): Float64Array {
  return values.map((value) => (value > 0 ? log(value) : NaN));
}

export function columnSummaries({ count, p }: Rows, values: Float64Array) {
  return Array.from({ length: p }, (_, j) =>
    summarize(new Float64Array(count).map((__, row) => values[row * p + j])),
  );
}

export interface StepOptions {
  start?: Int32Array;
  keepPosterior?: boolean;
}

/** A family's steps, on data in WASM memory. */
export interface Engine {
  /** The E-step. Returns the log-likelihood on the data's own scale; not finite for impossible parameters. */
  expect(mixture: Mixture, options?: StepOptions): number;
  /** The M-step that follows the latest E-step. */
  maximize(mixture: Mixture, variant: Variant): Mixture;
  /** Rows × components, from the latest E-step, which must have kept it. */
  posterior(mixture: Mixture): Float64Array;
}

export const MOST_PATTERN_VARIABLES = 3;

/** Components with less than this many rows keep their parameters. */
export const EMPTY = 1e-9;

export function patternOf({ zeros }: Pick<Component, 'zeros'>): number {
  let mask = 0;
  for (let j = 0; j < zeros.length; j++) if (zeros[j] < 1) mask |= 1 << j;
  return mask;
}

/** The positions of the components whose statistics are pooled with this one's. */
export function poolOf({ components }: Mixture, at: number, { parameters }: Variant): number[] {
  if (parameters === 'by-pattern') return [at];
  const pool: number[] = [];
  components.forEach(({ cluster }, other) => cluster === components[at].cluster && pool.push(other));
  return pool;
}

export function weightsFrom(sizes: readonly number[]): number[] {
  const total = sumOf(sizes);
  return sizes.map((size) => Math.max(size / total, 1e-100));
}

/** Sums a rows × components matrix into rows × (k + 1), the last for the component of zeros. */
export function byCluster(posterior: Float64Array, { components }: Mixture, k: number): Float64Array {
  const rows = posterior.length / components.length;
  const sums = new Float64Array(rows * (k + 1));
  components.forEach(({ cluster }, at) => {
    for (let row = 0; row < rows; row++)
      sums[row * (k + 1) + (cluster < 0 ? k : cluster)] += posterior[row * components.length + at];
  });
  return sums;
}
