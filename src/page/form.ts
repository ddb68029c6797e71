// The choices of method, columns and options.
import { element, field, forPage, make } from './elements.js';
import { asItem, controlsIn, fieldFor, typedIn } from './fields.js';
import type { Field, Job, Offer, Overview, Typed } from './messages.js';

export const boxes = () => [...element('columns').querySelectorAll('input')];

// These have controls of their own: the ticks, the two ends of the range, and the report's.
const BUILT_IN = ['columns', 'exclude', 'k', 'reference'];
// A column that is picked for any other option has a role, and so is not clustered.
const STAY_TICKED = ['sensitivity', 'categorical'];
const WEIGHTS = ['samplingWeights', 'frequencyWeights'];

let overview: Overview;
// What was in the fields that the present method lacks, so that it is there again for one that has them.
let remembered: Typed = {};
const method = () => overview.methods.find(({ name }) => name === field('method').value) as Offer;
export const takes = (option: string) => method().fields.some(({ name }) => name === option);

export function untick(name: string): void {
  for (const box of boxes()) if (box.value === name) box.checked = false;
}

function enteredSoFar(): Typed {
  const shown = controlsIn(element('choices')).map(({ name, value }) => [name, value] as const);
  return { ...remembered, ...Object.fromEntries(shown) };
}

/** A weight that is dropped with the change of method must not go unnoticed. */
function showUnusedWeight(): void {
  const option = WEIGHTS.find((name) => remembered[name] && !takes(name));
  element('unused').textContent = option
    ? `This method takes no weights, so "${remembered[option]}" is not used: each row counts once.`
    : '';
}

/** Shows the fields of the chosen method. What was entered for another stays, where it applies. */
export function showFields(entered: Typed = enteredSoFar()): void {
  remembered = entered;
  const names = overview.columns.map(({ name }) => name);
  const fields = method().fields.filter(({ name }) => !BUILT_IN.includes(name));
  const rows = (some: Field[]) =>
    some.map((each) => fieldFor(each, names, STAY_TICKED.includes(each.name) ? undefined : untick));
  const isInSight = ({ name, common }: Field) => common || (WEIGHTS.includes(name) && Boolean(entered[name]));
  const [common, rare] = [true, false].map((wanted) => fields.filter((each) => isInSight(each) === wanted));
  element('common').replaceChildren(...rows(common.filter(({ group }) => group !== 'Outcome')));
  element('outcomes').replaceChildren(...rows(common.filter(({ group }) => group === 'Outcome')));
  element('rare').replaceChildren(
    ...[...new Set(rare.map(({ group }) => group))].flatMap((title) => [
      make('h3', {}, title),
      ...rows(rare.filter(({ group }) => group === title)),
    ]),
  );
  for (const control of controlsIn(element('choices'))) {
    const text = Object.hasOwn(entered, control.name) ? entered[control.name] : '';
    const isList = control.name === 'response' && control instanceof HTMLInputElement;
    control.value = isList && names.includes(text) ? asItem(text) : text;
  }
  element('ticks').hidden = !takes('columns');
  showUnusedWeight();
}

/** A method for mixed columns starts with the categories ticked, and one that can test k against k − 1 from one class. */
export function suitMethod(): void {
  const mixed = method().suits === 'mixed';
  const roles = Object.values(typedIn(element('outcomes'))).flatMap((text) => [text, ...text.split(',')]);
  overview.columns.forEach(
    ({ name, category, aside }, j) =>
      category && !aside && (boxes()[j].checked = mixed && !roles.includes(name)),
  );
  const [from, to] = takes('likelihoodRatioTest') ? ['2', '1'] : ['1', '2'];
  if (field('least').value === from) field('least').value = to;
}

export function tickNumeric(ticked: boolean): void {
  overview.columns.forEach(
    ({ name, numeric, identifier, aside }, j) =>
      (boxes()[j].checked = ticked && numeric && !identifier && !aside && name !== field('id').value),
  );
}

/** Chooses the first method that suits this `kind` of data if that is known, and else the one that is suggested. */
export function offerChoices(read: Overview, kind?: Offer['suits']): void {
  overview = read;
  const { methods, suggestion, columns } = read;
  const chosen = methods.find(({ suits }) => suits === kind)?.name ?? suggestion?.method;
  element('method').replaceChildren(
    ...methods.map(({ name, purpose }) => new Option(`${name}: ${purpose}`, name, false, name === chosen)),
  );
  element('suggestion').textContent =
    suggestion && suggestion.method === chosen ? `Suggested: ${chosen}. ${forPage(suggestion.reason)}` : '';
  element('columns').replaceChildren(
    ...columns.map(({ name, numeric, aside }) =>
      make(
        'label',
        {},
        make('input', { type: 'checkbox', value: name }),
        ` ${name}${aside ? ` (${aside})` : numeric ? '' : ' (text)'}`,
      ),
    ),
  );
  const called = (role: string) => columns.find(({ name }) => name.toLowerCase() === role)?.name ?? '';
  showFields({ id: called('id'), time: called('time'), response: called('response'), ...suggestion?.roles });
  tickNumeric(true);
  suitMethod();
}

export function chosenJob(): Job {
  const typed = { ...typedIn(element('choices')), k: `${field('least').value}..${field('most').value}` };
  if (!takes('columns')) return { method: method().name, typed };
  const columns = boxes().flatMap(({ checked, value }) => (checked ? value : []));
  if (columns.length === 0) throw new Error('Tick at least one column to cluster.');
  return { method: method().name, typed, columns };
}
