import { Markup, markup } from '../../drawing/markup.js';
import { colorOf } from '../../drawing/style.js';
import { readAnyModel } from '../../predict/read-model.js';
import type { Field, ShortFormModel } from '../../predict/short-form/model.js';
import { calculatorHash, calculatorScript } from '../../runtime/calculator-script.js';
import { invalidData } from '../../runtime/errors.js';
import { type OptionsOf, checkOptions } from '../../runtime/options.js';
import { isRecord } from '../../runtime/rules.js';
import { listed } from '../../runtime/words.js';
import type { ShortFormResult } from '../../short-form/result.js';
import { classWarnings } from '../../short-form/warnings.js';
import { AGREEMENT_NOTE, accuracySentence, shortFormNames } from '../../short-form/words.js';
import { htmlHead } from '../html-head.js';
import { reportOptions } from '../options.js';

const { title, labels, units, clusterNames } = reportOptions;
const calculatorOptions = { title, labels, units, clusterNames };
export type CalculatorOptions = OptionsOf<typeof calculatorOptions>;

const POLICY = `default-src 'none'; script-src '${calculatorHash}'; style-src 'unsafe-inline'; img-src data:; form-action 'none'; base-uri 'none'`;

const STYLES = new Markup(`
* { box-sizing: border-box }
body { max-width: 52rem; margin: 1.5rem auto; padding: 0 1rem; font: 16px/1.45 Helvetica, Arial, sans-serif; color: #222; background: white; overflow-wrap: anywhere }
h1 { font-size: 1.5rem; margin: 0 }
h2 { font-size: 1.1rem; margin: 0 0 0.6rem }
main { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(18rem, 100%), 1fr)); gap: 1.5rem 2.5rem; align-items: start; margin: 1.2rem 0 }
.field { margin-bottom: 0.8rem }
label { display: block; margin-bottom: 0.2rem; font-weight: bold }
input, select, button { font: inherit; color: inherit; padding: 0.4rem 0.6rem; border: 1px solid #666; border-radius: 4px; background: white }
input, select { width: 100% }
:focus-visible { outline: 3px solid #0072b2; outline-offset: 1px }
[aria-invalid='true'] { border: 2px solid #a4260c }
.field p { margin: 0.25rem 0 0; font-size: 0.85rem }
.hint, footer { color: #555; font-size: 0.85rem }
.message { color: #a4260c; font-weight: bold }
.notice { border-left: 4px solid #222; background: #f4f4f4; padding: 0.5rem 0.8rem }
section { position: sticky; top: 1rem }
#verdict { font-weight: bold; margin: 0 }
#remark { margin: 0.2rem 0 0.8rem }
.class { display: grid; grid-template-columns: 1fr auto; gap: 0.15rem 0.6rem; margin-bottom: 0.7rem; font-variant-numeric: tabular-nums }
.track { grid-column: 1 / -1; background: #ececec }
.bar { height: 1rem; width: 0; print-color-adjust: exact }
`);

function hintsFor(field: Field, { preparation }: ShortFormModel): string[] {
  const skips = preparation?.skips.filter(({ column }) => column === field.name) ?? [];
  return [
    ...(field.levels ? [] : [`The data ranged from ${field.min} to ${field.max}.`]),
    ...(preparation?.censored.includes(field.name) ? ['A limit may be entered with < or >.'] : []),
    ...skips.map(({ gate, levels, value }) => `Enter ${value} if ${gate} is ${listed(levels.map(String))}.`),
  ];
}

function fieldMarkup(
  model: ShortFormModel,
  j: number,
  unit: string | undefined,
  given: string | undefined,
): Markup {
  const field = model.fields[j];
  const shared = markup`id="field-${j}" aria-describedby="hint-${j} message-${j}"`;
  const choices = field.levels?.map((level, at) => markup`<option value="${at}">${String(level)}</option>`);
  const control = choices
    ? markup`<select ${shared}><option value="">(not known)</option>${choices}</select>`
    : markup`<input ${shared} type="text" spellcheck="false">`;
  const label = given ?? field.label;
  const name = label ? `${label} [${field.name}]` : field.name;
  return markup`<div class="field"><label for="field-${j}"><span class="name">${name}</span>${unit && ` (${unit})`}</label>${control}
<p class="hint" id="hint-${j}">${hintsFor(field, model).join(' ')}</p><p class="message" id="message-${j}"></p></div>\n`;
}

function classMarkup(name: string, c: number): Markup {
  return markup`<div class="class"><span class="name">${name}</span><span class="probability"></span><div class="track"><div class="bar" style="background:${colorOf(c)}"></div></div></div>\n`;
}

/**
 * A short form as one HTML page that works out a subject's class probabilities. It needs no other file and makes no request.
 *
 * @example
 * const html = calculator(await shortForm(result, data), { units: { systolic: 'mmHg' } });
 */
export function calculator(result: ShortFormResult, options?: CalculatorOptions): string {
  const given = checkOptions(options, calculatorOptions);
  const { method, model } = readAnyModel(result);
  const isWhole =
    !method &&
    Array.isArray(result.classes) &&
    result.classes.every(isRecord) &&
    result.classes.length === model.shares.length &&
    [result.accuracy, result.lower, result.upper].every(Number.isFinite);
  if (!isWhole) throw invalidData('A calculator is made from the whole result of shortForm.');
  const heading = given.title ?? 'Class calculator';
  const unitOf = new Map(Object.entries(given.units ?? {}));
  const labelOf = new Map(Object.entries(given.labels ?? {}));
  const names = shortFormNames(result, given.clusterNames);
  // The other warnings may name subjects of the data, and the page is made to be passed on.
  const warnings = classWarnings(result.classes.map((each, c) => ({ ...each, name: names[c] })));
  return markup`${htmlHead(heading, POLICY, STYLES)}
<body>
<h1>${heading}</h1>
<p class="notice">For research only. This is not a validated medical device.</p>
<noscript><p class="notice">The calculator needs JavaScript.</p></noscript>
<main>
<form autocomplete="off" data-model="${JSON.stringify(model)}">
<h2>Values</h2>
<p class="hint">Leave a field blank if its value is not known.</p>
${model.variables.map((name, j) => fieldMarkup(model, j, unitOf.get(name), labelOf.get(name)))}<button type="reset">Clear</button>
</form>
<section aria-labelledby="probabilities">
<h2 id="probabilities">Class probabilities</h2>
<div role="status"><p id="verdict"></p><p id="remark"></p></div>
${names.map(classMarkup)}</section>
</main>
<footer>
<p>Each probability is the chance that the full model would put the subject in that class. ${accuracySentence(result)} ${AGREEMENT_NOTE}</p>
${warnings.map(({ message }) => markup`<p>${message}</p>`)}
<p>Nothing that you enter leaves this page. Made with Lacuna ${result.version}.</p>
</footer>
<script>${new Markup(calculatorScript)}</script>
</body>
</html>
`.text;
}
