// What is done with a result and a table: assigning new subjects, replication and the short form.
import { kebabCase } from '../../runtime/words.js';
import type { Assignment, Sequel, Source, Typed } from '../messages.js';
import { type Command, commandLine, fileName, flagsOf } from '../model/command.js';
import { commandsOf } from '../model/repeat.js';
import type { Run } from '../model/runs.js';
import { state } from '../model/store.js';
import { keep } from './fits.js';
import { perform } from './perform.js';

export interface SequelRequest {
  /** A run of this page, or a result that was saved earlier. */
  from: Run | File;
  source: Source;
  typed: Typed;
}

export interface Assigned extends Assignment {
  title: string;
  commands: string[];
}

const SEQUEL_RUNS = {
  replicate: { title: 'Replication', out: 'replication' },
  shortForm: { title: 'Short form', out: 'short-form' },
};

function commandOf(sequel: Sequel, { from, source, typed }: SequelRequest, out: string): Command {
  const { catalog } = state;
  return {
    name: kebabCase(sequel),
    files: [from instanceof File ? from.name : `${from.command.out}/${from.savedName}`, fileName(source)],
    flags: flagsOf(catalog?.sequels[sequel] ?? [], typed),
    readingFlags: flagsOf(catalog?.reading ?? [], source.reading),
    out,
  };
}

function inputOf({ from, source, typed }: SequelRequest) {
  if (from instanceof File) return { saved: from, source, typed, drawing: {} };
  // The title and the reference are those of the first report.
  const kept = Object.entries(from.drawing).filter(
    ([name]) => !['title', 'reference', 'repeated'].includes(name),
  );
  return { saved: from.saved, source, typed, drawing: Object.fromEntries(kept) };
}

const nameOf = (from: Run | File) => (from instanceof File ? from.name : `run ${from.number}`);

export async function assign(request: SequelRequest): Promise<Assigned | undefined> {
  const { from, source } = request;
  const assignment = await perform('predict', 'Assigning…', 'predict', inputOf(request));
  if (!assignment) return undefined;
  const command = commandLine(commandOf('predict', request, 'predictions'));
  return {
    ...assignment,
    title: `${fileName(source)}, assigned by ${nameOf(from)}`,
    commands: [...(from instanceof File ? [] : commandsOf(from)), command],
  };
}

export async function runSequel(sequel: keyof typeof SEQUEL_RUNS, request: SequelRequest): Promise<void> {
  const { from, source } = request;
  const { title, out } = SEQUEL_RUNS[sequel];
  const input = inputOf(request);
  const analysis = await perform(sequel, 'Starting…', sequel, input);
  if (!analysis) return;
  keep({
    ...analysis,
    title: `${title} of ${nameOf(from)} in ${fileName(source)}`,
    savedName: `${out}.json`,
    drawing: input.drawing,
    command: commandOf(sequel, request, out),
    basis: from instanceof File ? undefined : from,
  });
}
