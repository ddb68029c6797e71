// A class's curve with its pointwise 95% band, which stays within the response's scale.
import type { Value } from '../../data/table.js';
import type { Variance } from '../../mixture/inference.js';
import { intervalEnd } from '../../mixture/intervals.js';
import { layoutOf } from '../../mixture/layout.js';
import { range } from '../../mixture/parameters.js';
import type { GrowthMixture } from '../../mixture/trajectory/model.js';
import { critical95 } from '../../statistics/distributions.js';
import { classExpectation, scaleEnds } from './expected.js';

const STEP = 1e-6;

export interface ClassCurve {
  mixture: GrowthMixture;
  values: Float64Array;
  /** The response, and any levels of it. */
  r: number;
  levels: readonly Value[] | null;
  c: number;
  /** The functions of time, at each time. */
  bases: Float64Array[];
}

/** Of a normal response: the band of its linear predictor, taken to the data's scale. */
function byPredictor({ mixture, values, r, levels, c, bases }: ClassCurve, variance: Variance): number[][] {
  const { curve } = layoutOf(mixture).blocks[r];
  const { mean } = classExpectation(mixture, r, levels, values, c);
  const critical = critical95(variance.df);
  const margins = bases.map(
    (basis) => critical * Math.sqrt(variance(Array.from(basis, (slope, j) => [curve.at[c] + j, slope]))) || 0,
  );
  return [-1, 1].map((sign) => bases.map((basis, at) => mean(basis, sign * margins[at]) + 0));
}

/** Of any other: by the delta method, for the logit of the mean's place on its scale, or for the log of a mean count. */
function byDelta(drawn: ClassCurve, fitted: number[], variance: Variance, least: number, most: number) {
  const { mixture, values, r, levels, c, bases } = drawn;
  const { curve, link, dispersion, effects } = layoutOf(mixture).blocks[r];
  const slopes = [curve, link, dispersion, effects]
    .flatMap(({ at, size }) => range(size).map((j) => at[c] + j))
    .map((at) => {
      const { mean } = classExpectation(mixture, r, levels, values.with(at, values[at] + STEP), c);
      return { at, byTime: bases.map((basis, time) => (mean(basis) - fitted[time]) / STEP) };
    });
  const critical = critical95(variance.df);
  const margins = fitted.map(
    (_, time) => critical * Math.sqrt(variance(slopes.map(({ at, byTime }) => [at, byTime[time]]))),
  );
  const width = most < Infinity ? most - least : 1;
  return [-1, 1].map((sign) =>
    fitted.map((mean, time) => {
      const share = intervalEnd(
        most < Infinity ? 'logit' : 'log',
        (mean - least) / width,
        (sign * margins[time]) / width,
      );
      return Number.isNaN(share) ? mean : Math.min(most, least + width * share, Number.MAX_VALUE) + 0;
    }),
  );
}

export function curveWithBand(drawn: ClassCurve, variance: Variance | undefined) {
  const { mixture, values, r, levels, c, bases } = drawn;
  const { response } = mixture.blocks[r];
  const { mean, probabilities } = classExpectation(mixture, r, levels, values, c);
  const ends = scaleEnds(response, levels);
  // Rounding can carry a mean a hair past an end.
  const fitted = bases.map(
    (basis) => Math.max(ends?.least ?? -Infinity, Math.min(ends?.most ?? Infinity, mean(basis))) + 0,
  );
  const band =
    variance &&
    (ends ? byDelta(drawn, fitted, variance, ends.least, ends.most) : byPredictor(drawn, variance));
  return {
    fitted,
    lower: band?.[0] ?? null,
    upper: band?.[1] ?? null,
    ...(response.family === 'ordinal' && { probabilities: bases.map(probabilities) }),
  };
}
