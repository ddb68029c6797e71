// What a table calls the groups, the columns and their levels.
import { displayOrder } from '../data/display-order.js';
import type { Value } from '../data/table.js';
import type { Noun } from './noun.js';

export interface Naming {
  /** A name for each of the result's `sizes`. */
  groups: string[];
  /** What they are called in a sentence. */
  noun: Noun;
  /** The cluster that the others are compared with, if not the result's own. */
  reference: number | undefined;
  /** A column's label, or else its name. */
  fullName(column: string): string;
  unitOf(column: string): string | undefined;
  /** A column's levels in the order in which they are shown. */
  inOrder(column: string, levels: readonly Value[]): Value[];
}

/** For the terminal, which calls columns by the names that a command takes. */
export function plainNaming(groups: string[], noun: Noun, reference?: number): Naming {
  return {
    groups,
    noun,
    reference,
    fullName: (column) => column,
    unitOf: () => undefined,
    inOrder: (_, levels) => displayOrder(levels),
  };
}

export function nameWithUnit(naming: Naming, column: string): string {
  const unit = naming.unitOf(column);
  return unit ? `${naming.fullName(column)} (${unit})` : naming.fullName(column);
}

/** Whether a level says no more than that its column applies. */
export const isYes = (level: Value): boolean => /^(yes|true)$/i.test(String(level));

/** One level of a column, as in "Diabetes", "Status (dead)" or "Stage = 2". */
export function levelName(naming: Naming, column: string, level: Value | null): string {
  const name = naming.fullName(column);
  if (level === null || isYes(level)) return name;
  return typeof level === 'number' ? `${name} = ${level}` : `${name} (${level})`;
}
