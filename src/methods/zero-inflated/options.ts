import { MAX_ITERATIONS, STARTS } from '../../cluster/centers.js';
import { COVARIANCE_MODELS } from '../../mixture/covariance/models.js';
import { MOST_PATTERN_VARIABLES } from '../../cluster/zero-inflated/mixture.js';
import { isLabels } from '../../data/labels.js';
import { categoryOptions } from '../../data/roles.js';
import { tableOptions } from '../../prepare/options.js';
import { runOptions } from '../../runtime/job.js';
import { type OptionsOf, optionGroup } from '../../runtime/options.js';
import {
  anyNumber,
  byColumn,
  either,
  flag,
  oneOf,
  oneOrMore,
  positiveNumber,
  rule,
} from '../../runtime/rules.js';
import { kOption } from '../../cluster/k-range.js';
import { outcomeOptions } from '../../outcome/options.js';
import { verdictOptions } from '../../verdict/options.js';

export const DEFAULT_RANGE = { min: 1, max: 6 };

export const zeroInflatedOptions = {
  ...categoryOptions,
  ...optionGroup('Columns', {
    minimum: {
      rule: either(
        'a number, "observed", or numbers by column',
        anyNumber,
        oneOf(['observed']),
        byColumn(anyNumber),
      ),
      default: 0,
      help: "A scale's lowest score, which then counts as zero: one for all columns, each one's least value, or by column",
      example: 'pcl=17',
    },
  }),
  ...optionGroup('Clustering', {
    k: kOption(DEFAULT_RANGE),
    family: {
      rule: oneOf(['lognormal', 'poisson']),
      help: 'The distribution of the values that are not structural zeros',
      otherwise: 'poisson if all values are whole numbers',
      common: true,
    },
    zeros: {
      rule: oneOf(['patterns', 'independent']),
      help: 'A weight for each set of variables that are positive together, or a chance of zero per variable',
      otherwise: `patterns for up to ${MOST_PATTERN_VARIABLES} columns`,
    },
    parameters: {
      rule: oneOrMore(oneOf(['shared', 'by-pattern'])),
      help: 'One mean or rate vector per cluster, or one for each of its patterns',
      otherwise: 'both are tried',
    },
    covariance: {
      rule: oneOrMore(oneOf(COVARIANCE_MODELS)),
      help: 'For log-normal, the covariance models to try, named as in mclust',
      otherwise: 'all',
    },
    dropPatterns: {
      rule: flag,
      default: true,
      help: "Drop a cluster's pattern if that costs under 1.5 in log-likelihood per parameter saved",
    },
    select: {
      rule: oneOf(['bic', 'aic', 'icl', 'nec', 'awe']),
      default: 'bic',
      help: 'The criterion that chooses. NEC chooses k among the models that BIC prefers',
    },
    start: {
      rule: rule<ArrayLike<number>>('a list of labels', isLabels),
      help: 'A starting label from 0 per row',
    },
    starts: { ...STARTS, help: 'Starts, which race in heats' },
    maxIterations: { ...MAX_ITERATIONS, default: 2000, help: 'The most E-steps of a fit' },
    tolerance: {
      rule: positiveNumber,
      default: 1e-9,
      help: 'The gain in log-likelihood per subject at which the chosen fit has converged',
    },
  }),
  ...tableOptions,
  ...verdictOptions,
  ...outcomeOptions,
  ...runOptions,
};
export type ZeroInflatedOptions = OptionsOf<typeof zeroInflatedOptions>;
