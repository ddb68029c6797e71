// Regressions whose rows have weights, which may be negative, and in which a subject may have several rows. Newton's
// method solves their estimating equations, and their variance can be a sandwich by subject or sampling unit.
import { type WasmArray, type Scope, checkMemory, withScope } from '../runtime/memory.js';
import { type Design, unitContrasts, unitCount } from './design.js';
import { weakPrior } from './glm.js';
import { type Coefficients, type Term, factorDesign, standardDesign } from './regression.js';
import { dot, inverted } from './symmetric.js';

export interface WeightedRows {
  terms: Term[];
  /** Each subject has this many rows, one after another. */
  rowsEach: number;
  weights: Float64Array;
  /** Of the subjects. Without it they are independent. */
  design?: Design;
}

export interface Evaluation {
  /** Subjects × coefficients. */
  scores: Float64Array;
  /** Its lower triangle. */
  information: Float64Array;
}

export interface Equations {
  /** Sets of coefficients, as for the classes of a multinomial model. */
  sets: number;
  intercept: boolean;
  /** Whether one step solves them. */
  linear?: boolean;
  /** `design` is standardized, and begins with a column of ones. Undefined where they are not defined. */
  bind(scope: Scope, design: WasmArray, columns: number): (beta: Float64Array) => Evaluation | undefined;
}

const MOST_ITERATIONS = 60;
// In standardized units.
const STEP = { longest: 2, last: 1e-10 };

export function totalScores(scores: Float64Array, size: number): Float64Array {
  const totals = new Float64Array(size);
  for (let at = 0; at < scores.length; at++) totals[at % size] += scores[at];
  return totals;
}

const times = (matrix: Float64Array, vector: Float64Array) =>
  vector.map((_, i) => dot(vector, matrix.subarray(i * vector.length)));

/** Undefined unless the steps come to rest. */
function solve(evaluate: ReturnType<Equations['bind']>, precisions: Float64Array, linear = false) {
  const size = precisions.length;
  let beta = new Float64Array(size);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const found = evaluate(beta);
    if (!found) return undefined;
    precisions.forEach((precision, j) => (found.information[j * (size + 1)] += precision));
    const inverse = inverted(found.information, size)?.inverse;
    if (!inverse) return undefined;
    const gradient = totalScores(found.scores, size).map((total, j) => total - precisions[j] * beta[j]);
    const step = times(inverse, gradient);
    const length = Math.max(...step.map(Math.abs));
    if (linear ? iteration > 0 : length < STEP.last) return { beta, inverse, scores: found.scores };
    beta = beta.map((value, j) => value + step[j] * (linear ? 1 : Math.min(1, STEP.longest / length)));
  }
  return undefined;
}

/** With the factor n/(n − 1), as in R's survey. */
function sandwichMeat(scope: Scope, scores: Float64Array, size: number): Float64Array {
  const n = scores.length / size;
  const totals = totalScores(scores, size);
  const centered = scope.floatsFrom(scores.map((score, at) => score - totals[at % size] / n));
  const out = scope.floats(size * size);
  scope.kernels.addCrossProducts(centered.pointer, n, size, out.pointer);
  return out.read().map((sum) => (sum * n) / (n - 1));
}

function designMeat(scope: Scope, scores: Float64Array, size: number, design: Design): Float64Array {
  const contrasts = scope.floatsFrom(unitContrasts(design, scores, size));
  const out = scope.floats(size * size);
  scope.kernels.addCrossProducts(contrasts.pointer, unitCount(design), size, out.pointer);
  return out.read();
}

/** The covariance of the scores' totals, over the subjects or the units of a `design`. */
export function scoreCovariance(
  scope: Scope,
  scores: Float64Array,
  size: number,
  design?: Design,
): Float64Array {
  return design ? designMeat(scope, scores, size, design) : sandwichMeat(scope, scores, size);
}

