// Covariates that predict the class: each has one value per subject.
import { subjectTable } from '../../data/reshape/reshaped.js';
import type { Subjects } from '../../data/subjects.js';
import type { Column, Table } from '../../data/table.js';
import { type Variable, pickValues } from '../../data/variable.js';
import type { GrowthFit } from '../../longitudinal/form.js';
import { describeCovariates, termValues } from '../../mixture/covariates.js';
import type { Cohort } from '../../mixture/dataset.js';
import { layoutOf } from '../../mixture/layout.js';
import { withEqualPriors } from '../../mixture/membership/logit.js';
import { missingCovariatesWarning } from '../../mixture/missing-covariates.js';
import { evaluate } from '../../mixture/steps.js';
import type { GrowthMixture } from '../../mixture/trajectory/model.js';
import { readRegressed } from '../../outcome/limits.js';
import type { Warning } from '../../runtime/errors.js';
import { counted, show, showAll } from '../../runtime/words.js';
import {
  lackingMembershipWarning,
  readNewCovariates,
  withinReach,
} from '../../saved-model/new-covariates.js';
import { winners } from '../../synthesize/vote.js';
import type { GrowthMixtureModel } from './model.js';

/** With a value per subject. */
export function membershipVariables(table: Table, subjects: Subjects, columns: Column[]): Variable[] {
  const perSubject = subjectTable(table, subjects, columns, 'a column of `membership`');
  return columns.map(({ name }) => readRegressed(perSubject, name));
}

/** The cohort with the terms of the `variables`. Its subjects are those at `positions`, and each stands for `counts`. */
export function withPredictors(
  cohort: Cohort,
  variables: Variable[],
  positions: Int32Array,
  counts: Float64Array,
) {
  const fitted = variables.map((variable) => ({
    ...variable,
    values: pickValues(variable.values, positions),
  }));
  const covariates = describeCovariates(fitted, cohort.weights, 'membership');
  return {
    cohort: { ...cohort, predictors: covariates.length > 0 ? termValues(covariates, fitted) : undefined },
    covariates,
    warnings: missingCovariatesWarning('membership', fitted, counts),
  };
}

/** The same classes, predicted by the cohort's `predictors`. */
export function withMembership(mixture: GrowthMixture, predictors: Float64Array[]): GrowthMixture {
  return { ...mixture, membership: { terms: predictors.length, incomplete: predictors[0].includes(NaN) } };
}

/** By subject: the class under which their visits are likeliest, whatever `membership` says. */
export function labelsByVisits(cohort: Cohort, { mixture, estimates, k }: GrowthFit): Int32Array {
  const values = withEqualPriors(layoutOf(mixture).membership, estimates.values);
  return winners(evaluate(cohort, mixture, values).posterior, k);
}

/** Per subject, the one value that they have; NaN for none, and for several, which are `changing`. */
export function oncePerSubject({ values }: Variable, { ids, ofRow }: Subjects) {
  const once = new Float64Array(ids.length).fill(NaN);
  const changing = new Set<number>();
  values.forEach((value, row) => {
    if (Number.isNaN(value)) return;
    if (!Number.isNaN(once[ofRow[row]]) && once[ofRow[row]] !== value) changing.add(ofRow[row]);
    once[ofRow[row]] = value;
  });
  for (const subject of changing) once[subject] = NaN;
  return { once, changing };
}

/** The terms of the new subjects at `positions`. */
export function newPredictors(
  { membership = [], covariates, preparation }: GrowthMixtureModel,
  table: Table,
  subjects: Subjects,
  positions: Int32Array,
) {
  const { read, notes, warnings: ofTable } = readNewCovariates(table, membership, preparation);
  const warnings: Warning[] = [...ofTable];
  const variables = membership.map((covariate) => {
    const variable = read(covariate);
    const { once, changing } = oncePerSubject(variable, subjects);
    const ids = [...changing].map((subject) => subjects.ids[subject]);
    const message = `Column ${show(covariate.name)} of \`membership\` changes within ${counted(ids.length, 'subject')} (${showAll(ids)}), for whom it counts as missing. Give it one value per subject.`;
    if (ids.length > 0) warnings.push({ code: 'missing-covariates', message });
    return { ...variable, values: pickValues(once, positions) };
  });
  const predictors = termValues(membership, variables).map(withinReach);
  const lacking = Array.from(positions).filter((_, at) => Number.isNaN(predictors.at(0)?.[at]));
  warnings.push(...lackingMembershipWarning(lacking.map((subject) => subjects.ids[subject])));
  // The cells of a column that acts on the responses too have had their notes.
  const isNew = ({ column }: { column: string }) => !covariates.some(({ name }) => name === column);
  return { predictors, notes: notes.filter(isNew), warnings };
}
