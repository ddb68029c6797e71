// A field for each option, from its declaration.
import type { Field } from './messages.js';

type Control = HTMLInputElement | HTMLSelectElement;

const TIME_NAMES = /^(time|day|date|month|week)$/i;

function labelFor(name: string): string {
  const words = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return words[0].toUpperCase() + words.slice(1);
}

function menu(first: string, choices: readonly string[]): HTMLSelectElement {
  const select = document.createElement('select');
  select.append(new Option(first, ''), ...choices.map((choice) => new Option(choice, choice)));
  return select;
}

function controlFor({ name, syntax, example, common }: Field, columns: string[]): Control {
  if (syntax.kind === 'choice') return menu('default', syntax.choices);
  if (syntax.kind === 'switch') return menu('default', ['true', 'false']);
  if (syntax.kind === 'column') {
    const select = menu('(none)', columns);
    const isUsual = (column: string) =>
      name === 'time' ? TIME_NAMES.test(column) : column.toLowerCase() === name;
    select.value = (common && columns.find(isUsual)) || '';
    return select;
  }
  const input = document.createElement('input');
  if (syntax.kind === 'number') Object.assign(input, { type: 'number', step: syntax.whole ? '1' : 'any' });
  else if (example) input.placeholder = `e.g. ${example}`;
  return input;
}

export function fieldFor(field: Field, columns: string[]): HTMLElement {
  const { name, help, usual } = field;
  const control = Object.assign(controlFor(field, columns), { id: name, name });
  const label = Object.assign(document.createElement('label'), {
    htmlFor: name,
    textContent: labelFor(name),
  });
  const note = Object.assign(document.createElement('small'), {
    id: `${name}-help`,
    textContent: `${help}.${usual === undefined ? '' : ` Default: ${usual}.`}`.replaceAll('`', ''),
  });
  control.setAttribute('aria-describedby', note.id);
  const row = Object.assign(document.createElement('div'), { className: 'field' });
  row.append(label, control, note);
  return row;
}
