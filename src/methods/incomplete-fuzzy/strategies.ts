// The strategies that the paper compares its own with. They fill the gaps once, before clustering.
import { type Matrix, type Scaling, toMatrix } from '../../data/matrix.js';
import { covarianceOf } from '../../data/moments.js';
import { type Variable, filled } from '../../data/variable.js';
import { drawImputations, resolveImputer } from '../../impute/imputer.js';
import { conditionalMeans } from '../../impute/normal/conditional.js';
import { estimateNormal } from '../../impute/normal/normal-imputer.js';
import type { Warning } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { withRidge } from '../../statistics/symmetric.js';
import type { Strategy } from './options.js';

/** In working units. */
export interface Moments {
  mean: number[];
  covariance: Float64Array;
}

export function withMeans(matrix: Matrix): Matrix {
  return { ...matrix, values: matrix.values.map((value) => value || 0) };
}

/** What a strategy that fills in does with a model's moments. A hot deck keeps no donors, so it takes their expectation. */
export function fillFrom(matrix: Matrix, strategy: Strategy, moments: Moments | null): Matrix {
  if (strategy === 'repair' || strategy === 'partial') return matrix;
  return strategy === 'mean' || !moments
    ? withMeans(matrix)
    : conditionalMeans(matrix, moments.mean, moments.covariance);
}

export async function applyStrategy(
  job: Job,
  variables: Variable[],
  scaling: Scaling,
  strategy: Strategy,
  needsCovariance: boolean,
) {
  const columns = variables.map(({ values }) => values);
  const raw = toMatrix(columns, scaling);
  let moments: Moments | null = null;
  let warnings: Warning[] = [];
  if (strategy === 'regression')
    moments = {
      mean: variables.map(() => 0),
      covariance: withRidge(covarianceOf(withMeans(raw)), raw.columns, 1e-6),
    };
  else if (needsCovariance || strategy === 'em' || strategy === 'hot-deck') {
    const fit = await estimateNormal(variables, job);
    const { center, scale } = scaling;
    const covariance = Float64Array.from(
      fit.estimate.covariance.flatMap((row, i) => row.map((value, j) => value / (scale[i] * scale[j]))),
    );
    moments = { mean: fit.estimate.mean.map((value, j) => (value - center[j]) / scale[j] + 0), covariance };
    warnings = fit.warnings;
  }
  if (strategy !== 'hot-deck') return { matrix: fillFrom(raw, strategy, moments), moments, warnings };
  const hotDeck = resolveImputer(variables, { imputer: 'chained', imputations: 1 });
  const { chains } = await drawImputations(variables, hotDeck, job);
  const completed = variables.map((variable, j) => filled(variable, chains[0].fills[j]));
  return { matrix: toMatrix(completed, scaling), moments, warnings };
}
