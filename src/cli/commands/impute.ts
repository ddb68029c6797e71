import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import type { Table } from '../../data/table.js';
import { toTable } from '../../data/to-table.js';
import { type ImputeResult, impute, imputeOptions } from '../../impute/impute.js';
import { fileOptions } from '../../io/options.js';
import { csvBody, csvLines } from '../../io/write-csv.js';
import { imputationsLine, missingLine } from '../../summary/sentences.js';
import { columnLines } from '../../summary/summary.js';
import { prepareAgain } from '../../prepare/preparation.js';
import { preparationSentences } from '../../prepare/sentences.js';
import { reportOptions } from '../../report/options.js';
import { type Flags, addFlags, csvOptionsFrom, optionsFrom, outputOptions } from '../flags.js';
import { formatOptions, readFormats } from '../formats.js';
import { FILE_HELP, readInput, readLine } from '../input.js';
import { type OutputFile, checkTargets, jsonPieces, print, writeFiles } from '../output.js';
import { reportPageIn } from '../report.js';
import { csvTarget } from '../table-output.js';
import { tell, warningLines, withProgress } from '../terminal.js';

const OUTPUT = outputOptions(
  'Print the whole result as JSON, instead of CSV',
  'Write the CSV to this .csv file, or imputed.csv, result.json and report.html to this folder',
);

/** mice's long layout: the incomplete table as `.imp` 0, then each completed one. */
function* longLayout(source: Table, { tables, preparation }: ImputeResult, flags: Flags): Generator<string> {
  const options = { ...csvOptionsFrom(flags), na: 'NA' };
  const original = prepareAgain(source, preparation, true);
  const names = original.columns.map(({ name }) => name);
  yield csvLines([['.imp', '.id', ...names]], options);
  yield* csvBody(original, options, (row) => [0, row + 1]);
  for (const [index, completed] of tables.entries()) {
    const table = toTable(completed);
    // An object puts names such as "12" first.
    table.columns.sort((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
    yield* csvBody(table, options, (row) => [index + 1, row + 1]);
  }
}

export function addImpute(program: Command): void {
  const command = program
    .command('impute')
    .description("impute the missing values several times over, and print CSV in mice's long layout")
    .argument('<file>', FILE_HELP);
  addFlags(command, imputeOptions, fileOptions, OUTPUT, formatOptions, reportOptions);
  command.action(async (file: string, flags: Flags) => {
    const csv = csvTarget(flags.out, 'imputed.csv');
    const folder = csv === undefined || csv === flags.out ? undefined : dirname(csv);
    const others =
      folder === undefined ? [] : ['result.json', 'report.html'].map((name) => join(folder, name));
    checkTargets(csv === undefined ? [] : [csv, ...others], file);
    const formats = await readFormats(flags, folder);
    const table = await readInput(file, flags);
    const options = optionsFrom(flags, imputeOptions);
    const result = await withProgress(flags.quiet, (onProgress) => impute(table, { ...options, onProgress }));

    const files: OutputFile[] = csv === undefined ? [] : [[csv, longLayout(table, result, flags)]];
    const written = files.map(([path]) => `Wrote ${path}`);
    if (folder !== undefined) {
      const drawing = { ...optionsFrom(flags, reportOptions), data: table };
      const report = await reportPageIn(folder, result, drawing, formats);
      files.push([others[0], jsonPieces(result)], ...report.files);
      written.push(`Wrote ${others[0]}`, ...report.lines);
    }
    checkTargets(
      files.map(([path]) => path),
      file,
    );
    await writeFiles(files);
    const summary = [
      readLine(table),
      ...columnLines('Modelled', result.variables, result.setAside),
      ...preparationSentences(result.preparation, 'drawn'),
      missingLine(result.missingness),
      imputationsLine('Drew', result.tables.length, result.imputer),
      ...written,
    ];
    tell(summary, flags.quiet);
    tell(warningLines(result.warnings));
    if (flags.json) await print(jsonPieces(result));
    else if (csv === undefined) await print(longLayout(table, result, flags));
  });
}
