// Every column, overall and by cluster: the first table of a paper.
import { sumOf } from '../data/sum.js';
import type { Value } from '../data/table.js';
import { compareValues } from '../data/variable.js';
import { NONE, countCell, decimalsFor, fixed, inAscii, pCell, percentCell } from '../result/cells.js';
import type { Clustering } from '../result/clustering.js';
import { type Naming, isYes, nameWithUnit } from '../result/naming.js';
import { type Footnote, INDENT, type TextTable } from '../result/text-table.js';
import { grouped } from '../runtime/grouped.js';
import { listed, percent } from '../runtime/words.js';
import type { Quartiles } from '../statistics/quantiles.js';
import { clusterShares } from '../summary/design.js';
import type { ColumnDescription } from '../synthesize/describe.js';
import { type Overall, poolClusters } from '../synthesize/overall.js';

/** A result saved by 0.2.0 has no `overall`, and one saved by 0.1.0 no `ranks` either. */
type Described = ColumnDescription & { overall: Overall };

function completed(saved: ColumnDescription): Described {
  const { ranks = null, overall = poolClusters(saved.raw) }: Partial<ColumnDescription> = saved;
  return { ...saved, ranks, overall };
}

interface Line {
  column: Described;
  /** Of a row under that of its column. */
  level?: string;
  /** After the name of a column that has one row for one of its levels. */
  shown?: Value;
  /** Overall, and then by cluster. */
  cells: string[];
}

function meanCells({ raw, overall }: Described): string[] {
  const means = [overall.mean, ...(raw.means ?? [])];
  const sds = [overall.sd, ...(raw.sds ?? [])];
  const decimals = decimalsFor(sds.some(Boolean) ? sds : means);
  return means.map((mean, at) =>
    mean === null ? NONE : `${fixed(mean, decimals)} (${fixed(sds[at], decimals)})`,
  );
}

function medianCells(boxes: (Quartiles | null)[]): string[] {
  const figures = boxes.map((box) => (box ? [box.median, box.lowerQuartile, box.upperQuartile] : []));
  const decimals = figures.flat().every(Number.isInteger) ? 0 : decimalsFor(figures.flat());
  return figures.map((each) => {
    const [median, lower, upper] = each.map((value) => fixed(value, decimals));
    return each.length > 0 ? `${median} [${lower},\u00a0${upper}]` : NONE;
  });
}

function levelCells({ raw, overall }: Described, level: number): string[] {
  const shares = raw.shares?.[level] ?? [];
  const counts =
    raw.levelCounts?.[level] ?? shares.map((share, c) => Math.round((share ?? 0) * raw.counts[c]));
  return [
    overall.shares ? countCell(sumOf(counts), overall.shares[level]) : NONE,
    ...shares.map((share, c) => (share === null ? NONE : countCell(counts[c], share))),
  ];
}

/** Of no and yes, or of 0 and 1, the one that says it all. */
function affirmative(levels: Value[]): Value | undefined {
  const isNo = (level: Value) => /^(no|false|0)$/i.test(String(level));
  if (levels.length !== 2 || !levels.some(isNo)) return undefined;
  return levels.find((level) => isYes(level) || String(level) === '1');
}

/** In a CSV file any two levels have one row: the later when sorted, which is Yes even where a file codes it before No. */
const laterOfTwo = (levels: Value[]) => (levels.length === 2 ? levels.toSorted(compareValues)[1] : undefined);

function linesOf(column: Described, naming: Naming, onlyLevel = affirmative): Line[] {
  const { levels, ranks, overall, raw } = column;
  if (ranks) return [{ column, cells: medianCells([overall.quartiles, ...ranks.quartiles]) }];
  if (!levels) return [{ column, cells: meanCells(column) }];
  const cellsOf = (level: Value) => levelCells(column, levels.indexOf(level));
  const shown = onlyLevel(levels);
  if (shown !== undefined) return [{ column, shown, cells: cellsOf(shown) }];
  return [
    { column, cells: ['', ...raw.counts.map(() => '')] },
    ...naming
      .inOrder(column.column, levels)
      .map((level) => ({ column, level: String(level), cells: cellsOf(level) })),
  ];
}

const pOf = ({ ranks, raw }: Described) => (ranks ?? raw).p;

/** What the figures are, and what the p-values are of. */
function statisticNotes(columns: Described[], { weightedSizes, design }: Clustering) {
  const isSurvey = Boolean(weightedSizes ?? design);
  const kinds = [
    {
      isUsed: columns.some(({ levels, ranks }) => !levels && !ranks),
      figure: 'mean (SD)',
      test: `${isSurvey ? 'design-based Wald test' : 'one-way ANOVA'} for means`,
    },
    {
      isUsed: columns.some(({ ranks }) => ranks),
      figure: 'median [Q1, Q3] if skewed',
      test: `${isSurvey ? 'design-based ' : ''}Kruskal-Wallis test for medians`,
    },
    {
      isUsed: columns.some(({ levels }) => levels),
      figure: 'n (%)',
      test: `${isSurvey ? 'Rao-Scott' : "Pearson's"} chi-square test for categories`,
    },
  ].filter(({ isUsed }) => isUsed);
  const weighting = weightedSizes ? ' Counts are of subjects; all other figures are weighted.' : '';
  return {
    figures: `Of the observed values: ${kinds.map(({ figure }) => figure).join('; ')}.${weighting}`,
    tests: `By ${listed(kinds.map(({ test }) => test))}.`,
  };
}

