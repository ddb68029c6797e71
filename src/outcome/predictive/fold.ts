// One fold of the cross-validation: three models are fitted to the other folds, and scored on this one.
import { sumOf } from '../../data/sum.js';
import { log } from '../../runtime/elementary.js';
import { type Scope, type WasmArray, withScope } from '../../runtime/memory.js';
import type { Task } from '../../runtime/task.js';
import { dot } from '../../statistics/symmetric.js';
import { type RatioParts, asLifetimes, concordantPairs, rocSums } from './concordance.js';
import { type Feature, pickDesignMatrix, standardizedBlocks } from './features.js';
import type { DesignMatrix } from './likelihoods.js';
import { fitRidge } from './ridge.js';
import { type Target, isRanked, pickTarget, setCount } from './target.js';

export interface FoldInput {
  target: Target;
  covariates: Feature[];
  /** How many of the covariates, from the first, are a treatment's arms. What is added interacts with them. */
  arms?: number;
  classes: Feature[];
  variables: Feature[];
  /** The rows that are fitted, and those that are scored. */
  training: Int32Array;
  scored: Int32Array;
}

export interface FoldScore {
  /** Over the scored rows. A multinomial outcome has one for each category, and any other has one. */
  parts: RatioParts[];
  /** For two values, as `rocSums` gives it. */
  roc?: Float64Array;
}

/** The probabilities of each category of a multinomial outcome, the mean of a count, or else the linear predictor. */
function predictions(scope: Scope, design: DesignMatrix, target: Target, beta: WasmArray): Float64Array[] {
  const { kernels } = scope;
  const { values, rows, columns } = design;
  const sets = setCount(target);
  const out = scope.floats(rows * sets);
  if (target.family === 'multinomial') {
    kernels.glmMeans(values.pointer, rows, columns, 0, sets + 1, beta.pointer, out.pointer);
    const others = Array.from({ length: sets }, (_, set) => out.view.slice(set * rows, (set + 1) * rows));
    return [others[0].map((_, row) => others.reduce((rest, each) => rest - each[row], 1)), ...others];
  }
  if (target.family === 'poisson')
    kernels.glmMeans(values.pointer, rows, columns, 0, 0, beta.pointer, out.pointer);
  else kernels.multiplyVector(values.pointer, rows, columns, beta.pointer, out.pointer);
  return [out.read().map((value, row) => value * (target.exposures?.[row] ?? 1))];
}

/** For the scored rows, by the model without terms and then by the three that are compared. */
export function predictFold({
  target,
  covariates,
  arms = 0,
  classes,
  variables,
  training,
  scored,
}: FoldInput) {
  const fitted = pickTarget(target, training);
  const held = pickTarget(target, scored);
  // Kish's effective size, so that unequal weights do not pass for more evidence than they are.
  const factor = sumOf(fitted.weights) / dot(fitted.weights, fitted.weights);
  fitted.weights = fitted.weights.map((weight) => weight * factor);
  return withScope((outer) => {
    const rows = target.values.length;
    const { matrix, columns, interactions } = standardizedBlocks(
      outer,
      [covariates, classes, variables],
      rows,
      training,
      arms,
    );
    const [ofCovariates, ofClasses, ofVariables] = columns;
    const [classesByArm, variablesByArm] = interactions;
    const models = [
      [],
      [ofCovariates],
      [ofCovariates, ofClasses, classesByArm],
      [ofCovariates, ofVariables, variablesByArm],
    ];
    return models.map((blocks) =>
      withScope((scope) => {
        const picked = [0, ...blocks.flat()];
        const widths = blocks.map(({ length }) => length);
        const beta = fitRidge(scope, pickDesignMatrix(scope, matrix, training, picked), fitted, widths);
        return predictions(scope, pickDesignMatrix(scope, matrix, scored, picked), held, beta);
      }),
    );
  });
}

/** Per subject: the squared error of a number, or half the Poisson deviance of a count. */
function losses({ family, values }: Target, means: Float64Array): Float64Array {
  return values.map((value, row) => {
    const residual = value - means[row];
    if (family === 'linear') return residual * residual;
    return (value > 0 ? value * log(value / means[row]) : 0) - residual;
  });
}

function scoreFold(input: FoldInput): FoldScore[] {
  const [[withoutTerms], ...models] = predictFold(input);
  const held = pickTarget(input.target, input.scored);
  const { family, values, weights, times, entries } = held;
  if (!isRanked(held)) {
    const denominators = losses(held, withoutTerms);
    return models.map(([means]) => {
      const numerators = losses(held, means).map((loss, row) => denominators[row] - loss);
      return { parts: [{ numerators, denominators }] };
    });
  }
  const lifetimes =
    family === 'multinomial'
      ? models[0].map((_, category) => asLifetimes(values.map((value) => Number(value === category))))
      : [times ? { times, entries, events: values } : asLifetimes(values)];
  return models.map((scores) => ({
    parts: scores.map((each, at) => concordantPairs(each, lifetimes[at], weights)),
    roc: family === 'logistic' ? rocSums(scores[0], values, weights) : undefined,
  }));
}

export const foldTask: Task<FoldInput, FoldScore[]> = { name: 'predictive fold', run: scoreFold };
