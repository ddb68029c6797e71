// Whether several contrasts of a regression's coefficients are all 0, in one data set or over imputations.
import { sumOf } from '../data/sum.js';
import { summarize } from '../data/variable.js';
import { fTail } from './distributions.js';
import type { Coefficients } from './regression.js';
import { dot, inverted } from './symmetric.js';

/** A sum of coefficients, each with its sign. */
export type Signs = [at: number, sign: number][];

/** The statistic and p are null where a coefficient is infinite, or the sampling units are too few. */
export interface WaldTest {
  /** Wald's χ². Over imputations, `df` times D₁. */
  statistic: number | null;
  df: number;
  /** The denominator's, where p is from an F distribution. */
  residualDf: number | null;
  p: number | null;
}

export interface Freedom {
  /** The rows less the coefficients, where p allows for that. */
  residualDf?: number;
  designDf?: number;
}

// A covariance is singular if a contrast has under this share of its variance to itself.
const SINGULAR = 1e-10;

export const signedSum = (signs: Signs, term: (at: number) => number): number =>
  sumOf(signs.map(([at, sign]) => sign * term(at)));

/** Of D₁, by Li, Raghunathan and Rubin (1991). Limited `completeDf` lower it as in Barnard and Rubin's rule. */
function imputedDf(df: number, imputations: number, increase: number, completeDf: number): number {
  const t = df * (imputations - 1);
  const root = 1 + (t > 4 ? 1 - 2 / t : 1) / increase;
  const large = t > 4 ? 4 + (t - 4) * root * root : (t * (1 + 1 / df) * root * root) / 2;
  if (completeDf === Infinity) return large;
  const observed = (((completeDf + 1) / (completeDf + 3)) * completeDf) / (1 + increase);
  return 1 / (1 / large + 1 / observed);
}

/** Under a design, p is from the F test of Korn and Graubard (1990). */
export function waldTest(
  fits: readonly Coefficients[],
  contrasts: readonly Signs[],
  { residualDf = Infinity, designDf }: Freedom,
): WaldTest {
  const df = contrasts.length;
  const none = { statistic: null, df, residualDf: null, p: null };
  const completeDf = designDf === undefined ? residualDf : designDf - df + 1;
  if (df === 0 || completeDf < 1 || fits.some(({ separated }) => separated)) return none;
  const meanOver = (part: (fit: Coefficients) => number) => summarize(fits.map(part)).mean;
  const within = contrasts.flatMap((a) =>
    contrasts.map((b) => meanOver((fit) => signedSum(a, (i) => signedSum(b, (j) => fit.covariance[i][j])))),
  );
  const inverse = inverted(Float64Array.from(within), df)?.inverse;
  const isFixed = (j: number) => inverse && SINGULAR * inverse[j * (df + 1)] * within[j * (df + 1)] < 1;
  if (!inverse || !contrasts.every((_, j) => isFixed(j))) return none;

  const squaredLength = (vector: Float64Array) =>
    sumOf(vector.map((value, j) => value * dot(vector, inverse.subarray(j * df))));
  const each = fits.map(({ estimates }) =>
    Float64Array.from(contrasts, (signs) => signedSum(signs, (at) => estimates[at])),
  );
  const mean = each[0].map((_, j) => summarize(each.map((estimates) => estimates[j])).mean);
  const spread = sumOf(each.map((estimates) => squaredLength(estimates.map((value, j) => value - mean[j]))));
  const { length: count } = fits;
  const increase = count > 1 ? ((1 + 1 / count) * spread) / ((count - 1) * df) : 0;
  const statistic = squaredLength(mean) / (1 + increase);
  const denominator = increase > SINGULAR ? imputedDf(df, count, increase, completeDf) : completeDf;
  const scale = designDf === undefined ? 1 : completeDf / designDf;
  return {
    statistic,
    df,
    residualDf: denominator === Infinity ? null : denominator,
    p: fTail((scale * statistic) / df, df, denominator),
  };
}
