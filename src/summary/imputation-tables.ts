// How far the clusters rest on the imputed values: tables 2 and 3 of Basagaña et al. (2013).
import { sumOf } from '../data/sum.js';
import type { Value } from '../data/table.js';
import type { ImputedClustering } from '../imputed-clustering/imputed-clustering.js';
import { decimalsFor, fixed, percentCell } from '../result/cells.js';
import { type Naming, levelName, nameWithUnit } from '../result/naming.js';
import type { TextTable } from '../result/text-table.js';
import { counted, figure, withCommas } from '../runtime/words.js';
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
      ...[box?.min, box?.lowerQuartile, box?.median, box?.upperQuartile, box?.max].map((share) =>
        fixed(share, 2),
      ),
    ]),
  };
}

/** How a row is named, and its figures written. */
interface Writing {
  name(column: string, level: Value | null): string;
  number(value: number | null, decimals: number): string;
}

const FOR_CSV: Writing = {
  name: (column, level) => (level === null ? column : `${column} = ${level}`),
  number: (value) => figure(value),
};

function columnRows(
  { column, levels, raw, imputed }: ColumnDescription,
  subjects: number,
  write: Writing,
): string[][] {
  const sides = [raw, imputed ?? raw];
  const decimals = decimalsFor(sides.flatMap(({ means }) => means ?? []));
  const cellsOf = ({ means, shares }: Comparison, level: number) =>
    means ? means.map((mean) => write.number(mean, decimals)) : (shares?.[level] ?? []).map(percentCell);
  const row = (level: number, isFirst: boolean) => [
    write.name(column, levels?.[level] ?? null),
    isFirst ? percentCell(1 - sumOf(raw.counts) / subjects) : '',
    ...sides.flatMap((side) => [...cellsOf(side, level), isFirst ? write.number(side.statistic, 1) : '']),
  ];
  if (!levels) return [row(0, true)];
  return [...levels.keys()].slice(levels.length === 2 ? 1 : 0).map((level, place) => row(level, place === 0));
}

export function observedAndImputedTable(result: ImputedClustering, naming: Naming): TextTable {
  const names = naming.groups;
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
  const shown = (counts: number[]) => [
    ...counts.map((count, c) => `${names[c]}\nn\u00a0=\u00a0${fixed(count, 0)}`),
    'F or χ²',
  ];
  const columns = description.columns.filter(({ clustered, imputed }) => clustered && imputed);
  const labelOf = (column: string, level: Value | null) =>
    level === null ? nameWithUnit(naming, column) : levelName(naming, column, level);
  return {
    name: 'observed-and-imputed',
    title: 'The clustered variables, as observed and as imputed',
    note:
      'Means or shares. Observed: the values that are not missing, with any beyond a limit of detection at that limit, by the final cluster. ' +
      `Imputed: the mean over ${counted(imputation.imputations, 'imputation')}, each with its own assignment; n is then the median size, which ranges from ${ranges.join(', ')}. ` +
      'F, or χ² for categories, is larger where a variable parts the clusters more. It is no test, since the clusters were made to differ.',
    spanners: [
      { title: 'Observed', from: 2, count: sizes.length + 1 },
      { title: 'Imputed', from: sizes.length + 3, count: medians.length + 1 },
    ],
    head: ['Variable', 'Missing', ...shown(sizes), ...shown(medians)],
    rows: columns.flatMap((column) => columnRows(column, sumOf(sizes), { name: labelOf, number: fixed })),
    csvHead: ['Variable', 'Missing', ...heads('Observed', sizes), ...heads('Imputed', medians)],
    csvRows: columns.flatMap((column) => columnRows(column, sumOf(sizes), FOR_CSV)),
  };
}

/** None if nothing was imputed. */
export function imputationTables(
  result: ImputedClustering,
  naming: Naming,
  shares = assignmentShares(result),
): TextTable[] {
  if (!result.description.imputedSizes) return [];
  return [assignmentTable(shares, naming.groups), observedAndImputedTable(result, naming)];
}
