// An option is declared once. Its type, its check, its default, its flag, its field on the page and its row in the
// docs all come from that declaration.
import { optionError } from './errors.js';
import { type Rule, type ValueOf, isRecord } from './rules.js';
import { nearestName, show } from './words.js';

export interface Declaration {
  rule: Rule;
  /** One line, with other options' names in backticks. */
  help: string;
  /** The value that applies when none is given. */
  default?: unknown;
  /** In words, what applies when no one value does. */
  otherwise?: string;
  /** As text on the command line, where the rule leaves that unclear. */
  example?: string;
  /** Whether most runs set it, so that the page shows it unfolded. */
  common?: boolean;
  /** Its heading in the help and on the page. */
  group?: string;
}

export type Declarations = Readonly<Record<string, Declaration>>;

/** The options that some declarations describe, as a caller gives them. */
export type OptionsOf<Declared extends Declarations> = {
  -readonly [Name in keyof Declared]?: ValueOf<Declared[Name]['rule']>;
};

/** The same, with each default filled in. */
export type WithDefaults<Declared extends Declarations> = OptionsOf<Declared> & {
  [Name in keyof Declared as Declared[Name] extends { default: unknown } ? Name : never]: ValueOf<
    Declared[Name]['rule']
  >;
};

/** Declares options under one heading. */
export function optionGroup<Declared extends Declarations>(group: string, declared: Declared): Declared {
  return Object.fromEntries(
    Object.entries(declared).map(([name, declaration]) => [name, { ...declaration, group }]),
  ) as Declared;
}

/** A function that has no flags may give bare rules. */
export type Rules<Options> = { readonly [Name in keyof Options]-?: Rule | Declaration };

/** Returns the options that were given. `null` and `undefined` mean not given, so saved settings can be reused. */
export function checkOptions<Options extends object>(
  options: Options | undefined,
  rules: NoInfer<Rules<Options>>,
): Options {
  if (!isRecord(options ?? {})) {
    throw optionError(`The options must be an object, but are ${show(options)}.`);
  }
  const known = rules as Record<string, Rule | Declaration>;
  const given: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options ?? {})) {
    if (!Object.hasOwn(known, name)) {
      const nearest = nearestName(name, Object.keys(known));
      const hint = nearest
        ? `Did you mean \`${nearest}\`?`
        : `The options are: ${Object.keys(known).join(', ')}.`;
      throw optionError(`There is no option ${show(name)}. ${hint}`);
    }
    if (value === undefined || value === null) continue;
    const entry = known[name];
    ('rule' in entry ? entry.rule : entry).check(value, name);
    given[name] = value;
  }
  return given as Options;
}

/** `given` must have been checked. */
export function withDefaults<Declared extends Declarations>(
  given: NoInfer<OptionsOf<Declared>>,
  declared: Declared,
): WithDefaults<Declared> {
  const all: Record<string, unknown> = { ...given };
  for (const [name, declaration] of Object.entries(declared))
    if ('default' in declaration) all[name] ??= declaration.default;
  return all as WithDefaults<Declared>;
}

/** Checks the options, and fills in their defaults. */
export function readOptions<Declared extends Declarations>(
  options: NoInfer<OptionsOf<Declared>> | undefined,
  declared: Declared,
): WithDefaults<Declared> {
  return withDefaults(checkOptions<object>(options, declared), declared);
}

/** The default in words, if there is one. */
export function defaultText({ default: value, otherwise }: Declaration): string | undefined {
  if (value === undefined) return otherwise;
  return typeof value === 'string' ? value : JSON.stringify(value).replace(/["[\]]/g, '');
}

export function required<Value>(value: Value | undefined, name: string, meaning: string): Value {
  if (value === undefined) throw optionError(`\`${name}\` is required: ${meaning}.`);
  return value;
}

/** Each option as plain data, and null where it was left open. How a job is run is no part of its result. */
export function givenSettings(given: object, declared: Declarations): Record<string, unknown> {
  const values = new Map(Object.entries(given));
  const names = Object.keys(declared).filter((name) => name === 'seed' || declared[name].group !== 'Running');
  return jsonCopy(Object.fromEntries(names.map((name) => [name, values.get(name) ?? null])));
}

/** For a result's settings: it shares nothing with the caller's options, and holds nothing that JSON cannot. */
export function jsonCopy<Settings>(settings: Settings): Settings {
  return JSON.parse(JSON.stringify(settings)) as Settings;
}
