import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import type { Table } from '../data/table.js';
import { checkBytes, unreadable } from '../io/limits.js';
import { readTable } from '../io/read-table.js';
import { type Flag, type Flags, list, number, truth } from './flags.js';

export const FILE_HELP =
  'CSV or other delimited text, XLSX, JSON or JSON Lines, gzipped or not; - for standard input';

export const READ_FLAGS: Flag[] = [
  ['--na <codes>', 'further codes for a missing cell, such as -99,999', list],
  ['--text <a,b>', 'columns to keep as text', list],
  ['--sheet <name>', "a workbook's sheet, by name or number"],
  [
    '--delimiter <character>',
    'or "tab" (default: detected)',
    (text) => (/^(tab|\\t)$/i.test(text) ? '\t' : text),
  ],
  ['--decimal <mark>', '. or , (default: detected)'],
  ['--encoding <name>', 'such as windows-1250 (default: detected)'],
  ['--skip <n>', 'the lines above the header (default: detected)', number],
  ['--header <true|false>', 'whether the first row names the columns', truth],
];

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

/** `usualId` is kept as typed too if the file has such a column, and no other is named. */
export async function readInput(path: string, flags: Flags, usualId?: string): Promise<Table> {
  const { id, na, text, sheet, delimiter, decimal, encoding, skip, header } = flags;
  const bytes = await readBytes(path);
  const read = (idColumn: unknown) =>
    readTable(bytes, { id: idColumn, na, text, sheet, delimiter, decimal, encoding, skip, header } as object);
  const table = await read(id);
  return id === undefined &&
    usualId?.toLowerCase() !== 'id' &&
    table.columns.some(({ name }) => name === usualId)
    ? read(usualId)
    : table;
}
