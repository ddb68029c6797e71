// What `inspect` found, with each remedy as a button.
import { element, field, forPage, make } from './elements.js';
import { boxes, takes } from './form.js';
import type { Finding, Overview } from './messages.js';

type Remedy = NonNullable<Finding['remedy']>;

let buttons: { button: HTMLButtonElement; remedy: Remedy }[] = [];

const boxesOf = ({ untick = [] }: Remedy) => boxes().filter(({ value }) => untick.includes(value));
const applies = ({ option }: Remedy) => takes(option ?? 'columns');
const isTaken = (remedy: Remedy) =>
  remedy.option
    ? field(remedy.option).value === remedy.text
    : boxesOf(remedy).every(({ checked }) => !checked);

/** Brings the buttons in line with the method and its fields. */
export function showRemedies(): void {
  for (const { button, remedy } of buttons) {
    button.hidden = !applies(remedy);
    button.ariaPressed = String(applies(remedy) && isTaken(remedy));
  }
}

function buttonFor(remedy: Remedy): HTMLButtonElement {
  const onclick = () => {
    const taken = isTaken(remedy);
    if (remedy.option) field(remedy.option).value = taken ? '' : (remedy.text ?? '');
    for (const box of boxesOf(remedy)) box.checked = taken;
    showRemedies();
  };
  const button = make('button', { type: 'button', onclick }, remedy.label);
  buttons.push({ button, remedy });
  return button;
}

export function showFindings({ findings, columns }: Overview): void {
  buttons = [];
  const items = findings.map(({ message, remedy }) =>
    make('li', {}, `${forPage(message)} `, ...(remedy ? [buttonFor(remedy)] : [])),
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
