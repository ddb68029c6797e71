// The columns that are related to the clusters afterwards, checked before any time is spent on clustering.
import { twoValues } from '../data/encoding.js';
import { findColumn } from '../data/find-column.js';
import { type CategoryOptions, MOST_LEVELS } from '../data/roles.js';
import { type Table } from '../data/table.js';
import { type Variable, atLimits } from '../data/variable.js';
import { checkColumns, checkSkips } from '../checks/role-checks.js';
import { LacunaError, type Warning, invalidData, optionError } from '../runtime/errors.js';
import { givenSettings, withDefaults } from '../runtime/options.js';
import { show, showAll } from '../runtime/words.js';
import { checkRegressionColumns } from '../synthesize/pool-regression.js';
import { askedOutcomes, outcomeNames } from './asked.js';
import { type Causes, readCauses } from './causes.js';
import type { Categories } from './categories.js';
import { lateStartWarning, readEntry } from './entry.js';
import { refuseNegative } from './exposure.js';
import { readFollowUp, readRegressed } from './limits.js';
import { type OutcomeOptions, outcomeOptions } from './options.js';
import { checkPredictiveOptions } from './predictive/leaks.js';
import { type Asked, type PlannedOutcome, type ReadOutcome, readOutcome } from './responses.js';
import { readTreatment } from './treatment/arms.js';

/** By their names in the table. */
export interface OutcomeColumns {
  /** Any event column of `survival`, and then the outcomes. */
  responses: string[];
  /** What the options say of each of them. */
  asked: Asked[];
  treatment: string | undefined;
  time: string | undefined;
  entry: string | undefined;
  adjust: string[];
  riskFactors: string[];
  all: string[];
}

/** `clustered` names columns that are clustered whatever other role they have. */
export function outcomeColumns(
  table: Table,
  given: OutcomeOptions,
  clustered: readonly string[] = [],
): OutcomeColumns {
  const named = (option: 'survival' | 'entry' | 'treatment' | 'adjust' | 'riskFactors') =>
    [given[option] ?? []].flat().map((name) => findColumn(table.columns, name, option).name);
  const outcome = outcomeNames(table, given);
  const survival = named('survival');
  const entry = named('entry');
  const treatment = named('treatment');
  const adjust = named('adjust');
  const riskFactors = named('riskFactors');
  if (given.survival && survival.length !== 2)
    throw optionError('`survival` takes two columns: the follow-up time, and then the event.');
  const responses = [...survival, ...outcome];
  const twice = outcome.find((name) => responses.indexOf(name) < responses.lastIndexOf(name));
  if (twice !== undefined)
    throw optionError(
      `Column ${show(twice)} is ${survival.includes(twice) ? 'in both `survival` and `outcome`' : 'in `outcome` twice'}.`,
    );
  if (responses.length === 0 && adjust.length > 0)
    throw optionError('`adjust` needs an `outcome` to adjust, or `survival`.');
  for (const option of ['event', 'events', 'treatment'] as const)
    if (responses.length === 0 && given[option] !== undefined)
      throw optionError(`\`${option}\` needs an \`outcome\` or \`survival\`.`);
  if (outcome.length === 0 && given.outcomeFamily !== undefined)
    throw optionError('`outcomeFamily` needs an `outcome`.');
  if (treatment.length === 0 && given.control !== undefined)
    throw optionError('`control` needs a `treatment`.');
  if ([...responses, ...entry].includes(treatment[0]))
    throw optionError(
      `Column ${show(treatment[0])} is an outcome or its follow-up, so it cannot be the \`treatment\`.`,
    );
  for (const option of ['landmark', 'entry', 'censoring'] as const)
    if (!given.survival && given[option] !== undefined)
      throw optionError(`\`${option}\` needs \`survival\`.`);
  if (survival.includes(entry[0]))
    throw optionError(
      `Column ${show(entry[0])} is in \`survival\`, which takes the time of exit and the event, so it cannot be the \`entry\`.`,
    );
  checkPredictiveOptions(table, given, responses);
  if (!given.sensitivity && given.deltas)
    throw optionError('`deltas` needs the columns to shift in `sensitivity`.');
  const both =
    responses.length > 0 &&
    clustered
      .map((name) => findColumn(table.columns, name, 'columns').name)
      .find((name) => [...responses, ...treatment].includes(name));
  if (both)
    throw optionError(
      `Column ${show(both)} is the \`${survival.includes(both) ? 'survival' : outcome.includes(both) ? 'outcome' : 'treatment'}\`, so it cannot be among the \`columns\` that are clustered.`,
    );
  const asked = askedOutcomes(table, survival.slice(1), outcome, given);
  const exposures = asked.flatMap(({ exposure }) => exposure ?? []);
  const own = asked.find(({ name, exposure }) => name === exposure);
  if (own) throw optionError(`Column ${show(own.name)} cannot be its own \`exposure\`.`);
  return {
    responses: asked.map(({ name }) => name),
    asked,
    treatment: treatment.at(0),
    time: survival.at(0),
    entry: entry.at(0),
    adjust,
    riskFactors,
    all: [...new Set([...responses, ...entry, ...exposures, ...treatment, ...adjust, ...riskFactors])],
  };
}

