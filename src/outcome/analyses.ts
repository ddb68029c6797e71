// The outcome on the clusters, and the clusters on their risk factors.
import { MOST_LEVELS } from '../data/roles.js';
import { sumOf } from '../data/sum.js';
import { type Variable, atLimits, hasGaps, keepRows, pickValues } from '../data/variable.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import type { Job } from '../runtime/job.js';
import { counted, listed, show } from '../runtime/words.js';
import { byValues, withRepeats } from '../statistics/sampling.js';
import { cumulativeHazards } from '../statistics/survival.js';
import { checkRegressionColumns } from '../synthesize/pool-regression.js';
import { type Shift, dataSets } from './data-sets.js';
import type { Grouping } from './grouping.js';
import { imputedSentences } from './limits.js';
import type { OutcomePlan } from './plan.js';
import { type ClusterRegression, clusterRegression } from './regression.js';

/**
 * Those with a label, each as often as their frequency. Where gaps are first imputed here, they come in the order of their
 * values, so that a file's order changes no draw.
 */
function subjectsOf({ labels, weights, frequencies, completed }: Grouping, plan: OutcomePlan): number[] {
  const variables = [plan.time, plan.response, ...plan.adjust, ...plan.riskFactors].flatMap(
    (each) => each ?? [],
  );
  const subjects = [...labels.keys()].filter((subject) => labels[subject] >= 0 && weights?.[subject] !== 0);
  if (!completed && variables.some(hasGaps)) {
    const limits = variables.filter(({ censored }) => censored).map(atLimits);
    const keys = [Float64Array.from(labels), ...variables.map(({ values }) => values), ...limits];
    subjects.sort(byValues(weights ? [...keys, weights] : keys));
  }
  return frequencies ? withRepeats(subjects, pickValues(frequencies, subjects)) : subjects;
}

/** A subject without a follow-up time or a status is left out, since imputing those would invent events. */
export function followedUp(grouping: Grouping, plan: OutcomePlan) {
  const { time, response } = plan;
  const { landmark = 0 } = plan.given;
  if (!time || !response) return undefined;
  const all = subjectsOf(grouping, plan);
  const known = all.filter((subject) => !Number.isNaN(time.values[subject] + response.values[subject]));
  const subjects = known.filter((subject) => time.values[subject] >= landmark);
  const lifetimes = {
    times: pickValues(time.values, subjects),
    events: pickValues(response.values, subjects),
  };
  const causes = [
    all.length > known.length &&
      `${counted(all.length - known.length, 'subject')} without a ${show(time.name)} or a ${show(response.name)}`,
    known.length > subjects.length &&
      `${counted(known.length - subjects.length, 'subject')} whose follow-up ended before the landmark`,
  ].filter((cause) => cause !== false);
  const message = `Left out of the survival analysis: ${listed(causes)}.`;
  return {
    subjects,
    lifetimes,
    warnings: causes.length > 0 ? [{ code: 'incomplete-follow-up', message }] : [],
  };
}

function requestOf({ given }: OutcomePlan, { sizes }: Grouping) {
  const { reference = 0, correction = 'bch' } = given;
  return { reference: reference < sizes.length ? reference : 0, correction };
}

function withImputedNote(
  regression: ClusterRegression,
  variables: Variable[],
  subjects: number[],
): ClusterRegression {
  const sentences = imputedSentences(variables.map((variable) => keepRows(variable, subjects)));
  return { ...regression, note: [regression.note, ...sentences].join(' ') };
}

export async function regressOutcome(
  job: Job,
  grouping: Grouping,
  plan: OutcomePlan,
  shift?: Shift,
): Promise<ClusterRegression | null> {
  const { response, adjust, event } = plan;
  if (!response) return null;
  const { subjects = subjectsOf(grouping, plan), lifetimes } = followedUp(grouping, plan) ?? {};
  if (lifetimes && sumOf(lifetimes.events) === 0)
    throw new LacunaError('fit-failed', 'No subject had the event.');
  // As White and Royston (2009) advise for the covariates of a Cox model.
  const helpers = lifetimes && [
    { name: response.name, values: lifetimes.events },
    { name: 'cumulative hazard', values: cumulativeHazards(lifetimes) },
  ];
  const variables = lifetimes ? adjust : [response, ...adjust];
  checkRegressionColumns(
    variables.map((variable) => keepRows(variable, subjects)),
    lifetimes && MOST_LEVELS,
  );
  // An outcome that the method imputed is still in its own coding.
  const completed: Grouping['completed'] = (name, index) => {
    const whole = grouping.completed?.(name, index);
    if (!whole || name !== response.name || event === null) return whole;
    return { name, values: whole.values.map((code) => Number((whole.levels?.[code] ?? code) === event)) };
  };
  const sets = await dataSets(job, { ...grouping, completed }, subjects, { variables, helpers, shift });
  const family = lifetimes ? 'cox' : event === null ? 'linear' : 'logistic';
  const problem = {
    family,
    k: grouping.sizes.length,
    weights: grouping.weights && pickValues(grouping.weights, subjects),
    lifetimes,
    robust: Boolean(grouping.posterior),
  } as const;
  const request = { outcome: response.name, event, ...requestOf(plan, grouping) };
  return withImputedNote(clusterRegression(grouping, problem, sets, request), variables, subjects);
}

export async function regressMembership(
  job: Job,
  grouping: Grouping,
  plan: OutcomePlan,
): Promise<ClusterRegression | null> {
  if (plan.riskFactors.length === 0) return null;
  const subjects = subjectsOf(grouping, plan);
  const sets = await dataSets(job, grouping, subjects, { variables: plan.riskFactors });
  const weights = grouping.weights && pickValues(grouping.weights, subjects);
  const problem = {
    family: 'multinomial',
    k: grouping.sizes.length,
    weights,
    lifetimes: undefined,
    robust: false,
  } as const;
  const request = { outcome: 'cluster', event: null, ...requestOf(plan, grouping) };
  return withImputedNote(clusterRegression(grouping, problem, sets, request), plan.riskFactors, subjects);
}

/** The clusters are worth having even where a regression is not. */
export async function orWarning<Found>(
  what: string,
  warnings: Warning[],
  work: Promise<Found>,
): Promise<Found | null> {
  try {
    return await work;
  } catch (error) {
    if (
      !(error instanceof LacunaError) ||
      !['fit-failed', 'too-few-rows', 'invalid-data', 'too-large'].includes(error.code)
    )
      throw error;
    warnings.push({ code: 'no-regression', message: `${what} could not be regressed. ${error.message}` });
    return null;
  }
}
