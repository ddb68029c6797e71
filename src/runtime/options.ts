import { LacunaError } from './errors.js';
import { nearestName, show, showAll, withCommas } from './words.js';

/** Throws unless `value` suits the option called `name`. */
export type Rule = (value: unknown, name: string) => void;
export type Rules<Options> = { [Name in keyof Options]-?: Rule };

export function invalidOption(name: string, expected: string, value: unknown): LacunaError {
  return new LacunaError('invalid-option', `\`${name}\` must be ${expected}, but is ${show(value)}.`);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Returns the options that were given. `null` and `undefined` mean not given, so saved settings can be reused. */
export function checkOptions<Options extends object>(
  options: Options | undefined,
  rules: Rules<Options>,
): Options {
  if (!isRecord(options ?? {})) {
    throw new LacunaError('invalid-option', `The options must be an object, but are ${show(options)}.`);
  }
  const known = rules as Record<string, Rule>;
  const given: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options ?? {})) {
    if (!Object.hasOwn(known, name)) {
      const nearest = nearestName(name, Object.keys(known));
      const hint = nearest
        ? `Did you mean \`${nearest}\`?`
        : `The options are: ${Object.keys(known).join(', ')}.`;
      throw new LacunaError('invalid-option', `There is no option ${show(name)}. ${hint}`);
    }
    if (value === undefined || value === null) continue;
    known[name](value, name);
    given[name] = value;
  }
  return given as Options;
}

export function required<Value>(value: Value | undefined, name: string, meaning: string): Value {
  if (value === undefined) throw new LacunaError('invalid-option', `\`${name}\` is required: ${meaning}.`);
  return value;
}

export function rule(expected: string, holds: (value: unknown) => boolean): Rule {
  return (value, name) => {
    if (!holds(value)) throw invalidOption(name, expected, value);
  };
}

export function numberRule(expected: string, holds: (value: number) => boolean): Rule {
  return rule(expected, (value) => typeof value === 'number' && Number.isFinite(value) && holds(value));
}

export function wholeNumber(least: number, most: number): Rule {
  return numberRule(
    `a whole number from ${withCommas(least)} to ${withCommas(most)}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  );
}

export function oneOf(choices: readonly unknown[]): Rule {
  return rule(`one of ${showAll(choices)}`, (value) => choices.includes(value));
}

export function listOf(item: Rule): Rule {
  return (value, name) => {
    if (!Array.isArray(value)) throw invalidOption(name, 'a list', value);
    for (const each of value) item(each, name);
  };
}

/** One value, or a list of at least one. */
export function oneOrMore(item: Rule): Rule {
  return (value, name) => (Array.isArray(value) && value.length > 0 ? listOf(item) : item)(value, name);
}

export const positiveNumber = numberRule('a number above 0', (value) => value > 0);
export const share = numberRule('a number from 0 to 1', (value) => value >= 0 && value <= 1);
export const flag = rule('true or false', (value) => typeof value === 'boolean');
export const text = rule('text', (value) => typeof value === 'string');
