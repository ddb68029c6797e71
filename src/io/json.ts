import { checkCells, isList } from '../data/to-table.js';
import { isRecord } from '../runtime/rules.js';
import { counted, show, withCommas } from '../runtime/words.js';
import type { Text } from './decode.js';
import { wholeLines } from './delimited.js';
import type { Batch, Grid, RawCell } from './grid.js';
import { checkNames } from './header.js';
import { MOST_JSON_BYTES, tooLarge, unreadable } from './limits.js';

const BATCH_ROWS = 4096;
const TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|NaN/g;

export function looksLikeJson(text: Text): boolean {
  const [first = ''] = text.pieces();
  return /^\s*(\{\s*["}]|\[\s*[[{\]])/.test(first);
}

/** Keeps whole numbers that a double cannot hold as text, and accepts the NaN that Python writes. */
function parse(source: string): unknown {
  const mend = (token: string) =>
    token === 'NaN' ? 'null' : /^-?\d{16,}$/.test(token) ? `"${token}"` : token;
  return JSON.parse(/[:,[]\s*(NaN|-?\d{16})/.test(source) ? source.replace(TOKENS, mend) : source);
}

function toCell(value: unknown): RawCell {
  if (typeof value === 'string' || (typeof value === 'number' && Number.isFinite(value))) return value;
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? '(a list)' : '(an object)';
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : '';
}

function* jsonLines(text: Text): Generator<[record: unknown, line: number]> {
  let line = 0;
  for (const run of wholeLines(text)) {
    for (const source of run.replace(/\n$/, '').split('\n')) {
      line++;
      if (source.trim() === '') continue;
      try {
        yield [parse(source), line];
      } catch (cause) {
        throw unreadable(`Line ${withCommas(line)} is not valid JSON: ${(cause as Error).message}`, cause);
      }
    }
  }
}

/** JSON Lines has a whole value on its first line, and that value is a row or is followed by more. */
function isJsonLines(text: Text): boolean {
  const records = jsonLines(text);
  let first: unknown;
  try {
    [first] = records.next().value as [unknown];
  } catch {
    return false;
  }
  return (
    (isRecord(first) && !Object.values(first).some((value) => value instanceof Object)) ||
    !records.next().done
  );
}

/** pandas writes each column as an object by its index, or with `orient='split'` the names apart from the rows. The index becomes the row names. */
function asLists(document: Record<string, unknown>): [string, unknown][] {
  const entries = Object.entries(document);
  const { columns, data, index } = document;
  if (
    Array.isArray(columns) &&
    Array.isArray(data) &&
    data.length > 0 &&
    data.every((row) => Array.isArray(row) && row.length === columns.length)
  ) {
    const lists = checkNames(columns.map(String)).map((name, j): [string, unknown] => [
      name,
      (data as unknown[][]).map((row) => row[j]),
    ]);
    return Array.isArray(index) ? [['', index], ...lists] : lists;
  }
  const byIndex = entries.flatMap<Record<string, unknown>>(([, column]) =>
    isRecord(column) && !Object.values(column).some((cell) => cell instanceof Object) ? column : [],
  );
  if (byIndex.length === 0 || byIndex.length < entries.length) return entries;
  const keys = [...new Set(byIndex.flatMap(Object.keys))];
  checkCells(keys.length, entries.length);
  if (keys.length < 2 && keys[0] !== '0') return entries;
  // With `orient='index'` the rows are outside, and are numbered.
  if (entries.every(([name]) => /^\d+$/.test(name)) && !keys.every((key) => /^\d+$/.test(key)))
    return [['rows', entries.map(([name], at) => ({ '': name, ...byIndex[at] }))]];
  const cells = (column: Record<string, unknown>) =>
    keys.map((key) => (Object.hasOwn(column, key) ? column[key] : null));
  return [['', keys], ...entries.map(([name], j): [string, unknown] => [name, cells(byIndex[j])])];
}

function* documentRecords(document: unknown): Generator<[record: unknown, position: number], void> {
  if (isList(document)) {
    for (const [index, record] of Array.from(document).entries()) yield [record, index + 1];
    return;
  }
  const entries = asLists(document as Record<string, unknown>);
  const lists = entries.filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  const wrapped = lists.filter(([, list]) => isRecord(list[0]));
  if (wrapped.length === 1) return yield* documentRecords(wrapped[0][1]);
  const isNested = lists.some(([, list]) => list[0] instanceof Object);
  if (lists.length === 0 || lists.length < entries.length || isNested)
    throw unreadable('This JSON is not a table. Write a list of rows, or an object with a list per column.');
  const [firstName, { length }] = lists[0];
  const uneven = lists.find(([, list]) => list.length !== length);
  if (uneven) {
    throw unreadable(
      `Column ${show(uneven[0])} has ${counted(uneven[1].length, 'value')}, but ${show(firstName)} has ${length}.`,
    );
  }
  for (let row = 0; row < length; row++)
    yield [Object.fromEntries(lists.map(([name, list]) => [name, list[row]])), row + 1];
}

function parseDocument(text: Text): unknown {
  if (text.size > MOST_JSON_BYTES)
    throw tooLarge('A JSON document, unlike JSON Lines,', MOST_JSON_BYTES, 'bytes');
  const source = [...text.pieces()].join('');
  try {
    return parse(source);
  } catch (cause) {
    throw unreadable(`The file is not valid JSON: ${(cause as Error).message.replace(/\s+/g, ' ')}`, cause);
  }
}

export function jsonGrid(text: Text): Grid {
  const hasLines = isJsonLines(text);
  const document = hasLines ? undefined : parseDocument(text);
  const records = () => (hasLines ? jsonLines(text) : documentRecords(document));

  const keys = new Set<string>();
  let lists: boolean | undefined;
  let count = 0;
  for (const [record, position] of records()) {
    lists ??= Array.isArray(record);
    if (lists ? !Array.isArray(record) : !isRecord(record)) {
      const place = `${hasLines ? 'Line' : 'Row'} ${withCommas(position)}`;
      throw unreadable(`${place} is ${show(record)}. Rows must be all objects or all lists.`);
    }
    if (!lists) for (const key of Object.keys(record as object)) keys.add(key);
    checkCells(++count, keys.size);
  }
  // An object puts names such as "12" first, and row names belong there.
  const names = [...keys].sort((a, b) => Number(b === '') - Number(a === ''));
  const cellsOf = (record: Record<string, unknown>) =>
    names.map((name) => (Object.hasOwn(record, name) ? toCell(record[name]) : ''));

  function* batches(): Generator<Batch> {
    let batch: Batch = { rows: [], lines: [] };
    for (const [record, position] of records()) {
      batch.rows.push(
        Array.isArray(record) ? record.map(toCell) : cellsOf(record as Record<string, unknown>),
      );
      if (batch.lines.push(position) < BATCH_ROWS) continue;
      yield batch;
      batch = { rows: [], lines: [] };
    }
    yield batch;
  }
  const notes = [...text.notes, hasLines ? 'JSON Lines' : 'JSON'];
  return {
    batches,
    names: lists ? undefined : names,
    hasLines,
    sparse: false,
    pointByDefault: true,
    notes,
    warnings: text.warnings,
  };
}
