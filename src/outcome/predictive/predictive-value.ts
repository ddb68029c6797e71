// Do the classes predict an outcome beyond its covariates, and as well as the variables that they were made from?
import { sumOf } from '../../data/sum.js';
import type { Value } from '../../data/table.js';
import { type Variable, atLimits, pickValues } from '../../data/variable.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { counted, show, showAll } from '../../runtime/words.js';
import { pickDesign } from '../../statistics/design.js';
import { byValues, withRepeats } from '../../statistics/sampling.js';
import type { Grouping } from '../grouping.js';
import type { OutcomePlan } from '../plan.js';
import type { OutcomeFamily, PlannedOutcome } from '../responses.js';
import { MEASURES, type Measure, type Verdict, conclusionOn, verdictOn } from './conclusion.js';
import { type Comparison, FOLDS, LEAST_EVENTS, categoryCounts, compareModels } from './cross-validate.js';
import { type Feature, featuresOf } from './features.js';
import { IMPUTED_ELSEWHERE } from './leaks.js';
import { type Target, pickTarget } from './target.js';

/** The cross-validated performance of the covariates alone (`base`), with the classes, and with the clustered variables. */
export interface PredictiveValue extends Comparison {
  outcome: string;
  event: Value | null;
  family: OutcomeFamily;
  measure: Measure;
  /** Null, as are all figures, where the outcome could not be scored. `conclusion` then says why. */
  verdict: Verdict | null;
  conclusion: string;
  /** Those who were scored, and those with a class who were not. */
  subjects: number;
  leftOut: number;
  folds: number;
  /** The columns of the base model. */
  covariates: string[];
  /** What stands for the classes. `indicator labels` leave out what `membership` says. */
  classesAs: 'posterior probabilities' | 'labels' | 'indicator labels';
  /** What stands for the clustered variables. */
  variablesAs: 'columns' | 'visit summaries';
  note: string;
}

/** What a method knows beyond its plan. */
export interface PredictiveContext {
  /** Gives variables with a value per subject, in place of the responses of long data. */
  summarize?: () => Variable[];
  /** Whether the data were imputed by the caller. */
  isSupplied?: boolean;
}

const UNKNOWN = { estimate: null, se: null, lower: null, upper: null };

function notScored(): Comparison {
  const difference = () => ({ ...UNKNOWN, p: null });
  return {
    base: { ...UNKNOWN },
    clusters: { ...UNKNOWN },
    variables: { ...UNKNOWN },
    differences: {
      clustersVsBase: difference(),
      variablesVsBase: difference(),
      clustersVsVariables: difference(),
    },
    roc: null,
    repeats: 0,
  };
}

/** Over all subjects, with any missing values. */
function wholeTarget({ labels, weights }: Grouping, plan: OutcomePlan, outcome: PlannedOutcome): Target {
  const { family, response, exposure } = outcome;
  return {
    family,
    values: atLimits(response),
    weights: weights ?? new Float64Array(labels.length).fill(1),
    categories: family === 'multinomial' ? response.levels?.length : undefined,
    exposures: exposure?.values,
    ...(family === 'cox' && { times: plan.time?.values, entries: plan.entry?.values }),
  };
}

/**
 * Those whose outcome is known, in the order of their values. A row with a frequency is so many subjects, who are split
 * among the folds as they would be in the table written out.
 */
function scoredSubjects(grouping: Grouping, target: Target, predictors: Variable[], landmark = 0) {
  const { labels, frequencies, design } = grouping;
  const { values, weights, exposures, times, entries } = target;
  const needed = [values, exposures, times, entries].filter((each) => each !== undefined);
  const labelled = [...labels.keys()].filter((subject) => labels[subject] >= 0 && weights[subject] > 0);
  const known = labelled.filter(
    (subject) =>
      needed.every((each) => !Number.isNaN(each[subject])) && (!times || times[subject] >= landmark),
  );
  const keys = [...needed, ...predictors.map(atLimits), weights, Float64Array.from(labels)];
  known.sort(byValues(design ? [...keys, Float64Array.from(design.units)] : keys));
  const subjects = frequencies ? withRepeats(known, pickValues(frequencies, known)) : known;
  const all = frequencies ? sumOf(pickValues(frequencies, labelled)) : labelled.length;
  return { subjects, leftOut: all - subjects.length };
}

/**
 * An outcome that depends on the true class is linear in its posterior probabilities. Fuzzy memberships are no such thing:
 * they recode the distances, and would credit the classes with the variables' detail. Where covariates predict the class,
 * the labels leave them out for the same reason.
 */
function classesAs({ posterior, indicatorLabels }: Grouping): PredictiveValue['classesAs'] {
  if (indicatorLabels) return 'indicator labels';
  return posterior ? 'posterior probabilities' : 'labels';
}

