// Which columns tell the classes apart, and what they leave unexplained.
import { sumOf } from '../../data/sum.js';
import type { Warning } from '../../runtime/errors.js';
import { grouped } from '../../runtime/grouped.js';
import { listed, show } from '../../runtime/words.js';
import { chiSquareTail } from '../../statistics/distributions.js';
import { isDiagonal } from '../../mixture/covariance/models.js';
import { type Dataset, type Item } from '../../mixture/dataset.js';
import { blockInputs } from '../../mixture/layout.js';
import { range } from '../../mixture/parameters.js';
import type { ModelledColumn } from './columns.js';
import type { ClassMixture } from './mixture.js';
import { type ClassMoments, classMoments, residualCorrelations } from './within-classes.js';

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

// Dependence is sought among the columns that separate most, where it does the harm.
const MOST_FEATURES = 120;
const LEAST_CORRELATION = 0.1;
const LEVEL = 0.05;

/** By column: a standardized number, a dummy variable for each level, or the code of a yes or no. */
function featuresByColumn(data: Dataset<Item>, mixture: ClassMixture, columns: ModelledColumn[]) {
  const byColumn = data.indicators.map(({ values }) => [values]);
  for (const { kind, input } of blockInputs(data, mixture)) {
    const { indicators } = input.spec;
    if (columns[indicators[0]].kind === 'binary') continue;
    const features = kind.features(input);
    indicators.forEach((j, at) => (byColumn[j] = indicators.length > 1 ? [features[at]] : features));
  }
  return byColumn;
}

function explainedShare(features: ClassMoments[]): number {
  const unexplained = sumOf(features.map(({ within }) => within)) / sumOf(features.map(({ total }) => total));
  return Math.max(0, 1 - unexplained) || 0;
}

/** `posterior` is that of the rows of `data`, rows × k. */
export function diagnose(
  data: Dataset<Item>,
  mixture: ClassMixture,
  posterior: Float64Array,
  columns: ModelledColumn[],
) {
  const { k, covariance } = mixture;
  const { indicators, weights } = data;
  const memberships = {
    weights,
    posterior: range(k).map((c) => weights.map((_, row) => posterior[row * k + c])),
  };
  const moments = featuresByColumn(data, mixture, columns).map((features) =>
    features.map((values) => classMoments(values, memberships)),
  );
  const explained = moments.map(explainedShare);
  const ranked = [...columns.keys()].sort((a, b) => explained[b] - explained[a]);

  const features = ranked
    .flatMap((j) => {
      // A rating is correlated as one number, and not level by level.
      const parts =
        columns[j].kind === 'ordinal' ? [classMoments(indicators[j].values, memberships)] : moments[j];
      return parts.map((part) => ({ ...part, j }));
    })
    .slice(0, MOST_FEATURES);
  const isJoint = (j: number) => columns[j].kind === 'continuous' && !isDiagonal(covariance ?? 'VVV');
  const pairs = features.flatMap((a, first) =>
    features.flatMap((b, second) => (a.j >= b.j || (isJoint(a.j) && isJoint(b.j)) ? [] : [[first, second]])),
  );
  const tests = residualCorrelations(features, pairs, memberships)
    .map(({ correlation, statistic }, at): Dependence => ({
      columns: [columns[features[pairs[at][0]].j].name, columns[features[pairs[at][1]].j].name],
      correlation,
      pValue: pairs.length * chiSquareTail(statistic, 1),
    }))
    .filter(({ correlation, pValue }) => pValue < LEVEL && Math.abs(correlation) >= LEAST_CORRELATION)
    .sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation));
  return {
    separation: ranked.map((j): Separation => ({ column: columns[j].name, explained: explained[j] })),
    dependence: grouped(tests, (test) => JSON.stringify(test.columns)).map(([strongest]) => strongest),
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
