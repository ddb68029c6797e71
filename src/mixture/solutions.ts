// The fit at every k, and how the subjects move from the classes of one to those of the next.
import { sumOf } from '../data/sum.js';
import type { Weighting } from '../prepare/weights.js';
import { sumsByGroup } from '../statistics/sampling.js';
import { range } from './parameters.js';

/** The classes of one fit in the table of fits. Each subject counts in its likeliest class. */
export interface SolutionSizes {
  k: number;
  /** Subjects per class. */
  sizes: number[];
  /** The same as shares, weighted by any sampling weights. */
  shares: number[];
  /** Subjects by their class in the solution before (a row each) and in this one. Null in the first. */
  crossTable: number[][] | null;
  /** The same as weighted shares of all subjects. */
  crossShares: number[][] | null;
}

export interface SolutionAtK<Profile> extends SolutionSizes {
  profiles: Profile[];
}

interface Partition<Profile> {
  k: number;
  /** Per row of the weighting. */
  labels: Int32Array;
  profiles: Profile[];
}

/** The partitions come in the order of k. */
export function describeSolutions<Profile>(
  partitions: Partition<Profile>[],
  { counts, weights }: Pick<Weighting, 'counts' | 'weights'>,
): SolutionAtK<Profile>[] {
  const total = sumOf(weights);
  const tally = (groups: Int32Array, count: number) => ({
    sizes: Array.from(sumsByGroup(counts, groups, count)),
    shares: Array.from(sumsByGroup(weights, groups, count), (sum) => sum / total),
  });
  return partitions.map(({ k, labels, profiles }, at) => {
    const own = { k, ...tally(labels, k) };
    if (at === 0) return { ...own, crossTable: null, crossShares: null, profiles };
    const below = partitions[at - 1];
    const cells = labels.map((label, row) => below.labels[row] * k + label);
    const { sizes, shares } = tally(cells, below.k * k);
    const inRows = (values: number[]) => range(below.k).map((c) => values.slice(c * k, (c + 1) * k));
    return { ...own, crossTable: inRows(sizes), crossShares: inRows(shares), profiles };
  });
}
