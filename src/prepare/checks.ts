// The checks that every method and `impute` run on a table, and which of their findings bear on each.
import type { Table } from '../data/table.js';
import { type Derived, findDerived } from '../inspect/derived.js';
import { type Duplicate, findDuplicates } from '../inspect/duplicates.js';
import { farValuesWarning } from '../inspect/far-value-warnings.js';
import type { Profile } from '../inspect/profile.js';
import { derivedWarning, skipWarnings } from '../inspect/relation-warnings.js';
import { type SkipPattern, findSkips } from '../inspect/skips.js';
import { duplicatesWarning, pileWarnings, sentinelWarnings, skewedWarning } from '../inspect/warnings.js';
import type { Warning } from '../runtime/errors.js';

export interface Findings {
  profiles: Profile[];
  skips: SkipPattern[];
  derived: Derived[];
  duplicates: Duplicate[];
}

/** `profiles` are of the columns that are used. */
export function examine(table: Table, profiles: Profile[]): Findings {
  const variables = profiles.map(({ variable }) => variable);
  return {
    profiles,
    skips: findSkips(table, variables),
    derived: findDerived(profiles),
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
  const { profiles, skips, derived, duplicates } = findings;
  return [
    ...sentinelWarnings(profiles),
    ...farValuesWarning(table, profiles),
    ...shapes(profiles),
    ...skipWarnings(skips),
    ...derivedWarning(derived),
    ...duplicatesWarning(table, duplicates, table.rowCount),
  ].filter(({ message }) => !earlier.some((each) => each.message === message));
}
