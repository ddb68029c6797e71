// Ordered levels: the option `ordered`, and the order of the columns that it does not name.
import { findColumn } from '../data/find-column.js';
import { levelOrder } from '../data/level-order.js';
import { withCategories } from '../data/roles.js';
import { foldLevel } from '../data/similar-levels.js';
import type { Table, TextColumn, Value } from '../data/table.js';
import { optionError } from '../runtime/errors.js';
import { byColumn, listOf, rule } from '../runtime/rules.js';
import { show, showAll } from '../runtime/words.js';

export type Orders = Readonly<Record<string, readonly Value[]>>;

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
export function withListedCategories(table: Table, ordered: Orders = {}): Table {
  const names = Object.keys(ordered).map((name) => findColumn(table.columns, name, 'ordered').name);
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice !== undefined) throw optionError(`\`ordered\` names column ${show(twice)} twice.`);
  return names.length > 0 ? withCategories(table, names) : table;
}

/**
 * The table with the levels of its categories in order. The order of a column that is `kept` is not guessed, since it
 * fixes a regression's reference level. `versions` are all the imputations of the table, which must be ordered alike.
 */
export function withOrderedLevels(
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

export const ascending = (levels: readonly Value[]) => levels.map((level) => show(level)).join(' < ');
