// Which columns tell the classes apart, and what they leave unexplained.
import {
  type Cases,
  type Design,
  type State,
  someCases,
  weightedMoments,
} from '../../cluster/latent-classes/design.js';
import { evaluate } from '../../cluster/latent-classes/estimator.js';
import { featuresOf } from '../../cluster/latent-classes/starts.js';
import { sumOf } from '../../data/sum.js';
import type { Warning } from '../../runtime/errors.js';
import { listed, show } from '../../runtime/words.js';
import { chiSquareTail } from '../../statistics/distributions.js';
import { dot } from '../../statistics/symmetric.js';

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

const MOST_ROWS = 5000;
// Dependence is sought among the columns that separate most, where it does the harm.
const MOST_FEATURES = 120;
const LEAST_CORRELATION = 0.1;
const LEVEL = 0.05;

/** The rows' weights in each class, as roots, with a row's classes side by side. */
interface Memberships {
  k: number;
  weights: Float64Array;
  roots: Float64Array;
}

/** A feature's deviations from each class's mean, times the root of the row's weight there; 0 in a gap. */
function withinClasses(feature: Float64Array, { k, weights, roots }: Memberships) {
  const [sizes, sums] = [new Float64Array(k), new Float64Array(k)];
  for (let row = 0; row < feature.length; row++) {
    for (let c = 0; c < k && !Number.isNaN(feature[row]); c++) {
      const weight = roots[row * k + c] * roots[row * k + c];
      sizes[c] += weight;
      sums[c] += weight * feature[row];
    }
  }
  const means = sums.map((sum, c) => sum / sizes[c]);
  const residuals = new Float64Array(roots.length);
  for (let row = 0; row < feature.length; row++)
    for (let c = 0; c < k; c++) residuals[row * k + c] = roots[row * k + c] * (feature[row] - means[c]) || 0;
  const seen = sumOf(sizes);
  return {
    residuals,
    seen,
    within: dot(residuals, residuals),
    total: seen * weightedMoments(feature, weights).variance,
  };
}

type Within = ReturnType<typeof withinClasses>;

function associationOf(a: Within, b: Within, weights: Float64Array, k: number) {
  let [sum, squares, both] = [0, 0, 0];
  for (let row = 0; row < weights.length; row++) {
    let product = 0;
    for (let at = row * k; at < (row + 1) * k; at++) product += a.residuals[at] * b.residuals[at];
    if (product === 0) continue;
    sum += product;
    squares += (product * product) / weights[row];
    both += weights[row];
  }
  const correlation = sum / both / Math.sqrt((a.within / a.seen) * (b.within / b.seen)) || 0;
  return { correlation: Math.max(-1, Math.min(1, correlation)), statistic: (sum * sum) / squares || 0 };
}

export function diagnose(all: Cases, design: Design, state: State, names: string[], seed: number) {
  const { items, k, covariance } = design;
  const cases = someCases(all, MOST_ROWS, seed);
  const { posterior } = evaluate(cases, design, state);
  const roots = posterior.map((chance, at) => Math.sqrt(chance * cases.weights[Math.floor(at / k)]));
  const split = (feature: Float64Array) => withinClasses(feature, { k, weights: cases.weights, roots });
  const features = featuresOf(cases, items);
  const ranked = features
    .map((own, j) => {
      const parts = own.map(split).map(({ within, total }) => [within, total]);
      const left = sumOf(parts.map(([within]) => within)) / sumOf(parts.map(([, total]) => total));
      return { j, explained: Math.max(0, 1 - left) || 0 };
    })
    .sort((a, b) => b.explained - a.explained);

  const sought = ranked
    .flatMap(({ j }) =>
      (items[j].kind === 'binary' || items[j].kind === 'ordinal' ? [cases.values[j]] : features[j]).map(
        (feature) => ({ j, feature }),
      ),
    )
    .slice(0, MOST_FEATURES)
    .map(({ j, feature }) => ({ j, ...split(feature) }));
  const isJoint = (j: number) => items[j].kind === 'continuous' && covariance?.[2] !== 'I';
  const pairs = sought.flatMap((a) =>
    sought.flatMap((b) =>
      a.j >= b.j || (isJoint(a.j) && isJoint(b.j))
        ? []
        : { a: a.j, b: b.j, ...associationOf(a, b, cases.weights, k) },
    ),
  );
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
