// How far the lattice of trivariate probabilities should reach. Rows beyond it are summed directly.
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
  const rows = Array.from({ length: count }, (_, row) =>
    Array.from({ length: 3 }, (__, j) => (j < p ? values[row * p + j] : NaN)),
  );
  // Patterns of two variables are always summed directly.
  const pairs = rows.reduce(
    (sum, row) =>
      sum +
      6 *
        (row
          .filter((x) => x > 0)
          .sort((a, b) => b - a)
          .at(1) ?? 0),
    0,
  );
  const complete = rows.filter((row) => !row.includes(NaN));
  const plans = CAPS.map((cap) => {
    const reach = [0, 0, 0];
    let cost = pairs;
    for (const row of complete) {
      if (Math.max(...row) > cap) cost += directCost(row);
      else row.forEach((x, j) => (reach[j] = Math.max(reach[j], x)));
    }
    return { reach, cost: cost + (reach[0] + 1) * (reach[1] + 1) * (reach[2] + 2) };
  });
  return plans.reduce((best, plan) => (plan.cost < best.cost ? plan : best));
}

/** Past this, an E-step takes some hundredths of a second per cluster, and a fit minutes. */
export const MOST_LATTICE_COST = 2e7;
