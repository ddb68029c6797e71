// Whether more imputations could change the decisions.
import { counted, showAll } from '../../runtime/words.js';
import { type Decision, type Rule, type Searches, decide } from './decisions.js';

export interface Sufficiency {
  /** Whether chance alone is unlikely to have decided k or any variable. */
  enough: boolean;
  message: string;
  /** Variables whose share is too near the threshold to tell. */
  doubtfulVariables: string[];
  /** The decisions from only the first so many imputations. They should level off. */
  running: { imputations: number; k: number; variables: number; wins: number }[];
}

const Z = 1.96;
const RUNNING_POINTS = 20;

/** Whether a share of `count` trials differs from `threshold` at the 5% level, by the score test. */
function differs(share: number, threshold: number, count: number): boolean {
  return Math.abs(share - threshold) >= Z * Math.sqrt((threshold * (1 - threshold)) / count);
}

export function assessSufficiency(
  searches: Searches,
  ks: number[],
  rule: Rule,
  decision: Decision,
  names: string[],
): Sufficiency {
  const count = searches.length;
  const { k, selection, shares } = decision;
  const winner = selection[ks.indexOf(k)].wins;
  const runnerUp = Math.max(0, ...selection.filter((row) => row.k !== k).map(({ wins }) => wins));
  const contested = winner + runnerUp;
  const kSettled =
    ks.length === 1 || (winner > runnerUp && differs(winner / contested, 0.5, count * contested));
  const threshold = typeof rule.keep === 'number' ? rule.keep : 0.5;
  const doubtfulVariables = Array.isArray(rule.keep)
    ? []
    : names.filter((_, j) => !differs(shares[j], threshold, count));

  const points = Math.min(count, RUNNING_POINTS);
  const first = searches.findIndex((row) => row.some(Boolean));
  const running = Array.from({ length: points }, (_, at) => Math.round(((at + 1) * count) / points))
    .filter((imputations) => imputations > first)
    .map((imputations) => {
      const early = decide(searches.slice(0, imputations), ks, rule);
      return {
        imputations,
        k: early.k,
        variables: early.variables.length,
        wins: early.selection[ks.indexOf(k)].wins,
      };
    });

  const doubts = [
    ...(kSettled ? [] : ['k']),
    ...(doubtfulVariables.length > 0 ? [`whether to keep ${showAll(doubtfulVariables)}`] : []),
  ];
  const message =
    doubts.length === 0
      ? `More than ${counted(count, 'imputation')} would be unlikely to change k or the variables.`
      : `With ${counted(count, 'imputation')}, chance could have decided ${doubts.join(', and ')}. Raise \`imputations\`.`;
  return { enough: doubts.length === 0, message, doubtfulVariables, running };
}
