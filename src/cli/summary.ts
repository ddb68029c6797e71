// The parts of a summary that the commands share.
import type { SetAside } from '../data/roles.js';
import type { Table } from '../data/table.js';
import type { Missingness } from '../impute/missingness.js';
import type { Clustering } from '../methods/clustering.js';
import type { ImputedClustering } from '../methods/imputed-clustering.js';
import { counted, percent, rounded, show, showAll, withCommas } from '../runtime/words.js';
import type { PooledRegression } from '../synthesize/pool-regression.js';
import { textTable } from './terminal.js';

const MOST_PROFILE_ROWS = 30;
const UNSURE = 0.6;

export const figure = (value: number | null | undefined, digits = 3): string =>
  value === null || value === undefined
    ? '-'
    : rounded(value, Math.max(digits, Math.min(12, String(Math.round(Math.abs(value))).length)));

export function readLine({ rowCount, columns, notes = [] }: Table): string {
  return `Read ${counted(rowCount, 'row')} and ${counted(columns.length, 'column')}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}.`;
}

export function setAsideLines(setAside: readonly SetAside[]): string[] {
  const byReason = new Map<string, string[]>();
  for (const { column, reason } of setAside) byReason.set(reason, [...(byReason.get(reason) ?? []), column]);
  return [...byReason].map(([reason, columns]) => `Set aside ${showAll(columns, 40)}: ${reason}.`);
}

export function columnLines(verb: string, used: readonly string[], setAside: readonly SetAside[]): string[] {
  return [`${verb} ${counted(used.length, 'column')}: ${showAll(used, 20)}.`, ...setAsideLines(setAside)];
}

export function missingLine({ missingCells, share, rows, completeRows }: Missingness): string {
  if (missingCells === 0) return 'No cell is missing.';
  return `Missing: ${percent(share)} of the cells considered (${withCommas(missingCells)}, in ${counted(rows - completeRows, 'row')}).`;
}

export const IMPUTERS = {
  normal: 'from a normal model',
  chained: 'by chained equations',
  supplied: 'that came with the data',
};

export function imputedInputLines({
  variables,
  setAside,
  missingness,
  imputation,
}: ImputedClustering): string[] {
  const { imputer, imputations } = imputation;
  return [
    ...columnLines('Clustered', variables, setAside),
    missingLine(missingness),
    ...(imputer === 'none' ? [] : [`Used ${counted(imputations, 'imputation')} ${IMPUTERS[imputer]}.`]),
  ];
}

export function regressionLines(regression: PooledRegression | null): string[] {
  if (!regression) return [];
  const { outcome, event, terms, confidence } = regression;
  const rows = terms.slice(event === null ? 0 : 1).map(({ term, oddsRatio, p, ...own }) => {
    const { estimate, lower, upper } = oddsRatio ?? own;
    return [
      term,
      figure(estimate),
      `${figure(lower)} to ${figure(upper)}`,
      p !== null && p < 0.001 ? '<0.001' : figure(p, 2),
    ];
  });
  return [
    `${event === null ? `Linear regression of ${show(outcome)}` : `Logistic regression of ${show(outcome)} = ${show(event)}`}, against cluster 0:`,
    ...textTable([
      ['term', event === null ? 'estimate' : 'odds ratio', `${percent(confidence)} interval`, 'p'],
      ...rows,
    ]),
  ];
}

export function findingLines(
  { k, reason, certainty }: Clustering,
  verdict = `Found ${counted(k, 'cluster')}.`,
): string[] {
  const unsure = certainty.filter((value) => value !== null && value < UNSURE).length;
  return [`${verdict} ${reason}`, `Certainty is below ${UNSURE} for ${counted(unsure, 'subject')}.`];
}

/** A column per cluster: its size and mean certainty, then the rows given. */
export function clusterTable(
  { sizes, labels, certainty }: Clustering,
  rows: [name: string, values: (number | null)[]][],
): string[] {
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const sums = sizes.map(() => 0);
  labels.forEach((label, row) => label >= 0 && (sums[label] += certainty[row] ?? 0));
  const lines = textTable([
    ['cluster', ...sizes.map((_, c) => String(c))],
    ['subjects', ...sizes.map((size) => `${withCommas(size)} (${percent(size / total)})`)],
    ['mean certainty', ...sizes.map((size, c) => (size > 0 ? (sums[c] / size).toFixed(2) : '-'))],
    ...rows
      .slice(0, MOST_PROFILE_ROWS)
      .map(([name, values]) => [name, ...values.map((value) => figure(value))]),
  ]);
  return rows.length > MOST_PROFILE_ROWS
    ? [...lines, `  (${rows.length - MOST_PROFILE_ROWS} more rows are in the full result)`]
    : lines;
}

export function centerTable(result: Clustering & { features: string[]; centers: number[][] }): string[] {
  return clusterTable(
    result,
    result.features.map((name, j) => [name, result.centers.map((center) => center[j])]),
  );
}

/** A row per k, with the chosen one marked. Columns without a value are left out. */
export function evidenceTable(
  { k, selection }: Clustering,
  columns: Record<string, string>,
  digits = 3,
): string[] {
  const shown = Object.entries(columns).filter(([field]) => selection.some((row) => row[field] !== null));
  return textTable([
    ['k', ...shown.map(([, title]) => title)],
    ...selection.map((row) => [
      `${row.k}${row.k === k ? ' *' : ''}`,
      ...shown.map(([field]) => figure(row[field], digits)),
    ]),
  ]);
}
