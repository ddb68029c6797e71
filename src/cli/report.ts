import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Reportable } from '../report/analyses.js';
import type { ReportOptions } from '../report/options.js';
import { counted, showAll } from '../runtime/words.js';
import { type Formats, formatsIn } from './formats.js';
import type { OutputFile } from './output.js';

/** As `reportIn`, but with no SVG or CSV file. The plotting code is loaded only when it is needed. */
export async function reportPageIn(out: string, result: unknown, options: ReportOptions, formats: Formats) {
  const { report } = await import('../report/index.js');
  const path = join(out, 'report.html');
  const binary = await formatsIn(out, result, options, formats);
  const files: OutputFile[] = [[path, [report(result as Reportable, options)]], ...binary.files];
  return { files, lines: [`Wrote ${path}`, ...binary.lines, ...(await staleLines(out, files))] };
}

/** Paths that stand for all that a report writes, to be checked before the work. */
export const reportTargets = (out: string): string[] =>
  ['report.html', 'figures/map.svg', 'tables/fits.csv'].map((name) => join(out, name));

/** What an earlier run left in the folder, and this one does not replace. */
async function staleLines(out: string, files: OutputFile[]): Promise<string[]> {
  const written = new Set(files.map(([path]) => path));
  const listings = ['figures', 'tables'].map(async (folder) =>
    (await readdir(join(out, folder)).catch(() => [])).map((name) => `${folder}/${name}`),
  );
  const word = existsSync(join(out, 'report.docx')) ? ['report.docx'] : [];
  const others = [...word, ...(await Promise.all(listings)).flat()].filter(
    (path) => !written.has(join(out, path)),
  );
  return others.length > 0 ? [`Not from this run, and left as they were: ${showAll(others)}`] : [];
}

/** The report, its figures and its tables in the folder `out`, and lines that say so. */
export async function reportIn(out: string, result: unknown, options: ReportOptions, formats: Formats) {
  const { reportFiles } = await import('../report/index.js');
  const texts = Object.entries(reportFiles(result as Reportable, options));
  const count = (folder: string, noun: string) =>
    `${counted(texts.filter(([path]) => path.startsWith(folder)).length, noun)} in ${join(out, folder)}`;
  const binary = await formatsIn(out, result, options, formats);
  const files = [...texts.map(([path, text]): OutputFile => [join(out, path), [text]]), ...binary.files];
  return {
    files,
    lines: [
      `Wrote ${join(out, 'report.html')}`,
      `Wrote ${count('figures', 'figure')}, and ${count('tables', 'table')}`,
      ...binary.lines,
      ...(await staleLines(out, files)),
    ],
  };
}
