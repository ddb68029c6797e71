import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import { optionGroup, withDefaults } from '../../runtime/options.js';
import { text } from '../../runtime/rules.js';
import { type Flags, QUIET, addFlags, optionsFrom } from '../flags.js';
import { checkTargets, writeFiles } from '../output.js';
import { tell } from '../terminal.js';

const OUTPUT = optionGroup('Output', {
  out: { rule: text, default: 'lacuna.html', help: 'The file to write, or a folder for it' },
  quiet: QUIET,
});

export function addPage(program: Command): void {
  const command = program
    .command('page')
    .description('write one HTML file that does all of this in a browser, offline');
  addFlags(command, OUTPUT);
  command.action(async (flags: Flags) => {
    const { out } = withDefaults(optionsFrom(flags, OUTPUT), OUTPUT);
    const path = /\.html?$/i.test(out) ? out : join(out, OUTPUT.out.default);
    checkTargets([path], undefined);
    // The build puts it beside this program.
    await writeFiles([[path, [await readFile(new URL('page.html', import.meta.url), 'utf8')]]]);
    tell([`Wrote ${path}. Open it in a browser.`], flags.quiet);
  });
}
