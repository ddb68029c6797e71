// The checks that every method and `impute` run on a table, and which of their findings bear on each.
import { type Table, valueAt } from '../data/table.js';
import { type Variable, hasGaps } from '../data/variable.js';
import { type Derived, findDerived } from '../checks/derived.js';
import { type Duplicate, findDuplicates } from '../checks/duplicates.js';
import { farValuesWarning } from '../checks/far-value-warnings.js';
import type { LikelyRoles } from '../checks/likely-roles/index.js';
import type { Profile } from '../checks/profile.js';
import { derivedWarning, dummiesWarning, skipWarnings } from '../checks/relation-warnings.js';
import { findFills } from '../checks/skip-fills.js';
import { type SkipPattern, findSkips } from '../checks/skips.js';
import { duplicatesWarning, pileWarnings, sentinelWarnings, skewedWarning } from '../checks/warnings.js';
import type { Warning } from '../runtime/errors.js';

export interface Findings {
  profiles: Profile[];
  skips: SkipPattern[];
  /** By column, the value that its skipped cells can stand for. */
  fills: Map<string, number | string>;
  derived: Derived[];
  /** Those of which two or more columns are used. */
  dummySets: string[][];
  duplicates: Duplicate[];
}

/** The variables with only the gaps that `source` has. A gap that a remedy made was an answer. */
function withGapsOf(source: Table, table: Table, variables: readonly Variable[]): Variable[] {
  const unchanged = new Set(table.columns);
  const before = new Map(
    source.columns.filter((each) => !unchanged.has(each)).map((each) => [each.name, each]),
  );
  return variables.map((variable) => {
    const column = before.get(variable.name);
    if (!column || !hasGaps(variable)) return variable;
    return {
      name: variable.name,
      values: variable.values.map((value, row) => (valueAt(column, row) === null ? value : 0)),
    };
  });
}

/** `profiles` are of the columns that are used. `source` is the table before its remedies. */
export function examine(table: Table, profiles: Profile[], likely: LikelyRoles, source = table): Findings {
  const variables = profiles.map(({ variable }) => variable);
  const kinds = new Map(profiles.map(({ variable, kind }) => [variable.name, kind]));
  const skips = findSkips(table, withGapsOf(source, table, variables));
  const sets = likely.dummySets.map((set) => set.filter((name) => kinds.has(name)));
  const relations = findDerived(profiles).filter(
    ({ column, from }) => !sets.some((set) => [column, ...from].every((name) => set.includes(name))),
  );
  // Dummies that are coded otherwise, as 1 and 2, show in that they stand together and add up.
  const names = [...kinds.keys()];
  const isSet = ({ column, from, how }: Derived) =>
    how === 'sum' &&
    from.length > 1 &&
    names.indexOf(column) - names.indexOf(from[0]) === from.length &&
    [column, ...from].every((name) => kinds.get(name) === 'binary');
  return {
    profiles,
    skips,
    fills: findFills(table, skips, profiles, likely.roles),
    derived: relations.filter((relation) => !isSet(relation)),
    dummySets: [
      ...sets.filter(({ length }) => length > 1),
      ...relations.filter(isSet).map(({ column, from }) => [...from, column]),
    ],
    duplicates: findDuplicates(variables),
  };
}

/** The warnings on the shape of columns, which matters to each method in its own way. */
export type ShapeWarnings = (profiles: Profile[]) => Warning[];

/** For a method that measures distances. */
export const byDistance: ShapeWarnings = (profiles) => [
  ...skewedWarning(profiles.filter(({ variable }) => !variable.transform)),
  ...pileWarnings(
    profiles,
    'A pile can pass for a cluster. If it is a limit of detection, write it as <0.1 and set `censored`; if it means "none", zeroInflated models it.',
  ),
];

/** Less those that `earlier` warnings, as the reader's, already give. */
export function findingWarnings(
  table: Table,
  findings: Findings,
  shapes: ShapeWarnings,
  earlier: readonly Warning[],
): Warning[] {
  const { profiles, skips, fills, derived, dummySets, duplicates } = findings;
  return [
    ...sentinelWarnings(profiles),
    ...farValuesWarning(table, profiles),
    ...shapes(profiles),
    ...skipWarnings(skips, fills),
    ...derivedWarning(derived),
    ...dummiesWarning(dummySets),
    ...duplicatesWarning(table, duplicates, table.rowCount),
  ].filter(({ message }) => !earlier.some((each) => each.message === message));
}
