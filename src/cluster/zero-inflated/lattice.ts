// How far the lattice of trivariate probabilities should reach. Rows beyond it are summed directly.
import { evenUp } from '../../data/tiles.js';
import type { Rows } from './mixture.js';

export interface Lattice {
  /** The largest count that it holds, per variable. */
  reach: number[];
  /** The work of one component's E-step, in lattice cells. */
  cost: number;
}

const CAPS = [0, 15, 31, 47, 63, 95, 127, 191, 255, 383, 511, 1023];

/** About what the direct sum costs: an inner loop for each pair of terms shared with the third count. */
export function directCost([x1, x2, x3]: ArrayLike<number> & Iterable<number>): number {
  return (Math.min(x1, x3) + 1) * (Math.min(x2, x3) + 1) * (500 + 5 * Math.min(x1, x2));
}

export function planLattice({ count, p, values }: Rows): Lattice {
  const plans = CAPS.map(() => ({ reach: [0, 0, 0], cost: 0 }));
  for (let row = 0; row < count; row++) {
    const counts = [0, 1, 2].map((j) => (j < p ? values[row * p + j] : NaN));
    // Patterns of two variables are always summed directly.
    const pairs =
      6 *
      (counts
        .filter((x) => x > 0)
        .sort((a, b) => b - a)
        .at(1) ?? 0);
    const [largest, direct] = [Math.max(...counts), directCost(counts)];
    for (let at = 0; at < CAPS.length; at++) {
      const plan = plans[at];
      plan.cost += pairs + (largest > CAPS[at] ? direct : 0);
      for (let j = 0; j < 3 && largest <= CAPS[at]; j++) plan.reach[j] = Math.max(plan.reach[j], counts[j]);
    }
  }
  for (const plan of plans) plan.cost += (plan.reach[0] + 1) * (plan.reach[1] + 1) * (plan.reach[2] + 2);
  return plans.reduce((best, plan) => (plan.cost < best.cost ? plan : best));
}

/** For each first count, how many values of the second and of the third the rows need at it or above. The latter is even. */
export function extentsOf({ count, p, values }: Rows, reach: number[]): Int32Array {
  const extents = new Int32Array(2 * (reach[0] + 1));
  const widen = (at: number, size: number) => (extents[at] = Math.max(extents[at], size));
  for (let row = 0; row < count && p === 3; row++) {
    const [x1, x2, x3] = values.subarray(3 * row, 3 * row + 3);
    if (!(x1 <= reach[0] && x2 <= reach[1] && x3 <= reach[2])) continue;
    widen(2 * x1, x2 + 1);
    widen(2 * x1 + 1, evenUp(x3 + 1));
  }
  for (let at = extents.length - 3; at >= 0; at--) widen(at, extents[at + 2]);
  return extents;
}

/** Past this, an E-step takes some hundredths of a second per cluster, and a fit minutes. */
export const MOST_LATTICE_COST = 2e7;
