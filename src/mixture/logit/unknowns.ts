// The score and information of a log-linear block in its free parameters, from the moments that its kernel sums. The
// unknowns are the log odds of each level against the first, class by class, and then the coefficients.
import type { Component } from '../block.js';
import { type Placed, range } from '../parameters.js';
import type { JointLevels } from './joint-levels.js';

/** An unknown whose slope in a component's log odds is `factor` times a statistic. */
interface Term {
  unknown: number;
  statistic: number;
  factor: number;
}

const lowerPlace = (i: number, j: number) => (i >= j ? (i * (i + 1)) / 2 + j : (j * (j + 1)) / 2 + i);

export function listUnknowns(
  joint: JointLevels,
  association: Placed | undefined,
  components: Component[],
  q: number,
) {
  const { items, products } = joint;
  const k = items[0].probability.copies;
  const contrasts = items.flatMap((item) => item.contrasts);
  const dummies = items.flatMap((item) => item.dummies);
  const statistics = [...new Set([...contrasts, ...dummies, ...products])];
  const firstCoefficient = k * dummies.length;

  /** Where each coefficient stands among the values, and its statistic. `covariate` is −1 for one that has none. */
  const coefficients = [
    ...products.map((product, j) => ({
      at: (association?.at[0] ?? 0) + j,
      values: product,
      covariate: -1,
      onFactor: false,
    })),
    ...items.flatMap(({ contrasts: own, loading }) =>
      loading
        ? own.map((values, j) => ({ at: loading.at[0] + j, values, covariate: -1, onFactor: true }))
        : [],
    ),
    ...items.flatMap(({ contrasts: own, effect }) =>
      effect
        ? own.flatMap((values, j) =>
            range(q).map((covariate) => ({
              at: effect.at[0] + j * q + covariate,
              values,
              covariate,
              onFactor: false,
            })),
          )
        : [],
    ),
  ].map((each, j) => ({
    ...each,
    unknown: firstCoefficient + j,
    statistic: statistics.indexOf(each.values),
  }));
  const effects = coefficients.filter(({ covariate }) => covariate >= 0);
  const terms = components.map(({ c, nodes }): Term[] => [
    ...dummies.map((dummy, j) => ({
      unknown: c * dummies.length + j,
      statistic: statistics.indexOf(dummy),
      factor: 1,
    })),
    ...coefficients
      .filter(({ covariate }) => covariate < 0)
      .map(({ unknown, statistic, onFactor }) => ({ unknown, statistic, factor: onFactor ? nodes[0] : 1 })),
  ]);
  const size = firstCoefficient + coefficients.length;
  const momentRows = statistics.length + lowerPlace(statistics.length, 0);

  function score(sums: Float64Array, width: number): Float64Array {
    const slopes = new Float64Array(size);
    terms.forEach((ofComponent, w) => {
      for (const { unknown, statistic, factor } of ofComponent)
        slopes[unknown] += factor * sums[statistic * width + w];
      for (const { unknown, statistic, covariate } of effects)
        slopes[unknown] += sums[((covariate + 1) * momentRows + statistic) * width + w];
    });
    return slopes;
  }

  /** Its lower triangle. */
  function information(sums: Float64Array, squares: Float64Array, width: number): Float64Array {
    const matrix = new Float64Array(size * size);
    const covariance = (set: number, s: number, other: number, w: number) =>
      sums[(set * momentRows + statistics.length + lowerPlace(s, other)) * width + w];
    terms.forEach((ofComponent, w) => {
      for (const a of ofComponent) {
        for (const b of ofComponent)
          if (b.unknown <= a.unknown)
            matrix[a.unknown * size + b.unknown] +=
              a.factor * b.factor * covariance(0, a.statistic, b.statistic, w);
        for (const b of effects)
          matrix[b.unknown * size + a.unknown] +=
            a.factor * covariance(b.covariate + 1, a.statistic, b.statistic, w);
      }
    });
    for (const a of effects) {
      for (const b of effects) {
        const [high, low] = [Math.max(a.covariate, b.covariate), Math.min(a.covariate, b.covariate)];
        matrix[a.unknown * size + b.unknown] =
          squares[(lowerPlace(a.statistic, b.statistic) * q + high) * q + low];
      }
    }
    return matrix;
  }

  return {
    size,
    statistics,
    contrastCount: contrasts.length,
    momentRows,
    coefficients,
    /** The unknown of an item's second level in class c, which those of its further levels follow. */
    firstOfItem: (c: number, place: number) => c * dummies.length + place * (items[0].levels - 1),
    score,
    information,
  };
}
