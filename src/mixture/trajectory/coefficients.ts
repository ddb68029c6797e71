// The coefficients of a response. A component's are sums of free ones: its class's curve, the factors' loadings times its
// nodes, and the covariates' effects. So one scoring step moves them together; for a normal response it is exact.
import { positiveSolver } from '../../statistics/symmetric.js';
import type { Workspace } from '../block.js';
import { type Placed, range } from '../parameters.js';
import { type EffectParameters, effectPositions } from './model.js';

/** Of the coefficients of one component, in the latest E-step. */
export interface NormalEquations {
  information: (component: number, j: number, l: number) => number;
  gradient: (component: number, j: number) => number;
}

// Keeps a coefficient still where its class has no visits.
const RIDGE = { share: 1e-11, least: 1e-9 };

/** `further` has, by class, the positions of any other parameters that move in the same step, as further columns. */
export function bindCoefficients(
  { parameters }: { parameters: Record<'curve' | 'loadings', Placed> & EffectParameters },
  { scope, components }: Workspace,
  further: (c: number) => number[] = () => [],
) {
  const { curve, loadings } = parameters;
  const ofRow = curve.size + effectPositions(parameters, 0).length;
  const columns = ofRow + further(0).length;
  // The free coefficients stand together, and `at` counts from the first of them.
  const first = curve.at[0];
  // Per component: its coefficient j has the free one `at` in it, times `by`.
  const terms = components.map(({ c, nodes }) => [
    ...range(curve.size).flatMap((j) => [
      { j, at: curve.at[c] + j - first, by: 1 },
      ...nodes.map((by, factor) => ({ j, at: loadings.at[0] + factor * curve.size + j - first, by })),
    ]),
    ...effectPositions(parameters, c).map((at, j) => ({ j: curve.size + j, at: at - first, by: 1 })),
    ...further(c).map((at, j) => ({ j: ofRow + j, at: at - first, by: 1 })),
  ]);
  const free = 1 + terms.flat().reduce((last, { at }) => Math.max(last, at), 0);
  const solve = positiveSolver(scope, free);

  /** A row of coefficients per component, from the free ones that begin at `from`. */
  function expand(values: Float64Array, from = first): Float64Array {
    const all = new Float64Array(components.length * columns);
    for (let component = 0; component < terms.length; component++)
      for (const { j, at, by } of terms[component]) all[component * columns + j] += by * values[from + at];
    return all;
  }

  function freeGradient(equations: NormalEquations): Float64Array {
    const sums = new Float64Array(free);
    for (let component = 0; component < terms.length; component++)
      for (const { j, at, by } of terms[component]) sums[at] += by * equations.gradient(component, j);
    return sums;
  }

  /** The largest root mean square change that a step makes in any component's linear predictor. */
  function stepLength(step: Float64Array, equations: NormalEquations): number {
    const moves = expand(step, 0);
    let longest = 0;
    for (let component = 0; component < terms.length; component++) {
      const move = moves.subarray(component * columns);
      let squares = 0;
      for (let j = 0; j < columns; j++)
        for (let l = 0; l < columns; l++)
          squares += move[j] * move[l] * equations.information(component, j, l);
      longest = Math.max(longest, squares / (equations.information(component, 0, 0) + 1e-3));
    }
    return Math.sqrt(longest);
  }

  /** Takes one scoring step in place, no longer than `longest`. */
  function scoringStep(values: Float64Array, equations: NormalEquations, longest = Infinity): void {
    const information = new Float64Array(free * free);
    for (let component = 0; component < terms.length; component++)
      for (const a of terms[component])
        for (const b of terms[component])
          if (b.at <= a.at)
            information[a.at * free + b.at] += a.by * b.by * equations.information(component, a.j, b.j);
    for (let at = 0; at < free * free; at += free + 1)
      information[at] += RIDGE.share * information[at] + RIDGE.least;
    const step = solve(information, freeGradient(equations));
    if (!step) return;
    const share = longest < Infinity ? Math.min(1, longest / stepLength(step, equations)) : 1;
    for (let at = 0; at < free; at++) values[first + at] += share * step[at];
  }

  /** Takes back all but a `share` of that step. */
  function shorten(before: Float64Array, after: Float64Array, share: number): void {
    for (let at = first; share < 1 && at < first + free; at++)
      after[at] = before[at] + share * (after[at] - before[at]);
  }

  const gradient = (equations: NormalEquations, out: Float64Array) => out.set(freeGradient(equations), first);
  return { expand, scoringStep, shorten, gradient };
}
