import type { Command } from 'commander';
import { type ZeroInflatedResult, zeroInflated } from '../../methods/zero-inflated/zero-inflated.js';
import { counted } from '../../runtime/words.js';
import { COLUMN_FLAGS, K, list, number, numberOrText, pairs } from '../flags.js';
import { addMethod } from '../method-command.js';
import { clusterTable, evidenceTable, findingLines, tableInputLines } from '../summary.js';

const EVIDENCE = {
  logLikelihood: 'log-likelihood',
  parameterCount: 'parameters',
  bic: 'BIC',
  aic: 'AIC',
  icl: 'ICL',
  nec: 'NEC',
  awe: 'AWE',
};
const minimumByColumn = pairs('1, observed, or pcl=17,phq=0', number);

export function addZeroInflated(program: Command): void {
  addMethod<ZeroInflatedResult>(program, {
    name: 'zero-inflated',
    description: 'cluster amounts or counts with piles of zeros, by log-normal or Poisson mixtures',
    flags: {
      Columns: [
        ...COLUMN_FLAGS,
        [
          '--minimum <value>',
          "a scale's lowest score: a number, observed, or by column as pcl=17",
          (text, earlier) => (text.includes('=') ? minimumByColumn(text, earlier) : numberOrText(text)),
        ],
      ],
      Clustering: [
        K,
        ['--family <name>', 'lognormal or poisson (default: poisson for whole numbers)'],
        ['--zeros <name>', 'patterns or independent (default: patterns for up to 3 columns)'],
        ['--parameters <a,b>', 'shared, by-pattern (default: both)', list],
        [
          '--covariance <a,b>',
          'log-normal models such as EEE,VVV (default: all 14)',
          (text, earlier) => list(text.toUpperCase(), earlier),
        ],
        ['--no-drop-patterns', 'keep patterns that a cluster does not use'],
        ['--select <criterion>', 'bic, aic, icl, nec or awe (default: bic)', (text) => text.toLowerCase()],
        ['--starts <n>', '(default: 10)', number],
        ['--max-iterations <n>', 'per fit (default: 2000)', number],
        ['--tolerance <x>', 'log-likelihood per subject (default: 1e-9)', number],
      ],
    },
    fit: zeroInflated,
    describeInput: tableInputLines,
    describeFinding(result) {
      const { family, variant, allZeroCluster, sizes, variables, parameters, model } = result;
      const traits = [
        `${variant.zeros === 'patterns' ? `${variant.parameters} parameters` : 'independent zeros'}`,
        ...(variant.covariance ? [`covariance ${variant.covariance}`] : []),
      ];
      const zeroGroup = (value: number | null) => (allZeroCluster === null ? [] : [value]);
      const rows = variables.flatMap((name, j): [string, (number | null)[]][] => [
        [
          `${name}: structural zeros`,
          [...parameters.clusters.map(({ zeroChance }) => Number(zeroChance[j].toFixed(2))), ...zeroGroup(1)],
        ],
        [
          `${name}: otherwise about`,
          [
            ...parameters.clusters.map(
              ({ typical }) => typical[j] && Number((typical[j] + model.minima[j]).toPrecision(3)),
            ),
            ...zeroGroup(null),
          ],
        ],
      ]);
      return [
        [
          ...findingLines(result),
          `The model is zero-inflated ${family === 'poisson' ? 'Poisson' : 'log-normal'}, with ${traits.join(' and ')}.`,
          ...(allZeroCluster === null
            ? []
            : [
                `Group ${allZeroCluster} holds the ${counted(sizes[allZeroCluster], 'subject')} with only zeros.`,
              ]),
        ],
        clusterTable(result, rows),
        evidenceTable(result, EVIDENCE),
      ];
    },
  });
}
