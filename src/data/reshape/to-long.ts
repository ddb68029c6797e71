import { LacunaError, invalidData } from '../../runtime/errors.js';
import { type OptionsOf, optionGroup, readOptions } from '../../runtime/options.js';
import { listOf, text } from '../../runtime/rules.js';
import { show } from '../../runtime/words.js';
import { findIdColumn } from '../find-column.js';
import { readIds } from '../ids.js';
import { ID } from '../roles.js';
import {
  type Column,
  type Table,
  type TextColumn,
  pickRows,
  refuseFlawed,
  toLevels,
  valueAt,
} from '../table.js';
import { type Data, checkCells, toTable } from '../to-table.js';
import { naturalOrder, reshaped } from './reshaped.js';

export const toLongOptions = optionGroup('Columns', {
  id: ID,
  time: { rule: text, default: 'time', help: 'What to call the new column of occasions' },
  measures: {
    rule: listOf(text),
    help: 'The measures: bp gathers bp_0, bp.6, bp12 and bp_end',
    otherwise: 'names that recur before _ or . and an ending with a digit',
  },
});
export type ToLongOptions = OptionsOf<typeof toLongOptions>;

/** By measure, then occasion. */
type Gathered = Map<string, Map<string, Column>>;

function splitName(
  name: string,
  measures: readonly string[] | undefined,
): [measure: string, occasion: string] | undefined {
  if (!measures) {
    const match = /^(.+)_([^_]*\d[^_]*)$/.exec(name) ?? /^(.+?)\.(-?\d[\d.]*)$/.exec(name);
    return match ? [match[1], match[2]] : undefined;
  }
  for (const measure of measures.toSorted((a, b) => b.length - a.length)) {
    const rest = name.toLowerCase().startsWith(measure.toLowerCase()) ? name.slice(measure.length) : '';
    if (/^([_. ].|\d)/.test(rest)) return [measure, rest.replace(/^[_. ]/, '')];
  }
  return undefined;
}

function gather(columns: readonly Column[], measures: readonly string[] | undefined): Gathered {
  const gathered: Gathered = new Map();
  for (const column of columns) {
    const [measure, occasion] = splitName(column.name, measures) ?? [];
    if (measure === undefined || occasion === undefined) continue;
    const occasions = gathered.get(measure) ?? new Map<string, Column>();
    const twin = occasions.get(occasion);
    if (twin)
      throw invalidData(
        `Columns ${show(twin.name)} and ${show(column.name)} are the same occasion. Rename one.`,
      );
    gathered.set(measure, occasions.set(occasion, column));
  }
  const absent = measures?.find((measure) => !gathered.has(measure));
  if (absent !== undefined) {
    throw new LacunaError(
      'unknown-column',
      `\`measures\` names ${show(absent)}, but no column is called like ${show(`${absent}_1`)}.`,
    );
  }
  if (!measures) for (const [measure, { size }] of gathered) if (size < 2) gathered.delete(measure);
  if (gathered.size > 0) return gathered;
  throw invalidData('No columns are named like bp_1 and bp_2. Name the measures with `measures`.');
}

/** Of the occasion that declares the most levels. */
function sharedOrder(parts: TextColumn[]): Pick<TextColumn, 'order' | 'labelCodes'> {
  const [{ order, labelCodes }] = parts.toSorted((a, b) => (b.order?.length ?? 0) - (a.order?.length ?? 0));
  return { ...(order && { order }), ...(labelCodes && { labelCodes }) };
}

function stack(name: string, parts: (Column | undefined)[], subjects: number): Column {
  const cellAt = (row: number) => {
    const part = parts[row % parts.length];
    return part ? valueAt(part, Math.floor(row / parts.length)) : null;
  };
  const length = subjects * parts.length;
  for (const part of parts) if (part) refuseFlawed(part);
  const texts = parts.filter((part) => part?.kind === 'text');
  if (texts.length > 0) return { kind: 'text', name, ...toLevels(length, cellAt), ...sharedOrder(texts) };
  const values = new Float64Array(length).map((_, row) => Number(cellAt(row) ?? NaN));
  return { kind: 'number', name, values };
}

/**
 * From a row per subject to a row per subject and occasion, gaps included. The reverse of `toWide`.
 *
 * @example
 * toLong([{ id: 1, bp_0: 140, bp_6: 128 }]); // id, time, bp
 */
export function toLong(data: Data, options?: ToLongOptions): Table {
  const { id, time, measures } = readOptions(options, toLongOptions);
  const table = toTable(data);
  const idColumn = findIdColumn(table, id);
  const warnings: NonNullable<Table['warnings']> = [];
  const ids = readIds(table, idColumn, warnings);
  const others = table.columns.filter((column) => column !== idColumn);
  const gathered = gather(others, measures);
  const used = new Set([...gathered.values()].flatMap((occasions) => [...occasions.values()]));
  const kept = others.filter((column) => !used.has(column));

  const labels = [...new Set([...gathered.values()].flatMap((occasions) => [...occasions.keys()]))];
  const numeric =
    labels.every((label) => /^-?\d+(\.\d+)?$/.test(label)) &&
    new Set(labels.map(Number)).size === labels.length;
  labels.sort(numeric ? (a, b) => Number(a) - Number(b) : naturalOrder);
  const length = table.rowCount * labels.length;
  checkCells(length, 2 + kept.length + gathered.size);
  const sourceRows = new Int32Array(length).map((_, row) => Math.floor(row / labels.length));
  const occasions: Column = numeric
    ? {
        kind: 'number',
        name: time,
        values: new Float64Array(length).map((_, row) => Number(labels[row % labels.length])),
      }
    : { kind: 'text', name: time, levels: labels, codes: sourceRows.map((_, row) => row % labels.length) };

  const stacked = [...gathered].map(([measure, byOccasion]) => {
    const parts = labels.map((label) => byOccasion.get(label));
    return stack(measure, parts, table.rowCount);
  });
  const subject: Column = idColumn ?? { kind: 'number', name: 'id', values: Float64Array.from(ids, Number) };
  const columns = [
    ...[subject, ...kept].map((column) => pickRows(column, sourceRows)),
    occasions,
    ...stacked,
  ];
  return reshaped(table, length, columns, warnings);
}
