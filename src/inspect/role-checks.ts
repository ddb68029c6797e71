// The checks on a column that a job reads but does not cluster.
import { type Table, warningsAbout } from '../data/table.js';
import type { Variable } from '../data/variable.js';
import type { Warning } from '../runtime/errors.js';
import { sentinelWarning } from './codes.js';

/** What is doubtful in a column of weights, such as 999 or -99 for "not known". */
export function weightWarnings(table: Table, variable: Pick<Variable, 'name' | 'values'>): Warning[] {
  const found = sentinelWarning(variable);
  return [
    ...warningsAbout(table, [variable.name]),
    ...(found ? [{ code: found.code, message: found.message }] : []),
  ];
}
