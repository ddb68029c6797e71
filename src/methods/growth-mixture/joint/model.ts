// What a saved joint model knows of its event.
import type { Value } from '../../../data/table.js';
import { type Covariate, termCount } from '../../../mixture/covariates.js';
import type { HazardSpec } from '../../../mixture/hazards/model.js';
import { areCovariates } from '../../../saved-model/new-covariates.js';
import * as is from '../../../saved-model/shapes.js';
import { VISIT_CLOCKS, type VisitClock } from './clock.js';

export const MOST_CAUSES = 8;
export const ONE_CLASS =
  'With one class the model takes the event to be unrelated to the visits, so they change no predicted risk. To predict from them, give a `k` above 1, or set `select` to "bic".';

export interface JointModel extends Pick<HazardSpec, 'center' | 'scale' | 'end' | 'resolution'> {
  /** The columns. */
  time: string;
  status: string;
  entry: string | null;
  /** The statuses that are events, that of interest first; and those that mean censored. */
  causes: Value[];
  censoring: Value[];
  adjust: Covariate[];
  /** The first entry, or 0. */
  start: number;
  /** How the times of the visits stand to those of follow-up; null if that could not be told. */
  visitClock: VisitClock | null;
}

export function hazardSpec({
  causes,
  adjust,
  center,
  scale,
  end,
  resolution,
  entry,
}: JointModel): HazardSpec {
  return {
    causes: causes.length,
    terms: termCount(adjust),
    center,
    scale,
    end,
    resolution,
    delayed: entry !== null,
  };
}

export function jointColumns(joint: JointModel | undefined): string[] {
  return joint
    ? [joint.time, joint.status, joint.entry ?? [], joint.adjust.map(({ name }) => name)].flat()
    : [];
}

export const isJointModel: is.Test = is.shaped({
  time: is.text,
  status: is.text,
  entry: is.nullOr(is.text),
  causes: is.distinct(is.list(is.cell, 1, MOST_CAUSES)),
  censoring: is.distinct(is.list(is.cell, 0)),
  adjust: (value) => is.exactly(0, is.cell)(value) || areCovariates(value),
  start: is.within(0),
  end: is.positive,
  resolution: is.within(0),
  center: is.finite,
  scale: is.positive,
  visitClock: is.nullOr(is.among(VISIT_CLOCKS)),
});
