// What the blocks of items share.
import type { BlockSpec, Mixture } from './block.js';
import { type Item, weightedMoments } from './dataset.js';
import { type Constraint, position, separately } from './parameters.js';
import { clipScore } from './partitions.js';

export interface ItemBlock<Settings, Name extends string> {
  spec: BlockSpec & Settings;
  mixture: Mixture;
  indicator: Item;
  parameter: Name;
}

/** In standard deviations, or on the log scale. At 0 the likelihood has a saddle, which EM would not leave. */
export const FIRST_LOADING = 0.5;

/** As a feature for k-means: standardized, with wild values drawn in. */
export function standardScores(values: Float64Array, weights: Float64Array): Float64Array {
  const { mean, variance } = weightedMoments(values, weights);
  const sd = Math.sqrt(variance) || 1;
  return values.map((value) => clipScore((value - mean) / sd));
}

/** The item with each value that is not missing drawn anew. */
export function redrawn({ values }: Item, draw: (row: number) => number): Item {
  return { values: values.map((value, row) => (Number.isNaN(value) ? NaN : draw(row))) };
}

/** A mean is free, and is measured against the root of its variance, which stands in the parameter of that `name`. */
export function meanWith(name: string, varianceOf: (j: number) => number = (j) => j): Constraint {
  return separately((_, c, j, values, block) => Math.sqrt(values[position(block[name], c, varianceOf(j))]));
}
