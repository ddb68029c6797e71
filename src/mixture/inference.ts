// The variances of the estimates. The observed information comes from differences of the exact sum of the subjects'
// scores. The sandwich needs each subject's own score, which is the difference of their log-likelihood.
import { sumOf } from '../data/sum.js';
import type { Job } from '../runtime/job.js';
import { withScope } from '../runtime/memory.js';
import { unitContraster, unitCount } from '../statistics/design.js';
import { dot, inverseInformation } from '../statistics/symmetric.js';
import type { Mixture } from './block.js';
import { type Dataset, pickRows } from './dataset.js';
import type { Fit } from './fit.js';
import { blockInputs, freeDirections, stepOperations } from './layout.js';
import { type Direction, position, range } from './parameters.js';
import { type Clustered, type Sampling, samplingDf } from './sampling.js';
import { bindMixture, evaluate } from './steps.js';

export const MOST_PARAMETERS = 1000;

// The steps to either side of the estimates, and the variance inflation beyond which the data do not identify a model.
// Regression coefficients are closely correlated in any data, so they need central differences, at twice the cost.
const DIFFERENCES = {
  forward: { below: 0, above: 1e-6, mostInflation: 1e5 },
  central: { below: -1e-5, above: 1e-5, mostInflation: 1e9 },
};
// Directions per task, and rows at a time, which bounds the memory that their scores take.
const BATCH = { directions: 100, rows: 2048 };
// A row whose probability of a class is below this adds nothing that shows to the information on its parameters.
const NEGLIGIBLE = 1e-7;

interface Estimated {
  data: Dataset;
  mixture: Mixture;
  values: Float64Array;
}

function differencesFor({ data, mixture }: Estimated) {
  return DIFFERENCES[blockInputs(data, mixture).some(({ kind }) => kind.regression) ? 'central' : 'forward'];
}

function moved(values: Float64Array, { at, by }: Direction, step: number): Float64Array {
  const next = values.slice();
  at.forEach((each, j) => (next[each] += step * by[j]));
  return next;
}

function slopeAlong({ at, by }: Direction, gradient: Float64Array): number {
  let slope = 0;
  for (let j = 0; j < at.length; j++) slope += gradient[at[j]] * by[j];
  return slope;
}

/** Some directions, by their numbers, and the one class whose parameters they move, if they may skip the other rows. */
interface Batch {
  numbers: number[];
  c: number | undefined;
}

/**
 * A class's parameters bear only on the rows that may be in it, which for classes that lie apart are a fraction of all.
 * That saves a quarter of a command on 100,000 × 10 numbers and on 20,000 × 20. But a prior that
 * is made from the data needs every row.
 */
function batchDirections({ data, mixture, values }: Estimated, directions: Direction[]): Batch[] {
  const classAt = new Array<number | undefined>(values.length);
  for (const { kind, input } of blockInputs(data, mixture)) {
    if (mixture.priors && kind.empiricalPrior) continue;
    for (const parameter of Object.values(input.parameters).filter(({ classes }) => classes === 'varying'))
      for (const c of range(mixture.k))
        for (const j of range(parameter.size)) classAt[position(parameter, c, j)] = c;
  }
  const batches: Batch[] = [];
  directions.forEach(({ at }, number) => {
    const c = at.every((each) => classAt[each] === classAt[at[0]]) ? classAt[at[0]] : undefined;
    const open = batches.find((batch) => batch.c === c && batch.numbers.length < BATCH.directions);
    if (open) open.numbers.push(number);
    else batches.push({ numbers: [number], c });
  });
  return batches;
}

/** By class, the rows that may be in it. */
function rowsByClass({ data, mixture, values }: Estimated): number[][] {
  const { posterior } = evaluate(data, mixture, values);
  const all = range(data.weights.length);
  return range(mixture.k).map((c) => all.filter((row) => posterior[row * mixture.k + c] > NEGLIGIBLE));
}

