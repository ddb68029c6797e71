import type { Command } from 'commander';
import { simulate } from '../../simulate/index.js';
import {
  COLUMN_FLAGS,
  type Flag,
  type Flags,
  SEED,
  addFlags,
  list,
  number,
  numbers,
  without,
} from '../flags.js';
import { FILE_HELP, READ_FLAGS, readInput } from '../input.js';
import { TABLE_FLAGS, deliverTable } from '../table-output.js';

const GROUP_FLAGS: Flag[] = [
  ['--k <n>', 'groups', number],
  ['--shares <a,b>', "the groups' relative sizes", numbers],
  SEED,
];

const GAP_FLAGS: Flag[] = [
  ['--missing <share>', 'the share of cells to remove', number],
  ['--mechanism <name>', 'MCAR, MAR or MNAR (default: MCAR)', (text) => text.toUpperCase()],
];

const ROWS: Flag = ['--rows <n>', 'subjects', number];

const zeroInflatedFlags = (step: string): Flag[] => [
  ROWS,
  ...GAP_FLAGS,
  ['--dimensions <n>', 'columns (default: 3)', number],
  ['--zero-inflation <share>', '(default: 0.15)', number],
  ['--separation <step>', `from one group to the next, ${step}`, number],
];

const KINDS: Record<
  string,
  { description: string; flags: Flag[]; generate: (options: Flags) => ReturnType<typeof simulate.blobs> }
> = {
  trial: {
    description: 'zero-inflated Poisson counts of monthly use in a web-delivered trial',
    generate: simulate.trial,
    flags: [
      ROWS,
      ...GAP_FLAGS,
      ['--components <n>', 'parts of the intervention (default: 3)', number],
      ['--periods <n>', '(default: 6)', number],
      ['--zero-inflation <share>', '(default: 0.15)', number],
      ['--autocorrelation <r>', '(default: 0.6)', number],
      ['--dispersion <sd>', "of a subject's log rate (default: 0.25)", number],
    ],
  },
  trajectories: {
    description: 'long data: a response over irregular visits',
    generate: simulate.trajectories,
    flags: [
      ['--subjects <n>', '(default: 300)', number],
      ['--shapes <a,b>', 'per group: constant, sine or sigmoid', list],
      ['--intercepts <a,b>', 'per group', numbers],
      ['--visits <mean>', 'per subject (default: 16)', number],
      ['--min-visits <n>', '(default: 3)', number],
      ['--start-range <a,b>', '(default: -365,-14)', numbers],
      ['--end-range <a,b>', '(default: 182,730)', numbers],
      ['--noise <sd>', '(default: a twentieth of the mean intercept)', number],
      ['--noise-mean <x>', '(default: 0)', number],
      ['--continuous', 'leave the times unrounded'],
    ],
  },
  lognormal: {
    description: 'log-normal amounts with structural zeros',
    generate: simulate.lognormal,
    flags: zeroInflatedFlags('in logs (default: 5)'),
  },
  poisson: {
    description: 'Poisson counts with structural zeros',
    generate: simulate.poisson,
    flags: zeroInflatedFlags('in each rate (default: 10)'),
  },
  blobs: {
    description: 'normal blobs',
    generate: simulate.blobs,
    flags: [
      ROWS,
      ...GAP_FLAGS,
      ['--dimensions <n>', 'columns (default: 4)', number],
      ['--separation <sds>', 'between the two nearest centers (default: 6)', number],
      ['--correlation <r>', 'within a blob (default: 0)', number],
    ],
  },
};

export function addSimulate(program: Command): void {
  const parent = program.command('simulate').description('print seeded data with known groups, as CSV');
  for (const [name, { description, flags, generate }] of Object.entries(KINDS)) {
    const command = parent.command(name).description(description);
    addFlags(command, { Data: [...GROUP_FLAGS, ...flags], Output: TABLE_FLAGS });
    command.action((given: Flags) =>
      deliverTable(given, undefined, () => generate(without(given, TABLE_FLAGS))),
    );
  }
  const removal = parent
    .command('remove-cells')
    .description('remove cells from a table, by default 10%')
    .argument('<file>', FILE_HELP);
  addFlags(removal, {
    Columns: COLUMN_FLAGS,
    Gaps: [...GAP_FLAGS, SEED],
    Reading: READ_FLAGS,
    Output: TABLE_FLAGS,
  });
  removal.action((file: string, given: Flags) =>
    deliverTable(given, file, async () =>
      simulate.removeCells(await readInput(file, given), without(given, READ_FLAGS, TABLE_FLAGS)),
    ),
  );
}
