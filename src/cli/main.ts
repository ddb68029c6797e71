#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { METHODS } from '../methods/index.js';
import { type ErrorCode, LacunaError } from '../runtime/errors.js';
import { VERSION } from '../runtime/version.js';
import { addImpute } from './commands/impute.js';
import { addInspect } from './commands/inspect.js';
import { addMethod } from './commands/method.js';
import { addPage } from './commands/page.js';
import { addPredict } from './commands/predict.js';
import { addReport } from './commands/report.js';
import { addReshape } from './commands/reshape.js';
import { addSimulate } from './commands/simulate.js';
import { forTerminal } from './terminal.js';

const NOT_THE_INPUT: ErrorCode[] = ['internal', 'worker-failed', 'unsupported-platform', 'aborted'];

const program = new Command('lacuna')
  .description('Finds groups in health data with gaps.')
  .version(VERSION)
  .showHelpAfterError('Add --help for the options.')
  .exitOverride();
addInspect(program);
for (const method of METHODS) addMethod(program, method);
for (const add of [addReport, addPredict, addImpute, addReshape, addSimulate, addPage]) add(program);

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
