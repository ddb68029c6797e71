// A finished analysis, and how it stands to the settings and to other runs.
import { adjustedRandIndex } from '../../validate/agreement.js';
import type { Analysis, FitSummary, Job, Overview, Source, Typed } from '../messages.js';
import type { Command } from './command.js';
import { type Settings, jobOf } from './settings.js';

export interface Dataset {
  source: Source;
  overview: Overview;
}

export interface Run extends Analysis {
  number: number;
  title: string;
  /** What its whole result is saved as. */
  savedName: string;
  /** The report's options that it was drawn with. */
  drawing: Typed;
  command: Command;
  /** The run whose result this one started from. */
  basis?: Run;
}

export interface FitRun extends Run {
  fit: FitSummary;
  dataset: Dataset;
  /** As they stood for the search of k. */
  settings: Settings;
  job: Job;
  /** The run from whose table of fits this k was picked. */
  search?: FitRun;
}

export const isFit = (run: Run): run is FitRun => run.fit !== undefined;

const sameJson = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

export const sameData = (a: Source, b: Source): boolean =>
  a.serial === b.serial && sameJson(a.reading, b.reading);

/** The options in which two sets differ. */
export function differences(a: Typed, b: Typed): string[] {
  return Object.keys({ ...a, ...b }).filter((name) => a[name] !== b[name]);
}

/** The options that have changed since the run, or "method" alone. */
export function changesSince(run: FitRun, settings: Settings): string[] {
  const [then, now] = [(run.search ?? run).job, jobOf(settings)];
  return then.method === now.method ? differences(then.typed, now.typed) : ['method'];
}

// The table of fits shows a log-likelihood to two decimals.
const SAME_LIKELIHOOD = 0.01;
const SAME_INDEX = 1e-6;

/** Whether a k that was picked from a table of fits came out as that table has it, and that in words. */
export function checkAgainstSearch({ fit, search }: FitRun): { same: boolean; message: string } | undefined {
  if (!search) return undefined;
  const [listed, refitted] = [search.fit, fit].map(
    ({ fits }) => fits.rows.find(({ k }) => k === fit.k)?.fingerprint,
  );
  const table = `the table of run ${search.number}`;
  if (!listed || listed.name !== refitted?.name)
    return {
      same: false,
      message: `Fitted again with the same seed and settings. No figure in ${table} can tell whether this is the solution that it shows.`,
    };
  const tolerance = listed.name === 'log-likelihood' ? SAME_LIKELIHOOD : SAME_INDEX * Math.abs(listed.value);
  if (Math.abs(listed.value - refitted.value) <= tolerance)
    return { same: true, message: `This is the solution in ${table}: its ${listed.name} is the same.` };
  const [was, is] = [listed, refitted].map(({ value }) => Number(value.toPrecision(8)));
  return {
    same: false,
    message: `This is not the solution in ${table}. Fitted alone with the same seed and settings, its ${listed.name} is ${is}, and the table has ${was}. What the search chose, such as dependent pairs or the form of the curves, is chosen anew at this k, so the model may differ.`,
  };
}

export const hasSameObservations = (a: FitRun, b: FitRun): boolean =>
  sameData(a.dataset.source, b.dataset.source) && a.fit.observations === b.fit.observations;

/** The adjusted Rand index among the subjects whom both runs assign. Null if their subjects are not the same. */
export function agreement(a: FitRun, b: FitRun): number | null {
  if (a.dataset.source.serial !== b.dataset.source.serial || !sameJson(a.fit.ids, b.fit.ids)) return null;
  const isInBoth = (_: number, at: number) => a.fit.labels[at] >= 0 && b.fit.labels[at] >= 0;
  const [first, second] = [a, b].map(({ fit }) => fit.labels.filter(isInBoth));
  return first.length > 1 ? adjustedRandIndex(first, second) : null;
}
