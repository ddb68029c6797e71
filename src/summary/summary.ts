// The parts of a summary that the methods share.
import type { SetAside } from '../data/roles.js';
import type { Missingness } from '../impute/missingness.js';
import { ABANDONED_FIT } from '../result/abandoned.js';
import { inAscii, steady } from '../result/cells.js';
import type { Clustering } from '../result/clustering.js';
import { capitalized, counted, figure, showAll, withCommas } from '../runtime/words.js';
import { nounOf } from '../result/noun.js';
import { INDENT, type TextTable } from '../result/text-table.js';
import type { ImputedClustering } from '../imputed-clustering/imputed-clustering.js';
import { clusterShares, designLines } from './design.js';
import { imputationsLine, missingLine, sampledLines, setAsideLines, unsureLine } from './sentences.js';
import { structureLines, verdictOf } from './headline.js';

const MOST_ROWS = 30;
const ABANDONED_NOTE = `A † marks ${ABANDONED_FIT}.`;

export function columnLines(verb: string, used: readonly string[], setAside: readonly SetAside[]): string[] {
  return [`${verb} ${counted(used.length, 'column')}: ${showAll(used, 20)}.`, ...setAsideLines(setAside)];
}

export function tableInputLines(result: Clustering & { missingness: Missingness }): string[] {
  const { variables, setAside, missingness } = result;
  return [...columnLines('Clustered', variables, setAside), missingLine(missingness), ...designLines(result)];
}

export function imputedInputLines(result: ImputedClustering): string[] {
  const { imputer, imputations } = result.imputation;
  return [
    ...tableInputLines(result),
    ...(imputer === 'none' ? [] : [imputationsLine('Used', imputations, imputer)]),
  ];
}

export function findingLines(result: Clustering): string[] {
  return [
    `${verdictOf(result)} ${result.reason}`,
    ...structureLines(result),
    ...sampledLines(result),
    unsureLine(result),
  ];
}

/** A column per cluster: its size and mean certainty, then the rows given. */
export function clusterTable(
  result: Clustering,
  rows: [name: string, values: (number | null)[]][],
): string[] {
  const { sizes, weightedSizes, labels, certainty, stability } = result;
  const weights = result.samplingWeights ?? result.frequencies;
  const shares = clusterShares(result);
  const sums = sizes.map(() => 0);
  const totals = sizes.map(() => 0);
  labels.forEach((label, row) => {
    if (label < 0) return;
    sums[label] += (certainty[row] ?? 0) * (weights?.[row] ?? 1);
    totals[label] += weights?.[row] ?? 1;
  });
  const head = [
    [nounOf(result).one, ...sizes.map((_, c) => String(c))],
    ['subjects', ...sizes.map((size, c) => withCommas(size) + (weightedSizes ? '' : ` (${shares[c]})`))],
    ...(weightedSizes ? [['weighted share', ...shares]] : []),
    ['mean certainty', ...totals.map((total, c) => (total > 0 ? (sums[c] / total).toFixed(2) : '-'))],
  ];
  if (stability.some((value) => value !== null))
    head.push(['stability', ...stability.map((value) => value?.toFixed(2) ?? '-')]);
  const body = rows.map(([name, values]) => [name, ...values.map((value) => figure(value))]);
  return shortTable(head, body);
}

export function centerTable(result: Clustering & { features: string[]; centers: number[][] }): string[] {
  return clusterTable(
    result,
    result.features.map((name, j) => [name, result.centers.map((center) => center[j])]),
  );
}

/** A row per k, with the chosen one and any `abandoned` marked. Columns without a value are left out. */
export function tableByK({ k, selection }: Clustering, columns: Record<string, string>): TextTable {
  const shown = Object.entries(columns).filter(([field]) => selection.some((row) => row[field] !== null));
  const anyAbandoned = selection.some((row) => row.abandoned);
  const head = ['k', ...shown.map(([, title]) => title)];
  const figures = shown.map(([field]) => {
    const values = selection.map((row) => row[field]);
    return values.every((value) => Number.isInteger(value ?? 0)) ? steady(values, 1) : steady(values);
  });
  return {
    name: 'fits',
    title: 'Fit by number of clusters',
    note: `The star marks the k that was chosen.${anyAbandoned ? ` ${ABANDONED_NOTE}` : ''}`,
    head: ['k', ...shown.map(([, title]) => capitalized(title))],
    rows: selection.map((row, at) => [
      `${row.k}${row.k === k ? ' *' : ''}${row.abandoned ? ' †' : ''}`,
      ...figures.map((column) => column[at]),
    ]),
    cells: [
      [...head, 'chosen', ...(anyAbandoned ? ['abandoned'] : [])],
      ...selection.map((row) => [
        row.k,
        ...shown.map(([field]) => row[field]),
        row.k === k,
        ...(anyAbandoned ? [Boolean(row.abandoned)] : []),
      ]),
    ],
  };
}

export function evidenceTable(result: Clustering, columns: Record<string, string>): string[] {
  const { head, rows } = tableByK(result, columns);
  return [
    ...textTable([head, ...rows]),
    ...(result.selection.some((row) => row.abandoned) ? [ABANDONED_NOTE] : []),
  ];
}

/** For the terminal. */
export function tableLines(table: TextTable, aside = ''): string[] {
  const { title, head, rows, spanners = [] } = table;
  const above = head.map((_, column) => spanners.find(({ from }) => from === column)?.title ?? '');
  const heads = [...(spanners.length > 0 ? [above] : []), head.map((cell) => cell.replaceAll('\n', ', '))];
  return rows.length > 0 ? [`${title}${aside}:`, ...shortTable(heads, rows)] : [];
}

function shortTable(head: string[][], rows: string[][]): string[] {
  const lines = textTable([...head, ...rows.slice(0, MOST_ROWS)]);
  if (rows.length > MOST_ROWS) lines.push(`  (${rows.length - MOST_ROWS} more rows are in the full result)`);
  return lines;
}

/** Columns aligned right, the first one left. */
export function textTable(rows: readonly string[][]): string[] {
  const plain = rows.map((row) => row.map((cell) => inAscii(cell).replace(INDENT, '  ').replace(/\s/g, ' ')));
  const widths = plain[0].map((_, j) => Math.max(...plain.map((row) => row[j].length)));
  return plain.map((row) =>
    `  ${row.map((cell, j) => (j === 0 ? cell.padEnd(widths[j]) : cell.padStart(widths[j]))).join('  ')}`.trimEnd(),
  );
}
