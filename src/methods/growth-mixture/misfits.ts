// How far the visits of new subjects lie from each class's curves. A binary or ordinal response does not count.
import { basesAt } from '../../mixture/trajectory/basis.js';
import { betaLink, linkGrid } from '../../mixture/trajectory/beta-link.js';
import { effectCount, effectLoadings, lowerCholesky } from '../../mixture/trajectory/effects.js';
import { exp, log } from '../../runtime/elementary.js';
import { dot } from '../../statistics/symmetric.js';
import {
  censoredResidual,
  countResidual,
  residualTest,
  rightTailAllowance,
} from '../../saved-model/misfit.js';
import type { Trajectories } from '../../mixture/dataset.js';
import { layoutOf } from '../../mixture/layout.js';
import { type Placed, inClass, range } from '../../mixture/parameters.js';
import {
  type GrowthMixture,
  type Response,
  effectPositions,
  toWorking,
} from '../../mixture/trajectory/model.js';

/**
 * Residuals against the variance σ² + z′LL′z at each visit, where z has q powers of the time, and their squared Mahalanobis
 * distance by the Woodbury identity.
 */
function mixedResiduals(
  deviations: number[],
  times: number[],
  variance: number,
  cholesky: Float64Array,
  q: number,
) {
  const byVisit = times.map((time) => effectLoadings(cholesky, q, [1, time, time * time]));
  const r = Float64Array.from(deviations);
  const columns = [...range(q).map((d) => Float64Array.from(byVisit, (loadings) => loadings[d])), r];
  // With the deviations as a last column, the factor's last value is the root of what the effects leave of them.
  const factor = lowerCholesky(
    q + 1,
    (j, l) => dot(columns[j], columns[l]) + (j === l && j < q ? variance : 0),
  );
  const left = factor[factor.length - 1];
  const residuals = deviations.map((each, at) => each / Math.sqrt(variance + dot(byVisit[at], byVisit[at])));
  return { residuals, distance: (left * left) / variance };
}

/** Gives each visit's value on a class's curve, in working units or on the scale of the link. */
function curveReader(
  mixture: GrowthMixture,
  values: Float64Array,
  parameters: Record<string, Placed>,
  seen: Trajectories,
) {
  const distinct = [...new Set(seen.times)];
  const working = distinct.map((time) => (time - mixture.time.center) / mixture.time.scale);
  const bases = new Map(basesAt(mixture.basis, working).map((basis, at) => [distinct[at], basis]));
  const { curve } = parameters;
  const effects = curve.at.map((_, c) => effectPositions(parameters, c).map((at) => values[at]));
  return (visit: number, c: number) => {
    const basis = bases.get(seen.times[visit]) as Float64Array;
    return mixture.covariates.reduce(
      (sum, { center, scale, onSlope }, j) =>
        sum + (effects[c][j] * (onSlope ? basis[1] : 1) * (seen.covariates[j][visit] - center)) / scale,
      dot(basis, inClass(curve, values, c)),
    );
  };
}

const censoredSide = ({ floor, ceiling }: Response, value: number) =>
  value === floor ? -1 : Number(value === ceiling);

/** Gives the visits, among those `seen` of response `r`, that set a subject apart from a class. */
export function visitMisfits(mixture: GrowthMixture, values: Float64Array, r: number, seen: Trajectories) {
  const { response } = mixture.blocks[r];
  const parameters = layoutOf(mixture).blocks[r];
  const { family } = response;
  if (family === 'binary' || family === 'ordinal' || seen.times.length === 0) return (): number[] => [];
  const curveAt = curveReader(mixture, values, parameters, seen);
  const test = residualTest(family === 'normal' || family === 'bounded' ? mixture.degrees : null);
  const link =
    family === 'bounded' ? betaLink(linkGrid(response), inClass(parameters.link, values)) : undefined;
  const isPlain = mixture.degrees === null && !response.transform && !link;
  const allowance = isPlain ? rightTailAllowance(response.center, response.scale) : 1;

  const blamed = (visits: number[], c: number) => {
    const observed = visits.map((visit) => seen.values[visit]);
    if (family === 'poisson' || family === 'zero-inflated-poisson') {
      const residual = (count: number, at: number) => {
        if (count === 0 && family !== 'poisson') return 0;
        const eta = curveAt(visits[at], c);
        if (parameters.effects.size === 0) return countResidual(count, exp(Math.min(300, eta)));
        // On the log scale a count's own noise adds about its inverse to the variance of the random effects.
        const time = (seen.times[visits[at]] - mixture.time.center) / mixture.time.scale;
        const cholesky = inClass(parameters.effects, values, c);
        const loadings = effectLoadings(cholesky, effectCount(mixture), [1, time, time * time]);
        const mean = exp(Math.min(300, eta)) + 0.5;
        return (
          log((count + 0.5) / mean) / Math.sqrt(dot(loadings, loadings) + 1 / Math.min(mean, count + 0.5))
        );
      };
      return test(observed.map(residual), 'correlated');
    }
    const deviations = observed.map((value, at) => {
      const deviation = (link?.toWorking(value) ?? toWorking(response, value)) - curveAt(visits[at], c);
      return deviation > 0 ? deviation / allowance : deviation;
    });
    const variance = exp(values[parameters.dispersion.at[c]]);
    if (parameters.effects.size === 0) {
      const residual = (each: number, at: number) =>
        censoredResidual(each / Math.sqrt(variance), censoredSide(response, observed[at]));
      return test(deviations.map(residual), 'correlated');
    }
    const times = visits.map((visit) => (seen.times[visit] - mixture.time.center) / mixture.time.scale);
    const { residuals, distance } = mixedResiduals(
      deviations,
      times,
      variance,
      inClass(parameters.effects, values, c),
      effectCount(mixture),
    );
    return test(residuals, distance);
  };
  return (position: number, c: number): number[] => {
    const first = seen.starts[position];
    const visits = Array.from({ length: seen.starts[position + 1] - first }, (_, at) => first + at);
    return blamed(visits, c).map((at) => visits[at]);
  };
}
