// A column as categories, with the one first that the others are compared with.
import { distinctValues } from '../data/encoding.js';
import { foldLevel } from '../data/similar-levels.js';
import type { Value } from '../data/table.js';
import type { Variable } from '../data/variable.js';
import { optionError } from '../runtime/errors.js';
import { show, showAll } from '../runtime/words.js';

export type Categories = Variable & { levels: Value[] };

/** The values that occur, in the order of the levels. Undefined if there are more than `most`. */
export function seenLevels({ values, levels }: Variable, most: number): Value[] | undefined {
  return distinctValues(values, most)?.map((code) => levels?.[code] ?? code + 0);
}

export function matchingLevel(seen: readonly Value[], wanted: Value): Value | undefined {
  return (
    seen.find((value) => value === wanted) ?? seen.find((value) => foldLevel(value) === foldLevel(wanted))
  );
}

/** The level of column `name` that an option asks for. */
export function namedLevel(name: string, seen: readonly Value[], wanted: Value, option: string): Value {
  const found = matchingLevel(seen, wanted);
  if (found !== undefined) return found;
  throw optionError(`\`${option}\` has ${show(wanted)}, but column ${show(name)} has only ${showAll(seen)}.`);
}

/** Any value that is not among the `levels` becomes a gap. */
export function recoded({ name, values, levels: old }: Variable, levels: Value[]): Categories {
  const codes = new Map(levels.map((level, code) => [level, code]));
  return { name, levels, values: values.map((code) => codes.get(old?.[code] ?? code) ?? NaN) };
}

export function withFirstLevel(variable: Variable, seen: Value[], first: Value): Categories {
  return recoded(variable, [first, ...seen.filter((level) => level !== first)]);
}
