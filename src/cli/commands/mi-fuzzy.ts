import type { Command } from 'commander';
import { type MiFuzzyResult, miFuzzy } from '../../methods/mi-fuzzy/mi-fuzzy.js';
import {
  CATEGORY_FLAGS,
  FUZZY_FLAGS,
  IMPUTER_FLAGS,
  K,
  NO_STANDARDIZE,
  OUTCOME_FLAGS,
  camelCase,
  list,
  number,
} from '../flags.js';
import { addMethod } from '../method-command.js';
import { centerTable, evidenceTable, findingLines, imputedInputLines, regressionLines } from '../summary.js';

const EVIDENCE = {
  xieBeni: 'Xie-Beni',
  modularity: 'modularity',
  bootstrap: 'bootstrap',
  crossValidation: 'cross-validation',
  gain: 'gain',
  gap: 'gap',
};

export function addMiFuzzy(program: Command): void {
  addMethod<MiFuzzyResult>(program, {
    name: 'mi-fuzzy',
    description: 'cluster a table with gaps, by multiple imputation and fuzzy c-means',
    flags: {
      Columns: CATEGORY_FLAGS,
      Clustering: [
        K,
        [
          '--indices <a,b>',
          'of xie-beni, modularity, bootstrap, cross-validation (default: all)',
          (text, earlier) => list(text, earlier).map(camelCase),
        ],
        ['--select <index>', 'the index that chooses k (default: combined)', camelCase],
        ...FUZZY_FLAGS,
        NO_STANDARDIZE,
        ['--replicates <n>', 'stability replicates per imputation (default: 50 in all)', number],
        ['--gamma <x>', 'of the similarity behind modularity (default: 1 / columns)', number],
      ],
      Imputation: IMPUTER_FLAGS,
      Outcome: OUTCOME_FLAGS,
    },
    fit: miFuzzy,
    describeInput: imputedInputLines,
    describeFinding(result) {
      const collapsed = result.selection.filter(({ collapsed }) => collapsed > 0).map(({ k }) => k);
      const note =
        collapsed.length > 0
          ? [`  Centers coincide in some or all imputations at k = ${collapsed.join(', ')}.`]
          : [];
      return [
        findingLines(result),
        centerTable(result),
        [...evidenceTable(result, EVIDENCE), ...note],
        regressionLines(result.regression),
      ];
    },
  });
}
