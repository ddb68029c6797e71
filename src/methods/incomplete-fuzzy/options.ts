import { centersRule, maxIterationsRule, startsRule } from '../../cluster/centers.js';
import { fuzzinessRule } from '../../cluster/fuzziness.js';
import { type ColumnOptions, columnRules } from '../../data/roles.js';
import { type RunOptions, runRules } from '../../runtime/job.js';
import { type Rules, isRecord, oneOf, positiveNumber, rule, text } from '../../runtime/options.js';
import { type KOption, kOptionRule } from '../k-range.js';

export const STRATEGIES = ['repair', 'partial', 'mean', 'hot-deck', 'regression', 'em'] as const;
export type Strategy = (typeof STRATEGIES)[number];

export interface IncompleteFuzzyOptions extends ColumnOptions, RunOptions {
  /** Default: 2 to the lesser of 10 and √(rows/2), by the lowest Xie-Beni index. */
  k?: KOption;
  /** How gaps are handled. Default `'repair'`, the paper's method; the others are its rivals. */
  strategy?: Strategy;
  /** `'diagonal'`, the default, standardizes the columns; `'euclidean'` keeps their own scales. */
  norm?: 'euclidean' | 'diagonal' | 'mahalanobis';
  /** By column, its importance in repairing the others' gaps. Default 1 each. */
  weights?: Readonly<Record<string, number>>;
  /** A column of known classes, with which the clusters are labelled. It is not clustered. */
  classColumn?: string;
  /** Above 1. Default: 1.5, or less where that would pull the centers together. */
  fuzziness?: number;
  /** Starting centers, in the data's units. */
  centers?: readonly ArrayLike<number>[];
  /** Default 10. */
  starts?: number;
  /** Default 1,000. */
  maxIterations?: number;
  /** Converged once no center or spread moves by more than this share of that spread. Default 1e-7. */
  tolerance?: number;
}

export const rules: Rules<IncompleteFuzzyOptions> = {
  ...columnRules,
  ...runRules,
  k: kOptionRule,
  strategy: oneOf(STRATEGIES),
  norm: oneOf(['euclidean', 'diagonal', 'mahalanobis']),
  weights: rule(
    'numbers from 0 to 1e9 by column',
    (value) =>
      isRecord(value) &&
      Object.values(value).every((weight) => typeof weight === 'number' && weight >= 0 && weight <= 1e9),
  ),
  classColumn: text,
  fuzziness: fuzzinessRule,
  centers: centersRule,
  starts: startsRule,
  maxIterations: maxIterationsRule,
  tolerance: positiveNumber,
};
