import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Table } from '../data/table.js';
import type { Reportable } from '../report/analyses.js';
import { reportOptions } from '../report/options.js';
import { counted, showAll } from '../runtime/words.js';
import { type Flags, optionsFrom } from './flags.js';

/** The plotting code is loaded only when it is needed. */
export async function reportHtml(result: object, data: Table, flags: Flags): Promise<string> {
  const { report } = await import('../report/index.js');
  return report(result as Reportable, { ...optionsFrom(flags, reportOptions), data });
}

/** Paths that stand for all that a report writes, to be checked before the work. */
export const reportTargets = (out: string): string[] =>
  ['report.html', 'figures/map.svg', 'tables/fits.csv'].map((name) => join(out, name));

/** The report, its figures and its tables in the folder `out`, and lines that say so. */
export async function reportIn(out: string, result: unknown, data: Table | undefined, options: Flags) {
  const { reportFiles } = await import('../report/index.js');
  const all = Object.entries(reportFiles(result as Reportable, { ...options, data }));
  const count = (folder: string, noun: string) =>
    `${counted(all.filter(([path]) => path.startsWith(folder)).length, noun)} in ${join(out, folder)}`;
  const written = new Set(all.map(([path]) => path));
  const listings = ['figures', 'tables'].map(async (folder) =>
    (await readdir(join(out, folder)).catch(() => [])).map((name) => `${folder}/${name}`),
  );
  const others = (await Promise.all(listings)).flat().filter((path) => !written.has(path));
  return {
    files: all.map(([path, text]): [string, string[]] => [join(out, path), [text]]),
    lines: [
      `Wrote ${join(out, 'report.html')}`,
      `Wrote ${count('figures', 'figure')}, and ${count('tables', 'table')}`,
      ...(others.length > 0 ? [`Not from this run, and left as they were: ${showAll(others)}`] : []),
    ],
  };
}
