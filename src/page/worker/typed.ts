import { readOptionText } from '../../io/option-text.js';
import type { Declarations, OptionsOf } from '../../runtime/options.js';
import type { Typed } from '../messages.js';

/** Reads each field as the command line reads its flag. The library checks the values. */
export function optionsOf<Declared extends Declarations>(
  declared: Declared,
  typed: Typed,
): OptionsOf<Declared> {
  const read = ([name, text]: [string, string]) => {
    const { syntax = { kind: 'text' } } = declared[name].rule;
    try {
      return [name, readOptionText(syntax, text)] as const;
    } catch (cause) {
      throw new Error(`Check \`${name}\`. ${(cause as Error).message}`, { cause });
    }
  };
  return Object.fromEntries(Object.entries(typed).map(read)) as OptionsOf<Declared>;
}
