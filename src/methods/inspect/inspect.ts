import { findColumn } from '../../data/find-column.js';
import { subjectTable } from '../../data/reshape/reshaped.js';
import { MOST_LEVELS, withCategories } from '../../data/roles.js';
import { similarLevelsWarning } from '../../data/similar-levels.js';
import { type Table, warningsAbout } from '../../data/table.js';
import { type Data, toTable } from '../../data/to-table.js';
import type { Derived } from '../../inspect/derived.js';
import type { Duplicate } from '../../inspect/duplicates.js';
import { findLikelyRoles } from '../../inspect/likely-roles/index.js';
import type { Profile } from '../../inspect/profile.js';
import type { SkipPattern } from '../../inspect/skips.js';
import { holdsLimits, withCensored } from '../../prepare/censored.js';
import { type Findings, byDistance, examine, findingWarnings } from '../../prepare/checks.js';
import { withoutCodes } from '../../prepare/preparation.js';
import type { Warning } from '../../runtime/errors.js';
import { checkOptions } from '../../runtime/options.js';
import { VERSION } from '../../runtime/version.js';
import { mergeWarnings } from '../../runtime/warnings.js';
import { adviseOn, likelyWeight, withoutRepeats } from './advice.js';
import { type InspectedColumn, inspectColumns } from './columns.js';
import { type InspectOptions, inspectOptions } from './options.js';
import { checkRoles, givenRoles, isRelated } from './roles.js';
import { type Suggestion, suggest } from './suggest.js';
import { type InspectedVisits, inspectVisits, subjectColumn } from './visits.js';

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
  const { source, table, givenCodes } = readCells(toTable(data), given);
  const namesIn = (option: 'columns' | 'exclude') =>
    new Set(given[option]?.map((name) => findColumn(table.columns, name, option).name));
  const [asked, excluded, named] = [namesIn('columns'), namesIn('exclude'), givenRoles(table, given)];
  const reserved = new Set(named.map(({ column }) => column));
  const id = subjectColumn(table, given.id);
  const long = inspectVisits(table, id, given);
  const perSubject = long ? subjectTable(table, long.subjects, long.constant, 'its role') : table;
  const likely = findLikelyRoles(perSubject, id?.name ?? null, long ? undefined : given.samplingWeights);

  const shown = [
    ...new Set([...(given.columns ? asked : table.columns.map(({ name }) => name)), ...reserved]),
  ];
  const byName = new Map(table.columns.map((column) => [column.name, column]));
  const wanted = shown.flatMap((name) =>
    excluded.has(name) && !reserved.has(name) ? [] : (byName.get(name) ?? []),
  );
  const inspected = inspectColumns(table, wanted, id);
  const all = inspected
    .flatMap(({ profile }) => profile ?? [])
    .filter(({ variable }) => (variable.levels?.length ?? 0) <= MOST_LEVELS);
  const open = all.filter(({ variable: { name } }) => asked.has(name) || !reserved.has(name));

  const advice =
    long || given.columns
      ? {
          profiles: long ? responseIn(table, long.visits, given.response, open) : open,
          areCourses: false,
          leftOut: [],
        }
      : adviseOn(open, likely);
  const findings: Findings =
    long || advice.profiles.length === 0
      ? { ...nothingFound(), profiles: advice.profiles, duplicates: long?.duplicates ?? [] }
      : examine(table, advice.profiles, likely, source);
  const setsLeftOut =
    long || given.columns
      ? []
      : likely.dummySets.filter((set) => set.some((name) => !excluded.has(name) && !reserved.has(name)));
  const dummySets = [...setsLeftOut, ...findings.dummySets];
  const dummies = new Set(dummySets.flat());

  const columns = inspected.map(({ report }) => ({
    ...report,
    role:
      named.find(({ column }) => column === report.column)?.role ??
      likely.roles.get(report.column) ??
      (dummies.has(report.column) ? 'dummy' : null),
    fill: findings.fills.get(report.column) ?? null,
  }));
  const earlier = warningsAbout(
    table,
    columns.map(({ column }) => column),
  );
  const coded = [...advice.profiles, ...all.filter(({ variable }) => isRelated(variable.name, named))];
  const { duplicates } = findings;
  return {
    version: VERSION,
    rows: table.rowCount,
    columns,
    derived: findings.derived,
    dummySets,
    skipPatterns: findings.skips,
    duplicateRows: {
      count: duplicates.length,
      first: duplicates.slice(0, 20).map(({ row, of }) => ({ row: row + 1, of: of + 1 })),
    },
    visits: long?.visits ?? null,
    warnings: mergeWarnings([
      ...earlier,
      ...columns.flatMap(({ problem }) => (problem ? { code: 'column-set-aside', message: problem } : [])),
      ...all.flatMap(({ variable }) => similarLevelsWarning(variable.name, variable.levels ?? [])),
      ...findingWarnings(table, { ...findings, dummySets }, long ? () => [] : byDistance, earlier),
      ...checkRoles(table, long?.subjects, given),
      ...(long?.warnings ?? []),
    ]),
    suggestion: suggest({
      ...withoutRepeats(advice, findings, asked),
      table,
      given,
      id: id?.name,
      time: long?.visits.time,
      named,
      weight: likelyWeight(
        perSubject,
        likely,
        named,
        (name) => ![asked, excluded, reserved].some((set) => set.has(name)),
      ),
      codes: codesToName(givenCodes, coded),
    }),
  };
}

const nothingFound = () => ({ skips: [], fills: new Map<string, number>(), derived: [], dummySets: [] });

/** The table as the options have it read, and as `source` with its codes for missing still there. */
function readCells(data: Table, { categorical, missingCodes = {} }: InspectOptions) {
  const givenCodes = Object.entries(missingCodes).map(([name, codes]) => ({
    column: findColumn(data.columns, name, 'missingCodes').name,
    codes: codes.map((code) => code + 0),
  }));
  const coded = withCategories(data, categorical);
  const source = withCensored(
    coded,
    coded.columns.filter(holdsLimits).map(({ name }) => name),
    true,
  );
  return { source, table: withoutCodes(source, givenCodes), givenCodes };
}

/** The codes that were given, and those that are likely in these columns. */
function codesToName(given: { column: string; codes: number[] }[], profiles: readonly Profile[]) {
  const all = new Map(given.map(({ column, codes }) => [column, codes]));
  for (const { variable, codes } of profiles)
    if (codes.length > 0) all.set(variable.name, [...new Set([...(all.get(variable.name) ?? []), ...codes])]);
  return all;
}

function responseIn(
  table: Table,
  { responses }: InspectedVisits,
  named: string | undefined,
  profiles: Profile[],
): Profile[] {
  const open = responses.filter((name) => profiles.some(({ variable }) => variable.name === name));
  const response =
    named === undefined
      ? (open.find((name) => name.toLowerCase() === 'response') ?? open.at(0))
      : findColumn(table.columns, named, 'response').name;
  return profiles.filter(({ variable }) => variable.name === response);
}
