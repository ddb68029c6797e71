// The variances of the estimates. The observed information comes from differences of the exact sum of the subjects'
// scores. The sandwich needs each subject's own score, which is the difference of their log-likelihood.
import type { Job } from '../runtime/job.js';
import { withScope } from '../runtime/memory.js';
import { dot, inverseInformation } from '../statistics/symmetric.js';
import type { Mixture } from './block.js';
import { type Dataset, pickRows } from './dataset.js';
import type { Fit } from './fit.js';
import { blockInputs, freeDirections, stepOperations } from './layout.js';
import { type Direction, range } from './parameters.js';
import { bindMixture } from './steps.js';

export const MOST_PARAMETERS = 1000;

// The steps to either side of the estimates, and the variance inflation beyond which the data do not identify a model.
// Regression coefficients are closely correlated in any data, so they need central differences, at twice the cost.
const DIFFERENCES = {
  forward: { below: 0, above: 1e-6, mostInflation: 1e5 },
  central: { below: -1e-5, above: 1e-5, mostInflation: 1e9 },
};
// Directions per task, and rows at a time, which bounds the memory that their scores take.
const BATCH = { directions: 100, rows: 2048 };

/** How the rows were sampled. */
export interface Sampling {
  /** Per row, the sum of the squares of its subjects' weights. */
  squares: Float64Array;
  subjects: number;
}

interface Point {
  data: Dataset;
  mixture: Mixture;
  values: Float64Array;
}

function differencesFor({ data, mixture }: Point) {
  return DIFFERENCES[blockInputs(data, mixture).some(({ kind }) => kind.regression) ? 'central' : 'forward'];
}

function moved(values: Float64Array, { at, by }: Direction, step: number): Float64Array {
  const next = values.slice();
  at.forEach((position, j) => (next[position] += step * by[j]));
  return next;
}

function slopeAlong({ at, by }: Direction, gradient: Float64Array): number {
  let slope = 0;
  for (let j = 0; j < at.length; j++) slope += gradient[at[j]] * by[j];
  return slope;
}

/** One batch of rows of the information's lower triangle, from the direction `first` on. */
function informationRows({ first, ...point }: Point & { first: number }): Float64Array[] {
  const { data, mixture, values } = point;
  const directions = freeDirections(mixture, values);
  const { below, above } = differencesFor(point);
  return withScope((scope) => {
    const steps = bindMixture(scope, data, mixture);
    const gradientAt = (direction: Direction, step: number) => {
      const there = moved(values, direction, step);
      steps.eStep({ values: there });
      const gradient = steps.gradient(there);
      direction.transport?.(gradient, step);
      return gradient;
    };
    const here = gradientAt(directions[first], 0);
    return directions.slice(first, first + BATCH.directions).map((direction, at) => {
      const low = below === 0 ? here : gradientAt(direction, below);
      const fall = gradientAt(direction, above).map((high, j) => (low[j] - high) / (above - below));
      return Float64Array.from(directions.slice(0, first + at + 1), (other) => slopeAlong(other, fall));
    });
  });
}

export const informationTask = { name: 'the information of a mixture', run: informationRows };

/** Per direction, each row's score. */
export function rowScores({ data, mixture, values }: Point, directions: Direction[]): Float64Array[] {
  const { below, above } = DIFFERENCES.central;
  return withScope((scope) => {
    const steps = bindMixture(scope, data, { ...mixture, priors: false });
    const at = (direction: Direction, step: number) => {
      steps.eStep({ values: moved(values, direction, step) });
      return steps.rowLogLikelihoods();
    };
    return directions.map((direction) => {
      const low = at(direction, below);
      return at(direction, above).map((high, row) => (high - low[row]) / (above - below));
    });
  });
}

/** The middle of the sandwich: the sum over the subjects of the outer products of their weighted scores about the mean. */
function scoreProducts({ sampling, ...point }: Point & { sampling: Sampling }): Float64Array[] {
  const { weights } = point.data;
  const directions = freeDirections(point.mixture, point.values);
  const size = directions.length;
  const totals = new Float64Array(size);
  const products = withScope((scope) => {
    const weighted = scope.floats(BATCH.rows * size);
    const sums = scope.floats(size * size);
    for (let first = 0; first < weights.length; first += BATCH.rows) {
      const rows = range(Math.min(BATCH.rows, weights.length - first)).map((at) => first + at);
      const scores = rowScores({ ...point, data: pickRows(point.data, rows) }, directions);
      const { view } = weighted;
      for (let j = 0; j < size; j++) {
        for (let at = 0; at < rows.length; at++) {
          view[at * size + j] = Math.sqrt(sampling.squares[first + at]) * scores[j][at];
          totals[j] += weights[first + at] * scores[j][at];
        }
      }
      scope.kernels.addCrossProducts(weighted.pointer, rows.length, size, sums.pointer);
    }
    return sums.read();
  });
  return Array.from(totals, (total, i) =>
    totals.map((other, j) => products[i * size + j] - (total * other) / sampling.subjects),
  );
}

export const sandwichTask = { name: 'the scores of a mixture', run: scoreProducts };

/**
 * The variance of a function of the values, by the delta method, from its slope in each value that it depends on. It is 0
 * if all of those lie on their bounds.
 */
export type Variance = (slopes: Iterable<[position: number, slope: number]>) => number;

/** By the model, and if the `sampling` is given also by the sandwich. Null if the data do not identify the model. */
export async function estimateVariances(
  job: Job,
  data: Dataset,
  { mixture, estimates: { values } }: Fit,
  sampling?: Sampling,
): Promise<{ model: Variance; sandwich: Variance | undefined } | null> {
  const point = { data, mixture, values };
  const directions = freeDirections(mixture, values);
  const size = directions.length;
  if (size === 0) return { model: () => 0, sandwich: sampling && (() => 0) };
  const name = 'standard errors';
  const operations = 2 * size * stepOperations(data, mixture);
  const firsts = range(Math.ceil(size / BATCH.directions)).map((batch) => batch * BATCH.directions);
  const inputs = firsts.map((first) => () => ({ ...point, first }));
  const rows = (await job.run({ name, task: informationTask, inputs, operations })).flat();
  const information = (i: number, j: number) => rows[Math.max(i, j)][Math.min(i, j)];
  const inverse = inverseInformation(information, size, differencesFor(point).mostInflation);
  if (!inverse) return null;
  const products = sampling && (await job.runSingle(name, sandwichTask, { ...point, sampling }, operations));

  const times = (matrix: Float64Array[], vector: Float64Array) =>
    Float64Array.from(matrix, (row) => dot(row, vector));
  const varianceBy =
    (middle?: Float64Array[]): Variance =>
    (slopes) => {
      const gradient = new Float64Array(values.length);
      for (const [position, slope] of slopes) gradient[position] += slope;
      const along = Float64Array.from(directions, (direction) => slopeAlong(direction, gradient));
      const solved = times(inverse, along);
      return dot(solved, middle ? times(middle, solved) : along);
    };
  return { model: varianceBy(), sandwich: products && varianceBy(products) };
}
