import type { Command } from 'commander';
import { fileOptions } from '../../io/options.js';
import { methodNamed } from '../../methods/index.js';
import { inspect, inspectOptions } from '../../inspect/inspect.js';
import { commandFor } from '../../inspect/command.js';
import { inspectionLines } from '../../inspect/words.js';
import { optionGroup } from '../../runtime/options.js';
import { flag } from '../../runtime/rules.js';
import { type Flags, addFlags, optionsFrom } from '../flags.js';
import { FILE_HELP, readInput, readLine } from '../input.js';
import { jsonPieces, print } from '../output.js';
import { printParagraphs, warningLines } from '../terminal.js';

const OUTPUT = optionGroup('Output', {
  json: { rule: flag, default: false, help: 'Print all that was found as JSON' },
});

export function addInspect(program: Command): void {
  const command = program
    .command('inspect')
    .description('say what is in a table, what would mislead a clustering, and what to run')
    .argument('<file>', FILE_HELP);
  addFlags(command, inspectOptions, fileOptions, OUTPUT);
  command.action(async (file: string, flags: Flags) => {
    const table = await readInput(file, flags);
    const inspection = inspect(table, optionsFrom(flags, inspectOptions));
    const { suggestion, warnings } = inspection;
    const method = methodNamed(suggestion?.method);
    if (suggestion && method)
      suggestion.command = commandFor(method, file.replace(/^-(?=.)/, './-'), {
        ...optionsFrom(flags, fileOptions),
        ...suggestion.options,
      });
    if (flags.json) return print(jsonPieces(inspection));
    const ending = suggestion
      ? [suggestion.reason, 'Leave out any outcome, and run:', `  ${suggestion.command}`]
      : ['No column can be clustered.'];
    return printParagraphs([
      [readLine(table)],
      ...inspectionLines(inspection),
      warningLines(warnings),
      ending,
    ]);
  });
}
