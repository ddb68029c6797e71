// How the rows of a mixture were sampled, and the variances of weighted sums over them.
import { sumOf } from '../data/sum.js';
import { joined } from '../data/join.js';
import type { Weighting } from '../prepare/weights.js';
import { type Design, designDf, unitContrasts } from '../statistics/design.js';
import { sumsByGroup } from '../statistics/sampling.js';
import { dot } from '../statistics/symmetric.js';

/** The subjects of a sample with strata or sampling units. */
export interface Clustered {
  design: Design;
  weights: Float64Array;
  /** Each one's row in the data: one list, or one for each imputation that came with the data. */
  rows: Int32Array[];
}

export interface Sampling {
  /** Per row, the sum of the squares of its subjects' weights. */
  squares: Float64Array;
  subjects: number;
  /** Without it, subjects are independent. */
  clustered?: Clustered;
}

/**
 * `rows` has each subject's row among the `rowCount` of the data, in a list for each imputation. `design` is that of the
 * same subjects.
 */
export function samplingOf(
  { counts, weights }: Pick<Weighting, 'counts' | 'weights'>,
  rows: Int32Array[],
  rowCount: number,
  design?: Design,
): Sampling {
  const shared = weights.map((weight, subject) => (weight * weight) / counts[subject] / rows.length);
  const repeated = rows.map(() => shared);
  return {
    squares: sumsByGroup(joined(Float64Array, repeated), joined(Int32Array, rows), rowCount),
    subjects: sumOf(counts),
    ...(design && { clustered: { design, weights, rows } }),
  };
}

/** Of intervals and tests. */
export function samplingDf(sampling: Sampling | undefined): number {
  const clustered = sampling?.clustered;
  return clustered ? designDf(clustered.design, clustered.weights) : Infinity;
}

/**
 * The weighted sum of a value per row, such as an influence, as a list whose dot product with another such list is the
 * covariance of the two sums. The values must have a weighted mean of 0. Under a design the list has an entry per unit
 * and imputation, so that the lists of several parts of one sample may be added or subtracted. Otherwise it has one per
 * row, and separate parts are independent. Over imputations, the covariance is the mean of those within each.
 */
export function sumContrasts({ squares, clustered }: Sampling, values: Float64Array): Float64Array {
  if (!clustered) return values.map((value, row) => value * Math.sqrt(squares[row]));
  const { design, weights, rows } = clustered;
  const share = Math.sqrt(1 / rows.length);
  const byVersion = rows.map((rowOf) => {
    const weighted = weights.map((weight, subject) => share * weight * values[rowOf[subject]]);
    return unitContrasts(design, weighted);
  });
  return joined(Float64Array, byVersion);
}

/** Each row's influence on the weighted mean of a value per row, for each unit of its weight. */
export function meanInfluence(weights: Float64Array, values: Float64Array): Float64Array {
  const total = sumOf(weights);
  const mean = dot(weights, values) / total;
  return values.map((value) => (value - mean) / total);
}

/** The variance of the mean of a value per row, under the rows' `weights`. */
export function meanVariance(sampling: Sampling, weights: Float64Array, values: Float64Array): number {
  const contrasts = sumContrasts(sampling, meanInfluence(weights, values));
  return dot(contrasts, contrasts);
}
