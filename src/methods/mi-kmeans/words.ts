import { clusterNames } from '../../result/clustering.js';
import { figure, percent } from '../../runtime/words.js';
import { assignmentTable, imputationTables } from '../../summary/imputation-tables.js';
import type { Words } from '../../summary/presentation.js';
import { BY_VOTE, imputationSentence, scaledData, tableSentence } from '../../summary/procedure.js';
import {
  centerTable,
  evidenceTable,
  findingLines,
  imputedInputLines,
  tableByK,
  tableLines,
} from '../../summary/summary.js';
import { profileTraits } from '../../summary/traits.js';
import type { MiKMeansResult } from './mi-kmeans.js';
import { completeCaseTables } from './tables.js';

const EVIDENCE = {
  wins: 'wins',
  critCF: 'median CritCF',
  critCFMin: 'least',
  critCFMax: 'most',
  variables: 'variables',
};

export const words: Words<MiKMeansResult> = {
  input: imputedInputLines,
  summary(result) {
    const { variableFrequencies, assignment, kappas, sufficiency, completeCases } = result;
    const kept = variableFrequencies
      .filter(({ share }) => share > 0)
      .map(({ column, share }) => `${column} ${percent(share)}`);
    const votes = tableLines(assignmentTable(assignment, clusterNames(result)));
    return [
      findingLines(result),
      centerTable(result),
      evidenceTable(result, EVIDENCE),
      sufficiency
        ? [`Kept by the searches: ${kept.join(', ')}.`, ...(sufficiency.enough ? [sufficiency.message] : [])]
        : [],
      sufficiency
        ? [
            `Each imputation agrees with the vote at a kappa of ${figure(Math.min(...kappas))} or more.`,
            ...votes,
          ]
        : [],
      completeCases ? [completeCases.message] : [],
    ];
  },
  traits: profileTraits,
  tables: (result, naming) => [
    tableByK(result, EVIDENCE),
    ...imputationTables(result, naming, result.assignment),
    ...completeCaseTables(result, naming.groups),
  ],
  data: tableSentence,
  procedure: ({ imputation }, setting) => [
    imputationSentence(imputation, setting),
    `${scaledData(setting)} were clustered by k-means (distance: ${setting('distance')}; variable search: ${setting('search')}; starts: ${setting('starts')}), with fits compared by CritCF (Basagaña et al. 2013).`,
    BY_VOTE,
  ],
};
