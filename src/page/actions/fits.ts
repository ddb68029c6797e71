// Fitting, and keeping the runs.
import type { Job } from '../messages.js';
import { fileName, flagsOf } from '../model/command.js';
import { type Dataset, type FitRun, type Run, isFit } from '../model/runs.js';
import { type Settings, jobOf, problemWith } from '../model/settings.js';
import { type Place, state, update } from '../model/store.js';
import { currentWording, sharedPart } from '../model/wording.js';
import { methodTitle } from '../model/words.js';
import { fail, perform } from './perform.js';

let latestNumber = 0;

export function show({ number }: Pick<Run, 'number'>): void {
  update({ shown: number, tab: 'report' });
}

/** Focus moves to the results, which on a phone are far below the settings. */
export function keep(run: Omit<Run, 'number'>): void {
  const number = ++latestNumber;
  update({ runs: [...state.runs, { ...run, number }], shown: number, tab: 'report' });
  const results = document.getElementById('results');
  results?.focus({ preventScroll: true });
  results?.scrollIntoView();
}

export function remove(run: Run): void {
  const runs = state.runs.filter(({ number }) => number !== run.number);
  update({ runs, shown: runs.at(-1)?.number });
}

async function fit(
  place: Place,
  dataset: Dataset,
  settings: Settings,
  job: Job,
  search?: FitRun,
): Promise<void> {
  const { source } = dataset;
  const { method } = settings;
  const drawing = source.serial === state.source?.serial ? currentWording() : {};
  const analysis = await perform(place, 'Starting…', 'fit', { source, job, drawing });
  if (!analysis?.fit) return;
  const run: Omit<FitRun, 'number'> = {
    ...analysis,
    fit: analysis.fit,
    title: `${analysis.fit.found} · ${methodTitle(method.name)}`,
    savedName: 'result.json',
    command: {
      name: method.command,
      files: [fileName(source)],
      flags: flagsOf(method.fields, job.typed),
      readingFlags: flagsOf(state.catalog?.reading ?? [], source.reading),
      out: 'results',
    },
    drawing,
    dataset,
    settings,
    job,
    search,
  };
  keep(run);
}

export function runSettings(): void {
  const { dataset, settings } = state;
  if (!dataset || !settings) return;
  const problem = problemWith(settings);
  if (problem) fail('run', problem);
  else void fit('run', dataset, settings, jobOf(settings));
}

/** Shows the solution with `k` groups from the table of fits of a `search`, which is fitted unless it has been. */
export function lookAt(search: FitRun, k: number): void {
  const known = state.runs
    .filter(isFit)
    .find((run) => (run.search ?? run).number === search.number && run.fit.k === k);
  const { dataset, settings, job } = search;
  if (known) show(known);
  else void fit('results', dataset, settings, { ...job, typed: { ...job.typed, k: String(k) } }, search);
}

export function restore({ dataset, settings, drawing }: FitRun): void {
  const { source } = dataset;
  const wording = source.serial === state.source?.serial ? state.wording : sharedPart(drawing);
  update({ dataset, settings, source, reading: source.reading, wording });
}
