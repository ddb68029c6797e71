import { MOST_CLUSTERS } from '../cluster/centers.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import {
  anyNumber,
  byColumn,
  columnName,
  columnNames,
  columnOrSeveral,
  either,
  flag,
  listOf,
  narrowed,
  numberRule,
  oneOf,
  text,
  wholeNumber,
} from '../runtime/rules.js';
import { showAll } from '../runtime/words.js';

export const DEFAULT_DELTAS = [-1, -0.5, -0.25, 0.25, 0.5, 1];

const FAMILIES = ['linear', 'logistic', 'poisson', 'multinomial'] as const;
const STATUS = either('a number, text, true or false', anyNumber, text, flag);

export const REFERENCE = {
  rule: wholeNumber(0, MOST_CLUSTERS),
  help: 'The cluster that the others are compared with',
  otherwise: '0, the largest',
};

export const outcomeOptions = optionGroup('Outcome', {
  outcome: {
    rule: columnOrSeveral,
    help: 'One or more columns to regress on the cluster: linear, logistic or multinomial, by their values. They are not clustered',
    example: 'died,cost',
    common: true,
  },
  survival: {
    rule: listOf(columnName),
    help: 'The columns of the follow-up time and of the event, for Kaplan-Meier curves and Cox regression',
    example: 'years,died',
    common: true,
  },
  event: {
    rule: STATUS,
    help: 'The value of the outcome, or of the event column, that is the event',
    otherwise: '1 or a word such as dead or yes, else a guess with a warning',
  },
  events: {
    rule: byColumn(STATUS),
    help: 'The same by column, for several outcomes',
    example: 'died=1,smoker=Yes',
  },
  outcomeFamily: {
    rule: either(
      `one of ${showAll(FAMILIES)}, or an object of them by column`,
      oneOf(FAMILIES),
      byColumn(oneOf(FAMILIES)),
    ),
    help: 'The model of all outcomes, or models by column. Counts need poisson, for rate ratios',
    example: 'visits=poisson',
    otherwise: 'logistic for two values, multinomial for more categories, linear for other numbers',
  },
  exposure: {
    rule: either('a column, or an object of columns by outcome', text, byColumn(text)),
    help: 'A column of the person-time over which the counts were made, or such columns by outcome',
  },
  referenceLevels: {
    rule: byColumn(STATUS),
    help: 'By multinomial outcome, the category that the others are compared with',
    example: 'discharge=home',
    otherwise: 'the first',
  },
  treatment: {
    rule: columnName,
    help: "A column of arms, for the treatment's effect on each outcome within each cluster. It is not clustered",
  },
  control: {
    rule: STATUS,
    help: 'The arm of the `treatment` that the others are compared with',
    otherwise: '0 or a word such as placebo, else a guess with a warning',
  },
  censoring: {
    rule: listOf(STATUS),
    help: 'The values of the event column that mean censored. Any other value but the `event` is a competing cause',
    otherwise: '0 or words such as alive, with a warning if there are competing causes',
  },
  entry: {
    rule: columnName,
    help: 'A column of when each subject came under observation, on the clock of the follow-up time, as an age',
  },
  landmark: {
    rule: numberRule('a number of 0 or more', (value) => value >= 0),
    help: 'The follow-up time from which survival counts. Those whose follow-up ended before it are left out',
  },
  adjust: {
    rule: columnNames,
    help: 'Covariates of those regressions. They are not clustered unless named in `columns`',
    common: true,
  },
  predictiveValue: {
    rule: flag,
    default: false,
    help: 'Cross-validate how well each outcome is predicted by the covariates alone, with the classes, and with the clustered variables',
  },
  riskFactors: {
    rule: columnNames,
    help: 'Columns that may predict membership, for multinomial odds ratios. They are not clustered either',
    common: true,
  },
  reference: REFERENCE,
  correction: {
    rule: oneOf(['bch', 'none']),
    default: 'bch',
    help: 'How to allow for classification error, in a method that has posterior probabilities',
  },
  sensitivity: {
    rule: columnNames,
    help: 'Columns whose imputed values are shifted, to see whether the findings rest on their being missing at random',
  },
  deltas: {
    rule: narrowed(
      listOf(anyNumber),
      'up to 20 numbers from -10 to 10',
      (all) => all.length <= 20 && all.every((each) => Math.abs(each) <= 10),
    ),
    help: "Those shifts, in each column's standard deviations",
    otherwise: DEFAULT_DELTAS.join(', '),
  },
});
export type OutcomeOptions = OptionsOf<typeof outcomeOptions>;
