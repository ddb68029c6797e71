// One column compared across clusters.
import { toRowArrays } from '../data/matrix.js';
import { sumOf } from '../data/sum.js';
import { type Variable, summarize } from '../data/variable.js';
import { pow } from '../runtime/elementary.js';
import { chiSquareTail, fTail } from '../statistics/distributions.js';
import { meanAndSd } from '../validate/spread.js';

/** Lists run over the clusters, and hold null for one without values. */
export interface Comparison {
  /** The subjects with a value. */
  counts: number[];
  /** In a survey, where means and shares are weighted: the sums of those subjects' weights, which have a mean of 1. */
  weightedCounts?: number[];
  /** In a survey, for categories: the subjects by level, then cluster. */
  levelCounts?: number[][];
  /** Null for categories. */
  means: (number | null)[] | null;
  sds: (number | null)[] | null;
  /** By level, then cluster. Null for numbers. */
  shares: (number | null)[][] | null;
  /** One-way ANOVA, or Pearson's chi-square without continuity correction. In a survey, Wald's F or Rao and Scott's. */
  test: 'anova' | 'chiSquare' | 'wald' | 'raoScott';
  /** F or chi-square; null where the test is not defined. */
  statistic: number | null;
  /** Of the chi-square, or of the F ratio's numerator. */
  df: number;
  p: number | null;
  /** Whether some expected count is below 5, which makes the chi-square's p unreliable. */
  sparse: boolean;
}

interface Labelled {
  labels: Int32Array;
  k: number;
  /** The subjects that each row stands for. Default: one. */
  frequencies: Float64Array | undefined;
}

/** Per cluster: how many values, their sum, and their squared distances from its center. */
function sumsAbout(
  values: Float64Array,
  { labels, frequencies }: Labelled,
  centers: Float64Array,
): Float64Array {
  const sums = new Float64Array(3 * centers.length);
  for (let row = 0; row < values.length; row++) {
    const label = labels[row];
    const value = values[row];
    if (label < 0 || Number.isNaN(value)) continue;
    const deviation = value - centers[label];
    const subjects = frequencies ? frequencies[row] : 1;
    sums[3 * label] += subjects;
    sums[3 * label + 1] += subjects * value;
    sums[3 * label + 2] += subjects * deviation * deviation;
  }
  return sums;
}

function compareNumbers(values: Float64Array, rows: Labelled): Comparison {
  const { k } = rows;
  const part = (sums: Float64Array, at: number) => Array.from({ length: k }, (_, c) => sums[3 * c + at]);
  const first = sumsAbout(values, rows, new Float64Array(k));
  const [counts, totals] = [part(first, 0), part(first, 1)];
  const means = totals.map((total, c) => total / counts[c]);
  const squares = part(sumsAbout(values, rows, new Float64Array(means)), 2);
  const overall = sumOf(totals) / sumOf(counts);
  const between = sumOf(
    means.map((mean, c) => (counts[c] > 0 ? counts[c] * (mean - overall) * (mean - overall) : 0)),
  );
  const df = Math.max(0, counts.filter((count) => count > 0).length - 1);
  const residualDf = sumOf(counts) - df - 1;
  // Below this, the spread is the rounding error of the means.
  const varies = sumOf(squares) > 1e-26 * (between + sumOf(counts) * overall * overall);
  const statistic = df > 0 && residualDf > 0 && varies ? between / df / (sumOf(squares) / residualDf) : null;
  return {
    counts,
    means: means.map((mean, c) => (counts[c] > 0 ? mean + 0 : null)),
    sds: squares.map((total, c) => (counts[c] > 1 ? Math.sqrt(total / (counts[c] - 1)) : null)),
    shares: null,
    test: 'anova',
    statistic,
    df,
    p: statistic === null ? null : fTail(statistic, df, residualDf),
    sparse: false,
  };
}

/** Row-major: the subjects by level and cluster. */
function countCells(
  values: Float64Array,
  levels: number,
  { labels, k, frequencies }: Labelled,
): Float64Array {
  const counts = new Float64Array(levels * k);
  for (let row = 0; row < values.length; row++)
    if (labels[row] >= 0 && !Number.isNaN(values[row]))
      counts[(values[row] | 0) * k + labels[row]] += frequencies ? frequencies[row] : 1;
  return counts;
}

