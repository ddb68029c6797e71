import type { Command } from 'commander';
import { withoutSubjects, withoutSubjectsOptions } from '../../replicate/without-subjects.js';
import type { Clustering } from '../../result/clustering.js';
import { optionGroup } from '../../runtime/options.js';
import { text } from '../../runtime/rules.js';
import { type Flags, QUIET, addFlags, optionsFrom } from '../flags.js';
import { readSaved } from '../input.js';
import { checkTargets, jsonPieces, print, writeFiles } from '../output.js';
import { tell } from '../terminal.js';

const OUTPUT = optionGroup('Output', {
  out: { rule: text, help: 'Write it to this file', otherwise: 'standard output' },
  quiet: QUIET,
});

export function addWithoutSubjects(program: Command): void {
  const command = program
    .command('without-subjects')
    .description("copy a saved result without any subject's id, label or value, for another site")
    .argument('<result>', 'a result.json');
  addFlags(command, withoutSubjectsOptions, OUTPUT);
  command.action(async (resultPath: string, flags: Flags) => {
    const { out, quiet } = flags;
    if (typeof out === 'string') checkTargets([out], resultPath);
    const result = (await readSaved(resultPath)) as Clustering;
    const pieces = jsonPieces(withoutSubjects(result, optionsFrom(flags, withoutSubjectsOptions)));
    if (typeof out !== 'string') return print(pieces);
    await writeFiles([[out, pieces]]);
    tell([`Wrote ${out}`], quiet);
  });
}
