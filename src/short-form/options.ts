import { MOST_VARIABLES } from '../predict/short-form/model.js';
import { runOptions } from '../runtime/job.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { columnName, columnNames, numberFrom, wholeNumber } from '../runtime/rules.js';
import { predictOptions } from '../saved-model/new-rows.js';

const asFitted = (help: string) => ({ rule: columnName, help, otherwise: 'that of the fit' });

export const shortFormOptions = {
  ...optionGroup('Columns', {
    columns: {
      rule: columnNames,
      help: 'The variables to choose from',
      otherwise: 'all that the model uses, its covariates among them',
    },
    exclude: { rule: columnNames, help: 'Variables not to choose, such as those that are costly to measure' },
    samplingWeights: asFitted("A column of a survey's weights"),
    frequencyWeights: asFitted('A column of whole numbers: how many subjects have these same data'),
    strata: asFitted("A column of a survey's strata, for the intervals"),
    psu: asFitted('A column of sampling units, clinics or families. Each is held out whole'),
  }),
  ...optionGroup('Short form', {
    maxVariables: { rule: wholeNumber(1, MOST_VARIABLES), default: 8, help: 'The most variables to try' },
    tolerance: {
      rule: numberFrom(0, 0.5),
      default: 0.02,
      help: 'The accuracy that may be given up for a shorter form',
    },
  }),
  farValues: predictOptions.farValues,
  ...runOptions,
};
export type ShortFormOptions = OptionsOf<typeof shortFormOptions>;
