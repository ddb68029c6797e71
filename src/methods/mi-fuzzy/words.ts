import { imputationTables } from '../../summary/imputation-tables.js';
import type { Words } from '../../summary/presentation.js';
import { BY_VOTE, imputationSentence, scaledData, tableSentence } from '../../summary/procedure.js';
import {
  centerTable,
  evidenceTable,
  findingLines,
  imputedInputLines,
  tableByK,
} from '../../summary/summary.js';
import { profileTraits } from '../../summary/traits.js';
import type { MiFuzzyResult } from './mi-fuzzy.js';

const EVIDENCE = {
  xieBeni: 'Xie-Beni',
  modularity: 'modularity',
  bootstrap: 'bootstrap',
  crossValidation: 'cross-validation',
  gain: 'gain',
  gap: 'gap',
};

export const words: Words<MiFuzzyResult> = {
  input: imputedInputLines,
  summary(result) {
    const collapsed = result.selection.filter(({ collapsed }) => collapsed > 0).map(({ k }) => k);
    const note =
      collapsed.length > 0
        ? [`  Centers coincide in some or all imputations at k = ${collapsed.join(', ')}.`]
        : [];
    return [findingLines(result), centerTable(result), [...evidenceTable(result, EVIDENCE), ...note]];
  },
  traits: profileTraits,
  tables: (result, naming) => [tableByK(result, EVIDENCE), ...imputationTables(result, naming)],
  data: tableSentence,
  procedure: ({ imputation, fuzziness }, setting) => [
    imputationSentence(imputation, setting),
    `${scaledData(setting)} were clustered by fuzzy c-means (fuzziness ${fuzziness}; starts: ${setting('starts')}), with multiple-imputation-based validation (Zhang et al. 2016).`,
    BY_VOTE,
  ],
};
