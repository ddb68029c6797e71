import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { type Table, warningsAbout } from '../data/table.js';
import { checkBytes, unreadable } from '../io/limits.js';
import { fileOptions } from '../io/options.js';
import { readTable } from '../io/read-table.js';
import { LacunaError } from '../runtime/errors.js';
import { counted } from '../runtime/words.js';
import { type Flags, optionsFrom } from './flags.js';
import { warningLines } from './terminal.js';

export const FILE_HELP =
  'CSV or other delimited text, XLSX, JSON, JSON Lines, SPSS, Stata, SAS or Parquet, gzipped or not; - for standard input';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

async function readStream(stream: AsyncIterable<Buffer>): Promise<Uint8Array> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of stream) {
    checkBytes((size += piece.length));
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    if (path === '-') return await readStream(process.stdin);
    const status = await stat(path);
    checkBytes(status.size);
    return await (status.isFile() ? readFile(path) : readStream(createReadStream(path)));
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] as string | undefined;
    throw cause ? unreadable(`Cannot read ${JSON.stringify(path)}: ${cause}.`, error) : error;
  }
}

let latest: Table | undefined;

/** How the file was understood, which often explains a later error. */
export function noticedLines(error: string): string[] {
  if (!latest) return [];
  const warnings = warningsAbout(latest, []).filter(({ message }) => !error.includes(message));
  return latest.notes?.length || warnings.length > 0 ? [readLine(latest), ...warningLines(warnings)] : [];
}

/** `usualId` is kept as typed too if the file has such a column, and no other is named. */
export async function readInput(path: string, flags: Flags, usualId?: string): Promise<Table> {
  const { id, ...reading } = optionsFrom(flags, fileOptions);
  if (/^(tab|\\t)$/i.test(reading.delimiter ?? '')) reading.delimiter = '\t';
  const bytes = await readBytes(path);
  const read = async (idColumn: string | undefined) =>
    (latest = await readTable(bytes, { ...reading, id: idColumn }));
  const table = await read(id);
  return id === undefined &&
    usualId?.toLowerCase() !== 'id' &&
    table.columns.some(({ name }) => name === usualId)
    ? read(usualId)
    : table;
}

export function readLine({ rowCount, columns, notes = [] }: Table): string {
  return `Read ${counted(rowCount, 'row')} and ${counted(columns.length, 'column')}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}.`;
}

export async function readSaved(path: string): Promise<unknown> {
  const bytes = await readBytes(path);
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch (cause) {
    throw new LacunaError(
      'invalid-model',
      `${JSON.stringify(path)} is not intact JSON. Give the result.json that --out wrote, and then the data.`,
      { cause },
    );
  }
}
