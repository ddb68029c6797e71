// When the levels of the clustered columns are put in order, and what is said of that.
import { findColumn } from '../../data/find-column.js';
import { hasGivenOrder } from '../../data/level-order.js';
import type { Table, Value } from '../../data/table.js';
import { isTable } from '../../data/to-table.js';
import type { Supplied } from '../../impute/supplied.js';
import type { OutcomeOptions } from '../../outcome/options.js';
import { outcomeColumns } from '../../outcome/plan.js';
import { type Orders, ascending, withListedCategories, withOrderedLevels } from '../../prepare/ordered.js';
import type { Warning } from '../../runtime/errors.js';
import { show, showAll } from '../../runtime/words.js';
import type { ModelledColumn } from './columns.js';

/**
 * The data, and what puts their levels in order after the remedies, which may take a level away. Imputed tables have no
 * remedies, and are ordered at once.
 */
export function planOrders(
  data: Table | Supplied,
  given: OutcomeOptions & { columns?: readonly string[]; ordered?: Orders },
): { source: Table | Supplied; orderLevels?: (table: Table) => Table } {
  const { ordered, columns = [] } = given;
  const first = isTable(data) ? data : data.completed[0];
  const clustered = columns.map((name) => findColumn(first.columns, name, 'columns').name);
  const kept = outcomeColumns(first, given, given.columns).all.filter((name) => !clustered.includes(name));
  if (isTable(data))
    return {
      source: withListedCategories(data, ordered),
      orderLevels: (table) => withOrderedLevels(table, ordered, kept),
    };
  const { completed, original } = data;
  const tables = [...completed, ...(original ? [original] : [])]
    .map((table) => withListedCategories(table, ordered))
    .map((table, _, versions) => withOrderedLevels(table, ordered, kept, versions));
  return {
    source: { ...data, completed: tables.slice(0, completed.length), original: tables.at(completed.length) },
  };
}

/** About the columns that `kinds` calls ordinal, though nothing tells their order. */
export function unknownOrderWarnings(table: Table, columns: readonly ModelledColumn[]): Warning[] {
  return columns.flatMap(({ name, kind, levels }) => {
    if (kind !== 'ordinal' || !levels || levels.length <= 2) return [];
    const column = findColumn(table.columns, name, 'kinds');
    if (column.kind === 'number' || hasGivenOrder(column)) return [];
    const message =
      `\`kinds\` makes column ${show(name)} ordinal, but nothing tells its order, so it was taken as ${ascending(levels)}. ` +
      'List its levels in `ordered`, or make it "nominal".';
    return { code: 'unknown-order', message };
  });
}

/** A sentence for each order that ordinal columns were given, unless it is that of their numbers. */
export function orderSentences(columns: readonly ModelledColumn[]): string[] {
  const byOrder = new Map<string, string[]>();
  for (const { name, kind, levels } of columns) {
    const rises = (level: Value, at: number, all: Value[]) =>
      typeof level === 'number' && (at === 0 || level > Number(all[at - 1]));
    if (kind !== 'ordinal' || !levels || levels.every(rises)) continue;
    const order = ascending(levels);
    byOrder.set(order, [...(byOrder.get(order) ?? []), name]);
  }
  return [...byOrder].map(([order, names]) => `The levels of ${showAll(names, 12)} were ordered ${order}.`);
}
