import { percent, show } from '../../runtime/words.js';
import type { Words } from '../../summary/presentation.js';
import { tableSentence } from '../../summary/procedure.js';
import {
  centerTable,
  evidenceTable,
  findingLines,
  tableByK,
  tableInputLines,
  textTable,
} from '../../summary/summary.js';
import { profileTraits } from '../../summary/traits.js';
import type { IncompleteFuzzyResult } from './incomplete-fuzzy.js';

const EVIDENCE = {
  xieBeni: 'Xie-Beni',
  partitionCoefficient: 'partition coefficient',
  partitionEntropy: 'partition entropy',
};

export const words: Words<IncompleteFuzzyResult> = {
  input: tableInputLines,
  summary(result) {
    const { classifier } = result;
    const classes = classifier && [
      `The clusters give ${percent(classifier.accuracy)} of these rows their own ${show(classifier.column)}.`,
      ...textTable([
        ['cluster', ...classifier.classes.map(String)],
        ...classifier.shares.map((row, c) => [String(c), ...row.map(percent)]),
      ]),
    ];
    return [findingLines(result), centerTable(result), evidenceTable(result, EVIDENCE), classes ?? []];
  },
  traits: profileTraits,
  tables: (result) => [tableByK(result, EVIDENCE)],
  data: tableSentence,
  procedure({ fuzziness, model: { strategy } }, setting) {
    const details = `(fuzziness ${fuzziness}; norm: ${setting('norm')}; starts: ${setting('starts')})`;
    return [
      strategy === 'repair'
        ? `The data were clustered by fuzzy c-means with each missing value repaired for each cluster in each iteration ${details}, after Sarkar and Leong (2001).`
        : `The data were clustered by fuzzy c-means ${details}, with missing values handled by the "${strategy}" strategy (Sarkar and Leong 2001).`,
    ];
  },
};
