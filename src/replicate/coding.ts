// Brings a column of the second cohort's regressions to the coding and unit of the first, or says why it has another.
import { type Column, type Table, type Value, toLevels } from '../data/table.js';
import { MOST_LEVELS } from '../data/roles.js';
import { type Variable, atLimits, toVariable } from '../data/variable.js';
import { seenLevels } from '../outcome/categories.js';
import { readFollowUp } from '../outcome/limits.js';
import { log } from '../runtime/elementary.js';
import { optionError } from '../runtime/errors.js';
import { figure, show, showAll } from '../runtime/words.js';
import { type ByCluster, type Partition, levelKey, momentsBy, pooled } from './features.js';
import type { RelatedColumn } from './related-columns.js';
import { isReversed } from './reversal.js';

/** What the user says of the second cohort's column. */
export interface Declared {
  /** Its event or its control. */
  marked?: Value;
  codes?: readonly Value[];
  factor?: number;
}

export interface Use {
  /** A count has no unit that a rate ratio depends on. */
  role: 'amount' | 'count' | 'follow-up' | 'event' | 'categories' | 'arms' | 'covariate';
  /** The first cohort's event or control. */
  marked: Value | null;
}

export interface Second {
  table: Table;
  mass: Float64Array;
  partition: Partition;
}

export interface Aligned {
  column: Column;
  /** How it differs from the first cohort's, and the option that settles that. */
  fault?: { sign: string; remedy: string };
}

const LEAST_REVERSAL = 0.15;
// Studies differ in how long they follow up, but weeks, months and years differ by more.
const FACTORS = { followUp: 3, spread: 3, meanAndSpread: 1.6 };
// In standard deviations: codes that start one higher move their mean by more.
const LEAST_CODE_SHIFT = 0.5;

const sameAs = (level: Value) => (other: Value) => levelKey(other) === levelKey(level);
const lacking = (some: Value[], among: Value[]) => some.filter((level) => !among.some(sameAs(level)));
const otherValues = (seen: Value[], levels: Value[]) =>
  `has ${showAll(seen)}, where the first cohort had ${showAll(levels)}`;

function firstMoments({ means, sds, counts }: RelatedColumn): ByCluster {
  return means.map((mean, c) => {
    const sd = sds[c] ?? 0;
    return mean === null ? null : { mean, variance: sd * sd, weight: counts[c] ?? 0 };
  });
}

/** Over the clusters that both have, in the shares of the second. */
function atSecondShares(saved: RelatedColumn, values: Float64Array, { mass, partition }: Second) {
  const [first, second] = [firstMoments(saved), momentsBy(values, mass, partition)];
  const before = pooled(second.map((now, c) => now && first[c] && { ...first[c], weight: now.weight }));
  const now = pooled(second.map((each, c) => first[c] && each));
  return before && now && { before, now };
}

function unitFault(
  saved: RelatedColumn,
  variable: Variable,
  { role }: Use,
  second: Second,
): Aligned['fault'] {
  const both = atSecondShares(saved, atLimits(variable), second);
  if (!both || role === 'count' || variable.levels) return undefined;
  const { before, now } = both;
  const factor = before.mean * now.mean > 0 ? log(now.mean / before.mean) : 0;
  const spread = before.variance * now.variance > 0 ? log(now.variance / before.variance) / 2 : 0;
  const isRescaled =
    Math.abs(factor) > log(FACTORS.meanAndSpread) && Math.abs(spread - factor) < Math.abs(factor) / 2;
  const differs =
    role === 'follow-up'
      ? Math.abs(factor) > log(FACTORS.followUp)
      : isRescaled || Math.abs(spread) > log(FACTORS.spread);
  if (!differs) return undefined;
  const [was, is] = [before, now].map(
    ({ mean, variance }) => `${figure(mean)} (SD ${figure(Math.sqrt(variance))})`,
  );
  return {
    sign: `has a mean of ${is}, where the first cohort's figures give ${was}, as after a change of unit`,
    remedy: 'Give what it must be multiplied by in `unitFactors`, or 1 if the unit is the same.',
  };
}

function remedyFor({ role }: Use, levels: Value[] | null): string {
  const inOrder = levels && `its values for ${showAll(levels)}, in that order, in \`codes\``;
  const marked =
    role === 'event' ? 'its event in `events`' : role === 'arms' ? 'its control arm in `control`' : null;
  return `Name ${(levels && levels.length > 2 ? inOrder : marked) ?? inOrder}, or code it as the first cohort did.`;
}

function alignAmount(
  saved: RelatedColumn,
  column: Column,
  use: Use,
  { factor }: Declared,
  second: Second,
): Aligned {
  if (factor === undefined) {
    const { table } = second;
    const variable =
      use.role === 'follow-up' ? readFollowUp(table, column.name).time : toVariable(table, column);
    return { column, fault: unitFault(saved, variable, use, second) };
  }
  if (column.kind !== 'number' || column.censored)
    throw optionError(`\`unitFactors\` names ${show(column.name)}, which holds more than plain numbers.`);
  return {
    column: { kind: 'number', name: column.name, values: column.values.map((value) => value * factor) },
  };
}

