// New subjects under a joint model: what is known of their follow-up, and their risk of each cause by a horizon.
import { findColumn } from '../../../data/find-column.js';
import type { Subjects } from '../../../data/subjects.js';
import type { Table } from '../../../data/table.js';
import { pickValues } from '../../../data/variable.js';
import { termCount } from '../../../mixture/covariates.js';
import type { FollowUps, Trajectories } from '../../../mixture/dataset.js';
import { classHazards, incidenceBetween } from '../../../mixture/hazards/incidence.js';
import { workingLogTime } from '../../../mixture/hazards/model.js';
import { layoutOf } from '../../../mixture/layout.js';
import { range } from '../../../mixture/parameters.js';
import { type Warning, optionError } from '../../../runtime/errors.js';
import { figure, listed, show, showAll } from '../../../runtime/words.js';
import type { CellNote } from '../../../saved-model/cell-notes.js';
import type { PredictOptions, Risks } from '../../../saved-model/new-rows.js';
import { type GrowthMixtureModel, loadFit } from '../model.js';
import { clockOrigin, lastVisitTimes } from './clock.js';
import { type JointModel, ONE_CLASS, hazardSpec } from './model.js';
import { type EventColumns, eventColumns } from './new-columns.js';

interface NewFollowUp {
  /** The visits that are used. */
  indicators: Trajectories[];
  followUps?: FollowUps;
  notes: CellNote[];
  warnings: Warning[];
  /** With a horizon: from the posterior probabilities, subjects × k. */
  risks?: (posterior: Float64Array) => Risks;
}

// A share of the longest follow-up within which a visit is at the landmark, whatever rounding did to its time.
const SAME_TIME = 1e-9;

/** The visits of each subject up to a time of their own. */
function visitsUpTo(all: Trajectories, limits: Float64Array): Trajectories {
  const starts = new Int32Array(all.starts.length);
  const kept: number[] = [];
  limits.forEach((limit, subject) => {
    for (let visit = all.starts[subject]; visit < all.starts[subject + 1]; visit++)
      if (!(all.times[visit] > limit)) kept.push(visit);
    starts[subject + 1] = kept.length;
  });
  const pick = (values: Float64Array) => pickValues(values, kept);
  return { starts, times: pick(all.times), values: pick(all.values), covariates: all.covariates.map(pick) };
}

/** Per subject, on the clock of follow-up: their entry, the visits' time of 0, and their last visit. NaN where unknown. */
function visitTimes(
  joint: JointModel,
  columns: EventColumns,
  indicators: Trajectories[],
  needsOrigin: boolean,
) {
  const { entry, visitClock } = joint;
  const lasts = lastVisitTimes(indicators);
  const isRead = entry !== null && (columns.has(entry) || (needsOrigin && visitClock === 'since-entry'));
  const entries = isRead ? columns.times(entry) : lasts.map(() => NaN);
  const origins = entries.map((each) => (visitClock ? clockOrigin(visitClock, each) : NaN));
  return { entries, origins, lasts: lasts.map((last, at) => Math.max(origins[at] + last, entries[at] || 0)) };
}

/** A subject whose time of exit or whose covariates are NaN has no follow-up. */
function knownFollowUps(exits: Float64Array, causes: Float64Array, terms: Float64Array[]): FollowUps {
  const isKnown = (at: number) => exits[at] > 0 && !Number.isNaN(terms.at(0)?.[at]);
  const known = (values: Float64Array) => values.map((value, at) => (isKnown(at) ? value : 0));
  // Entry scales the likelihood of every class alike, so it changes no posterior probability.
  return { entries: exits.map(() => 0), exits: known(exits), causes: known(causes), terms: terms.map(known) };
}

/** The follow-up in the event's columns, as in the fit. A subject who has none was free of events when last seen. */
function observedFollowUp(joint: JointModel, columns: EventColumns, indicators: Trajectories[]): FollowUps {
  const { entries, lasts } = visitTimes(joint, columns, indicators, false);
  const hasEvents = columns.has(joint.time) && columns.has(joint.status);
  const [exits, causes] = hasEvents
    ? [columns.times(joint.time), columns.causes()]
    : range(2).map(() => lasts.map(() => NaN));
  const isUnknown = (at: number) => Number.isNaN(exits[at]) && Number.isNaN(causes[at]);
  // A table without the column of entry needs none, but a gap in it leaves the follow-up out, as in the fit.
  const hasEntries = joint.entry !== null && columns.has(joint.entry);
  const isUsable = (at: number) => !Number.isNaN(causes[at]) && (!hasEntries || exits[at] > entries[at]);
  const ends = exits.map((exit, at) => {
    if (isUnknown(at)) return lasts[at] || entries[at];
    return isUsable(at) ? exit : NaN;
  });
  const names = joint.adjust.map(({ name }) => name);
  const terms = names.every(columns.has)
    ? columns.terms()
    : range(termCount(joint.adjust)).map(() => ends.map(() => NaN));
  columns.warn(
    'missing-covariates',
    (at) => ends[at] > 0 && Number.isNaN(terms.at(0)?.[at]),
    (who) =>
      `A column of \`adjust\` (${showAll(names)}) is missing for ${who}, so their class rests on their visits, and not on how long they were free of events.`,
  );
  columns.warn(
    'incomplete-follow-up',
    (at) => !isUnknown(at) && Number.isNaN(ends[at]),
    (who) =>
      `The follow-up of ${who} lacks its time, its status or its entry, or does not end after that entry, so their class rests on their visits.`,
  );
  return knownFollowUps(
    ends,
    causes.map((cause) => cause || 0),
    terms,
  );
}

