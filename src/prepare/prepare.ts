// From a table to the variables of an analysis: the remedies asked for, the roles of the columns, and the checks.
import { findColumn } from '../data/find-column.js';
import { type CategoryOptions, type RolePolicy, type Roles, assignRoles } from '../data/roles.js';
import type { Table } from '../data/table.js';
import { findLikelyRoles } from '../checks/likely-roles/index.js';
import { profilesOf } from '../checks/profile.js';
import { designWarning } from '../checks/role-warnings.js';
import { type Findings, type ShapeWarnings, examine, findingWarnings } from './checks.js';
import type { RemedyOptions } from './options.js';
import type { Preparation } from './preparation.js';
import { remedy } from './remedy.js';
import { transformSteps, withTransforms } from './transforms.js';

export interface Prepared {
  /** After the remedies, and in the data's units. */
  table: Table;
  /** Its `warnings` include those of the checks. */
  roles: Roles;
  findings: Findings;
  preparation: Preparation;
}

export interface Policy extends RolePolicy {
  /** Whether gaps will be imputed, so that a censored value can be drawn. */
  imputes?: boolean;
  /** Whether gaps are only filled, for which a study's design and outcome are good predictors. */
  onlyImputes?: boolean;
  /** Puts the levels in order, once the remedies have settled which there are. */
  orderLevels?: (table: Table) => Table;
  shapes: ShapeWarnings;
}

export function prepare(
  source: Table,
  options: CategoryOptions & RemedyOptions & { auxiliary?: readonly string[]; samplingWeights?: string },
  policy: Policy,
): Prepared {
  const usedIn = (table: Table) => {
    const { variables, auxiliary } = assignRoles(table, options, policy);
    return [...variables, ...auxiliary];
  };
  // A regression imputes its own columns, whether or not the method does.
  const chosen = options.columns?.map((name) => findColumn(source.columns, name, 'columns').name) ?? [];
  const regressed = (policy.reserved ?? []).filter((name) => !chosen.includes(name));
  const remedied = remedy(source, options, usedIn, policy.imputes ? true : regressed);
  const { preparation, warnings } = remedied;
  const table = policy.orderLevels?.(remedied.table) ?? remedied.table;
  const roles = assignRoles(table, options, policy);
  const plain = profilesOf([...roles.variables, ...roles.auxiliary]);
  const variables = withTransforms(table, plain, options.transform);
  const count = roles.variables.length;
  const likely = findLikelyRoles(table, roles.idColumn, options.samplingWeights);
  const unasked = options.columns || policy.onlyImputes ? [] : roles.variables.map(({ name }) => name);
  const profiles = plain.slice(0, count).map((profile, j) => ({ ...profile, variable: variables[j] }));
  const findings = examine(table, profiles, likely, source);
  // Removing far values can make the next ones look far. The remedy was already taken, so those get no warning.
  if (options.farValues === 'gaps') for (const profile of findings.profiles) profile.far = [];
  const unclustered = preparation.censored.filter((name) => !variables.some((each) => each.name === name));
  return {
    table,
    roles: {
      ...roles,
      variables: variables.slice(0, count),
      auxiliary: variables.slice(count),
      warnings: [
        ...roles.warnings,
        ...warnings,
        ...designWarning(unasked, likely.roles),
        ...findingWarnings(table, findings, policy.shapes, roles.warnings),
      ],
    },
    findings,
    preparation: {
      ...preparation,
      ...(unclustered.length > 0 && { censoredElsewhere: unclustered }),
      transforms: transformSteps(variables),
    },
  };
}
