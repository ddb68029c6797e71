// What an option's value may be. A rule checks a value, gives the option its type, and says how it is written as text.
import { type LacunaError, optionError } from './errors.js';
import { show, showAll, withCommas } from './words.js';

/** How a value is written in a flag or a field. Plain data, which `io/option-text.ts` reads. */
export type Syntax =
  | { kind: 'text' | 'switch' | 'range' }
  | { kind: 'column'; several?: boolean }
  | { kind: 'number'; whole: boolean }
  | { kind: 'choice'; choices: readonly string[] }
  | { kind: 'list' | 'byColumn'; of: Syntax }
  | { kind: 'either'; forms: readonly Syntax[] };

export interface Rule<Value = unknown> {
  /** What it accepts, in words. */
  expected: string;
  holds(value: unknown): value is Value;
  /** Throws unless `value` suits the option called `name`. */
  check(value: unknown, name: string): void;
  /** None for a value that only a program can give. */
  syntax?: Syntax;
}

export type ValueOf<Of> = Of extends Rule<infer Value> ? Value : never;

export function invalidOption(name: string, expected: string, value: unknown): LacunaError {
  return optionError(`\`${name}\` must be ${expected}, but is ${show(value)}.`);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function rule<Value>(
  expected: string,
  test: (value: unknown) => boolean,
  syntax?: Syntax,
): Rule<Value> {
  return {
    expected,
    syntax,
    holds: (value): value is Value => test(value),
    check(value, name) {
      if (!test(value)) throw invalidOption(name, expected, value);
    },
  };
}

export function numberRule(expected: string, holds: (value: number) => boolean, whole = false): Rule<number> {
  return rule(expected, (value) => typeof value === 'number' && Number.isFinite(value) && holds(value), {
    kind: 'number',
    whole,
  });
}

export function numberFrom(least: number, most: number): Rule<number> {
  const written = (end: number) =>
    Math.abs(end) < 1e6 ? withCommas(end) : end.toExponential().replace('+', '');
  return numberRule(
    `a number from ${written(least)} to ${written(most)}`,
    (value) => value >= least && value <= most,
  );
}

export function wholeNumber(least: number, most: number): Rule<number> {
  return numberRule(
    `a whole number from ${withCommas(least)} to ${withCommas(most)}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
    true,
  );
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]): Rule<Choice> {
  const expected = choices.length === 1 ? show(choices[0]) : `one of ${showAll(choices, 20)}`;
  return rule(expected, (value) => choices.includes(value as Choice), { kind: 'choice', choices });
}

/** A wrong item is named by its own rule. */
function collection<Value>(
  kind: 'list' | 'byColumn',
  item: Rule,
  itemsOf: (value: unknown) => readonly unknown[] | undefined,
): Rule<Value> {
  const whole = kind === 'list' ? 'a list' : 'an object';
  return {
    expected: `${whole}, each value ${item.expected}`,
    syntax: item.syntax && { kind, of: item.syntax },
    holds: (value): value is Value => itemsOf(value)?.every((each) => item.holds(each)) ?? false,
    check(value, name) {
      const items = itemsOf(value);
      if (!items) throw invalidOption(name, whole, value);
      for (const each of items) item.check(each, name);
    },
  };
}

export function listOf<Item>(item: Rule<Item>): Rule<readonly Item[]> {
  return collection('list', item, (value) => (Array.isArray(value) ? Array.from(value) : undefined));
}

export function byColumn<Item>(item: Rule<Item>): Rule<Readonly<Record<string, Item>>> {
  return collection('byColumn', item, (value) => (isRecord(value) ? Object.values(value) : undefined));
}

/** One value, or a list of at least one. */
export function oneOrMore<Item>(item: Rule<Item>): Rule<Item | readonly Item[]> {
  const list = listOf(item);
  const ruleFor = (value: unknown): Rule => (Array.isArray(value) && value.length > 0 ? list : item);
  return {
    ...list,
    expected: `${item.expected}, or a list of such`,
    holds: (value): value is Item => ruleFor(value).holds(value),
    check: (value, name) => ruleFor(value).check(value, name),
  };
}

export function either<const Forms extends readonly Rule[]>(
  expected: string,
  ...forms: Forms
): Rule<ValueOf<Forms[number]>> {
  return rule(expected, (value) => forms.some((form) => form.holds(value)), {
    kind: 'either',
    forms: forms.flatMap(({ syntax }) => syntax ?? []),
  });
}

/** The values of a rule that also pass `test`. */
export function narrowed<Value>(wide: Rule<Value>, expected: string, test: (value: Value) => boolean) {
  return rule<Value>(expected, (value) => wide.holds(value) && test(value), wide.syntax);
}

const isText = (value: unknown) => typeof value === 'string';

export const anyNumber = numberRule('a number', () => true);
export const positiveNumber = numberRule('a number above 0', (value) => value > 0);
export const share = numberFrom(0, 1);
export const flag = rule<boolean>('true or false', (value) => typeof value === 'boolean', { kind: 'switch' });
export const text = rule<string>('text', isText, { kind: 'text' });
export const columnName = rule<string>('text', isText, { kind: 'column' });
export const columnNames = listOf(columnName);
/** Its text is kept whole, since only the table tells a name with a comma from a list. */
export const columnOrSeveral: Rule<string | readonly string[]> = {
  ...oneOrMore(columnName),
  syntax: { kind: 'column', several: true },
};

export const limits = rule<{ min?: number; max?: number }>(
  'limits such as { min: 0, max: 120 }',
  (value) =>
    isRecord(value) &&
    Object.entries(value).every(
      ([side, limit]) => ['min', 'max'].includes(side) && Number.isFinite(limit ?? 0),
    ),
  { kind: 'range' },
);
