// What a column is likely there for, if not to describe the subjects. Names and values must both agree with it.
import { findColumn } from '../../data/find-column.js';
import type { Column, Table } from '../../data/table.js';
import { findDummySets } from './dummies.js';
import { findFollowUp } from './follow-up.js';
import { type Grouping, groupingOf } from './groupings.js';
import { wordsOf } from './names.js';
import { findRepeated } from './repeated.js';
import { findCounts, findScaledWeight, isSamplingWeight } from './weights.js';

export type LikelyRole =
  Grouping | 'sampling-weight' | 'frequency' | 'follow-up' | 'event' | 'dummy' | 'repeated-measure';

export interface LikelyRoles {
  /** By the column's name. */
  roles: Map<string, LikelyRole>;
  dummySets: string[][];
}

/** Each role as a noun. */
export const ROLE_NOUNS: Record<LikelyRole, string> = {
  'sampling-weight': 'sampling weight',
  frequency: 'count of its row',
  stratum: 'stratum',
  'sampling-unit': 'sampling unit',
  site: 'site',
  'survey-wave': 'survey wave',
  arm: 'treatment arm',
  'follow-up': 'follow-up time',
  event: 'event or censoring flag',
  dummy: 'dummy',
  'repeated-measure': 'repeated measure',
};

/** `table` has a row per subject. `id` and `weight` name its id and its sampling weight, if these are known. */
export function findLikelyRoles(
  { columns: all, rowCount }: Table,
  id: string | null,
  weight?: string,
): LikelyRoles {
  const columns = all.filter(({ name }) => name !== id);
  const roles = new Map<string, LikelyRole>();
  const open = () => columns.filter(({ name }) => !roles.has(name));
  const give = (role: LikelyRole, found: readonly Pick<Column, 'name'>[]) => {
    for (const { name } of found) roles.set(name, role);
  };

  if (weight !== undefined) roles.set(findColumn(all, weight, 'samplingWeights').name, 'sampling-weight');
  const counts = findCounts(columns, rowCount);
  if (counts) roles.set(counts.name, 'frequency');
  const dummySets = findDummySets(open(), rowCount);
  for (const name of dummySets.flat()) roles.set(name, 'dummy');
  for (const column of open()) {
    const words = wordsOf(column.name);
    const role = isSamplingWeight(column, words, columns)
      ? 'sampling-weight'
      : groupingOf(column, words, rowCount);
    if (role) roles.set(column.name, role);
  }
  const scaled = findScaledWeight(open());
  if (scaled) roles.set(scaled.name, 'sampling-weight');
  const { times, events } = findFollowUp(open());
  give('follow-up', times);
  give('event', events);
  give('repeated-measure', findRepeated(open()));
  return { roles, dummySets };
}
