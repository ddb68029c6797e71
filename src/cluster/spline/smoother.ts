// A penalized fit from per-slot statistics, with smoothing by REML.
import { LacunaError } from '../../runtime/errors.js';
import { type WasmArray, type Scope, withScope } from '../../runtime/memory.js';
import { type Basis, basisAt } from './basis.js';

export interface Smooth {
  coefficients: Float64Array;
  /** (XᵀWX + λS)⁻¹. */
  inverse: Float64Array;
  /** Effective degrees of freedom, the constant included. */
  edf: number;
  lambda: number;
  /** Σw. */
  weight: number;
}

const LIKE_WEIGHT = 0.1;
// Of the search for ln λ.
const SEARCH = { fine: { step: 1, precision: 1e-6 }, rough: { step: 2, precision: 0.1 } };

export class Smoother {
  /** A pointer to the basis, with `terms` rows per slot. */
  readonly table: number;
  readonly beta: WasmArray;
  private readonly gram: WasmArray;
  private readonly right: WasmArray;
  private readonly factor: WasmArray;
  private readonly inverse: WasmArray;
  private readonly work: WasmArray;

  constructor(
    private readonly scope: Scope,
    private readonly basis: Basis,
    readonly terms: 1 | 4,
    /** For curves that only serve to find labels. They get no `inverse` and no `edf`, unless `edf` is limited. */
    private readonly rough = false,
  ) {
    const { size, pieces, knots } = basis;
    const table = scope.scratch(knots.length * terms * size);
    if (terms === 4) table.view.set(pieces);
    else
      for (let knot = 0; knot < knots.length; knot++)
        table.view.set(pieces.subarray(4 * knot * size, (4 * knot + 1) * size), knot * size);
    this.table = table.pointer;
    [this.beta, this.right] = [scope.floats(size), scope.floats(size)];
    [this.gram, this.factor, this.inverse] = [
      scope.floats(size * size),
      scope.floats(size * size),
      scope.floats(size * size),
    ];
    this.work = scope.floats((size + 4) * (size + 32));
  }

  /** Leaves the coefficients in `beta`. `squares` is Σw·y². */
  fit(statistics: number, squares: number, mostEdf = Infinity): Smooth {
    this.load(statistics);
    return this.choose(squares, mostEdf);
  }

  /** The same with the smoothing of an `earlier` fit, which is far quicker, unless the weight has changed much since. Then it returns the new fit. */
  refit(statistics: number, squares: number, earlier: Smooth): Smooth {
    const isLike = Math.abs(this.load(statistics) - earlier.weight) < LIKE_WEIGHT * earlier.weight;
    if (!isLike || !this.factorize(earlier.lambda)) return this.choose(squares, Infinity);
    this.solve();
    return earlier;
  }

  /** Returns the weight. */
  private load(statistics: number): number {
    const { kernels } = this.scope;
    const { size, knots } = this.basis;
    const { gram, right, work } = this;
    kernels.normalEquations(
      this.table,
      knots.length,
      this.terms,
      size,
      statistics,
      work.pointer,
      gram.pointer,
      right.pointer,
    );
    const weight = gram.view[0];
    // Visits that all fall at one time leave the slope open; this makes it 0.
    gram.view[size + 1] += 1e-12 * weight;
    return weight;
  }

  private factorize(lambda: number): boolean {
    const { size } = this.basis;
    const lower = this.factor.view;
    lower.set(this.gram.view);
    for (let j = 2; j < size; j++) lower[j * (size + 1)] += lambda;
    return this.scope.kernels.cholesky(this.factor.pointer, size, size) !== 0;
  }

  private solve(): void {
    const { kernels } = this.scope;
    const { size } = this.basis;
    const { factor, beta } = this;
    beta.view.set(this.right.view);
    kernels.solveLower(factor.pointer, size, size, beta.pointer);
    kernels.solveLowerTransposed(factor.pointer, size, size, beta.pointer);
  }

  private choose(squares: number, mostEdf: number): Smooth {
    const { kernels } = this.scope;
    const { size } = this.basis;
    const { gram, right, factor, inverse, work, beta } = this;
    const weight = gram.view[0];
    const { step, precision } = this.rough ? SEARCH.rough : SEARCH.fine;
    const isMeasured = !this.rough || mostEdf < Infinity;
    const chosen =
      size > 2
        ? kernels.chooseSmoothing(
            gram.pointer,
            right.pointer,
            squares,
            weight,
            size,
            step,
            precision,
            work.pointer,
          )
        : 1;
    for (let lambda = chosen; lambda < Infinity; lambda *= 4) {
      if (!this.factorize(lambda)) continue;
      this.solve();
      if (!isMeasured)
        return { coefficients: beta.read(), inverse: new Float64Array(), edf: 0, lambda, weight };
      kernels.invertFromCholesky(factor.pointer, size, size, work.pointer, inverse.pointer);
      let edf = size;
      for (let j = 2; j < size; j++) edf -= lambda * inverse.view[j * (size + 1)];
      if (edf <= mostEdf) return { coefficients: beta.read(), inverse: inverse.read(), edf, lambda, weight };
    }
    throw new LacunaError('fit-failed', 'No curve can be fitted to these times. Lower `maxdf`.');
  }
}

/** The curve at some times, and its standard errors for residuals of variance 1. */
export function evaluate(
  basis: Basis,
  { coefficients, inverse }: Pick<Smooth, 'coefficients' | 'inverse'>,
  times: Float64Array,
) {
  const { size } = basis;
  const fitted = new Float64Array(times.length);
  const errors = new Float64Array(times.length);
  const BLOCK = 4096;
  for (let first = 0; first < times.length; first += BLOCK) {
    const rows = basisAt(basis, times.subarray(first, first + BLOCK));
    withScope((scope) => {
      const [matrix, row, image] = [scope.floatsFrom(inverse), scope.floats(size), scope.floats(size)];
      for (let i = 0; i < rows.length / size; i++) {
        row.view.set(rows.subarray(i * size, (i + 1) * size));
        scope.kernels.multiplyVector(matrix.pointer, size, size, row.pointer, image.pointer);
        let variance = 0;
        for (let j = 0, { view } = image; j < size; j++) {
          fitted[first + i] += rows[i * size + j] * coefficients[j];
          variance += rows[i * size + j] * view[j];
        }
        errors[first + i] = Math.sqrt(Math.max(0, variance));
      }
    });
  }
  return { fitted, errors };
}
