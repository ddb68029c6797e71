// A mixture's parameters as a saved model holds them: one list of numbers, in the order of their declarations.
import { exp, log } from '../runtime/elementary.js';
import { sumOf } from '../data/sum.js';
import type { Mixture } from './block.js';
import { layoutOf } from './layout.js';

/** Whether the list begins with the shares of the classes, or with their logs to within a constant. */
export type SavedShares = 'shares' | 'logs';

export function saveValues({ k }: Mixture, values: Float64Array, first: SavedShares = 'shares'): number[] {
  // Adding 0 turns −0 into 0, which is what JSON would give back.
  return Array.from(values, (value, at) => (first === 'logs' && at < k ? log(value) : value) + 0);
}

export function loadValues({ k }: Mixture, saved: number[], first: SavedShares = 'shares'): Float64Array {
  const values = Float64Array.from(saved);
  if (first === 'shares') return values;
  const top = Math.max(...saved.slice(0, k));
  const odds = saved.slice(0, k).map((value) => exp(value - top));
  values.set(odds.map((each) => Math.max(1e-300, each / sumOf(odds))));
  return values;
}

/** Tests the list of a model that was read from JSON. */
export function savedValuesTest(mixture: Mixture): (saved: unknown) => boolean {
  return (saved) =>
    Array.isArray(saved) && saved.length === layoutOf(mixture).size && saved.every(Number.isFinite);
}
