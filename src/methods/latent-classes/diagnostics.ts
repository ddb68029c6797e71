// Which columns tell the classes apart, and what they leave unexplained.
import { sumOf } from '../../data/sum.js';
import type { Warning } from '../../runtime/errors.js';
import { listed, show } from '../../runtime/words.js';
import { chiSquareTail } from '../../statistics/distributions.js';
import { isDiagonal } from '../../mixture/covariance/models.js';
import { type Dataset, type Item, weightedMoments } from '../../mixture/dataset.js';
import { blockInputs } from '../../mixture/layout.js';
import type { ModelledColumn } from './columns.js';
import type { ClassMixture } from './mixture.js';

export interface Separation {
  column: string;
  /** The share of its variance that lies between the classes; for a category, Goodman and Kruskal's τ. */
  explained: number;
}

export interface Dependence {
  columns: [string, string];
  /** Within the classes. For a nominal column, that of its level with the strongest. */
  correlation: number;
  /** Corrected for the number of pairs, by Bonferroni. */
  pValue: number;
}

// Rows at a time, which bounds the memory that their residuals take.
const BLOCK_ROWS = 1024;
// Dependence is sought among the columns that separate most, where it does the harm.
const MOST_FEATURES = 120;
const LEAST_CORRELATION = 0.1;
const LEVEL = 0.05;

interface Memberships {
  k: number;
  weights: Float64Array;
  /** Rows × k. */
  posterior: Float64Array;
}

/** A feature's mean in each class, the weight of the rows that have it, and its sums of squares. */
function withinClasses(feature: Float64Array, { k, weights, posterior }: Memberships) {
  const [sizes, sums] = [new Float64Array(k), new Float64Array(k)];
  for (let row = 0; row < feature.length; row++) {
    for (let c = 0; c < k && !Number.isNaN(feature[row]); c++) {
      const weight = weights[row] * posterior[row * k + c];
      sizes[c] += weight;
      sums[c] += weight * feature[row];
    }
  }
  const means = sums.map((sum, c) => sum / sizes[c] || 0);
  const seen = sumOf(sizes);
  const { mean, variance } = weightedMoments(feature, weights);
  const between = sumOf(means.map((own, c) => sizes[c] * (own - mean) * (own - mean)));
  return { feature, means, seen, within: Math.max(0, seen * variance - between), total: seen * variance };
}

type Within = ReturnType<typeof withinClasses>;

/** Of some rows: the deviations from each class's mean, times the root of the chance of that class; 0 in a gap. */
function residualsOf({ feature, means }: Within, roots: Float64Array, first: number): Float64Array {
  const residuals = new Float64Array(roots.length);
  for (let row = first, at = 0; at < roots.length; row++)
    for (let c = 0; c < means.length; c++, at++) residuals[at] = roots[at] * (feature[row] - means[c]) || 0;
  return residuals;
}

/** Adds the rows' products of two features' residuals, their squares, and the weight of the rows that have both. */
function addProducts(a: Float64Array, b: Float64Array, weights: Float64Array, sums: Float64Array): void {
  const k = a.length / weights.length;
  for (let row = 0; row < weights.length; row++) {
    let product = 0;
    for (let at = row * k; at < (row + 1) * k; at++) product += a[at] * b[at];
    if (product === 0) continue;
    sums[0] += weights[row] * product;
    sums[1] += weights[row] * product * product;
    sums[2] += weights[row];
  }
}

/** For each pair of positions among the `features`: the correlation within classes, and its chi-square statistic. */
function associationsOf(features: Within[], pairs: number[][], { k, weights, posterior }: Memberships) {
  const sums = pairs.map(() => new Float64Array(3));
  for (let first = 0; first < weights.length && pairs.length > 0; first += BLOCK_ROWS) {
    const own = weights.subarray(first, first + BLOCK_ROWS);
    const roots = posterior.subarray(first * k, (first + own.length) * k).map(Math.sqrt);
    const residuals = features.map((feature) => residualsOf(feature, roots, first));
    pairs.forEach(([a, b], at) => addProducts(residuals[a], residuals[b], own, sums[at]));
  }
  return pairs.map((pair, at) => {
    const [[a, b], [sum, squares, both]] = [pair.map((j) => features[j]), sums[at]];
    const correlation = sum / both / Math.sqrt((a.within / a.seen) * (b.within / b.seen)) || 0;
    return { correlation: Math.max(-1, Math.min(1, correlation)), statistic: (sum * sum) / squares || 0 };
  });
}

