// From each k's indices to a number of clusters.
import { allCollapsedReason, onlyKReason } from '../../cluster/k-range.js';

export const CRITERIA = ['xieBeni', 'partitionCoefficient', 'partitionEntropy'] as const;
export type FuzzyIndex = (typeof CRITERIA)[number];

/** `collapsed` is 1 where two centers coincide, and else 0. */
export type FuzzyEvidence = {
  k: number;
  objective: number;
  xieBeni: number | null;
  partitionCoefficient: number;
  partitionEntropy: number;
  collapsed: number;
};

const TITLES: Record<FuzzyIndex, string> = {
  xieBeni: 'the lowest Xie-Beni index',
  partitionCoefficient: 'the highest partition coefficient',
  partitionEntropy: 'the lowest partition entropy',
};

/** Only a k with a Xie-Beni index can win: one cluster is always crisp, and coinciding centers are fewer than k. */
export function chooseK(
  selection: readonly FuzzyEvidence[],
  select: FuzzyIndex,
): { k: number; reason: string } {
  const { k: least } = selection[0];
  if (selection.length === 1) return { k: least, reason: onlyKReason(least) };
  const cost = (row: FuzzyEvidence) => (select === 'partitionCoefficient' ? -1 : 1) * (row[select] ?? 0);
  const best = selection
    .filter(({ xieBeni }) => xieBeni !== null)
    .sort((a, b) => cost(a) - cost(b))
    .at(0);
  return best
    ? { k: best.k, reason: `k = ${best.k} has ${TITLES[select]}.` }
    : { k: least, reason: allCollapsedReason(least) };
}
