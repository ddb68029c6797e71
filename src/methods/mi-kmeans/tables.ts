// The analysis of the complete cases beside that of the imputations.
import { clusterSizes } from '../../data/labels.js';
import { sumOf } from '../../data/sum.js';
import { countCell } from '../../result/cells.js';
import type { TextTable } from '../../result/text-table.js';
import { listed, withCommas } from '../../runtime/words.js';
import type { MiKMeansResult } from './mi-kmeans.js';

const MOST_NAMED = 30;

function comparisonTable({ completeCases, k, sizes, variables }: MiKMeansResult): TextTable[] {
  if (!completeCases) return [];
  const { rows, fit, message } = completeCases;
  const subjects = sumOf(sizes);
  const onlyIn = (own: string[], other: string[]) =>
    listed(
      own.filter((name) => !other.includes(name)),
      MOST_NAMED,
    ) || 'None';
  const ofFits = fit
    ? [
        ['Clusters', String(k), String(fit.k)],
        ['Variables kept', String(variables.length), String(fit.variables.length)],
        ['Kept by this analysis alone', onlyIn(variables, fit.variables), onlyIn(fit.variables, variables)],
      ]
    : [];
  return [
    {
      name: 'complete-cases',
      title: 'Multiple imputation and the complete-case analysis',
      note: message,
      head: ['Finding', 'Multiple imputation', 'Complete cases'],
      rows: [['Subjects', withCommas(subjects), countCell(rows, rows / subjects)], ...ofFits],
    },
  ];
}

function crossTable({ completeCases, sizes, labels }: MiKMeansResult, names: string[]): TextTable[] {
  const fit = completeCases?.fit;
  if (!fit) return [];
  const complete = (c: number) => fit.labels.filter((own, subject) => own >= 0 && labels[subject] === c);
  return [
    {
      name: 'complete-case-clusters',
      title: 'Where the complete-case analysis puts the subjects of each cluster',
      note: 'Its clusters have their own numbers, from the largest. Where it loses more of one cluster than of another, its shares are biased.',
      head: [
        'Multiple imputation',
        ...Array.from({ length: fit.k }, (_, c) => `Complete-case cluster ${c}`),
        'Left out for a missing value',
      ],
      rows: sizes.map((size, c) => {
        const counts = clusterSizes(complete(c), fit.k);
        const lost = size - sumOf(counts);
        return [names[c], ...counts.map(withCommas), countCell(lost, size > 0 ? lost / size : null)];
      }),
    },
  ];
}

export function completeCaseTables(result: MiKMeansResult, names: string[]): TextTable[] {
  return [...comparisonTable(result), ...crossTable(result, names)];
}
