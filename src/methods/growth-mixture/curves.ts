// The classes' curves in the data's units, and how long their subjects stayed.
import type { Cohort } from '../../mixture/trajectory/cohort.js';
import { type Response, layoutOf, sharesOf } from '../../mixture/trajectory/model.js';
import type { GrowthFit } from '../../cluster/growth/fit.js';
import { basesAt } from '../../mixture/trajectory/basis.js';
import { backward } from '../../data/transform.js';
import { exp } from '../../runtime/elementary.js';
import { gridOver } from '../../statistics/bins.js';
import { Z_95, logNormalCdf, logNormalDensity } from '../../statistics/distributions.js';
import { type Quartiles, quartiles } from '../../statistics/quantiles.js';
import { dot } from '../../statistics/symmetric.js';
import { type Line, type Span, endsOf, spansOf } from '../../longitudinal/spans.js';
import type { Coded } from './model.js';
import { errorOf } from './parameters.js';

/** With the covariates at their means: the mean response or, under a transform, the median. */
export interface GrowthCurve extends Line {
  response: string;
  cluster: number;
  /** Of the subjects, by the model. */
  share: number;
  /** A pointwise 95% band; null without standard errors. */
  lower: number[] | null;
  upper: number[] | null;
}

function meanOf(
  { family, transform, center, scale, floor, ceiling }: Response,
  eta: number,
  extra: number,
): number {
  const bounded = Math.min(300, eta);
  if (family === 'binary') return 1 / (1 + exp(-bounded));
  if (family.endsWith('poisson')) return exp(bounded) / (family === 'poisson' ? 1 : 1 + exp(extra));
  const [mean, sd] = [center + scale * eta, scale * exp(extra / 2)];
  // What censoring adds at a limit that lies z deviations on the inner side of the mean.
  const gain = (z: number) => sd * (z * exp(logNormalCdf(z)) + exp(logNormalDensity(z)));
  if (transform) return backward(transform, mean);
  return (
    mean +
    (floor === null ? 0 : gain((floor - mean) / sd)) -
    (ceiling === null ? 0 : gain((mean - ceiling) / sd))
  );
}

export interface Drawing {
  cohort: Cohort;
  responses: Coded[];
  span: Span;
  points: number;
  /** Of the values at some positions. */
  errors?: { positions: number[]; covariance: Float64Array[] };
}

/** Response by response, class by class. */
export function growthCurves(
  { design, estimates: { values }, labels }: GrowthFit,
  drawing: Drawing,
): GrowthCurve[] {
  const { size, places } = layoutOf(design);
  const { cohort, points, errors } = drawing;
  const shares = sharesOf(design, values);
  return places.flatMap(({ curves, extras, extraCount }, r) =>
    spansOf(endsOf(cohort.courses[r], labels, design.k), drawing.span).map((span, c): GrowthCurve => {
      const [first, extra] = [curves + c * size, extras + (c % extraCount)];
      const time = Array.from(gridOver(span, points), (each) => each + 0);
      const bases = basesAt(
        design.shape,
        time.map((each) => (each - design.time.center) / design.time.scale),
      );
      // Extra zeros lower the log of the mean, by their chance for each unit of their log odds.
      const zeros =
        design.responses[r].family === 'zero-inflated-poisson' ? -1 / (1 + exp(-values[extra])) : 0;
      const margins =
        errors &&
        bases.map((basis) => {
          const slopes = Float64Array.from(errors.positions, (at) =>
            at === extra ? zeros : (basis[at - first] ?? 0),
          );
          return Z_95 * errorOf(slopes, errors.covariance) || 0;
        });
      const line = (sign: number) =>
        bases.map(
          (basis, at) =>
            meanOf(
              design.responses[r],
              dot(basis, values.subarray(first)) + sign * (margins?.[at] ?? 0),
              values[extra],
            ) + 0,
        );
      return {
        response: drawing.responses[r].name,
        cluster: c,
        share: shares[c],
        time,
        fitted: line(0),
        lower: margins ? line(-1) : null,
        upper: margins ? line(1) : null,
      };
    }),
  );
}

/** Of the subjects assigned to a class, in the first response. */
export interface FollowUp {
  /** Per subject. */
  meanVisits: number;
  firstTime: Quartiles | null;
  lastTime: Quartiles | null;
  /** At each of some times, the share whose last visit is not before it. */
  time: number[];
  remaining: number[];
}

export function followUpOf({ courses: [course] }: Cohort, { labels, k }: GrowthFit, span: Span): FollowUp[] {
  const visits = new Array<number>(k).fill(0);
  labels.forEach((c, subject) => (visits[c] += course.starts[subject + 1] - course.starts[subject]));
  const time = Array.from(gridOver(span, 41), (each) => each + 0);
  return endsOf(course, labels, k).map(({ first, last }, c) => {
    let gone = 0;
    const remaining = time.map((each) => {
      while (last[gone] < each) gone++;
      return 1 - gone / last.length || 0;
    });
    return {
      meanVisits: visits[c] / last.length || 0,
      firstTime: quartiles(first),
      lastTime: quartiles(last),
      time: [...time],
      remaining,
    };
  });
}
