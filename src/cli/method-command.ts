// The course of every clustering command: read, fit, write, tell.
import { join } from 'node:path';
import type { Command } from 'commander';
import type { Table } from '../data/table.js';
import { clustersCsv } from '../io/write-csv.js';
import type { Clustering } from '../methods/clustering.js';
import { type Flag, type Flags, QUIET, RUN_FLAGS, addFlags, without } from './flags.js';
import { FILE_HELP, READ_FLAGS, readInput } from './input.js';
import { checkTargets, jsonPieces, print, writeFiles } from './output.js';
import { REPORT_FLAGS, reportHtml } from './report.js';
import { readLine } from './summary.js';
import { forTerminal, tell, warningLines, withProgress } from './terminal.js';

const OUTPUT_FLAGS: Flag[] = [
  ['--json', 'print the whole result, and nothing else, on standard output'],
  ['--out <folder>', 'write result.json, clusters.csv and report.html there'],
  ...REPORT_FLAGS,
  QUIET,
];

export interface MethodCommand<Result extends Clustering> {
  name: string;
  description: string;
  flags: Record<string, Flag[]>;
  fit(table: Table, options: Flags): Promise<Result>;
  /** What became of the columns and their gaps. */
  describeInput(result: Result): string[];
  /** Paragraphs. */
  describeFinding(result: Result): string[][];
}

export function addMethod<Result extends Clustering>(program: Command, method: MethodCommand<Result>): void {
  const command = program.command(method.name).description(method.description).argument('<file>', FILE_HELP);
  addFlags(command, { ...method.flags, Running: RUN_FLAGS, Reading: READ_FLAGS, Output: OUTPUT_FLAGS });
  command.action(async (file: string, flags: Flags) => {
    const { out, json, quiet } = flags;
    const paths =
      typeof out === 'string'
        ? ['result.json', 'clusters.csv', 'report.html'].map((name) => join(out, name))
        : [];
    checkTargets(paths, file);
    const table = await readInput(file, flags);
    const options = without(flags, READ_FLAGS, OUTPUT_FLAGS);
    const result = await withProgress(quiet, (onProgress) => method.fit(table, { ...options, onProgress }));

    if (paths.length > 0)
      await writeFiles([
        [paths[0], jsonPieces(result)],
        [paths[1], [clustersCsv(result)]],
        [paths[2], [await reportHtml(result, table, flags)]],
      ]);
    const input = [readLine(table), ...method.describeInput(result)];
    const written = paths.map((path) => `Wrote ${path}`);
    if (json) {
      tell([...input, ...written], quiet);
      tell(warningLines(result.warnings));
      return print(jsonPieces(result));
    }
    const paragraphs = [input, warningLines(result.warnings), ...method.describeFinding(result), written];
    return print([
      `${forTerminal(
        paragraphs
          .filter(({ length }) => length > 0)
          .map((lines) => lines.join('\n'))
          .join('\n\n'),
      )}\n`,
    ]);
  });
}
