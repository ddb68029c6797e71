// Linear and logistic regression on one complete data set.
import { scalingOf, toMatrix } from '../data/matrix.js';
import { sumOf } from '../data/sum.js';
import { LacunaError } from '../runtime/errors.js';
import { type WasmArray, type Scope, withScope } from '../runtime/memory.js';
import { show } from '../runtime/words.js';
import { fitGlm, weakPrior } from './glm.js';
import { dot } from './symmetric.js';

export interface Term {
  name: string;
  values: Float64Array;
}

/** The intercept comes first. */
export interface Coefficients {
  estimates: number[];
  /** By rows. */
  covariance: Float64Array[];
  /** Whether the terms predict some outcomes perfectly, so that a weak prior was needed. */
  separated: boolean;
}

const COLLINEAR = 1e-10;

/** A column of ones and the standardized terms. A coefficient in the data's units is its contrast of the standardized ones. */
export function standardDesign(terms: readonly Term[], rows: number) {
  const predictors = terms.map(({ values }) => values);
  const { center, scale } = scalingOf(predictors, true);
  const columns = [new Float64Array(rows).fill(1), ...predictors];
  const contrasts = [
    [1, ...center.map((shift, j) => -shift / scale[j])],
    ...scale.map((unit, j) => columns.map((_, at) => (at === j + 1 ? 1 / unit : 0))),
  ];
  return { values: toMatrix(columns, { center: [0, ...center], scale: [1, ...scale] }).values, contrasts };
}

export function regress(
  family: 'linear' | 'logistic',
  response: Float64Array,
  terms: readonly Term[],
): Coefficients {
  const rows = response.length;
  const p = terms.length + 1;
  const { values, contrasts } = standardDesign(terms, rows);

  return withScope((scope) => {
    const design = scope.floatsFrom(values);
    const gram = factorDesign(scope, design, terms);
    const fit = (family === 'linear' ? leastSquares : logistic)(scope, design, gram, response);
    // The covariance of a·β and b·β is the product of L⁻¹·a and L⁻¹·b.
    const solved = contrasts.map((contrast) => {
      const solution = scope.floatsFrom(contrast);
      scope.kernels.solveLower(fit.factor.pointer, p, p, solution.pointer);
      return solution.read().map((value) => fit.sigma * value);
    });
    const covariance = solved.map((a) => Float64Array.from(solved, (b) => dot(a, b)));
    const estimates = contrasts.map((contrast) => dot(new Float64Array(contrast), fit.beta.view));
    return { estimates, covariance, separated: fit.separated };
  });
}

/** The Cholesky factor of XᵀX. Refuses a term that adds nothing. */
export function factorDesign(scope: Scope, design: WasmArray, terms: readonly Term[]): WasmArray {
  const p = terms.length + 1;
  const gram = scope.floats(p * p);
  scope.kernels.addCrossProducts(design.pointer, design.length / p, p, gram.pointer);
  const products = gram.read();
  if (scope.kernels.cholesky(gram.pointer, p, p) > COLLINEAR) return gram;
  const culprit = terms.find((_, j) => {
    gram.view.set(products);
    return scope.kernels.cholesky(gram.pointer, j + 2, p) <= COLLINEAR;
  });
  throw new LacunaError(
    'fit-failed',
    `The term ${show(culprit?.name)} is constant, or follows from the terms before it. Leave it out.`,
  );
}

function leastSquares(scope: Scope, design: WasmArray, factor: WasmArray, response: Float64Array) {
  const { kernels } = scope;
  const rows = response.length;
  const p = design.length / rows;
  const mean = sumOf(response) / rows;
  const y = scope.floatsFrom(response.map((value) => value - mean));
  const beta = scope.floats(p);
  const fitted = scope.floats(rows);
  kernels.multiplyTransposed(design.pointer, rows, p, y.pointer, beta.pointer);
  kernels.solveLower(factor.pointer, p, p, beta.pointer);
  kernels.solveLowerTransposed(factor.pointer, p, p, beta.pointer);
  kernels.multiplyVector(design.pointer, rows, p, beta.pointer, fitted.pointer);
  const residuals = fitted.view.map((value, row) => y.view[row] - value);
  beta.view[0] += mean;
  return { beta, factor, sigma: Math.sqrt(dot(residuals, residuals) / (rows - p)), separated: false };
}

// R's glm starts from chances of 1/4 and 3/4, which makes its first step least squares on ±(ln 3 + 4/3).
const FIRST_RESPONSE = 1.0986122886681098 + 4 / 3;

function logistic(scope: Scope, design: WasmArray, gram: WasmArray, response: Float64Array) {
  const rows = response.length;
  const columns = design.length / rows;
  const working = response.map((event) => (2 * event - 1) * FIRST_RESPONSE);
  const start = leastSquares(scope, design, gram, working).beta.read();
  const responses = scope.floatsFrom(response).pointer;
  const problem = {
    design: design.pointer,
    rows,
    columns,
    responses,
    classes: 2,
    precisions: new Float64Array(columns),
    tolerance: 1e-10,
  };
  // Under separation the likelihood has no maximum, and Newton's steps never shrink.
  const separated = !fitGlm(scope, problem, start).converged;
  // Starting and stopping as R does gives the standard errors that R prints, which are those of its last step but one.
  const settings = separated ? { precisions: weakPrior(columns) } : { devianceTolerance: 1e-8 };
  return { ...fitGlm(scope, { ...problem, ...settings }, start), sigma: 1, separated };
}
