import type { Command } from 'commander';
import type { Columns } from '../../data/table.js';
import { fileOptions } from '../../io/options.js';
import type { Declarations } from '../../runtime/options.js';
import { blobsOptions } from '../../simulate/blobs.js';
import { growthOptions } from '../../simulate/growth.js';
import { simulate } from '../../simulate/index.js';
import { mixedOptions } from '../../simulate/mixed.js';
import { gapOptions, removeCellsOptions } from '../../simulate/remove-cells.js';
import { visitDataOptions } from '../../simulate/trajectories.js';
import { trialOptions } from '../../simulate/trial.js';
import { lognormalOptions, poissonOptions } from '../../simulate/zero-inflated.js';
import { type Flags, addFlags, optionsFrom } from '../flags.js';
import { FILE_HELP, readInput } from '../input.js';
import { TABLE_OUTPUT, deliverTable } from '../table-output.js';

const KINDS: Record<
  string,
  { description: string; options: Declarations; generate: (options: Flags) => Columns }
> = {
  trial: {
    description: 'counts of monthly use in a web-delivered trial, with many zeros',
    generate: simulate.trial,
    options: { ...trialOptions, ...gapOptions },
  },
  trajectories: {
    description: 'long data: a response over irregular visits',
    generate: simulate.trajectories,
    options: visitDataOptions,
  },
  growth: {
    description: 'long data whose subjects have levels and slopes of their own',
    generate: simulate.growth,
    options: growthOptions,
  },
  lognormal: {
    description: 'log-normal amounts with structural zeros',
    generate: simulate.lognormal,
    options: { ...lognormalOptions, ...gapOptions },
  },
  poisson: {
    description: 'Poisson counts with structural zeros',
    generate: simulate.poisson,
    options: { ...poissonOptions, ...gapOptions },
  },
  mixed: {
    description: 'classes in normal, binary, nominal and count columns',
    generate: simulate.mixed,
    options: { ...mixedOptions, ...gapOptions },
  },
  blobs: {
    description: 'normal blobs',
    generate: simulate.blobs,
    options: { ...blobsOptions, ...gapOptions },
  },
};

export function addSimulate(program: Command): void {
  const parent = program.command('simulate').description('print seeded data with known groups, as CSV');
  for (const [name, { description, options, generate }] of Object.entries(KINDS)) {
    const command = parent.command(name).description(description);
    addFlags(command, options, TABLE_OUTPUT);
    command.action((given: Flags) =>
      deliverTable(given, undefined, () => generate(optionsFrom(given, options))),
    );
  }
  const removal = parent
    .command('remove-cells')
    .description('remove cells from a table, by default 10%')
    .argument('<file>', FILE_HELP);
  addFlags(removal, removeCellsOptions, fileOptions, TABLE_OUTPUT);
  removal.action((file: string, given: Flags) =>
    deliverTable(given, file, async () =>
      simulate.removeCells(await readInput(file, given), optionsFrom(given, removeCellsOptions)),
    ),
  );
}
