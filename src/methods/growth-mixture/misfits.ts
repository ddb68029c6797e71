// How far the visits of new subjects lie from each class's curves. A binary response does not count.
import type { Trajectories } from '../../mixture/trajectory/cohort.js';
import { type Places, type Response, layoutOf } from '../../mixture/trajectory/model.js';
import { toWorking } from '../../mixture/trajectory/rows.js';
import { basesAt } from '../../mixture/trajectory/basis.js';
import { exp } from '../../runtime/elementary.js';
import { dot } from '../../statistics/symmetric.js';
import {
  censoredResidual,
  countResidual,
  residualTest,
  rightTailAllowance,
} from '../../saved-model/misfit.js';
import type { GrowthMixtureModel } from './model.js';

/**
 * Residuals against the variance σ² + z′LL′z at each visit, where z is (1, time), and their squared Mahalanobis distance
 * by the Woodbury identity.
 */
function mixedResiduals(deviations: number[], times: number[], variance: number, [l00, l10, l11]: number[]) {
  let [aa, ab, bb, ar, br, rr] = [variance, 0, variance, 0, 0, 0];
  const residuals = deviations.map((r, at) => {
    const [a, b] = [l00 + l10 * times[at], l11 * times[at]];
    [aa, ab, bb, ar, br, rr] = [aa + a * a, ab + a * b, bb + b * b, ar + a * r, br + b * r, rr + r * r];
    return r / Math.sqrt(variance + a * a + b * b);
  });
  const explained = (bb * ar * ar - 2 * ab * ar * br + aa * br * br) / (aa * bb - ab * ab);
  return { residuals, distance: (rr - explained) / variance };
}

/** Gives each visit's value on a class's curve, in working units or on the scale of the link. */
function curveReader({ design, values }: GrowthMixtureModel, places: Places, course: Trajectories) {
  const { size } = layoutOf(design);
  const distinct = [...new Set(course.times)];
  const working = distinct.map((time) => (time - design.time.center) / design.time.scale);
  const bases = new Map(basesAt(design.shape, working).map((basis, at) => [distinct[at], basis]));
  const coefficients = Float64Array.from(values);
  return (visit: number, c: number) =>
    design.covariates.reduce(
      (sum, { center, scale }, j) =>
        sum + (values[places.covariates + j] * (course.covariates[j][visit] - center)) / scale,
      dot(bases.get(course.times[visit]) as Float64Array, coefficients.subarray(places.curves + c * size)),
    );
}

const sideOf = ({ floor, ceiling }: Response, value: number) =>
  value === floor ? -1 : Number(value === ceiling);

/** Gives the visits, among the `course` of response `r`, that set a subject apart from a class. */
export function visitMisfits(model: GrowthMixtureModel, r: number, course: Trajectories) {
  const { design, values } = model;
  const [response, places] = [design.responses[r], layoutOf(design).places[r]];
  const { family } = response;
  if (family === 'binary' || course.times.length === 0) return (): number[] => [];
  const [curveAt, test] = [
    curveReader(model, places, course),
    residualTest(family === 'normal' ? design.degrees : null),
  ];

  const isPlain = design.degrees === null && !response.transform;
  const allowance = isPlain ? rightTailAllowance(response.center, response.scale) : 1;

  const blamed = (visits: number[], c: number) => {
    const observed = visits.map((visit) => course.values[visit]);
    if (family === 'poisson' || family === 'zero-inflated-poisson') {
      const residual = (count: number, at: number) =>
        count === 0 && family !== 'poisson'
          ? 0
          : countResidual(count, exp(Math.min(300, curveAt(visits[at], c))));
      return test(observed.map(residual), 'correlated');
    }
    const deviations = observed.map((value, at) => {
      const deviation = toWorking(response, value) - curveAt(visits[at], c);
      return deviation > 0 ? deviation / allowance : deviation;
    });
    const variance = exp(values[places.extras + (c % places.extraCount)]);
    if (places.effectCount === 0) {
      const residual = (each: number, at: number) =>
        censoredResidual(each / Math.sqrt(variance), sideOf(response, observed[at]));
      return test(deviations.map(residual), 'correlated');
    }
    const from = places.effects + 3 * (c % places.effectCount);
    const times = visits.map((visit) => (course.times[visit] - design.time.center) / design.time.scale);
    const { residuals, distance } = mixedResiduals(deviations, times, variance, values.slice(from, from + 3));
    return test(residuals, distance);
  };
  return (position: number, c: number): number[] => {
    const first = course.starts[position];
    const visits = Array.from({ length: course.starts[position + 1] - first }, (_, at) => first + at);
    return blamed(visits, c).map((at) => visits[at]);
  };
}
