import { COVARIANCE_MODELS } from '../../mixture/covariance/models.js';
import { isLabels } from '../../data/labels.js';
import { categoryOptions } from '../../data/roles.js';
import { remedyOptions } from '../../prepare/options.js';
import { ORDERED } from '../../prepare/ordered.js';
import { runOptions } from '../../runtime/job.js';
import { type OptionsOf, type WithDefaults, optionGroup } from '../../runtime/options.js';
import {
  byColumn,
  columnName,
  columnNames,
  either,
  flag,
  listOf,
  oneOf,
  oneOrMore,
  rule,
  wholeNumber,
} from '../../runtime/rules.js';
import { kOption } from '../../cluster/k-range.js';
import { choiceOptions, emOptions, weightOptions } from '../../mixture/options.js';
import { outcomeOptions } from '../../outcome/options.js';
import { verdictOptions } from '../../verdict/options.js';
import { KINDS } from './mixture.js';

export const MOST_DEFAULT_K = 8;
export const ROBUST_MODELS = ['EII', 'EEI', 'VVI', 'EEE', 'VEE', 'VVV'] as const;

export const latentClassesOptions = {
  ...categoryOptions,
  columns: { ...categoryOptions.columns, otherwise: 'all but identifiers and dates' },
  ...optionGroup('Columns', {
    kinds: {
      rule: byColumn(oneOf(KINDS)),
      help: 'By column, how it is modelled',
      example: 'visits=count,score=continuous',
      otherwise: 'as inspect finds',
    },
    ordered: ORDERED,
    ...weightOptions,
  }),
  ...optionGroup('Model', {
    membership: {
      rule: columnNames,
      help: 'Covariates that predict the class inside the model, with odds ratios',
    },
    covariates: {
      rule: columnNames,
      help: 'Covariates with an effect on each clustered column, common to the classes',
    },
    pairs: {
      rule: either(
        '"auto", "none" or a list of pairs of columns',
        oneOf(['auto', 'none']),
        listOf(columnNames),
      ),
      help: 'Pairs of categorical columns that go together within the classes: found by BIC, or listed',
      example: 'cough+wheeze,low+tired',
      otherwise: 'auto if `robust`',
    },
    factors: {
      rule: wholeNumber(0, 1),
      default: 0,
      help: 'With 1, a normal factor within the classes acts on every column (a factor mixture)',
    },
    invariance: {
      rule: columnName,
      help: 'A column of groups, such as sex or site, between which to compare the classes',
    },
  }),
  ...optionGroup('Clustering', {
    k: kOption(`1 to the lesser of ${MOST_DEFAULT_K} and √(rows/2)`),
    robust: {
      rule: flag,
      default: true,
      help: 'Guard against skew, wild values and small classes, by transforms, heavy tails and weak priors',
    },
    covariance: {
      rule: oneOrMore(oneOf(COVARIANCE_MODELS)),
      help: 'The covariance models to try for the continuous columns, named as in mclust',
      otherwise: `${ROBUST_MODELS.join(', ')}; all 14 if not \`robust\``,
    },
    ...choiceOptions,
    start: {
      rule: rule<ArrayLike<number>>('a list of labels', isLabels),
      help: 'A starting label from 0 per row',
    },
    ...emOptions,
  }),
  ...remedyOptions,
  ...optionGroup('Remedies', {
    transform: {
      rule: remedyOptions.transform.rule,
      help: remedyOptions.transform.help,
      example: 'crp=log',
      otherwise: 'auto if `robust`',
    },
    farValues: {
      rule: remedyOptions.farValues.rule,
      help: remedyOptions.farValues.help,
      otherwise: 'gaps if `robust`',
    },
    censored: { ...remedyOptions.censored, default: true },
  }),
  ...verdictOptions,
  ...outcomeOptions,
  ...runOptions,
};
export type LatentClassesOptions = OptionsOf<typeof latentClassesOptions>;
export type Resolved = WithDefaults<typeof latentClassesOptions>;