function compareCategories(values: Float64Array, levels: number, rows: Labelled): Comparison {
  const { k } = rows;
  const table = toRowArrays(countCells(values, levels, rows), k);
  const counts = Array.from({ length: k }, (_, c) => sumOf(table.map((row) => row[c])));
  const cells = table
    .flatMap((row) =>
      row.map((observed, c) => ({ observed, expected: (sumOf(row) * counts[c]) / sumOf(counts) })),
    )
    .filter(({ expected }) => expected > 0);
  const df =
    Math.max(0, table.filter((row) => sumOf(row) > 0).length - 1) *
    Math.max(0, counts.filter((count) => count > 0).length - 1);
  const terms = cells.map(
    ({ observed, expected }) => ((observed - expected) * (observed - expected)) / expected,
  );
  const statistic = df > 0 ? sumOf(terms) : null;
  return {
    counts,
    means: null,
    sds: null,
    shares: table.map((row) => row.map((count, c) => (counts[c] > 0 ? count / counts[c] : null))),
    test: 'chiSquare',
    statistic,
    df,
    p: statistic === null ? null : chiSquareTail(statistic, df),
    sparse: cells.some(({ expected }) => expected < 5),
  };
}

/** Rows labelled −1 and gaps are left out. */
export function compare(
  { values, levels }: Variable,
  labels: ArrayLike<number>,
  k: number,
  frequencies?: Float64Array,
): Comparison {
  // One type of array keeps the loops quick.
  const rows = { labels: labels instanceof Int32Array ? labels : new Int32Array(labels), k, frequencies };
  return levels ? compareCategories(values, levels.length, rows) : compareNumbers(values, rows);
}

/** The p-value of several chi-square statistics, one per imputation: D₂ of Li, Meng, Raghunathan and Rubin (1991). */
export function combinedP(statistics: number[], df: number, mostDf = Infinity): number {
  const count = statistics.length;
  const { sd } = summarize(statistics.map(Math.sqrt));
  const increase = (1 + 1 / count) * sd * sd;
  const d2 = Math.max(
    0,
    (sumOf(statistics) / count / df - ((count + 1) / (count - 1)) * increase) / (1 + increase),
  );
  const residualDf = pow(df, -3 / count) * (count - 1) * (1 + 1 / increase) * (1 + 1 / increase);
  return fTail(d2, df, Math.min(mostDf, residualDf));
}

/** Means over the imputations. */
export function poolComparisons(each: readonly Comparison[]): Comparison {
  const [first] = each;
  const across = (pick: (comparison: Comparison) => readonly (number | null)[] | null | undefined) =>
    first.counts.map((_, c) => meanAndSd(each.map((comparison) => pick(comparison)?.[c] ?? null)).mean);
  const df = Math.max(...each.map((comparison) => comparison.df));
  const statistics = each.flatMap(({ statistic }) => statistic ?? []);
  const alike = each.every(({ statistic }) => statistic === first.statistic);
  const asChiSquare = statistics.map((statistic) => (first.test === 'anova' ? df * statistic : statistic));
  // The rule for combining takes no account of a design's few degrees of freedom.
  const canCombine = statistics.length === each.length && !first.weightedCounts;
  return {
    counts: across(({ counts }) => counts).map((count) => count ?? 0),
    ...(first.weightedCounts && {
      weightedCounts: across((one) => one.weightedCounts).map((count) => count ?? 0),
    }),
    means: first.means && across(({ means }) => means),
    sds: first.sds && across(({ sds }) => sds),
    shares: first.shares && first.shares.map((_, level) => across(({ shares }) => shares?.[level])),
    test: first.test,
    statistic: meanAndSd(statistics).mean,
    df,
    p: alike ? first.p : canCombine ? combinedP(asChiSquare, df) : null,
    sparse: each.some(({ sparse }) => sparse),
  };
}
