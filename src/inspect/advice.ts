// From the roles of the columns to those that are advised for clustering, and what the checks find in them.
import { findColumn } from '../data/find-column.js';
import { subjectTable } from '../data/reshape/reshaped.js';
import type { Table } from '../data/table.js';
import { categoryCodes } from '../checks/category-codes.js';
import { type LikelyRole, findLikelyRoles } from '../checks/likely-roles/index.js';
import { type Profile, profileOf } from '../checks/profile.js';
import { isPiled } from '../checks/warnings.js';
import { withZeroCodes } from '../checks/zeros.js';
import { type Findings, examine } from '../prepare/checks.js';
import { likelyDesign } from './design.js';
import { NOT_REPEATED, type LeftOut, isMostlyRepeated, reasonFor } from './left-out.js';
import type { Request } from './request.js';
import type { GivenRole } from './roles.js';
import type { LongData } from './visits.js';
import { type WideData, inspectWaves } from './waves.js';

export interface Advice {
  /** The likely ones, by column. */
  roles: Map<string, LikelyRole>;
  findings: Findings;
  /** Of the columns to cluster, or of the response. */
  advised: Profile[];
  /** Those of them whose numbers are likely codes for categories. */
  categorical: string[];
  /** Whether they are repeated measures that were not asked for. */
  areRepeatedMeasures: boolean;
  leftOut: LeftOut[];
  /** The one likely weight, if the options name none. */
  weight: Pick<GivenRole, 'column' | 'option'> | undefined;
  /** The likely strata and sampling units of a survey, if the options name neither. */
  design: Pick<GivenRole, 'column' | 'option'>[];
  /** Of a table with a row per visit. */
  time: string | undefined;
  /** The option, where it was given or the words for the times need it. */
  times?: Request['given']['times'];
  /** The repeated measures of a table with a row per subject, and whether a model of their trajectory is advised. */
  wide?: WideData & { isAdvised: boolean };
}

const nameOf = ({ variable }: Profile) => variable.name;

const nothingIn = (profiles: Profile[]): Findings => ({
  profiles,
  skips: [],
  fills: new Map(),
  derived: [],
  dummySets: [],
  duplicates: [],
});

const MOST_AMOUNTS = 6;

/** Whether they are a few amounts or counts, each with a pile at its floor. */
export function areAllAmounts(profiles: readonly Profile[]): boolean {
  const isAmount = (profile: Profile) => isPiled(profile, 'floor') && profile.sorted[0] >= 0;
  return profiles.length <= MOST_AMOUNTS && profiles.every(isAmount);
}

/** With 0 among the codes for missing, where it is likely one. */
function withZerosAsCodes(table: Table, profiles: Profile[]): Profile[] {
  const variables = profiles.map(({ variable }) => variable);
  const coded = withZeroCodes(table, variables);
  return profiles.map((profile) => {
    const { variable, codes } = profile;
    if (!coded.includes(variable)) return profile;
    const rest = profileOf({ ...variable, values: variable.values.map((value) => value || NaN) }, codes);
    return { ...rest, variable, codes: [...codes, 0].sort((a, b) => a - b) };
  });
}

/** Those that no option keeps from being clustered. */
const openAmong = (profiles: Profile[], { asked, withheld }: Request) =>
  profiles.filter((profile) => asked.has(nameOf(profile)) || !withheld.has(nameOf(profile)));

