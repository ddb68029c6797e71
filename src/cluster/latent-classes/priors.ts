// What makes a fit robust: heavy tails, and what is expected of a class's covariance.
import { sumOf } from '../../data/sum.js';
import { withScope } from '../../runtime/memory.js';
import { identity } from '../../statistics/symmetric.js';
import { runEm } from '../../mixture/em.js';
import { DEGREES } from '../../mixture/class-fit.js';
import { type Cases, type Design, type Item, continuousItems, weightedMoments } from './design.js';
import { classEstimator } from './estimator.js';

// Of the subjects. Fewer ties than this draw no class.
const LEAST_TIES = 0.02;

/** Half the variance that rounding alone gives near the commonest value; 0 if no value is common. */
function leastVariance(values: Float64Array, weights: Float64Array): number {
  const totals = new Map<number, number>();
  values.forEach(
    (value, row) => Number.isNaN(value) || totals.set(value, (totals.get(value) ?? 0) + weights[row]),
  );
  const [common, ties] = [...totals].reduce((most, each) => (each[1] > most[1] ? each : most), [0, 0]);
  const step = [...totals.keys()].reduce(
    (least, value) => Math.min(least, Math.abs(value - common) || Infinity),
    Infinity,
  );
  return ties >= Math.max(5, LEAST_TIES * sumOf(weights)) && step < Infinity ? (step * step) / 24 : 0;
}

// Of more continuous items the prior has the variances alone, since their covariances would cost more than the fit.
const MOST_CORRELATED = 200;

/** The covariance of the continuous items in one class, which a prior can draw those of several toward. */
function overallCovariance(cases: Cases, items: Item[], degrees: number | null): Float64Array {
  const joint = continuousItems({ items });
  const p = joint.length;
  const own = { values: joint.map((j) => cases.values[j]), sides: [], weights: cases.weights };
  const variances = own.values.map((values) => weightedMoments(values, cases.weights).variance || 1);
  if (p > MOST_CORRELATED) return Float64Array.from(variances);
  const independent = identity(p).map((one, at) => one * variances[at % p]);
  if (p === 0) return independent;
  // The weight of this prior grows with the columns, but it is felt only where the rows are about as few.
  const weak = Math.min(1, (2 * p) / sumOf(cases.weights));
  const design: Design = {
    items: joint.map((j) => items[j]),
    k: 1,
    covariance: 'VVV',
    degrees,
    prior: { covariance: independent.map((each) => each * weak), least: [] },
  };
  return withScope((scope) => {
    const estimator = classEstimator(scope, own, design);
    const { estimates: mixture } = runEm(estimator, estimator.blank(), {
      maxIterations: 30,
      gain: 1e-3 * sumOf(cases.weights),
    });
    return mixture.collapsed ? independent : mixture.values.slice(-p * p);
  });
}

// Of the t distribution. Starts run with the first, under which a long tail needs no class of its own. But two such
// classes would fit one with short tails better than one does, so a fit goes on down the list while it gains.

/** What all fits to these rows share. */
export function baseDesign(cases: Cases, items: Item[], robust: boolean): Omit<Design, 'k' | 'covariance'> {
  if (!robust) return { items, degrees: null, prior: null };
  const least = continuousItems({ items }).map((j) => leastVariance(cases.values[j], cases.weights));
  return {
    items,
    degrees: DEGREES[0],
    prior: { covariance: overallCovariance(cases, items, DEGREES[0]), least },
  };
}