/** By column: a standardized number, or a dummy variable for each level. */
function featuresByColumn(data: Dataset<Item>, mixture: ClassMixture): Float64Array[][] {
  const byColumn: Float64Array[][] = [];
  for (const { kind, input } of blockInputs(data, mixture)) {
    const { indicators } = input.spec;
    const features = kind.features(input);
    indicators.forEach((j, at) => (byColumn[j] = indicators.length > 1 ? [features[at]] : features));
  }
  return byColumn;
}

/** `posterior` is that of the rows of `data`. */
export function diagnose(
  data: Dataset<Item>,
  mixture: ClassMixture,
  posterior: Float64Array,
  columns: ModelledColumn[],
) {
  const { k, covariance } = mixture;
  const names = columns.map(({ name }) => name);
  const memberships = { k, weights: data.weights, posterior };
  const split = (feature: Float64Array) => withinClasses(feature, memberships);
  const features = featuresByColumn(data, mixture);
  const ranked = features
    .map((own, j) => {
      const parts = own.map(split).map(({ within, total }) => [within, total]);
      const left = sumOf(parts.map(([within]) => within)) / sumOf(parts.map(([, total]) => total));
      return { j, explained: Math.max(0, 1 - left) || 0 };
    })
    .sort((a, b) => b.explained - a.explained);

  const sought = ranked
    .flatMap(({ j }) =>
      (columns[j].kind === 'binary' || columns[j].kind === 'ordinal'
        ? [data.indicators[j].values]
        : features[j]
      ).map((feature) => ({ j, feature })),
    )
    .slice(0, MOST_FEATURES)
    .map(({ j, feature }) => ({ j, ...split(feature) }));
  const isJoint = (j: number) => columns[j].kind === 'continuous' && !isDiagonal(covariance ?? 'VVV');
  const tested = sought.flatMap((a, first) =>
    sought.flatMap((b, second) => (a.j >= b.j || (isJoint(a.j) && isJoint(b.j)) ? [] : [[first, second]])),
  );
  const pairs = associationsOf(sought, tested, memberships).map((association, at) => ({
    a: sought[tested[at][0]].j,
    b: sought[tested[at][1]].j,
    ...association,
  }));
  const found = new Map<string, Dependence>();
  for (const { a, b, correlation, statistic } of pairs.sort(
    (one, other) => Math.abs(other.correlation) - Math.abs(one.correlation),
  )) {
    const pValue = pairs.length * chiSquareTail(statistic, 1);
    if (pValue < LEVEL && Math.abs(correlation) >= LEAST_CORRELATION && !found.has(`${a} ${b}`))
      found.set(`${a} ${b}`, { columns: [names[a], names[b]], correlation, pValue });
  }
  return {
    separation: ranked.map(({ j, explained }): Separation => ({ column: names[j], explained })),
    dependence: [...found.values()],
  };
}

// Weaker pairs are listed in the result, but seldom draw a class.
const STRONG = 0.3;

export function dependenceWarning(dependence: Dependence[]): Warning[] {
  const strong = dependence.filter(({ correlation }) => Math.abs(correlation) >= STRONG);
  const pairs = listed(
    strong.map(
      ({ columns, correlation }) => `${columns.map(show).join(' with ')} (${correlation.toFixed(2)})`,
    ),
    3,
  );
  const message = `Within the classes, which the model takes to explain it all, some columns still go together: ${pairs}. Such pairs count twice, and can draw classes of their own. Combine them, or leave one out.`;
  return strong.length > 0 ? [{ code: 'local-dependence', message }] : [];
}