/** The event's columns are not read, since a risk is what could be said before the event. */
function atLandmark(
  model: GrowthMixtureModel,
  joint: JointModel,
  columns: EventColumns,
  all: Trajectories[],
  { horizon, landmark }: { horizon: number; landmark?: number | string },
): Omit<NewFollowUp, 'notes' | 'warnings'> {
  if (landmark === undefined && joint.visitClock === null)
    throw optionError(
      `\`horizon\` needs a \`landmark\` here: the ${show(joint.time)} up to which the subjects are known to be free of events, as a number or a column. Their last visit cannot stand for it, since in the fit ${show(model.time)} did not seem to be on that clock.`,
    );
  const { origins, lasts } = visitTimes(joint, columns, all, true);
  const landmarks =
    typeof landmark === 'string' ? columns.times(landmark) : lasts.map((last) => landmark ?? last);
  const limits = landmarks.map((each, at) => each - origins[at] + SAME_TIME * joint.end);
  const terms = columns.terms();
  const lacksOrigin = (at: number) => joint.visitClock !== null && Number.isNaN(origins[at]);
  const isKnown = (at: number) => !Number.isNaN(landmarks[at] + (terms.at(0)?.[at] ?? 0)) && !lacksOrigin(at);
  const needed = [
    typeof landmark === 'string' ? landmark : [],
    joint.visitClock === 'since-entry' ? (joint.entry ?? []) : [],
    joint.adjust.map(({ name }) => name),
  ].flat();
  columns.warn(
    'no-risk',
    (at) => !isKnown(at),
    (who) => `There is no risk for ${who}, who lack ${needed.length > 1 ? 'one of ' : ''}${showAll(needed)}.`,
  );
  const lastVisits = lastVisitTimes(all);
  columns.warn(
    'visits-after-landmark',
    (at) => lastVisits[at] > limits[at],
    (who) => `The visits after the landmark were not used for ${who}.`,
  );
  columns.warn(
    'extrapolated',
    (at) => isKnown(at) && (landmarks[at] < joint.start || landmarks[at] + horizon > joint.end),
    (who) =>
      `The hazards were extended for ${who} beyond ${show(joint.time)} from ${figure(joint.start, 4)} to ${figure(joint.end, 4)}, which the model was fitted to.`,
  );

  const { mixture, values } = loadFit(model);
  if (mixture.k === 1) columns.warnings.push({ code: 'one-class', message: ONE_CLASS });
  const spec = hazardSpec(joint);
  const parameters = layoutOf(mixture).hazards;
  function risksOf(at: number, posterior: Float64Array): number[] | null {
    if (!isKnown(at) || !parameters) return null;
    const [from, to] = [landmarks[at], landmarks[at] + horizon].map((time) => workingLogTime(spec, time));
    const own = terms.map((term) => term[at]);
    const risks = joint.causes.map(() => 0);
    for (let c = 0; c < mixture.k; c++) {
      const { incidence } = incidenceBetween(classHazards(parameters, values, c, own), from, to);
      incidence.forEach((chance, cause) => (risks[cause] += posterior[at * mixture.k + c] * chance));
    }
    return risks.map((risk) => Math.min(1, risk));
  }
  const from = landmark === undefined ? 'their last visit' : 'the landmark';
  const used = joint.visitClock === null ? 'all their visits' : 'their visits up to then';
  const events = listed(
    joint.causes.map((cause) => `${show(joint.status)} = ${show(cause)}`),
    joint.causes.length,
  );
  return {
    indicators: all.map((visits) => visitsUpTo(visits, limits)),
    followUps: knownFollowUps(
      landmarks,
      landmarks.map(() => 0),
      terms,
    ),
    risks: (posterior) => ({
      horizon,
      time: joint.time,
      causes: [...joint.causes],
      note: `The risk of ${events} counts from ${from} until ${show(joint.time)} is ${horizon} more. It takes the subjects to be free of events at that start, and rests on ${used}.`,
      landmarks: Array.from(landmarks, (each) => (Number.isNaN(each) ? null : each + 0)),
      byCause: range(landmarks.length).map((at) => risksOf(at, posterior)),
    }),
  };
}

/** For the subjects at `positions`, whose visits these are. Any other model than a joint one leaves them as they are. */
export function newFollowUp(
  model: GrowthMixtureModel,
  { table, subjects, positions }: { table: Table; subjects: Subjects; positions: Int32Array },
  indicators: Trajectories[],
  { horizon, landmark }: PredictOptions,
): NewFollowUp {
  const { joint } = model;
  if (!joint) return { indicators, notes: [], warnings: [] };
  const columns = eventColumns(model, joint, table, subjects, positions);
  const named =
    typeof landmark === 'string' ? findColumn(table.columns, landmark, 'landmark').name : landmark;
  const found =
    horizon === undefined
      ? { indicators, followUps: observedFollowUp(joint, columns, indicators) }
      : atLandmark(model, joint, columns, indicators, { horizon, landmark: named });
  return { ...found, notes: columns.notes, warnings: columns.warnings };
}
