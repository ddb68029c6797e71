// For the commands whose product is a table.
import { join } from 'node:path';
import { type Data, toRows, toTable } from '../data/to-table.js';
import { csvPieces } from '../io/write-csv.js';
import { type Flags, csvOptionsFrom, outputOptions } from './flags.js';
import { checkTargets, jsonList, print, writeFiles } from './output.js';
import { tell } from './terminal.js';

export const TABLE_OUTPUT = outputOptions(
  'Print a list of rows as JSON, instead of CSV',
  'Write the CSV to this .csv file, or as data.csv in this folder',
);

/** Where `--out` sends a CSV whose usual name is `name`. */
export function csvTarget(out: unknown, name: string): string | undefined {
  return typeof out === 'string' ? (/\.csv$/i.test(out) ? out : join(out, name)) : undefined;
}

export async function deliverTable(
  flags: Flags,
  input: string | undefined,
  make: () => Data | Promise<Data>,
): Promise<void> {
  const path = csvTarget(flags.out, 'data.csv');
  checkTargets(path ? [path] : [], input);
  const table = toTable(await make());
  if (path) {
    await writeFiles([[path, csvPieces(table, csvOptionsFrom(flags))]]);
    tell([`Wrote ${path}`], flags.quiet);
  }
  if (flags.json) await print([...jsonList(toRows(table)), '\n']);
  else if (!path) await print(csvPieces(table, csvOptionsFrom(flags)));
}
