// From the columns of `survival` to the follow-up that a joint model is fitted to.
import { sumOf } from '../../../data/sum.js';
import { type Variable, atLimits, extremesOf, pickValues } from '../../../data/variable.js';
import { describeCovariates, lackingRows, termValues } from '../../../mixture/covariates.js';
import { type FollowUps, pickRows, weightedMoments } from '../../../mixture/dataset.js';
import type { Causes } from '../../../outcome/causes.js';
import type { OutcomePlan } from '../../../outcome/plan.js';
import { log } from '../../../runtime/elementary.js';
import { LacunaError, type Warning, invalidData, optionError } from '../../../runtime/errors.js';
import { counted, listed, show, showAll } from '../../../runtime/words.js';
import { byValues } from '../../../statistics/sampling.js';
import { orderByVisits } from '../cohort.js';
import type { Resolved } from '../options.js';
import type { PreparedCohort } from '../sample.js';
import { findVisitClock } from './clock.js';
import { type JointModel, MOST_CAUSES } from './model.js';

// The step of a grid of times, as a share of their span.
const GRID = { counts: 0.01, warns: 0.05 };
const REFUSED = {
  landmark: 'which uses the visits and the events of all times. A prediction takes a landmark',
  treatment: 'whose covariates have one effect in all classes. Put it in `adjust`, or leave out `joint`',
  sensitivity: 'which imputes nothing',
  likelihoodRatioTest: 'since its replicates would need a model of when subjects are seen and censored',
};

export function checkJointOptions(given: Resolved): void {
  if (!given.joint) return;
  if (!given.survival)
    throw optionError('`joint` needs `survival`: the columns of the follow-up time and of the event.');
  for (const option of ['landmark', 'treatment', 'sensitivity', 'likelihoodRatioTest'] as const)
    if (given[option] !== undefined && given[option] !== false)
      throw optionError(`\`${option}\` is not valid with \`joint\`, ${REFUSED[option]}.`);
}

type EventPlan = OutcomePlan & { time: Variable; response: Variable; causes: Causes };

/** In an order that the file's does not change, also among subjects with the same visits. */
function sortedByFollowUp(
  sample: PreparedCohort,
  { time, entry, causes, adjust }: EventPlan,
): PreparedCohort {
  const { cohort, positions, weighting } = sample;
  const keys = [time.values, causes.codes, ...[entry ?? [], adjust].flat().map(atLimits)];
  const byFollowUp = [...positions.keys()].sort(
    byValues(keys.map((values) => pickValues(values, positions))),
  );
  const order = orderByVisits(pickRows(cohort, byFollowUp)).map((at) => byFollowUp[at]);
  const sorted = { ...cohort, ...pickRows(cohort, order) };
  return {
    ...sample,
    cohort: sorted,
    positions: Int32Array.from(order, (at) => positions[at]),
    weighting: { ...weighting, counts: pickValues(weighting.counts, order), weights: sorted.weights },
  };
}

/** The follow-up of a subject who lacks any part of it is left out, since imputing it would invent events. */
function usableFollowUp({ positions, subjects, weighting: { counts } }: PreparedCohort, plan: EventPlan) {
  const [exits, causes] = [plan.time.values, plan.causes.codes].map((values) =>
    pickValues(values, positions),
  );
  const entries = plan.entry ? pickValues(plan.entry.values, positions) : new Float64Array(positions.length);
  const adjust = plan.adjust.map((each) => ({ ...each, values: pickValues(atLimits(each), positions) }));
  const lacksTerm = lackingRows(adjust, positions.length);
  const gapped = adjust.filter(({ values }) => values.includes(NaN)).map(({ name }) => name);
  const faults: [reason: string | null, holds: (at: number) => boolean][] = [
    [
      `without a ${show(plan.time.name)} or a ${show(plan.response.name)}`,
      (at) => Number.isNaN(exits[at] + causes[at]),
    ],
    // The plan's warnings name these.
    [null, (at) => Number.isNaN(entries[at])],
    [
      'whose event is at time 0, where a Weibull hazard has no value',
      (at) => exits[at] === 0 && causes[at] > 0,
    ],
    [`who lack a column of \`adjust\` (${showAll(gapped)})`, (at) => lacksTerm[at] === 1],
  ];
  const faultOf = positions.map((_, at) => faults.findIndex(([, holds]) => holds(at)));
  const groups = faults.flatMap(([reason], fault) => {
    const rows = [...positions.keys()].filter((at) => faultOf[at] === fault);
    const ids = [...new Set(rows.map((at) => positions[at]))]
      .sort((a, b) => a - b)
      .map((at) => subjects.ids[at]);
    return reason !== null && rows.length > 0
      ? `${counted(sumOf(rows.map((at) => counts[at])), 'subject')} ${reason} (${showAll(ids)})`
      : [];
  });
  const message = `The joint model has the visits, but not the follow-up, of ${listed(groups)}.${gapped.length > 0 ? ' To use a follow-up whose covariates are missing, impute them first.' : ''}`;
  const usable = (values: Float64Array) => values.map((value, at) => (faultOf[at] < 0 ? value : 0));
  return {
    entries: usable(entries),
    exits: usable(exits),
    causes: usable(causes),
    adjust,
    warnings: groups.length > 0 ? [{ code: 'incomplete-follow-up' as const, message }] : ([] as Warning[]),
  };
}

