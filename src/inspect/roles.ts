// The roles that the options give to columns.
import { findColumn } from '../data/find-column.js';
import type { Table } from '../data/table.js';
import { type LikelyRole, ROLE_NOUNS } from '../checks/likely-roles/index.js';
import { outcomeNames } from '../outcome/asked.js';
import type { InspectOptions } from './options.js';

const NOUNS = {
  ...ROLE_NOUNS,
  outcome: 'outcome',
  entry: 'time of entry',
  exposure: 'person-time',
  treatment: 'treatment',
  covariate: 'covariate',
  'risk-factor': 'risk factor',
  auxiliary: 'aid to imputation',
  class: 'known class',
};
export type Role = LikelyRole | keyof typeof NOUNS;

export const nounFor = (role: Role): string => NOUNS[role];

/** By option, the role of each column that it names; the last stands for all further ones. */
const ROLES_BY_OPTION = {
  outcome: ['outcome'],
  survival: ['follow-up', 'event'],
  entry: ['entry'],
  exposure: ['exposure'],
  treatment: ['treatment'],
  samplingWeights: ['sampling-weight'],
  frequencyWeights: ['frequency'],
  strata: ['stratum'],
  psu: ['sampling-unit'],
  classColumn: ['class'],
  adjust: ['covariate'],
  covariates: ['covariate'],
  slopeCovariates: ['covariate'],
  classCovariates: ['covariate'],
  membership: ['covariate'],
  invariance: ['covariate'],
  riskFactors: ['risk-factor'],
  auxiliary: ['auxiliary'],
} satisfies Partial<Record<keyof InspectOptions, Role[]>>;

export interface GivenRole {
  column: string;
  role: Role;
  option: string;
}

export function givenRoles(table: Table, given: InspectOptions): GivenRole[] {
  const exposure = typeof given.exposure === 'object' ? Object.values(given.exposure) : given.exposure;
  const names = { ...given, outcome: outcomeNames(table, given), exposure };
  return Object.entries(ROLES_BY_OPTION).flatMap(([option, roles]) =>
    [names[option as keyof typeof ROLES_BY_OPTION] ?? []].flat().map((name, at) => ({
      column: findColumn(table.columns, name, option).name,
      role: roles[Math.min(at, roles.length - 1)],
      option,
    })),
  );
}

/** Whether the column is related to the clusters, so that a code for missing in it can become a gap. A weight or a design can have none. */
export function isRelated(name: string, named: readonly GivenRole[]): boolean {
  return named.some(
    ({ column, role }) =>
      column === name && !['sampling-weight', 'frequency', 'stratum', 'sampling-unit'].includes(role),
  );
}
