// The columns that are related to the clusters afterwards, checked before any time is spent on clustering.
import { twoValues } from '../data/encoding.js';
import { findColumn } from '../data/find-column.js';
import { type CategoryOptions, MOST_LEVELS } from '../data/roles.js';
import { type Table, type Value, rowPlace } from '../data/table.js';
import { type Variable, atLimits } from '../data/variable.js';
import { chooseEvent, eventIndicator } from '../checks/events.js';
import { checkColumns, checkSkips } from '../checks/role-checks.js';
import { LacunaError, type Warning, invalidData, optionError } from '../runtime/errors.js';
import { givenSettings, withDefaults } from '../runtime/options.js';
import { show, showAll } from '../runtime/words.js';
import { checkRegressionColumns } from '../synthesize/pool-regression.js';
import { type Causes, readCauses } from './causes.js';
import { lateStartWarning, readEntry } from './entry.js';
import { readFollowUp, readRegressed } from './limits.js';
import { type OutcomeOptions, outcomeOptions } from './options.js';

/** By their names in the table. */
export interface OutcomeColumns {
  /** The outcome, or the event column. */
  response: string | undefined;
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
  const named = (option: 'outcome' | 'survival' | 'entry' | 'adjust' | 'riskFactors') =>
    [given[option] ?? []].flat().map((name) => findColumn(table.columns, name, option).name);
  const outcome = named('outcome');
  const survival = named('survival');
  const entry = named('entry');
  const adjust = named('adjust');
  const riskFactors = named('riskFactors');
  if (given.survival && survival.length !== 2)
    throw optionError('`survival` takes two columns: the follow-up time, and then the event.');
  if (given.survival && outcome.length > 0)
    throw optionError(
      "A run has one regression, so give `outcome` or `survival`, not both. With one seed, two runs have the same clusters if each excludes the other's columns.",
    );
  const responses = [...survival, ...outcome];
  if (responses.length === 0 && adjust.length > 0)
    throw optionError('`adjust` needs an `outcome` to adjust, or `survival`.');
  if (responses.length === 0 && given.event !== undefined)
    throw optionError('`event` needs an `outcome` or `survival`.');
  for (const option of ['landmark', 'entry', 'censoring'] as const)
    if (!given.survival && given[option] !== undefined)
      throw optionError(`\`${option}\` needs \`survival\`.`);
  if (survival.includes(entry[0]))
    throw optionError(
      `Column ${show(entry[0])} is in \`survival\`, which takes the time of exit and the event, so it cannot be the \`entry\`.`,
    );
  if (!given.sensitivity && given.deltas)
    throw optionError('`deltas` needs the columns to shift in `sensitivity`.');
  const both =
    responses.length > 0 &&
    clustered.find((name) => responses.includes(findColumn(table.columns, name, 'columns').name));
  if (both)
    throw optionError(
      `Column ${show(both)} is the \`${given.survival ? 'survival' : 'outcome'}\`, so it cannot be among the \`columns\` that are clustered.`,
    );
  return {
    response: responses.at(-1),
    time: survival.at(0),
    entry: entry.at(0),
    adjust,
    riskFactors,
    all: [...new Set([...responses, ...entry, ...adjust, ...riskFactors])],
  };
}

/** The variables, with a value per subject. */
export interface OutcomePlan {
  given: OutcomeOptions & Pick<CategoryOptions, 'categorical'>;
  columns: OutcomeColumns;
  /** With an `event`, 1 for it and 0 for any other value. */
  response: Variable | undefined;
  event: Value | null;
  time: Variable | undefined;
  /** A subject is at risk after it, up to and at `time`. NaN if it is missing or not before `time`. */
  entry: Variable | undefined;
  /** With `survival`. */
  causes: Causes | undefined;
  adjust: Variable[];
  riskFactors: Variable[];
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
    if (!atLimits(variable).includes(NaN)) throw refuse('has no gaps');
    return variable.name;
  });
}

/** `table` has a row per subject, and has had the remedies. */
export function planOutcomes(
  table: Table,
  columns: OutcomeColumns,
  given: OutcomePlan['given'],
  clustered: Clustered,
): OutcomePlan {
  const read = (name: string) => readRegressed(table, name);
  const raw = columns.response === undefined ? undefined : read(columns.response);
  const { time, outlasted = [] } = columns.time === undefined ? {} : readFollowUp(table, columns.time);
  const [adjust, riskFactors] = [columns.adjust.map(read), columns.riskFactors.map(read)];
  const { event = null, warnings: guesses = [] } = raw
    ? chooseEvent(raw, given.event, time !== undefined)
    : {};
  const response = raw && event !== null ? eventIndicator(raw, event) : raw;
  if (response) for (const row of outlasted) response.values[row] = 0;
  if (time?.levels)
    throw new LacunaError(
      'not-numeric',
      `Column ${show(time.name)} holds text (${showAll(time.levels)}), but a follow-up time must be a number.`,
    );
  const negative = time?.values.findIndex((value) => value < 0) ?? -1;
  if (time && negative >= 0)
    throw invalidData(
      `Column ${show(time.name)} has ${time.values[negative]} in ${rowPlace(table, negative)}, but a follow-up time cannot be negative. If it is a code for missing, name it with \`missingCodes\`.`,
    );
  const entered = time && columns.entry !== undefined ? readEntry(table, columns.entry, time) : undefined;
  const ended =
    raw && time && event !== null ? readCauses(raw, event, given.censoring, outlasted) : undefined;
  if (response && time && [response, ...adjust].some(({ name }) => name === time.name))
    throw invalidData(`Column ${show(time.name)} of the regression is named twice.`);
  // Everyone may have had the event, so it is the time that must vary.
  if (response) checkRegressionColumns([time ? { ...time, name: response.name } : response, ...adjust]);
  checkRegressionColumns(riskFactors, MOST_LEVELS);
  const shiftable = shiftableAmong([...adjust, ...(response && !time ? [response] : [])], clustered, given);
  const shiftsClusters = clustered.variables.some(({ name }) => shiftable.includes(name));
  const imputed = [...(raw && !time ? [raw] : []), ...adjust, ...riskFactors];
  const clusteredNames = new Set(clustered.variables.map(({ name }) => name));
  const unchecked = imputed.filter(({ name }) => !clusteredNames.has(name));
  return {
    given,
    columns,
    response,
    event,
    time,
    entry: entered?.entry,
    causes: ended?.causes,
    adjust,
    riskFactors,
    shiftable,
    shiftsClusters,
    warnings: [
      ...checkColumns(table, event === null ? 'outcome' : 'event', raw ? [raw] : []),
      ...guesses,
      ...checkColumns(table, 'followUp', time ? [time] : []),
      ...(ended?.warnings ?? []),
      ...(entered?.warnings ?? (time ? lateStartWarning(time, given.landmark) : [])),
      ...checkColumns(table, 'covariate', [...adjust, ...riskFactors]),
      ...checkSkips(table, unchecked),
    ],
  };
}

export function outcomeSettings({
  given,
  columns: { response, time, entry, adjust, riskFactors },
}: OutcomePlan) {
  return {
    ...givenSettings(withDefaults(given, outcomeOptions), outcomeOptions),
    categorical: [...(given.categorical ?? [])],
    outcome: time === undefined ? (response ?? null) : null,
    survival: time === undefined ? null : [time, response],
    entry: entry ?? null,
    adjust: [...adjust],
    riskFactors: [...riskFactors],
  };
}
