// The table as the options of `inspect` have it read, and the columns that they name.
import { findColumn } from '../data/find-column.js';
import { readCategories } from '../data/roles.js';
import type { Column, Table } from '../data/table.js';
import { measuredWithLimits, withCensored } from '../prepare/censored.js';
import { type Preparation, withoutCodes } from '../prepare/preparation.js';
import type { InspectOptions } from './options.js';
import { type GivenRole, givenRoles } from './roles.js';
import { subjectColumn } from './visits.js';

export interface Request {
  given: InspectOptions;
  table: Table;
  /** The same, with the cells of `missingCodes` still there. */
  source: Table;
  missingCodes: Preparation['missingCodes'];
  id: Column | undefined;
  /** The columns to report on. */
  shown: Column[];
  named: GivenRole[];
  /** Those in `columns`. */
  asked: Set<string>;
  /** Those that are excluded, or have a role by an option. */
  withheld: Set<string>;
}

export function readRequest(data: Table, given: InspectOptions): Request {
  const missingCodes = Object.entries(given.missingCodes ?? {}).map(([name, codes]) => ({
    column: findColumn(data.columns, name, 'missingCodes').name,
    codes: codes.map((code) => code + 0),
  }));
  const coded = readCategories(data, { ...given, id: subjectColumn(data, given.id)?.name });
  const source = withCensored(coded, measuredWithLimits(coded), true);
  const table = withoutCodes(source, missingCodes);

  const columnsIn = (option: 'columns' | 'exclude') =>
    given[option]?.map((name) => findColumn(table.columns, name, option));
  const chosen = columnsIn('columns');
  const excluded = new Set(columnsIn('exclude'));
  const named = givenRoles(table, given);
  const reserved = named.map(({ column, option }) => findColumn(table.columns, column, option));
  const included = (chosen ?? table.columns).filter((column) => !excluded.has(column));
  const namesOf = (columns: Column[]) => new Set(columns.map(({ name }) => name));
  return {
    given,
    table,
    source,
    missingCodes,
    id: subjectColumn(table, given.id),
    shown: [...new Set([...included, ...reserved])],
    named,
    asked: namesOf(chosen ? included : []),
    withheld: namesOf([...excluded, ...reserved]),
  };
}
