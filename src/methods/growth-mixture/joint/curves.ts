// Each class's hazards, survival and cumulative incidence, with the covariates at their means and bands by the delta method.
import { sumOf } from '../../../data/sum.js';
import type { Value } from '../../../data/table.js';
import { extremesOf } from '../../../data/variable.js';
import {
  type Weibull,
  classHazards,
  cumulativeHazard,
  incidenceBetween,
} from '../../../mixture/hazards/incidence.js';
import { hasNoEvents, workingLogTime } from '../../../mixture/hazards/model.js';
import { range } from '../../../mixture/parameters.js';
import type { Incidence } from '../../../outcome/curve-estimates.js';
import { type Survival, type SurvivalCurve, roundTimes } from '../../../outcome/survival-curves.js';
import { exp, log } from '../../../runtime/elementary.js';
import { critical95 } from '../../../statistics/distributions.js';
import { dot } from '../../../statistics/symmetric.js';
import type { FittedHazards } from './fitted.js';

/** Events per unit of time, with a pointwise 95% band. */
export interface HazardCurve {
  cause: Value;
  cluster: number;
  time: number[];
  hazard: number[];
  lower: (number | null)[];
  upper: (number | null)[];
}

const POINTS = 100;
const STEP = 1e-5;
const TINY = 1e-300;

const safeLog = (value: number) => log(Math.max(TINY, value));
const safeExp = (value: number) => exp(Math.min(300, value));

/** A curve of class c that bears on this cause. `linked` is on a scale without bounds, from which `back` rises to its own. */
function withBand(
  { parameters, values, variance, spec }: FittedHazards,
  c: number,
  cause: number,
  linked: (hazards: Weibull[]) => number[],
  back: (value: number) => number,
) {
  const at = (some: Float64Array) => linked(classHazards(parameters, some, c));
  const curve = at(values);
  const { level, logShape } = parameters;
  const places = [level, logShape].flatMap((each) => range(spec.causes).map((j) => each.at[c] + j));
  const isKnown = variance && !hasNoEvents(spec, parameters, values, c, cause);
  const covariance = isKnown ? variance.joint(places.map((place) => [[place, 1]])) : [];
  const moved = covariance.map((_, j) =>
    [STEP, -STEP].map((step) => at(values.with(places[j], values[places[j]] + step))),
  );
  const errors = curve.map((_, point) => {
    const slopes = Float64Array.from(moved, ([above, below]) => (above[point] - below[point]) / (2 * STEP));
    return Math.sqrt(sumOf(covariance.map((row, j) => slopes[j] * dot(row, slopes))));
  });
  const limit = (critical: number) =>
    curve.map((value, point) => (errors[point] > 0 ? back(value + critical * errors[point]) : null));
  const critical = critical95(variance?.df);
  return {
    estimates: curve.map(back),
    errors: curve.map(
      (value, point) => (back(value + errors[point] / 1000) - back(value - errors[point] / 1000)) * 500 || 0,
    ),
    lower: limit(-critical),
    upper: limit(critical),
  };
}

/** The logit of a cause's incidence at each of the working logs of time, of which the first is the start. */
function incidenceLogits(hazards: Weibull[], cause: number, logTimes: number[]): number[] {
  let [free, own, others] = [1, 0, 0];
  return logTimes.slice(1).map((u, at) => {
    const { incidence, survival } = incidenceBetween(hazards, logTimes[at], u);
    own += free * incidence[cause];
    others += free * sumOf(incidence.filter((_, j) => j !== cause));
    free *= survival;
    return safeLog(own) - safeLog(others + free);
  });
}

/** The rows with one label and a follow-up, and the times up to the last of their exits. */
function classSpan({ model: { start, end }, followUps: { exits }, labels }: FittedHazards, c: number) {
  const rows = [...labels.keys()].filter((at) => labels[at] === c && exits[at] > 0);
  if (rows.length === 0) return { rows, last: null, time: [] };
  const last = extremesOf(Float64Array.from(rows, (at) => exits[at])).max;
  const even = range(POINTS).map((at) => Number((start + ((end - start) * at) / POINTS).toPrecision(12)));
  const before = [...even.slice(1), ...roundTimes(start, end)].filter((time) => time > start && time < last);
  return { rows, last, time: [...new Set([...before, last])].sort((a, b) => a - b) };
}