function tableNote({ description, weightedSizes, settings }: Clustering, naming: Naming): string {
  // A result saved by 0.2.0 has an unweighted description.
  const ignoresWeights = !weightedSizes && (settings as { samplingWeights?: unknown }).samplingWeights;
  const skipped = grouped(description.skipped, ({ reason }) => reason).map((alike) => {
    const names = alike.map(({ column }) => naming.fullName(column));
    return `${listed(names, Infinity)} (${alike[0].reason.replace(/^it (is )?/, '')})`;
  });
  return [
    ...(ignoresWeights ? ['The sampling weights are not used here.'] : []),
    ...(skipped.length > 0 ? [`Not described: ${skipped.join('; ')}.`] : []),
  ].join(' ');
}

/** The columns that earlier releases wrote keep their places and the names of the data. */
function csvCells(columns: Described[], result: Clustering, naming: Naming): (Value | null)[][] {
  const lines = columns.flatMap((column) => linesOf(column, naming, laterOfTwo));
  const shares = clusterShares(result).map((share) => (result.weightedSizes ? ` (${share} weighted)` : ''));
  const heads = naming.groups.map((name, c) => `${name}, n = ${fixed(result.sizes[c], 0)}${shares[c]}`);
  return [
    ['Variable', ...heads, 'Missing', 'p', 'Overall', 'Clustered', 'Sparse'],
    ...lines.map(({ column, level, shown, cells }) => {
      const [overall, ...byCluster] = cells.map((cell) =>
        cell === NONE ? null : inAscii(cell).replace('\u00a0', ' '),
      );
      if (level !== undefined) return [INDENT + level, ...byCluster, null, null, overall, null, null];
      const name = shown === undefined ? column.column : `${column.column} = ${String(shown)}`;
      const { missing, clustered, raw } = column;
      return [name, ...byCluster, percent(missing), pOf(column), overall, clustered, raw.sparse];
    }),
  ];
}

export function descriptionTable(result: Clustering, naming: Naming): TextTable {
  const { sizes, weightedSizes = sizes } = result;
  const { groups, noun } = naming;
  const columns = result.description.columns.map(completed);
  const lines = columns.flatMap((column) => linesOf(column, naming));
  const subjects = sumOf(sizes);
  const hasMissing = columns.some(({ overall }) => overall.count < subjects);
  const head = [
    'Characteristic',
    `Overall\nN\u00a0=\u00a0${fixed(subjects, 0)}`,
    ...groups.map(
      (name, c) =>
        `${name}\nn\u00a0=\u00a0${fixed(sizes[c], 0)} (${percentCell(weightedSizes[c] / sumOf(weightedSizes))})`,
    ),
    ...(hasMissing ? ['Missing'] : []),
    'p',
  ];
  const rows = lines.map(({ column, level, shown, cells }) => {
    if (level !== undefined) return [INDENT + level, ...cells, ...(hasMissing ? [''] : []), ''];
    const suffix = shown === undefined || isYes(shown) ? '' : ` = ${String(shown)}`;
    const missing = hasMissing ? [fixed(subjects - column.overall.count, 0)] : [];
    return [nameWithUnit(naming, column.column) + suffix, ...cells, ...missing, pCell(pOf(column))];
  });
  const marks = (at: number, applies: (column: Described) => unknown): Footnote['at'] =>
    lines.flatMap(({ column, level }, row) => (level === undefined && applies(column) ? [[row, at]] : []));
  const { figures, tests } = statisticNotes(columns, result);
  const last = head.length - 1;
  return {
    name: 'description',
    title: `Characteristics of the subjects, overall and by ${noun.one}`,
    note: tableNote(result, naming) || undefined,
    head,
    rows,
    footnotes: [
      { text: figures, at: [[-1, 0]] },
      { text: tests, at: [[-1, last]] },
      {
        text: `Used to form the ${noun.many}, which were made to differ in it, so its p is only descriptive. The same goes in part for variables that are correlated with it.`,
        at: marks(0, ({ clustered }) => clustered),
      },
      {
        text: 'Values beyond a limit of detection count at that limit, so a quartile that equals it lies beyond it.',
        at: marks(0, ({ beyondLimits }) => beyondLimits),
      },
      {
        text: 'An expected count is below 5, so this p is unreliable.',
        at: marks(last, ({ raw }) => raw.sparse && raw.p !== null),
      },
      {
        text: 'This result was saved without the overall median.',
        at: marks(1, ({ ranks, overall }) => ranks && !overall.quartiles),
      },
    ],
    cells: csvCells(columns, result, naming),
  };
}
