import type { Command } from 'commander';
import { type MiKMeansResult, miKMeans } from '../../methods/mi-kmeans/mi-kmeans.js';
import { figure, percent } from '../../runtime/words.js';
import {
  CATEGORY_FLAGS,
  IMPUTER_FLAGS,
  K,
  NO_STANDARDIZE,
  OUTCOME_FLAGS,
  list,
  number,
  numberOrText,
} from '../flags.js';
import { addMethod } from '../method-command.js';
import { centerTable, evidenceTable, findingLines, imputedInputLines, regressionLines } from '../summary.js';
import { textTable } from '../terminal.js';

const EVIDENCE = {
  wins: 'wins',
  critCF: 'median CritCF',
  critCFMin: 'least',
  critCFMax: 'most',
  variables: 'variables',
};

export function addMiKMeans(program: Command): void {
  addMethod<MiKMeansResult>(program, {
    name: 'mi-kmeans',
    description: 'cluster a table with gaps by multiple imputation and k-means, selecting the variables',
    flags: {
      Columns: CATEGORY_FLAGS,
      Clustering: [
        K,
        ['--search <direction>', 'backward, forward or none (default: backward)'],
        ['--stop-early', 'end a search at its first step without gain'],
        ['--max-variables <n>', 'the most that a search may keep', number],
        ['--select <rule>', 'the k with the most wins, or the highest median (default: wins)'],
        [
          '--keep <rule>',
          'the final variables: a share, median, or a,b (default: 0.5)',
          (text) =>
            text === 'median' || typeof numberOrText(text) === 'number' ? numberOrText(text) : list(text, []),
        ],
        ['--distance <name>', 'manhattan or euclidean (default: manhattan)'],
        ['--center <name>', 'mean or median (default: mean)'],
        ['--start <a,b>', 'of k-means++, complete-linkage, random (default: the first two)', list],
        ['--starts <n>', 'starts per fit (default: 10)', number],
        ['--max-iterations <n>', 'per fit (default: 200)', number],
        NO_STANDARDIZE,
        ['--no-complete-cases', 'skip the comparison with the complete rows alone'],
      ],
      Imputation: IMPUTER_FLAGS,
      Outcome: OUTCOME_FLAGS,
    },
    fit: miKMeans,
    describeInput: imputedInputLines,
    describeFinding(result) {
      const { variableFrequencies, assignment, kappas, sufficiency, completeCases } = result;
      const kept = variableFrequencies
        .filter(({ share }) => share > 0)
        .map(({ column, share }) => `${column} ${percent(share)}`);
      const votes = textTable([
        ['share of votes', 'least', 'lower quartile', 'median', 'upper quartile', 'most'],
        ...assignment.map((box, c) => [
          `cluster ${c}`,
          ...[box?.min, box?.lowerQuartile, box?.median, box?.upperQuartile, box?.max].map((value) =>
            figure(value),
          ),
        ]),
      ]);
      return [
        findingLines(result),
        centerTable(result),
        evidenceTable(result, EVIDENCE),
        sufficiency
          ? [
              `Kept by the searches: ${kept.join(', ')}.`,
              ...(sufficiency.enough ? [sufficiency.message] : []),
            ]
          : [],
        sufficiency
          ? [
              `Each imputation agrees with the vote at a kappa of ${figure(Math.min(...kappas))} or more.`,
              ...votes,
            ]
          : [],
        completeCases ? [completeCases.message] : [],
        regressionLines(result.regression),
      ];
    },
  });
}
