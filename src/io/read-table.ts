import type { Table } from '../data/table.js';
import { LacunaError, invalidData } from '../runtime/errors.js';
import { checkOptions } from '../runtime/options.js';
import { show } from '../runtime/words.js';
import { assemble } from './assemble.js';
import { decode } from './decode.js';
import { delimitedGrid } from './delimited.js';
import type { Grid } from './grid.js';
import { gunzip } from './gzip.js';
import { jsonGrid, looksLikeJson } from './json.js';
import { checkBytes } from './limits.js';
import { rejoinedCodes } from './missing-codes.js';
import { type ReadOptions, fileOptions } from './options.js';
import { declaredFormat, isGzip, isZip, refuseForeign } from './sniff.js';

/** A file's contents, not its name. A browser's `File` is a `Blob`. */
export type FileContents = string | Uint8Array | ArrayBuffer | Blob;

/**
 * Reads delimited text, XLSX, JSON, JSON Lines, SPSS, Stata, SAS or Parquet, gzipped or not. The format is told from the contents. Whatever
 * could be read in two ways is an error, raised when that column is used.
 *
 * @example
 * const table = await readTable(await readFile('visits.xlsx'), { sheet: 'Baseline', na: [-99] });
 */
export async function readTable(contents: FileContents, options?: ReadOptions): Promise<Table> {
  const given = checkOptions(options, fileOptions);
  const input = await unpack(contents);
  const format = typeof input === 'string' ? undefined : declaredFormat(input);
  const hasSheets = format === 'transport' || (typeof input !== 'string' && isZip(input));
  if (given.sheet !== undefined && !hasSheets)
    throw new LacunaError(
      'invalid-option',
      `\`sheet\` is ${show(given.sheet)}, but the file is no workbook. Leave it out.`,
    );
  if (!format) return fromGrid(await toGrid(input, given), given);
  const [read, { declaredTable }] = await Promise.all([READERS[format](), import('./declared/to-table.js')]);
  return declaredTable(await read(input as Uint8Array, given), given);
}

// Each is loaded only when a file needs it.
const READERS = {
  spss: async () => (await import('./spss/index.js')).readSpss,
  stata: async () => (await import('./stata/index.js')).readStata,
  sas: async () => (await import('./sas/index.js')).readSas,
  transport: async () => (await import('./sas-transport/index.js')).readTransport,
  parquet: async () => (await import('./parquet/index.js')).readParquet,
};

function fromGrid(grid: Grid, options: ReadOptions): Table {
  try {
    const table = assemble(grid, options);
    const na =
      options.na && table.notes?.includes('decimal comma') ? rejoinedCodes(options.na, table) : options.na;
    return na?.length === options.na?.length ? table : assemble(grid, { ...options, na });
  } catch (error) {
    // As that the workbook has other sheets.
    if (error instanceof LacunaError)
      error.message = [error.message, ...grid.warnings.map(({ message }) => message)].join(' ');
    throw error;
  }
}

async function unpack(contents: FileContents): Promise<string | Uint8Array> {
  if (typeof contents === 'string') return contents;
  if (contents instanceof Blob) {
    checkBytes(contents.size);
    return unpack(await contents.arrayBuffer());
  }
  if (contents instanceof ArrayBuffer) return unpack(new Uint8Array(contents));
  if (!ArrayBuffer.isView(contents)) {
    throw invalidData(`readTable takes a file's text, bytes or Blob, but got ${show(contents)}.`);
  }
  checkBytes(contents.byteLength);
  const bytes = new Uint8Array(contents.buffer, contents.byteOffset, contents.byteLength);
  return isGzip(bytes) ? gunzip(bytes) : bytes;
}

async function toGrid(input: string | Uint8Array, options: ReadOptions): Promise<Grid> {
  if (typeof input !== 'string') {
    if (isZip(input)) return (await import('./xlsx/sheet.js')).workbookGrid(input, options);
    refuseForeign(input);
  }
  const text = decode(input, options.encoding);
  return options.delimiter === undefined && looksLikeJson(text)
    ? jsonGrid(text)
    : delimitedGrid(text, options);
}
