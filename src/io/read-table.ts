import type { Table } from '../data/table.js';
import { LacunaError } from '../runtime/errors.js';
import { checkOptions } from '../runtime/options.js';
import { show } from '../runtime/words.js';
import { assemble } from './assemble.js';
import { decode } from './decode.js';
import { delimitedGrid } from './delimited.js';
import type { Grid } from './grid.js';
import { gunzip } from './gzip.js';
import { jsonGrid, looksLikeJson } from './json.js';
import { checkBytes } from './limits.js';
import { type ReadOptions, fileOptions } from './options.js';
import { isGzip, isZip, refuseForeign } from './sniff.js';
import { workbookGrid } from './xlsx/sheet.js';

/** A file's contents, not its name. A browser's `File` is a `Blob`. */
export type FileContents = string | Uint8Array | ArrayBuffer | Blob;

/**
 * Reads delimited text, XLSX, JSON or JSON Lines, gzipped or not. The format is told from the contents. Whatever
 * could be read in two ways is an error, raised when that column is used.
 *
 * @example
 * const table = await readTable(await readFile('visits.xlsx'), { sheet: 'Baseline', na: [-99] });
 */
export async function readTable(contents: FileContents, options?: ReadOptions): Promise<Table> {
  const given = checkOptions(options, fileOptions);
  const input = await unpack(contents);
  return assemble(toGrid(input, given), given);
}

async function unpack(contents: FileContents): Promise<string | Uint8Array> {
  if (typeof contents === 'string') return contents;
  if (contents instanceof Blob) {
    checkBytes(contents.size);
    return unpack(await contents.arrayBuffer());
  }
  if (contents instanceof ArrayBuffer) return unpack(new Uint8Array(contents));
  if (!ArrayBuffer.isView(contents)) {
    throw new LacunaError(
      'invalid-data',
      `readTable takes a file's text, bytes or Blob, but got ${show(contents)}.`,
    );
  }
  checkBytes(contents.byteLength);
  const bytes = new Uint8Array(contents.buffer, contents.byteOffset, contents.byteLength);
  return isGzip(bytes) ? gunzip(bytes) : bytes;
}

function toGrid(input: string | Uint8Array, options: ReadOptions): Grid {
  if (typeof input !== 'string') {
    if (isZip(input)) return workbookGrid(input, options);
    refuseForeign(input);
  }
  if (options.sheet !== undefined) {
    throw new LacunaError(
      'invalid-option',
      `\`sheet\` is ${show(options.sheet)}, but the file is no workbook. Leave it out.`,
    );
  }
  const text = decode(input, options.encoding);
  return options.delimiter === undefined && looksLikeJson(text)
    ? jsonGrid(text)
    : delimitedGrid(text, options);
}
