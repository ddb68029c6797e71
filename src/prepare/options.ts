// The remedies for what the checks find. None is on by default.
import { type OptionsOf, optionGroup } from '../runtime/options.js';
import { anyNumber, byColumn, columnNames, either, flag, listOf, oneOf, text } from '../runtime/rules.js';

const KINDS = oneOf(['auto', 'log', 'root', 'none']);

export const cellOptions = optionGroup('Remedies', {
  farValues: {
    rule: oneOf(['keep', 'gaps']),
    default: 'keep',
    help: 'What becomes of values that lie far from the rest of their column',
  },
  missingCodes: {
    rule: byColumn(listOf(anyNumber)),
    help: 'By column, numbers that stand for a missing value',
    example: 'phq1=7+9',
  },
});

export const tableOptions = {
  ...cellOptions,
  ...optionGroup('Remedies', {
    fillSkipped: {
      rule: byColumn(either('a number or text', anyNumber, text)),
      help: 'By column, the value for the empty cells that its skip pattern explains',
      example: 'cigarettes=0',
    },
    censored: {
      rule: either('true, false or a list of columns', flag, columnNames),
      default: false,
      help: 'Read cells such as <0.1 and >500 as lying beyond that limit: in the columns listed, or in all',
    },
  }),
};

export const remedyOptions = {
  ...optionGroup('Remedies', {
    transform: {
      rule: either('"auto", "log", "root" or "none", or an object of them by column', KINDS, byColumn(KINDS)),
      default: 'none',
      help: 'Model numbers on another scale, all alike or by column. Auto takes the least skewed scale for each skewed column',
      example: 'crp=log',
      common: true,
    },
  }),
  ...tableOptions,
};
export type RemedyOptions = OptionsOf<typeof remedyOptions>;
