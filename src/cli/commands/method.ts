// Every clustering command reads a table, fits it, writes its files and prints a summary.
import { plainNaming } from '../../result/naming.js';
import { join } from 'node:path';
import type { Command } from 'commander';
import { fileOptions } from '../../io/options.js';
import { clustersCsv } from '../../io/write-csv.js';
import type { Method } from '../../methods/method.js';
import { outcomeTables } from '../../outcome/tables.js';
import { presentationOf } from '../../methods/presentations.js';
import { tableLines } from '../../summary/summary.js';
import { preparationSentences } from '../../prepare/sentences.js';
import { withoutSubjects, withoutSubjectsOptions } from '../../replicate/without-subjects.js';
import { reportOptions } from '../../report/options.js';
import { namesFor } from '../../result/clustering.js';
import { optionError } from '../../runtime/errors.js';
import { optionGroup } from '../../runtime/options.js';
import { flag } from '../../runtime/rules.js';
import { nounOf } from '../../result/noun.js';
import { type Flags, addFlags, csvOptionsFrom, optionsFrom, outputOptions } from '../flags.js';
import { formatOptions, readFormats } from '../formats.js';
import { FILE_HELP, readInput, readLine } from '../input.js';
import { checkTargets, jsonPieces, print, writeFiles } from '../output.js';
import { reportIn, reportTargets } from '../report.js';
import { printParagraphs, tell, warningLines, withProgress } from '../terminal.js';

const OUTPUT = outputOptions(
  'Print the whole result, and nothing else, on standard output',
  'Write result.json, clusters.csv, report.html, and its figures and tables to this folder',
);
const SHARING = optionGroup('Output', {
  withoutSubjects: {
    rule: flag,
    default: false,
    help: "Give `json` and `out` only a result that holds no subject's id, label or value, and write no other file",
  },
});

export function addMethod(program: Command, method: Method): void {
  const command = program.command(method.command).description(method.purpose).argument('<file>', FILE_HELP);
  addFlags(
    command,
    method.options,
    fileOptions,
    OUTPUT,
    formatOptions,
    SHARING,
    withoutSubjectsOptions,
    reportOptions,
  );
  command.action(async (file: string, flags: Flags) => {
    const { out, json, quiet } = flags;
    const paths =
      typeof out === 'string' ? ['result.json', 'clusters.csv'].map((name) => join(out, name)) : [];
    checkTargets(typeof out === 'string' ? [...paths, ...reportTargets(out)] : [], file);
    const formats = await readFormats(flags, out);
    const sharing = optionsFrom(flags, withoutSubjectsOptions);
    if (sharing.minCellSize !== undefined && !flags.withoutSubjects)
      throw optionError('`minCellSize` needs `withoutSubjects`.');
    const table = await readInput(file, flags);
    const options = optionsFrom(flags, method.options);
    const result = await withProgress(quiet, (onProgress) => method.fit(table, { ...options, onProgress }));

    const saved = flags.withoutSubjects ? withoutSubjects(result, sharing) : result;
    const written = paths.slice(0, saved === result ? undefined : 1).map((path) => `Wrote ${path}`);
    // The fit was given `reference`, and the report takes it from the result.
    const drawing = { ...optionsFrom(flags, reportOptions), reference: undefined };
    if (typeof out === 'string' && saved !== result) await writeFiles([[paths[0], jsonPieces(saved)]]);
    else if (typeof out === 'string') {
      const { files, lines } = await reportIn(out, result, { ...drawing, data: table }, formats);
      checkTargets(
        files.map(([path]) => path),
        file,
      );
      await writeFiles([
        [paths[0], jsonPieces(result)],
        [paths[1], [clustersCsv(result, csvOptionsFrom(flags))]],
        ...files,
      ]);
      written.push(...lines);
    }
    const { words } = presentationOf(method);
    const input = [
      readLine(table),
      ...words.input(result),
      ...preparationSentences(result.preparation, method.censoring),
    ];
    if (json) {
      tell([...input, ...written], quiet);
      tell(warningLines(result.warnings));
      return print(jsonPieces(saved));
    }
    const names = namesFor(
      result.sizes.map((_, c) => `${nounOf(result).one} ${c}`),
      drawing.clusterNames,
    );
    const outcomes = outcomeTables(result, plainNaming(names, nounOf(result))).map((each) => [
      ...tableLines(each),
      ...(each.note ? [each.note] : []),
    ]);
    return printParagraphs([
      input,
      warningLines(result.warnings),
      ...words.summary(result),
      ...outcomes,
      written,
    ]);
  });
}
