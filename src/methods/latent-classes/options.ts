import { MAX_ITERATIONS, STARTS } from '../../cluster/centers.js';
import { KINDS } from '../../cluster/latent-classes/design.js';
import { COVARIANCE_MODELS } from '../../cluster/mixture/covariance-models.js';
import { isLabels } from '../../data/labels.js';
import { categoryOptions } from '../../data/roles.js';
import { remedyOptions } from '../../prepare/options.js';
import { runOptions } from '../../runtime/job.js';
import { type OptionsOf, type WithDefaults, optionGroup } from '../../runtime/options.js';
import {
  byColumn,
  columnName,
  either,
  flag,
  oneOf,
  oneOrMore,
  positiveNumber,
  rule,
  wholeNumber,
} from '../../runtime/rules.js';
import { kOption } from '../choose-k/k-range.js';
import { verdictOptions } from '../verdict/options.js';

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
    samplingWeights: {
      rule: columnName,
      help: "A column of the subjects' weights. The standard errors are then sandwich ones",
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
    select: {
      rule: oneOf(['groups', 'bic', 'sabic', 'aic', 'icl']),
      default: 'groups',
      help: 'What chooses k and the model: a rule that aims at groups rather than at density, or a criterion',
      common: true,
    },
    likelihoodRatioTest: {
      rule: either('true, false or a number of replicates from 9 to 9,999', flag, wholeNumber(9, 9999)),
      default: false,
      help: 'Test each k against the one below by the parametric bootstrap, with 99 replicates or this many',
    },
    standardErrors: { rule: flag, default: true, help: 'Compute standard errors' },
    start: {
      rule: rule<ArrayLike<number>>('a list of labels', isLabels),
      help: 'A starting label from 0 per row',
    },
    starts: { ...STARTS, default: 20, help: 'Starts at each k' },
    maxIterations: { ...MAX_ITERATIONS, default: 5000, help: 'The most E-steps of a fit' },
    tolerance: {
      rule: positiveNumber,
      default: 1e-9,
      help: 'The gain in log-likelihood per subject at which a fit that is reported has converged',
    },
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
  ...runOptions,
};
export type LatentClassesOptions = OptionsOf<typeof latentClassesOptions>;
export type Resolved = WithDefaults<typeof latentClassesOptions>;