/** The rows of the information's lower triangle for the directions of these `numbers`. */
function informationRows({ numbers, ...point }: Estimated & { numbers: number[] }): Float64Array[] {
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
    const here = gradientAt(directions[0], 0);
    return numbers.map((number) => {
      const low = below === 0 ? here : gradientAt(directions[number], below);
      const fall = gradientAt(directions[number], above).map((high, j) => (low[j] - high) / (above - below));
      return Float64Array.from(directions.slice(0, number + 1), (other) => slopeAlong(other, fall));
    });
  });
}

export const informationTask = { name: 'the information of a mixture', run: informationRows };

/** Per direction, each row's score. */
export function rowScores({ data, mixture, values }: Estimated, directions: Direction[]): Float64Array[] {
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

/** Adds the weighted scores of these `subjects` to the `totals`, which are units × directions from `firstUnit` on. */
function addUnitScores(
  totals: Float64Array,
  point: Estimated & { directions: Direction[] },
  { design, weights }: Clustered,
  { subjects, rowOf, firstUnit }: { subjects: number[]; rowOf: Int32Array; firstUnit: number },
): void {
  const size = point.directions.length;
  const sorted = subjects.toSorted((a, b) => rowOf[a] - rowOf[b]);
  const distinct = [...new Set(sorted.map((subject) => rowOf[subject]))];
  let next = 0;
  for (let first = 0; first < distinct.length; first += BATCH.rows) {
    const rows = distinct.slice(first, first + BATCH.rows);
    const scores = rowScores({ ...point, data: pickRows(point.data, rows) }, point.directions);
    rows.forEach((row, at) => {
      for (; rowOf[sorted[next]] === row; next++) {
        const subject = sorted[next];
        const start = (design.units[subject] - firstUnit) * size;
        for (let j = 0; j < size; j++) totals[start + j] += weights[subject] * scores[j][at];
      }
    });
  }
}

/** The middle of the sandwich under a design: the covariance of the sums of the scores, averaged over any imputations. */
function unitProducts(point: Estimated, clustered: Clustered): Float64Array[] {
  const { design, rows } = clustered;
  const directions = freeDirections(point.mixture, point.values);
  const size = directions.length;
  const units = unitCount(design);
  const batches = range(Math.ceil(units / BATCH.rows)).map((): number[] => []);
  design.units.forEach((unit, subject) => batches[Math.floor(unit / BATCH.rows)].push(subject));
  const products = withScope((scope) => {
    const contrasts = scope.floats(Math.min(units, BATCH.rows) * size);
    const sums = scope.floats(size * size);
    for (const rowOf of rows) {
      const toContrasts = unitContraster(design, size);
      batches.forEach((subjects, batch) => {
        const firstUnit = batch * BATCH.rows;
        const count = Math.min(BATCH.rows, units - firstUnit);
        const totals = new Float64Array(count * size);
        addUnitScores(totals, { ...point, directions }, clustered, { subjects, rowOf, firstUnit });
        contrasts.view.set(toContrasts(totals));
        scope.kernels.addCrossProducts(contrasts.pointer, count, size, sums.pointer);
      });
    }
    return sums.read();
  });
  return range(size).map((i) => products.subarray(i * size, (i + 1) * size).map((sum) => sum / rows.length));
}

/** The middle of the sandwich: the sum over the subjects of the outer products of their weighted scores about the mean. */
function scoreProducts({ sampling, ...point }: Estimated & { sampling: Sampling }): Float64Array[] {
  if (sampling.clustered) return unitProducts(point, sampling.clustered);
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

/** Most quantities depend on a few directions, so the zeros of the vector are skipped. */
function timesSymmetric(rows: Float64Array[], vector: Float64Array): Float64Array {
  const product = new Float64Array(vector.length);
  vector.forEach((factor, i) => {
    for (let j = 0; factor !== 0 && j < product.length; j++) product[j] += factor * rows[i][j];
  });
  return product;
}

/** A function of the values, by its slope in each value that it depends on. */
export type Slopes = Iterable<[position: number, slope: number]>;

/** The variance of such a function, by the delta method. It is 0 if all of those values lie on their bounds. */
export interface Variance {
  (slopes: Slopes): number;
  /** Of its t intervals and tests. Infinite without a design. */
  df: number;
  /** The covariances of several such functions, by rows. */
  joint(functions: Slopes[]): Float64Array[];
}

export interface Variances {
  model: Variance;
  sandwich: Variance | undefined;
  /** Each row's influence on such a function, for each unit of its weight. `sumContrasts` makes covariances of these. */
  influence(slopes: Slopes): Float64Array;
  /** The mean ratio of the sandwich's variances to the model's (Rao and Scott's mean design effect); 1 without one. */
  inflation: number;
}

/** The sum of the `directions`, each times its factor. */
function combined(directions: Direction[], factors: Float64Array): Direction {
  const at = directions.flatMap((direction) => direction.at);
  const by = directions.flatMap((direction, j) => Array.from(direction.by, (step) => step * factors[j]));
  return { at, by };
}

function variancesFrom(
  point: Estimated,
  inverse: Float64Array[],
  products: Float64Array[] | undefined,
  df: number,
): Variances {
  const directions = freeDirections(point.mixture, point.values);
  const solve = (slopes: Slopes) => {
    const gradient = new Float64Array(point.values.length);
    for (const [at, slope] of slopes) gradient[at] += slope;
    const along = new Float64Array(directions.length).map((_, at) => slopeAlong(directions[at], gradient));
    return { along, solved: timesSymmetric(inverse, along) };
  };
  const varianceBy = (middle?: Float64Array[]): Variance => {
    const joint = (functions: Slopes[]) => {
      const all = functions.map(solve);
      const others = all.map(({ along, solved }) => (middle ? timesSymmetric(middle, solved) : along));
      return all.map(({ solved }) => Float64Array.from(others, (other) => dot(solved, other)));
    };
    return Object.assign((slopes: Slopes) => joint([slopes])[0][0], { df: middle ? df : Infinity, joint });
  };
  const ratios = products?.map((row, j) => dot(row, inverse[j])) ?? [];
  return {
    model: varianceBy(),
    sandwich: products && varianceBy(products),
    influence(slopes) {
      const { solved } = solve(slopes);
      const length = sumOf(solved.map(Math.abs));
      if (length === 0) return new Float64Array(point.data.weights.length);
      const factors = solved.map((each) => each / length);
      const [scores] = rowScores(point, [combined(directions, factors)]);
      return scores.map((score) => score * length);
    },
    inflation: ratios.length > 0 ? sumOf(ratios) / ratios.length : 1,
  };
}

/** By the model, and if the `sampling` is given also by the sandwich. Null if the data do not identify the model. */
export async function estimateVariances(
  job: Job,
  data: Dataset,
  { mixture, estimates: { values } }: Fit,
  sampling?: Sampling,
): Promise<Variances | null> {
  const point = { data, mixture, values };
  const directions = freeDirections(mixture, values);
  const size = directions.length;
  const df = samplingDf(sampling);
  if (size === 0) return variancesFrom(point, [], sampling && [], df);
  const name = 'standard errors';
  const operations = 2 * size * stepOperations(data, mixture);
  const batches = batchDirections(point, directions);
  const classRows = rowsByClass(point);
  const inputs = batches.map(({ numbers, c }) => () => {
    const isPart = c !== undefined && classRows[c].length > 0;
    return { ...point, numbers, data: isPart ? pickRows(data, classRows[c]) : data };
  });
  const found = await job.run({ name, task: informationTask, inputs, operations });
  const rows: Float64Array[] = [];
  batches.forEach(({ numbers }, batch) => numbers.forEach((number, at) => (rows[number] = found[batch][at])));
  const information = (i: number, j: number) => rows[Math.max(i, j)][Math.min(i, j)];
  const inverse = inverseInformation(information, size, differencesFor(point).mostInflation);
  if (!inverse) return null;
  const products = sampling && (await job.runSingle(name, sandwichTask, { ...point, sampling }, operations));
  return variancesFrom(point, inverse, products, df);
}
