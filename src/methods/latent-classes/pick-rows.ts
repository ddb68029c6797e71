// For an analysis of other rows than the user's: what goes by row has to follow them.
import type { Table } from '../../data/table.js';
import { isTable } from '../../data/to-table.js';
import type { Supplied } from '../../impute/supplied.js';

/** The table, or every one of the user's imputations. */
export function eachTable(source: Table | Supplied, pick: (table: Table) => Table): Table | Supplied {
  if (isTable(source)) return pick(source);
  const { id, completed, original } = source;
  return { id, completed: completed.map(pick), original: original && pick(original) };
}

/** The starting labels of these `rows`. A list that is not of all `count` rows is left for the analysis to refuse. */
export function startAt(start: ArrayLike<number> | undefined, rows: readonly number[], count: number) {
  return start?.length === count ? rows.map((row) => start[row]) : start && [];
}