/** The unit of the log of time. */
function eventMoments({ exits, causes }: Omit<FollowUps, 'terms'>, weights: Float64Array, plan: EventPlan) {
  const { labels } = plan.causes;
  if (labels.length > MOST_CAUSES)
    throw new LacunaError(
      'too-large',
      `Column ${show(plan.response.name)} has ${labels.length} causes, and the limit for \`joint\` is ${MOST_CAUSES}. Merge rare ones.`,
    );
  const times = new Set(exits.filter((_, at) => causes[at] === 1));
  if (times.size < 2)
    throw invalidData(
      `A Weibull hazard needs events at two times or more, but the subjects with visits and follow-up have ${show(plan.response.name)} = ${show(labels[0])} at ${counted(times.size, 'time')}. Check \`event\`, or leave out \`joint\`.`,
    );
  const { mean, variance } = weightedMoments(
    exits.map((exit, at) => (causes[at] > 0 ? log(exit) : NaN)),
    weights,
  );
  return { center: mean + 0, scale: Math.sqrt(variance) || 1 };
}

/** The step of any coarse grid on which the times of the events lie, with a warning if that is very coarse. */
function timeGrid({ exits, causes }: Omit<FollowUps, 'terms'>, counts: Float64Array, { time }: EventPlan) {
  const distinct = [...new Set(exits.filter((_, at) => causes[at] > 0))].sort((a, b) => a - b);
  const step = distinct.reduce(
    (least, each, at) => Math.min(least, each - (distinct[at - 1] ?? -Infinity)),
    Infinity,
  );
  const share = step / (distinct[distinct.length - 1] - distinct[0]);
  const areTied = 2 * distinct.length <= sumOf(counts.filter((_, at) => causes[at] > 0));
  const message =
    `The events have only ${distinct.length} distinct values of ${show(time.name)}, which the joint model takes as exact. ` +
    'That biases the shapes, and a fit collapses if a class has nearly all its events at one time. Give exact times, or spread each event at random over its interval.';
  return {
    resolution: areTied && share >= GRID.counts ? step : 0,
    warnings: areTied && share >= GRID.warns ? [{ code: 'coarse-times' as const, message }] : [],
  };
}

/** Under `joint`, the sample with its follow-up, and what the saved model holds of that. */
export function withFollowUp(
  prepared: PreparedCohort,
  outcomes: OutcomePlan,
  given: Resolved,
): { sample: PreparedCohort; joint?: JointModel } {
  if (!given.joint) return { sample: prepared };
  const { time, causes } = outcomes;
  const response = outcomes.outcomes.at(0)?.response;
  if (!time || !response || !causes) throw invalidData('`joint` needs a column of events in `survival`.');
  const plan = { ...outcomes, time, response, causes };
  const sample = sortedByFollowUp(prepared, plan);
  const { cohort } = sample;
  const { adjust: variables, warnings, ...times } = usableFollowUp(sample, plan);
  const unit = eventMoments(times, cohort.weights, plan);
  const grid = timeGrid(times, sample.weighting.counts, plan);
  const followed = cohort.weights.map((weight, at) => (times.exits[at] > 0 ? weight : 0));
  const adjust = describeCovariates(variables, followed, 'adjust');
  const terms = termValues(adjust, variables).map((values) => values.map((value) => value || 0));
  const followUps = { ...times, terms };
  return {
    sample: {
      ...sample,
      cohort: { ...cohort, followUps },
      warnings: [...sample.warnings, ...warnings, ...grid.warnings],
    },
    joint: {
      time: time.name,
      status: response.name,
      entry: outcomes.entry?.name ?? null,
      causes: [...causes.labels],
      censoring: [...causes.censoring],
      adjust,
      start: extremesOf(times.entries.filter((_, at) => followed[at] > 0)).min + 0,
      end: extremesOf(times.exits).max,
      ...unit,
      resolution: grid.resolution,
      visitClock: findVisitClock(cohort.indicators, followUps),
    },
  };
}
