// The coefficients of a response. A component's are sums of free ones: its class's, the axes', and the covariates',
// which all classes share. So one scoring step moves them together; for a normal response it is exact.
import { positiveSolver } from '../../statistics/symmetric.js';
import { type Binding, type Coefficients, type NormalEquations, columnCount } from './rows.js';
import { basisSize } from './basis.js';

// Keeps a coefficient still where its class has no visits.
const RIDGE = { share: 1e-11, least: 1e-9 };

export function coefficientsOf({ scope, design, places, components }: Binding): Coefficients {
  const [size, columns] = [basisSize(design.shape), columnCount(design) - 1];
  const free = places.extras - places.curves;
  const terms = components.map(({ c, steps }) =>
    Array.from({ length: columns }, (_, j) =>
      j >= size
        ? { j, at: places.covariates - places.curves + j - size, by: 1 }
        : [
            { j, at: c * size + j, by: 1 },
            ...steps.map((by, axis) => ({ j, at: (design.k + axis) * size + j, by })),
          ],
    ).flat(),
  );
  const solve = positiveSolver(scope, free);

  /** A row per component, from the free coefficients that begin at `from`. */
  function expand(values: Float64Array, from = places.curves): Float64Array {
    const all = new Float64Array(components.length * columns);
    for (let own = 0; own < terms.length; own++)
      for (const { j, at, by } of terms[own]) all[own * columns + j] += by * values[from + at];
    return all;
  }

  function gradient(equations: NormalEquations): Float64Array {
    const sums = new Float64Array(free);
    for (let own = 0; own < terms.length; own++)
      for (const { j, at, by } of terms[own]) sums[at] += by * equations.gradient(own, j);
    return sums;
  }

  /** The largest root mean square change in any component's linear predictor. */
  function lengthOf(step: Float64Array, equations: NormalEquations): number {
    const moves = expand(step, 0);
    let longest = 0;
    for (let own = 0; own < terms.length; own++) {
      let squares = 0;
      for (let j = 0; j < columns; j++)
        for (let l = 0; l < columns; l++)
          squares += moves[own * columns + j] * moves[own * columns + l] * equations.information(own, j, l);
      longest = Math.max(longest, squares / (equations.information(own, 0, 0) + 1e-3));
    }
    return Math.sqrt(longest);
  }

  function advance(values: Float64Array, equations: NormalEquations, reach: number): void {
    const information = new Float64Array(free * free);
    for (let own = 0; own < terms.length; own++)
      for (const a of terms[own])
        for (const b of terms[own])
          if (b.at <= a.at)
            information[a.at * free + b.at] += a.by * b.by * equations.information(own, a.j, b.j);
    for (let at = 0; at < free * free; at += free + 1)
      information[at] += RIDGE.share * information[at] + RIDGE.least;
    const step = solve(information, gradient(equations));
    if (!step) return;
    const share = reach < Infinity ? Math.min(1, reach / lengthOf(step, equations)) : 1;
    for (let at = 0; at < free; at++) values[places.curves + at] += share * step[at];
  }

  return { expand, gradient, advance };
}
