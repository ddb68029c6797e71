// What stands against taking a result's clusters at their word.
import { twoValues } from '../data/encoding.js';
import { handfuls } from '../data/labels.js';
import { sumOf } from '../data/sum.js';
import type { Variable } from '../data/variable.js';
import type { Clustering } from '../result/clustering.js';
import { CLUSTER } from '../result/noun.js';
import type { Warning } from '../runtime/errors.js';
import { capitalized, counted, listed } from '../runtime/words.js';
import { structureWarning } from '../structure/assess.js';
import { LEAST_STABILITY } from '../validate/cluster-stability.js';
import { type ClassVerdict, standsForClasses } from './classes.js';

type Judged = Pick<Clustering, 'k' | 'sizes' | 'stability' | 'structure'>;

/** Those that are more than a handful, yet dissolve in resamples. A result saved by 0.1.0 has no stability. */
export function unstableClusters(result: Pick<Judged, 'k' | 'sizes'> & Partial<Judged>): number[] {
  const few = handfuls(result);
  return [...result.sizes.keys()].filter(
    (c) => (result.stability?.[c] ?? 1) < LEAST_STABILITY && !few.includes(c),
  );
}

export function verdictWarnings(
  result: Judged & { verdict?: ClassVerdict | null },
  { one, many } = CLUSTER,
): Warning[] {
  const clustersCalled = (some: number[]) =>
    `${capitalized(some.length === 1 ? one : many)} ${listed(some.map(String))}`;
  const { sizes, stability, structure, verdict } = result;
  const warnings = structureWarning(structure);
  // Where there are no groups, nothing more need be said against the parts.
  const unstable =
    warnings.length > 0 && !(verdict && standsForClasses(verdict)) ? [] : unstableClusters(result);
  if (unstable.length > 0) {
    const figures = listed(unstable.map((c) => (stability[c] ?? 0).toFixed(2)));
    warnings.push({
      code: 'unstable-clusters',
      message:
        `${clustersCalled(unstable)} seldom ${unstable.length === 1 ? 'comes' : 'come'} back in resamples (Jaccard ${figures}, where ${LEAST_STABILITY} is the least to ` +
        `trust). Do not interpret such a ${one}, and try a lower \`k\`.`,
    });
  }
  const few = handfuls(result);
  if (few.length > 0) {
    warnings.push({
      code: 'outlier-clusters',
      message:
        `${clustersCalled(few)} ${few.length === 1 ? 'holds' : 'hold'} only ${counted(sumOf(few.map((c) => sizes[c])), 'subject')}, too few to call a group. ` +
        'Check their values, and heed any warning of far values or skew: outliers can also merge real groups.',
    });
  }
  return warnings;
}

export function emptyClustersWarning(asked: number, left: number): Warning[] {
  const message = `Of ${asked} clusters, ${asked - left} had no subject and ${asked - left === 1 ? 'was' : 'were'} dropped. Lower \`k\`.`;
  return left < asked ? [{ code: 'empty-clusters', message }] : [];
}

export const FOR_CATEGORIES = 'latentClasses is the model for such columns.';

/** For a method that measures distances. */
export function categoriesWarning(variables: readonly Variable[]): Warning[] {
  const message = `Every column is a category, so clusters by distance tend to be just the commonest patterns of answers. ${FOR_CATEGORIES}`;
  return variables.every((variable) => variable.levels ?? twoValues(variable))
    ? [{ code: 'coarse-variables', message }]
    : [];
}
