import { existsSync } from 'node:fs';
import { readFile, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import { LacunaError } from '../../runtime/errors.js';
import { optionGroup, withDefaults } from '../../runtime/options.js';
import { text } from '../../runtime/rules.js';
import { type Flags, QUIET, addFlags, optionsFrom } from '../flags.js';
import { type Contents, checkTargets, writeFiles } from '../output.js';
import { tell } from '../terminal.js';

const OUTPUT = optionGroup('Output', {
  out: { rule: text, default: 'examples', help: 'The folder to copy them to' },
  quiet: QUIET,
});

export function addExamples(program: Command): void {
  const command = program.command('examples').description("copy the manual's example data to a folder");
  addFlags(command, OUTPUT);
  command.action(async (flags: Flags) => {
    const { out } = withDefaults(optionsFrom(flags, OUTPUT), OUTPUT);
    // The package has them beside the folder of this program.
    const source = new URL('../examples/', import.meta.url);
    const names = (await readdir(source)).filter((name) => name.endsWith('.csv'));
    const copies: [string, Contents][] = [];
    for (const name of names) {
      const path = join(out, name);
      checkTargets([path], undefined);
      const contents = await readFile(new URL(name, source), 'utf8');
      if (!existsSync(path)) copies.push([path, [contents]]);
      else if ((await readFile(path, 'utf8')) !== contents)
        throw new LacunaError(
          'invalid-option',
          `Cannot write ${JSON.stringify(path)}: another file has that name. Choose another \`out\`.`,
        );
    }
    await writeFiles(copies);
    tell([`The folder ${out} has ${names.join(', ')}.`], flags.quiet);
  });
}
