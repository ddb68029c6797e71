import { clusterCount, rankBySize, renameColumns, renameLabels, renameRows } from '../data/labels.js';
import { meanOfArrays } from '../data/moments.js';
import { alignLabelings } from './align.js';
import { countVotes, winners } from './vote.js';

export interface OneFit {
  labels: Int32Array;
  centers: Float64Array;
}

/** Clusters are numbered largest first throughout, and matrices are row-major. */
export interface Consensus extends OneFit {
  /** Each fit's own labels. */
  labelings: Int32Array[];
  /** Each fit's own centers. */
  centerSets: Float64Array[];
  votes: Float64Array;
  /** The mean of `supportOf`. */
  support: Float64Array;
}

/** A fit's own numbering depends on which start won by a rounding error, and must not decide a tied vote. */
function byFirstRow(labels: Int32Array, k: number): Int32Array {
  const inOrder = [...new Set([...new Set(labels), ...Array(k).keys()])];
  return Int32Array.from(inOrder, (_, label) => inOrder.indexOf(label));
}

/** Combines the fits to several imputations. `supportOf` scores each row for each cluster of a fit, by default with its vote, and breaks ties. */
export function consensusOf(
  fits: readonly OneFit[],
  k: number,
  supportOf = (index: number) => countVotes([fits[index].labels], k),
): Consensus {
  const orders = fits.map(({ labels }) => byFirstRow(labels, k));
  const canonical = fits.map(({ labels }, index) => renameLabels(labels, orders[index]));
  const renamings = alignLabelings(canonical, k).map((renamed, index) =>
    renameLabels(orders[index], renamed),
  );
  const aligned = fits.map(({ labels }, index) => renameLabels(labels, renamings[index]));
  const votes = countVotes(aligned, k);
  const sums = new Float64Array(votes.length);
  renamings.forEach((renamed, index) => {
    const scores = renameColumns(supportOf(index), renamed);
    for (let i = 0; i < sums.length; i++) sums[i] += scores[i];
  });
  const labels = winners(votes, k, sums);
  const ranks = rankBySize(labels, k);
  const centerSets = fits.map(({ centers }, index) =>
    renameRows(renameRows(centers, renamings[index]), ranks),
  );
  return {
    labels: renameLabels(labels, ranks),
    centers: meanOfArrays(centerSets),
    centerSets,
    labelings: aligned.map((each) => renameLabels(each, ranks)),
    votes: renameColumns(votes, ranks),
    support: renameColumns(sums, ranks).map((sum) => sum / fits.length),
  };
}

/** The same, less any cluster that wins no subject. `label` assigns the rows of one imputation to the centers that are left. */
export function consensusWithoutEmpty(
  fits: readonly OneFit[],
  k: number,
  label: (index: number, centers: Float64Array) => { labels: Int32Array; memberships?: Float64Array },
): Consensus & { k: number } {
  const support = (index: number) =>
    label(index, fits[index].centers).memberships ?? countVotes([fits[index].labels], k);
  const consensus = consensusOf(fits, k, support);
  const left = clusterCount(consensus.labels);
  if (left === k) return { ...consensus, k };
  const fewer = consensus.centerSets.map((all, index) => {
    const centers = all.slice(0, (all.length / k) * left);
    return { centers, labels: label(index, centers).labels };
  });
  return consensusWithoutEmpty(fewer, left, label);
}
