import { maxIterationsRule, startsRule } from '../../cluster/centers.js';
import { COVARIANCE_MODELS, type CovarianceModel } from '../../cluster/mixture/covariance-models.js';
import type { Structure, Variant } from '../../cluster/mixture/mixture.js';
import { isLabels } from '../../data/labels.js';
import { type ColumnOptions, columnRules } from '../../data/roles.js';
import { type RunOptions, runRules } from '../../runtime/job.js';
import { type Rules, flag, isRecord, oneOf, oneOrMore, positiveNumber, rule } from '../../runtime/options.js';
import { type KOption, kOptionRule } from '../k-range.js';

export const CRITERIA = ['bic', 'aic', 'icl', 'nec', 'awe'] as const;
export type Criterion = (typeof CRITERIA)[number];

export interface ZeroInflatedOptions extends ColumnOptions, RunOptions {
  /** Not counting the rows that are all zero. Default 1 to 6. */
  k?: KOption;
  /** Default: Poisson if all values are whole numbers, else log-normal. */
  family?: Structure['family'];
  /** A weight for each set of variables that are positive together (the default for up to 3), or a chance of zero per variable. */
  zeros?: Structure['zeros'];
  /** One mean or rate vector per cluster, or one for each of its patterns. Default: both are tried. */
  parameters?: Variant['parameters'] | readonly Variant['parameters'][];
  /** For log-normal: the covariance models to try. Default: all 14. */
  covariance?: CovarianceModel | readonly CovarianceModel[];
  /** Whether patterns that a cluster does not use are dropped. Default true. */
  dropPatterns?: boolean;
  /** The criterion that chooses. Default `'bic'`. */
  select?: Criterion;
  /** A scale's lowest score, which then counts as zero: one for all columns, one by column, or each one's least value. */
  minimum?: number | 'observed' | Readonly<Record<string, number>>;
  /** A starting label from 0 per row. */
  start?: ArrayLike<number>;
  /** Default 10. */
  starts?: number;
  /** E-steps per fit. Default 2,000. */
  maxIterations?: number;
  /** Converged once a round of steps gains less log-likelihood per subject than this. Default 1e-9. */
  tolerance?: number;
}

export const rules: Rules<ZeroInflatedOptions> = {
  ...columnRules,
  ...runRules,
  k: kOptionRule,
  family: oneOf(['lognormal', 'poisson']),
  zeros: oneOf(['patterns', 'independent']),
  parameters: oneOrMore(oneOf(['shared', 'by-pattern'])),
  covariance: oneOrMore(oneOf(COVARIANCE_MODELS)),
  dropPatterns: flag,
  select: oneOf(CRITERIA),
  minimum: rule(
    'a number, "observed", or numbers by column',
    (value) =>
      value === 'observed' || (isRecord(value) ? Object.values(value) : [value]).every(Number.isFinite),
  ),
  start: rule('a list of labels', isLabels),
  starts: startsRule,
  maxIterations: maxIterationsRule,
  tolerance: positiveNumber,
};
