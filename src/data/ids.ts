import { type Warning, invalidData } from '../runtime/errors.js';
import { counted, show, showAll } from '../runtime/words.js';
import { paddedIdsWarning, similarIds } from './id-spellings.js';
import { scanColumn } from './scan.js';
import { keptApartWarning } from './similar-levels.js';
import { type Column, type Table, rowPlace, typedAt } from './table.js';

export type Id = string | number;

export function idAt(table: Table, column: Column, row: number): Id {
  const id = typedAt(column, row);
  if (id !== null) return typeof id === 'boolean' ? String(id) : id;
  throw invalidData(
    `The id column ${show(column.name)} is empty in ${rowPlace(table, row)}. Fill it in, or name another with \`id\`.`,
  );
}

/** Each row's id as given, or its number from 1. */
export function readIds(table: Table, column: Column | undefined, warnings: Warning[]): Id[] {
  const ids: Id[] = [];
  for (let row = 0; row < table.rowCount; row++)
    ids.push(column ? idAt(table, column, row) : (table.subpopulation?.rows[row] ?? row) + 1);
  if (!column) return ids;
  warnings.push(...keptApartWarning(column.name, similarIds(column)), ...paddedIdsWarning(column));
  const seen = new Set<Id>();
  const repeated = new Set<Id>();
  for (const id of ids) (seen.has(id) ? repeated : seen).add(id);
  if (repeated.size > 0) {
    const [first] = repeated;
    const places = [ids.indexOf(first), ids.indexOf(first, ids.indexOf(first) + 1)].map((row) =>
      rowPlace(table, row),
    );
    warnings.push({
      code: 'duplicate-ids',
      message:
        `Column ${show(column.name)} repeats ${counted(repeated.size, 'id')}: ${showAll([...repeated])} (the first in ` +
        `${places.join(' and ')}). Each row counts as its own subject; if rows are visits, reshape them to wide first.`,
    });
  }
  return ids;
}

const ID_WORDS = /(^|[^a-z])(id|no|nr|num|number|mrn|code|key|index|row|sample|subject|patient|record)$|id$/i;

/** Whether a column seems to name rows rather than measure them. */
export function looksLikeIdentifier(column: Column, rowCount: number): boolean {
  if (column.kind === 'text') {
    let observed = 0;
    for (let row = 0; row < column.codes.length; row++) if (column.codes[row] >= 0) observed++;
    return observed >= 3 && column.levels.length > (observed < 20 ? observed - 1 : 0.9 * observed);
  }
  const { values } = column;
  if (rowCount < 10) return false;
  // A cheap look at the first rows spares most columns the sort.
  if (new Set(values.subarray(0, 200)).size < Math.min(rowCount, 200) / 2) return false;
  const { observed, min, max, isWhole, tally } = scanColumn(values);
  if (!isWhole || observed < values.length) return false;
  const distinct =
    tally?.values.length ?? values.toSorted().filter((value, i, all) => value !== all[i - 1]).length;
  if (distinct < 0.9 * rowCount) return false;
  const ascending = values.every((value, i) => i === 0 || value > values[i - 1]);
  const consecutive = max - min < 1.2 * rowCount;
  return ascending || consecutive || column.typed !== undefined || ID_WORDS.test(column.name);
}
