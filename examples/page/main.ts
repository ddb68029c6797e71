import { ask, cancel } from './client.js';
import {
  chosenJob,
  element,
  field,
  offerChoices,
  showFields,
  suitMethod,
  tickNumeric,
  untick,
} from './form.js';
import { type Outcome, type Overview, type Request, SAMPLES, type Sample } from './messages.js';

const progress = element('progress') as HTMLProgressElement;
let chosen: Pick<Request, 'source' | 'serial'> | undefined;
let ready = false;
let turns = 0;

const missingCodes = () =>
  field('na')
    .value.split(/[\s,;]+/)
    .filter(Boolean);

function showBusy(busy: boolean, status: string): void {
  field('run').disabled = busy || !ready;
  element('cancel').hidden = progress.hidden = !busy;
  progress.removeAttribute('value');
  element('status').textContent = status;
}

/** Does some work, and shows its error or, if it returns false, that it was cancelled. */
async function attempt(status: string, work: () => Promise<boolean>): Promise<void> {
  const turn = ++turns;
  element('error').hidden = element('finding').hidden = true;
  showBusy(true, status);
  let ending = '';
  try {
    ending = (await work()) ? '' : 'Cancelled.';
  } catch (error) {
    Object.assign(element('error'), { hidden: false, textContent: (error as Error).message });
  }
  if (turn === turns) showBusy(false, ending);
}

function load(source: File | Sample): void {
  const own = (chosen = { source, serial: turns });
  const sample = typeof source === 'string' ? SAMPLES[source] : undefined;
  ready = false;
  element('choices').hidden = true;
  element('read').textContent = '';
  field('file').value = '';
  if (!sample) field('sample').value = '';
  void attempt('Reading…', async () => {
    const overview = await ask<Overview>({ ...own, reading: { na: missingCodes() } });
    if (!overview) return false;
    const { rows, columns, notes } = overview;
    const name = sample?.title ?? (source as File).name;
    element('read').textContent =
      `${name}: ${[`${rows} rows, ${columns.length} columns`, ...notes].join('; ')}.`;
    offerChoices(overview, sample?.kind);
    // A sample's own answer and code numbers are no measurements.
    if (sample) ['truth', 'sample'].forEach(untick);
    element('choices').hidden = false;
    return (ready = true);
  });
}

function offer(id: string, contents: Blob): void {
  const link = element(id) as HTMLAnchorElement;
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(contents);
}

async function run(): Promise<boolean> {
  if (!chosen) return false;
  const reading = { na: missingCodes(), id: field('id').value || undefined };
  const outcome = await ask<Outcome>(
    { ...chosen, reading, job: chosenJob() },
    ({ stage, completed, total }) => {
      Object.assign(progress, { max: total, value: completed });
      element('status').textContent = `${stage}: ${completed} of ${total}`;
    },
  );
  if (!outcome) return false;
  offer('labels', outcome.labels);
  offer('result', outcome.result);
  offer('saved-report', new Blob([outcome.report], { type: 'text/html' }));
  (element('report') as HTMLIFrameElement).srcdoc = outcome.report;
  element('finding').hidden = false;
  element('finding').scrollIntoView();
  return true;
}

element('sample').append(...Object.entries(SAMPLES).map(([name, { title }]) => new Option(title, name)));
element('sample').onchange = () => field('sample').value && load(field('sample').value as Sample);
element('file').onchange = () => [...(field('file').files ?? [])].forEach(load);
element('na').onchange = () => chosen && load(chosen.source);
element('method').onchange = () => {
  showFields();
  suitMethod();
};
// A column that is given another role is not clustered.
element('choices').onchange = ({ target }) =>
  target instanceof HTMLSelectElement && target.name && untick(target.value);
element('all').onclick = () => tickNumeric(true);
element('none').onclick = () => tickNumeric(false);
element('cancel').onclick = cancel;
element('form').onsubmit = (event) => {
  event.preventDefault();
  void attempt('Starting…', run);
};

for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
    const file = event.dataTransfer?.files.item(0);
    if (type === 'drop' && file) load(file);
  });
}
