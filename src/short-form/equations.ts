// The scoring equations. A subject who lacks some variables is scored by an equation that was fitted without them, so
// that their probabilities are as unsure as the rest of their values leave them.
import type { Equation, Term } from '../predict/short-form/model.js';
import {
  type Pattern,
  hasVariable,
  observedPatterns,
  termsFor,
  usablePart,
} from '../predict/short-form/scoring.js';
import { CAPS } from '../runtime/caps.js';
import { withScope } from '../runtime/memory.js';
import type { Task } from '../runtime/task.js';
import type { Candidate } from './candidates.js';
import { FEWEST_ROWS, uncoveredClass } from './coverage.js';
import type { Subjects } from './subjects.js';
import { type TermFit, termTable } from './term-table.js';
import { type Training, weightedRows } from './training.js';

/** A form of the first `length` candidates, and the patterns of them that it must be able to score. */
export interface FormPlan {
  length: number;
  terms: Term[];
  patterns: Pattern[];
}

// Every set of the first variables has an equation. A longer form has too many sets, and adds those with few blanks.
const ALL_SETS_OF = 8;
const MOST_BLANKS = 2;
// The equations are saved as they are printed, so that a calculation by hand gives the same probabilities.
const COEFFICIENT_DIGITS = 5;
const INTERCEPT_DECIMALS = 4;

export const fullPattern = (length: number): Pattern => (1 << length) - 1;

const variablesIn = (pattern: Pattern, length: number) =>
  Array.from({ length }, (_, j) => j).filter((j) => hasVariable(pattern, j));

function isOffered(pattern: Pattern, length: number): boolean {
  const count = variablesIn(pattern, length).length;
  return pattern <= fullPattern(ALL_SETS_OF) || count === 1 || count >= length - MOST_BLANKS;
}

/** Whether enough of the subjects, and of every class, have all variables of the pattern. */
function canFit(pattern: Pattern, observed: Int32Array, labels: Int32Array, k: number): boolean {
  const has = (row: number) => (observed[row] & pattern) === pattern;
  let count = 0;
  for (let row = 0; row < observed.length && count < FEWEST_ROWS; row++) count += Number(has(row));
  return count === FEWEST_ROWS && uncoveredClass(labels, k, has) < 0;
}

/** How many of these variables, from the first, have an equation together. */
export function longestFittable(chosen: readonly Candidate[], { labels, classes }: Subjects): number {
  const observed = observedPatterns(chosen.map(({ values }) => values));
  const isTooLong = (_: Candidate, at: number) =>
    !canFit(fullPattern(at + 1), observed, labels, classes.length);
  const first = chosen.findIndex(isTooLong);
  return first < 0 ? chosen.length : first;
}

/** Each term of some forms once, and per form the places of its own among those. */
export function pooledTerms(byForm: readonly Term[][]) {
  const keyOf = ({ variable, kind, at }: Term) => `${variable} ${kind} ${at}`;
  const byKey = new Map(byForm.flat().map((term) => [keyOf(term), term]));
  const keys = [...byKey.keys()];
  const places = byForm.map((terms) => terms.map((term) => keys.indexOf(keyOf(term))));
  return { terms: [...byKey.values()], places };
}

function inDataUnits({ columns, coefficients }: TermFit, units: { center: number; scale: number }[]) {
  const width = columns.length + 1;
  const rows = Array.from({ length: coefficients.length / width }, (_, c) => {
    const [constant, ...standardized] = coefficients.subarray(c * width, (c + 1) * width);
    const slopes = standardized.map(
      (value, t) => Number((value / units[columns[t]].scale).toPrecision(COEFFICIENT_DIGITS)) + 0,
    );
    const intercept = slopes.reduce((sum, slope, t) => sum - slope * units[columns[t]].center, constant);
    return { slopes, intercept: Number(intercept.toFixed(INTERCEPT_DECIMALS)) + 0 };
  });
  return {
    intercepts: [0, ...rows.map(({ intercept }) => intercept)],
    coefficients: [columns.map(() => 0), ...rows.map(({ slopes }) => slopes)],
  };
}

/** Per form, its equations, each fitted to the subjects who have its variables. */
function fitEquations({ training, forms }: { training: Training; forms: FormPlan[] }): Equation[][] {
  const pooled = pooledTerms(forms.map(({ terms }) => terms));
  const observed = observedPatterns(training.candidates.map(({ values }) => values));
  const rowsWith = (pattern: Pattern, most: number) => {
    const rows: number[] = [];
    for (let row = 0; row < observed.length && rows.length < most; row++)
      if ((observed[row] & pattern) === pattern) rows.push(row);
    return rows;
  };

  return withScope((scope) => {
    const table = termTable(scope, training, pooled.terms);
    const fits = new Map<string, TermFit>();
    return forms.map(({ length, terms, patterns }, form) => {
      const columnsOf = (pattern: Pattern) =>
        termsFor(terms, variablesIn(pattern, length)).map((at) => pooled.places[form][at]);
      const isUsable = (pattern: Pattern) =>
        isOffered(pattern, length) && canFit(pattern, observed, training.labels, training.k);
      const fitFor = (pattern: Pattern): TermFit => {
        const columns = columnsOf(pattern);
        const isFull = pattern === fullPattern(length);
        const known = fits.get(String(columns));
        if (known && !isFull) return known;
        const most = isFull ? Infinity : CAPS.shortFormBlanks.rows;
        const sample = weightedRows(training, rowsWith(pattern, most + 1), most);
        const shorter = usablePart(pattern, (part) => fits.has(String(columnsOf(part))));
        const start = fits.get(String(columnsOf(shorter)));
        const fit = withScope((inner) => table.on(inner, sample).fit(columns, start));
        fits.set(String(columns), fit);
        return fit;
      };
      // In rising order, each starts from the fit without its last variable.
      const wanted = [...new Set(patterns.map((pattern) => usablePart(pattern, isUsable)))].sort(
        (a, b) => a - b,
      );
      return wanted
        .filter((pattern) => pattern > 0)
        .map((pattern) => ({
          variables: variablesIn(pattern, length),
          ...inDataUnits(fitFor(pattern), table.units),
        }))
        .reverse();
    });
  });
}

export const equationsTask: Task<Parameters<typeof fitEquations>[0], Equation[][]> = {
  name: 'short-form-equations',
  run: fitEquations,
};
