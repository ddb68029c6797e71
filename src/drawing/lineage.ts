// Which class of one solution goes on in which of the next: their colours, and their order in the tree.
import { maxBy } from '../data/max-by.js';
import { sumOf } from '../data/sum.js';
import { range } from '../mixture/parameters.js';
import type { SolutionSizes } from '../mixture/solutions.js';
import { COLOR_COUNT } from './style.js';

/** `flow` is from a class that has its colour to one of `count` that need theirs. */
function inherit(known: number[], count: number, flow: (from: number, to: number) => number): number[] {
  const sources = range(count).map((to) => maxBy(range(known.length), (from) => flow(from, to)));
  const heirs = range(count).sort((a, b) => flow(sources[b], b) - flow(sources[a], a));
  const colors = new Array<number>(count).fill(-1);
  for (const to of heirs) if (!colors.includes(known[sources[to]])) colors[to] = known[sources[to]];
  for (const to of range(count).filter((each) => colors[each] < 0)) {
    const free = range(Math.max(count, COLOR_COUNT)).filter((color) => !colors.includes(color));
    // A colour of the other solution would suggest a kinship that is not there.
    colors[to] = free.find((color) => !known.includes(color)) ?? free[0];
  }
  return colors;
}

/**
 * By solution and class, the number of its colour. The classes of the chosen `k` have their own. From there each colour
 * passes, in both directions, to the class that has most of its subjects.
 */
export function lineageColors(solutions: readonly SolutionSizes[], k: number): number[][] {
  const chosen = solutions.findIndex((solution) => solution.k === k);
  const colors = solutions.map((solution) => range(solution.k));
  const flow = (at: number, parent: number, child: number) => solutions[at].crossShares?.[parent][child] ?? 0;
  for (let at = Math.max(0, chosen) + 1; at < solutions.length; at++)
    colors[at] = inherit(colors[at - 1], solutions[at].k, (from, to) => flow(at, from, to));
  for (let at = chosen - 1; at >= 0; at--)
    colors[at] = inherit(colors[at + 1], solutions[at].k, (from, to) => flow(at + 1, to, from));
  return colors;
}

/** By solution and class, its place from left to right, about 0. Each stands under its parents, so that few edges cross. */
export function lineagePlaces(solutions: readonly SolutionSizes[]): number[][] {
  const places: number[][] = [];
  for (const { k, shares, crossShares } of solutions) {
    const above = places.at(-1) ?? [];
    const under = range(k).map(
      (c) => sumOf((crossShares ?? []).map((row, parent) => row[c] * above[parent])) / shares[c] || 0,
    );
    // Rounding must not decide between the children of one parent.
    const order = range(k).sort((a, b) => Math.round(1e6 * (under[a] - under[b])));
    places.push(range(k).map((c) => order.indexOf(c) - (k - 1) / 2));
  }
  return places;
}
