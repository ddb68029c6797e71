// What the two zero-inflated families share.
import { pickMatrixRows } from '../../data/matrix.js';
import { sumOf } from '../../data/sum.js';
import { pickValues, summarize } from '../../data/variable.js';
import { log } from '../../runtime/elementary.js';
import type { CovarianceModel } from '../../mixture/covariance/models.js';

export interface PatternComponent {
  /** −1 for the component that is zero in every variable. */
  cluster: number;
  weight: number;
  /** Per variable, the chance of a structural zero: 0 or 1 for a pattern. */
  zeros: number[];
  /** The means of the logs; or Poisson rates, a variable's own and then, for patterns, those of pairs 12, 13 and 23. */
  location: number[];
}

export interface ZeroMixture {
  components: PatternComponent[];
  /** Per cluster; none for Poisson. */
  covariances: Float64Array[];
  /** Whether a variance sits on its floor. */
  collapsed?: boolean;
}

export interface Distribution {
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
  const positive = new Int32Array(count);
  const missing = new Int32Array(count);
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

/** A family's steps, on data in WASM memory. They serve every variant. */
export interface EmSteps {
  /** The E-step, as `Estimator.eStep`. The log-likelihood is on the data's own scale. */
  expect(mixture: ZeroMixture, start?: Int32Array): number;
  /** The M-step that follows the latest E-step. */
  maximize(mixture: ZeroMixture, variant: Variant): ZeroMixture;
  /** Rows × components. */
  posterior(mixture: ZeroMixture): Float64Array;
}

export const MOST_PATTERN_VARIABLES = 3;

/** Components with less than this many rows keep their parameters. */
export const EMPTY = 1e-9;

export function patternOf({ zeros }: Pick<PatternComponent, 'zeros'>): number {
  let mask = 0;
  for (let j = 0; j < zeros.length; j++) if (zeros[j] < 1) mask |= 1 << j;
  return mask;
}

export function weightsFrom(sizes: readonly number[]): number[] {
  const total = sumOf(sizes);
  return sizes.map((size) => Math.max(size / total, 1e-100));
}

/** Each row's probabilities of the groups, rows × (k + 1). The last group is the component of zeros. */
export function clusterPosterior(em: EmSteps, mixture: ZeroMixture, k: number): Float64Array {
  const { components } = mixture;
  const posterior = em.posterior(mixture);
  const rows = posterior.length / components.length;
  const sums = new Float64Array(rows * (k + 1));
  components.forEach(({ cluster }, at) => {
    for (let row = 0; row < rows; row++)
      sums[row * (k + 1) + (cluster < 0 ? k : cluster)] += posterior[row * components.length + at];
  });
  return sums;
}
