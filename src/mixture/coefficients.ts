// A regression coefficient of a mixture, with its interval and test, and the joint test of several.
import { sumOf } from '../data/sum.js';
import { exp } from '../runtime/elementary.js';
import { chiSquareTail, critical95, fTail, tTails } from '../statistics/distributions.js';
import { dot, inverseInformation } from '../statistics/symmetric.js';
import { meanAndSd } from '../validate/spread.js';
import type { Variance } from './inference.js';

/** The interval holds 95%. Null where the estimate is infinite, or no standard errors were computed. */
export interface Coefficient {
  estimate: number;
  standardError: number | null;
  lower: number | null;
  upper: number | null;
  pValue: number | null;
}

export interface WaldTest {
  /** Chi-square. Under a survey design the p-value is that of the adjusted F test. */
  statistic: number | null;
  df: number;
  pValue: number | null;
}

/** A fit's values, and what their variance follows from. */
export interface Uncertainty {
  values: Float64Array;
  variance: Variance | undefined;
  /** The values in each imputation that came with the data. */
  imputed: Float64Array[];
}

/** A weighted sum of values. */
export type Contrast = [position: number, factor: number][];

const valueOf = (contrast: Contrast, values: Float64Array) =>
  sumOf(contrast.map(([at, factor]) => factor * values[at]));

/** Rubin's variance between imputations of some function of the values. */
export function betweenImputations(imputed: Float64Array[], value: (values: Float64Array) => number): number {
  const sd = meanAndSd(imputed.map(value)).sd ?? 0;
  return imputed.length > 1 ? (1 + 1 / imputed.length) * sd * sd : 0;
}

export function estimateCoefficient(
  { values, variance, imputed }: Uncertainty,
  contrast: Contrast,
  isFinite = true,
): Coefficient {
  const estimate = valueOf(contrast, values) + 0;
  const within = isFinite ? (variance?.(contrast) ?? 0) : 0;
  if (!variance || !(within > 0))
    return { estimate, standardError: null, lower: null, upper: null, pValue: null };
  const standardError = Math.sqrt(within + betweenImputations(imputed, (each) => valueOf(contrast, each)));
  const margin = critical95(variance.df) * standardError;
  const z = estimate / standardError;
  const pValue = variance.df === Infinity ? chiSquareTail(z * z, 1) : tTails(z, variance.df);
  return { estimate, standardError, lower: estimate - margin, upper: estimate + margin, pValue };
}

/** From a coefficient on the log scale; null where that is too large to hold. */
export const raised = (logRatio: number | null): number | null =>
  logRatio !== null && logRatio < 700 ? exp(logRatio) : null;

/** That all the contrasts are 0. */
export function waldTest(
  { values, variance, imputed }: Uncertainty,
  contrasts: Contrast[],
  areFinite = true,
): WaldTest {
  const df = contrasts.length;
  const within = areFinite && df > 0 ? variance?.joint(contrasts) : undefined;
  const spread = (...some: Contrast[]) => betweenImputations(imputed, (each) => valueOf(some.flat(), each));
  const between = (a: Contrast, b: Contrast) => (spread(a, b) - spread(a) - spread(b)) / 2;
  const inverse =
    within && inverseInformation((i, j) => within[i][j] + between(contrasts[i], contrasts[j]), df, 1e9);
  const designDf = variance?.df ?? Infinity;
  if (!inverse || df > designDf) return { statistic: null, df, pValue: null };
  const estimates = Float64Array.from(contrasts, (contrast) => valueOf(contrast, values));
  const statistic = dot(
    estimates,
    Float64Array.from(inverse, (row) => dot(row, estimates)),
  );
  if (designDf === Infinity) return { statistic, df, pValue: chiSquareTail(statistic, df) };
  // Korn and Graubard (1990).
  const left = designDf - df + 1;
  return { statistic, df, pValue: fTail((statistic * left) / (df * designDf), df, left) };
}
