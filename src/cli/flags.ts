// Flags are declared options in kebab case.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { choicesOf, readOptionText } from '../io/option-text.js';
import { type CsvOptions, guardOptions } from '../io/write-csv.js';
import {
  type Declaration,
  type Declarations,
  type OptionsOf,
  defaultText,
  optionGroup,
} from '../runtime/options.js';
import { type Syntax, flag, text } from '../runtime/rules.js';
import { kebabCase } from '../runtime/words.js';
import { forTerminal } from './terminal.js';

export type Flags = Record<string, unknown>;

export const QUIET = {
  rule: flag,
  default: false,
  help: 'Nothing on standard error but warnings and errors',
};

/** The flags of a command's output. `json` and `out` say what they do there. */
export function outputOptions(json: string, out: string) {
  return optionGroup('Output', {
    json: { rule: flag, default: false, help: json },
    out: { rule: text, help: out },
    ...guardOptions,
    quiet: QUIET,
  });
}

const GROUP_ORDER = ['Data', 'Columns', 'Clustering'];
const LAST_GROUPS = ['Running', 'Reading', 'Output'];

function placeholder(syntax: Syntax): string {
  if (syntax.kind === 'list') return syntax.of.kind === 'column' ? 'columns' : 'a,b';
  if (syntax.kind === 'byColumn') return 'column=value';
  return {
    text: 'text',
    column: 'column',
    number: 'n',
    choice: 'name',
    switch: 'true|false',
    range: 'a..b',
    either: 'value',
  }[syntax.kind];
}

function helpFor(name: string, declaration: Declaration, syntax: Syntax): string {
  const choices = choicesOf(syntax).map(kebabCase);
  const usual = defaultText(declaration);
  const notes = [
    choices.length > 0 && choices.join(' | '),
    declaration.example !== undefined && `as in --${kebabCase(name)} ${declaration.example}`,
    usual !== undefined && `default: ${declaration.default === undefined ? usual : kebabCase(usual)}`,
  ].filter(Boolean);
  return `${declaration.help}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`;
}

function flagFor(name: string, declaration: Declaration, syntax: Syntax): Option {
  const { help, default: usual } = declaration;
  if (syntax.kind === 'switch' && usual === true)
    return new Option(
      `--no-${kebabCase(name)}`,
      forTerminal(`Do not ${help[0].toLowerCase()}${help.slice(1)}`),
    );
  if (syntax.kind === 'switch' && usual === false)
    return new Option(`--${kebabCase(name)}`, forTerminal(help));
  const bare = syntax.kind === 'either' && syntax.forms.some(({ kind }) => kind === 'switch');
  const value = bare ? `[${placeholder(syntax)}]` : `<${placeholder(syntax)}>`;
  return new Option(
    `--${kebabCase(name)} ${value}`,
    forTerminal(helpFor(name, declaration, syntax)),
  ).argParser((typed: string, earlier: unknown) => {
    try {
      return readOptionText(syntax, typed, earlier);
    } catch (error) {
      throw new InvalidArgumentError((error as Error).message);
    }
  });
}

/** Adds a flag for each option that can be written as text. Of two with one name, the first counts. */
export function addFlags(command: Command, ...sets: Declarations[]): Command {
  const rank = ({ group = '' }: Declaration) =>
    GROUP_ORDER.includes(group)
      ? GROUP_ORDER.indexOf(group) - GROUP_ORDER.length
      : LAST_GROUPS.indexOf(group) + 1;
  const declared = sets
    .flatMap((set) => Object.entries(set))
    .filter(([name], at, all) => all.findIndex(([other]) => other === name) === at)
    .sort(([, a], [, b]) => rank(a) - rank(b));
  for (const [name, declaration] of declared) {
    const { syntax } = declaration.rule;
    if (!syntax) continue;
    const flags = [flagFor(name, declaration, syntax)];
    if (syntax.kind === 'either' && declaration.default === true)
      flags.push(new Option(`--no-${kebabCase(name)}`, `The same as --${kebabCase(name)} false`));
    for (const each of flags) command.addOption(each.helpGroup(`${declaration.group ?? 'Options'}:`));
  }
  return command;
}

/** The flags that were given for these options. The library checks their values. */
export function optionsFrom<Declared extends Declarations>(
  flags: Flags,
  declared: Declared,
): OptionsOf<Declared> {
  const isGiven = ([name, value]: [string, unknown]) =>
    // A flag that turns something off reads as true when it is absent.
    Object.hasOwn(declared, name) && !(value === true && declared[name].default === true);
  return Object.fromEntries(Object.entries(flags).filter(isGiven)) as OptionsOf<Declared>;
}

export const csvOptionsFrom = (flags: Flags): CsvOptions => optionsFrom(flags, guardOptions);
