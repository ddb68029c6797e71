import { isList } from '../data/to-table.js';
import { summarize } from '../data/variable.js';
import { invalidData } from '../runtime/errors.js';
import { type Rules, checkOptions } from '../runtime/options.js';
import { numberRule, positiveNumber } from '../runtime/rules.js';
import { tCritical, tTails } from '../statistics/distributions.js';

export interface PoolingOptions {
  /**
   * The degrees of freedom that the analysis would have on complete data.
   * @default unlimited
   */
  completeDf?: number;
  /**
   * The level of the interval.
   * @default 0.95
   */
  confidence?: number;
}

export interface PooledEstimate {
  estimate: number;
  standardError: number;
  /** Null if unlimited. */
  df: number | null;
  /** Two-sided, for a true value of 0. Null if the standard error is 0. */
  p: number | null;
  lower: number;
  upper: number;
  /** The fraction of missing information. */
  fmi: number;
}

export const confidenceRule = numberRule('a number between 0 and 1', (value) => value > 0 && value < 1);
const rules: Rules<PoolingOptions> = { completeDf: positiveNumber, confidence: confidenceRule };

/**
 * Combines one estimate and its standard error from each imputation (Rubin 1987), with the degrees of freedom of
 * Barnard and Rubin (1999). A single estimate comes back as it is.
 *
 * @example
 * rubinsRules([1.9, 2.3, 2.1], [0.4, 0.5, 0.4], { completeDf: 120 });
 */
export function rubinsRules(
  estimates: ArrayLike<number>,
  standardErrors: ArrayLike<number>,
  options?: PoolingOptions,
): PooledEstimate {
  const { completeDf = Infinity, confidence = 0.95 } = checkOptions(options, rules);
  const valid = (values: unknown, least: number) =>
    isList(values) &&
    Array.from(values).every((value) => typeof value === 'number' && value >= least && value <= 1e150);
  if (
    !valid(estimates, -1e150) ||
    !valid(standardErrors, 0) ||
    estimates.length === 0 ||
    estimates.length !== standardErrors.length
  ) {
    throw invalidData(
      'Pooling needs a list of finite estimates and an equally long list of standard errors, none negative.',
    );
  }
  const { count, mean: estimate, sd } = summarize(estimates);
  const between = (1 + 1 / count) * sd * sd;
  const total = between + summarize(Array.from(standardErrors, (error) => error * error)).mean;
  const share = total > 0 ? between / total : 0;
  const observedDf =
    completeDf === Infinity ? Infinity : ((completeDf + 1) / (completeDf + 3)) * completeDf * (1 - share);
  const df = count === 1 ? completeDf : 1 / ((share * share) / (count - 1) + 1 / observedDf);
  const standardError = Math.sqrt(total);
  const margin = standardError * tCritical(confidence, df);
  return {
    estimate: estimate + 0,
    standardError,
    df: df === Infinity ? null : df,
    p: total > 0 && df > 0 ? tTails(estimate / standardError, df) : null,
    lower: estimate - margin + 0,
    upper: estimate + margin + 0,
    fmi: count === 1 ? 0 : share + (2 * (1 - share)) / (df + 3),
  };
}