function classFeatures(grouping: Grouping, subjects: number[]): Feature[] {
  const { sizes, posterior, indicatorLabels: labels = grouping.labels } = grouping;
  const isSoft = classesAs(grouping) === 'posterior probabilities';
  if (sizes.length === 1) return [];
  return sizes.map((_, c) => {
    const values = new Float64Array(subjects.length);
    subjects.forEach((subject, at) => {
      values[at] = (isSoft ? posterior?.[subject]?.[c] : undefined) ?? Number(labels[subject] === c);
    });
    return { values, isShare: true };
  });
}

function noteOn(
  { response, exposure }: PlannedOutcome,
  target: Target,
  { leftOut, plan, overlaps }: { leftOut: number; plan: OutcomePlan; overlaps: boolean },
): string {
  const isSurvival = target.family === 'cox';
  const counts = target.categories ? categoryCounts(target) : [];
  const rare = response.levels?.filter((_, category) => counts[category] < LEAST_EVENTS) ?? [];
  const lacking = isSurvival
    ? `a usable follow-up${plan.given.landmark ? ' that reaches the landmark' : ''}`
    : `the outcome${exposure ? ' or its exposure' : ''}`;
  return [
    plan.treatment &&
      `The classes, and likewise the variables, enter with their interaction with ${show(plan.treatment.name)}.`,
    leftOut > 0 && `Left out, and not imputed: ${counted(leftOut, 'subject')} without ${lacking}.`,
    response.censored && 'An outcome beyond a limit of detection counts as that limit.',
    rare.length > 0 && `The mean leaves out ${showAll(rare)}, with fewer than ${LEAST_EVENTS} subjects.`,
    isSurvival && plan.causes && plan.causes.labels.length > 1 && 'A competing cause counts as censoring.',
    isSurvival &&
      overlaps &&
      'The visits go on during the follow-up, so these figures overstate what could be foretold at its start.',
  ]
    .filter(Boolean)
    .join(' ');
}

async function assessOutcome(
  job: Job,
  grouping: Grouping,
  plan: OutcomePlan,
  outcome: PlannedOutcome,
  { visitSummaries, overlaps }: { visitSummaries: Variable[] | undefined; overlaps: boolean },
): Promise<PredictiveValue> {
  const covariates: Variable[] = [plan.treatment ?? [], plan.adjust].flat();
  const variables = visitSummaries ?? plan.clustered;
  const whole = wholeTarget(grouping, plan, outcome);
  const { subjects, leftOut } = scoredSubjects(
    grouping,
    whole,
    [...covariates, ...variables],
    plan.given.landmark,
  );
  const target = pickTarget(whole, subjects);
  const measure = MEASURES[outcome.family];
  const described = {
    outcome: outcome.name,
    event: outcome.event,
    family: outcome.family,
    measure,
    subjects: subjects.length,
    leftOut,
    folds: FOLDS,
    covariates: covariates.map(({ name }) => name),
    classesAs: classesAs(grouping),
    variablesAs: visitSummaries ? 'visit summaries' : 'columns',
    note: noteOn(outcome, target, { leftOut, plan, overlaps }),
  } as const;
  try {
    const comparison = await compareModels(job, {
      target,
      covariates: covariates.flatMap((variable) => featuresOf(variable, subjects)),
      arms: plan.treatment && featuresOf(plan.treatment, subjects).length,
      classes: classFeatures(grouping, subjects),
      variables: variables.flatMap((variable) => featuresOf(variable, subjects)),
      design: grouping.design && pickDesign(grouping.design, subjects),
    });
    const rival = visitSummaries ? 'simple summaries of the visits' : 'the clustered variables themselves';
    const conclusion = conclusionOn(comparison, { measure, isAdjusted: covariates.length > 0, rival });
    const opening = grouping.sizes.length === 1 ? 'There is only one class. ' : '';
    return { ...described, ...comparison, verdict: verdictOn(comparison), conclusion: opening + conclusion };
  } catch (error) {
    const ofTheData = ['fit-failed', 'too-few-rows', 'too-large'];
    if (!(error instanceof LacunaError) || !ofTheData.includes(error.code)) throw error;
    const conclusion = `The prediction of ${show(outcome.name)} could not be scored. ${error.message}`;
    return { ...described, ...notScored(), verdict: null, conclusion };
  }
}

/** One for each outcome, if `predictiveValue` asks for them. What stood in the way is added to the `warnings`. */
export async function assessPredictiveValues(
  job: Job,
  grouping: Grouping,
  plan: OutcomePlan,
  context: PredictiveContext,
  warnings: Warning[],
): Promise<PredictiveValue[]> {
  if (!plan.given.predictiveValue) return [];
  if (context.isSupplied) warnings.push(IMPUTED_ELSEWHERE);
  const visitSummaries = context.summarize?.();
  const overlaps = warnings.some(({ code }) => code === 'follow-up-overlap');
  const values: PredictiveValue[] = [];
  for (const outcome of plan.outcomes) {
    const value = await assessOutcome(job, grouping, plan, outcome, { visitSummaries, overlaps });
    if (!value.verdict) warnings.push({ code: 'no-predictive-value', message: value.conclusion });
    values.push(value);
  }
  return values;
}
