// The course of every clustering command: read, fit, write, tell.
import { join } from 'node:path';
import type { Command } from 'commander';
import { fileOptions } from '../../io/options.js';
import { clustersCsv } from '../../io/write-csv.js';
import type { Method } from '../../methods/contract/method.js';
import { tellingOf } from '../../methods/tellings.js';
import { preparationSentences } from '../../prepare/preparation.js';
import { reportOptions } from '../../report/options.js';
import { type Flags, addFlags, optionsFrom, outputOptions } from '../flags.js';
import { FILE_HELP, readInput, readLine } from '../input.js';
import { checkTargets, jsonPieces, print, writeFiles } from '../output.js';
import { reportHtml } from '../report.js';
import { printParagraphs, tell, warningLines, withProgress } from '../terminal.js';

const OUTPUT = outputOptions(
  'Print the whole result, and nothing else, on standard output',
  'Write result.json, clusters.csv and report.html to this folder',
);

export function addMethod(program: Command, method: Method): void {
  const command = program.command(method.command).description(method.purpose).argument('<file>', FILE_HELP);
  addFlags(command, method.options, fileOptions, OUTPUT, reportOptions);
  command.action(async (file: string, flags: Flags) => {
    const { out, json, quiet } = flags;
    const paths =
      typeof out === 'string'
        ? ['result.json', 'clusters.csv', 'report.html'].map((name) => join(out, name))
        : [];
    checkTargets(paths, file);
    const table = await readInput(file, flags);
    const options = optionsFrom(flags, method.options);
    const result = await withProgress(quiet, (onProgress) => method.fit(table, { ...options, onProgress }));

    if (paths.length > 0)
      await writeFiles([
        [paths[0], jsonPieces(result)],
        [paths[1], [clustersCsv(result)]],
        [paths[2], [await reportHtml(result, table, flags)]],
      ]);
    const { words } = tellingOf(method);
    const input = [
      readLine(table),
      ...words.input(result),
      ...preparationSentences(result.preparation, method.censoring),
    ];
    const written = paths.map((path) => `Wrote ${path}`);
    if (json) {
      tell([...input, ...written], quiet);
      tell(warningLines(result.warnings));
      return print(jsonPieces(result));
    }
    return printParagraphs([input, warningLines(result.warnings), ...words.summary(result), written]);
  });
}
