#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { METHODS } from '../methods/index.js';
import { type ErrorCode, LacunaError } from '../runtime/errors.js';
import { VERSION } from '../runtime/version.js';
import { addExamples } from './commands/examples.js';
import { addImpute } from './commands/impute.js';
import { addInspect } from './commands/inspect.js';
import { addMethod } from './commands/method.js';
import { addPage } from './commands/page.js';
import { addPredict } from './commands/predict.js';
import { addReplicate } from './commands/replicate.js';
import { addReport } from './commands/report.js';
import { addReshape } from './commands/reshape.js';
import { addShortForm } from './commands/short-form.js';
import { addSimulate } from './commands/simulate.js';
import { addWithoutSubjects } from './commands/without-subjects.js';
import { noticedLines } from './input.js';
import { forTerminal } from './terminal.js';

const NOT_THE_INPUT: ErrorCode[] = ['internal', 'worker-failed', 'unsupported-platform', 'aborted'];

const program = new Command('lacuna')
  .description('Finds groups in health data with missing values.')
  .version(VERSION)
  .showHelpAfterError('Add --help for the options.')
  .exitOverride();
// Declaring all the commands' flags takes longer than reading a small file.
const named = METHODS.find(({ command }) => command === process.argv[2]);
if (named) addMethod(program, named);
else {
  addInspect(program);
  for (const method of METHODS) addMethod(program, method);
  for (const add of [
    addReport,
    addPredict,
    addShortForm,
    addReplicate,
    addWithoutSubjects,
    addImpute,
    addReshape,
    addSimulate,
    addPage,
    addExamples,
  ])
    add(program);
}

// A reader that has seen enough, as `head` has, is no failure.
process.stdout.on('error', ({ code, message }: NodeJS.ErrnoException) => {
  if (code !== 'EPIPE')
    console.error(
      `lacuna: Cannot write to standard output: ${code === 'ENOSPC' ? 'no space is left on the disk' : message}.`,
    );
  process.exit(code === 'EPIPE' ? 0 : 1);
});

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  const message = error instanceof Error ? error.message : String(error);
  console.error(forTerminal([`lacuna: ${message}`, ...noticedLines(message)].join('\n')));
  process.exitCode = error instanceof LacunaError && !NOT_THE_INPUT.includes(error.code) ? 2 : 1;
});
