// A column may be skewed only because its classes lie apart. A log then skews each class, and draws further ones.
import { sumOf } from '../../data/sum.js';
import { backward, logSlope } from '../../data/transform.js';
import { log } from '../../runtime/elementary.js';
import type { PreparedTable } from './sample.js';
import { weightedMoments } from '../../mixture/dataset.js';
import { evaluate } from '../../mixture/steps.js';
import type { ClassFit } from './choice.js';

// In log-likelihood: enough to be worth a second search.
const LEAST_GAIN = 10;

/** Less a constant: the log-likelihood of values that are normal in each class. `weights` has the rows' by class. */
function normalLogLikelihood(values: Float64Array, weights: Float64Array[]): number {
  const byClass = weights.map((inClass) => {
    const subjects = sumOf(inClass.filter((_, row) => !Number.isNaN(values[row])));
    const { variance } = weightedMoments(values, inClass);
    return variance > 0 ? (-subjects * log(variance)) / 2 : 0;
  });
  return sumOf(byClass);
}

/** The transformed columns that are clearly nearer to normal without their transform, within the classes of this fit. */
export function needlessTransforms(
  { data, columns, variables }: PreparedTable,
  { k, mixture, estimates }: ClassFit,
): string[] {
  if (k === 1 || variables.every(({ transform }) => !transform)) return [];
  const { posterior } = evaluate(data, mixture, estimates.values);
  const weights = Array.from({ length: k }, (_, c) =>
    data.weights.map((weight, row) => weight * posterior[row * k + c]),
  );
  return columns.flatMap(({ name, kind, center, scale }, j) => {
    const { transform } = variables[j];
    if (!transform || kind !== 'continuous') return [];
    const scaled = data.indicators[j].values.map((value) => center + scale * value);
    const plain = scaled.map((value) => (Number.isNaN(value) ? NaN : backward(transform, value)));
    const jacobian = sumOf(
      scaled.map((value, row) => (Number.isNaN(value) ? 0 : data.weights[row] * logSlope(transform, value))),
    );
    const gain = normalLogLikelihood(plain, weights) - normalLogLikelihood(scaled, weights) - jacobian;
    return gain > LEAST_GAIN ? name : [];
  });
}
