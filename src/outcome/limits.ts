// Cells such as <0.1 and >8 in the columns of a regression.
import { MOST_BANDS } from '../data/bands.js';
import { findColumn } from '../data/find-column.js';
import { type Table, rowPlace } from '../data/table.js';
import { type Variable, atLimits, gapsOf, summarize, toVariable } from '../data/variable.js';
import { CHAINED_BURN_IN } from '../impute/imputer.js';
import type { ValueLimits } from '../impute/constraints.js';
import { constraintOnScale } from '../impute/scales.js';
import { holdsLimits, withCensored } from '../prepare/censored.js';
import { log } from '../runtime/elementary.js';
import { LacunaError, invalidData } from '../runtime/errors.js';
import { listed, show, withCommas } from '../runtime/words.js';
import { roughNormalQuantile } from '../statistics/distributions.js';

const MOST_BURN_IN = 500;

/** Refuses a measurement whose limits were not read, since each of its values would be a category. */
export function readRegressed(table: Table, name: string): Variable {
  const column = findColumn(table.columns, name, 'outcome');
  if (column.kind === 'text' && !column.coded && column.levels.length > MOST_BANDS && holdsLimits(column))
    throw new LacunaError(
      'not-numeric',
      `Column ${show(name)} is numbers with limits such as <0.1. Read them with \`censored\`, which the methods for a row per subject take, or put numbers in their place.`,
    );
  return toVariable(table, column);
}

/** A time such as >8 is 8, and is listed in `outlasted`: whatever came later, no event had come by then. */
export function readFollowUp(source: Table, name: string): { time: Variable; outlasted: number[] } {
  const isLimited = holdsLimits(findColumn(source.columns, name, 'survival'));
  const table = withCensored(source, isLimited ? [name] : [], true);
  const read = toVariable(table, findColumn(table.columns, name, 'survival'));
  if (!read.censored) return { time: read, outlasted: [] };
  const { below, above } = read.censored;
  const early = below.findIndex((limit) => !Number.isNaN(limit));
  if (early >= 0)
    throw invalidData(
      `Column ${show(name)} has <${below[early]} in ${rowPlace(table, early)}, but a follow-up time must be a number or a limit such as >8. Put a time there, as the middle of that span.`,
    );
  return {
    time: { name, values: atLimits(read) },
    outlasted: [...above.keys()].filter((row) => !Number.isNaN(above[row])),
  };
}

/** Whether the values between the limits lie straighter against their normal scores as they are than as logs. */
function isNearerNormal(variable: Variable): boolean {
  const sorted = variable.values.filter((value) => !Number.isNaN(value)).sort();
  if (!variable.censored || !(sorted[0] > 0)) return false;
  const [below, all] = [variable.censored.below, atLimits(variable)].map((each) => summarize(each).count);
  const scores = sorted.map((_, rank) => roughNormalQuantile((below + rank + 0.5) / all));
  const straightness = (values: Float64Array) => {
    const { mean, sd } = summarize(values);
    return values.reduce((sum, value, at) => sum + (value - mean) * scores[at], 0) / sd;
  };
  return straightness(sorted) > straightness(sorted.map((value) => log(value)));
}

/**
 * With the interval that holds each censored value. A skewed amount, as a concentration, is not drawn below 0. A column
 * that looks normal, as its log does, may well go there, and a floor would shrink its effects.
 */
export function withIntervals(variable: Variable, constraint: ValueLimits): ValueLimits {
  const { intervals } = constraintOnScale({ ...variable, transform: undefined }, constraint);
  if (!intervals || !variable.censored) return constraint;
  if (!isNearerNormal(variable)) return { ...constraint, intervals };
  const { above } = variable.censored;
  const low = Float64Array.from(gapsOf(variable), (row) =>
    Number.isNaN(above[row]) ? -Infinity : above[row],
  );
  return { ...constraint, intervals: { ...intervals, low } };
}

function censoredCount(variable: Variable): number {
  return variable.censored ? summarize(atLimits(variable)).count - summarize(variable.values).count : 0;
}

/** Draws beyond a limit feed their own model, so a chain forgets its start the more slowly the more there are. */
export function burnInFor(variables: readonly Variable[]): number {
  const known = variables.map((each) => (each.censored ? 1 - gapsOf(each).length / each.values.length : 1));
  const least = Math.min(...known);
  return Math.min(MOST_BURN_IN, Math.ceil(CHAINED_BURN_IN / (least * least)));
}

/** Sentences on how many cells of these variables a regression did not have as values. */
export function imputedSentences(variables: readonly Variable[]): string[] {
  const amounts = (countOf: (variable: Variable) => number) =>
    variables.flatMap((variable) => {
      const [count, { length }] = [countOf(variable), variable.values];
      return count > 0 ? `${withCommas(count)} of ${withCommas(length)} in ${show(variable.name)}` : [];
    });
  const gaps = amounts((each) => gapsOf(each).length - censoredCount(each));
  const limits = amounts(censoredCount);
  return [
    gaps.length > 0 && `Missing values were imputed: ${listed(gaps, 20)}.`,
    limits.length > 0 &&
      `Values known only to lie beyond a limit were imputed beyond it, from a censored normal (tobit) model: ${listed(limits, 20)}.`,
  ].filter((sentence) => sentence !== false);
}
