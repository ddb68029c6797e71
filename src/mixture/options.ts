// The options of every model with classes.
import { MAX_ITERATIONS, STARTS } from '../cluster/centers.js';
import { SELECTS } from './criteria.js';
import { columnName, either, flag, oneOf, positiveNumber, wholeNumber } from '../runtime/rules.js';

export const weightOptions = {
  samplingWeights: {
    rule: columnName,
    help: "A column of a survey's weights. The standard errors are then sandwich ones, and the criteria allow for the design effect",
  },
  frequencyWeights: {
    rule: columnName,
    help: 'A column of whole numbers: how many subjects have these same data',
  },
  strata: { rule: columnName, help: "A column of a survey's strata, for design-based standard errors" },
  psu: {
    rule: columnName,
    help: "A column of a survey's primary sampling units, or of clinics or families, for standard errors that allow for them",
  },
};

export const choiceOptions = {
  select: {
    rule: oneOf(SELECTS),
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
} as const;

export const emOptions = {
  starts: { ...STARTS, default: 20, help: 'Starts at each k' },
  maxIterations: { ...MAX_ITERATIONS, default: 5000, help: 'The most E-steps of a fit' },
  tolerance: {
    rule: positiveNumber,
    default: 1e-9,
    help: 'The gain in log-likelihood per subject at which a fit that is reported has converged',
  },
};
