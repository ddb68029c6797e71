// Ordered levels: the option `ordered`, the order of the columns that it does not name, and what is said of both.
import { findColumn } from '../../data/find-column.js';
import { hasGivenOrder, levelOrder } from '../../data/level-order.js';
import { withCategories } from '../../data/roles.js';
import { foldLevel } from '../../data/similar-levels.js';
import type { Table, TextColumn, Value } from '../../data/table.js';
import { isTable } from '../../data/to-table.js';
import type { Supplied } from '../../impute/supplied.js';
import type { OutcomeOptions } from '../../outcome/options.js';
import { outcomeColumns } from '../../outcome/plan.js';
import { type Warning, optionError } from '../../runtime/errors.js';
import { byColumn, listOf, rule } from '../../runtime/rules.js';
import { show, showAll } from '../../runtime/words.js';
import type { ModelledColumn } from './columns.js';

type Orders = Readonly<Record<string, readonly Value[]>>;

const isLevel = (value: unknown) => ['string', 'boolean'].includes(typeof value) || Number.isFinite(value);

export const ORDERED = {
  rule: byColumn(listOf(rule<Value>('text, a number, true or false', isLevel, { kind: 'text' }))),
  help: 'By column, its levels from low to high',
  example: 'pain=none+some+severe',
  otherwise: 'from codes, value labels and common scales',
};

// A flag parts the levels by plus signs and the column by an equals sign, so a level such as "3+" is typed without its own.
const SPELLINGS: ((level: Value) => unknown)[] = [
  (level) => level,
  String,
  foldLevel,
  (level) => foldLevel(level).replace(/[\s+=]/g, ''),
];

function listedOrder({ name, levels }: TextColumn, list: readonly Value[]): Value[] {
  const placeOf = (level: Value) => {
    const matches = SPELLINGS.map((spell) =>
      [...list.keys()].filter((at) => spell(list[at]) === spell(level)),
    );
    const places = matches.find(({ length }) => length > 0) ?? [];
    if (places.length > 1)
      throw optionError(`\`ordered\` lists ${show(level)} more than once for column ${show(name)}.`);
    return places.at(0) ?? -1;
  };
  const places = levels.map(placeOf);
  const lacking = levels.filter((_, at) => places[at] < 0 || places.indexOf(places[at]) < at);
  if (lacking.length > 0)
    throw optionError(
      `Column ${show(name)} has ${showAll(lacking)}, which \`ordered\` does not list. List every level, or make such cells missing.`,
    );
  return [...levels.keys()].sort((a, b) => places[a] - places[b]).map((at) => levels[at]);
}

/** The table with the columns that `ordered` names as categories, though they be numbers. */
function withListedCategories(table: Table, ordered: Orders = {}): Table {
  const names = Object.keys(ordered).map((name) => findColumn(table.columns, name, 'ordered').name);
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice !== undefined) throw optionError(`\`ordered\` names column ${show(twice)} twice.`);
  return names.length > 0 ? withCategories(table, names) : table;
}

/**
 * The table with the levels of its categories in order. The order of a column that is `kept` is not guessed, since it
 * fixes a regression's reference level. `versions` are all the imputations of the table, which must be ordered alike.
 */
function withOrderedLevels(
  table: Table,
  ordered: Orders | undefined,
  kept: readonly string[],
  versions = [table],
): Table {
  const lists = new Map(
    Object.entries(ordered ?? {}).map(([name, list]) => [
      findColumn(table.columns, name, 'ordered').name,
      list,
    ]),
  );
  const columns = table.columns.map((column) => {
    const list = lists.get(column.name);
    if (column.kind !== 'text' || (!list && kept.includes(column.name))) return column;
    const levels = versions.flatMap((version) =>
      version.columns.flatMap((twin) =>
        twin.name === column.name && twin.kind === 'text' ? twin.levels : [],
      ),
    );
    const whole = versions.length > 1 ? { ...column, levels: [...new Set(levels)] } : column;
    return { ...column, ...(list ? { order: listedOrder(whole, list), ordinal: true } : levelOrder(whole)) };
  });
  return { ...table, columns };
}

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

const ascending = (levels: readonly Value[]) => levels.map((level) => show(level)).join(' < ');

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
