// Logistic, multinomial and Poisson regression by Newton's method, with an optional normal prior.
import type { WasmArray, Scope } from '../runtime/memory.js';

export interface GlmProblem {
  /** A pointer to the row-major design. */
  design: number;
  rows: number;
  columns: number;
  /** A pointer to the responses: classes from 0, or counts. */
  responses: number;
  /** 0 for Poisson. */
  classes: number;
  /** Per column, 1 / the prior variance of its coefficients. */
  precisions: ArrayLike<number>;
  /** The largest last step, in standardized units, that counts as converged. */
  tolerance: number;
  /** If given, so does a step that changes the deviance by less than this share, as in R's `glm`. */
  devianceTolerance?: number;
}

export interface GlmFit {
  /** `columns` values for each class after the first. */
  beta: WasmArray;
  /** The Cholesky factor of the information, one step before the end. */
  factor: WasmArray;
  converged: boolean;
}

const MOST_ITERATIONS = 40;
const MOST_HALVINGS = 30;

export function fitGlm(scope: Scope, problem: GlmProblem, start: Float64Array): GlmFit {
  const { kernels } = scope;
  const { design, rows, columns, responses, classes, precisions, tolerance, devianceTolerance = 0 } = problem;
  const size = start.length;
  const beta = scope.floatsFrom(start);
  const [step, factor] = [scope.floats(size), scope.floats(size * size)];
  const [means, weights] = [scope.floats((rows * size) / columns), scope.floats(rows)];
  const [coefficients, direction, information] = [beta.view, step.view, factor.view];
  const logPosterior = () =>
    kernels.glmMeans(design, rows, columns, responses, classes, beta.pointer, means.pointer) -
    coefficients.reduce((sum, value, at) => sum + (precisions[at % columns] * value * value) / 2, 0);

  let current = logPosterior();
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    kernels.glmDerivatives(
      design,
      rows,
      columns,
      responses,
      classes,
      means.pointer,
      weights.pointer,
      step.pointer,
      factor.pointer,
    );
    for (let at = 0; at < size; at++) {
      direction[at] -= precisions[at % columns] * coefficients[at];
      information[at * (size + 1)] += precisions[at % columns];
    }
    if (kernels.cholesky(factor.pointer, size, size) < 1e-14) break;
    kernels.solveLower(factor.pointer, size, size, step.pointer);
    kernels.solveLowerTransposed(factor.pointer, size, size, step.pointer);
    const from = coefficients.slice();
    const converged = direction.every((value) => Math.abs(value) <= tolerance);
    for (let halvings = 0, length = 1; halvings <= MOST_HALVINGS; halvings++, length /= 2) {
      for (let at = 0; at < size; at++) coefficients[at] = from[at] + length * direction[at];
      if (converged) return { beta, factor, converged };
      const next = logPosterior();
      if (!(next >= current - 1e-12 * Math.abs(current))) continue;
      if (Math.abs(next - current) < devianceTolerance * (Math.abs(next) + 0.05))
        return { beta, factor, converged: true };
      current = next;
      break;
    }
  }
  return { beta, factor, converged: false };
}

/**
 * Prior SDs of 10 for the intercept, which comes first, and 2.5 for each standardized predictor. They keep the
 * estimates finite under separation, and hardly move them otherwise.
 */
export function weakPrior(columns: number): Float64Array {
  return new Float64Array(columns).fill(1 / 6.25).fill(1 / 100, 0, 1);
}
