import type { WasmArray, Scope } from '../../runtime/memory.js';
import type { Random } from '../../runtime/random.js';
import type { Plan, Target } from './plan.js';

/** One chain's completed design and its cross products. */
export interface ChainMemory {
  plan: Plan;
  random: Random;
  design: WasmArray;
  products: WasmArray;
}

/** A target with pointers to its lists. */
export interface Loaded {
  target: Target;
  missing: number;
  observed: number;
  /** Its predictors, then its own first column. */
  columns: number;
  /** The coefficients of its last logit or Poisson fit, from which the next starts. */
  start?: Float64Array;
  collinear?: boolean;
}

/** Draws a value, in the data's units, for the gap with this position among the target's. */
export type Sampler = (gap: number) => number;

/** The first `width` of the target's columns, in `count` listed rows. */
export function gatherRows(
  scope: Scope,
  { design, plan }: ChainMemory,
  loaded: Loaded,
  rows: number,
  count: number,
  width: number,
): WasmArray {
  const block = scope.scratch(count * width);
  scope.kernels.gather(
    design.pointer,
    plan.design.columns,
    rows,
    count,
    loaded.columns,
    width,
    block.pointer,
  );
  return block;
}
