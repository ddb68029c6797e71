// The paper's classifier: each cluster is labelled fuzzily from the known classes, and a row from its memberships.
import { findColumn } from '../../data/find-column.js';
import { MOST_LEVELS, withCategories } from '../../data/roles.js';
import { sumOf } from '../../data/sum.js';
import type { Table, Value } from '../../data/table.js';
import { type Variable, toVariable } from '../../data/variable.js';
import { LacunaError } from '../../runtime/errors.js';
import { show } from '../../runtime/words.js';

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
  memberships.forEach((row, at) => {
    if (!Number.isNaN(values[at])) row?.forEach((share, c) => (sums[c][values[at]] += share));
  });
  const shares = sums.map((byClass) => {
    const total = sumOf(byClass);
    return byClass.map((sum) => (total > 0 ? sum / total : 1 / levels.length));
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

export function readClasses(table: Table, classColumn: string | undefined): Variable | undefined {
  if (classColumn === undefined) return undefined;
  const { name } = findColumn(table.columns, classColumn, 'classColumn');
  const known = toVariable(table, findColumn(withCategories(table, [name]).columns, name, 'classColumn'));
  const count = known.levels?.length ?? 0;
  if (count >= 2 && count <= MOST_LEVELS) return known;
  throw new LacunaError(
    'invalid-data',
    `\`classColumn\` ${show(name)} must have 2 to ${MOST_LEVELS} classes, but has ${count}.`,
  );
}

export function classificationAccuracy(
  classifier: Classifier,
  { values }: Variable,
  memberships: (number[] | null)[],
): number {
  const judged = classify(classifier, memberships).classes.flatMap((found, row) =>
    found === null || Number.isNaN(values[row]) ? [] : found === classifier.classes[values[row]],
  );
  return judged.filter(Boolean).length / Math.max(1, judged.length);
}
