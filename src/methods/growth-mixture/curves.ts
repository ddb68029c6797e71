// The classes' curves in the data's units, and how long their subjects stayed.
import { basesAt } from '../../mixture/trajectory/basis.js';
import { sumOf } from '../../data/sum.js';
import { gridOver } from '../../statistics/bins.js';
import { type Quartiles, quartiles, weightedQuartiles } from '../../statistics/quantiles.js';
import { type Line, type Span, firstAndLastTimes, plottedSpans } from '../../longitudinal/spans.js';
import { curveWithBand } from './bands.js';
import type { NamedLevels } from './model.js';
import type { GrowthFit } from '../../longitudinal/form.js';
import type { Cohort } from '../../mixture/dataset.js';
import type { Variance } from '../../mixture/inference.js';
import { shareQuantity } from '../../mixture/membership/describe.js';

/** With the covariates at their means: the mean response or, under a transform, the median. */
export interface GrowthCurve extends Line {
  response: string;
  cluster: number;
  /** Of the subjects, by the model. */
  share: number;
  /** A pointwise 95% band; null without standard errors. */
  lower: number[] | null;
  upper: number[] | null;
  /** Of an ordinal response: at each time, the probability of each grade. */
  probabilities?: number[][];
}

export interface Drawing {
  cohort: Cohort;
  responses: NamedLevels[];
  span: Span;
  points: number;
  /** For the bands. */
  variance?: Variance;
}

/** Response by response, class by class. */
export function growthCurves(
  { mixture, estimates: { values }, labels }: GrowthFit,
  drawing: Drawing,
): GrowthCurve[] {
  const { cohort, points, variance } = drawing;
  const shares = shareQuantity(cohort, mixture);
  return mixture.blocks.flatMap((_, r) =>
    plottedSpans(firstAndLastTimes(cohort.indicators[r], labels, mixture.k), drawing.span).map(
      (span, c): GrowthCurve => {
        const time = Array.from(gridOver(span, points), (each) => each + 0);
        const working = time.map((each) => (each - mixture.time.center) / mixture.time.scale);
        const bases = basesAt(mixture.basis, working);
        return {
          response: drawing.responses[r].name,
          cluster: c,
          share: shares.value(values, c),
          time,
          ...curveWithBand({ mixture, values, r, levels: drawing.responses[r].levels, c, bases }, variance),
        };
      },
    ),
  );
}

/** Of the subjects assigned to a class, in the first response, under any sampling weights. */
export interface FollowUp {
  /** Per subject. */
  meanVisits: number;
  firstTime: Quartiles | null;
  lastTime: Quartiles | null;
  /** At each of some times, the share whose last visit is not before it. */
  time: number[];
  remaining: number[];
}

const FOLLOW_UP_POINTS = 41;

export function describeFollowUp(
  { indicators: [seen] }: Cohort,
  { labels, k }: GrowthFit,
  span: Span,
): FollowUp[] {
  const visits = new Array<number>(k).fill(0);
  labels.forEach((c, subject) => (visits[c] += seen.starts[subject + 1] - seen.starts[subject]));
  const time = Array.from(gridOver(span, FOLLOW_UP_POINTS), (each) => each + 0);
  return firstAndLastTimes(seen, labels, k).map(({ first, last }, c) => {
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

export function weightedFollowUp(
  { indicators: [{ starts, times }], weights }: Cohort,
  { labels, k }: GrowthFit,
  span: Span,
): FollowUp[] {
  const time = Array.from(gridOver(span, FOLLOW_UP_POINTS), (each) => each + 0);
  const visits = (subject: number) => starts[subject + 1] - starts[subject];
  const first = (subject: number) => times[starts[subject]] + 0;
  const last = (subject: number) => times[starts[subject + 1] - 1] + 0;
  return Array.from({ length: k }, (_, c) => {
    const members = [...labels.keys()].filter((subject) => labels[subject] === c && visits(subject) > 0);
    const total = sumOf(members.map((subject) => weights[subject]));
    const mean = (value: (subject: number) => number) =>
      sumOf(members.map((subject) => weights[subject] * value(subject))) / total || 0;
    const spread = (value: (subject: number) => number) => {
      const sorted = members.toSorted((a, b) => value(a) - value(b));
      return weightedQuartiles(
        sorted.map(value),
        sorted.map((subject) => weights[subject]),
      );
    };
    return {
      meanVisits: mean(visits),
      firstTime: spread(first),
      lastTime: spread(last),
      time: [...time],
      remaining: time.map((each) => mean((subject) => Number(last(subject) >= each))),
    };
  });
}
