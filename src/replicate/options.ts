import { kOption } from '../cluster/k-range.js';
import { weightOptions } from '../mixture/options.js';
import { runOptions } from '../runtime/job.js';
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { predictOptions } from '../saved-model/new-rows.js';

const asFitted = <Option>(option: Option) => ({ ...option, otherwise: 'that of the first fit' });
const { id, dateOrder, times, farValues } = predictOptions;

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
  farValues,
  ...runOptions,
};
export type ReplicateOptions = OptionsOf<typeof replicateOptions>;
