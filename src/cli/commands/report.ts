import { dirname } from 'node:path';
import type { Command } from 'commander';
import { fileOptions } from '../../io/options.js';
import { reportOptions } from '../../report/options.js';
import { fittedId } from '../../result/clustering.js';
import { optionGroup } from '../../runtime/options.js';
import { text } from '../../runtime/rules.js';
import { type Flags, QUIET, addFlags, optionsFrom } from '../flags.js';
import { formatOptions, readFormats } from '../formats.js';
import { readInput, readSaved } from '../input.js';
import { checkTargets, writeFiles } from '../output.js';
import { reportIn } from '../report.js';
import { tell } from '../terminal.js';

const OUTPUT = optionGroup('Output', {
  out: {
    rule: text,
    help: 'Write report.html, and its figures and tables, to this folder',
    otherwise: "the result's",
  },
  quiet: QUIET,
});

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description('draw a saved result again, without a refit')
    .argument('<result>', 'a result.json')
    .argument('[file]', 'the data of the fit, for the figures that show them');
  addFlags(command, reportOptions, fileOptions, OUTPUT, formatOptions);
  command.action(async (resultPath: string, file: string | undefined, flags: Flags) => {
    const out = typeof flags.out === 'string' ? flags.out : dirname(resultPath);
    const formats = await readFormats(flags, out);
    const saved = await readSaved(resultPath);
    const table = file === undefined ? undefined : await readInput(file, flags, fittedId(saved));
    const options = { ...optionsFrom(flags, reportOptions), data: table };
    const { files, lines } = await reportIn(out, saved, options, formats);
    const paths = files.map(([path]) => path);
    for (const input of [resultPath, file]) checkTargets(paths, input);
    await writeFiles(files);
    if (!table) lines.push('Give the data file too for the figures that show the subjects.');
    tell(lines, flags.quiet);
  });
}
