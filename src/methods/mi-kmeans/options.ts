import { lloydOptions } from '../../cluster/k-means/k-means.js';
import { MOST_COLUMNS } from '../../data/table.js';
import { CAPS } from '../../runtime/caps.js';
import { type OptionsOf, optionGroup } from '../../runtime/options.js';
import { columnNames, either, flag, narrowed, oneOf, share, wholeNumber } from '../../runtime/rules.js';
import { withCommas } from '../../runtime/words.js';
import { kOption } from '../../cluster/k-range.js';
import { studyOptions } from '../../imputed-clustering/study.js';

export const DEFAULT_RANGE = { min: 2, max: 5 };
export const LINKAGE_ROWS = CAPS.linkageStart.rows;

export const miKMeansOptions = {
  ...studyOptions,
  imputer: { ...studyOptions.imputer, otherwise: 'chained' },
  imputations: { ...studyOptions.imputations, default: 20 },
  ...optionGroup('Clustering', {
    k: kOption(DEFAULT_RANGE),
    search: {
      rule: oneOf(['backward', 'forward', 'none']),
      default: 'backward',
      help: 'How variables are selected',
    },
    stopEarly: {
      rule: flag,
      default: false,
      help: 'End a search at its first step without gain, as the paper does, rather than keep the best of the whole path',
    },
    maxVariables: { rule: wholeNumber(1, MOST_COLUMNS), help: 'The most variables that a search may keep' },
    select: {
      rule: oneOf(['wins', 'median']),
      default: 'wins',
      help: 'The k that wins in most imputations, or the one with the highest median CritCF',
    },
    keep: {
      rule: either(
        'a share above 0 and at most 1, "median", or a list of columns',
        narrowed(share, 'a share above 0', (value) => value > 0),
        oneOf(['median']),
        narrowed(columnNames, 'a list of columns', ({ length }) => length > 0),
      ),
      default: 0.5,
      help: 'The final variables: those kept in this share of the imputations, the median count, or a list',
    },
    completeCases: {
      rule: flag,
      default: true,
      help: 'Compare with the same analysis on the complete rows alone',
    },
    ...lloydOptions,
    distance: { ...lloydOptions.distance, default: 'manhattan' },
    start: {
      ...lloydOptions.start,
      otherwise: `k-means++ and, up to ${withCommas(LINKAGE_ROWS)} rows, complete-linkage`,
    },
  }),
};
export type MiKMeansOptions = OptionsOf<typeof miKMeansOptions>;
