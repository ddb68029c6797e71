// A standard normal factor within the classes, by the trapezoidal rule. Its error falls faster than any power of the
// spacing, and unlike Gauss-Hermite's its nodes are not spent far out in the tails.
import { sumOf } from '../data/sum.js';
import { exp } from '../runtime/elementary.js';
import type { Factor } from './block.js';
import { range } from './parameters.js';

export function evenNodes(count: number, spacing: number): Factor {
  const nodes = range(count).map((at) => (at - (count - 1) / 2) * spacing);
  const densities = nodes.map((node) => exp((-node * node) / 2));
  return { nodes, weights: densities.map((density) => density / sumOf(densities)) };
}

/** Saved models depend on these nodes. They are exact to 1e-5 per subject while a score's standard error is above 0.3. */
export const normalFactor = (): Factor => evenNodes(25, 0.4);

/** Enough to tell starts apart. */
export const coarseFactor = (): Factor => evenNodes(7, 1);
