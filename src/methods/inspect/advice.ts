// From the roles of the columns to those that are advised for clustering.
import type { Table } from '../../data/table.js';
import type { LikelyRoles } from '../../inspect/likely-roles/index.js';
import type { Profile } from '../../inspect/profile.js';
import type { Findings } from '../../prepare/checks.js';
import { BESIDE_COURSES, type LeftOut, isAboutCourses, reasonFor } from './left-out.js';
import type { GivenRole } from './roles.js';

export interface Advice {
  profiles: Profile[];
  areCourses: boolean;
  leftOut: LeftOut[];
}

/** `profiles` are of the columns that no option names. */
export function adviseOn(profiles: readonly Profile[], { roles }: LikelyRoles): Advice {
  const roleOf = ({ variable }: Profile) => roles.get(variable.name);
  const plain = profiles.filter((profile) => !roleOf(profile));
  const repeated = profiles.filter((profile) => roleOf(profile) === 'repeated-measure');
  const areCourses = isAboutCourses(repeated.length, plain.length);
  const advised = new Set(areCourses ? repeated : plain);
  const leftOut = profiles
    .filter((profile) => !advised.has(profile))
    .map((profile) => {
      const role = roleOf(profile);
      return { column: profile.variable.name, reason: role ? reasonFor(role) : BESIDE_COURSES };
    });
  return { profiles: [...advised], areCourses, leftOut };
}

const WEIGHT_OPTIONS = new Map([
  ['sampling-weight', 'samplingWeights'],
  ['frequency', 'frequencyWeights'],
]);

/** The only likely weight of a table with a row per subject, if it is `open` to that use and every subject has one. */
export function likelyWeight(
  { columns }: Table,
  { roles }: LikelyRoles,
  named: readonly GivenRole[],
  isOpen: (name: string) => boolean,
) {
  if (named.some(({ role }) => WEIGHT_OPTIONS.has(role))) return undefined;
  const candidates = columns.flatMap((column) => {
    const option = WEIGHT_OPTIONS.get(roles.get(column.name) ?? '');
    return option && isOpen(column.name) ? { column, option } : [];
  });
  if (candidates.length !== 1) return undefined;
  const [{ column, option }] = candidates;
  return column.kind === 'number' && !column.values.includes(NaN)
    ? { column: column.name, option }
    : undefined;
}

/** Less the columns that repeat others, unless they were `asked` for. */
export function withoutRepeats(
  advice: Advice,
  { derived, dummySets }: Findings,
  asked: ReadonlySet<string>,
): Advice {
  const repeats = [
    ...derived.map(({ column }) => ({ column, reason: 'derived from other columns' })),
    ...dummySets.flat().map((column) => ({ column, reason: reasonFor('dummy') })),
  ].filter(({ column }) => !asked.has(column));
  const names = new Set(repeats.map(({ column }) => column));
  return {
    ...advice,
    profiles: advice.profiles.filter(({ variable }) => !names.has(variable.name)),
    leftOut: [...advice.leftOut, ...repeats],
  };
}
