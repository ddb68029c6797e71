// The clustered columns, checked, and without the zeros that stand for missing, which would make a class.
import { findColumn } from '../../data/find-column.js';
import { countValue } from '../../data/scan.js';
import type { Table } from '../../data/table.js';
import { checkColumns } from '../../checks/role-checks.js';
import { withZeroCodes } from '../../checks/zeros.js';
import { type Policy, type Prepared, prepare } from '../../prepare/prepare.js';
import type { Warning } from '../../runtime/errors.js';
import { counted, listed, show } from '../../runtime/words.js';
import { assignRoles, withCategories } from '../../data/roles.js';
import type { Variable } from '../../data/variable.js';
import { remedy } from '../../prepare/remedy.js';
import { holdsLimits, measuredWithLimits } from '../../prepare/censored.js';
import { isCategory } from './columns.js';
import type { Resolved } from './options.js';

function removedZerosWarning(variables: readonly Variable[]): Warning[] {
  const piles = variables.map(
    ({ name, values }) => `${show(name)} (${counted(countValue(values, 0), 'cell')})`,
  );
  const message =
    `Zeros far below the other values look like a code for missing, and were treated as missing in ${listed(piles)}. ` +
    'Name them with `missingCodes` to say so, or set `farValues` to "keep" to use them.';
  return variables.length > 0 ? [{ code: 'likely-sentinel', message }] : [];
}

/** Where `kinds` names a column with cells such as >2, it settles whether they are categories or limits. */
function withKindsHeeded(table: Table, given: Resolved): { source: Table; given: Resolved } {
  const limited = Object.entries(given.kinds ?? {})
    .map(([name, kind]) => ({ column: findColumn(table.columns, name, 'kinds'), kind }))
    .filter(({ column }) => holdsLimits(column));
  const named = (asCategory: boolean) =>
    limited.filter(({ kind }) => isCategory(kind) === asCategory).map(({ column }) => column.name);
  if (limited.length === 0) return { source: table, given };
  const source = withCategories(table, named(true));
  const censored =
    given.censored === true ? [...new Set([...measuredWithLimits(source), ...named(false)])] : given.censored;
  return { source, given: { ...given, censored } };
}

/** A column that is named in `kinds` is taken to be what the user says. */
export function prepareColumns(data: Table, asked: Resolved, policy: Policy): Prepared {
  const { source, given } = withKindsHeeded(data, asked);
  const declared = Object.keys(given.kinds ?? {}).map(
    (name) => findColumn(source.columns, name, 'kinds').name,
  );
  const isDeclared = ({ name }: Variable) => declared.includes(name);
  const isOpen = (variable: Variable) => !isDeclared(variable);
  const zeroCoded = given.farValues === 'gaps' ? findZeroCodes(source, given, policy, isOpen) : [];
  const missingCodes = new Map(
    Object.entries(given.missingCodes ?? {}).map(([name, codes]) => [
      findColumn(source.columns, name, 'missingCodes').name,
      codes,
    ]),
  );
  for (const { name } of zeroCoded) missingCodes.set(name, [...(missingCodes.get(name) ?? []), 0]);
  const prepared = prepare(source, { ...given, missingCodes: Object.fromEntries(missingCodes) }, policy);
  const { table, roles } = prepared;
  const warnings = [
    ...roles.warnings,
    ...removedZerosWarning(zeroCoded),
    ...checkColumns(table, 'clustered', roles.variables.filter(isOpen)),
    ...checkColumns(table, 'declared', roles.variables.filter(isDeclared)),
  ];
  return { ...prepared, roles: { ...roles, warnings } };
}

function findZeroCodes(
  source: Table,
  given: Resolved,
  policy: Policy,
  isOpen: (variable: Variable) => boolean,
): Variable[] {
  // Zeros that `fillSkipped` puts in are values.
  const { censored, categorical, missingCodes } = given;
  const { table } = remedy(source, { censored, categorical, missingCodes }, () => [], true);
  return withZeroCodes(table, assignRoles(table, given, policy).variables.filter(isOpen));
}
