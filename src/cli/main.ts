#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { type ErrorCode, LacunaError } from '../runtime/errors.js';
import { addImpute } from './commands/impute.js';
import { addIncompleteFuzzy } from './commands/incomplete-fuzzy.js';
import { addMiFuzzy } from './commands/mi-fuzzy.js';
import { addMiKMeans } from './commands/mi-kmeans.js';
import { addPredict } from './commands/predict.js';
import { addReshape } from './commands/reshape.js';
import { addSimulate } from './commands/simulate.js';
import { addTrajectories } from './commands/trajectories.js';
import { addZeroInflated } from './commands/zero-inflated.js';
import { forTerminal } from './terminal.js';

const NOT_THE_INPUT: ErrorCode[] = ['internal', 'worker-failed', 'unsupported-platform', 'aborted'];

// Relative to dist/cli.js.
const { version } = createRequire(import.meta.url)('../package.json') as { version: string };

const program = new Command('lacuna')
  .description('Finds groups in health data with gaps.')
  .version(version)
  .showHelpAfterError('Add --help for the options.')
  .exitOverride();
for (const add of [
  addMiFuzzy,
  addMiKMeans,
  addIncompleteFuzzy,
  addTrajectories,
  addZeroInflated,
  addPredict,
  addImpute,
  addReshape,
  addSimulate,
])
  add(program);

// A reader that has seen enough, as `head` has, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  console.error(`lacuna: ${forTerminal(error instanceof Error ? error.message : String(error))}`);
  process.exitCode = error instanceof LacunaError && !NOT_THE_INPUT.includes(error.code) ? 2 : 1;
});
