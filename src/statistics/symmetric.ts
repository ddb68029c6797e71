// Small symmetric matrices, row-major.
import { type Scope, withScope } from '../runtime/memory.js';

export interface Eigen {
  /** Descending. */
  values: number[];
  /** In the rows. */
  vectors: Float64Array;
}

export function eigen(matrix: Float64Array, size: number): Eigen {
  return withScope((scope) => {
    const [work, found] = [scope.floatsFrom(matrix), scope.floats(size * size)];
    scope.kernels.diagonalize(work.pointer, size, found.pointer);
    const diagonal = diagonalOf(work.view, size);
    const order = [...diagonal.keys()].sort((a, b) => diagonal[b] - diagonal[a]);
    const vectors = new Float64Array(size * size);
    order.forEach((from, to) => vectors.set(found.view.subarray(from * size, (from + 1) * size), to * size));
    return { values: order.map((at) => diagonal[at]), vectors };
  });
}

export function diagonalOf(matrix: Float64Array, size: number): number[] {
  const diagonal: number[] = [];
  for (let i = 0; i < size; i++) diagonal.push(matrix[i * (size + 1)]);
  return diagonal;
}

/** With each variance raised by this share of itself. */
export function withRidge(matrix: Float64Array, size: number, share: number): Float64Array {
  return matrix.map((value, at) => (at % (size + 1) === 0 ? value * (1 + share) : value));
}

export function identity(size: number): Float64Array {
  const matrix = new Float64Array(size * size);
  for (let i = 0; i < size; i++) matrix[i * (size + 1)] = 1;
  return matrix;
}

/** Vᵀ·diag(values)·V. */
export function compose({ values, vectors }: Eigen): Float64Array {
  const size = values.length;
  const matrix = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let a = 0; a < size; a++) sum += vectors[a * size + i] * values[a] * vectors[a * size + j];
      matrix[i * size + j] = matrix[j * size + i] = sum;
    }
  }
  return matrix;
}

/** V·M·Vᵀ: the matrix in the axes that are the rows of V. */
export function inAxes(matrix: Float64Array, vectors: Float64Array, size: number): Float64Array {
  const timesTransposed = (a: Float64Array, b: Float64Array) => {
    const product = new Float64Array(size * size);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        let sum = 0;
        for (let at = 0; at < size; at++) sum += a[i * size + at] * b[j * size + at];
        product[i * size + j] = sum;
      }
    }
    return product;
  };
  return timesTransposed(timesTransposed(vectors, matrix), vectors);
}

/** Undefined unless the matrix is positive definite. */
export function inverted(matrix: Float64Array, size: number) {
  return withScope((scope) => {
    const { kernels } = scope;
    const factor = scope.floatsFrom(matrix);
    const work = scope.floats(size * size);
    const out = scope.floats(size * size);
    if (kernels.cholesky(factor.pointer, size, size) === 0) return undefined;
    kernels.invertFromCholesky(factor.pointer, size, size, work.pointer, out.pointer);
    return { inverse: out.read(), logDeterminant: kernels.logDeterminant(factor.pointer, size, size) };
  });
}

/** The sum of the products of two arrays' values: for symmetric matrices, the trace of their product. */
export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/** For many systems of one size. It reads a matrix's lower triangle, and gives undefined unless that is positive definite. */
export function positiveSolver(scope: Scope, size: number) {
  const { kernels } = scope;
  const [factor, solution] = [scope.floats(size * size), scope.floats(size)];
  return (matrix: Float64Array, right: Float64Array): Float64Array | undefined => {
    factor.view.set(matrix.subarray(0, size * size));
    solution.view.set(right.subarray(0, size));
    if (kernels.cholesky(factor.pointer, size, size) === 0) return undefined;
    kernels.solveLower(factor.pointer, size, size, solution.pointer);
    kernels.solveLowerTransposed(factor.pointer, size, size, solution.pointer);
    return solution.read();
  };
}

/**
 * The rows of the inverse of a matrix of information. Null if it has none, or if with its diagonal scaled to 1 the
 * inverse passes `mostInflation`, which means that the data do not fix the parameters.
 */
export function inverseInformation(
  information: (i: number, j: number) => number,
  size: number,
  mostInflation: number,
): Float64Array[] | null {
  const units = Array.from({ length: size }, (_, i) => 1 / Math.sqrt(information(i, i)));
  if (!units.every(Number.isFinite)) return null;
  const scaled = new Float64Array(size * size).map((_, at) => {
    const [i, j] = [Math.floor(at / size), at % size];
    return information(i, j) * units[i] * units[j];
  });
  const inverse = inverted(scaled, size)?.inverse;
  if (!inverse?.every((each) => Math.abs(each) < mostInflation)) return null;
  return units.map((unit, i) =>
    inverse.subarray(i * size, (i + 1) * size).map((each, j) => each * unit * units[j]),
  );
}
