// The choices of method and columns.
import type { Method, Overview, Request } from './messages.js';

export function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found;
}

export const field = (id: string) => element(id) as HTMLInputElement;
const boxes = () => [...element('columns').querySelectorAll('input')];
const method = () => field('method').value as Method;
const imputes = () => method() === 'miFuzzy' || method() === 'miKMeans';

/** Shows the fields that the chosen method uses. */
export function showFields(): void {
  const long = method() === 'clusterTrajectories';
  for (const [group, shown] of Object.entries({ long, wide: !long, imputing: imputes() })) {
    for (const each of document.querySelectorAll<HTMLElement>(`.${group}`)) each.hidden = !shown;
  }
}

export function tickNumeric(ticked: boolean): void {
  for (const box of boxes())
    box.checked = ticked && box.dataset.numeric === 'true' && box.value !== field('id').value;
}

export function untick(name: string): void {
  for (const box of boxes()) if (box.value === name) box.checked = false;
}

export function offerColumns({ columns }: Overview): void {
  const guesses = { id: /^id$/i, time: /^(time|day|date|month|week)$/i, response: /^response$/i };
  for (const [id, guess] of Object.entries(guesses)) {
    const options = columns.map(({ name }) => new Option(name, name));
    element(id).replaceChildren(new Option(id === 'id' ? '(none)' : 'Choose…', ''), ...options);
    field(id).value = columns.find(({ name }) => guess.test(name))?.name ?? '';
  }
  const labels = columns.map(({ name, numeric }) => {
    const box = Object.assign(document.createElement('input'), { type: 'checkbox', value: name });
    box.dataset.numeric = String(numeric);
    const label = document.createElement('label');
    label.append(box, ` ${name}${numeric ? '' : ' (text)'}`);
    return label;
  });
  element('columns').replaceChildren(...labels);
  tickNumeric(true);
  showFields();
}

export function chosenJob(): NonNullable<Request['job']> {
  const chosen = (id: string) => field(id).value || undefined;
  const number = (id: string) => field(id).valueAsNumber;
  const columns = boxes().flatMap(({ checked, value }) => (checked ? value : []));
  const long = method() === 'clusterTrajectories';
  if (!long && columns.length === 0) throw new Error('Tick at least one column to cluster.');
  return {
    method: method(),
    options: {
      id: chosen('id'),
      ...(long ? { time: chosen('time'), response: chosen('response') } : { columns }),
      k: { min: number('least'), max: number('most') },
      ...(imputes() && chosen('imputations') && { imputations: number('imputations') }),
      ...(imputes() && { imputer: chosen('imputer') }),
      seed: number('seed'),
    },
  };
}
