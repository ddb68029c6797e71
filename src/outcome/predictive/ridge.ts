// Ridge regression with a penalty for each block of terms. The penalties maximize the marginal likelihood of the rows
// that are fitted, by MacKay's (1992) update after each of Newton's steps, so no other row is needed to choose them.
import { sumOf } from '../../data/sum.js';
import { LacunaError } from '../../runtime/errors.js';
import type { Scope, WasmArray } from '../../runtime/memory.js';
import { diagonalOf, dot, inverted } from '../../statistics/symmetric.js';
import { type DesignMatrix, LIKELIHOODS } from './likelihoods.js';
import type { Target } from './target.js';

const MOST_ITERATIONS = 50;
const MOST_HALVINGS = 30;
// A step that promises less log-likelihood than this is the last.
const LEAST_GAIN = 0.01;
// A prior SD of 2.5 per standardized term keeps the estimates finite under separation.
const LEAST_PENALTY = 1 / 6.25;
const INTERCEPT_PENALTY = 0.01;
// A penalty is worth at most so many subjects per term. A block shrunk to nothing would leave two models alike, and the
// interval of their difference narrow, just where the data are too few to tell.
const MOST_SUBJECTS_PER_TERM = 16;

/** Per block, the places of its coefficients in all sets. */
function blockPlaces(widths: number[], sets: number, columns: number): number[][] {
  return widths.map((width, block) => {
    const first = 1 + sumOf(widths.slice(0, block));
    return Array.from(
      { length: sets * width },
      (_, at) => Math.floor(at / width) * columns + first + (at % width),
    );
  });
}

/**
 * `widths` has the number of columns in each block, after the intercept. The weights must add up to the effective number
 * of subjects. The coefficients come set by set.
 */
export function fitRidge(scope: Scope, design: DesignMatrix, target: Target, widths: number[]): WasmArray {
  const likelihood = LIKELIHOODS[target.family](scope, design, target);
  const { columns } = design;
  const sets = likelihood.intercepts.length;
  const size = sets * columns;
  const subjects = sumOf(target.weights);
  const blocks = blockPlaces(widths, sets, columns);
  const start = new Float64Array(size);
  likelihood.intercepts.forEach((intercept, set) => (start[set * columns] = intercept));
  const beta = scope.floatsFrom(start);
  if (columns === 1) return beta;

  const [gradient, information] = [size, size * size].map((length) => scope.floats(length));
  const penalties = new Float64Array(size).fill(INTERCEPT_PENALTY);
  const setPenalty = (block: number, penalty: number) =>
    blocks[block].forEach((at) => (penalties[at] = Math.max(LEAST_PENALTY, penalty)));
  const penaltyAt = (values: Float64Array) =>
    sumOf(values.map((value, at) => penalties[at] * (value - start[at]) * (value - start[at]))) / 2;
  let logLikelihood = likelihood.evaluate(beta);
  let ceilings: number[] = [];

  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    information.view.fill(0);
    likelihood.differentiate(gradient, information);
    if (iteration === 0) {
      const diagonal = diagonalOf(information.view, size);
      const perSubject = blocks.map((places) => sumOf(places.map((at) => diagonal[at])) / (sets * subjects));
      ceilings = perSubject.map((each) => MOST_SUBJECTS_PER_TERM * each);
      ceilings.forEach((ceiling, block) => setPenalty(block, ceiling));
    }
    const curvature = information.read();
    penalties.forEach((penalty, at) => (curvature[at * (size + 1)] += penalty));
    const inverse = inverted(curvature, size)?.inverse;
    if (!inverse) throw new LacunaError('fit-failed', 'A model could not be fitted to one of the folds.');

    const from = beta.read();
    const slope = gradient.read().map((value, at) => value - penalties[at] * (from[at] - start[at]));
    const step = slope.map((_, at) => dot(slope, inverse.subarray(at * size)));
    const before = logLikelihood - penaltyAt(from);
    for (let halvings = 0, length = 1; halvings <= MOST_HALVINGS; halvings++, length /= 2) {
      beta.view.set(from.map((value, at) => value + length * step[at]));
      logLikelihood = likelihood.evaluate(beta);
      if (logLikelihood - penaltyAt(beta.view) >= before - 1e-12 * Math.abs(before)) break;
    }

    const degrees = blocks.map((places) =>
      sumOf(places.map((at) => 1 - penalties[at] * inverse[at * (size + 1)])),
    );
    const residualDegrees = Math.max(1, subjects - 1 - sumOf(degrees));
    const dispersion = likelihood.pearson ? likelihood.pearson() / residualDegrees : 1;
    if (iteration > 0 && dot(slope, step) / 2 <= LEAST_GAIN * dispersion) break;
    blocks.forEach((places, block) => {
      const squares = sumOf(places.map((at) => beta.view[at] * beta.view[at]));
      const best = squares > 0 ? (dispersion * degrees[block]) / squares : Infinity;
      setPenalty(block, Math.min(best, ceilings[block]));
    });
  }
  return beta;
}
