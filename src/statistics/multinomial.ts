// The multinomial logit with a ridge penalty, which has a finite maximum even where the classes are separated.
import { type Scope, type WasmArray, withScope } from '../runtime/memory.js';
import { dot, positiveSolver } from './symmetric.js';

export interface Multinomial {
  /** A row per subject, with a value for each of the `penalties`. */
  design: WasmArray;
  labels: WasmArray<Int32Array>;
  weights: WasmArray;
  k: number;
  /** Per column, λ in ½·λ·Σ (β_c − mean β)², which is the same whichever class is the reference. */
  penalties: number[];
}

export interface MultinomialFit {
  /** A row for each class after the first, whose own are 0. */
  coefficients: Float64Array;
  /** Less the penalty. */
  logLikelihood: number;
}

const MOST_ITERATIONS = 60;
const MOST_HALVINGS = 30;
// A Newton step that promises less log-likelihood moves no coefficient by more than a seventh of its standard error.
const LEAST_GAIN = 0.01;

function objective(scope: Scope, { design, labels, weights, k, penalties }: Multinomial) {
  const [n, p] = [labels.length, penalties.length];
  const size = (k - 1) * p;
  const [beta, gradient, information] = [size, size, size * size].map((length) => scope.scratch(length));
  const [chances, work] = [scope.scratch(n * (k + (k % 2))), scope.scratch(n)];
  const solve = positiveSolver(scope, size);
  const problem = [design.pointer, n, p, k, labels.pointer, weights.pointer] as const;

  const penaltySlopes = (coefficients: Float64Array) => {
    const means = new Float64Array(p);
    coefficients.forEach((value, at) => (means[at % p] += value / k));
    return coefficients.map((value, at) => penalties[at % p] * (value - means[at % p]));
  };
  const evaluate = (coefficients: Float64Array): MultinomialFit => {
    beta.view.set(coefficients);
    const plain = scope.kernels.multinomialChances(...problem, beta.pointer, chances.pointer);
    return { coefficients, logLikelihood: plain - dot(coefficients, penaltySlopes(coefficients)) / 2 };
  };
  /** From the fit that was evaluated last. `gain` is the log-likelihood that the step promises. */
  const newtonStep = ({ coefficients }: MultinomialFit) => {
    const outputs = [work.pointer, gradient.pointer, information.pointer] as const;
    scope.kernels.multinomialSlopes(...problem, chances.pointer, ...outputs);
    const curvature = information.view;
    for (let row = 0; row < size; row++)
      for (let column = row % p; column <= row; column += p)
        curvature[row * size + column] += penalties[row % p] * (Number(row === column) - 1 / k);
    const slopes = penaltySlopes(coefficients).map((slope, at) => gradient.view[at] - slope);
    const step = solve(curvature, slopes) ?? new Float64Array(size);
    return { step, gain: dot(step, slopes) / 2 };
  };
  return { evaluate, newtonStep };
}

/** By Newton's method, with each step halved until it gains. */
export function fitRidgeMultinomial(problem: Multinomial, start: Float64Array): MultinomialFit {
  return withScope((scope) => {
    const { evaluate, newtonStep } = objective(scope, problem);
    let fit = evaluate(start);
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const { step, gain } = newtonStep(fit);
      const moved = (length: number) =>
        evaluate(fit.coefficients.map((value, at) => value + length * step[at]));
      let next = moved(1);
      for (let halvings = 1; halvings <= MOST_HALVINGS && next.logLikelihood < fit.logLikelihood; halvings++)
        next = moved(1 / (1 << halvings));
      if (!(next.logLikelihood > fit.logLikelihood)) break;
      fit = next;
      if (gain < LEAST_GAIN) break;
    }
    return fit;
  });
}

/** Half the score statistic at these coefficients: about what a fit from them would gain in log-likelihood. */
export function promisedGain(problem: Multinomial, coefficients: Float64Array): number {
  return withScope((scope) => {
    const { evaluate, newtonStep } = objective(scope, problem);
    return newtonStep(evaluate(coefficients)).gain;
  });
}
