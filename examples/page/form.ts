// The choices of method, columns and options.
import { fieldFor } from './fields.js';
import type { Field, Offer, Overview, Request } from './messages.js';

export function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found;
}

export const field = (id: string) => element(id) as HTMLInputElement;
const boxes = () => [...element('columns').querySelectorAll('input')];
const controls = () => [...element('choices').querySelectorAll<HTMLInputElement>('.field [name]')];

// These have controls of their own: the ticks, and the two ends of the range.
const BUILT_IN = ['columns', 'exclude', 'k'];

let overview: Overview;
const method = () => overview.methods.find(({ name }) => name === field('method').value) as Offer;
const takesColumns = () => method().fields.some(({ name }) => name === 'columns');

/** Shows the fields of the chosen method. What was entered for another stays, where it applies. */
export function showFields(): void {
  const entered = new Map(controls().map(({ name, value }) => [name, value]));
  const names = overview.columns.map(({ name }) => name);
  const fields = method().fields.filter(({ name }) => !BUILT_IN.includes(name));
  const rows = (some: Field[]) => some.map((each) => fieldFor(each, names));
  const rare = fields.filter(({ common }) => !common);
  element('common').replaceChildren(...rows(fields.filter(({ common }) => common)));
  element('rare').replaceChildren(
    ...[...new Set(rare.map(({ group }) => group))].flatMap((title) => [
      Object.assign(document.createElement('h3'), { textContent: title }),
      ...rows(rare.filter(({ group }) => group === title)),
    ]),
  );
  for (const control of controls())
    if (entered.has(control.name)) control.value = entered.get(control.name) ?? '';
  element('ticks').hidden = !takesColumns();
}

/** A method for mixed columns starts with the categories ticked and from one class; the others with neither. */
export function suitMethod(): void {
  const mixed = method().suits === 'mixed';
  overview.columns.forEach(({ category }, j) => category && (boxes()[j].checked = mixed));
  if (field('least').value === (mixed ? '2' : '1')) field('least').value = mixed ? '1' : '2';
}

export function tickNumeric(ticked: boolean): void {
  for (const box of boxes())
    box.checked = ticked && box.dataset.numeric === 'true' && box.value !== field('id').value;
}

export function untick(name: string): void {
  for (const box of boxes()) if (box.value === name) box.checked = false;
}

/** Chooses the first method that suits this `kind` of data, if that is known. */
export function offerChoices(read: Overview, kind?: Offer['suits']): void {
  overview = read;
  const chosen = read.methods.find(({ suits }) => suits === kind)?.name ?? field('method').value;
  element('method').replaceChildren(
    ...read.methods.map(
      ({ name, purpose }) => new Option(`${name}: ${purpose}`, name, false, name === chosen),
    ),
  );
  const labels = read.columns.map(({ name, numeric }) => {
    const box = Object.assign(document.createElement('input'), { type: 'checkbox', value: name });
    box.dataset.numeric = String(numeric);
    const label = document.createElement('label');
    label.append(box, ` ${name}${numeric ? '' : ' (text)'}`);
    return label;
  });
  element('columns').replaceChildren(...labels);
  for (const id of ['common', 'rare']) element(id).replaceChildren();
  showFields();
  tickNumeric(true);
  suitMethod();
}

export function chosenJob(): NonNullable<Request['job']> {
  const typed = Object.fromEntries(controls().flatMap(({ name, value }) => (value ? [[name, value]] : [])));
  typed.k = `${field('least').value}..${field('most').value}`;
  if (!takesColumns()) return { method: method().name, typed };
  const columns = boxes().flatMap(({ checked, value }) => (checked ? value : []));
  if (columns.length === 0) throw new Error('Tick at least one column to cluster.');
  return { method: method().name, typed, columns };
}
