// Options as they are typed in a flag or a field. This only turns text into values; the option's rule checks those.
import Papa from 'papaparse';
import { LacunaError } from '../runtime/errors.js';
import type { Syntax } from '../runtime/rules.js';

const isNumeral = (text: string) => text.trim() !== '' && !Number.isNaN(Number(text));
const miswritten = (advice: string) => new LacunaError('invalid-option', advice);

/** Letter case and hyphens do not matter: xie-beni is xieBeni. */
function choiceFor(text: string, choices: readonly string[]): string | undefined {
  const plain = (name: string) => name.toLowerCase().replaceAll('-', '');
  return choices.find((choice) => plain(choice) === plain(text));
}

/** Comma-separated, with quotes around an item that has a comma. */
function itemsOf(text: string): string[] {
  const [items = []] = Papa.parse<string[]>(text, { delimiter: ',' }).data;
  return items.map((item) => item.trim()).filter(Boolean);
}

function readNumber(text: string): number {
  if (!isNumeral(text)) throw miswritten('It must be a number.');
  return Number(text);
}

/** Of several forms, the one that the text has the marks of; else the one that takes any text; else the first. */
function formOf(text: string, forms: readonly Syntax[]): Syntax {
  const isMarked = (form: Syntax) =>
    (form.kind === 'byColumn' && text.includes('=')) ||
    (form.kind === 'switch' && /^(true|false)$/i.test(text)) ||
    (form.kind === 'range' && text.includes('..')) ||
    (form.kind === 'choice' && choiceFor(text, form.choices) !== undefined) ||
    (form.kind === 'number' && isNumeral(text) && (!form.whole || /^\d+$/.test(text)));
  return forms.find(isMarked) ?? forms.find(({ kind }) => kind === 'list' || kind === 'text') ?? forms[0];
}

/** Commas part the items, so a list inside one is joined by plus signs. */
function readItem(syntax: Syntax, text: string): unknown {
  if (syntax.kind !== 'list') return readOptionText(syntax, text);
  return text.split('+').flatMap((each) => (each ? [readOptionText(syntax.of, each)] : []));
}

/** `earlier` is what the same flag gave before, to which a list or a value by column adds. */
export function readOptionText(syntax: Syntax, text: string, earlier?: unknown): unknown {
  switch (syntax.kind) {
    case 'text':
      return text;
    case 'column':
      return syntax.several && earlier !== undefined ? [earlier, text].flat() : text;
    case 'number':
      return readNumber(text);
    case 'choice':
      return choiceFor(text, syntax.choices) ?? text;
    case 'switch':
      if (!/^(true|false)$/i.test(text)) throw miswritten('It must be true or false.');
      return text.toLowerCase() === 'true';
    case 'range': {
      const ends = text.split('..');
      if (ends.length !== 2) throw miswritten('Write a range as 2..8.');
      return { ...(ends[0] && { min: readNumber(ends[0]) }), ...(ends[1] && { max: readNumber(ends[1]) }) };
    }
    case 'list':
      return [
        ...(Array.isArray(earlier) ? (earlier as unknown[]) : []),
        ...itemsOf(text).map((item) => readItem(syntax.of, item)),
      ];
    case 'byColumn': {
      const entries = itemsOf(text).map((item) => {
        const at = item.lastIndexOf('=');
        if (at < 0) throw miswritten('Write it as column=value,column=value.');
        return [item.slice(0, at), readItem(syntax.of, item.slice(at + 1))] as const;
      });
      return { ...(typeof earlier === 'object' ? earlier : {}), ...Object.fromEntries(entries) };
    }
    case 'either':
      return readOptionText(formOf(text, syntax.forms), text, earlier);
  }
}

/** The words that a value may be, or hold. */
export function choicesOf(syntax: Syntax): string[] {
  if (syntax.kind === 'choice') return [...syntax.choices];
  if (syntax.kind === 'either') return [...new Set(syntax.forms.flatMap(choicesOf))];
  return 'of' in syntax ? choicesOf(syntax.of) : [];
}
