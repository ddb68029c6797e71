import { categoryOptions } from '../data/roles.js';
import { seriesOptions, timesOptions } from '../data/visits.js';
import { imputerOptions } from '../impute/imputer.js';
import { cellOptions } from '../prepare/options.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { columnName, columnNames } from '../runtime/rules.js';
import { outcomeOptions } from '../outcome/options.js';

const { outcome, survival, event, events, censoring, entry, adjust, riskFactors } = outcomeOptions;
const { outcomeFamily, exposure, referenceLevels, treatment, control } = outcomeOptions;

/** The methods' options that give a column another use than to be clustered. */
export const roleOptions = {
  outcome,
  survival,
  event,
  events,
  outcomeFamily,
  exposure,
  referenceLevels,
  treatment,
  control,
  censoring,
  entry,
  adjust,
  riskFactors,
  ...optionGroup('Columns', {
    samplingWeights: { rule: columnName, help: "A column of a survey's weights", otherwise: 'a likely one' },
    frequencyWeights: {
      rule: columnName,
      help: 'A column of how many subjects each row stands for',
      otherwise: 'a likely one',
    },
    strata: {
      rule: columnName,
      help: "A column of a survey's strata",
      otherwise: 'a likely one, beside a weight',
    },
    psu: {
      rule: columnName,
      help: 'A column of sampling units, clinics or families',
      otherwise: 'a likely one, beside a weight',
    },
    covariates: {
      rule: columnNames,
      help: 'Columns with an effect on the clustered columns or the response',
    },
    slopeCovariates: { rule: columnNames, help: 'Columns with an effect on the slope of the response' },
    classCovariates: { rule: columnNames, help: 'Columns whose effects on the response differ by class' },
    membership: { rule: columnNames, help: 'Columns that predict the class inside the model' },
    invariance: { rule: columnName, help: 'A column of groups between which to compare the classes' },
    auxiliary: imputerOptions.auxiliary,
    classColumn: { rule: columnName, help: 'Known classes, with which to label the clusters' },
  }),
};

export const inspectOptions = {
  ...categoryOptions,
  columns: { ...categoryOptions.columns, otherwise: 'all that describe the subjects' },
  ...seriesOptions,
  time: { ...seriesOptions.time, otherwise: 'told from its name, where ids repeat' },
  response: {
    ...seriesOptions.response,
    otherwise: 'one called response, else the first number that varies within subjects',
  },
  ...timesOptions,
  ...roleOptions,
  missingCodes: cellOptions.missingCodes,
};
export type InspectOptions = OptionsOf<typeof inspectOptions>;
