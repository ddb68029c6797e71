// Columns as the test sees them: numbers without much skew, and without wild values.
import { encode } from '../data/encoding.js';
import { scalingOf, toMatrix } from '../data/matrix.js';
import { covarianceOf } from '../data/moments.js';
import { transformAll } from '../data/transform.js';
import { type Variable, summarize } from '../data/variable.js';
import { componentScores, leadingAxes } from '../statistics/components.js';
import { innerRange, skewOf, sortedSample } from '../statistics/shape.js';

/** Clips a column's extremes, takes its log or root if that is less skewed, and standardizes it. */
function winsorized(values: Float64Array): Float64Array {
  const sorted = sortedSample(values);
  const { transform } = skewOf(sorted);
  const [low, high] = innerRange(sorted);
  const inner = transformAll(
    transform,
    values.map((value) => Math.max(low, Math.min(high, value))),
  );
  const { mean, sd } = summarize(inner);
  return inner.map((value) => (value - mean) / (sd || 1));
}

/** Each category is scored by its subjects' mean on the first component of all columns, which puts them in order. */
function withScoredCategories(variables: readonly Variable[]): Float64Array[] {
  const isNominal = ({ levels }: Variable) => (levels?.length ?? 0) > 2;
  const numeric = variables.map((variable) =>
    isNominal(variable) ? variable.values : winsorized(variable.values),
  );
  if (!variables.some(isNominal)) return numeric;
  const features = variables.flatMap((variable, j) =>
    isNominal(variable) ? encode(variable, variable.values) : [numeric[j]],
  );
  const matrix = toMatrix(features, scalingOf(features, false));
  matrix.values = matrix.values.map((value) => value || 0);
  const [first] = componentScores(matrix, leadingAxes(covarianceOf(matrix), matrix.columns, 1));
  return variables.map((variable, j) => {
    if (!isNominal(variable)) return numeric[j];
    const { values, levels = [] } = variable;
    const means = levels.map(
      (_, code) => summarize(first.filter((__, row) => values[row] === code)).mean || 0,
    );
    const order = [...means.keys()].sort((a, b) => means[a] - means[b]);
    return winsorized(values.map((code) => (Number.isNaN(code) ? NaN : order.indexOf(code))));
  });
}

/** Turns every column into winsorized scores, and drops those that are then constant. */
export function winsorize(variables: readonly Variable[]): Variable[] {
  const varies = ({ values }: Variable) => summarize(values).sd > 0;
  const usable = variables.filter(varies);
  return withScoredCategories(usable)
    .map((values, j) => ({ name: usable[j].name, values }))
    .filter(varies);
}
