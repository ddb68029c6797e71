import { kOption } from '../cluster/k-range.js';
import { weightOptions } from '../mixture/options.js';
import { outcomeOptions } from '../outcome/options.js';
import { runOptions } from '../runtime/job.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { byColumn, listOf, positiveNumber } from '../runtime/rules.js';
import { predictOptions } from '../saved-model/new-rows.js';

const asFitted = <Option>(option: Option) => ({ ...option, otherwise: 'that of the first fit' });
const { id, dateOrder, times, farValues } = predictOptions;
const { rule: STATUS } = outcomeOptions.control;

export const replicateOptions = {
  id,
  dateOrder,
  times,
  ...optionGroup('Columns', {
    samplingWeights: asFitted(weightOptions.samplingWeights),
    frequencyWeights: asFitted(weightOptions.frequencyWeights),
    strata: asFitted(weightOptions.strata),
    psu: asFitted(weightOptions.psu),
  }),
  ...optionGroup('Clustering', {
    k: {
      ...kOption("from the method's least to the first fit's greatest, and past its choice"),
      help: 'The number of clusters of the fresh fit, or a range to search',
    },
  }),
  ...optionGroup('Outcome', {
    events: {
      rule: byColumn(STATUS),
      help: "By outcome or event column, the second cohort's value for the event",
      example: 'died=2',
      otherwise: 'that of the first fit',
    },
    control: asFitted({ rule: STATUS, help: "The second cohort's value for the control arm" }),
    codes: {
      rule: byColumn(listOf(STATUS)),
      help: "By outcome or treatment, the second cohort's values for those of the first, in the order that the warning gives",
      example: 'discharge=0+1+2',
    },
    unitFactors: {
      rule: byColumn(positiveNumber),
      help: "By outcome or follow-up time, what the second cohort's values are multiplied by to have the unit of the first",
      example: 'cost=0.01',
    },
  }),
  farValues,
  ...runOptions,
};
export type ReplicateOptions = OptionsOf<typeof replicateOptions>;
