// What a reader needs to judge the imputations, small enough to keep in every result.
import type { Value } from '../data/table.js';
import type { Variable } from '../data/variable.js';
import { evenlySpaced, histogram, roundEdges } from '../statistics/bins.js';
import type { Chain, ChainTrace } from './chains.js';

export interface ColumnDiagnostics {
  column: string;
  /** The categories, or null for a number. */
  levels: Value[] | null;
  /** The edges of a number's bins, each of which holds its lower edge; null for categories. */
  edges: number[] | null;
  /** The share of the observed values in each bin or category. */
  observed: number[];
  /** The same for the values of all imputations together. */
  imputed: number[];
  /** Up to 40 evenly spaced iterations, from 1. None for data imputed elsewhere. */
  iterations: number[];
  /** For up to 5 chains, the mean of the values imputed in those iterations. */
  means: number[][];
  sds: number[][];
}

const MOST_CHAINS = 5;
const MOST_ITERATIONS = 40;
const BINS = 12;

/** For each variable with gaps. */
export function diagnose(
  variables: readonly Variable[],
  chains: readonly (Pick<Chain, 'fills'> & Partial<Chain>)[],
): ColumnDiagnostics[] {
  return variables.flatMap(({ name, levels, values }, j) => {
    const fills = chains.map((chain) => chain.fills[j]);
    if (fills[0].length === 0) return [];
    const edges = levels ? [...levels.keys(), levels.length] : roundEdges([values, ...fills], BINS);
    const traces = chains.slice(0, MOST_CHAINS).flatMap((chain) => chain.traces?.[j] ?? []);
    const kept = evenlySpaced(traces.at(0)?.means.length ?? 0, MOST_ITERATIONS);
    const thinned = (part: keyof ChainTrace) => traces.map((trace) => kept.map((at) => trace[part][at] + 0));
    return {
      column: name,
      levels: levels ? [...levels] : null,
      edges: levels ? null : edges,
      observed: histogram([values], edges),
      imputed: histogram(fills, edges),
      iterations: kept.map((at) => at + 1),
      means: thinned('means'),
      sds: thinned('sds'),
    };
  });
}
