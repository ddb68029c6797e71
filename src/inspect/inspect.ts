import { MOST_LEVELS } from '../data/roles.js';
import { similarLevelsWarning } from '../data/similar-levels.js';
import { warningsAbout } from '../data/table.js';
import { type Data, toTable } from '../data/to-table.js';
import type { Derived } from '../checks/derived.js';
import type { Duplicate } from '../checks/duplicates.js';
import type { SkipPattern } from '../checks/skips.js';
import { byDistance, findingWarnings } from '../prepare/checks.js';
import type { Warning } from '../runtime/errors.js';
import { checkOptions } from '../runtime/options.js';
import { VERSION } from '../runtime/version.js';
import { mergeWarnings } from '../runtime/warnings.js';
import { adviseOnSubjects, adviseOnVisits } from './advice.js';
import { type InspectedColumn, inspectColumns } from './columns.js';
import { type InspectOptions, inspectOptions } from './options.js';
import { readRequest } from './request.js';
import { checkRoles } from './role-checks.js';
import { type Suggestion, suggest } from './suggest.js';
import { type InspectedVisits, inspectVisits } from './visits.js';

export { type InspectOptions, inspectOptions };

export interface Inspection {
  version: string;
  rows: number;
  columns: InspectedColumn[];
  derived: Derived[];
  /** The columns of each set of dummies. */
  dummySets: string[][];
  skipPatterns: SkipPattern[];
  /** Those that chance does not explain, with the first 20. Rows count from 1. */
  duplicateRows: { count: number; first: Duplicate[] };
  /** Null unless there is a row per visit. */
  visits: InspectedVisits | null;
  warnings: Warning[];
  /** Null if no column can be clustered. */
  suggestion: Suggestion | null;
}

/**
 * A look before the fit: what kind each column is and what it is likely there for, what would mislead a clustering,
 * and which method and remedies suit these data.
 *
 * @example
 * const { columns, warnings, suggestion } = inspect(rows, { outcome: 'readmitted' });
 */
export function inspect(data: Data, options?: InspectOptions): Inspection {
  const given = checkOptions(options, inspectOptions);
  const request = readRequest(toTable(data), given);
  const { table, id, shown, named } = request;
  const long = inspectVisits(table, id, given);
  const inspected = inspectColumns(table, shown, id);
  const profiles = inspected
    .flatMap(({ profile }) => profile ?? [])
    .filter(({ variable }) => (variable.levels?.length ?? 0) <= MOST_LEVELS);
  const advice = long ? adviseOnVisits(request, profiles, long) : adviseOnSubjects(request, profiles);
  const { findings } = advice;

  const codes = new Map(findings.profiles.map((profile) => [profile.variable.name, profile.codes]));
  const columns = inspected.map(({ report }) => ({
    ...report,
    missingCodes: codes.get(report.column) ?? report.missingCodes,
    role:
      named.find(({ column }) => column === report.column)?.role ?? advice.roles.get(report.column) ?? null,
    fill: findings.fills.get(report.column) ?? null,
  }));
  const names = columns.map(({ column }) => column);
  const earlier = warningsAbout(table, names);
  const { duplicates } = findings;
  return {
    version: VERSION,
    rows: table.rowCount,
    columns,
    derived: findings.derived,
    dummySets: findings.dummySets,
    skipPatterns: findings.skips,
    duplicateRows: {
      count: duplicates.length,
      first: duplicates.slice(0, 20).map(({ row, of }) => ({ row: row + 1, of: of + 1 })),
    },
    visits: long?.visits ?? null,
    warnings: mergeWarnings([
      ...earlier,
      ...columns.flatMap(({ problem }) =>
        problem ? { code: 'column-set-aside' as const, message: problem } : [],
      ),
      ...profiles.flatMap(({ variable }) => similarLevelsWarning(variable.name, variable.levels ?? [])),
      ...findingWarnings(table, findings, long || advice.wide?.isAdvised ? () => [] : byDistance, earlier),
      ...checkRoles(request, advice, long?.subjects),
      ...(long?.warnings ?? []),
    ]),
    suggestion: suggest(request, advice, profiles),
  };
}
