// What covariates leave of the columns, so that the test does not take two sexes for two groups.
import { sumOf } from '../data/sum.js';
import { type Variable, pickValues, summarize } from '../data/variable.js';
import { withScope } from '../runtime/memory.js';
import { sortedSample } from '../statistics/shape.js';
import { dot, positiveSolver } from '../statistics/symmetric.js';

// The residuals of a column with such a share at one value fall into lumps that still show the covariates.
const COARSE = 1 / 3;
// Of the coarse columns that stay: their explained over their unexplained variance, in all. Two peaks need more than 1.
const MOST_EXPLAINED = 0.5;
// A term may be constant among the rows that are tested.
const RIDGE = 1e-8;
// Of a standardized column's variance: less is rounding error.
const LEAST_LEFT = 1e-10;

function isCoarse({ values }: Variable): boolean {
  const sorted = sortedSample(values);
  const run = Math.max(1, Math.floor(COARSE * sorted.length));
  return sorted.some((value, at) => value === sorted[at + run]);
}

/** By least squares. `explained` is the variance that the terms explain beyond chance, over what they leave. */
function regressOut({ values }: Variable, terms: Float64Array[]) {
  const rows = [...values.keys()].filter((row) => !Number.isNaN(values[row]));
  const design = [new Float64Array(values.length).fill(1), ...terms];
  const observed = design.map((term) => pickValues(term, rows));
  const response = pickValues(values, rows);
  const size = design.length;
  const gram = Float64Array.from(observed.flatMap((a) => observed.map((b) => dot(a, b))));
  for (let at = 0; at < size; at++) gram[at * (size + 1)] += RIDGE * rows.length;
  const products = Float64Array.from(observed, (term) => dot(term, response));
  const slopes = withScope((scope) => positiveSolver(scope, size)(gram, products));
  const residuals = values.map(
    (value, row) => value - sumOf(design.map((term, at) => term[row] * (slopes?.[at] ?? 0))),
  );
  const [before, after] = [values, residuals].map((each) => summarize(each).sd);
  const left = (after * after) / (before * before);
  const explained = (1 - left) / left - terms.length / rows.length;
  return { residuals: residuals.map((value) => value / after), left, explained };
}

/**
 * Takes the `terms` out of the fine columns. A coarse one stays as it is if they hardly act on it, and is `leftOut`
 * otherwise. The `variables` are standardized numbers, and `categories` names those that were categories.
 */
export function allowForCovariates(variables: Variable[], terms: Float64Array[], categories: string[]) {
  const columns = variables.map((variable) => ({
    variable,
    ...regressOut(variable, terms),
    coarse: categories.includes(variable.name) || isCoarse(variable),
  }));
  const leftOut = new Set(columns.filter(({ left }) => !(left > LEAST_LEFT)));
  const coarse = columns.filter((column) => column.coarse && !leftOut.has(column));
  let explained = 0;
  for (const column of coarse.sort((a, b) => a.explained - b.explained)) {
    explained += column.explained;
    if (explained > MOST_EXPLAINED) leftOut.add(column);
  }
  const kept = columns.filter((column) => !leftOut.has(column));
  return {
    variables: kept.map(({ variable, residuals, coarse: stays }) =>
      stays ? variable : { name: variable.name, values: residuals },
    ),
    leftOut: columns.filter((column) => leftOut.has(column)).map(({ variable }) => variable.name),
  };
}
