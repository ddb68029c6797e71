// What is reported of a joint model's event.
import { sumOf } from '../../../data/sum.js';
import type { Value } from '../../../data/table.js';
import { pickValues } from '../../../data/variable.js';
import type { GrowthFit } from '../../../longitudinal/form.js';
import { raised } from '../../../mixture/coefficients.js';
import { classHazards } from '../../../mixture/hazards/incidence.js';
import { hasNoEvents, isShapeOnBound } from '../../../mixture/hazards/model.js';
import type { Variance } from '../../../mixture/inference.js';
import { type ClassEstimates, estimateQuantity, storedAt } from '../../../mixture/intervals.js';
import { layoutOf } from '../../../mixture/layout.js';
import { range } from '../../../mixture/parameters.js';
import type { Related } from '../../../outcome/relate.js';
import { exp } from '../../../runtime/elementary.js';
import type { Warning } from '../../../runtime/errors.js';
import { listed, show } from '../../../runtime/words.js';
import { quantile } from '../../../statistics/quantiles.js';
import { withRepeats } from '../../../statistics/sampling.js';
import type { Ratio } from '../../../synthesize/pool-regression.js';
import type { PreparedCohort } from '../sample.js';
import { type HazardCurve, hazardCurves, jointSurvival } from './curves.js';
import type { FittedHazards } from './fitted.js';
import type { JointModel } from './model.js';
import { jointRegression, logHazardRatio, typicalTime } from './ratios.js';

/** Lists run over the classes. */
export interface JointCause {
  cause: Value;
  /** The sum of the probabilities of the class over those who had the event. */
  events: number[];
  /** The cumulative hazard is (t / scale)^shape, with the covariates at 0. */
  shape: ClassEstimates;
  scale: ClassEstimates;
  /** The time at which the regression gives the hazard ratios of the classes. */
  ratioTime: number;
  /** Against the `reference`, whose own is null, when a tenth, half and nine tenths of the events had happened. */
  hazardRatios: { time: number; byClass: (Ratio | null)[] }[];
}

export interface JointEvents {
  reference: number;
  /** Of the subjects in the data. Under delayed entry the shares among the `parameters` are those at time 0. */
  shares: number[];
  /** The event of interest first. */
  causes: JointCause[];
  /** Cause by cause, class by class. */
  hazards: HazardCurve[];
}

const RATIO_QUANTILES = [0.1, 0.5, 0.9];
const FEW_EVENTS = 5;

function weibullParameters({ model, spec, parameters, values, variance, k }: FittedHazards, cause: number) {
  const atZero = model.adjust.flatMap(({ centers, scale }) => centers.map((center) => -center / scale));
  const logShapes = parameters.logShape.at.map((at) => at + cause);
  const effects = range(spec.terms).map((j) => parameters.effects.at[0] + cause * spec.terms + j);
  const shape = storedAt(logShapes, undefined, (logShape) => exp(logShape) / spec.scale);
  const scale = {
    value(all: Float64Array, c: number) {
      const hazard = classHazards(parameters, all, c, atZero)[cause];
      return spec.center - (spec.scale * hazard.level) / hazard.shape;
    },
    positions: (c: number) =>
      hasNoEvents(spec, parameters, values, c, cause)
        ? []
        : [parameters.level.at[c] + cause, logShapes[c], ...effects],
    shown: (logScale: number) => exp(Math.min(700, logScale)),
  };
  return {
    shape: estimateQuantity(shape, k, values, variance),
    scale: estimateQuantity(scale, k, values, variance),
  };
}

/** By class: the sum of the `amounts`, each times the probability of the class. */
function expectedSums(posterior: Float64Array, k: number, amounts: Float64Array): number[] {
  return range(k).map((c) => amounts.reduce((sum, amount, row) => sum + amount * posterior[row * k + c], 0));
}

