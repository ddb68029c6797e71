// Gauss-Hermite quadrature against the standard normal density.
import { sumOf } from '../data/sum.js';
import { eigen } from './symmetric.js';

export interface QuadratureRule {
  nodes: number[];
  weights: number[];
}

/** The orthonormal polynomials of degree 0 to `count` − 1, at x. */
function polynomials(x: number, count: number): number[] {
  const values = [1, x];
  for (let j = 2; j < count; j++)
    values.push((x * values[j - 1] - Math.sqrt(j - 1) * values[j - 2]) / Math.sqrt(j));
  return values.slice(0, count);
}

const known = new Map<number, QuadratureRule>();

/** The nodes are eigenvalues (Golub and Welsch 1969). The weights come from the polynomials, which keeps the tiny ones exact. */
export function gaussHermite(count: number): QuadratureRule {
  const cached = known.get(count);
  if (cached) return cached;
  const recurrence = new Float64Array(count * count);
  for (let j = 1; j < count; j++)
    recurrence[j * count + j - 1] = recurrence[(j - 1) * count + j] = Math.sqrt(j);
  const nodes = Array.from(eigen(recurrence, count).values).sort((a, b) => a - b);
  const weights = nodes.map((node) => 1 / sumOf(polynomials(node, count).map((value) => value * value)));
  known.set(count, { nodes, weights });
  return { nodes, weights };
}
