// What runs in the calculator. It makes a table of one row from the fields, and scores it as `predict` does.
import { readNumber } from '../../data/numerals.js';
import { type Table, type Value, toLevels } from '../../data/table.js';
import type { ShortFormModel } from '../../predict/short-form/model.js';
import { scoreTable } from '../../predict/short-form/score-table.js';
import { highest } from '../../predict/short-form/scoring.js';
import { splitLimit } from '../../prepare/censored.js';
import { listed } from '../../runtime/words.js';

const all = <Found extends HTMLElement>(selector: string) => [...document.querySelectorAll<Found>(selector)];
const [form] = all<HTMLFormElement>('form');
const model = JSON.parse(form.dataset.model ?? '') as ShortFormModel;
const controls = all<HTMLInputElement | HTMLSelectElement>('.field input, .field select');
const [messages, bars, figures] = ['.message', '.bar', '.probability'].map((selector) => all(selector));
const [labels, names] = ['.field .name', '.class .name'].map((selector) =>
  all(selector).map(({ textContent }) => textContent ?? ''),
);
const [verdict, remark] = all('#verdict, #remark');

/** A field's cell, or what keeps its text from being one. */
function readField(j: number): { cell: Value | null; fault?: string } {
  const text = controls[j].value.trim();
  const { levels } = model.fields[j];
  if (text === '') return { cell: null };
  if (levels) return { cell: levels[Number(text)] };
  // 1,250 is one and a quarter in some countries, and over a thousand in others.
  if (text.includes(','))
    return {
      cell: null,
      fault: 'Write the number without a comma, and with a point for decimals, as in 1.5.',
    };
  if (Number.isNaN(readNumber(splitLimit(text).numeral, '.')))
    return {
      cell: null,
      fault: 'This is not a number. Enter one without its unit, or leave the field blank.',
    };
  return { cell: text };
}

/** No probability is shown as certain, or as impossible, unless it is. */
function asPercent(probability: number): string {
  if (probability > 0 && probability < 0.001) return '<0.1%';
  return probability > 0.999 ? '>99.9%' : `${(100 * probability).toFixed(1)}%`;
}

function show(probabilities: Float64Array | undefined, finding: string, caveats: string[]): void {
  figures.forEach((figure, c) => {
    figure.textContent = probabilities ? asPercent(probabilities[c]) : '–';
    figure.dataset.value = probabilities ? String(probabilities[c]) : '';
    bars[c].style.width = `${100 * (probabilities?.[c] ?? 0)}%`;
  });
  verdict.textContent = finding;
  remark.textContent = caveats.join(' ');
}

function update(): void {
  const read = controls.map((_, j) => readField(j));
  const table: Table = {
    kind: 'table',
    rowCount: 1,
    columns: model.variables.map((name, j) => ({ kind: 'text', name, ...toLevels(1, () => read[j].cell) })),
  };
  const { notes, equations, posterior } = scoreTable(model, table);
  const notesOn = (j: number) => notes.filter(({ column }) => column === model.variables[j]);
  controls.forEach((control, j) => {
    const remarks = notesOn(j).map((note) => `This value ${note.remark}.`);
    messages[j].textContent = read[j].fault ?? remarks.join(' ');
    control.setAttribute('aria-invalid', String(read[j].fault !== undefined));
  });

  const [equation] = equations;
  const faulty = labels.filter((_, j) => read[j].fault);
  const unused = labels.filter((_, j) => !equation?.variables.includes(j));
  const noted = labels.filter((_, j) => notesOn(j).length > 0);
  const warning = noted.length > 0 ? [`See the warning at ${listed(noted, Infinity)}.`] : [];
  const blanks = `Worked out without ${listed(unused, Infinity)}, by an equation for the other fields alone.`;
  if (faulty.length > 0) show(undefined, `Correct ${listed(faulty, Infinity)} to see the probabilities.`, []);
  else if (!equation)
    show(posterior, 'No value to go by.', ["These are only the classes' shares in the data.", ...warning]);
  else
    show(
      posterior,
      `Most likely: ${names[highest(posterior)]}`,
      unused.length > 0 ? [blanks, ...warning] : warning,
    );
}

form.addEventListener('input', update);
form.addEventListener('submit', (event) => event.preventDefault());
// The event comes before the fields are cleared.
form.addEventListener('reset', () => setTimeout(update));
addEventListener('pageshow', update);
update();
