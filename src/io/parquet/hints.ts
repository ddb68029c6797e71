// What Arrow and pandas say of a column in a Parquet file's metadata, beyond Parquet's own types.
import type { FileMetaData } from 'hyparquet';
import { DAY_MILLISECONDS } from '../../data/timestamps.js';
import { damagedFile } from '../declared/data-file.js';

export interface Hints {
  /** For a duration, how many of its units make a day. */
  perDay?: number;
  /** Whether it is a category whose dictionary is in order. */
  ordered?: boolean;
  /** Whether it is pandas' index and has no name, or is the index's only level. */
  index?: 'unnamed' | 'named';
}

// Positions of fields in the tables of Arrow's Message.fbs and Schema.fbs.
const MESSAGE = { header: 2 };
const SCHEMA = { fields: 1 };
const FIELD = { name: 0, typeCode: 2, type: 3, dictionary: 4 };
const DURATION = { code: 18, unit: 0 };
const DICTIONARY = { isOrdered: 2 };
// In a day: seconds, milliseconds, microseconds and nanoseconds.
const UNITS = [DAY_MILLISECONDS / 1e3, DAY_MILLISECONDS, DAY_MILLISECONDS * 1e3, DAY_MILLISECONDS * 1e6];
const DEFAULT_UNIT = 1;

/** Arrow's schema is a FlatBuffer: each table points to a list of where its fields lie, with 0 for a default. */
function arrowHints(base64: string): [string, Hints][] {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const view = new DataView(bytes.buffer);
  const follow = (at: number) => at + view.getUint32(at, true);
  const placeOf = (table: number, field: number) => {
    const list = table - view.getInt32(table, true);
    const offset =
      4 + 2 * field < view.getUint16(list, true) ? view.getUint16(list + 4 + 2 * field, true) : 0;
    return offset > 0 ? table + offset : undefined;
  };
  const byteOf = (table: number, field: number) => bytes.at(placeOf(table, field) ?? bytes.length);
  const childOf = (table: number, field: number) => follow(placeOf(table, field) ?? bytes.length);

  // The message follows its length, and in all but the oldest files a marker.
  const message = follow(view.getInt32(0, true) === -1 ? 8 : 4);
  const fields = childOf(childOf(message, MESSAGE.header), SCHEMA.fields);
  return Array.from({ length: Math.min(bytes.length, view.getUint32(fields, true)) }, (_, j) => {
    const field = follow(fields + 4 + 4 * j);
    const name = childOf(field, FIELD.name);
    const hints: Hints = {};
    if (byteOf(field, FIELD.typeCode) === DURATION.code)
      hints.perDay = UNITS[byteOf(childOf(field, FIELD.type), DURATION.unit) ?? DEFAULT_UNIT];
    if (placeOf(field, FIELD.dictionary) !== undefined)
      hints.ordered = byteOf(childOf(field, FIELD.dictionary), DICTIONARY.isOrdered) === 1;
    return [new TextDecoder().decode(bytes.subarray(name + 4, name + 4 + view.getUint32(name, true))), hints];
  });
}

/** A named level of an index with several, as subject and visit, is data. */
function indexHints(json: string): [string, Hints][] {
  const { index_columns: levels = [] } = JSON.parse(json) as { index_columns?: unknown[] };
  return levels.flatMap((name): [string, Hints][] => {
    if (typeof name !== 'string') return [];
    if (/^(__index_level_\d+__|index)$/.test(name)) return [[name, { index: 'unnamed' }]];
    return levels.length === 1 ? [[name, { index: 'named' }]] : [];
  });
}

/** By the name of the column. */
export function hintsOf({ key_value_metadata: entries = [] }: FileMetaData): Map<string, Hints> {
  const found = new Map<string, Hints>();
  for (const { key, value } of entries) {
    if (!value || (key !== 'ARROW:schema' && key !== 'pandas')) continue;
    try {
      for (const [name, hints] of key === 'pandas' ? indexHints(value) : arrowHints(value))
        found.set(name, { ...found.get(name), ...hints });
    } catch (cause) {
      throw damagedFile('Parquet', `its ${key} metadata cannot be decoded`, cause);
    }
  }
  return found;
}
