// The rows of the sums that the kernel `effectMoments` gives, for random effects b = σΛa with standard normal a.
import { range } from '../parameters.js';
import { lowerCholesky, triangle } from './effects.js';
import { packedAt } from './rows.js';

export const MOMENT = { subjects: 0, visits: 1, squares: 2, cross: 3 };

/** For q effects. */
export function momentRows(q: number) {
  const first = MOMENT.cross + q * q;
  const perEntry = 1 + triangle(q);
  /** The row of entry (d, e) of aaᵀ. */
  const ofScores = (d: number, e: number) => first + perEntry * packedAt(d, e, q);
  const entries = range(q * q).map((at) => ({ j: Math.floor(at / q), d: at % q }));
  return {
    count: first + perEntry * triangle(q),
    ofScores,
    /** The rows of the products of each two entries of Z ⊗ a, as a full matrix. */
    ofProducts: entries.flatMap((a) => entries.map((b) => ofScores(a.d, b.d) + 1 + packedAt(a.j, b.j, q))),
    /** Where the values of L stand in a full matrix. */
    lower: range(q * q).filter((at) => entries[at].d <= entries[at].j),
  };
}

/** The lower Cholesky factor of A·Ψ·Aᵀ for a full matrix A, which takes the expanded parameters back to the model's. */
export function reduced(
  matrix: Float64Array,
  q: number,
  covariance: (d: number, e: number) => number,
): number[] {
  return lowerCholesky(q, (j, l) => {
    let sum = 0;
    for (let d = 0; d < q; d++)
      for (let e = 0; e < q; e++) sum += matrix[j * q + d] * covariance(d, e) * matrix[l * q + e];
    return sum;
  });
}
