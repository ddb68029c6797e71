import { type Value, toLevels } from '../data/table.js';
import { isList } from '../data/to-table.js';
import { LacunaError } from '../runtime/errors.js';
import { counted, show, withCommas } from '../runtime/words.js';

/** A group per row: numbers, text or booleans. Every distinct value is a group, −1 included. */
export type Labels = ArrayLike<Value>;

export interface Partition {
  labels: Int32Array;
  k: number;
}

export function checkLabels(labels: Labels, rows?: number): void {
  if (!isList(labels) || labels.length === 0) {
    throw new LacunaError(
      'invalid-data',
      `Labels must be a list with a label per row, but are ${show(labels)}.`,
    );
  }
  if (rows !== undefined && labels.length !== rows) {
    throw new LacunaError(
      'invalid-data',
      `There are ${counted(labels.length, 'label')} for ${counted(rows, 'row')}.`,
    );
  }
  for (let row = 0; row < labels.length; row++) {
    const label: unknown = labels[row];
    if (typeof label === 'string' || typeof label === 'boolean' || Number.isFinite(label)) continue;
    const message = `The label of row ${withCommas(row + 1)} is ${show(label)}. Leave out the rows that have no label.`;
    throw new LacunaError('invalid-data', message);
  }
}

export function readLabels(labels: Labels, rows?: number): Partition {
  checkLabels(labels, rows);
  const { codes, levels } = toLevels(labels.length, (row) => labels[row]);
  return { labels: codes, k: levels.length };
}
