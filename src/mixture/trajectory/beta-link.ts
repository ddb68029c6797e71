// The link of a bounded score (Proust and others 2006). With u = (y − floor + ½) / (ceiling − floor + 1), it is the beta
// distribution function of u, with shapes a and b. It is scaled to −1 and 1 at the response's center ∓ its scale, so that
// the shapes bend it without moving the curves. In x = logit u its slope uᵃ(1 − u)ᵇ is smooth, so cubics on a grid give it.
import { exp, log } from '../../runtime/elementary.js';
import { range } from '../parameters.js';
import type { Response } from './model.js';

export const INTERVALS = 128;

/** Per interval, the four coefficients of a cubic in its fraction. */
export type Cubics = Float64Array;

function valueAt(cubics: Cubics, place: number): number {
  const at = 4 * Math.floor(place);
  const t = place % 1;
  return cubics[at] + t * (cubics[at + 1] + t * (cubics[at + 2] + t * cubics[at + 3]));
}

/** The integral of a function that is given at the ends and the middles of the intervals, by Simpson's rule. */
function integral(slopes: Float64Array, spacing: number): Cubics {
  const cubics = new Float64Array(4 * INTERVALS);
  for (let at = 0, sum = 0; at < INTERVALS; at++) {
    const first = spacing * slopes[2 * at];
    const last = spacing * slopes[2 * at + 2];
    const rise = (first + 4 * spacing * slopes[2 * at + 1] + last) / 6;
    cubics[4 * at] = sum;
    cubics[4 * at + 1] = first;
    cubics[4 * at + 2] = 3 * rise - 2 * first - last;
    cubics[4 * at + 3] = first + last - 2 * rise;
    sum += rise;
  }
  return cubics;
}

/** What does not depend on the shapes. */
export function linkGrid({ floor, ceiling, center, scale, point = 1 }: Response) {
  const least = floor ?? 0;
  const width = (ceiling ?? 0) - least + point;
  const shareOf = (score: number) => (score - least + point / 2) / width;
  const end = log((2 * width) / point - 1);
  const spacing = (2 * end) / INTERVALS;
  const shareAt = (place: number) => 1 / (1 + exp(end - place * spacing));
  const placeOf = (score: number) => {
    const place = (log(shareOf(score) / (1 - shareOf(score))) + end) / spacing;
    return Math.max(0, Math.min(INTERVALS * (1 - 1e-15), place));
  };
  const logs = new Float64Array(2 * INTERVALS + 1).map((_, at) => log(shareAt(at / 2)));
  return {
    width,
    spacing,
    shareOf,
    placeOf,
    scoreAt: (place: number) =>
      Math.max(least, Math.min(ceiling ?? 0, least - point / 2 + width * shareAt(place))),
    anchors: [placeOf(center - scale), placeOf(center + scale)],
    /** ln u and ln(1 − u), at the ends and the middles of the intervals. */
    logs: [logs, logs.toReversed()],
  };
}

export type LinkGrid = ReturnType<typeof linkGrid>;

export function betaLink(grid: LinkGrid, [a, b]: Iterable<number>) {
  const { spacing, anchors, logs } = grid;
  const exponents = logs[0].map((each, at) => a * each + b * logs[1][at]);
  const top = Math.max(...exponents);
  const slopes = exponents.map((exponent) => exp(exponent - top));
  const halfRise = (cubics: Cubics) => (valueAt(cubics, anchors[1]) - valueAt(cubics, anchors[0])) / 2;
  const raw = integral(slopes, spacing);
  const unit = halfRise(raw);
  const scaled = (cubics: Cubics) => {
    const middle = valueAt(cubics, anchors[0]) + halfRise(cubics);
    return cubics.map((each, at) => (at % 4 === 0 ? each - middle : each) / unit);
  };
  const working = scaled(raw);

  return {
    working,
    /** The log of the link's slope in u is (a − 1)·ln u + (b − 1)·ln(1 − u), less this. */
    logUnit: top + log(unit),
    toWorking: (score: number) => valueAt(working, grid.placeOf(score)),
    /** Beyond the link's range it is the floor or the ceiling. */
    toScore: (value: number): number => {
      let [low, high] = [0, INTERVALS];
      for (let step = 0; step < 50; step++) {
        const middle = (low + high) / 2;
        if (valueAt(working, middle) < value) low = middle;
        else high = middle;
      }
      return grid.scoreAt(low);
    },
    /** By shape: the slopes of the link and of `logUnit` in it. */
    derivatives: () =>
      logs.map((ofShape) => {
        const rawSlope = integral(
          slopes.map((slope, at) => slope * ofShape[at]),
          spacing,
        );
        const ofUnit = halfRise(rawSlope) / unit;
        return { ofLink: scaled(rawSlope).map((each, at) => each - ofUnit * working[at]), ofUnit };
      }),
    /** Roughly, the second derivatives of `logUnit`: the covariance of the logs under the slope, between the anchors. */
    curvature(means: number[]): number[][] {
      const between = range(slopes.length).slice(Math.floor(2 * anchors[0]), Math.ceil(2 * anchors[1]) + 1);
      const sum = (term: (at: number) => number) =>
        between.reduce((all, at) => all + slopes[at] * term(at), 0);
      const total = sum(() => 1);
      return logs.map((first, j) =>
        logs.map((second, l) => sum((at) => (first[at] - means[j]) * (second[at] - means[l])) / total),
      );
    },
  };
}
