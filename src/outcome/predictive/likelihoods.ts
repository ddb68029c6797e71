// The weighted log-likelihoods that a ridge regression climbs. Unlike the equations of statistics/weighted-fit.ts they
// keep no score per subject, which only a sandwich needs and which would be most of the time of a cross-validation.
import { sumOf } from '../../data/sum.js';
import { log } from '../../runtime/elementary.js';
import type { Scope, WasmArray } from '../../runtime/memory.js';
import { sumsByGroup } from '../../statistics/sampling.js';
import { dot } from '../../statistics/symmetric.js';
import { ranksAmong, sortedDistinct } from './ranks.js';
import { type Target, setCount } from './target.js';

/** Row-major, and beginning with a column of ones. */
export interface DesignMatrix {
  values: WasmArray;
  rows: number;
  columns: number;
}

export interface Likelihood {
  /** Of the model without terms, one per set of coefficients. */
  intercepts: number[];
  /** The log-likelihood, up to a constant. What follows is at the coefficients last given here. */
  evaluate(beta: WasmArray): number;
  /** Writes the gradient, and adds to the lower triangle of the information. */
  differentiate(gradient: WasmArray, information: WasmArray): void;
  /** Pearson's statistic, where the variance has a free scale. */
  pearson?(): number;
}

// Keeps an intercept finite in a training set that lacks a category, or has only zeros.
const LEAST_TOTAL = 0.01;

/** Least squares, or Poisson regression with any exposures. */
function meanLikelihood(scope: Scope, design: DesignMatrix, target: Target): Likelihood {
  const { kernels } = scope;
  const { rows, columns } = design;
  const { pointer: x } = design.values;
  const { values, weights, exposures } = target;
  const isLinear = target.family === 'linear';
  const [linear, means, factors] = [rows, rows, rows].map((length) => scope.floats(length));
  const total = dot(weights, values);
  const exposure = exposures ? dot(weights, exposures) : sumOf(weights);
  return {
    intercepts: [isLinear ? total / exposure : log(Math.max(total, LEAST_TOTAL) / exposure)],
    evaluate(beta) {
      kernels.multiplyVector(x, rows, columns, beta.pointer, linear.pointer);
      if (isLinear) means.view.set(linear.view);
      else kernels.glmMeans(x, rows, columns, 0, 0, beta.pointer, means.pointer);
      const [eta, mean] = [linear.view, means.view];
      let sum = 0;
      for (let row = 0; row < rows; row++) {
        if (exposures) mean[row] *= exposures[row];
        const residual = values[row] - mean[row];
        sum += weights[row] * (isLinear ? (-residual * residual) / 2 : values[row] * eta[row] - mean[row]);
      }
      return sum;
    },
    differentiate(gradient, information) {
      const [mean, factor] = [means.view, factors.view];
      for (let row = 0; row < rows; row++) factor[row] = weights[row] * (values[row] - mean[row]);
      kernels.multiplyTransposed(x, rows, columns, factors.pointer, gradient.pointer);
      for (let row = 0; row < rows; row++) factor[row] = weights[row] * (isLinear ? 1 : mean[row]);
      kernels.addWeightedProducts(x, rows, columns, factors.pointer, 1, information.pointer, columns);
    },
    pearson() {
      const mean = means.view;
      let sum = 0;
      for (let row = 0; row < rows; row++) {
        const residual = values[row] - mean[row];
        sum += (weights[row] * residual * residual) / (isLinear ? 1 : mean[row]);
      }
      return sum;
    },
  };
}

