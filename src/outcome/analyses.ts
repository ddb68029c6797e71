// The outcome on the clusters, and the clusters on their risk factors.
import { MOST_LEVELS } from '../data/roles.js';
import { sumOf } from '../data/sum.js';
import { type Variable, atLimits, hasGaps, keepRows, pickValues } from '../data/variable.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import type { Job } from '../runtime/job.js';
import { counted, listed, show } from '../runtime/words.js';
import { pickDesign } from '../statistics/design.js';
import { byValues, withRepeats } from '../statistics/sampling.js';
import { type Lifetimes, cumulativeHazards } from '../statistics/survival.js';
import { checkRegressionColumns } from '../synthesize/pool-regression.js';
import { type DataSet, type Shift, dataSets } from './data-sets.js';
import type { Grouping } from './grouping.js';
import { imputedSentences } from './limits.js';
import type { Regression } from './models.js';
import type { OutcomePlan } from './plan.js';
import { type ClusterRegression, clusterRegression } from './regression.js';

/**
 * Those with a label, each as often as their frequency. Where gaps are first imputed here, they come in the order of their
 * values, so that a file's order changes no draw.
 */
function regressedSubjects(
  { labels, weights, frequencies, design, completed }: Grouping,
  plan: OutcomePlan,
): number[] {
  const response = plan.outcomes.at(0)?.response;
  const variables = [plan.time, plan.entry, response, ...plan.adjust, ...plan.riskFactors].flatMap(
    (each) => each ?? [],
  );
  const subjects = [...labels.keys()].filter((subject) => labels[subject] >= 0 && weights?.[subject] !== 0);
  if (!completed && variables.some(hasGaps)) {
    const limits = variables.filter(({ censored }) => censored).map(atLimits);
    const keys = [Float64Array.from(labels), ...variables.map(({ values }) => values), ...limits];
    if (plan.causes) keys.push(plan.causes.codes);
    if (weights) keys.push(weights);
    if (design) keys.push(Float64Array.from(design.units));
    subjects.sort(byValues(keys));
  }
  return frequencies ? withRepeats(subjects, pickValues(frequencies, subjects)) : subjects;
}

/** The subjects of the survival analysis. The `events` of their lifetimes are those of interest. */
export interface Followed {
  subjects: number[];
  lifetimes: Lifetimes;
  /** As the plan codes them. */
  causes: Float64Array;
  warnings: Warning[];
}

/** A subject without a follow-up time or a status is left out, since imputing those would invent events. */
export function followedUp(grouping: Grouping, plan: OutcomePlan): Followed | undefined {
  const { time, entry } = plan;
  const response = plan.outcomes.at(0)?.response;
  const { landmark = 0 } = plan.given;
  if (!time || !response || !plan.causes) return undefined;
  const all = regressedSubjects(grouping, plan);
  const known = all.filter((subject) => !Number.isNaN(time.values[subject] + response.values[subject]));
  // The plan's warnings name those without a usable entry.
  const entered = entry ? known.filter((subject) => !Number.isNaN(entry.values[subject])) : known;
  const subjects = entered.filter((subject) => time.values[subject] >= landmark);
  const lifetimes = {
    times: pickValues(time.values, subjects),
    events: pickValues(response.values, subjects),
    entries: entry && pickValues(entry.values, subjects),
  };
  const reasons = [
    all.length > known.length &&
      `${counted(all.length - known.length, 'subject')} without a ${show(time.name)} or a ${show(response.name)}`,
    entered.length > subjects.length &&
      `${counted(entered.length - subjects.length, 'subject')} whose follow-up ended before the landmark`,
  ].filter((reason) => reason !== false);
  const message = `Left out of the survival analysis: ${listed(reasons)}.`;
  return {
    subjects,
    lifetimes,
    causes: pickValues(plan.causes.codes, subjects),
    warnings: reasons.length > 0 ? [{ code: 'incomplete-follow-up', message }] : [],
  };
}

/** The fit to the data sets of these `subjects`, with a note on what was imputed in its `variables`. */
function fitRegression(
  grouping: Grouping,
  { given }: OutcomePlan,
  { subjects, variables, sets }: { subjects: number[]; variables: Variable[]; sets: DataSet[] },
  model: Omit<Regression, 'k' | 'weights' | 'design' | 'reference' | 'correction'>,
): ClusterRegression {
  const k = grouping.sizes.length;
  const { reference = 0, correction = 'bch' } = given;
  const weights = grouping.weights && pickValues(grouping.weights, subjects);
  const design = grouping.design && pickDesign(grouping.design, subjects);
  const regression = { ...model, k, weights, design, reference: reference < k ? reference : 0, correction };
  const fitted = clusterRegression(grouping, regression, sets);
  const sentences = imputedSentences(variables.map((variable) => keepRows(variable, subjects)));
  return { ...fitted, note: [fitted.note, ...sentences].join(' ') };
}

