import type { Command } from 'commander';
import {
  type IncompleteFuzzyResult,
  incompleteFuzzy,
} from '../../methods/incomplete-fuzzy/incomplete-fuzzy.js';
import { percent, show } from '../../runtime/words.js';
import { COLUMN_FLAGS, FUZZY_FLAGS, K, NO_STANDARDIZE, camelCase, number, pairs } from '../flags.js';
import { addMethod } from '../method-command.js';
import { centerTable, evidenceTable, findingLines, tableInputLines } from '../summary.js';
import { textTable } from '../terminal.js';

export function addIncompleteFuzzy(program: Command): void {
  addMethod<IncompleteFuzzyResult>(program, {
    name: 'incomplete-fuzzy',
    description: 'cluster a table with gaps in one pass, repairing each gap for each cluster',
    flags: {
      Columns: [
        ...COLUMN_FLAGS,
        ['--class-column <column>', 'known classes, with which to label the clusters'],
      ],
      Clustering: [
        K,
        ['--select <index>', 'xie-beni (the default), partition-coefficient or partition-entropy', camelCase],
        ['--strategy <name>', 'repair, partial, mean, hot-deck, regression or em (default: repair)'],
        ['--norm <name>', 'euclidean, diagonal or mahalanobis (default: diagonal)'],
        [
          '--weights <a=x>',
          "the columns' importance in a repair, as age=2,bmi=0.5",
          pairs('age=2,bmi=0.5', number),
        ],
        ...FUZZY_FLAGS,
        NO_STANDARDIZE,
      ],
    },
    fit: incompleteFuzzy,
    describeInput: tableInputLines,
    describeFinding(result) {
      const { classifier } = result;
      const classes = classifier && [
        `The clusters give ${percent(classifier.accuracy)} of these rows their own ${show(classifier.column)}.`,
        ...textTable([
          ['cluster', ...classifier.classes.map(String)],
          ...classifier.shares.map((row, c) => [String(c), ...row.map(percent)]),
        ]),
      ];
      const evidence = evidenceTable(result, {
        xieBeni: 'Xie-Beni',
        partitionCoefficient: 'partition coefficient',
        partitionEntropy: 'partition entropy',
      });
      return [findingLines(result), centerTable(result), evidence, classes ?? []];
    },
  });
}