/** Against the first category. */
function logitLikelihood(scope: Scope, design: DesignMatrix, target: Target): Likelihood {
  const { kernels } = scope;
  const { rows, columns } = design;
  const { pointer: x } = design.values;
  const { values, weights } = target;
  const sets = setCount(target);
  const size = sets * columns;
  const [means, factors] = [rows * sets, rows].map((length) => scope.floats(length));
  const [first, ...others] = sumsByGroup(weights, values, sets + 1).map((sum) => Math.max(sum, LEAST_TOTAL));
  return {
    intercepts: others.map((total) => log(total / first)),
    evaluate(beta) {
      kernels.glmMeans(x, rows, columns, 0, sets + 1, beta.pointer, means.pointer);
      const mean = means.view;
      let sum = 0;
      for (let row = 0; row < rows; row++) {
        let chance = 1;
        if (values[row] > 0) chance = mean[(values[row] - 1) * rows + row];
        else for (let a = 0; a < sets; a++) chance -= mean[a * rows + row];
        sum += weights[row] * kernels.log(Math.max(chance, Number.EPSILON));
      }
      return sum;
    },
    differentiate(gradient, information) {
      const [mean, factor, matrix] = [means.view, factors.view, information.view];
      for (let a = 0; a < sets; a++) {
        for (let row = 0; row < rows; row++)
          factor[row] = weights[row] * (Number(values[row] === a + 1) - mean[a * rows + row]);
        kernels.multiplyTransposed(x, rows, columns, factors.pointer, gradient.pointer + 8 * a * columns);
        for (let b = 0; b <= a; b++) {
          for (let row = 0; row < rows; row++)
            factor[row] = weights[row] * mean[a * rows + row] * (Number(a === b) - mean[b * rows + row]);
          const block = columns * (a * size + b);
          kernels.addWeightedProducts(
            x,
            rows,
            columns,
            factors.pointer,
            1,
            information.pointer + 8 * block,
            size,
          );
          for (let i = 0; i < columns; i++)
            for (let j = 0; j < i; j++) matrix[block + j * size + i] = matrix[block + i * size + j];
        }
      }
    },
  };
}

/** Cox's partial likelihood, with Breslow's ties. The times of events count from 1, and a row is at risk after `from`, up to `to`. */
function partialLikelihood(scope: Scope, design: DesignMatrix, target: Target): Likelihood {
  const { kernels } = scope;
  const { rows, columns } = design;
  const { pointer: x } = design.values;
  const { values: events, weights, times = events, entries } = target;
  const eventTimes = sortedDistinct(times.filter((_, row) => events[row] === 1));
  const steps = eventTimes.length + 1;
  const to = ranksAmong(eventTimes, times);
  const from = entries ? ranksAmong(eventTimes, entries) : new Int32Array(rows);
  const eventWeights = weights.map((weight, row) => weight * events[row]);
  const deaths = sumsByGroup(eventWeights, to, steps);
  const [linear, risks, factors] = [rows, rows, rows].map((length) => scope.floats(length));
  const [riskSums, curvatures] = [steps * columns, steps].map((length) => scope.floats(length));
  return {
    intercepts: [0],
    evaluate(beta) {
      kernels.multiplyVector(x, rows, columns, beta.pointer, linear.pointer);
      kernels.glmMeans(x, rows, columns, 0, 0, beta.pointer, risks.pointer);
      const [terms, risk, sums] = [design.values.view, risks.view, riskSums.view.fill(0)];
      const add = (row: number, step: number, factor: number) => {
        for (let j = 0; j < columns; j++) sums[step * columns + j] += factor * terms[row * columns + j];
      };
      for (let row = 0; row < rows; row++) {
        risk[row] *= weights[row];
        if (to[row] === from[row]) continue;
        add(row, to[row], risk[row]);
        if (from[row] > 0) add(row, from[row], -risk[row]);
      }
      for (let at = sums.length - columns - 1; at >= columns; at--) sums[at] += sums[at + columns];
      let sum = dot(eventWeights, linear.view);
      for (let step = 1; step < steps; step++) sum -= deaths[step] * kernels.log(sums[step * columns]);
      return sum;
    },
    differentiate(gradient, information) {
      const [risk, factor, sums, curvature] = [risks.view, factors.view, riskSums.view, curvatures.view];
      const hazards = new Float64Array(steps);
      for (let step = 1; step < steps; step++) {
        const hazard = deaths[step] / sums[step * columns];
        hazards[step] = hazards[step - 1] + hazard;
        curvature[step] = hazard / sums[step * columns];
      }
      for (let row = 0; row < rows; row++) factor[row] = risk[row] * (hazards[to[row]] - hazards[from[row]]);
      const { pointer: out } = information;
      kernels.addWeightedProducts(x, rows, columns, factors.pointer, 1, out, columns);
      kernels.addWeightedProducts(riskSums.pointer, steps, columns, curvatures.pointer, -1, out, columns);
      for (let row = 0; row < rows; row++) factor[row] = eventWeights[row] - factor[row];
      kernels.multiplyTransposed(x, rows, columns, factors.pointer, gradient.pointer);
    },
  };
}

export const LIKELIHOODS = {
  linear: meanLikelihood,
  poisson: meanLikelihood,
  logistic: logitLikelihood,
  multinomial: logitLikelihood,
  cox: partialLikelihood,
};
