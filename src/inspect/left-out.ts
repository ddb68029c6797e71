// Which columns are not advised for clustering, and why.
import type { LikelyRole } from '../checks/likely-roles/index.js';
import { grouped } from '../runtime/grouped.js';
import { listed, show, showAll } from '../runtime/words.js';
import { nounFor } from './roles.js';

export interface LeftOut {
  column: string;
  /** What it is, or is likely to be. */
  reason: string;
}

const REASONS: Partial<Record<LikelyRole, string>> = {
  dummy: 'dummies of a category, to be recoded as one column',
  'repeated-measure': 'likely repeated measures, whose trajectory is an analysis of its own',
  stratum: 'likely the stratum, for `strata`',
  'sampling-unit': 'likely the sampling unit, for `psu`',
  site: 'likely the site, for `psu` if the sites stand for others',
  'follow-up': 'likely follow-up, for `survival`',
  event: 'likely an event or censoring, for `survival` or `outcome`',
};

export const reasonFor = (role: LikelyRole): string => REASONS[role] ?? `likely the ${nounFor(role)}`;

/** Whether repeated measures are what the table is about, so that to leave them out would leave next to nothing. */
export function isMostlyRepeated(repeated: number, others: number): boolean {
  return repeated > others && (others < 3 || repeated > 2 * others);
}

export const NOT_REPEATED = 'not among the repeated measures';

export function repeatedMeasuresSentences(columns: readonly string[]): string[] {
  return [
    `The table is mostly repeated measures (${showAll(columns, 3)}), so these are clustered as trajectories.`,
  ];
}

export function leftOutSentences(leftOut: readonly LeftOut[]): string[] {
  const phrases = grouped(leftOut, ({ reason }) => reason).map(
    (same) => `${listed(same.map(({ column }) => show(column)))} (${same[0].reason})`,
  );
  return leftOut.length > 0
    ? [`Left out: ${phrases.join('; ')}.`, 'To cluster any of these, name it in `columns`.']
    : [];
}
