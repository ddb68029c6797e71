// The roles that a variable can have, and the option that each becomes.
import type { Offer, Variable } from '../messages.js';

export interface Role {
  title: string;
  group: string;
  /** Default: the role's own name. */
  option?: string;
  /** Whether several variables can have it at once. */
  several?: boolean;
}

const [MEASURES, OUTCOMES, COVARIATES, DESIGN] = ['Measures', 'Distal outcomes', 'Covariates', 'Design'];

const roles = {
  columns: { title: 'Indicator', group: MEASURES, several: true },
  response: { title: 'Response', group: MEASURES, several: true },
  time: { title: 'Time', group: MEASURES },
  id: { title: 'Id', group: MEASURES },
  outcome: { title: 'Outcome', group: OUTCOMES, several: true },
  followUp: { title: 'Follow-up time', group: OUTCOMES, option: 'survival' },
  status: { title: 'Event', group: OUTCOMES, option: 'survival' },
  entry: { title: 'Entry time', group: OUTCOMES },
  exposure: { title: 'Exposure', group: OUTCOMES },
  treatment: { title: 'Treatment', group: OUTCOMES },
  adjust: { title: 'Covariate of the outcome', group: COVARIATES, several: true },
  riskFactors: { title: 'Risk factor', group: COVARIATES, several: true },
  membership: { title: 'Predictor of membership', group: COVARIATES, several: true },
  covariates: { title: 'Covariate of the indicators', group: COVARIATES, several: true },
  slopeCovariates: { title: 'Covariate of the slope', group: COVARIATES, several: true },
  classCovariates: { title: 'Covariate by class', group: COVARIATES, several: true },
  invariance: { title: 'Group for invariance', group: COVARIATES },
  auxiliary: { title: 'Aid to imputation', group: COVARIATES, several: true },
  classColumn: { title: 'Known class', group: COVARIATES },
  samplingWeights: { title: 'Sampling weight', group: DESIGN },
  frequencyWeights: { title: 'Frequency weight', group: DESIGN },
  strata: { title: 'Stratum', group: DESIGN },
  psu: { title: 'Sampling unit', group: DESIGN },
} satisfies Record<string, Role>;

export type RoleName = keyof typeof roles;
export const ROLES: Record<RoleName, Role> = roles;
export const ROLE_NAMES = Object.keys(ROLES) as RoleName[];

/** By variable. It keeps the roles that the present method lacks, for a method that has them. */
export type Roles = ReadonlyMap<string, readonly RoleName[]>;

export const optionOf = (role: RoleName): string => ROLES[role].option ?? role;
export const takes = ({ fields }: Offer, option: string): boolean =>
  fields.some(({ name }) => name === option);

export function roleTitle(role: RoleName, { suits }: Offer): string {
  return role === 'covariates' && suits === 'visits' ? 'Covariate of the response' : ROLES[role].title;
}

export const rolesOffered = (method: Offer): RoleName[] =>
  ROLE_NAMES.filter((role) => takes(method, optionOf(role)));

/** A method that neither models nor imputes categories takes only numbers as indicators. */
export function canHave(variable: Variable, role: RoleName, method: Offer): boolean {
  if (role === 'columns' && !variable.numeric && method.suits !== 'mixed' && !takes(method, 'imputer'))
    return false;
  return takes(method, optionOf(role));
}

export function activeRoles(variable: Variable, all: Roles, method: Offer): RoleName[] {
  return (all.get(variable.name) ?? []).filter((role) => canHave(variable, role, method));
}

/** A role that only one variable can have is taken from the one that had it. */
export function withRoles(all: Roles, names: readonly string[], given: readonly RoleName[]): Roles {
  const isTaken = (role: RoleName) => given.includes(role) && !ROLES[role].several;
  const changed = new Map([...all].map(([name, held]) => [name, held.filter((role) => !isTaken(role))]));
  for (const name of names) changed.set(name, [...new Set(given)]);
  return changed;
}
