// Every column by cluster: the first table of a paper.
import { compareValues } from '../data/variable.js';
import type { Context } from '../drawing/context.js';
import { INDENT, type TextTable } from '../result/text-table.js';
import type { Clustering } from '../result/clustering.js';
import { figure, pValue, percent, withCommas } from '../runtime/words.js';
import { clusterShares } from '../summary/design.js';
import type { ColumnDescription } from '../synthesize/describe.js';

/** With the same decimals along the row: three figures of its largest standard deviation. */
function meanCells(means: (number | null)[], sds: (number | null)[]): string[] {
  const largest = (values: (number | null)[]) => Math.max(...values.map((value) => Math.abs(value ?? 0)));
  const exponent = Number((largest(sds) || largest(means)).toExponential().split('e')[1]);
  const written = (value: number | null) =>
    value === null || exponent < -6 ? figure(value) : value.toFixed(Math.max(0, 2 - exponent));
  return means.map((mean, c) => (mean === null ? '-' : `${written(mean)} (${written(sds[c])})`));
}

function columnRows(
  { column, clustered, missing, levels, raw, ...rest }: ColumnDescription,
  context: Context,
): string[][] {
  // A result saved by 0.1 has none.
  const { ranks = null } = rest as Partial<ColumnDescription>;
  const unit = context.unitOf(column);
  const line = (suffix: string, cells: string[], p = raw.p) => [
    `${context.fullName(column)}${unit ? ` (${unit})` : ''}${suffix}${clustered ? '\u00a0†' : ''}`,
    ...cells,
    percent(missing),
    pValue(p) + (raw.sparse ? '\u00a0‡' : ''),
  ];
  if (ranks) {
    const cells = ranks.quartiles.map((box) =>
      box ? `${figure(box.median)} [${figure(box.lowerQuartile)}, ${figure(box.upperQuartile)}]` : '-',
    );
    return [line('', cells, ranks.p)];
  }
  if (raw.means) return [line('', meanCells(raw.means, raw.sds ?? []))];
  const counts = (raw.shares ?? []).map((shares, level) =>
    shares.map((share, c) => {
      if (share === null) return '-';
      const count = raw.levelCounts?.[level][c] ?? Math.round(share * raw.counts[c]);
      return `${withCommas(count)} (${percent(share)})`;
    }),
  );
  if (levels?.length === 2) {
    // The later when sorted, which is Yes even where a file codes it before No.
    const shown = compareValues(levels[0], levels[1]) > 0 ? 0 : 1;
    return [line(` = ${String(levels[shown])}`, counts[shown])];
  }
  const blanks = raw.counts.map(() => '');
  return [line('', blanks), ...counts.map((cells, at) => [INDENT + String(levels?.[at]), ...cells, '', ''])];
}

function figureNotes({ description: { columns }, weightedSizes, design, settings }: Clustering) {
  const isSurvey = Boolean(weightedSizes ?? design);
  const tests = isSurvey
    ? 'a design-based Wald test or the Rao-Scott chi-square test'
    : 'one-way ANOVA or the chi-square test';
  // A result saved by 0.2.0 has an unweighted description.
  const ignoresWeights = !weightedSizes && (settings as { samplingWeights?: unknown }).samplingWeights;
  return [
    `Mean (standard deviation) or count (share) of the observed values, with p from ${tests}.`,
    columns.some(({ ranks }) => ranks) &&
      `A skewed column has its median [quartiles], with p from the ${isSurvey ? 'design-based ' : ''}Kruskal-Wallis test.`,
    weightedSizes && 'Counts and the share missing are of subjects; all other figures are weighted.',
    ignoresWeights && 'The sampling weights are not used here.',
  ];
}

export function descriptionTable(result: Clustering, context: Context): TextTable {
  const { columns, note, skipped } = result.description;
  const { sizes, weightedSizes } = result;
  const shares = clusterShares(result).map((share) => (weightedSizes ? ` (${share} weighted)` : ''));
  const notes = [
    ...figureNotes(result),
    columns.some(({ clustered }) => clustered) && `†\u00a0Clustered. ${note}`,
    columns.some(({ raw }) => raw.sparse) &&
      '‡\u00a0Some expected count is below 5, so this p is unreliable.',
    ...skipped.map(({ column, reason }) => `Not described: ${column} (${reason}).`),
  ];
  return {
    name: 'description',
    title: 'The clusters, described',
    note: notes.filter((each) => typeof each === 'string').join(' '),
    head: [
      'Variable',
      ...context.groups.map((name, c) => `${name}, n\u00a0=\u00a0${withCommas(sizes[c])}${shares[c]}`),
      'Missing',
      'p',
    ],
    rows: columns.flatMap((column) => columnRows(column, context)),
  };
}
