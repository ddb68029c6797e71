import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { fileOptions } from '../../io/options.js';
import type { Model } from '../../methods/index.js';
import { reportOptions } from '../../report/options.js';
import { fittedId } from '../../result/clustering.js';
import { optionError } from '../../runtime/errors.js';
import { shortFormOptions } from '../../short-form/options.js';
import type { ShortFormResult } from '../../short-form/result.js';
import { shortForm } from '../../short-form/short-form.js';
import * as words from '../../short-form/words.js';
import { sampledLines, setAsideLines } from '../../summary/sentences.js';
import { textTable } from '../../summary/summary.js';
import { type Flags, addFlags, optionsFrom, outputOptions } from '../flags.js';
import { formatOptions, readFormats } from '../formats.js';
import { FILE_HELP, readInput, readLine, readSaved } from '../input.js';
import { checkTargets, jsonPieces, print, writeFiles } from '../output.js';
import { reportIn, reportTargets } from '../report.js';
import { printParagraphs, tell, warningLines, withProgress } from '../terminal.js';

const SAVED = 'short-form.json';
const { json, out, quiet } = outputOptions(
  'Print the whole result, and nothing else, on standard output',
  `Write ${SAVED}, calculator.html, report.html, and its figures and tables to this folder`,
);
const { title, labels, units, clusterNames } = reportOptions;
const WORDING = { title, labels, units, clusterNames };

/** Only the report of an earlier short form may be replaced. */
function checkNoOtherReport(folder: string): void {
  const has = (name: string) => existsSync(join(folder, name));
  if (has('report.html') && (has('result.json') || !has(SAVED)))
    throw optionError(
      `Cannot write ${JSON.stringify(join(folder, 'report.html'))}: it is the report of another analysis. Choose another \`out\`, such as ${JSON.stringify(join(folder, 'short-form'))}.`,
    );
}

function summary(result: ShortFormResult, given: readonly string[] | undefined): string[][] {
  const names = words.shortFormNames(result, given);
  const tables = [
    words.stepsTable(result),
    words.classesTable(result, names),
    words.equationTable(result, names),
  ];
  return [
    [
      words.accuracySentence(result),
      words.AGREEMENT_NOTE,
      ...words.findingSentences(result),
      ...sampledLines(result),
    ],
    ...tables.map((table) => [
      `${table.title}:`,
      ...textTable([table.head, ...table.rows]),
      table.note ?? '',
    ]),
  ];
}

export function addShortForm(program: Command): void {
  const command = program
    .command('short-form')
    .description('find the fewest variables that assign the classes, and make a calculator')
    .argument('<result>', 'the result.json of a method for tables, or its model')
    .argument('<file>', FILE_HELP);
  addFlags(command, shortFormOptions, fileOptions, { json, out, quiet }, formatOptions, WORDING);
  command.action(async (resultPath: string, file: string, flags: Flags) => {
    const folder = typeof flags.out === 'string' ? flags.out : undefined;
    const paths = folder === undefined ? [] : [SAVED, 'calculator.html'].map((name) => join(folder, name));
    const checkAll = (targets: string[]) =>
      [resultPath, file].forEach((input) => checkTargets(targets, input));
    if (folder !== undefined) {
      checkAll([...paths, ...reportTargets(folder)]);
      checkNoOtherReport(folder);
    }
    const formats = await readFormats(flags, folder);
    const saved = await readSaved(resultPath);
    const table = await readInput(file, flags, fittedId(saved));
    const options = optionsFrom(flags, shortFormOptions);
    const result = await withProgress(flags.quiet, (onProgress) =>
      shortForm(saved as Model, table, { ...options, onProgress }),
    );

    const wording = optionsFrom(flags, WORDING);
    const written = paths.map((path) => `Wrote ${path}`);
    if (folder !== undefined) {
      const { files, lines } = await reportIn(folder, result, wording, formats);
      checkAll(files.map(([path]) => path));
      await writeFiles([[paths[0], jsonPieces(result)], ...files]);
      written.push(...lines);
    }
    const input = [readLine(table), ...setAsideLines(result.setAside)];
    if (!flags.json)
      return printParagraphs([
        input,
        warningLines(result.warnings),
        ...summary(result, wording.clusterNames),
        written,
      ]);
    tell([...input, ...written], flags.quiet);
    tell(warningLines(result.warnings));
    return print(jsonPieces(result));
  });
}
