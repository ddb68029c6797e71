import { LacunaError } from '../runtime/errors.js';
import { nearestName, show, showAll } from '../runtime/words.js';

function matches<Named extends { name: string }>(columns: readonly Named[], name: string): Named[] {
  const exact = columns.find((column) => column.name === name);
  if (exact) return [exact];
  const fold = (text: string) => text.normalize().toLowerCase();
  return columns.filter((column) => fold(column.name) === fold(name));
}

/** The column with this name in any letter case, if there is one. */
export function columnCalled<Named extends { name: string }>(
  columns: readonly Named[],
  name: string,
): Named | undefined {
  return matches(columns, name).at(0);
}

/** The column that an option names: exactly, or else regardless of letter case. */
export function findColumn<Named extends { name: string }>(
  columns: readonly Named[],
  name: string,
  option: string,
): Named {
  const found = matches(columns, name);
  if (found.length === 1) return found[0];
  const names = (found.length > 0 ? found : columns).map((column) => column.name);
  if (found.length > 1) {
    const message = `\`${option}\` names ${show(name)}, which could be any of ${showAll(names)}. Match its letter case.`;
    throw new LacunaError('unknown-column', message);
  }
  const source = option === 'model' ? 'The model' : `\`${option}\``;
  const nearest = nearestName(name, names);
  const hint =
    nearest === undefined ? `The columns are ${showAll(names)}.` : `Did you mean ${show(nearest)}?`;
  throw new LacunaError(
    'unknown-column',
    `${source} names ${show(name)}, but there is no such column. ${hint}`,
  );
}

/** The column named by `id`, else one called id in any letter case. */
export function findIdColumn<Named extends { name: string }>(
  table: { columns: readonly Named[] },
  id: string | undefined,
): Named | undefined {
  return id === undefined && matches(table.columns, 'id').length === 0
    ? undefined
    : findColumn(table.columns, id ?? 'id', 'id');
}