/** The variables, with a value per subject. */
export interface OutcomePlan {
  given: OutcomeOptions & Pick<CategoryOptions, 'categorical'>;
  columns: OutcomeColumns;
  /** That of `survival` comes first. One of several that cannot be regressed is left out, with a warning. */
  outcomes: PlannedOutcome[];
  time: Variable | undefined;
  /** A subject is at risk after it, up to and at `time`. NaN if it is missing or not before `time`. */
  entry: Variable | undefined;
  /** With `survival`. */
  causes: Causes | undefined;
  /** The control is the first of its levels. */
  treatment: Categories | undefined;
  adjust: Variable[];
  riskFactors: Variable[];
  /** Of a table: what is clustered, with its missing values. */
  clustered: readonly Variable[];
  /** The columns of `sensitivity`, and whether any is clustered. */
  shiftable: string[];
  shiftsClusters: boolean;
  /** What the checks found in these columns. */
  warnings: Warning[];
}

/** The method's variables, and whether it imputes their gaps. */
interface Clustered {
  variables: readonly Variable[];
  imputes: boolean;
}

function shiftableAmong(
  regressed: Variable[],
  { variables: clustered, imputes }: Clustered,
  given: OutcomeOptions,
): string[] {
  const known = [...clustered, ...regressed];
  return (given.sensitivity ?? []).map((name) => {
    const variable =
      known.find((each) => each.name === name) ??
      known.find((each) => each.name.toLowerCase() === name.toLowerCase());
    const refuse = (fault: string) => optionError(`\`sensitivity\` names ${show(name)}, which ${fault}.`);
    if (!variable) throw refuse('is neither clustered nor the outcome or a covariate');
    if (!imputes && clustered.includes(variable))
      throw refuse('is clustered, and not imputed, by this method. Name only the outcome or covariates');
    if (variable.levels || twoValues(variable)) throw refuse('is a category, whose values cannot be shifted');
    if (!atLimits(variable).includes(NaN)) throw refuse('has no missing values');
    return variable.name;
  });
}

/** The follow-up of `survival`, whose event column is `status`. */
function readSurvival(
  table: Table,
  columns: OutcomeColumns,
  given: OutcomeOptions,
  status: ReadOutcome | undefined,
) {
  if (columns.time === undefined || !status || status.outcome.event === null) return undefined;
  const { time, outlasted } = readFollowUp(table, columns.time);
  for (const row of outlasted) status.outcome.response.values[row] = 0;
  if (time.levels)
    throw new LacunaError(
      'not-numeric',
      `Column ${show(time.name)} holds text (${showAll(time.levels)}), but a follow-up time must be a number.`,
    );
  refuseNegative(table, time, 'a follow-up time');
  const entered = columns.entry === undefined ? undefined : readEntry(table, columns.entry, time);
  const ended = readCauses(status.raw, status.outcome.event, given.censoring, outlasted);
  if ([status.raw.name, ...columns.adjust].includes(time.name))
    throw invalidData(`Column ${show(time.name)} of the regression is named twice.`);
  const warnings = [
    ...checkColumns(table, 'followUp', [time]),
    ...ended.warnings,
    ...(entered?.warnings ?? lateStartWarning(time, given.landmark)),
  ];
  return { time, entry: entered?.entry, causes: ended.causes, warnings };
}

