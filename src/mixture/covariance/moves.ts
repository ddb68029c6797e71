// The moves that keep the covariances within their model. A move is a matrix G for each class that it touches, which
// takes Σ along G·Σ + Σ·Gᵀ: a swelling, a stretch of one axis against another, or a turn. A diagonal model has diagonals.
import { eigen, identity } from '../../statistics/symmetric.js';
import { type CovarianceModel, blend } from './models.js';

export type Move = (Float64Array | undefined)[];

/** The turns come last, as they are made last. */
export function covarianceMoves(model: CovarianceModel, current: Float64Array[], p: number): Move[] {
  const classes = [...current.keys()];
  const diagonal = model[2] === 'I';
  // Matrices with common axes keep them in any blend, and uneven weights keep its eigenvalues apart.
  const common =
    model[2] === 'E'
      ? eigen(
          blend(current, (c) => Math.sqrt(c + 1)),
          p,
        ).vectors
      : undefined;
  const axes = current.map((matrix) => (diagonal ? identity(p) : (common ?? eigen(matrix, p).vectors)));
  /** a·bᵀ − e·fᵀ for four of a class's axes. */
  const difference = (c: number, [a, b, e, f]: number[]) =>
    current[c].map((_, at) => {
      const [i, j] = diagonal ? [at, at] : [Math.floor(at / p), at % p];
      return axes[c][a * p + i] * axes[c][b * p + j] - axes[c][e * p + i] * axes[c][f * p + j];
    });
  const moves = (letter: string, matrixOf: (c: number) => Float64Array): Move[] =>
    (letter === 'V' ? classes.map((c) => [c]) : letter === 'E' ? [classes] : []).map((set) =>
      classes.map((c) => (set.includes(c) ? matrixOf(c) : undefined)),
    );
  const later = Array.from({ length: p - 1 }, (_, at) => at + 1);
  return [
    ...moves(model[0], () => (diagonal ? new Float64Array(p).fill(1) : identity(p))),
    ...later.flatMap((a) => moves(model[1], (c) => difference(c, [a, a, 0, 0]))),
    ...later.flatMap((a) =>
      later.slice(0, a).flatMap((next) => moves(model[2], (c) => difference(c, [a, next - 1, next - 1, a]))),
    ),
  ];
}

/** G·S + S·Gᵀ for a symmetric S; or the same with Gᵀ for G. */
export function movedBy(
  move: Float64Array,
  matrix: Float64Array,
  p: number,
  transposed = false,
): Float64Array {
  if (matrix.length === p) return matrix.map((each, j) => 2 * move[j] * each);
  const sum = new Float64Array(p * p);
  for (let i = 0; i < p; i++) {
    for (let j = 0; j < p; j++) {
      let product = 0;
      for (let l = 0; l < p; l++) product += move[transposed ? l * p + i : i * p + l] * matrix[j * p + l];
      sum[i * p + j] += product;
      sum[j * p + i] += product;
    }
  }
  return sum;
}
