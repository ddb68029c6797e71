// Bayesian linear regression (Rubin 1987, p. 167), and predictive mean matching on top of it (Little 1988).
import type { Scope } from '../../runtime/memory.js';
import { normalBlock } from '../../runtime/random.js';
import { type Loaded, type Sampler, type ChainMemory, gatherRows } from './workspace.js';

// Per row. It keeps collinear predictors solvable.
const RIDGE = 1e-5;

export function linearSampler(scope: Scope, workspace: ChainMemory, loaded: Loaded): Sampler {
  const { kernels } = scope;
  const { plan, random, design, products } = workspace;
  const { model, values, missing, observed, predictors, columns, constraint } = loaded.target;
  const { intervals } = constraint;
  const p = predictors.length;
  const width = p + 1;

  // The cross products of the observed rows are those of all rows less those of the few with a gap.
  const gapRows = gatherRows(scope, workspace, loaded, loaded.missing, missing.length, width);
  const factor = gatherRows(scope, { ...workspace, design: products }, loaded, loaded.columns, width, width);
  // Censored values are not missing at random, so their draws stay in the fit, which makes it a tobit model.
  if (!intervals)
    kernels.addWeightedProducts(gapRows.pointer, missing.length, width, 0, -1, factor.pointer, width);
  const used = intervals ? plan.design.rows : observed.length;
  const estimate = scope.floats(width);
  const drawn = normalBlock(scope, width);
  const targets = scope.floats(missing.length);
  const lower = factor.view;
  for (let j = 0; j < width; j++) lower[j * (width + 1)] += RIDGE * (j < p ? observed.length : 1e-3);

  // With the response last, the factor's last row holds L⁻¹·Xᵀy and the root of the residual sum of squares.
  if (kernels.cholesky(factor.pointer, width, width) < 10 * RIDGE) loaded.collinear = true;
  const sigma = lower[p * width + p] / Math.sqrt(random.chiSquare(Math.max(1, used - p)));
  random.fillNormal(scope, drawn);
  const [mean, draw] = [estimate.view, drawn.view];
  mean.set(lower.subarray(p * width, p * width + p));
  for (let j = 0; j < p; j++) draw[j] = mean[j] + sigma * draw[j];
  draw[p] = 0;
  kernels.solveLowerTransposed(factor.pointer, p, width, drawn.pointer);
  kernels.multiplyVector(gapRows.pointer, missing.length, width, drawn.pointer, targets.pointer);
  if (model === 'linear') {
    const [center, scale] = [plan.scaling.center[columns[0]], plan.scaling.scale[columns[0]]];
    if (!intervals) return (gap) => center + scale * (targets.view[gap] + sigma * random.normal());
    return (gap) => {
      const [expected, sd] = [center + scale * targets.view[gap], scale * sigma];
      const [low, high] = [intervals.low[gap], intervals.high[gap]];
      const value = expected + sd * random.normalBetween((low - expected) / sd, (high - expected) / sd);
      return Math.max(low, Math.min(high, value));
    };
  }

  // Donors are predicted with the estimate and gaps with the draw, which is what mice calls type 1 matching.
  const { rows, columns: all } = plan.design;
  const [beta, predictions] = [scope.floats(all), scope.floats(rows)];
  const [sorted, work] = [scope.floats(observed.length), scope.floats(observed.length + 512)];
  kernels.solveLowerTransposed(factor.pointer, p, width, estimate.pointer);
  const [spread, fitted, aims] = [beta.view, estimate.view, targets.view];
  for (let j = 0; j < p; j++) spread[predictors[j]] = fitted[j];
  kernels.multiplyVector(design.pointer, rows, all, beta.pointer, predictions.pointer);
  kernels.sortDonors(predictions.pointer, loaded.observed, observed.length, work.pointer, sorted.pointer);
  const donors = Math.min(plan.donors, observed.length);
  return (gap) =>
    values[
      kernels.matchDonor(
        predictions.pointer,
        sorted.pointer,
        observed.length,
        aims[gap],
        random.below(donors),
        random.uniform(),
      )
    ];
}
