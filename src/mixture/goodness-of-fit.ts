// How well a model of categorical items gives the table of answer patterns (Goodman 1974).
import { sumOf } from '../data/sum.js';
import { exp, log } from '../runtime/elementary.js';
import { withScope } from '../runtime/memory.js';
import type { Dataset, Item } from './dataset.js';
import type { Fit } from './fit.js';
import { bindMixture } from './steps.js';

/** Lower is better in both statistics. All are null where the table of patterns does not allow them. */
export type GoodnessOfFit = Record<'gSquared' | 'chiSquared' | 'residualDf', number | null>;

export const NO_GOODNESS_OF_FIT: GoodnessOfFit = { gSquared: null, chiSquared: null, residualDf: null };

// In a sparser table nearly every subject has a pattern of its own, and χ² is ruled by the unlikeliest of them.
export const MOST_CELLS_PER_SUBJECT = 10;

/** Whether `data`, whose items can form so many patterns, are a table of counts that is not too sparse. */
export function isContingencyTable(data: Dataset<Item>, cells: number): boolean {
  if (data.covariates?.length || data.predictors?.length) return false;
  if (cells > MOST_CELLS_PER_SUBJECT * sumOf(data.weights)) return false;
  return data.indicators.every(({ values }) => !values.includes(NaN));
}

/** Each row of `data` must be another pattern, with its count for a weight. */
export function goodnessOfFit(data: Dataset<Item>, cells: number, fit: Fit): GoodnessOfFit {
  if (fit.estimates.collapsed) return NO_GOODNESS_OF_FIT;
  const logChances = withScope((scope) => {
    const steps = bindMixture(scope, data, fit.mixture);
    steps.eStep(fit.estimates);
    return steps.rowLogLikelihoods();
  });
  const subjects = sumOf(data.weights);
  let deviance = 0;
  let ratios = 0;
  data.weights.forEach((count, row) => {
    if (count === 0) return;
    const logRatio = log(count / subjects) - logChances[row];
    deviance += 2 * count * logRatio;
    ratios += count * exp(logRatio);
  });
  if (!Number.isFinite(deviance + ratios)) return NO_GOODNESS_OF_FIT;
  return {
    gSquared: Math.max(0, deviance),
    // Σ (O − E)² / E over all cells, the empty ones too, is Σ O² / E − n.
    chiSquared: Math.max(0, ratios - subjects),
    residualDf: Math.min(Math.round(subjects), cells - 1) - fit.parameterCount,
  };
}