/** The lifetimes in which only this cause is the event. */
function ofCause({ lifetimes, causes }: Followed, cause: number): Lifetimes {
  return { ...lifetimes, events: causes.map((code) => Number(code === cause)) };
}

/** What the imputation of a Cox model's covariates rests on, as White and Royston (2009) advise, for every cause. */
function survivalHelpers(followed: Followed, { causes, entry, adjust }: OutcomePlan): Variable[] {
  const helpers = (causes?.labels ?? []).flatMap((label, j) => {
    const lifetimes = ofCause(followed, j + 1);
    return [
      { name: `event ${show(label)}`, values: lifetimes.events },
      { name: `cumulative hazard of ${show(label)}`, values: cumulativeHazards(lifetimes) },
    ];
  });
  // Who is seen at all depends on the entry, so the covariates may too.
  const isEntryNew = entry && !adjust.some(({ name }) => name === entry.name);
  return isEntryNew ? [...helpers, keepRows(entry, followed.subjects)] : helpers;
}

/** Of the plan's first outcome. For `survival`, the hazard of the `cause` with that code. */
export async function regressOutcome(
  job: Job,
  grouping: Grouping,
  plan: OutcomePlan,
  { shift, cause = 1 }: { shift?: Shift; cause?: number } = {},
): Promise<ClusterRegression | null> {
  const outcome = plan.outcomes.at(0);
  if (!outcome) return null;
  const { response, family } = outcome;
  const { adjust } = plan;
  const event = plan.causes?.labels[cause - 1] ?? outcome.event;
  const followed = followedUp(grouping, plan);
  const subjects = followed?.subjects ?? regressedSubjects(grouping, plan);
  const lifetimes = followed && ofCause(followed, cause);
  if (lifetimes && sumOf(lifetimes.events) === 0)
    throw new LacunaError('fit-failed', 'No subject had the event.');
  const helpers = followed && survivalHelpers(followed, plan);
  const variables = lifetimes ? adjust : [response, ...adjust];
  checkRegressionColumns(
    variables.map((variable) => keepRows(variable, subjects)),
    lifetimes && MOST_LEVELS,
  );
  // An outcome that the method imputed is still coded as in the data, and not as 1 for the event.
  const completed: Grouping['completed'] = (name, index) => {
    const whole = grouping.completed?.(name, index);
    if (!whole || name !== response.name || event === null) return whole;
    return { name, values: whole.values.map((code) => Number((whole.levels?.[code] ?? code) === event)) };
  };
  const sets = await dataSets(job, { ...grouping, completed }, subjects, { variables, helpers, shift });
  if (family === 'poisson' || family === 'multinomial') return null;
  const model = {
    family,
    outcome: response.name,
    event,
    lifetimes,
    robust: Boolean(grouping.posterior),
  } as const;
  return fitRegression(grouping, plan, { subjects, variables, sets }, model);
}

/** The cause-specific hazards of the competing causes. Their warnings are added, and name the cause. */
export async function regressCompeting(
  job: Job,
  grouping: Grouping,
  plan: OutcomePlan,
  warnings: Warning[],
): Promise<ClusterRegression[]> {
  const regressions: ClusterRegression[] = [];
  for (const [at, label] of (plan.causes?.labels.slice(1) ?? []).entries()) {
    const what = `The competing cause ${show(label)}`;
    const regression = await orWarning(
      what,
      warnings,
      regressOutcome(job, grouping, plan, { cause: at + 2 }),
    );
    if (!regression) continue;
    regressions.push(regression);
    for (const { code, message } of regression.warnings)
      warnings.push({ code, message: `For the competing cause ${show(label)}: ${message}` });
  }
  return regressions;
}

export async function regressMembership(
  job: Job,
  grouping: Grouping,
  plan: OutcomePlan,
): Promise<ClusterRegression | null> {
  if (plan.riskFactors.length === 0) return null;
  const subjects = regressedSubjects(grouping, plan);
  const variables = plan.riskFactors;
  const sets = await dataSets(job, grouping, subjects, { variables });
  const model = { family: 'multinomial', outcome: 'cluster', event: null, robust: false } as const;
  return fitRegression(grouping, plan, { subjects, variables, sets }, model);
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
    const ofTheData = ['fit-failed', 'too-few-rows', 'invalid-data', 'too-large'];
    if (!(error instanceof LacunaError) || !ofTheData.includes(error.code)) throw error;
    warnings.push({ code: 'no-regression', message: `${what} could not be regressed. ${error.message}` });
    return null;
  }
}
