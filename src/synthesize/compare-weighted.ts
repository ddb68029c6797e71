// One column compared across clusters in a survey: weighted figures, with the tests of R's survey.
import { toRowArrays } from '../data/matrix.js';
import { sumOf } from '../data/sum.js';
import type { Variable } from '../data/variable.js';
import { type CellCovariance, cellCovariance } from '../statistics/cell-totals.js';
import { type Design, designDf, independentSubjects } from '../statistics/design.js';
import { fTail } from '../statistics/distributions.js';
import { weightedQuartiles } from '../statistics/quantiles.js';
import { sumsByGroup } from '../statistics/sampling.js';
import { dot, inverted } from '../statistics/symmetric.js';
import { type Comparison, compare } from './compare.js';
import type { Ranked } from './ranks.js';

/** Per row of a table. */
export interface Surveyed {
  weights?: Float64Array;
  design?: Design;
}

export interface Sample {
  labels: Int32Array;
  k: number;
  weights: Float64Array;
  design: Design;
  covariance: CellCovariance;
}

type Test = Pick<Comparison, 'statistic' | 'df' | 'p'>;
type Contrast = [cell: number, factor: number][];

// A variance below this share of the squared values is their rounding error.
const ROUNDING = 1e-26;

export function sampleOf(labels: Int32Array, k: number, given: Surveyed): Sample {
  const { weights = new Float64Array(labels.length).fill(1), design = independentSubjects(labels.length) } =
    given;
  return { labels, k, weights, design, covariance: cellCovariance(design) };
}

/** Per row, the cluster, or −1 if it has no value or no weight; and the design's degrees of freedom among the rest. */
function domainOf(values: Float64Array, { labels, weights, design }: Sample) {
  const clusters = new Int32Array(labels.length).fill(-1);
  const held = new Float64Array(labels.length);
  for (let row = 0; row < labels.length; row++) {
    if (labels[row] < 0 || weights[row] === 0 || Number.isNaN(values[row])) continue;
    clusters[row] = labels[row];
    held[row] = 1;
  }
  return { clusters, held, df: designDf(design, held) };
}

/** The matrix of the contrasts' products, where `entry` gives that of two cells. */
function productsOf(contrasts: Contrast[], entry: (a: number, b: number) => number): Float64Array {
  const size = contrasts.length;
  return new Float64Array(size * size).map((_, at) => {
    let sum = 0;
    for (const [a, first] of contrasts[Math.floor(at / size)])
      for (const [b, second] of contrasts[at % size]) sum += first * second * entry(a, b);
    return sum;
  });
}

const withWeight = (totals: ArrayLike<number>) =>
  Array.from(totals).flatMap((total, at) => (total > 0 ? at : []));

/** The means and standard deviations, and Wald's F test that the means are equal, as svyglm with regTermTest. */
function compareMeans(values: Float64Array, sample: Sample) {
  const { k, weights } = sample;
  const { clusters, held, df: designDegrees } = domainOf(values, sample);
  const byCluster = (terms: Float64Array) => sumsByGroup(terms, clusters, k);
  const counts = byCluster(held);
  const totals = byCluster(weights);
  const means = byCluster(values.map((value, row) => weights[row] * value)).map((sum, c) => sum / totals[c]);
  const deviations = values.map((value, row) => (held[row] ? value - means[clusters[row]] : 0));
  const influences = deviations.map((each, row) =>
    held[row] ? (weights[row] * each) / totals[clusters[row]] : 0,
  );
  const variances = byCluster(influences.map((each, row) => each * deviations[row]));
  const sds = Array.from(counts, (count, c) =>
    count > 1 ? Math.sqrt((variances[c] * count) / (count - 1)) : null,
  );

  const [first, ...others] = withWeight(totals);
  const df = others.length;
  const untested = { sds, statistic: null, df, p: null };
  const varies = [first, ...others].some((c) => variances[c] > ROUNDING * means[c] * means[c]);
  if (df === 0 || designDegrees <= df || !varies) return untested;
  const covariance = sample.covariance(clusters, influences, k);
  const contrasts = others.map((c): Contrast => [
    [c, 1],
    [first, -1],
  ]);
  const inverse = inverted(
    productsOf(contrasts, (a, b) => covariance[a * k + b]),
    df,
  )?.inverse;
  if (!inverse) return untested;
  const differences = Float64Array.from(others, (c) => means[c] - means[first]);
  const statistic =
    dot(
      differences,
      differences.map((_, j) => dot(differences, inverse.subarray(j * df))),
    ) / df;
  return { sds, statistic, df, p: fTail(statistic, df, designDegrees - df) };
}

