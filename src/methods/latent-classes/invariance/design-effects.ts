// How far weights, strata and sampling units inflate each test.
import { pickValues } from '../../../data/variable.js';
import { weightedMoments } from '../../../mixture/dataset.js';
import { MOST_PARAMETERS, rowScores } from '../../../mixture/inference.js';
import { freeDirections, layoutOf } from '../../../mixture/layout.js';
import { type Direction, range } from '../../../mixture/parameters.js';
import { type Sampling, meanInfluence, samplingDf, sumContrasts } from '../../../mixture/sampling.js';
import { withScope } from '../../../runtime/memory.js';
import { chiSquareTail } from '../../../statistics/distributions.js';
import { type DesignEffects, raoScottTail, relativeEigenvalues } from '../../../statistics/rao-scott.js';
import type { ClassFit } from '../choice.js';
import type { Grouped } from './models.js';

const BATCH_ROWS = 2048;
// Of the scores that are held at once.
const MOST_VALUES = 5e7;

/** The subjects of a sample that is not a simple random one. `df` is the least that the design leaves any group. */
export interface Complex extends Grouped {
  sampling: Sampling;
  df: number;
}

export interface Test {
  statistic: number;
  df: number;
  /** The mean factor by which weights, strata and sampling units inflate the statistic; null without them. */
  designEffect: number | null;
  pValue: number;
}

export const canHold = ({ data }: Grouped, terms: number): boolean =>
  terms <= MOST_PARAMETERS && terms * data.weights.length <= MOST_VALUES;

/** The sums of the products of the columns, by rows. */
function crossProducts(columns: Float64Array[]): Float64Array[] {
  const size = columns.length;
  const products = withScope((scope) => {
    const [batch, sums] = [scope.floats(BATCH_ROWS * size), scope.floats(size * size)];
    for (let first = 0; first < columns[0].length; first += BATCH_ROWS) {
      const rows = Math.min(BATCH_ROWS, columns[0].length - first);
      const { view } = batch;
      for (let j = 0; j < size; j++)
        for (let at = 0; at < rows; at++) view[at * size + j] = columns[j][first + at];
      scope.kernels.addCrossProducts(batch.pointer, rows, size, sums.pointer);
    }
    return sums.read();
  });
  return range(size).map((j) => products.subarray(j * size, (j + 1) * size));
}

/** Values for the rows of group g, less their weighted mean, as a value for every row. */
export function withinGroup({ data, parts }: Grouped, g: number, values: Float64Array): Float64Array {
  const { rows, data: own } = parts[g];
  const { mean } = weightedMoments(values, own.weights);
  const all = new Float64Array(data.weights.length);
  rows.forEach((row, at) => (all[row] = values[at] - mean));
  return all;
}

/** Of the weighted sums of these `terms`, which have a value per row and a mean of 0. Undefined if none varies. */
export function designEffects(
  { data, sampling, df }: Complex,
  terms: Float64Array[],
  nuisance = 0,
): DesignEffects | undefined {
  const roots = data.weights.map(Math.sqrt);
  const simple = crossProducts(terms.map((term) => term.map((value, row) => value * roots[row])));
  const complex = crossProducts(terms.map((term) => sumContrasts(sampling, term)));
  const found = relativeEigenvalues(simple, complex, nuisance);
  return found.sum > 0 ? { ...found, designDf: samplingDf(sampling), testDf: df } : undefined;
}

/**
 * Of the test that frees the shares, or else the classes, of this `fit` by group. They come from the scores under the
 * null hypothesis, so that they need no fit of the larger model.
 */
export function scoreEffects(complex: Complex, fit: ClassFit, freed: 'shares' | 'classes') {
  const { data, parts } = complex;
  const { mixture } = fit;
  const { values } = fit.estimates;
  const directions = freeDirections(mixture, values);
  const [firstOfBlocks] = Object.values(layoutOf(mixture).blocks[0])[0].at;
  const isFreed = ({ at }: Direction) => (at[0] < firstOfBlocks ? 'shares' : 'classes') === freed;
  const tested = directions.filter(isFreed).length * (parts.length - 1);
  if (tested === 0 || !canHold(complex, directions.length + tested)) return undefined;
  const scores = rowScores({ data, mixture, values }, directions);
  const byGroup = parts
    .slice(1)
    .flatMap(({ rows }, later) =>
      scores
        .filter((_, at) => isFreed(directions[at]))
        .map((each) => withinGroup(complex, later + 1, pickValues(each, rows))),
    );
  const nuisance = scores.map((each) => meanInfluence(data.weights, each));
  return designEffects(complex, [...nuisance, ...byGroup], nuisance.length);
}

export function simpleTest(statistic: number, df: number): Test {
  return { statistic, df, designEffect: null, pValue: chiSquareTail(statistic, df) };
}

/** `statistic` is on the scale of the fits, whose weights are those of the subjects over `kish`. */
export function correctedTest(
  statistic: number,
  df: number,
  effects: DesignEffects | undefined,
  kish: number,
): Test | null {
  if (!effects) return null;
  const designEffect = (kish * effects.sum) / effects.count;
  return { statistic: kish * statistic, df, designEffect, pValue: raoScottTail(statistic, df, effects) };
}
