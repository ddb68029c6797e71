// What the count block has in common with and without shifts: its bounds, its tally and its first values.
import { distinctValues } from '../../data/encoding.js';
import { sumOf } from '../../data/sum.js';
import { logGamma } from '../../statistics/distributions.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import type { BlockInput } from '../block.js';
import { type Item, weightedMoments } from '../dataset.js';
import type { ItemBlock } from '../items.js';

export type Count = ItemBlock<{ inflated: boolean; dispersed: boolean }, 'mean' | 'zeros' | 'dispersion'>;

export const LEAST = { mean: 1e-9, zeros: 1e-12, dispersion: 1e-6 };
export const MOST = { zeros: 1 - 1e-9, dispersion: 1e4 };

export const withinZeros = (share: number): number => Math.min(MOST.zeros, Math.max(LEAST.zeros, share));
export const withinDispersions = (dispersion: number): number =>
  Math.min(MOST.dispersion, Math.max(LEAST.dispersion, dispersion));

export function gammaTerm(count: number, dispersion: number): number {
  return dispersion === 0 || count === 0 ? 0 : logGamma(count + 1 / dispersion) - logGamma(1 / dispersion);
}

/** Newton's step in the log of the dispersion, kept short. */
export function dispersionStep({ slope, curvature }: { slope: number; curvature: number }): number {
  return curvature < 0 ? Math.max(-1, Math.min(1, -slope / curvature)) : Math.sign(slope);
}

/** Each distinct count is a cell, in ascending order. `overall` has the weight of each. */
export function tallyCounts({ values }: Item, weights: Float64Array) {
  const seen = distinctValues(values, Infinity) ?? [];
  const cellOf = new Map(seen.map((value, cell) => [value, cell]));
  const codes = new Int32Array(weights.length).map((_, row) => cellOf.get(values[row]) ?? -1);
  const overall = sumsByGroup(weights, codes, seen.length);
  return { seen, cellOf, codes, overall, total: sumOf(overall) };
}

export function initializeCount(
  { spec, parameters, indicators: [item], weights }: BlockInput<Count>,
  { seen, overall, total }: ReturnType<typeof tallyCounts>,
  values: Float64Array,
): void {
  const { mean, variance } = weightedMoments(item.values, weights);
  const zeroShare = seen[0] === 0 ? overall[0] / total : 0;
  const [dispersionAt] = parameters.dispersion.at;
  for (const at of parameters.mean.at) values[at] = Math.max(LEAST.mean, mean);
  if (spec.inflated) for (const at of parameters.zeros.at) values[at] = 0.01 + zeroShare / 2;
  if (spec.dispersed) values[dispersionAt] = Math.max(0.05, (variance - mean) / (mean * mean) / 2 || 0);
}
