// The arithmetic of a short form, for `predict`, the cross-validation and the calculator alike.
import { transformAll } from '../../data/transform.js';
import { exp } from '../../runtime/elementary.js';
import type { Equation, Field, ShortFormModel, Term } from './model.js';

/** A set of variables, with a bit for each. */
export type Pattern = number;

export const patternOf = (variables: readonly number[]): Pattern =>
  variables.reduce((pattern, j) => pattern | (1 << j), 0);

export const hasVariable = (pattern: Pattern, j: number): boolean => ((pattern >> j) & 1) === 1;

/** Per subject, the variables that they have a value for. */
export function observedPatterns(values: readonly Float64Array[]): Int32Array {
  const patterns = new Int32Array(values[0].length);
  values.forEach((column, j) => {
    for (let row = 0; row < column.length; row++) if (!Number.isNaN(column[row])) patterns[row] |= 1 << j;
  });
  return patterns;
}

/** The pattern, less as many of its last variables as it takes to be usable. 0 if none is left. */
export function usablePart(pattern: Pattern, isUsable: (pattern: Pattern) => boolean): Pattern {
  let part = pattern;
  while (part > 0 && !isUsable(part)) part ^= 1 << (31 - Math.clz32(part));
  return part;
}

/** The positions of the terms of these variables. */
export function termsFor(terms: readonly Term[], variables: readonly number[]): number[] {
  return [...terms.keys()].filter((at) => variables.includes(terms[at].variable));
}

/** `values` are those of the term's variable. A missing one stays so. */
export function termValues({ kind, at }: Term, field: Field, values: Float64Array): Float64Array {
  if (kind === 'indicator') return values.map((value) => (Number.isNaN(value) ? NaN : Number(value === at)));
  const scaled = transformAll((field.levels ? null : field.transform) ?? undefined, values);
  return kind === 'linear' ? scaled : scaled.map((value) => (value - at) * (value - at));
}

/**
 * Gives a function that writes a subject's `scores`, by the equation for the variables in their pattern, and returns
 * that equation, if there is one. `columns` has the values of each term.
 */
export function scorer(terms: readonly Term[], equations: readonly Equation[], columns: Float64Array[]) {
  const byPattern = new Map(
    equations.map((equation) => [
      patternOf(equation.variables),
      { equation, used: termsFor(terms, equation.variables).map((at) => columns[at]) },
    ]),
  );
  const isFitted = (pattern: Pattern) => byPattern.has(pattern);
  return (row: number, pattern: Pattern, scores: Float64Array): Equation | undefined => {
    const found = byPattern.get(pattern) ?? byPattern.get(usablePart(pattern, isFitted));
    if (!found) return undefined;
    const { equation, used } = found;
    for (let c = 0; c < scores.length; c++) {
      const coefficients = equation.coefficients[c];
      let score = equation.intercepts[c];
      for (let t = 0; t < used.length; t++) score += coefficients[t] * used[t][row];
      scores[c] = score;
    }
    return equation;
  };
}

/** The position of the first of the highest scores. */
export function highest(scores: ArrayLike<number>): number {
  let best = 0;
  for (let c = 1; c < scores.length; c++) if (scores[c] > scores[best]) best = c;
  return best;
}

/**
 * From the `values` of each variable: per subject, the equation that served, and a row of probabilities in `posterior`.
 * Without an equation those are the classes' shares.
 */
export function classProbabilities(model: ShortFormModel, values: Float64Array[]) {
  const { terms, fields, shares, classes } = model;
  const columns = terms.map((term) => termValues(term, fields[term.variable], values[term.variable]));
  const score = scorer(terms, model.equations, columns);
  const patterns = observedPatterns(values);
  const scores = new Float64Array(classes.length);
  const posterior = new Float64Array(patterns.length * shares.length);
  const equations = Array.from(patterns, (pattern, row) => {
    const equation = score(row, pattern, scores);
    const start = row * shares.length;
    if (!equation) {
      posterior.set(shares, start);
      return undefined;
    }
    const top = scores[highest(scores)];
    let total = 0;
    for (let c = 0; c < scores.length; c++) total += scores[c] = exp(scores[c] - top);
    for (let c = 0; c < scores.length; c++) posterior[start + classes[c]] = scores[c] / total;
    return equation;
  });
  return { equations, posterior };
}
