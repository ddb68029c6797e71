// What a chain of any imputer returns, and whether the chains have converged.
import { type Variable, summarize } from '../data/variable.js';

/** The mean and standard deviation of one column's imputed values at each iteration. */
export interface ChainTrace {
  means: Float64Array;
  sds: Float64Array;
}

export interface Chain {
  /** Per variable, the values for its gaps in row order. */
  fills: Float64Array[];
  /** Per variable; empty for one without gaps. */
  traces: ChainTrace[];
}

export interface Convergence {
  /** Whether every R-hat is within `limit`; null if the chains are too short to tell. */
  converged: boolean | null;
  /** 1.1, or more for short or few chains, whose R-hat is higher by chance. */
  limit: number;
  /** Per column with gaps, the larger split R-hat of its imputed values' mean and standard deviation. */
  rHat: { column: string; value: number | null }[];
}

export interface Trace {
  column: string;
  /** By chain, then iteration: the mean of the values imputed in that iteration. */
  means: number[][];
  sds: number[][];
}

const SHORTEST_PIECE = 5;

/** Gelman and Rubin's statistic on the last half of each chain, itself cut in two so that a drift shows. */
export function splitRHat(chains: readonly Float64Array[]): number | null {
  const length = Math.floor(chains[0].length / 4);
  if (length < SHORTEST_PIECE) return null;
  const pieces = chains
    .flatMap((chain) => [chain.subarray(-2 * length, -length), chain.subarray(-length)])
    .map(summarize);
  const within = pieces.reduce((sum, { sd }) => sum + sd * sd, 0) / pieces.length;
  const between = summarize(pieces.map(({ mean }) => mean)).sd;
  return within > 0 ? Math.sqrt((length - 1) / length + (between * between) / within) : null;
}

function withGaps(variables: readonly Variable[], chains: readonly Chain[]) {
  return variables
    .map(({ name }, j) => ({
      column: name,
      means: chains.map(({ traces }) => traces[j].means),
      sds: chains.map(({ traces }) => traces[j].sds),
    }))
    .filter((_, j) => chains[0].fills[j].length > 0);
}

export function assessConvergence(variables: readonly Variable[], chains: readonly Chain[]): Convergence {
  const rHat = withGaps(variables, chains).map(({ column, means, sds }) => {
    const values = [splitRHat(means), splitRHat(sds)].filter((value) => value !== null);
    return { column, value: values.length > 0 ? Math.max(...values) : null };
  });
  const known = rHat.flatMap(({ value }) => value ?? []);
  const iterations = chains[0].traces.reduce((most, { means }) => Math.max(most, means.length), 0);
  // R-hat² is about 1 + (F − 1)/length, and settled but autocorrelated chains reach an F ratio of about this.
  const chance = 5 + 15 / chains.length;
  const limit = Math.max(
    1.1,
    Math.sqrt(1 + (chance - 1) / Math.max(SHORTEST_PIECE, Math.floor(iterations / 4))),
  );
  return { converged: known.length > 0 ? known.every((value) => value <= limit) : null, limit, rHat };
}

export function tracesOf(variables: readonly Variable[], chains: readonly Chain[]): Trace[] {
  const plain = (series: Float64Array[]) => series.map((values) => Array.from(values, (value) => value + 0));
  return withGaps(variables, chains).map(({ column, means, sds }) => ({
    column,
    means: plain(means),
    sds: plain(sds),
  }));
}
