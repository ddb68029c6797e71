// The terms of the models, scaled and completed from a training set alone.
import { encode } from '../../data/encoding.js';
import { type Variable, atLimits, pickValues, summarize } from '../../data/variable.js';
import { type Scope, withScope } from '../../runtime/memory.js';
import { inverted } from '../../statistics/symmetric.js';
import type { DesignMatrix } from './likelihoods.js';

export interface Feature {
  /** NaN where missing. */
  values: Float64Array;
  /** An indicator or a probability. Its own SD would free a rare category from the penalty, so it has a fixed unit. */
  isShare: boolean;
}

const SHARE_UNIT = 0.5;
// Added to the variances, since the indicators of a category are collinear.
const FILL_RIDGE = 0.05;
const FILL_SWEEPS = 5;
// So many rows are written while they are in the cache.
const CACHED_ROWS = 256;

/** On the scale on which it was clustered, with a value beyond a limit of detection at that limit. */
export function featuresOf(variable: Variable, subjects: ArrayLike<number>): Feature[] {
  const isShare = variable.levels !== undefined;
  return encode(variable, pickValues(atLimits(variable), subjects)).map((values) => ({ values, isShare }));
}

export function pickDesignMatrix(
  scope: Scope,
  from: DesignMatrix,
  rows: ArrayLike<number>,
  columns: number[],
): DesignMatrix {
  const values = scope.scratch(rows.length * columns.length);
  const [rowList, columnList] = [rows, columns].map((list) => scope.integersFrom(list).pointer);
  scope.kernels.gather(
    from.values.pointer,
    from.columns,
    rowList,
    rows.length,
    columnList,
    columns.length,
    values.pointer,
  );
  return { values, rows: rows.length, columns: columns.length };
}

/**
 * Replaces each missing value, which stands at 0, by its regression on the row's other values in the block. The classes
 * draw on those correlations too, so a plain mean would handicap the variables.
 */
function fillBlock(matrix: DesignMatrix, block: Feature[], columns: number[], training: Int32Array): void {
  const size = block.length;
  if (size === 1 || !block.some(({ values }) => values.includes(NaN))) return;
  const covariance = withScope((scope) => {
    const { values, rows } = pickDesignMatrix(scope, matrix, training, columns);
    const products = scope.floats(size * size);
    scope.kernels.addCrossProducts(values.pointer, rows, size, products.pointer);
    return products.read().map((sum, at) => sum / rows + (at % (size + 1) === 0 ? FILL_RIDGE : 0));
  });
  const precision = inverted(covariance, size)?.inverse;
  if (!precision) return;
  const cells = matrix.values.view;
  const lists = block.map(({ values }) => values);
  const missing = new Int32Array(size);
  const ofObserved = new Float64Array(size);
  for (let row = 0; row < matrix.rows; row++) {
    const first = row * matrix.columns + columns[0];
    let count = 0;
    for (let j = 0; j < size; j++) {
      if (!Number.isNaN(lists[j][row])) continue;
      let sum = 0;
      for (let l = 0; l < size; l++) sum += precision[j * size + l] * cells[first + l];
      ofObserved[count] = sum;
      missing[count++] = j;
    }
    // Gauss-Seidel sweeps need no factorization for each pattern of missing values.
    for (let sweep = count > 1 ? FILL_SWEEPS : 1; sweep > 0; sweep--)
      for (let at = 0; at < count; at++) {
        const j = missing[at];
        let sum = ofObserved[at];
        for (let l = 0; l < count; l++) sum += precision[j * size + missing[l]] * cells[first + missing[l]];
        cells[first + j] -= sum / precision[j * (size + 1)];
      }
  }
}

/** Gives the column that it wrote to. */
function writeProduct({ values, rows, columns }: DesignMatrix, a: number, b: number, to: number): number {
  const cells = values.view;
  for (let first = 0; first < rows * columns; first += columns)
    cells[first + to] = cells[first + a] * cells[first + b];
  return to;
}

/**
 * A column of ones and the blocks side by side, for all rows, with the `columns` of each block. A value outside the range
 * of the `training` rows is brought to its end, so that one far value cannot decide a score. Each block but the first has
 * `interactions`: its products with the first `arms` features, made once any missing values are filled.
 */
export function standardizedBlocks(
  scope: Scope,
  blocks: Feature[][],
  rows: number,
  training: Int32Array,
  arms = 0,
) {
  const features = blocks.flat();
  const width = 1 + features.length + arms * (features.length - blocks[0].length);
  const matrix: DesignMatrix = { values: scope.floats(rows * width), rows, columns: width };
  const cells = matrix.values.view;
  for (let row = 0; row < rows; row++) cells[row * width] = 1;
  const summaries = features.map(({ values }) => summarize(pickValues(values, training)));
  for (let from = 0; from < rows; from += CACHED_ROWS)
    features.forEach(({ values, isShare }, j) => {
      const { mean, sd, min, max } = summaries[j];
      if (!(sd > 0)) return;
      const unit = isShare ? SHARE_UNIT : sd;
      for (let row = from, end = Math.min(rows, from + CACHED_ROWS); row < end; row++) {
        const value = values[row];
        if (Number.isNaN(value)) continue;
        cells[row * width + 1 + j] = ((value < min ? min : value > max ? max : value) - mean) / unit;
      }
    });
  let next = 1;
  const columns = blocks.map((block) => block.map(() => next++));
  blocks.forEach((block, at) => fillBlock(matrix, block, columns[at], training));
  const interactions = columns
    .slice(1)
    .map((block) =>
      columns[0]
        .slice(0, arms)
        .flatMap((arm) => block.map((column) => writeProduct(matrix, arm, column, next++))),
    );
  return { matrix, columns, interactions };
}
