import { sumOf } from '../data/sum.js';
import type { Value } from '../data/table.js';
import { pickValues, summarize } from '../data/variable.js';
import { CAPS } from '../runtime/caps.js';
import { exp } from '../runtime/elementary.js';
import { evenlySpaced } from '../statistics/bins.js';
import { designDf, pickDesign } from '../statistics/design.js';
import { critical95 } from '../statistics/distributions.js';
import { productLimit } from '../statistics/product-limit.js';
import type { Lifetimes } from '../statistics/survival.js';
import type { Grouping } from './grouping.js';
import type { OutcomePlan } from './plan.js';

/** Kaplan and Meier's, for the subjects with one label. The lists run over the times of events. */
export interface SurvivalCurve {
  subjects: number;
  eventCount: number;
  time: number[];
  /** These two are sums of any sampling weights. */
  atRisk: number[];
  events: number[];
  survival: number[];
  /** A pointwise 95% band from the log of the survival, as in R. Null once no one is left, or if a design leaves it no degree of freedom. */
  lower: (number | null)[];
  upper: (number | null)[];
  /** Null if it is not reached. */
  median: number | null;
  /** When the last subject's follow-up ended. */
  end: number | null;
  /** Subjects at risk at each of the `riskTimes`. */
  numbersAtRisk: number[];
}

export interface Survival {
  /** The columns, and the value that is the event. */
  time: string;
  status: string;
  event: Value | null;
  landmark: number;
  riskTimes: number[];
  curves: SurvivalCurve[];
}

const HALF = { above: 0.5 + 1e-9, below: 0.5 - 1e-9 };

/** Four to eight round times. */
function roundTimes(from: number, to: number): number[] {
  const power = Number(`1e${((to - from) / 8 || 1).toExponential().split('e')[1]}`);
  const step = [1, 2, 5, 10].map((digit) => digit * power).find((each) => (to - from) / each < 8) ?? power;
  const count = Math.floor(to / step) + 1 - Math.ceil(from / step);
  return Array.from({ length: count }, (_, at) =>
    Number(((Math.ceil(from / step) + at) * step).toPrecision(12)),
  );
}

export function survivalCurves(
  { subjects, lifetimes: { times, events, entries } }: { subjects: number[]; lifetimes: Lifetimes },
  { labels, sizes, weights, design }: Grouping,
  { columns, event, given: { landmark = 0 } }: OutcomePlan,
): Survival {
  const riskTimes = roundTimes(landmark, summarize(times).max);
  const curves = sizes.map((_, c): SurvivalCurve => {
    const members = [...times.keys()].filter((at) => labels[subjects[at]] === c);
    const lifetimes = {
      times: pickValues(times, members),
      events: pickValues(events, members),
      entries: entries && pickValues(entries, members),
    };
    const counts = Float64Array.from(members, (at) => weights?.[subjects[at]] ?? 1);
    const sampled =
      design &&
      pickDesign(
        design,
        members.map((at) => subjects[at]),
      );
    const all = productLimit(lifetimes, { weights: counts, design: sampled }).map((step) => ({
      ...step,
      variance: weights || design ? step.logVariance : step.greenwood,
    }));
    const df = sampled ? designDf(sampled) : Infinity;
    const critical = df > 0 ? critical95(df) : NaN;
    const steps = evenlySpaced(all.length, CAPS.survivalSteps.rows).map((at) => all[at]);
    const band = (sign: number) =>
      steps.map(({ survival, variance }) =>
        survival > 0 && df > 0 ? Math.min(1, survival * exp(sign * critical * Math.sqrt(variance))) : null,
      );
    // On a level stretch at one half, the median is its middle.
    const [reached, passed] = [HALF.above, HALF.below].map(
      (half) => all.find(({ survival }) => survival < half)?.time,
    );
    return {
      subjects: members.length,
      eventCount: sumOf(lifetimes.events),
      time: steps.map(({ time }) => time + 0),
      atRisk: steps.map(({ atRisk }) => atRisk),
      events: steps.map((step) => step.events),
      survival: steps.map(({ survival }) => survival),
      lower: band(-1),
      upper: band(1),
      median: reached === undefined ? null : (reached + (passed ?? reached)) / 2 + 0,
      end: members.length > 0 ? summarize(lifetimes.times).max + 0 : null,
      numbersAtRisk: riskTimes.map(
        (time) =>
          lifetimes.times.filter((each, at) => each >= time && !(Number(lifetimes.entries?.[at]) > time))
            .length,
      ),
    };
  });
  return { time: String(columns.time), status: String(columns.response), event, landmark, riskTimes, curves };
}
