// The variance of features, and their correlations, within classes to which rows belong with some probability.
import { sumOf } from '../../data/sum.js';
import { TILE_ROWS } from '../../data/tiles.js';
import { weightedMoments } from '../../mixture/dataset.js';
import { withScope } from '../../runtime/memory.js';

export interface Memberships {
  weights: Float64Array;
  /** By class, then row. */
  posterior: Float64Array[];
}

export interface ClassMoments {
  /** NaN where missing. */
  values: Float64Array;
  /** By class. */
  means: number[];
  /** The weight of the rows that have a value. */
  observed: number;
  /** Sums of squares. */
  within: number;
  total: number;
}

/** The weight of a class among the rows that have a value, and its mean. */
function classMean(values: Float64Array, weights: Float64Array, posterior: Float64Array) {
  let size = 0;
  let sum = 0;
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    size += weights[row] * posterior[row];
    sum += weights[row] * posterior[row] * values[row];
  }
  return { size, mean: sum / size || 0 };
}

export function classMoments(values: Float64Array, { weights, posterior }: Memberships): ClassMoments {
  const classes = posterior.map((ofClass) => classMean(values, weights, ofClass));
  const observed = sumOf(classes.map(({ size }) => size));
  const { mean: overall, variance } = weightedMoments(values, weights);
  const between = sumOf(classes.map(({ size, mean }) => size * (mean - overall) * (mean - overall)));
  const total = observed * variance;
  return {
    values,
    means: classes.map(({ mean }) => mean),
    observed,
    within: Math.max(0, total - between),
    total,
  };
}

/** Three sums for each pair, as assembly/residual-products.ts describes. */
function residualProducts(features: ClassMoments[], pairs: number[][], { weights, posterior }: Memberships) {
  const k = posterior.length;
  const columns = [...features.map(({ values }) => values), ...posterior, weights];
  return withScope((scope) => {
    const tile = scope.floats(columns.length * TILE_ROWS);
    const means = scope.floatsFrom(features.flatMap((feature) => feature.means)).pointer;
    const pairList = scope.integersFrom(pairs.flat()).pointer;
    const residuals = scope.scratch(features.length * k * TILE_ROWS).pointer;
    const sums = scope.floats(3 * pairs.length);
    for (let first = 0; first < weights.length; first += TILE_ROWS) {
      // The rows that pad the last tile get a weight of 0.
      if (first + TILE_ROWS > weights.length) tile.view.fill(0);
      columns.forEach((column, j) => tile.view.set(column.subarray(first, first + TILE_ROWS), j * TILE_ROWS));
      scope.kernels.addResidualProducts(
        tile.pointer,
        features.length,
        k,
        means,
        pairList,
        pairs.length,
        residuals,
        sums.pointer,
      );
    }
    return sums.read();
  });
}

/** For each pair of positions among the `features`: the correlation within classes, and its chi-square statistic. */
export function residualCorrelations(features: ClassMoments[], pairs: number[][], memberships: Memberships) {
  if (pairs.length === 0) return [];
  const sums = residualProducts(features, pairs, memberships);
  const variances = features.map(({ within, observed }) => within / observed);
  return pairs.map(([a, b], at) => {
    const [sum, squares, weight] = sums.subarray(3 * at, 3 * at + 3);
    const correlation = sum / weight / Math.sqrt(variances[a] * variances[b]) || 0;
    return { correlation: Math.max(-1, Math.min(1, correlation)), statistic: (sum * sum) / squares || 0 };
  });
}
