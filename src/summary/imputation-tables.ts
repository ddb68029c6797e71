// How far the clusters rest on the imputed values: tables 2 and 3 of Basagaña et al. (2013).
import { sumOf } from '../data/sum.js';
import type { ImputedClustering } from '../imputed-clustering/imputed-clustering.js';
import type { TextTable } from '../result/text-table.js';
import { counted, figure, percent, withCommas } from '../runtime/words.js';
import { type Quartiles, quartiles } from '../statistics/quantiles.js';
import type { Comparison } from '../synthesize/compare.js';
import type { ColumnDescription } from '../synthesize/describe.js';

/** Per cluster, the distribution of the share of imputations that put its subjects there. */
export function assignmentShares({ sizes, labels, votes }: ImputedClustering): (Quartiles | null)[] {
  const shares = sizes.map((): number[] => []);
  labels.forEach((label, subject) => {
    const own = votes[subject];
    if (own) shares[label].push(own[label] / sumOf(own));
  });
  return shares.map(quartiles);
}

export function assignmentTable(shares: (Quartiles | null)[], names: string[]): TextTable {
  return {
    name: 'assignment',
    title: 'Frequency of assignment to the cluster, over the imputations',
    note: 'For each subject, the share of the imputations that put them in their final cluster. Shares well below 1 mean that the missing values leave the assignment in doubt.',
    head: ['Cluster', 'Minimum', 'First quartile', 'Median', 'Third quartile', 'Maximum'],
    rows: shares.map((box, c) => [
      names[c],
      ...[box?.min, box?.lowerQuartile, box?.median, box?.upperQuartile, box?.max].map(
        (share) => share?.toFixed(2) ?? '-',
      ),
    ]),
  };
}

/** Of one level, or of a number. */
function cellsOf({ means, shares }: Comparison, level: number): string[] {
  return means
    ? means.map((mean) => figure(mean))
    : (shares?.[level] ?? []).map((share) => (share === null ? '-' : percent(share)));
}

function columnRows({ column, missing, levels, raw, imputed }: ColumnDescription): string[][] {
  const sides = [raw, imputed ?? raw];
  const row = (name: string, level: number, isFirst: boolean) => [
    name,
    isFirst ? percent(missing) : '',
    ...sides.flatMap((side) => [...cellsOf(side, level), isFirst ? figure(side.statistic) : '']),
  ];
  if (!levels) return [row(column, 0, true)];
  const rows = levels.map((level, at) => ({ name: `${column} = ${String(level)}`, at }));
  return rows.slice(levels.length === 2 ? 1 : 0).map(({ name, at }, place) => row(name, at, place === 0));
}

export function observedAndImputedTable(result: ImputedClustering, names: string[]): TextTable {
  const { description, sizes, imputation } = result;
  const imputedSizes = description.imputedSizes ?? [];
  const heads = (side: string, counts: number[]) => [
    ...counts.map((count, c) => `${side}: ${names[c]}, n\u00a0=\u00a0${withCommas(Math.round(count))}`),
    `${side}: F or χ²`,
  ];
  const ranges = imputedSizes.flatMap((box, c) =>
    box ? `${withCommas(box.min)} to ${withCommas(box.max)} for ${names[c]}` : [],
  );
  const medians = imputedSizes.map((box) => box?.median ?? 0);
  return {
    name: 'observed-and-imputed',
    title: 'The clustered variables, as observed and as imputed',
    note:
      'Means or shares. Observed: the values that are not missing, by the final cluster. ' +
      `Imputed: the mean over ${counted(imputation.imputations, 'imputation')}, each with its own assignment; n is then the median size, which ranges from ${ranges.join(', ')}. ` +
      'F, or χ² for categories, is larger where a variable parts the clusters more. It is no test, since the clusters were made to differ.',
    head: ['Variable', 'Missing', ...heads('Observed', sizes), ...heads('Imputed', medians)],
    rows: description.columns.filter(({ clustered, imputed }) => clustered && imputed).flatMap(columnRows),
  };
}

/** None if nothing was imputed. */
export function imputationTables(
  result: ImputedClustering,
  names: string[],
  shares = assignmentShares(result),
): TextTable[] {
  if (!result.description.imputedSizes) return [];
  return [assignmentTable(shares, names), observedAndImputedTable(result, names)];
}
