// The checks that the suggested method will make on each column, given its role.
import { findColumn } from '../data/find-column.js';
import type { Subjects } from '../data/subjects.js';
import { toVariable } from '../data/variable.js';
import { checkColumns } from '../checks/role-checks.js';
import { readWeights } from '../prepare/weights.js';
import type { Warning } from '../runtime/errors.js';
import { planSubjectOutcomes } from '../longitudinal/outcomes.js';
import { outcomeColumns, planOutcomes } from '../outcome/plan.js';
import { type Advice, areAllAmounts } from './advice.js';
import { checkDesign } from './design.js';
import type { Request } from './request.js';

/** Refuses what the method would refuse, and gives the warnings that it would give. `subjects` are those of long data. */
export function checkRoles(
  request: Request,
  { advised, wide }: Advice,
  subjects: Subjects | undefined,
): Warning[] {
  const { table, given, named } = request;
  const namedIn = (...options: string[]) =>
    named
      .filter(({ option }) => options.includes(option))
      .map(({ column, option }) => toVariable(table, findColumn(table.columns, column, option)));
  const weights = readWeights(table, given);
  const outcomes = subjects
    ? planSubjectOutcomes(table, subjects, given, [])
    : planOutcomes(table, outcomeColumns(table, given, given.columns), given, {
        variables: [],
        imputes: true,
      });
  const role = areAllAmounts(advised) ? 'declared' : 'clustered';
  const variables = advised.map(({ variable }) => variable);
  return [
    ...checkColumns(table, subjects || wide?.isAdvised ? 'response' : role, variables),
    ...outcomes.warnings,
    ...checkColumns(table, 'covariate', namedIn('covariates', 'slopeCovariates', 'classCovariates')),
    ...checkColumns(table, 'auxiliary', namedIn('auxiliary')),
    ...checkColumns(table, 'class', namedIn('classColumn')),
    ...(weights?.warnings ?? []),
    ...checkDesign(request, subjects),
  ];
}
