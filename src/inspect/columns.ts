// Every column of a table, as `inspect` reports it.
import { distinctValues } from '../data/encoding.js';
import { looksLikeIdentifier } from '../data/ids.js';
import { levelOrder } from '../data/level-order.js';
import { MOST_LEVELS } from '../data/roles.js';
import { type Column, type Table, type Value, valueAt } from '../data/table.js';
import { holdsDates } from '../data/times.js';
import type { TransformKind } from '../data/transform.js';
import { type Variable, atLimits, inOrder, summarize, toVariable } from '../data/variable.js';
import {
  type ColumnKind,
  type Pile,
  type Profile,
  profileOf,
  suitedTransform,
  withFarGroups,
} from '../checks/profile.js';
import { LacunaError } from '../runtime/errors.js';
import { show } from '../runtime/words.js';
import { type Quartiles, quartiles } from '../statistics/quantiles.js';
import type { Role } from './roles.js';

const MOST_LISTED = 20;

/** What a column shows by itself. */
export interface ColumnReport {
  column: string;
  /** Null where `problem` says why none can be told. */
  kind: ColumnKind | null;
  problem: string | null;
  missing: number;
  /** Cells such as <0.1. */
  censored: number;
  /** Of a category. */
  levels: Value[] | null;
  /** Of a number, as are all that follow. */
  quartiles: Quartiles | null;
  /** With the outer hundredths drawn in, so that a typing error does not count. */
  skewness: number | null;
  /** What `transform: 'auto'` would take. */
  transform: TransformKind | null;
  floor: Pile | null;
  ceiling: Pile | null;
  /** The first 20. Rows count from 1. */
  farValues: { row: number; value: number }[];
  farCount: number;
  missingCodes: number[];
}

export interface InspectedColumn extends ColumnReport {
  /** What it is there for, if not to describe the subjects: as an option says, or else as is likely. */
  role: Role | null;
  /** What the gaps of its skip pattern can stand for. Null if they are unknown values. */
  fill: number | string | null;
}

function unprofiled(column: Column, rowCount: number): Pick<ColumnReport, 'kind' | 'problem'> | undefined {
  if (column.kind === 'text' && column.flaw) return { kind: null, problem: column.flaw.message };
  if (column.kind === 'text' && holdsDates(column)) return { kind: 'date', problem: null };
  if (!(column.kind === 'text' && column.coded) && looksLikeIdentifier(column, rowCount))
    return { kind: 'identifier', problem: null };
  const distinct =
    column.kind === 'text' ? column.levels.length : (distinctValues(column.values, 1)?.length ?? 2);
  if (distinct < 2 && !(column.kind === 'number' && column.censored && distinct > 0))
    return {
      kind: null,
      problem: `Column ${show(column.name)} ${distinct === 0 ? 'is empty' : 'is constant'}.`,
    };
  return undefined;
}

function inspectColumn(
  table: Table,
  column: Column,
  isId: boolean,
  known: readonly number[] = [],
): { report: ColumnReport; profile?: Profile } {
  let gaps = 0;
  for (let row = 0; row < table.rowCount; row++) if (valueAt(column, row) === null) gaps++;
  const blank = {
    missing: gaps,
    censored: 0,
    levels: null,
    quartiles: null,
    skewness: null,
    transform: null,
    floor: null,
    ceiling: null,
    farValues: [],
    farCount: 0,
    missingCodes: [],
  };
  const other = isId ? { kind: 'identifier' as const, problem: null } : unprofiled(column, table.rowCount);
  if (other) return { report: { column: column.name, ...other, ...blank } };

  let variable: Variable;
  try {
    variable = toVariable(table, column);
  } catch (error) {
    if (!(error instanceof LacunaError)) throw error;
    return { report: { column: column.name, kind: null, problem: error.message, ...blank } };
  }
  const profile = profileOf(variable, known);
  const { kind, skew, floor, ceiling, codes } = profile;
  const limited = atLimits(variable);
  const missing = table.rowCount - summarize(limited).count;
  const box = variable.levels
    ? null
    : quartiles(limited.filter((value) => !Number.isNaN(value)).map((value) => value + 0));
  const natural = column.kind === 'text' ? levelOrder(column) : undefined;
  const report = {
    column: column.name,
    kind: kind === 'nominal' && natural?.ordinal ? ('ordinal' as const) : kind,
    problem: null,
    missing,
    censored: gaps - missing,
    levels: variable.levels ? inOrder(variable.levels, natural?.order).slice(0, MOST_LEVELS) : null,
    quartiles: box,
    skewness: skew ? skew.skewness + 0 : null,
    transform: suitedTransform(profile) ?? null,
    floor: floor ?? null,
    ceiling: ceiling ?? null,
    ...farFields(profile),
    missingCodes: codes,
  };
  return { report, profile };
}

/** A code for missing that is plain in some columns is looked for in the others. */
export function inspectColumns(table: Table, columns: readonly Column[], id: Column | undefined) {
  const first = columns.map((column) => inspectColumn(table, column, column === id));
  const known = [...new Set(first.flatMap(({ report }) => report.missingCodes))];
  const inspected =
    known.length > 0 ? columns.map((column) => inspectColumn(table, column, column === id, known)) : first;
  const alone = inspected.flatMap(({ profile }) => profile ?? []);
  const together = new Map(withFarGroups(alone).map((profile, at) => [alone[at], profile]));
  return inspected.map((each) => {
    const profile = each.profile && together.get(each.profile);
    if (!profile || profile === each.profile) return each;
    return { profile, report: { ...each.report, kind: profile.kind, ...farFields(profile) } };
  });
}

function farFields({ far, variable }: Profile) {
  return {
    farValues: far.slice(0, MOST_LISTED).map((row) => ({ row: row + 1, value: variable.values[row] + 0 })),
    farCount: far.length,
  };
}
