// The outcome on the clusters, and the clusters on their risk factors.
import { eventIndicator } from '../checks/events.js';
import { MOST_LEVELS } from '../data/roles.js';
import { sumOf } from '../data/sum.js';
import { type Variable, atLimits, hasGaps, keepRows, pickValues } from '../data/variable.js';
import { CLUSTER } from '../result/noun.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import type { Job } from '../runtime/job.js';
import { counted, listed, show } from '../runtime/words.js';
import { pickDesign } from '../statistics/design.js';
import { byValues, withRepeats } from '../statistics/sampling.js';
import { type Lifetimes, cumulativeHazards } from '../statistics/survival.js';
import { checkRegressionColumns } from '../synthesize/pool-regression.js';
import { type Categories, recoded } from './categories.js';
import { type Coverage, coverageOf, isUnobserved, mostlyMissingWarning, withObserved } from './coverage.js';
import { type DataSet, type Shift, dataSets } from './data-sets.js';
import type { Grouping } from './grouping.js';
import { imputedSentences } from './limits.js';
import type { Regression } from './models.js';
import type { OutcomePlan } from './plan.js';
import { type ClusterRegression, clusterRegression } from './regression.js';
import type { PlannedOutcome } from './responses.js';

/**
 * Those with a label and with the `needed` values, each as often as their frequency. Where gaps are first imputed here, they
 * come in the order of their values, so that a file's order changes no draw.
 */
