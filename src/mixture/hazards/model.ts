// The event of a joint latent class model (Lin, Turnbull, McCulloch and Slate 2002): a Weibull hazard for each class and
// cause, with proportional effects of covariates. With u the working log of time, ln H = level + e^logShape·u + effects·x.
import { exp, log } from '../../runtime/elementary.js';
import { SEPARATED } from '../logit/newton.js';

import { FREE, type Parameter, type Placed, separately } from '../parameters.js';

export interface HazardSpec {
  causes: number;
  /** The number of the covariates' terms. */
  terms: number;
  /** The working log of time is (ln t − center) / scale: the mean and the SD over the events. */
  center: number;
  scale: number;
  /** The end of the longest follow-up. */
  end: number;
  /** The step of the grid on which the times of the events lie, as whole years; 0 if they are as good as exact. */
  resolution: number;
  /** Whether subjects are in the data only if they were free of events at their entry. */
  delayed: boolean;
}

/**
 * `level` and `logShape` have a value per cause, and `effects` one per cause and term. `loadings` has, per factor and cause,
 * its effect on the level and then any on the log shape: a frailty that is shared with the responses.
 */
export type HazardParameters<Each = Placed> = Record<'level' | 'logShape' | 'effects' | 'loadings', Each>;

/**
 * In working units. The likelihood has no maximum if a class may put all its hazard on the time of one event, or all of it
 * before anyone has entered.
 */
export const logShapeBounds = ({ scale }: HazardSpec) => ({ least: log(0.05 * scale), most: 4 });

// A class whose log hazard at the end is below this, in working units, has no events.
const NO_EVENTS = -15;

export const workingLogTime = ({ center, scale }: HazardSpec, time: number): number =>
  (log(time) - center) / scale;

/** Whether the class has no events of the cause, so that its hazard lies on the bound of 0. */
export function hasNoEvents(
  spec: HazardSpec,
  { level, logShape }: Record<string, Placed>,
  values: Float64Array,
  c: number,
  cause: number,
): boolean {
  const rise = exp(values[logShape.at[c] + cause]) * workingLogTime(spec, spec.end);
  return values[level.at[c] + cause] + values[logShape.at[c] + cause] + rise < NO_EVENTS;
}

export function isShapeOnBound(spec: HazardSpec, logShape: number): boolean {
  const { least, most } = logShapeBounds(spec);
  return logShape <= least || logShape >= most;
}

/** On a grid of times, a factor that bore on the shape would give each of its nodes a heap of equal times. */
export const loadingsPerCause = ({ resolution }: HazardSpec): number => (resolution > 0 ? 1 : 2);

/** Whether a class is so narrow that it stands for a heap of equal times, as a variance of 0 does for equal values. */
export function isHeap(spec: HazardSpec, level: number, logShape: number): boolean {
  if (logShape >= logShapeBounds(spec).most) return true;
  const shape = exp(logShape) / spec.scale;
  // About the highest density, which on a grid cannot pass one over its step.
  const peak = shape * exp(level / shape - spec.center - 1);
  return shape > 2 && peak * spec.resolution > 1;
}

export function hazardParameters(spec: HazardSpec, factors: number): HazardParameters<Parameter> {
  const { causes, terms } = spec;
  const level = separately((_, c, cause, values, block) =>
    Number(!hasNoEvents(spec, block, values, c, cause)),
  );
  const logShape = separately((value, c, cause, values, block) =>
    Number(!isShapeOnBound(spec, value) && !hasNoEvents(spec, block, values, c, cause)),
  );
  return {
    level: { classes: 'varying', size: causes, constraint: level },
    logShape: { classes: 'varying', size: causes, constraint: logShape },
    effects: {
      classes: 'common',
      size: causes * terms,
      constraint: separately((value) => Number(Math.abs(value) <= SEPARATED)),
    },
    loadings: { classes: 'common', size: loadingsPerCause(spec) * causes * factors, constraint: FREE },
  };
}