function describeCause(
  fitted: FittedHazards,
  cause: number,
  posterior: Float64Array,
  reference: number,
): JointCause {
  const { model, followUps, counts, k } = fitted;
  const hadEvent = counts.map((count, row) => (followUps.causes[row] === cause + 1 ? count : 0));
  const rows = [...hadEvent.keys()].filter((row) => hadEvent[row] > 0);
  const times = Float64Array.from(
    withRepeats(rows, pickValues(hadEvent, rows)),
    (row) => followUps.exits[row],
  ).sort();
  const ratioAt = (time: number, c: number) => {
    const { estimate, lower, upper } = logHazardRatio(fitted, cause, time, c, reference);
    return { estimate: raised(estimate), lower: raised(lower), upper: raised(upper) };
  };
  return {
    cause: model.causes[cause],
    events: expectedSums(posterior, k, hadEvent),
    ...weibullParameters(fitted, cause),
    ratioTime: typicalTime(fitted, cause),
    hazardRatios: (times.length > 0 && k > 1 ? RATIO_QUANTILES : [])
      .map((share) => quantile(times, share))
      .map((time) => ({ time, byClass: range(k).map((c) => (c === reference ? null : ratioAt(time, c))) })),
  };
}

function hazardWarnings(
  { model, spec, parameters, values, k }: FittedHazards,
  causes: JointCause[],
): Warning[] {
  const named = (holds: (cause: number, c: number) => boolean) =>
    causes.flatMap(({ cause, events }, j) =>
      range(k)
        .filter((c) => holds(j, c))
        .map((c) => `${show(model.status)} = ${show(cause)} in class ${c} (${events[c].toFixed(1)} events)`),
    );
  const isFew = (cause: number, c: number) => causes[cause].events[c] < FEW_EVENTS;
  const few = named(isFew);
  const bound = named(
    (cause, c) => !isFew(cause, c) && isShapeOnBound(spec, values[parameters.logShape.at[c] + cause]),
  );
  return [
    few.length > 0 && {
      code: 'few-events' as const,
      message: `Too few events fix the hazard of ${listed(few)}. Its shape, its curves and the size of its hazard ratios mean little. Fit fewer classes, or merge rare causes.`,
    },
    bound.length > 0 && {
      code: 'hazard-on-bound' as const,
      message: `The Weibull shape of ${listed(bound)} is on its bound, so that hazard has another form, and its curves and ratios mean little. Check the unit and the origin of ${show(model.time)}, or fit fewer classes.`,
    },
  ].filter((warning) => warning !== false);
}

export function describeJoint(
  model: JointModel | undefined,
  { cohort, positions, weighting, weights }: PreparedCohort,
  fit: GrowthFit,
  { posterior, variance }: { posterior: Float64Array; variance: Variance | undefined },
  asked = 0,
): { joint: JointEvents | null; related: Partial<Related>; warnings: Warning[] } {
  const { k, mixture, labels, estimates } = fit;
  const [spec, parameters, followUps] = [mixture.hazards, layoutOf(mixture).hazards, cohort.followUps];
  if (!model || !spec || !parameters || !followUps) return { joint: null, related: {}, warnings: [] };
  const { counts } = weighting;
  const weighted = weights?.option === 'samplingWeights';
  const fitted: FittedHazards = {
    model,
    spec,
    parameters,
    k,
    followUps,
    labels,
    counts,
    variance,
    weights: weighted ? pickValues(weights.values, positions) : counts,
    values: estimates.values,
    imputed: [],
  };
  const reference = asked < k ? asked : 0;
  const causes = range(spec.causes).map((cause) => describeCause(fitted, cause, posterior, reference));
  const regressions = range(spec.causes).flatMap(
    (cause) => jointRegression(fitted, cause, { reference, weighted }) ?? [],
  );
  const total = sumOf(cohort.weights);
  const shares = expectedSums(posterior, k, cohort.weights).map((size) => size / total);
  return {
    joint: { reference, shares, causes, hazards: hazardCurves(fitted) },
    related: {
      regression: regressions.at(0) ?? null,
      survival: { ...jointSurvival(fitted), competingRegressions: regressions.slice(1) },
    },
    warnings: [...hazardWarnings(fitted, causes), ...regressions.flatMap(({ warnings }) => warnings)],
  };
}
