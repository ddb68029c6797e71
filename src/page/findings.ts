// What `inspect` found, with each remedy as a button.
import { element, field, forPage, make } from './elements.js';
import { boxes, takes } from './form.js';
import type { Overview, Remedy } from './messages.js';

let buttons: { button: HTMLButtonElement; remedy: Remedy }[] = [];

const boxesOf = ({ untick = [] }: Remedy) => boxes().filter(({ value }) => untick.includes(value));
const applies = ({ option }: Remedy) => takes(option ?? 'columns');
/** A field's list, parted at the commas that are outside quotes. */
const itemsIn = (option: string) =>
  (field(option).value.match(/(?:"[^"]*"|[^,])+/g) ?? []).map((item) => item.trim());

function isTaken(remedy: Remedy): boolean {
  const { option, text, item } = remedy;
  if (!option) return boxesOf(remedy).every(({ checked }) => !checked);
  return item === undefined ? field(option).value === text : itemsIn(option).includes(item);
}

function toggle(remedy: Remedy): void {
  const { option, text = '', item } = remedy;
  const taken = isTaken(remedy);
  if (!option) for (const box of boxesOf(remedy)) box.checked = taken;
  else if (item === undefined) field(option).value = taken ? '' : text;
  else
    field(option).value = (
      taken ? itemsIn(option).filter((each) => each !== item) : [...itemsIn(option), item]
    ).join(',');
}

/** Brings the buttons in line with the method and its fields. */
export function showRemedies(): void {
  for (const { button, remedy } of buttons) {
    button.hidden = !applies(remedy);
    button.ariaPressed = String(applies(remedy) && isTaken(remedy));
  }
}

function buttonFor(remedy: Remedy): HTMLButtonElement {
  const onclick = () => {
    toggle(remedy);
    showRemedies();
  };
  const button = make('button', { type: 'button', onclick }, remedy.label);
  buttons.push({ button, remedy });
  return button;
}

export function showFindings({ findings, columns }: Overview): void {
  buttons = [];
  const items = findings.map(({ message, remedies }) =>
    make('li', {}, forPage(message), ...remedies.flatMap((remedy) => [' ', buttonFor(remedy)])),
  );
  element('findings').replaceChildren(
    ...(items.length > 0 ? items : [make('li', {}, 'Nothing stands in the way.')]),
  );
  element('about').replaceChildren(
    ...columns.map(({ name, about }) =>
      make('tr', {}, make('th', { scope: 'row' }, name), ...about.map((cell) => make('td', {}, cell))),
    ),
  );
  showRemedies();
}