export function adviseOnSubjects(request: Request, profiles: Profile[]): Advice {
  const { table, source, given, id, asked, withheld } = request;
  const likely = findLikelyRoles(table, id?.name ?? null, given.samplingWeights);
  const open = openAmong(profiles, request);
  const roleOf = (profile: Profile) => (given.columns ? undefined : likely.roles.get(nameOf(profile)));
  const plain = open.filter((profile) => !roleOf(profile));
  const repeated = open.filter((profile) => roleOf(profile) === 'repeated-measure');
  const wide = inspectWaves(request);
  if (wide?.isMain(plain.filter((profile) => !wide.columns.has(nameOf(profile))).length))
    return adviseOnWaves(request, profiles, likely.roles, wide);
  const areRepeatedMeasures = isMostlyRepeated(repeated.length, plain.length);
  const chosen = areRepeatedMeasures ? repeated : plain;
  const examined = areAllAmounts(chosen) ? chosen : withZerosAsCodes(table, chosen);
  const findings = examined.length > 0 ? examine(table, examined, likely, source) : nothingIn([]);

  const dummies = findings.dummySets.flat();
  const leftOut = [
    ...open.flatMap((profile) => {
      const role = roleOf(profile);
      const isAdvised = areRepeatedMeasures ? role === 'repeated-measure' : !role;
      return isAdvised ? [] : { column: nameOf(profile), reason: role ? reasonFor(role) : NOT_REPEATED };
    }),
    ...findings.derived.map(({ column }) => ({ column, reason: 'derived from other columns' })),
    ...dummies.map((column) => ({ column, reason: reasonFor('dummy') })),
  ].filter(({ column }) => !asked.has(column));
  const isLeftOut = new Set(leftOut.map(({ column }) => column));
  const advised = examined.filter((profile) => !isLeftOut.has(nameOf(profile)));
  const setsLeftOut = given.columns
    ? []
    : likely.dummySets.filter((set) => set.some((name) => !withheld.has(name)));
  return {
    roles: new Map([...likely.roles, ...dummies.map((name) => [name, 'dummy'] as const)]),
    findings: { ...findings, dummySets: [...setsLeftOut, ...findings.dummySets] },
    advised,
    categorical: advised
      .filter(({ variable, codes }) => !variable.levels && categoryCodes(variable, codes, true))
      .map(nameOf),
    areRepeatedMeasures,
    leftOut,
    weight: likelyWeight(table, likely.roles, request),
    design: likelyDesign(table, likely.roles, request),
    time: undefined,
    wide: wide && { ...wide, isAdvised: false },
  };
}

function adviseOnWaves(
  request: Request,
  profiles: Profile[],
  likely: Advice['roles'],
  wide: WideData,
): Advice {
  const { table } = request;
  const roles = new Map(likely);
  for (const name of wide.columns) roles.set(name, 'repeated-measure');
  const advised = profiles.filter((profile) =>
    wide.set.waves.some(({ column }) => column.name === nameOf(profile)),
  );
  return {
    roles,
    findings: nothingIn(advised),
    advised,
    categorical: [],
    areRepeatedMeasures: false,
    leftOut: [],
    weight: likelyWeight(table, roles, request),
    design: likelyDesign(table, roles, request),
    time: undefined,
    wide: { ...wide, isAdvised: true },
  };
}

/** Only a column with one value per subject can have a likely role. */
export function adviseOnVisits(request: Request, profiles: Profile[], long: LongData): Advice {
  const { table, given } = request;
  const perSubject = subjectTable(table, long.subjects, long.constant, 'its role');
  const { roles } = findLikelyRoles(perSubject, null);
  const open = openAmong(profiles, request);
  const responses = long.visits.responses.filter((name) => open.some((profile) => nameOf(profile) === name));
  const response =
    given.response === undefined
      ? (responses.find((name) => name.toLowerCase() === 'response') ?? responses.at(0))
      : findColumn(table.columns, given.response, 'response').name;
  const chosen = open.filter((profile) => nameOf(profile) === response);
  const advised = withZerosAsCodes(table, chosen);
  return {
    roles,
    findings: { ...nothingIn(advised), duplicates: long.duplicates },
    advised,
    categorical: [],
    areRepeatedMeasures: false,
    leftOut: [],
    weight: likelyWeight(perSubject, roles, request),
    design: likelyDesign(perSubject, roles, request),
    time: long.visits.time,
    times: long.times,
  };
}

const WEIGHT_OPTIONS = new Map([
  ['sampling-weight', 'samplingWeights'],
  ['frequency', 'frequencyWeights'],
]);

/** The only likely weight of a table with a row per subject, if no option names it and every subject has one. */
function likelyWeight(
  { columns }: Table,
  roles: Advice['roles'],
  { named, asked, withheld }: Request,
): Advice['weight'] {
  if (named.some(({ role }) => WEIGHT_OPTIONS.has(role))) return undefined;
  const candidates = columns.flatMap((column) => {
    const option = WEIGHT_OPTIONS.get(roles.get(column.name) ?? '');
    return option && !asked.has(column.name) && !withheld.has(column.name) ? { column, option } : [];
  });
  if (candidates.length !== 1) return undefined;
  const [{ column, option }] = candidates;
  return column.kind === 'number' && !column.values.includes(NaN)
    ? { column: column.name, option }
    : undefined;
}
