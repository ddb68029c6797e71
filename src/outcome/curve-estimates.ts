// One cluster's survival and cumulative incidence, with their bands.
import type { Value } from '../data/table.js';
import { CAPS } from '../runtime/caps.js';
import { exp } from '../runtime/elementary.js';
import { evenlySpaced } from '../statistics/bins.js';
import { designDf } from '../statistics/design.js';
import { critical95 } from '../statistics/distributions.js';
import { nearestRising } from '../statistics/monotone.js';
import { type Step, type Weighting, productLimit } from '../statistics/product-limit.js';
import type { Lifetimes } from '../statistics/survival.js';

/** The chance of having had one cause's event by each time, by Aalen and Johansen. With one cause it is 1 − survival. */
export interface Incidence {
  incidence: number[];
  /** Its standard error. */
  incidenceError: number[];
  /** A pointwise 95% band, null where that of the survival would be. */
  incidenceLower: (number | null)[];
  incidenceUpper: (number | null)[];
}

export interface CompetingIncidence extends Incidence {
  cause: Value;
  eventCount: number;
  /** The times of this cause's events. */
  time: number[];
}

export interface CurveEstimates extends Incidence {
  /** Kaplan and Meier's. It censors competing causes, so with those 1 − survival is no risk: `incidence` is. */
  survival: number[];
  /** A pointwise 95% band from the log of the survival, as in R. Null once no one is left, or if a design leaves it no degree of freedom. */
  lower: (number | null)[];
  upper: (number | null)[];
  /** Of `survival`. Null if it is not reached. */
  median: number | null;
  competing: CompetingIncidence[];
}

/** One cause among the subjects with a label. Its curve is given at the distinct `times` of their events. */
export interface CauseEvents {
  cause: Value;
  eventCount: number;
  times: number[];
}

const HALF = { above: 0.5 + 1e-9, below: 0.5 - 1e-9 };
const START = { survival: 1, logVariance: 0, greenwood: 0, incidence: 0, incidenceVariance: 0 };

const withinUnit = (value: number) => Math.max(0, Math.min(1, value));

export function thinned<Item>(items: Item[]): Item[] {
  return evenlySpaced(items.length, CAPS.survivalSteps.rows).map((at) => items[at]);
}

/** The step that holds at each of the rising `times`. */
function stepsAt(steps: Step[], times: number[]) {
  let passed = 0;
  return times.map((time) => {
    while (passed < steps.length && steps[passed].time <= time) passed++;
    return { ...(passed > 0 ? steps[passed - 1] : START), time };
  });
}

/** Negative weights can make a survival rise, or leave 0 to 1. */
function withFallingSurvival(steps: Step[]): Step[] {
  const risks = nearestRising(steps.map(({ survival }) => 1 - survival));
  return steps.map((step, at) => ({ ...step, survival: withinUnit(1 - risks[at]) }));
}

/** The same for the incidences of all causes, which have their steps at the same times and cannot sum to more than 1. */
function withRisingIncidences(byCause: Step[][]): Step[][] {
  const rising = byCause.map((steps) =>
    nearestRising(steps.map(({ incidence }) => incidence)).map(withinUnit),
  );
  const total = (at: number) => rising.reduce((sum, values) => sum + (values[at] ?? 0), 0);
  const full = rising[0].findIndex((_, at) => total(at) > 1);
  if (full >= 0) {
    const share = (1 - total(full - 1)) / (total(full) - total(full - 1));
    for (const values of rising) {
      const before = values[full - 1] ?? 0;
      values.fill(before + share * (values[full] - before), full);
    }
  }
  return byCause.map((steps, j) => steps.map((step, at) => ({ ...step, incidence: rising[j][at] })));
}

/** On a level stretch at one half, the median is its middle. */
function medianOf(steps: { time: number; survival: number }[]): number | null {
  const [reached, passed] = [HALF.above, HALF.below].map(
    (half) => steps.find(({ survival }) => survival < half)?.time,
  );
  return reached === undefined ? null : (reached + (passed ?? reached)) / 2 + 0;
}

/** The band is from the log, as in R, but for a corrected incidence, which may be 0 and still have an error. */
function incidenceOf(steps: (typeof START)[], critical: number | null, isCorrected: boolean): Incidence {
  const incidence = steps.map((step) => withinUnit(step.incidence));
  const incidenceError = steps.map(({ incidenceVariance }) => Math.sqrt(incidenceVariance));
  const band = (sign: number) =>
    incidence.map((value, at) => {
      if (critical === null) return null;
      const margin = sign * critical * incidenceError[at];
      return withinUnit(isCorrected ? value + margin : value * exp(margin / value));
    });
  return { incidence, incidenceError, incidenceLower: band(-1), incidenceUpper: band(1) };
}

/**
 * The `events` of the lifetimes number the `causes` from 1. A `weighting` with a fallback is a correction; one that
 * `isCounts` has the variance of Greenwood.
 */
export function estimateCurve(
  lifetimes: Lifetimes,
  weighting: Weighting & { isCounts: boolean },
  causes: CauseEvents[],
): CurveEstimates {
  const { design, fallback, isCounts } = weighting;
  const isCorrected = fallback !== undefined;
  const df = design ? designDf(design) : Infinity;
  const critical = df > 0 ? critical95(df) : null;

  const raw = productLimit(
    { ...lifetimes, events: lifetimes.events.map((code) => Number(code === 1)) },
    weighting,
  );
  const all = stepsAt(isCorrected ? withFallingSurvival(raw) : raw, causes[0].times);
  const steps = thinned(all);
  const survival = steps.map((step) => step.survival);
  const errors = steps.map((step) => Math.sqrt(isCounts ? step.greenwood : step.logVariance));
  const [lower, upper] = [-1, 1].map((sign) =>
    survival.map((value, at) =>
      value > 0 && critical !== null ? Math.min(1, value * exp(sign * critical * errors[at])) : null,
    ),
  );
  const kaplanMeier = { survival, lower, upper, median: medianOf(all) };
  if (causes.length === 1) {
    const complement = (band: (number | null)[]) => band.map((value) => (value === null ? null : 1 - value));
    return {
      ...kaplanMeier,
      incidence: survival.map((value) => 1 - value),
      incidenceError: survival.map((value, at) => value * errors[at]),
      incidenceLower: complement(upper),
      incidenceUpper: complement(lower),
      competing: [],
    };
  }

  const byCause = causes.map((_, j) => productLimit(lifetimes, weighting, j + 1));
  const incidences = (isCorrected ? withRisingIncidences(byCause) : byCause).map((ofCause, j) =>
    incidenceOf(stepsAt(ofCause, thinned(causes[j].times)), critical, isCorrected),
  );
  const competing = causes.slice(1).map(({ cause, eventCount, times }, j) => ({
    cause,
    eventCount,
    time: thinned(times),
    ...incidences[j + 1],
  }));
  return { ...kaplanMeier, ...incidences[0], competing };
}
