// A penalized fit from per-slot statistics, with smoothing by REML.
import { LacunaError } from '../../runtime/errors.js';
import { type WasmArray, type Scope, withScope } from '../../runtime/memory.js';
import { dot } from '../../statistics/symmetric.js';
import { type Basis, basisAt } from './basis.js';

export interface Smooth {
  coefficients: Float64Array;
  /** The Cholesky factor of XᵀWX + λS. */
  factor: Float64Array;
  lambda: number;
}

export class Smoother {
  /** A pointer to the basis, with `terms` rows per slot. */
  readonly table: number;
  readonly beta: WasmArray;
  private readonly gram: WasmArray;
  private readonly right: WasmArray;
  private readonly factor: WasmArray;
  private readonly work: number;

  constructor(
    private readonly scope: Scope,
    private readonly basis: Basis,
    readonly terms: 1 | 4,
  ) {
    const { size, pieces, knots } = basis;
    const table = scope.scratch(knots.length * terms * size);
    for (let knot = 0; knot < knots.length; knot++)
      table.view.set(pieces.subarray(4 * knot * size, (4 * knot + terms) * size), knot * terms * size);
    this.table = table.pointer;
    this.beta = scope.floats(size);
    this.right = scope.floats(size);
    this.gram = scope.floats(size * size);
    this.factor = scope.floats(size * size);
    this.work = scope.floats((size + 4) * (size + 32)).pointer;
  }

  /** Leaves the coefficients in `beta`. `squares` is Σw·y². The smoothing is raised until the curve has at most `mostEdf`. */
  fit(statistics: number, squares: number, mostEdf = Infinity): Smooth {
    const { kernels } = this.scope;
    const { size, knots } = this.basis;
    const { table, terms, gram, right, factor, work, beta } = this;
    kernels.normalEquations(table, knots.length, terms, size, statistics, work, gram.pointer, right.pointer);
    const weight = gram.view[0];
    // Visits that all fall at one time leave the slope open; this makes it 0.
    gram.view[size + 1] += 1e-12 * weight;
    const preferred =
      size > 2 ? kernels.chooseSmoothing(gram.pointer, right.pointer, squares, weight, size, work) : 1;
    for (let lambda = preferred; lambda < Infinity; lambda *= 4) {
      factor.view.set(gram.view);
      for (let j = 2; j < size; j++) factor.view[j * (size + 1)] += lambda;
      if (kernels.cholesky(factor.pointer, size, size) === 0) continue;
      beta.view.set(right.view);
      kernels.solveLower(factor.pointer, size, size, beta.pointer);
      kernels.solveLowerTransposed(factor.pointer, size, size, beta.pointer);
      const smooth = { coefficients: beta.read(), factor: factor.read(), lambda };
      if (mostEdf === Infinity || effectiveDf(smooth) <= mostEdf) return smooth;
    }
    throw new LacunaError('fit-failed', 'No curve can be fitted to these times. Lower `maxdf`.');
  }
}

/** The effective degrees of freedom, the constant included: the trace of (XᵀWX + λS)⁻¹·XᵀWX. */
export function effectiveDf({ coefficients, factor, lambda }: Smooth): number {
  const size = coefficients.length;
  return withScope((scope) => {
    const inverse = scope.floats(size * size);
    const work = scope.floats(size * size);
    scope.kernels.invertFromCholesky(
      scope.floatsFrom(factor).pointer,
      size,
      size,
      work.pointer,
      inverse.pointer,
    );
    let edf = size;
    for (let j = 2; j < size; j++) edf -= lambda * inverse.view[j * (size + 1)];
    return edf;
  });
}

const BLOCK_TIMES = 4096;

/** The curve at some times, and its standard errors for residuals of variance 1. */
export function evaluate(basis: Basis, { coefficients, factor }: Smooth, times: Float64Array) {
  const { size } = basis;
  const fitted = new Float64Array(times.length);
  const errors = new Float64Array(times.length);
  for (let first = 0; first < times.length; first += BLOCK_TIMES) {
    const rows = basisAt(basis, times.subarray(first, first + BLOCK_TIMES));
    const count = rows.length / size;
    withScope((scope) => {
      // With XᵀWX + λS = L·Lᵀ, the variance at a row x is ‖L⁻¹·x‖².
      const whitened = scope.floatsFrom(rows);
      scope.kernels.whitenRows(whitened.pointer, count, size, scope.floatsFrom(factor).pointer);
      for (let i = 0; i < count; i++) {
        const row = whitened.view.subarray(i * size, (i + 1) * size);
        fitted[first + i] = dot(coefficients, rows.subarray(i * size));
        errors[first + i] = Math.sqrt(dot(row, row));
      }
    });
  }
  return { fitted, errors };
}
