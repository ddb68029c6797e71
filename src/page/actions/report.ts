// Drawing a run's report again, and saving its files.
import type { Download, Sample, Typed } from '../messages.js';
import { type Run, isFit } from '../model/runs.js';
import { state, update } from '../model/store.js';
import { isOfOpenData, sharedPart } from '../model/wording.js';
import { fail, perform } from './perform.js';

// A browser needs the address until it has begun to write the file.
const KEEP_ADDRESS_MS = 60_000;

const sourceOf = (run: Run) => (isFit(run) ? run.dataset.source : undefined);

export function save(contents: Blob, name: string): void {
  const href = URL.createObjectURL(contents);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_ADDRESS_MS);
}

/** Tells whether it was drawn. */
export async function redraw(run: Run, drawing: Typed): Promise<boolean> {
  const drawn = await perform('results', 'Drawing…', 'redraw', {
    saved: run.saved,
    source: sourceOf(run),
    drawing,
  });
  if (!drawn) return false;
  update({
    runs: state.runs.map((each) => (each.number === run.number ? { ...each, ...drawn, drawing } : each)),
    ...(isOfOpenData(run) && { wording: sharedPart(drawing) }),
  });
  return true;
}

export async function download(run: Run, what: Download, name: string): Promise<void> {
  const { saved, drawing } = run;
  const made = await perform('results', `Writing ${name}…`, 'download', {
    what,
    font: state.font,
    saved,
    source: sourceOf(run),
    drawing,
  });
  if (!made) return;
  save(made.file, name);
  if (made.warnings?.length) fail('results', made.warnings.join(' '));
}

export async function downloadSample(sample: Sample): Promise<void> {
  const file = await perform('results', 'Writing the sample…', 'sample', sample);
  if (file) save(file, `${sample}.csv`);
}
