// Tests under a sampling design (Rao and Scott 1984). A statistic that is χ² in a simple random sample becomes a sum of
// χ² variables, weighted by the eigenvalues of V₀⁻¹·V, where V is the design's covariance of what is tested and V₀ that
// of a simple random sample.
import { chiSquareTail, fTail } from './distributions.js';

// Of a term's variance. If the terms before it leave less, it repeats them.
const LEAST_SHARE = 1e-7;

export interface Eigenvalues {
  count: number;
  sum: number;
  sumOfSquares: number;
}

/** Takes `factors[b]` times term a out of each later term b of a covariance. Only the lower triangle is kept. */
function takeOut(rows: Float64Array[], a: number, factors: Float64Array): void {
  const before = Float64Array.from(rows, (row, b) => (b > a ? row[a] : 0));
  for (let b = a + 1; b < rows.length; b++) {
    const row = rows[b];
    for (let c = 0; c <= a; c++) row[c] -= factors[b] * rows[a][c];
    for (let c = a + 1; c <= b; c++) row[c] -= factors[b] * before[c] + factors[c] * row[a];
  }
}

/**
 * Of `base`⁻¹·`other`, two covariances by rows, which it overwrites. The first `nuisance` terms are only adjusted for,
 * and terms that repeat earlier ones are dropped.
 */
export function relativeEigenvalues(base: Float64Array[], other: Float64Array[], nuisance = 0): Eigenvalues {
  const variances = base.map((row, a) => row[a]);
  const kept: number[] = [];
  base.forEach((row, a) => {
    if (!(row[a] > LEAST_SHARE * variances[a])) return;
    if (a >= nuisance) kept.push(a);
    const factors = Float64Array.from(base, (later) => later[a] / row[a]);
    takeOut(base, a, factors);
    takeOut(other, a, factors);
  });
  let [sum, sumOfSquares] = [0, 0];
  for (const a of kept) {
    sum += other[a][a] / base[a][a];
    for (const b of kept.filter((each) => each <= a))
      sumOfSquares += ((a === b ? 1 : 2) * other[a][b] * other[a][b]) / (base[a][a] * base[b][b]);
  }
  return { count: kept.length, sum, sumOfSquares };
}

export interface DesignEffects extends Eigenvalues {
  /** The degrees of freedom of the whole design, and of the part of it that bears on the test. */
  designDf: number;
  testDf: number;
}

/**
 * The p-value of a statistic with `df` degrees of freedom, by Satterthwaite's approximation and an F distribution. With
 * few units the estimated eigenvalues spread far more than the true ones, which a Wishart matrix's moments allow for.
 */
export function raoScottTail(statistic: number, df: number, effects: DesignEffects): number {
  const { count, sum, sumOfSquares, designDf, testDf } = effects;
  const seen = (sum * sum) / sumOfSquares;
  const unbiased = designDf > 1 ? (seen + (seen - 2) / designDf) / Math.max(0, 1 - seen / designDf) : 1;
  const effectiveDf = Math.max(1, df * Math.min(1, unbiased / count));
  const ratio = statistic / (df * (sum / count));
  return testDf < Infinity
    ? fTail(ratio, effectiveDf, effectiveDf * testDf)
    : chiSquareTail(ratio * effectiveDf, effectiveDf);
}