/** Rao and Scott's second-order correction of Pearson's chi-square, as svychisq. `pearson` is that of the weighted counts. */
function raoScott(values: Float64Array, levels: number, sample: Sample, pearson: Test): Test {
  const { k, weights } = sample;
  const untested = { statistic: null, df: pearson.df, p: null };
  const { clusters, df: designDegrees } = domainOf(values, sample);
  if (pearson.statistic === null || designDegrees === 0) return untested;
  const size = levels * k;
  const cells = clusters.map((c, row) => (c < 0 ? -1 : values[row] * k + c));
  const totals = sumsByGroup(weights, cells, size);
  const total = sumOf(totals);
  const [top, ...lower] = withWeight(toRowArrays(totals, k).map((row) => sumOf(row)));
  const [left, ...right] = withWeight(sumsByGroup(weights, clusters, k));
  const contrasts = lower.flatMap((level) =>
    right.map((c): Contrast => [
      [level * k + c, 1],
      [level * k + left, -1],
      [top * k + c, -1],
      [top * k + left, 1],
    ]),
  );
  // The covariance of the cells' log shares under the design, and what it would be for `total` independent subjects.
  const ofTotals = sample.covariance(cells, weights, size);
  const withTotal = totals.map((_, a) => sumOf(ofTotals.subarray(a * size, (a + 1) * size)) / total);
  const ofTotal = sumOf(withTotal) / total;
  const actual = productsOf(contrasts, (a, b) =>
    totals[a] > 0 && totals[b] > 0
      ? ofTotals[a * size + b] / totals[a] / totals[b] -
        withTotal[a] / totals[a] -
        withTotal[b] / totals[b] +
        ofTotal
      : 0,
  );
  const simple = productsOf(contrasts, (a, b) => (a === b && totals[a] > 0 ? 1 / totals[a] : 0));
  const count = contrasts.length;
  const inverse = inverted(simple, count)?.inverse;
  if (!inverse) return untested;
  const row = (matrix: Float64Array, i: number) => matrix.subarray(i * count, (i + 1) * count);
  const effects = contrasts.map((_, i) => contrasts.map((__, j) => dot(row(inverse, i), row(actual, j))));
  const trace = sumOf(effects.map((each, i) => each[i]));
  const squares = sumOf(effects.flatMap((each, i) => each.map((effect, j) => effect * effects[j][i])));
  if (!(trace > 1e-8 && squares > 0)) return untested;
  const df = (trace * trace) / squares;
  const statistic = pearson.statistic / trace;
  return { statistic, df, p: fTail(statistic, df, df * designDegrees) };
}

/** Rows labelled −1 and missing values are left out. `counts` stay those of the rows. */
export function compareWeighted(variable: Variable, sample: Sample): Comparison {
  const { values, levels } = variable;
  const { labels, k, weights } = sample;
  const { counts, shares, sparse } = compare(variable, labels, k);
  const weighted = compare(variable, labels, k, weights);
  const both = { ...weighted, counts, weightedCounts: weighted.counts, sparse };
  if (!levels || !shares) return { ...both, test: 'wald', ...compareMeans(values, sample) };
  const levelCounts = shares.map((row) => row.map((share, c) => Math.round((share ?? 0) * counts[c])));
  return { ...both, levelCounts, test: 'raoScott', ...raoScott(values, levels.length, sample, weighted) };
}

/** Weighted quartiles, and the test of the means of the weighted midranks, as svyranktest. */
export function compareWeightedRanks(values: Float64Array, sample: Sample): Ranked {
  const { k, weights } = sample;
  const { clusters } = domainOf(values, sample);
  const rows = [...values.keys()].filter((row) => clusters[row] >= 0).sort((a, b) => values[a] - values[b]);
  const ranks = new Float64Array(values.length).fill(NaN);
  let passed = 0;
  for (let from = 0, to = 0; from < rows.length; from = to) {
    let tied = 0;
    for (; to < rows.length && values[rows[to]] === values[rows[from]]; to++) tied += weights[rows[to]];
    for (let at = from; at < to; at++) ranks[rows[at]] = passed + tied / 2;
    passed += tied;
  }
  const quartilesOf = (members: number[]) =>
    weightedQuartiles(
      members.map((row) => values[row]),
      members.map((row) => weights[row]),
    );
  const quartiles = Array.from({ length: k }, (_, c) =>
    quartilesOf(rows.filter((row) => clusters[row] === c)),
  );
  return { quartiles, overall: quartilesOf(rows), p: compareMeans(ranks, sample).p };
}
