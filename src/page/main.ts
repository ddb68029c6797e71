import { ask, cancel } from './client.js';
import { element, field, forPage, make } from './elements.js';
import { fieldFor, typedIn } from './fields.js';
import { showFindings, showRemedies } from './findings.js';
import { chosenJob, offerChoices, showFields, suitMethod, tickNumeric, untick } from './form.js';
import {
  type Assignment,
  type Drawn,
  type Outcome,
  type Overview,
  type Request,
  SAMPLES,
  type Sample,
  type Task,
} from './messages.js';

const progress = element('progress') as HTMLProgressElement;
let chosen: Pick<Request, 'source' | 'serial'> | undefined;
let saved: Blob | undefined;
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
  element('error').hidden = true;
  showBusy(true, status);
  let ending = '';
  try {
    ending = (await work()) ? '' : 'Cancelled.';
  } catch (error) {
    Object.assign(element('error'), { hidden: false, textContent: forPage((error as Error).message) });
    element('error').scrollIntoView({ block: 'nearest' });
  }
  if (turn === turns) showBusy(false, ending);
}

function perform<Output>(task: Task): Promise<Output | undefined> {
  if (!chosen) throw new Error('Choose the data first.');
  const id = task.kind === 'describe' || !ready ? undefined : field('id').value || undefined;
  return ask<Output>(
    { ...chosen, reading: { na: missingCodes(), id }, task },
    ({ stage, completed, total, fraction }) => {
      Object.assign(progress, { max: 1, value: fraction });
      element('status').textContent = `${stage}: ${completed} of ${total}`;
    },
  );
}

function load(source: File | Sample): void {
  chosen = { source, serial: turns };
  const sample = typeof source === 'string' ? SAMPLES[source] : undefined;
  ready = false;
  for (const id of ['choices', 'finding', 'assigned']) element(id).hidden = true;
  element('read').textContent = '';
  field('file').value = '';
  if (!sample) field('sample').value = '';
  void attempt('Reading…', async () => {
    const overview = await perform<Overview>({ kind: 'describe' });
    if (!overview) return false;
    const { rows, columns, notes, drawing } = overview;
    const name = sample?.title ?? (source as File).name;
    element('read').textContent =
      `${name}: ${[`${rows} rows, ${columns.length} columns`, ...notes].join('; ')}.`;
    offerChoices(overview, sample?.kind);
    // A sample's own answer and code numbers are no measurements.
    if (sample) ['truth', 'sample'].forEach(untick);
    showFindings(overview);
    element('drawing').replaceChildren(...drawing.map((each) => fieldFor(each, [])));
    element('choices').hidden = false;
    return (ready = true);
  });
}

function offer(id: string, contents: Blob): void {
  const link = element(id) as HTMLAnchorElement;
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(contents);
}

function show({ report, files }: Drawn): boolean {
  offer('saved-report', new Blob([report], { type: 'text/html' }));
  offer('files', files);
  (element('report') as HTMLIFrameElement).srcdoc = report;
  element('finding').hidden = false;
  return true;
}

async function run(): Promise<boolean> {
  element('finding').hidden = true;
  // Names and a reference belong to the clusters that they were given for.
  for (const id of ['clusterNames', 'reference']) field(id).value = '';
  const outcome = await perform<Outcome>({
    kind: 'fit',
    job: chosenJob(),
    drawing: typedIn(element('drawing')),
  });
  if (!outcome) return false;
  offer('labels', outcome.labels);
  offer('result', (saved = outcome.result));
  element('command').textContent = outcome.command;
  show(outcome);
  element('finding').focus();
  element('finding').scrollIntoView();
  return true;
}

async function redraw(): Promise<boolean> {
  const drawn =
    saved && (await perform<Drawn>({ kind: 'redraw', saved, drawing: typedIn(element('drawing')) }));
  return drawn ? show(drawn) : false;
}

async function assign(): Promise<boolean> {
  element('assigned').hidden = true;
  const model = field('saved').files?.item(0);
  if (!model) throw new Error('Choose a saved result first.');
  const assignment = await perform<Assignment>({ kind: 'assign', saved: model });
  if (!assignment) return false;
  element('assignment').replaceChildren(...assignment.summary.map((line) => make('p', {}, forPage(line))));
  element('flagged').replaceChildren(...assignment.flagged.map((line) => make('li', {}, forPage(line))));
  offer('predicted', assignment.labels);
  element('assigned').hidden = false;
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
element('choices').onchange = showRemedies;
element('all').onclick = () => tickNumeric(true);
element('none').onclick = () => tickNumeric(false);
element('cancel').onclick = cancel;
for (const [id, status, work] of [
  ['form', 'Starting…', run],
  ['redraw', 'Drawing…', redraw],
  ['assign', 'Assigning…', assign],
] as const) {
  element(id).onsubmit = (event) => {
    event.preventDefault();
    void attempt(status, work);
  };
}

for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
    const file = event.dataTransfer?.files.item(0);
    if (type === 'drop' && file) load(file);
  });
}
