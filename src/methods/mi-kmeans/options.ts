import { type LloydOptions, lloydRules } from '../../cluster/k-means/k-means.js';
import { MOST_COLUMNS } from '../../data/table.js';
import { type Rules, flag, oneOf, rule, wholeNumber } from '../../runtime/options.js';
import { type StudyOptions, studyRules } from '../study.js';

export interface MiKMeansOptions extends StudyOptions, LloydOptions {
  /** How variables are selected. Default `'backward'`. */
  search?: 'backward' | 'forward' | 'none';
  /** Stop at the first step that does not raise CritCF, as the paper does. Default: keep the best of the whole path. */
  stopEarly?: boolean;
  /** The most variables that a search may keep. */
  maxVariables?: number;
  /** The k that wins in most imputations (the default), or the one with the highest median CritCF. */
  select?: 'wins' | 'median';
  /** The final variables: those kept in this share of the imputations (default 0.5), the median count, or a list. */
  keep?: number | 'median' | readonly string[];
  /** Whether to run the same analysis on the complete rows alone, for comparison. Default true. */
  completeCases?: boolean;
}

export const rules: Rules<MiKMeansOptions> = {
  ...studyRules,
  ...lloydRules,
  search: oneOf(['backward', 'forward', 'none']),
  stopEarly: flag,
  maxVariables: wholeNumber(1, MOST_COLUMNS),
  select: oneOf(['wins', 'median']),
  keep: rule('a share above 0 and at most 1, "median", or a list of columns', (value) =>
    Array.isArray(value)
      ? value.length > 0 && value.every((name) => typeof name === 'string')
      : value === 'median' || (typeof value === 'number' && value > 0 && value <= 1),
  ),
  completeCases: flag,
};
