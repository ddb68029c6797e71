// What a figure is drawn from, beside the result.
import { readIds } from '../data/ids.js';
import type { Table } from '../data/table.js';
import { type Clustering, fittedId, labelledSubjects } from '../result/clustering.js';
import type { Naming } from '../result/naming.js';
import { type LacunaError, optionError } from '../runtime/errors.js';
import { percent } from '../runtime/words.js';

export interface Context extends Naming {
  table: Table | undefined;
  /** By measure, its columns in order of time. */
  repeated: Readonly<Record<string, readonly string[]>> | undefined;
  /** A column's name with its unit, if that is known. */
  labelOf(column: string): string;
}

export function otherData(difference: string): LacunaError {
  return optionError(`\`data\` must be the data of the fit, but ${difference}.`);
}

/** The data, if they have a row for each subject of the fit. Rows in another order would be drawn in the wrong clusters. */
export function tableOfFit(result: Clustering, { table }: Context): Table | undefined {
  if (table?.rowCount !== result.ids.length) return undefined;
  const column = table.columns.find(({ name }) => name === fittedId(result));
  if (column && readIds(table, column, []).some((id, row) => String(id) !== String(result.ids[row])))
    throw otherData('its subjects or their order differ');
  return table;
}

/** Per group, the values of its subjects, less null and NaN. */
export function byGroup(result: Clustering, values: ArrayLike<number | null>): number[][] {
  const groups = result.sizes.map((): number[] => []);
  for (const subject of labelledSubjects(result)) {
    const value = values[subject];
    if (value !== null && !Number.isNaN(value)) groups[result.labels[subject]].push(value);
  }
  return groups;
}

/** A reader sets these beside the counts in the description, and finds them different. */
export const SHARES_NOTE =
  "A class's share is the model's estimate, which may differ from that of the subjects assigned to it.";

/** Such as "Class 0 (42%)". */
export function withShares(names: readonly string[], shares: readonly number[]): string[] {
  return shares.map((share, c) => `${names[c]} (${percent(share)})`);
}

/** The `most` items that score highest, in the order given, and if that leaves some out, a sentence that names the field of the result with all of them. */
export function foremost<Item>(
  items: readonly Item[],
  most: number,
  score: (item: Item) => number,
  which: string,
  field: string,
) {
  const kept = new Set([...items].sort((a, b) => score(b) - score(a)).slice(0, most));
  return {
    shown: items.filter((item) => kept.has(item)),
    note:
      items.length > most
        ? ` Shown are the ${most} of ${items.length} ${which}; the result has all in \`${field}\`.`
        : '',
  };
}