/** The first cohort's value for each of those `seen`; a value that it has none for stays as it is. */
function translate(
  name: string,
  seen: Value[],
  levels: Value[],
  use: Use,
  { codes, marked }: Declared,
): Value[] {
  if (codes) {
    const unlisted = seen.filter((level) => !codes.some(sameAs(level)));
    if (unlisted.length > 0)
      throw optionError(`\`codes\` lacks ${showAll(unlisted)}, which column ${show(name)} has.`);
    return seen.map((level) => levels[codes.findIndex(sameAs(level))]);
  }
  const spelled = seen.map((level) => levels.find(sameAs(level)) ?? level);
  const { marked: own } = use;
  if (marked === undefined || own === null) return spelled;
  if (!seen.some(sameAs(marked)))
    throw optionError(`Column ${show(name)} has no ${show(marked)}, but only ${showAll(seen)}.`);
  const others = levels.filter((level) => !sameAs(own)(level));
  const isPair = seen.length === 2 && others.length === 1;
  return spelled.map((level) => {
    if (sameAs(marked)(level)) return own;
    if (isPair) return others[0];
    return sameAs(own)(level) ? (levels.find(sameAs(marked)) ?? marked) : level;
  });
}

function recoded({ name, values, levels }: Variable, seen: Value[], into: Value[]): Column {
  const valueAt = (row: number) => into[seen.indexOf(levels?.[values[row]] ?? values[row])] ?? null;
  return into.every((level) => typeof level === 'number')
    ? { kind: 'number', name, values: values.map((_, row) => Number(valueAt(row) ?? NaN)) }
    : { kind: 'text', name, ...toLevels(values.length, valueAt) };
}

function seemsReversed(
  saved: RelatedColumn,
  { values, levels }: Variable,
  last: Value,
  { mass, partition }: Second,
) {
  const isLast = values.map((value) =>
    Number.isNaN(value) ? NaN : Number(sameAs(last)(levels?.[value] ?? value)),
  );
  const [first, second] = [firstMoments(saved), momentsBy(isLast, mass, partition)];
  if (isReversed(first, second, LEAST_REVERSAL)) return true;
  // Where a level is rare, the clusters' own shares are hidden.
  const whole = pooled(second);
  return (
    first.includes(null) &&
    saved.share !== null &&
    isReversed([whole && { ...whole, mean: saved.share }], [whole], 2 * LEAST_REVERSAL)
  );
}

/** How the values of a column of categories show another coding. */
function codingSign(saved: RelatedColumn, variable: Variable, seen: Value[], use: Use, second: Second) {
  const { levels } = saved;
  if (!levels) {
    const both = atSecondShares(saved, variable.values, second);
    return both &&
      Math.abs(both.now.mean - both.before.mean) > LEAST_CODE_SHIFT * Math.sqrt(both.before.variance)
      ? `has codes with a mean of ${figure(both.now.mean)}, against ${figure(both.before.mean)} in the first cohort`
      : undefined;
  }
  // A covariate's rare levels are not saved.
  const unknown = use.role === 'covariate' ? [] : lacking(seen, levels);
  if (unknown.length > 0 || lacking(levels, seen).length > 0) return otherValues(seen, levels);
  return levels.length === 2 && seemsReversed(saved, variable, levels[1], second)
    ? `has ${showAll(levels)} in shares that have changed places, as if its coding were reversed`
    : undefined;
}

export function alignColumn(
  saved: RelatedColumn,
  column: Column,
  use: Use,
  declared: Declared,
  second: Second,
): Aligned {
  const { levels } = saved;
  if (!levels && use.role !== 'event') return alignAmount(saved, column, use, declared, second);
  const variable = toVariable(second.table, column);
  const remedy = remedyFor(use, levels);
  const seen = seenLevels(variable, MOST_LEVELS);
  if (!seen)
    return { column, fault: { sign: 'has many values, where the first cohort had categories', remedy } };
  const into = translate(column.name, seen, levels ?? [], use, declared);
  // What is declared may leave a level unused, but may not bring one that the first cohort lacked.
  const isUnknown = levels && lacking(into, levels).length > 0;
  const sign =
    (declared.codes ?? declared.marked) === undefined
      ? codingSign(saved, variable, seen, use, second)
      : isUnknown && otherValues(seen, levels);
  const hasMore = levels && seen.length > levels.length;
  if (sign)
    return {
      column,
      fault: { sign, remedy: hasMore ? 'Make any further value blank, or merge it with another.' : remedy },
    };
  return { column: use.role === 'covariate' ? column : recoded(variable, seen, into) };
}