/** One of several outcomes whose values cannot be regressed costs a warning, and not the run. */
function readOutcomes(table: Table, columns: OutcomeColumns, given: OutcomeOptions) {
  const read: ReadOutcome[] = [];
  const warnings: Warning[] = [];
  for (const asked of columns.asked) {
    const isSurvival = asked.family === 'cox';
    try {
      const each = readOutcome(table, asked, given);
      if (!isSurvival) checkRegressionColumns([each.outcome.response], MOST_LEVELS);
      read.push(each);
      warnings.push(...each.warnings);
    } catch (error) {
      const isOfValues = error instanceof LacunaError && error.code === 'invalid-data';
      if (!isOfValues || isSurvival || columns.responses.length === 1) throw error;
      const message = `The outcome ${show(asked.name)} could not be regressed. ${error.message}`;
      warnings.push({ code: 'no-regression', message });
    }
  }
  return { read, warnings };
}

/** `table` has a row per subject, and has had the remedies. */
export function planOutcomes(
  table: Table,
  columns: OutcomeColumns,
  given: OutcomePlan['given'],
  clustered: Clustered,
): OutcomePlan {
  const { read, warnings } = readOutcomes(table, columns, given);
  const survival = readSurvival(table, columns, given, read.at(0));
  const [adjust, riskFactors] = [columns.adjust, columns.riskFactors].map((names) =>
    names.map((name) => readRegressed(table, name)),
  );
  const outcomes = read.map(({ outcome }) => outcome);
  // Everyone may have had the event, so it is the time that must vary.
  for (const { name, family, response } of outcomes)
    checkRegressionColumns(
      [survival && family === 'cox' ? { ...survival.time, name } : response, ...adjust],
      MOST_LEVELS,
    );
  checkRegressionColumns(riskFactors, MOST_LEVELS);
  const treated =
    columns.treatment === undefined ? undefined : readTreatment(table, columns.treatment, given.control);
  const categories = outcomes.find(({ family }) => family === 'multinomial');
  if (categories && given.sensitivity?.length)
    throw optionError(
      `\`sensitivity\` follows one effect per cluster, but the multinomial outcome ${show(categories.name)} has several. Name an event for it, or leave it out.`,
    );
  const uncensored = read.filter(({ outcome }) => outcome.family !== 'cox');
  const responses = uncensored.map(({ outcome }) => outcome.response);
  const shiftable = shiftableAmong([...adjust, ...responses], clustered, given);
  const imputed = [...uncensored.map(({ raw }) => raw), ...adjust, ...riskFactors];
  const clusteredNames = new Set(clustered.variables.map(({ name }) => name));
  const unchecked = imputed.filter(({ name }) => !clusteredNames.has(name));
  return {
    given,
    columns,
    outcomes,
    time: survival?.time,
    entry: survival?.entry,
    causes: survival?.causes,
    treatment: treated?.treatment,
    adjust,
    riskFactors,
    clustered: clustered.variables,
    shiftable,
    shiftsClusters: clustered.variables.some(({ name }) => shiftable.includes(name)),
    warnings: [
      ...warnings,
      ...(survival?.warnings ?? []),
      ...(treated?.warnings ?? []),
      ...checkColumns(table, 'covariate', [...adjust, ...riskFactors]),
      ...checkSkips(table, unchecked),
    ],
  };
}

/** The plan without its `survival`. */
export function withoutSurvival(plan: OutcomePlan): OutcomePlan {
  const outcomes = plan.outcomes.filter(({ family }) => family !== 'cox');
  return { ...plan, outcomes, time: undefined, entry: undefined, causes: undefined };
}

/** The plan as it would be with this outcome alone, so that no other changes its figures. */
export function planFor(plan: OutcomePlan, outcome: PlannedOutcome): OutcomePlan {
  return { ...(outcome.family === 'cox' ? plan : withoutSurvival(plan)), outcomes: [outcome] };
}

export function outcomeSettings({
  given,
  columns: { responses, time, entry, treatment, adjust, riskFactors },
}: OutcomePlan) {
  const outcomes = responses.slice(time === undefined ? 0 : 1);
  return {
    ...givenSettings(withDefaults(given, outcomeOptions), outcomeOptions),
    categorical: [...(given.categorical ?? [])],
    outcome: outcomes.length > 1 ? outcomes : (outcomes.at(0) ?? null),
    survival: time === undefined ? null : [time, responses[0]],
    entry: entry ?? null,
    treatment: treatment ?? null,
    adjust: [...adjust],
    riskFactors: [...riskFactors],
  };
}