export function hazardCurves(fitted: FittedHazards): HazardCurve[] {
  const { model, spec, k } = fitted;
  const times = range(k).map((c) => classSpan(fitted, c).time);
  return model.causes.flatMap((label, cause) =>
    times.map((time, c) => {
      const logHazards = (hazards: Weibull[]) => {
        const { level, shape } = hazards[cause];
        return time.map(
          (each) => level + shape * workingLogTime(spec, each) + log(shape / (spec.scale * each)),
        );
      };
      const { estimates, lower, upper } = withBand(fitted, c, cause, logHazards, safeExp);
      return { cause: label, cluster: c, time: [...time], hazard: estimates, lower, upper };
    }),
  );
}

function classCurve(fitted: FittedHazards, c: number, riskTimes: number[]): SurvivalCurve {
  const { model, spec, parameters, values, counts, weights } = fitted;
  const { entries, exits, causes } = fitted.followUps;
  const { rows, last, time } = classSpan(fitted, c);
  const logTimes = [model.start, ...time].map((each) => workingLogTime(spec, each));
  const total = (amounts: Float64Array, holds: (row: number) => boolean) =>
    rows.reduce((sum, row) => (holds(row) ? sum + amounts[row] : sum), 0);
  const isAtRisk = (at: number) => (row: number) =>
    (entries[row] < at || entries[row] === model.start) && exits[row] >= at;
  const eventCount = (cause: number) => total(counts, (row) => causes[row] === cause + 1);

  // As if the event of interest were the only cause.
  const logCumulative = ([hazard]: Weibull[]) =>
    logTimes
      .slice(1)
      .map((u) => safeLog(cumulativeHazard(hazard, u) - cumulativeHazard(hazard, logTimes[0])));
  const alone = withBand(fitted, c, 0, logCumulative, (value) => 1 - exp(-safeExp(value)));
  const incidence = (cause: number): Incidence => {
    const logits = (hazards: Weibull[]) => incidenceLogits(hazards, cause, logTimes);
    const found =
      spec.causes === 1 ? alone : withBand(fitted, c, cause, logits, (value) => 1 / (1 + safeExp(-value)));
    return {
      incidence: found.estimates,
      incidenceError: found.errors,
      incidenceLower: found.lower,
      incidenceUpper: found.upper,
    };
  };
  const complement = (chance: number | null) => (chance === null ? null : 1 - chance);
  const [hazard] = classHazards(parameters, values, c);
  const halfway = (log(Math.LN2 + cumulativeHazard(hazard, logTimes[0])) - hazard.level) / hazard.shape;
  const median = exp(spec.center + spec.scale * halfway);
  return {
    subjects: total(counts, () => true),
    eventCount: eventCount(0),
    time,
    atRisk: time.map((at) => total(weights, isAtRisk(at))),
    events: time.map((at, point) =>
      total(weights, (row) => causes[row] === 1 && exits[row] <= at && !(exits[row] <= time[point - 1])),
    ),
    survival: alone.estimates.map((chance) => 1 - chance),
    lower: alone.upper.map(complement),
    upper: alone.lower.map(complement),
    median: last !== null && median <= last ? median : null,
    ...incidence(0),
    competing: model.causes.slice(1).map((cause, at) => ({
      cause,
      eventCount: eventCount(at + 1),
      time: [...time],
      ...incidence(at + 1),
    })),
    uncorrected: null,
    end: last,
    numbersAtRisk: riskTimes.map((at) => total(counts, isAtRisk(at))),
  };
}

/** In the form of the curves by label, which would be circular here, since the event helped to make the labels. */
export function jointSurvival(fitted: FittedHazards): Omit<Survival, 'competingRegressions'> {
  const { time, entry, status, causes, censoring, start, end } = fitted.model;
  const riskTimes = roundTimes(start, end);
  return {
    joint: true,
    time,
    entry,
    status,
    event: causes[0],
    censoring: [...censoring],
    competing: causes.slice(1),
    landmark: 0,
    start,
    correction: 'none',
    riskTimes,
    curves: range(fitted.k).map((c) => classCurve(fitted, c, riskTimes)),
  };
}
