// A large change of one variable within a cluster, which a distance over many variables would dilute.
import { maxBy } from '../data/max-by.js';
import { sumOf } from '../data/sum.js';
import { grouped } from '../runtime/grouped.js';
import { figure, percent, show } from '../runtime/words.js';
import { type Feature, type Profile, beyondChance } from './features.js';

export interface Change extends Pick<Feature, 'column' | 'level' | 'time'> {
  first: number;
  second: number;
  /** In standard deviations, less two standard errors. */
  size: number;
}

/** Cohen's large effect. */
export const LARGE_CHANGE = 0.8;
// That of an even split. By its own, a few points more of a rare level would be a large change.
const SD_OF_SHARE = 0.5;

const largest = (changes: Change[]) => maxBy(changes, ({ size }) => size);

export function largeChange(features: Feature[], saved: Profile, fresh: Profile): Change | undefined {
  const changes = features.flatMap((feature) => {
    const { column, level, time, scale } = feature;
    const [before, now] = [saved(feature), fresh(feature)];
    if (!before || !now) return [];
    const sd = level === null ? Math.max(scale, Math.sqrt(before.variance)) : SD_OF_SHARE;
    const size = beyondChance(before, now, 2) / sd;
    return { column, level, time, first: before.mean, second: now.mean, size };
  });
  const large = grouped(changes, ({ column }) => column).flatMap((ofColumn) => {
    const most = largest(ofColumn);
    // A curve has no standard errors and may stray at its ends, so all its times count.
    const size = most.time === null ? most.size : sumOf(ofColumn.map((each) => each.size)) / ofColumn.length;
    return size >= LARGE_CHANGE ? most : [];
  });
  return large.length > 0 ? largest(large) : undefined;
}

export function changeInWords({ column, level, time, first, second }: Change): string {
  return level === null
    ? `${show(column)} has a mean of ${figure(second)}${time === null ? '' : ` at time ${time}`}, against ${figure(first)} in the first cohort`
    : `${show(column)} is ${show(level)} for ${percent(second)}, against ${percent(first)} in the first cohort`;
}
