// The random effects on the first q functions of time. Their covariance is LLᵀ, with L lower triangular and stored by rows.
import { sumOf } from '../../data/sum.js';
import { type Parameter, type Placed, range, separately } from '../parameters.js';
import { type GrowthMixture, RANDOM_EFFECTS, classesFor } from './model.js';

// An SD below this share of the residual one is on its bound.
const LEAST_SD = 0.01;
// Saved models have three values even for an intercept alone.
const LEAST_SIZE = 3;

export const effectCount = ({ random }: Pick<GrowthMixture, 'random'>): number =>
  RANDOM_EFFECTS.indexOf(random);

/** The number of values in the first `rows` of L, and so the position of the next row. */
export const triangle = (rows: number): number => (rows * (rows + 1)) / 2;

type ResidualSd = (values: Float64Array, c: number, block: Record<string, Placed>) => number;

/** A column of L whose diagonal is near 0 lies on its bound. */
export function effectsParameter(mixture: GrowthMixture, residualSd: ResidualSd): Parameter | undefined {
  const q = effectCount(mixture);
  if (q === 0) return undefined;
  const columnOf = range(q).flatMap((row) => range(row + 1));
  const constraint = separately((_, c, j, values, block) => {
    if (j >= triangle(q)) return 0;
    const diagonal = values[block.effects.at[c] + triangle(columnOf[j]) + columnOf[j]];
    return Number(diagonal >= LEAST_SD * residualSd(values, c, block));
  });
  return {
    classes: classesFor(mixture, 'effects'),
    size: Math.max(LEAST_SIZE, triangle(q)),
    constraint: { ...constraint, count: ({ copies }) => triangle(q) * copies },
  };
}

/** Lᵀ·Z for a visit's functions of time: how far each standard normal effect moves its linear predictor. */
export function effectLoadings(cholesky: Float64Array, q: number, basis: ArrayLike<number>): Float64Array {
  return new Float64Array(q).map((_, d) =>
    sumOf(range(q - d).map((below) => basis[d + below] * cholesky[triangle(d + below) + d])),
  );
}

/** The lower Cholesky factor of a q × q covariance, which may be singular. */
export function lowerCholesky(q: number, entry: (j: number, l: number) => number): number[] {
  const result: number[] = [];
  for (let j = 0; j < q; j++) {
    for (let l = 0; l <= j; l++) {
      let rest = entry(j, l);
      for (let d = 0; d < l; d++) rest -= result[triangle(j) + d] * result[triangle(l) + d];
      const pivot = result[triangle(l) + l];
      if (l === j) result.push(Math.sqrt(Math.max(0, rest)));
      else result.push(pivot > 0 ? rest / pivot : 0);
    }
  }
  return result;
}

/** The lower Cholesky factor of L·Ψ·Lᵀ, which takes the parameters of an expanded model back to the model's. */
export function expandedCholesky(
  cholesky: Float64Array,
  q: number,
  covariance: (d: number, e: number) => number,
): number[] {
  return lowerCholesky(q, (j, l) => {
    let sum = 0;
    for (let d = 0; d <= j; d++)
      for (let e = 0; e <= l; e++)
        sum += cholesky[triangle(j) + d] * covariance(d, e) * cholesky[triangle(l) + e];
    return sum;
  });
}

/** Adds a subject's random effects to their coefficients. */
export function addEffects(coefficients: Float64Array, cholesky: Float64Array, scores: number[]): void {
  scores.forEach((score, d) => {
    for (let j = d; j < scores.length; j++) coefficients[j] += cholesky[triangle(j) + d] * score;
  });
}