/** The coefficients come set by set. Undefined if the equations have no solution, even with a weak prior. */
export function fitWeighted(
  { terms, weights, design: sampled }: WeightedRows,
  equations: Equations,
  sandwich: boolean,
): Coefficients | undefined {
  const { sets, intercept } = equations;
  const columns = terms.length + 1;
  const size = sets * columns;
  checkMemory(8 * (weights.length * (3 * columns + 3 * size) + 4 * size * size), 'Use fewer covariates.');
  const { values, contrasts } = standardDesign(terms, weights.length);
  return withScope((scope) => {
    const design = scope.floatsFrom(values);
    factorDesign(scope, design, terms);
    const evaluate = equations.bind(scope, design, columns);
    // An intercept that the equations do not have is held at 0.
    const flat = new Float64Array(size).fill(intercept ? 0 : 1, 0, 1);
    const plain = solve(evaluate, flat, equations.linear);
    const prior = weakPrior(columns);
    const penalized = flat.map((held, j) => held || prior[j % columns]);
    const fit = plain ?? (equations.linear ? undefined : solve(evaluate, penalized));
    if (!fit) return undefined;
    const wanted = Array.from({ length: sets }, (_, set) =>
      contrasts.slice(intercept ? 0 : 1).map((contrast) => {
        const padded = new Float64Array(size);
        padded.set(contrast, set * columns);
        return padded;
      }),
    ).flat();
    const solved = wanted.map((contrast) => times(fit.inverse, contrast));
    // Under separation the scores vanish, and with them a sandwich.
    const meat = sandwich && plain && scoreCovariance(scope, fit.scores, size, sampled);
    const others = meat ? solved.map((each) => times(meat, each)) : wanted;
    return {
      estimates: wanted.map((contrast) => dot(contrast, fit.beta)),
      covariance: solved.map((a) => Float64Array.from(others, (b) => dot(a, b))),
      separated: !plain,
    };
  });
}

/** Adds each row of the design, times its factor, to its subject's scores for one set. */
function addScores(
  scores: Float64Array,
  design: Float64Array,
  factors: Float64Array,
  rowsEach: number,
  set: number,
): void {
  const columns = design.length / factors.length;
  const size = (scores.length * rowsEach) / factors.length;
  for (let row = 0; row < factors.length; row++) {
    const first = Math.floor(row / rowsEach) * size + set * columns;
    for (let j = 0; j < columns; j++) scores[first + j] += factors[row] * design[row * columns + j];
  }
}

/** For a multinomial logit, `responses` has each row's share of each class after the first. A log link is Poisson's. */
export function regressionEquations(
  { weights, rowsEach }: WeightedRows,
  responses: Float64Array[],
  link: 'identity' | 'logit' | 'log',
): Equations {
  const linear = link === 'identity';
  const [rows, sets] = [weights.length, responses.length];
  const classes = link === 'log' ? 0 : sets + 1;
  return {
    sets,
    intercept: true,
    linear,
    bind(scope, design, columns) {
      const { kernels } = scope;
      const size = sets * columns;
      const [beta, means, factors, information] = [size, rows * sets, rows, size * size].map((length) =>
        scope.floats(length),
      );
      return (values) => {
        beta.view.set(values);
        if (linear) kernels.multiplyVector(design.pointer, rows, columns, beta.pointer, means.pointer);
        else kernels.glmMeans(design.pointer, rows, columns, 0, classes, beta.pointer, means.pointer);
        const scores = new Float64Array((rows / rowsEach) * size);
        const fitted = means.view;
        const curvatures = factors.view;
        information.view.fill(0);
        responses.forEach((response, a) => {
          const residuals = weights.map((weight, row) => weight * (response[row] - fitted[a * rows + row]));
          addScores(scores, design.view, residuals, rowsEach, a);
          for (let b = 0; b <= a; b++) {
            for (let row = 0; row < rows; row++)
              curvatures[row] =
                weights[row] *
                (linear
                  ? 1
                  : fitted[a * rows + row] * (link === 'log' ? 1 : Number(a === b) - fitted[b * rows + row]));
            const block = information.pointer + 8 * columns * (a * size + b);
            kernels.addWeightedProducts(design.pointer, rows, columns, factors.pointer, 1, block, size);
            for (let i = 0, { view } = information; i < columns && b < a; i++)
              for (let j = 0; j < i; j++)
                view[(a * columns + j) * size + b * columns + i] =
                  view[(a * columns + i) * size + b * columns + j];
          }
        });
        return { scores, information: information.read() };
      };
    },
  };
}