function regressedSubjects(
  { labels, weights, frequencies, design, completed }: Grouping,
  plan: OutcomePlan,
  needed: Variable[] = [],
): number[] {
  const response = plan.outcomes.at(0)?.response;
  const variables = [plan.time, plan.entry, response, ...plan.adjust, ...plan.riskFactors, ...needed].flatMap(
    (each) => each ?? [],
  );
  const subjects = [...labels.keys()].filter(
    (subject) =>
      labels[subject] >= 0 &&
      weights?.[subject] !== 0 &&
      needed.every(({ values }) => !Number.isNaN(values[subject])),
  );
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
export function followedUp(grouping: Grouping, plan: OutcomePlan, needed?: Variable[]): Followed | undefined {
  const { time, entry } = plan;
  const response = plan.outcomes.at(0)?.response;
  const { landmark = 0 } = plan.given;
  if (!time || !response || !plan.causes) return undefined;
  const all = regressedSubjects(grouping, plan, needed);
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

/** A model with its data sets. */
interface Problem {
  subjects: number[];
  regression: Regression;
  sets: DataSet[];
  /** On what was imputed or left out. */
  sentences: string[];
}

function problemOf(
  grouping: Grouping,
  { given }: OutcomePlan,
  { subjects, variables, sets }: { subjects: number[]; variables: Variable[]; sets: DataSet[] },
  model: Omit<Regression, 'k' | 'noun' | 'weights' | 'design' | 'reference' | 'correction'>,
): Problem {
  const { sizes, noun = CLUSTER } = grouping;
  const k = sizes.length;
  const { reference = 0, correction = 'bch' } = given;
  const weights = grouping.weights && pickValues(grouping.weights, subjects);
  const design = grouping.design && pickDesign(grouping.design, subjects);
  return {
    subjects,
    regression: { ...model, k, noun, weights, design, reference: reference < k ? reference : 0, correction },
    sets,
    sentences: imputedSentences(variables.map((variable) => keepRows(variable, subjects))),
  };
}

function fitRegression(grouping: Grouping, { regression, sets, sentences }: Problem): ClusterRegression {
  const fitted = clusterRegression(grouping, regression, sets);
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

/** An outcome that the method imputed is still coded as in the data. */
function codedAsPlanned(whole: Variable, { event, response: { levels } }: PlannedOutcome): Variable {
  if (event !== null) return eventIndicator(whole, event);
  return levels ? recoded(whole, levels) : whole;
}

/** A count is imputed and modelled as a rate. */
function perExposure(count: Variable, exposure: Variable | undefined): Variable {
  return exposure
    ? { ...count, values: count.values.map((value, at) => value / exposure.values[at]) }
    : count;
}

interface Variant {
  shift?: Shift;
  /** For `survival`, the code of the cause whose hazard is modelled. */
  cause?: number;
  treatment?: Categories;
}

/**
 * An outcome that is imputed from its own model's terms adds only noise (von Hippel 2007), and much of it to a rate or
 * an interaction. A count is still imputed where the method did so, or where its missing values are to be shifted.
 */
function needsObserved(
  grouping: Grouping,
  { name, family }: PlannedOutcome,
  { shift, treatment }: Variant,
): boolean {
  if (treatment) return true;
  return family === 'poisson' && !grouping.completed?.(name, 0) && !shift?.columns.includes(name);
}

/** By class, and within that by any arm. A class without an observed outcome is refused, unless the method imputed it. */
function outcomeCoverage(
  { labels, sizes, completed, noun = CLUSTER }: Grouping,
  { name, response }: PlannedOutcome,
  subjects: number[],
  treatment: Categories | undefined,
): Coverage[] {
  const arms = treatment?.levels.length ?? 1;
  const cellOf = (subject: number) => labels[subject] * arms + (treatment?.values[subject] ?? 0);
  const coverage = coverageOf(response, subjects, sizes.length * arms, cellOf);
  const unobserved = coverage.findIndex(isUnobserved);
  if (unobserved < 0 || treatment || completed?.(name, 0)) return coverage;
  throw new LacunaError(
    'fit-failed',
    `No subject in ${noun.one} ${unobserved} has a value of ${show(name)}, so its estimate would rest on nothing.`,
  );
}

/** Of the plan's first outcome. */
export async function outcomeModel(
  job: Job,
  grouping: Grouping,
  plan: OutcomePlan,
  variant: Variant,
): Promise<Problem & { coverage: Coverage[] }> {
  const { shift, cause = 1, treatment } = variant;
  const [outcome] = plan.outcomes;
  const { name, family, response, exposure } = outcome;
  const needed = [exposure ?? [], treatment ?? []].flat();
  const followed = followedUp(grouping, plan, needed);
  const eligible = followed?.subjects ?? regressedSubjects(grouping, plan, needed);
  const coverage = outcomeCoverage(grouping, outcome, eligible, treatment);
  const subjects = needsObserved(grouping, outcome, variant) ? withObserved(response, eligible) : eligible;
  const lifetimes = followed && ofCause(followed, cause);
  if (lifetimes && sumOf(lifetimes.events) === 0)
    throw new LacunaError('fit-failed', 'No subject had the event.');
  const variables = lifetimes ? plan.adjust : [perExposure(response, exposure), ...plan.adjust];
  checkRegressionColumns(
    variables.map((variable) => keepRows(variable, subjects)),
    MOST_LEVELS,
  );
  const labelled = [...grouping.labels.keys()].filter((subject) => grouping.labels[subject] >= 0);
  const completed: Grouping['completed'] = (column, index) => {
    if (column !== name) return grouping.completed?.(column, index);
    // The method's own imputation knows of no interaction with a treatment, and would wash it out.
    const whole = treatment ? undefined : grouping.completed?.(column, index);
    return whole && perExposure(codedAsPlanned(whole, outcome), exposure && keepRows(exposure, labelled));
  };
  const personTime = exposure && keepRows(exposure, subjects);
  const sets = await dataSets(job, { ...grouping, completed }, subjects, {
    variables,
    helpers: followed ? survivalHelpers(followed, plan) : personTime && [personTime],
    shift,
    arms: treatment && keepRows(treatment, subjects),
  });
  const model = {
    family,
    outcome: name,
    event: plan.causes?.labels[cause - 1] ?? outcome.event,
    levels: response.levels,
    exposure: personTime,
    lifetimes,
    // The variance of a yes or no goes with its mean, which a linear model's own errors ignore.
    robust: Boolean(grouping.posterior) || (family === 'linear' && outcome.event !== null),
  };
  const problem = problemOf(grouping, plan, { subjects, variables, sets }, model);
  const leftOut = eligible.length - subjects.length;
  if (leftOut > 0)
    problem.sentences.unshift(
      `Left out, and not imputed: ${counted(leftOut, 'subject')} without a value of ${show(name)}.`,
    );
  return { ...problem, coverage };
}

/** Of the plan's first outcome. */
export async function regressOutcome(
  job: Job,
  grouping: Grouping,
  plan: OutcomePlan,
  variant: Omit<Variant, 'treatment'> = {},
): Promise<ClusterRegression | null> {
  if (plan.outcomes.length === 0) return null;
  const problem = await outcomeModel(job, grouping, plan, variant);
  const { noun, outcome } = problem.regression;
  const fitted = fitRegression(grouping, problem);
  const classes = problem.coverage.map((each, c) => ({ ...each, name: `${noun.one} ${c}` }));
  return { ...fitted, warnings: [...fitted.warnings, ...mostlyMissingWarning(classes, outcome)] };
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
  const model = { family: 'membership', outcome: 'cluster', event: null, robust: false } as const;
  return fitRegression(grouping, problemOf(grouping, plan, { subjects, variables, sets }, model));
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
