import { commandLine, flagsOf } from './command.js';
import type { Run } from './runs.js';

// The report's options that `replicate` and `short-form` have as flags.
const OF_SEQUELS = ['title', 'labels', 'units', 'clusterNames'];

/** The commands that repeat a run, after those of any run that it started from. */
export function commandsOf({ command, drawing, basis, fit, savedName }: Run): string[] {
  // As a flag of the fit, the reference would change the result, and on the page it changes only the report.
  const isFlag = (name: string) => (fit ? name !== 'reference' : OF_SEQUELS.includes(name));
  const passed = Object.entries(drawing).filter(([name]) => isFlag(name));
  const flags = [...command.flags, ...flagsOf([], Object.fromEntries(passed))];
  const lines = [...(basis ? commandsOf(basis) : []), commandLine({ ...command, flags })];
  if (Object.keys(drawing).every(isFlag)) return lines;
  const files = [`${command.out}/${savedName}`, ...(fit ? command.files : [])];
  return [...lines, commandLine({ ...command, name: 'report', files, flags: flagsOf([], drawing) })];
}
