import { munkres } from 'munkres';
import { crossTabulate, renameLabels } from '../data/labels.js';
import { toRowArrays } from '../data/matrix.js';
import { countVotes, winners } from './vote.js';

const MOST_ROUNDS = 10;

/** The renaming of `labels` under which most rows agree with `reference`, by linear assignment. */
export function bestRenaming(labels: Int32Array, reference: Int32Array, k: number): Int32Array {
  const costs = crossTabulate(labels, reference, k, k).map((count) => labels.length - count);
  const renamed = new Int32Array(k);
  for (const [from, to] of munkres(toRowArrays(costs, k))) renamed[from] = to;
  return renamed;
}

/**
 * A renaming per labeling that makes their cluster numbers mean the same. They are matched to the first, then to
 * their own vote until that settles, so that an odd first labeling does not decide.
 */
export function alignLabelings(labelings: readonly Int32Array[], k: number): Int32Array[] {
  let reference = labelings[0];
  for (let round = 1; ; round++) {
    const current = reference;
    const renamings = labelings.map((labels) => bestRenaming(labels, current, k));
    const aligned = labelings.map((labels, index) => renameLabels(labels, renamings[index]));
    reference = winners(countVotes(aligned, k), k);
    if (round === MOST_ROUNDS || reference.every((label, row) => label === current[row])) return renamings;
  }
}
