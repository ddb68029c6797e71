import { maxBy } from '../../data/max-by.js';
import { rounded } from '../../runtime/words.js';
import { onlyKReason } from '../../cluster/k-range.js';
import type { TrajectoryEvidence } from './evidence.js';
import type { TrajectoriesOptions } from './options.js';

const LEAST_STABILITY = 0.7;
const TITLES = { bic: 'BIC', silhouette: 'mean silhouette', stability: 'agreement between runs' };

const highest = (rows: TrajectoryEvidence[], field: keyof typeof TITLES) =>
  maxBy(rows, (row) => row[field] ?? -Infinity);

/**
 * A subject's visits are seldom independent given the curve, which makes BIC alone ask for more and more clusters.
 * So by default it chooses only among the k that other starts find again.
 */
export function chooseK(
  selection: TrajectoryEvidence[],
  select: NonNullable<TrajectoriesOptions['select']>,
): { k: number; reason: string } {
  if (selection.length === 1) return { k: selection[0].k, reason: onlyKReason(selection[0].k) };
  const whole = selection.filter(({ k, clusters }) => clusters === k);
  const rows = whole.length > 0 ? whole : selection;
  const stable = rows.filter(({ stability }) => (stability ?? 1) >= LEAST_STABILITY);
  if (select === 'combined' && stable.some(({ k }) => k > 1)) {
    const { k, stability } = highest(stable, 'bic');
    const among = ` among the k that other starts reproduce (${stable.map((row) => row.k).join(', ')}); they agree at adjusted Rand ${rounded(stability ?? 1, 2)}`;
    return { k, reason: `k = ${k} has the highest BIC${stability === null ? '' : among}.` };
  }
  const field = select === 'combined' || rows.every((row) => row[select] === null) ? 'bic' : select;
  const { k } = highest(rows, field);
  return {
    k,
    reason: `k = ${k} has the highest ${TITLES[field]}${select === 'combined' ? ', but no k above 1 is reproduced by other starts' : ''}.`,
  };
}
