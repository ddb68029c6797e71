// The directions in which the covariances can move within their model, for the standard errors. A move is a matrix G for
// each class that it touches, which takes Σ along G·Σ + Σ·Gᵀ: it changes the volume, stretches one axis against another,
// or rotates two axes. A diagonal model stores only diagonals.
import { diagonalOf, eigen, identity, inAxes } from '../../statistics/symmetric.js';
import { type Constraint, type Direction, type Placed, inClass, range } from '../parameters.js';
import { type CovarianceModel, commonAxes, covarianceParameters, isDiagonal } from './models.js';

type Move = { c: number; generator: Float64Array }[];

// The covariances of these models make a flat space. Those of the others make a curved one, which adds to the information.
const FLAT = ['EII', 'VII', 'EEI', 'VVI', 'EEE', 'VVV'];

export function covarianceConstraint(model: CovarianceModel, p: number): Constraint {
  return {
    count: ({ copies }) => covarianceParameters(model, copies, p),
    isPositive: (j) => isDiagonal(model) || j % (p + 1) === 0,
    directions(parameter, values) {
      const current = range(parameter.copies).map((c) => inClass(parameter, values, c));
      return listMoves(model, current, p)
        .map((move) => ({
          ...changesBy(move, parameter, current, p),
          transport: FLAT.includes(model) ? undefined : transportBy(move, parameter, p),
        }))
        .filter(({ at }) => at.length > 0);
    },
  };
}

/** The rotations come last, since the information takes the later of two moves to be made first. */
function listMoves(model: CovarianceModel, current: Float64Array[], p: number): Move[] {
  const [volume, shape, orientation] = model;
  const diagonal = isDiagonal(model);
  const common = orientation === 'E' ? commonAxes(current, p) : undefined;
  const axes = current.map((matrix) => (diagonal ? identity(p) : (common ?? eigen(matrix, p).vectors)));
  /** a·bᵀ − e·fᵀ for four of a class's axes. */
  const difference = (c: number, [a, b, e, f]: number[]) =>
    current[c].map((_, at) => {
      const [i, j] = diagonal ? [at, at] : [Math.floor(at / p), at % p];
      return axes[c][a * p + i] * axes[c][b * p + j] - axes[c][e * p + i] * axes[c][f * p + j];
    });
  const classes = range(current.length);
  const classSets: Record<string, number[][]> = { V: classes.map((c) => [c]), E: [classes], I: [] };
  const moves = (letter: string, generator: (c: number) => Float64Array): Move[] =>
    classSets[letter].map((set) => set.map((c) => ({ c, generator: generator(c) })));
  // Turning a long axis toward a short one changes the short one's variance greatly, so such a rotation is scaled down.
  const variances = current.map((matrix, c) => (diagonal ? [] : diagonalOf(inAxes(matrix, axes[c], p), p)));
  const rotation = (a: number, b: number) => {
    const scale = Math.sqrt(
      Math.min(...variances.map((each) => Math.min(each[a] / each[b], each[b] / each[a]))),
    );
    return (c: number) => difference(c, [a, b, b, a]).map((each) => scale * each);
  };
  const later = range(p).slice(1);
  return [
    ...moves(volume, () => (diagonal ? new Float64Array(p).fill(1) : identity(p))),
    ...later.flatMap((a) => moves(shape, (c) => difference(c, [a, a, 0, 0]))),
    ...later.flatMap((a) => range(a).flatMap((b) => moves(orientation, rotation(a, b)))),
  ];
}

function changesBy(move: Move, parameter: Placed, current: Float64Array[], p: number): Direction {
  const at: number[] = [];
  const by: number[] = [];
  for (const { c, generator } of move) {
    movedBy(generator, current[c], p).forEach((change, j) => {
      if (change === 0) return;
      at.push(parameter.at[c] + j);
      by.push(change);
    });
  }
  return { at, by };
}

function transportBy(move: Move, parameter: Placed, p: number): Direction['transport'] {
  return (gradient, step) => {
    for (const { c, generator } of move) {
      const slopes = inClass(parameter, gradient, c);
      movedBy(generator, slopes, p, true).forEach((change, j) => (slopes[j] += step * change));
    }
  };
}

/** G·S + S·Gᵀ for a symmetric S; or the same with Gᵀ for G. */
function movedBy(generator: Float64Array, matrix: Float64Array, p: number, transposed = false): Float64Array {
  if (matrix.length === p) return matrix.map((each, j) => 2 * generator[j] * each);
  const sum = new Float64Array(p * p);
  for (let i = 0; i < p; i++) {
    for (let j = 0; j < p; j++) {
      let product = 0;
      for (let l = 0; l < p; l++)
        product += generator[transposed ? l * p + i : i * p + l] * matrix[j * p + l];
      sum[i * p + j] += product;
      sum[j * p + i] += product;
    }
  }
  return sum;
}
