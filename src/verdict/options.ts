import { optionGroup } from '../runtime/options.js';
import { flag, wholeNumber } from '../runtime/rules.js';

export const stabilityOptions = optionGroup('Checks', {
  bootstraps: {
    rule: wholeNumber(0, 10_000),
    default: 20,
    help: "Refits to bootstrap samples, which give each cluster's stability",
  },
});

export const verdictOptions = {
  ...optionGroup('Checks', {
    structure: { rule: flag, default: true, help: 'Test whether there are groups at all' },
  }),
  ...stabilityOptions,
};
