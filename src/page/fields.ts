// A field for each option, from its declaration.
import { forPage, labelFor, make } from './elements.js';
import type { Field, Typed } from './messages.js';

type Control = HTMLInputElement | HTMLSelectElement;

function menu(first: string, choices: readonly string[]): HTMLSelectElement {
  return make('select', {}, new Option(first, ''), ...choices.map((choice) => new Option(choice, choice)));
}

function controlFor({ syntax, example }: Field, columns: string[]): Control {
  if (syntax.kind === 'choice') return menu('default', syntax.choices);
  if (syntax.kind === 'switch') return menu('default', ['true', 'false']);
  if (syntax.kind === 'column') return menu('(none)', columns);
  if (syntax.kind === 'number') return make('input', { type: 'number', step: syntax.whole ? '1' : 'any' });
  return make('input', { placeholder: example ? `e.g. ${example}` : '' });
}

/** As an item of a list that commas part. */
export const asItem = (name: string): string =>
  /[",]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name;

/** Adds a column to a list, so that no name need be typed. */
function adder(control: Control, columns: string[], onAdd: (column: string) => void): HTMLElement[] {
  const select = Object.assign(menu('Column…', columns), {
    ariaLabel: `A column for ${labelFor(control.name)}`,
  });
  const onclick = () => {
    if (!select.value) return;
    control.value += `${control.value ? ',' : ''}${asItem(select.value)}`;
    onAdd(select.value);
    select.value = '';
  };
  return [
    make(
      'span',
      { className: 'adder' },
      select,
      make('button', { type: 'button', onclick, ariaLabel: `Add it to ${labelFor(control.name)}` }, 'Add'),
    ),
  ];
}

/** `onColumn` hears of each column that is picked. */
export function fieldFor(
  field: Field,
  columns: string[],
  onColumn: (column: string) => void = () => undefined,
): HTMLElement {
  const { name, help, usual, syntax } = field;
  const control = Object.assign(controlFor(field, columns), { id: name, name });
  if (syntax.kind === 'column') control.onchange = () => onColumn(control.value);
  const note = make(
    'small',
    { id: `${name}-help` },
    forPage(`${help}.${usual === undefined ? '' : ` Default: ${usual}.`}`),
  );
  control.setAttribute('aria-describedby', note.id);
  const listsColumns = syntax.kind === 'list' && syntax.of.kind === 'column';
  return make(
    'div',
    { className: 'field' },
    make('label', { htmlFor: name }, labelFor(name)),
    control,
    ...(listsColumns ? adder(control, columns, onColumn) : []),
    note,
  );
}

export const controlsIn = (part: HTMLElement) => [
  ...part.querySelectorAll<HTMLInputElement>('.field [name]'),
];

export function typedIn(part: HTMLElement): Typed {
  return Object.fromEntries(controlsIn(part).flatMap(({ name, value }) => (value ? [[name, value]] : [])));
}
