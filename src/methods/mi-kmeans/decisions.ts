// Steps 2a to 3b of the paper: from the searches in every imputation to one k and one set of variables.
import { clusterSizes } from '../../data/labels.js';
import { LacunaError } from '../../runtime/errors.js';
import { median, quartiles } from '../../statistics/quantiles.js';
import { meanAndSd } from '../../validate/spread.js';
import type { Found } from './search.js';

/** By imputation, then position in `ks`. */
export type Searches = (Found | null)[][];

/** CritCF over the imputations at one k. Null at k = 1, where it is not defined. */
export type CritCFEvidence = {
  k: number;
  /** The share of imputations in which this k has the highest CritCF. */
  wins: number;
  /** The median. */
  critCF: number | null;
  critCFMean: number | null;
  critCFSd: number | null;
  critCFMin: number | null;
  critCFLowerQuartile: number | null;
  critCFUpperQuartile: number | null;
  critCFMax: number | null;
  /** The median number of variables kept. */
  variables: number | null;
};

const foundAt = (searches: Searches, at: number) => searches.flatMap((row) => row[at] ?? []);

function summarizeSearches(searches: Searches, ks: number[]): CritCFEvidence[] {
  const winners = searches.map((row) => {
    const values = row.map((found) => found?.critCF ?? -1);
    return values.indexOf(Math.max(0, ...values));
  });
  const wins = clusterSizes(winners, ks.length);
  return ks.map((k, at) => {
    const found = foundAt(searches, at);
    const values = found.map(({ critCF }) => critCF);
    const box = quartiles(values);
    const { mean, sd } = meanAndSd(values);
    return {
      k,
      wins: wins[at] / searches.length,
      critCF: box?.median ?? null,
      critCFMean: mean,
      critCFSd: sd,
      critCFMin: box?.min ?? null,
      critCFLowerQuartile: box?.lowerQuartile ?? null,
      critCFUpperQuartile: box?.upperQuartile ?? null,
      critCFMax: box?.max ?? null,
      variables: box && median(found.map(({ variables }) => variables.length)),
    };
  });
}

export interface Rule {
  select: 'wins' | 'median';
  /** A share, the median count, or the positions of the variables. */
  keep: number | 'median' | number[];
  variableCount: number;
}

export interface Decision {
  k: number;
  selection: CritCFEvidence[];
  /** Per variable, the share of imputations that keep it at this k. */
  shares: number[];
  variables: number[];
  /** Whether no variable reached the share asked for, so that the median count was taken. */
  fellBack: boolean;
}

export function decide(
  searches: Searches,
  ks: number[],
  { select, keep, variableCount }: Rule,
  passedOver: number[] = [],
): Decision {
  const selection = summarizeSearches(searches, ks);
  const lead = (a: CritCFEvidence, b: CritCFEvidence) =>
    (select === 'wins' && b.wins - a.wins) || (b.critCF ?? -1) - (a.critCF ?? -1);
  const [chosen] = selection.filter(({ k }) => !passedOver.includes(k)).sort(lead);
  const found = foundAt(searches, selection.indexOf(chosen));
  if (found.length === 0 && chosen.k > 1) {
    throw new LacunaError(
      'too-few-rows',
      `No set of variables that the search reached has ${chosen.k} distinct rows. Lower \`k\`, or change \`search\`.`,
    );
  }
  const counts = clusterSizes(
    found.flatMap(({ variables }) => variables),
    variableCount,
  );
  const shares = counts.map((count) => (found.length > 0 ? count / found.length : 1));
  const all = [...shares.keys()];
  const mostFrequent = all
    .toSorted((a, b) => shares[b] - shares[a])
    .slice(0, Math.ceil(chosen.variables ?? variableCount));
  const wanted = keep === 'median' ? mostFrequent : keep;
  const asked = typeof wanted === 'number' ? all.filter((j) => shares[j] >= wanted) : wanted;
  const variables = (asked.length > 0 ? asked : mostFrequent).toSorted((a, b) => a - b);
  return { k: chosen.k, selection, shares, variables, fellBack: asked.length === 0 };
}
