// From the kinds of the columns to the engine's blocks: one for each column, but one for all the continuous ones.
import { firstTwins } from '../../checks/duplicates.js';
import { sumOf } from '../../data/sum.js';
import type { BlockSpec, Mixture } from '../../mixture/block.js';
import type { NormalBlockSettings } from '../../mixture/blocks/normal.js';
import type { CovarianceModel } from '../../mixture/covariance/models.js';
import { type Dataset, type Item, weightedMoments } from '../../mixture/dataset.js';
import { fitMixture } from '../../mixture/fit.js';
import { layoutOf } from '../../mixture/layout.js';
import { withoutCovariates } from '../../mixture/residuals.js';
import { DEGREES } from '../../mixture/tails.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import { identity } from '../../statistics/symmetric.js';

export const KINDS = [
  'continuous',
  'censored',
  'binary',
  'ordinal',
  'nominal',
  'count',
  'inflated-count',
  'poisson',
] as const;
export type Kind = (typeof KINDS)[number];

interface Kinded {
  kind: Kind;
  /** Of a category. */
  levels?: readonly unknown[] | null;
}

/** The positions of two categorical columns, the lower first. */
export type Pair = [number, number];

/** Two columns that go together within the classes. */
export interface Association {
  pair: Pair;
  /** Whether an ordinal column has a log odds ratio for each level, as a nominal one has. */
  free: boolean;
}

/** What a model has beyond classes with independent columns. */
export interface Extensions extends Pick<Mixture, 'factors' | 'covariateCount' | 'membership'> {
  /** No column is in two. */
  pairs?: Association[];
}

export interface ClassMixture extends Mixture, Extensions {
  /** Of the continuous columns, and whether censored ones have a variance per class. Null if there are neither. */
  covariance: CovarianceModel | null;
  /** What its weak prior expects of the continuous columns. */
  prior?: NormalBlockSettings['prior'];
}

export const continuousPositions = (columns: Kinded[]): number[] =>
  [...columns.keys()].filter((j) => columns[j].kind === 'continuous');

/**
 * With a `prior` for the continuous columns, every block has its weak prior. A changed copy of a mixture, such as
 * `{ ...mixture, pairs }`, gets its blocks anew from here.
 */
export function classMixture(
  columns: Kinded[],
  form: Omit<ClassMixture, 'blocks'>,
  prior = form.prior,
): ClassMixture {
  const { k, covariance, degrees, factors, covariateCount, membership, pairs = [] } = form;
  const logLinear = (indicators: number[], free = false) => ({
    kind: 'log-linear',
    indicators,
    free,
    items: indicators.map((j) => ({
      levels: columns[j].levels?.length,
      ordered: columns[j].kind === 'ordinal',
    })),
  });
  const blockFor = ({ kind, levels }: Kinded, j: number) => {
    const indicators = [j];
    const paired = pairs.find(({ pair }) => pair.includes(j));
    if (paired) return j === paired.pair[0] ? logLinear(paired.pair, paired.free) : [];
    if (kind === 'continuous') return [];
    if (levels && (factors || covariateCount)) return logLinear(indicators);
    if (levels) return { kind: 'categorical', indicators, levels: levels.length };
    if (kind === 'censored') return { kind, indicators, equalVariances: covariance?.[0] !== 'V' };
    return { kind: 'count', indicators, inflated: kind === 'inflated-count', dispersed: kind !== 'poisson' };
  };
  const separate = columns.flatMap<BlockSpec>(blockFor);
  const joint = {
    kind: 'normal',
    indicators: continuousPositions(columns),
    covariance: covariance ?? 'VVV',
    prior,
  };
  const blocks = joint.indicators.length > 0 ? [...separate, joint] : separate;
  const extensions = { factors, covariateCount, membership, pairs };
  return { k, covariance, degrees, blocks, prior, priors: prior !== undefined, ...extensions };
}

/** By column: its block, that block's parameters, and its place among that block's `count` columns. */
export function parametersByColumn(mixture: Mixture) {
  const { blocks } = layoutOf(mixture);
  const all = mixture.blocks.flatMap((spec, at) =>
    spec.indicators.map((j, place) => ({
      j,
      spec,
      parameters: blocks[at],
      place,
      count: spec.indicators.length,
    })),
  );
  return all.sort((a, b) => a.j - b.j);
}

export type PlacedColumn = ReturnType<typeof parametersByColumn>[number];

/** One class, fitted roughly. */
export function fitOneClass(
  data: Dataset<Item>,
  mixture: ClassMixture,
  maxIterations: number,
  tolerance: number,
) {
  return fitMixture({ data, mixture, settings: { starts: 1, seed: 0, maxIterations, tolerance } });
}

// Of the subjects. Fewer ties than this draw no class.
const LEAST_TIES = 0.02;
// Of more continuous columns the prior has the variances alone, since their covariances would cost more than the fit.
const MOST_CORRELATED = 200;

/** Half the variance that rounding alone gives near the commonest value; 0 if no value is common. */
function leastVariance(values: Float64Array, weights: Float64Array): number {
  // Each value's weight is summed at the first row that has it.
  const totals = sumsByGroup(weights, firstTwins([values]), values.length);
  let commonest = 0;
  let ties = 0;
  values.forEach((value, row) => {
    if (totals[row] > ties && !Number.isNaN(value)) [commonest, ties] = [value, totals[row]];
  });
  const step = values.reduce(
    (least, value) => Math.min(least, Math.abs(value - commonest) || Infinity),
    Infinity,
  );
  return ties >= Math.max(5, LEAST_TIES * sumOf(weights)) && step < Infinity ? (step * step) / 24 : 0;
}

/** The covariance of these continuous columns in one class. */
function overallCovariance(data: Dataset<Item>): Float64Array {
  const p = data.indicators.length;
  const variances = data.indicators.map(({ values }) => weightedMoments(values, data.weights).variance || 1);
  if (p === 0 || p > MOST_CORRELATED) return Float64Array.from(variances);
  const independent = identity(p).map((one, at) => one * variances[at % p]);
  // The weight of this fit's own prior grows with the columns, so it is weakened unless the rows are about as few.
  const weakening = Math.min(1, (2 * p) / sumOf(data.weights));
  const mixture = classMixture(
    variances.map(() => ({ kind: 'continuous' })),
    { k: 1, covariance: 'VVV', degrees: DEGREES[0] },
    { covariance: independent.map((each) => each * weakening), least: [] },
  );
  const { estimates } = fitOneClass(data, mixture, 30, 1e-3);
  return estimates.collapsed ? independent : estimates.values.slice(-p * p);
}

/** What a robust fit expects of the covariance of the continuous columns in a class. */
export function covariancePrior(data: Dataset<Item>, columns: Kinded[]): NormalBlockSettings['prior'] {
  const { indicators, weights } = data;
  const continuous = continuousPositions(columns).map((j) => indicators[j]);
  return {
    covariance: overallCovariance({
      indicators: continuous.map(({ values }) => ({ values: withoutCovariates(values, data) })),
      weights,
    }),
    least: continuous.map(({ values }) => leastVariance(values, weights)),
  };
}
