// One chain: start from random observed values, then impute each column in turn from the others (van Buuren 2007).
import { sumOf } from '../../data/sum.js';
import { summarize } from '../../data/variable.js';
import { withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import type { Chain } from '../chains.js';
import { drawWithin } from '../constraints.js';
import { generalizedSampler } from './generalized.js';
import { linearSampler } from './linear.js';
import type { Plan } from './plan.js';
import type { Loaded, Sampler, ChainMemory } from './workspace.js';

export interface ChainInput {
  plan: Plan;
  burnIn: number;
  seed: number;
  /** With `imputation`, names the random stream. */
  purpose: string;
  imputation: number;
}

function fill(
  { plan, design, products }: ChainMemory,
  { target, missing }: Loaded,
  sample: Sampler,
  fills: Float64Array,
): void {
  for (let gap = 0; gap < fills.length; gap++) fills[gap] = drawWithin(sample, gap, target.constraint);
  withScope((scope) => {
    const { pointer, view } = scope.floats(fills.length);
    target.columns.forEach((column, at) => {
      const [center, scale] = [plan.scaling.center[column], plan.scaling.scale[column]];
      for (let gap = 0; gap < fills.length; gap++) {
        view[gap] = ((target.categorical ? Number(fills[gap] === at + 1) : fills[gap]) - center) / scale;
      }
      scope.kernels.replaceCells(
        design.pointer,
        plan.design.columns,
        missing,
        fills.length,
        column,
        pointer,
        products.pointer,
      );
    });
  });
}

function runChain({ plan, burnIn, seed, purpose, imputation }: ChainInput): Chain & { collinear: number[] } {
  const { rows, columns, values } = plan.design;
  const random = new Random(seed, purpose, imputation);
  const fills = Array.from({ length: plan.variableCount }, () => new Float64Array());
  const traces = fills.map(() => ({ means: new Float64Array(), sds: new Float64Array() }));

  return withScope((scope) => {
    const workspace = {
      plan,
      random,
      design: scope.floatsFrom(values),
      products: scope.floats(columns * columns),
    };
    scope.kernels.addCrossProducts(workspace.design.pointer, rows, columns, workspace.products.pointer);
    const all = plan.targets.map((target): Loaded => {
      const { variable, missing, observed, predictors } = target;
      const loaded = {
        target,
        missing: scope.integersFrom(missing).pointer,
        observed: scope.integersFrom(observed).pointer,
        columns: scope.integersFrom([...predictors, target.columns[0]]).pointer,
      };
      fills[variable] = new Float64Array(missing.length);
      traces[variable] = { means: new Float64Array(burnIn), sds: new Float64Array(burnIn) };
      fill(workspace, loaded, () => target.values[observed[random.below(observed.length)]], fills[variable]);
      return loaded;
    });

    for (let iteration = 0; iteration < burnIn; iteration++) {
      for (const loaded of all) {
        const { model, variable } = loaded.target;
        const sampler = model === 'pmm' || model === 'linear' ? linearSampler : generalizedSampler;
        withScope((inner) => fill(workspace, loaded, sampler(inner, workspace, loaded), fills[variable]));
        const { mean, sd } = summarize(fills[variable]);
        traces[variable].means[iteration] = mean;
        traces[variable].sds[iteration] = sd;
      }
    }
    return {
      fills,
      traces,
      collinear: all.filter(({ collinear }) => collinear).map(({ target }) => target.variable),
    };
  });
}

export const chainedTask = { name: 'chained equations', run: runChain };

/** A rough count of one chain's multiply-adds. */
export function chainOperations({ design, targets }: Plan, burnIn: number): number {
  const perTarget = targets.map(
    ({ predictors: { length: p }, classes }) => p * p * p + design.rows * (100 + p * p * classes.length),
  );
  return burnIn * sumOf(perTarget);
}
