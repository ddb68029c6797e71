// The paper's classifier: each cluster is labelled fuzzily from the known classes, and a row from its memberships.
import type { Value } from '../../data/table.js';
import type { Variable } from '../../data/variable.js';

export interface Classifier {
  column: string;
  classes: Value[];
  /** Per cluster, the share of each class among its members, weighted by membership. */
  shares: number[][];
}

/** Rows without a class take no part. */
export function labelClusters(
  { name, values, levels = [] }: Variable,
  memberships: readonly (number[] | null)[],
  k: number,
): Classifier {
  const sums = Array.from({ length: k }, () => levels.map(() => 0));
  memberships.forEach(
    (row, at) => !Number.isNaN(values[at]) && row?.forEach((share, c) => (sums[c][values[at]] += share)),
  );
  const shares = sums.map((own) => {
    const total = own.reduce((sum, each) => sum + each);
    return own.map((each) => (total > 0 ? each / total : 1 / own.length));
  });
  return { column: name, classes: levels, shares };
}

export function classify({ classes, shares }: Classifier, memberships: readonly (number[] | null)[]) {
  const classMemberships = memberships.map(
    (row) =>
      row && classes.map((_, level) => row.reduce((sum, share, c) => sum + share * shares[c][level], 0)),
  );
  return {
    classes: classMemberships.map((row) => row && classes[row.indexOf(Math.max(...row))]),
    classMemberships,
  };
}
