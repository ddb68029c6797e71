import { CLASS_VARIANCES, FAMILIES, RANDOM_EFFECTS } from '../../mixture/trajectory/model.js';
import { findColumn } from '../../data/find-column.js';
import { CATEGORICAL } from '../../data/roles.js';
import { SUBJECT_ID } from '../../data/subjects.js';
import { seriesOptions, timesOptions, visitOptions } from '../../data/visits.js';
import { cellOptions, remedyOptions } from '../../prepare/options.js';
import { ORDERED } from '../../prepare/ordered.js';
import { runOptions } from '../../runtime/job.js';
import { type OptionsOf, type WithDefaults, optionGroup } from '../../runtime/options.js';
import {
  anyNumber,
  byColumn,
  columnName,
  columnNames,
  either,
  flag,
  isRecord,
  limits,
  listOf,
  narrowed,
  oneOf,
  oneOrMore,
  wholeNumber,
} from '../../runtime/rules.js';
import { kOption } from '../../cluster/k-range.js';
import { choiceOptions, emOptions, weightOptions } from '../../mixture/options.js';
import { outcomeOptions } from '../../outcome/options.js';
import { verdictOptions } from '../../verdict/options.js';

export const MOST_DEFAULT_K = 6;
export const MOST = { responses: 20, covariates: 30, knots: 20, degree: 5, grades: 50 };

const family = oneOf(FAMILIES);
const knotCount = wholeNumber(1, MOST.knots);

export const growthMixtureOptions = {
  ...optionGroup('Columns', { id: SUBJECT_ID }),
  ...seriesOptions,
  ...timesOptions,
  ...optionGroup('Columns', {
    response: {
      ...seriesOptions.response,
      rule: oneOrMore(columnName),
      help: 'What was measured: one column or several. In a wide table, a measure such as bdi, or its columns',
      otherwise: 'one called response, or the one measure with a column per wave',
    },
    covariates: {
      rule: columnNames,
      help: 'Columns with an effect on the response that is common to the classes',
    },
    slopeCovariates: {
      rule: columnNames,
      help: "Columns with an effect on both the level and the slope, as a trial's arm",
    },
    classCovariates: { rule: columnNames, help: 'Columns whose effects on the response differ by class' },
    membership: {
      rule: columnNames,
      help: 'Columns with one value per subject that predict the class inside the model, with odds ratios',
    },
    categorical: CATEGORICAL,
    ...weightOptions,
    sinceFirstVisit: visitOptions.sinceFirstVisit,
  }),
  ...optionGroup('Model', {
    degree: {
      rule: wholeNumber(0, MOST.degree),
      help: "Of the polynomial that is each class's curve",
      otherwise: 'the curve with the best BIC',
    },
    knots: {
      rule: either(
        `a number of knots from 1 to ${MOST.knots}, or a list of their times`,
        knotCount,
        narrowed(listOf(anyNumber), 'a list of times', ({ length }) => length > 0 && length <= MOST.knots),
      ),
      help: 'Make each curve a natural spline, with this many interior knots or with knots at these times',
    },
    random: {
      rule: oneOf(RANDOM_EFFECTS),
      help: 'The random effects: none, an intercept, a slope too, or on request a quadratic term too',
      otherwise: 'those with the best BIC',
    },
    classVariances: {
      rule: oneOf(CLASS_VARIANCES),
      default: 'none',
      help: 'Which variances differ by class: the residual one, those of the random effects, or both',
    },
    family: {
      rule: either(`${family.expected}, or an object of them by column`, family, byColumn(family)),
      help: 'The distribution of the responses, all alike or by column',
      example: 'poisson',
      otherwise: 'from the values if `robust`; else binary for two values, or normal',
    },
    limits: {
      rule: byColumn(limits),
      help: 'By bounded or censored normal response, its floor and ceiling',
      example: 'mmse=0..30',
      otherwise: 'its least and its greatest value',
    },
    ordered: { ...ORDERED, help: 'By ordinal response, its levels from low to high' },
    joint: {
      rule: flag,
      default: false,
      help: 'Model the event of `survival` together with the visits, by a Weibull hazard for each class and cause',
    },
    robust: {
      rule: flag,
      default: true,
      help: 'Guard against skew and wild values, by a fitting family, transforms and heavy tails',
    },
  }),
  ...optionGroup('Clustering', {
    k: kOption(`1 to the lesser of ${MOST_DEFAULT_K} and √(subjects/2)`),
    ...choiceOptions,
    ...emOptions,
  }),
  ...cellOptions,
  ...optionGroup('Remedies', {
    transform: {
      rule: remedyOptions.transform.rule,
      help: 'Model normal responses on another scale, all alike or by column. Auto takes the scale with the best likelihood for each skewed one',
      example: 'crp=log',
      otherwise: 'auto if `robust`',
    },
    farValues: {
      rule: cellOptions.farValues.rule,
      help: cellOptions.farValues.help,
      otherwise: 'gaps if `robust`',
    },
  }),
  ...verdictOptions,
  ...outcomeOptions,
  ...runOptions,
};
export type GrowthMixtureOptions = OptionsOf<typeof growthMixtureOptions>;
export type Resolved = WithDefaults<typeof growthMixtureOptions>;

/** An option's value for each response, where it may be one for all or an object by column. */
export function perResponse<Item>(
  option: Item | Readonly<Record<string, Item>> | undefined,
  name: string,
  responses: { name: string }[],
): (Item | undefined)[] {
  if (!isRecord(option)) return responses.map(() => option);
  const named = new Map(
    Object.entries(option).map(([column, item]) => [findColumn(responses, column, name), item]),
  );
  return responses.map((response) => named.get(response));
}
