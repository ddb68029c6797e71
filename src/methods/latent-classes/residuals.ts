// The columns as numbers, and what a fit leaves unexplained of them and of their pairs.
import { sumOf } from '../../data/sum.js';
import type { Dataset, Item } from '../../mixture/dataset.js';
import { blockInputs } from '../../mixture/layout.js';
import { range } from '../../mixture/parameters.js';
import { withoutCovariates } from '../../mixture/residuals.js';
import { responsibilities } from '../../mixture/steps.js';
import type { ClassFit } from './choice.js';
import type { ModelledColumn } from './columns.js';
import { type ClassMixture, type Pair, classMixture } from './mixture.js';
import { type ClassMoments, type Memberships, classMoments, residualCorrelations } from './within-classes.js';

export type Estimated = Pick<ClassFit, 'mixture' | 'estimates'>;

/** Dependence is sought among the columns that separate most, where it does the harm. */
export const MOST_FEATURES = 120;

/** By column: a standardized number, a dummy variable for each level, or the code of a yes or no. */
export function featuresByColumn(
  data: Dataset<Item>,
  { k, covariance, degrees }: ClassMixture,
  columns: ModelledColumn[],
) {
  const byColumn = data.indicators.map(({ values }) => [values]);
  for (const { kind, input } of blockInputs(data, classMixture(columns, { k, covariance, degrees }))) {
    const { indicators } = input.spec;
    if (columns[indicators[0]].kind === 'binary') continue;
    const features = kind.features(input);
    indicators.forEach((j, at) => (byColumn[j] = indicators.length > 1 ? [features[at]] : features));
  }
  return byColumn;
}

/** Of the classes, and of the components, which are those at each node of any factor. */
export function membershipsIn(data: Dataset<Item>, { mixture, estimates }: Estimated) {
  const { weights } = data;
  const posterior = responsibilities(data, mixture, estimates.values);
  const nodes = posterior.length / mixture.k;
  const byClass = range(mixture.k).map((c) =>
    posterior
      .slice(c * nodes, (c + 1) * nodes)
      .reduce((sums, ofNode) => sums.map((sum, row) => sum + ofNode[row])),
  );
  return { classes: { weights, posterior: byClass }, components: { weights, posterior } };
}

/** Of a feature, less what any covariates explain of it. */
export function adjustedMoments(
  feature: Float64Array,
  data: Dataset<Item>,
  memberships: Memberships,
): ClassMoments {
  return classMoments(withoutCovariates(feature, data, memberships.posterior), memberships);
}

/** The share of a column's variance that lies between the classes. */
export function explainedShare(features: ClassMoments[]): number {
  const unexplained = sumOf(features.map(({ within }) => within)) / sumOf(features.map(({ total }) => total));
  return Math.max(0, 1 - unexplained) || 0;
}

/** The positions of the categorical columns, or of as many as can be searched for pairs. */
export function mostSeparating(data: Dataset<Item>, fit: Estimated, columns: ModelledColumn[]): number[] {
  const items = [...columns.keys()].filter((j) => columns[j].levels);
  if (items.length <= MOST_FEATURES) return items;
  const { classes } = membershipsIn(data, fit);
  const explained = featuresByColumn(data, fit.mixture, columns).map((features) =>
    explainedShare(features.map((feature) => classMoments(feature, classes))),
  );
  return items.sort((a, b) => explained[b] - explained[a]).slice(0, MOST_FEATURES);
}

/** For each pair of categorical columns, a chi-square statistic for their association within the classes. */
export function bivariateResiduals(
  data: Dataset<Item>,
  fit: Estimated,
  columns: ModelledColumn[],
  pairs: Pair[],
) {
  if (pairs.length === 0) return [];
  const { components } = membershipsIn(data, fit);
  const features: ClassMoments[] = [];
  const placesOf = new Map<number, number[]>();
  for (const j of new Set(pairs.flat())) {
    const { values } = data.indicators[j];
    const dummy = (level: number) =>
      values.map((code) => (Number.isNaN(code) ? NaN : Number(code === level)));
    const parts = columns[j].kind === 'nominal' ? range(columns[j].levels?.length ?? 0).map(dummy) : [values];
    placesOf.set(
      j,
      parts.map((part) => features.push(adjustedMoments(part, data, components)) - 1),
    );
  }
  const places = pairs.map((pair) => pair.map((j) => placesOf.get(j) ?? []));
  const products = places.flatMap(([first, second]) => first.flatMap((a) => second.map((b) => [a, b])));
  const tests = residualCorrelations(features, products, components);
  let next = 0;
  return places.map(([first, second], at) => {
    const own = tests.slice(next, (next += first.length * second.length));
    // The dummy variables of a column sum to 1, so one of them adds nothing.
    const df = Math.max(1, first.length - 1) * Math.max(1, second.length - 1);
    return {
      pair: pairs[at],
      statistic: (df * sumOf(own.map(({ statistic }) => statistic))) / own.length,
      df,
    };
  });
}
