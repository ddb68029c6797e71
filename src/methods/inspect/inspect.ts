import { findColumn } from '../../data/find-column.js';
import { MOST_LEVELS, categoryOptions, withCategories } from '../../data/roles.js';
import { similarLevelsWarning } from '../../data/similar-levels.js';
import { type Column, type Table, warningsAbout } from '../../data/table.js';
import { type Data, toTable } from '../../data/to-table.js';
import type { Variable } from '../../data/variable.js';
import { seriesOptions } from '../../data/visits.js';
import type { Derived } from '../../inspect/derived.js';
import type { Duplicate } from '../../inspect/duplicates.js';
import type { Profile } from '../../inspect/profile.js';
import type { SkipPattern } from '../../inspect/skips.js';
import { holdsLimits, withCensored } from '../../prepare/censored.js';
import { type Findings, byDistance, examine, findingWarnings } from '../../prepare/checks.js';
import type { Warning } from '../../runtime/errors.js';
import { type OptionsOf, checkOptions } from '../../runtime/options.js';
import { VERSION } from '../../runtime/version.js';
import { type InspectedColumn, inspectColumn } from './columns.js';
import { type Suggestion, suggest } from './suggest.js';
import { type InspectedVisits, inspectVisits, subjectColumn } from './visits.js';

export const inspectOptions = {
  ...categoryOptions,
  columns: { ...categoryOptions.columns, otherwise: 'all' },
  ...seriesOptions,
  time: { ...seriesOptions.time, otherwise: 'told from its name, where ids repeat' },
  response: {
    ...seriesOptions.response,
    otherwise: 'one called response, else the first number that varies within subjects',
  },
};
export type InspectOptions = OptionsOf<typeof inspectOptions>;

export interface Inspection {
  version: string;
  rows: number;
  columns: InspectedColumn[];
  derived: Derived[];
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
 * A look before the fit: what kind each column is, what would mislead a clustering, and which method and remedies
 * suit these data.
 *
 * @example
 * const { columns, warnings, suggestion } = inspect(rows);
 */
export function inspect(data: Data, options?: InspectOptions): Inspection {
  const given = checkOptions(options, inspectOptions);
  const source = withCategories(toTable(data), given.categorical);
  const table = withCensored(
    source,
    source.columns.filter(holdsLimits).map(({ name }) => name),
    true,
  );
  const named = (option: 'columns' | 'exclude') =>
    given[option]?.map((name) => findColumn(table.columns, name, option));
  const id = subjectColumn(table, given.id);
  const [chosen, excluded] = [named('columns') ?? table.columns, named('exclude') ?? []];
  const long = inspectVisits(table, id, given);
  const visits = long?.visits ?? null;
  const wanted = chosen.filter((column) => !excluded.includes(column));
  const first = wanted.map((column) => inspectColumn(table, column, column === id));
  const known = first.flatMap(({ report }) => report.missingCodes);
  const inspected =
    known.length > 0 ? wanted.map((column) => inspectColumn(table, column, column === id, known)) : first;
  const columns = inspected.map(({ report }) => report);
  const all = inspected
    .flatMap(({ profile }) => profile ?? [])
    .filter(({ variable }) => (variable.levels?.length ?? 0) <= MOST_LEVELS);

  const response = visits && responseOf(table, visits, given.response, all);
  const profiles = visits ? all.filter(({ variable }) => variable.name === response) : all;
  const findings: Findings =
    long || all.length === 0
      ? { profiles, skips: [], derived: [], duplicates: long?.duplicates ?? [] }
      : examine(table, profiles);
  const earlier = warningsAbout(
    table,
    columns.map(({ column }) => column),
  );
  const { duplicates } = findings;
  return {
    version: VERSION,
    rows: table.rowCount,
    columns,
    derived: findings.derived,
    skipPatterns: findings.skips,
    duplicateRows: {
      count: duplicates.length,
      first: duplicates.slice(0, 20).map(({ row, of }) => ({ row: row + 1, of: of + 1 })),
    },
    visits,
    warnings: [
      ...earlier,
      ...columns.flatMap(({ problem }) => (problem ? { code: 'column-set-aside', message: problem } : [])),
      ...all.flatMap(({ variable }) => similarLevelsWarning(variable.name, variable.levels ?? [])),
      ...findingWarnings(table, findings, visits ? () => [] : byDistance, earlier),
      ...(long?.warnings ?? []),
    ],
    suggestion: suggest({
      findings,
      visits,
      roles: visits
        ? { id: visits.id, time: visits.time, response, dateOrder: given.dateOrder }
        : rolesOf(table, id, findings, given.categorical),
    }),
  };
}

function responseOf(
  table: Table,
  { responses }: InspectedVisits,
  named: string | undefined,
  profiles: Profile[],
): string | undefined {
  if (named !== undefined) return findColumn(table.columns, named, 'response').name;
  const open = responses.filter((name) => profiles.some(({ variable }) => variable.name === name));
  return open.find((name) => name.toLowerCase() === 'response') ?? open.at(0);
}

/** The shorter way to say which columns are clustered: all that were examined, but for the derived ones. */
function rolesOf(
  table: Table,
  id: Column | undefined,
  { profiles, derived }: Findings,
  categorical: readonly string[] | undefined,
) {
  const used = profiles
    .map(({ variable }) => variable)
    .filter(({ name }) => !derived.some(({ column }) => column === name));
  const names = used.map(({ name }) => name);
  const isText = ({ name, levels }: Variable) => levels !== undefined && !categorical?.includes(name);
  const others = table.columns
    .filter((column) => column !== id && !names.includes(column.name))
    .map(({ name }) => name);
  return {
    id: id && id.name.toLowerCase() !== 'id' ? id.name : undefined,
    ...(used.some(isText) ? { columns: names } : others.length > 0 && { exclude: others }),
    categorical: categorical && [...categorical],
  };
}
