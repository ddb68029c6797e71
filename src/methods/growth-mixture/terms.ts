// The columns of `covariates`, `slopeCovariates` and `classCovariates`, and the terms that they make in a visit's row.
import { findColumn } from '../../data/find-column.js';
import type { Table, Value } from '../../data/table.js';
import { summarize, toVariable } from '../../data/variable.js';
import type { Cohort } from '../../mixture/dataset.js';
import type { CovariateTerm, TermKind, Unit } from '../../mixture/trajectory/model.js';
import { outcomeColumns } from '../../outcome/plan.js';
import { LacunaError, invalidData, optionError } from '../../runtime/errors.js';
import { counted, show } from '../../runtime/words.js';
import { regress } from '../../statistics/regression.js';
import { MOST, type Resolved } from './options.js';

/** Every covariate has an effect on the level. Those whose effects differ by class come last. */
export interface GrowthCovariate extends TermKind {
  name: string;
  /** Of a category, which has a term for each level after the first. */
  levels: Value[] | null;
}

export interface NamedTerm extends TermKind {
  /** As `age`, or `arm=drug`. */
  term: string;
  covariate: string;
}

const EFFECT_OPTIONS = ['covariates', 'slopeCovariates', 'classCovariates'] as const;

/** A covariate's terms for the level, and then the same again if it acts on the slope. */
export function namedTerms(covariates: readonly GrowthCovariate[]): NamedTerm[] {
  return covariates.flatMap(({ name, levels, onSlope, byClass }) => {
    const names = levels?.slice(1).map((level) => `${name}=${level}`) ?? [name];
    const ofLevel = names.map((term) => ({ term, covariate: name, ...(byClass && { byClass }) }));
    return onSlope ? [...ofLevel, ...ofLevel.map((term) => ({ ...term, onSlope }))] : ofLevel;
  });
}

/** The columns that an option names. Refuses one that is named twice. */
export function columnsOfOption(
  table: Table,
  given: Resolved,
  option: (typeof EFFECT_OPTIONS)[number] | 'membership',
) {
  const columns = (given[option] ?? []).map((name) => findColumn(table.columns, name, option));
  const twice = columns.find((column, at) => columns.indexOf(column) < at);
  if (twice) throw optionError(`Column ${show(twice.name)} is named twice in \`${option}\`.`);
  return columns;
}

/** Each column with an effect on the responses, once. */
export function effectColumns(table: Table, given: Resolved) {
  return [...new Set(EFFECT_OPTIONS.flatMap((option) => columnsOfOption(table, given, option)))];
}

/** Refuses to relate the classes to a column that helped to make them. */
export function refuseCircularRoles(table: Table, given: Resolved): void {
  const { responses, time, riskFactors } = outcomeColumns(table, given);
  for (const option of ['slopeCovariates', 'classCovariates', 'membership'] as const) {
    for (const { name } of columnsOfOption(table, given, option)) {
      const refuse = (fault: string) => optionError(`Column ${show(name)} is in \`${option}\`, ${fault}.`);
      if (responses.includes(name) || name === time)
        throw refuse('so it helps to make the classes, and cannot be their outcome too');
      if (option === 'membership' && riskFactors.includes(name))
        throw refuse('which gives its odds ratios, so leave it out of `riskFactors`');
    }
  }
}

export function readGrowthCovariates(table: Table, given: Resolved): GrowthCovariate[] {
  const [, onSlope, byClass] = EFFECT_OPTIONS.map((option) => columnsOfOption(table, given, option));
  const covariates = effectColumns(table, given).map((column): GrowthCovariate => ({
    name: column.name,
    levels: toVariable(table, column).levels ?? null,
    ...(onSlope.includes(column) && { onSlope: true }),
    ...(byClass.includes(column) && { byClass: true }),
  }));
  const { length } = namedTerms(covariates);
  if (length > MOST.covariates)
    throw new LacunaError(
      'too-large',
      `The covariates make ${counted(length, 'term')}, and the limit is ${MOST.covariates}.`,
    );
  const single = covariates.find(({ levels }) => levels && levels.length < 2);
  if (single) throw invalidData(`Column ${show(single.name)} does not vary, so it cannot be a covariate.`);
  return covariates.sort((a, b) => Number(a.byClass ?? false) - Number(b.byClass ?? false));
}

/** Refuses a term that adds nothing to the time and those before it. `hasSlope` says that the curve is not flat. */
export function covariateUnits(
  { cohort, roles }: { cohort: Cohort; roles: { time: string; covariates: GrowthCovariate[] } },
  time: Unit,
  hasSlope: boolean,
): CovariateTerm[] {
  const named = namedTerms(roles.covariates);
  if (!hasSlope && named.some(({ onSlope }) => onSlope))
    throw optionError('A flat curve has no slope. Raise `degree`, or leave out `slopeCovariates`.');
  const units = named.map(({ onSlope, byClass }, j): CovariateTerm => {
    const { mean, sd } = summarize(cohort.indicators[0].covariates[j]);
    return { center: mean, scale: sd, ...(onSlope && { onSlope }), ...(byClass && { byClass }) };
  });
  for (const { times, covariates } of named.length > 0 ? cohort.indicators : []) {
    const terms = named.map(({ term, onSlope }, j) => {
      if (!onSlope) return { name: term, values: covariates[j] };
      const values = times.map((each, at) => (each - time.center) * (covariates[j][at] - units[j].center));
      return { name: `${term} × ${roles.time}`, values };
    });
    regress('linear', times, [...(hasSlope ? [{ name: roles.time, values: times }] : []), ...terms]);
  }
  return units;
}
