// In the worker: from what was typed in the fields to options, and to the command that has the same flags.
import { readOptionText } from '../io/option-text.js';
import type { Method } from '../methods/method.js';
import { quoted, written } from '../inspect/command.js';
import type { Declarations } from '../runtime/options.js';
import { kebabCase } from '../runtime/words.js';
import type { Job, Typed } from './messages.js';

export function optionsOf(declared: Declarations, typed: Typed): object {
  const read = ([name, text]: [string, string]) => {
    const { syntax = { kind: 'text' } } = declared[name].rule;
    try {
      return [name, readOptionText(syntax, text)] as const;
    } catch (cause) {
      throw new Error(`Check the field ${name}. ${(cause as Error).message}`, { cause });
    }
  };
  return Object.fromEntries(Object.entries(typed).map(read));
}

export function commandOf(
  { command, options }: Method,
  file: string,
  { typed, columns }: Job,
  na: string[],
): string {
  const lists = { ...(columns && { columns: written(columns) }), ...(na.length > 0 && { na: written(na) }) };
  const flags = Object.entries({ ...typed, ...lists }).flatMap(([name, text]) => {
    const usual =
      Object.hasOwn(options, name) && options[name].rule.syntax?.kind === 'switch'
        ? options[name].default
        : undefined;
    if (typeof usual === 'boolean')
      return text === String(usual) ? [] : `--${usual ? 'no-' : ''}${kebabCase(name)}`;
    // A value that begins with a minus would be taken for a flag.
    return text.startsWith('-') ? `--${kebabCase(name)}=${text}` : [`--${kebabCase(name)}`, text];
  });
  return ['lacuna', command, file.startsWith('-') ? `./${file}` : file, ...flags, '--out', 'results']
    .map(quoted)
    .join(' ');
}
