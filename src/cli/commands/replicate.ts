import { plainNaming } from '../../result/naming.js';
import { nounOf } from '../../result/noun.js';
import type { Command } from 'commander';
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileOptions } from '../../io/options.js';
import { replicateOptions } from '../../replicate/options.js';
import { replicate } from '../../replicate/replicate.js';
import { cohortTables, comparedOutcomeTables } from '../../replicate/tables.js';
import { clusterSentences, findingSentences, headline, savedNames } from '../../replicate/words.js';
import { reportOptions } from '../../report/options.js';
import { type Clustering, fittedId } from '../../result/clustering.js';
import { optionError } from '../../runtime/errors.js';
import { tableLines } from '../../summary/summary.js';
import { type Flags, addFlags, optionsFrom, outputOptions } from '../flags.js';
import { formatOptions, readFormats } from '../formats.js';
import { FILE_HELP, readInput, readLine, readSaved } from '../input.js';
import { checkTargets, jsonPieces, print, writeFiles } from '../output.js';
import { reportIn, reportTargets } from '../report.js';
import { printParagraphs, tell, warningLines, withProgress } from '../terminal.js';

const {
  json: JSON_FLAG,
  out: OUT,
  quiet: QUIET,
} = outputOptions(
  'Print the whole result, and nothing else, on standard output',
  'Write replication.json, report.html, and its figures and tables to this folder',
);
const { title, labels, units, clusterNames } = reportOptions;
const DRAWING = { title, labels, units, clusterNames };

/** A folder with a fit's result holds that fit's report, or may come to. */
function refuseFitFolder(out: string, resultPath: string): void {
  const isBeside =
    resolve(out) === resolve(dirname(resultPath)) && !existsSync(join(out, 'replication.json'));
  if (existsSync(join(out, 'result.json')) || (isBeside && existsSync(join(out, 'report.html'))))
    throw optionError(
      `${JSON.stringify(out)} holds a fit, whose report would be overwritten. Choose another \`out\`.`,
    );
}

export function addReplicate(program: Command): void {
  const command = program
    .command('replicate')
    .description('see whether the clusters of a saved result come back in another cohort')
    .argument('<result>', 'a result.json, with or without its subjects')
    .argument('<file>', FILE_HELP);
  addFlags(
    command,
    replicateOptions,
    fileOptions,
    { json: JSON_FLAG, out: OUT, quiet: QUIET },
    formatOptions,
    DRAWING,
  );
  command.action(async (resultPath: string, file: string, flags: Flags) => {
    const { out, json, quiet } = flags;
    const refuseInputs = (paths: string[]) =>
      [resultPath, file].forEach((input) => checkTargets(paths, input));
    if (typeof out === 'string') {
      refuseFitFolder(out, resultPath);
      refuseInputs([join(out, 'replication.json'), ...reportTargets(out)]);
    }
    const formats = await readFormats(flags, out);
    const saved = await readSaved(resultPath);
    const table = await readInput(file, flags, fittedId(saved));
    const options = optionsFrom(flags, replicateOptions);
    const result = await withProgress(quiet, (onProgress) =>
      replicate(saved as Clustering, table, { ...options, onProgress }),
    );

    const drawing = optionsFrom(flags, DRAWING);
    const written: string[] = [];
    if (typeof out === 'string') {
      const { files, lines } = await reportIn(out, result, drawing, formats);
      refuseInputs(files.map(([path]) => path));
      await writeFiles([[join(out, 'replication.json'), jsonPieces(result)], ...files]);
      written.push(`Wrote ${join(out, 'replication.json')}`, ...lines);
    }
    if (json) {
      tell([readLine(table), ...written], quiet);
      tell(warningLines(result.warnings));
      return print(jsonPieces(result));
    }
    const names = savedNames(result, drawing.clusterNames);
    const naming = plainNaming(names, nounOf(result));
    const tables = [...cohortTables(result, naming), ...comparedOutcomeTables(result, naming)];
    return printParagraphs([
      [readLine(table)],
      warningLines(result.warnings),
      [headline(result), ...clusterSentences(result, names)],
      findingSentences(result, names),
      ...tables.map((each) => [...tableLines(each), ...(each.note ? [each.note] : [])]),
      written,
    ]);
  });
}
