// What the checks found, in words, each with its remedy.
import { type Table, rowPlace } from '../data/table.js';
import type { Warning } from '../runtime/errors.js';
import { counted, listed, percent, rounded, show, showAll } from '../runtime/words.js';
import { sentinelWarning } from './codes.js';
import type { Duplicate } from './duplicates.js';
import { type Profile, isMeasured, isSkewed } from './profile.js';

export type Place = Pick<Table, 'lines'>;

export const MOST_NAMED = 5;
const named = (profiles: readonly Profile[]) => showAll(profiles.map(({ variable }) => variable.name));
export const warning = (code: Warning['code'], applies: boolean, message: () => string): Warning[] =>
  applies ? [{ code, message: message() }] : [];

export function sentinelWarnings(profiles: readonly Profile[]): Warning[] {
  return profiles.flatMap(({ variable, codes }) => {
    const found = sentinelWarning(variable, codes);
    return found ? { code: found.code, message: found.message } : [];
  });
}

export function skewedWarning(profiles: readonly Profile[]): Warning[] {
  const skewed = profiles.filter(isSkewed);
  const worst = Math.max(...skewed.map(({ skew }) => skew?.skewness ?? 0));
  return warning(
    'skewed',
    skewed.length > 0,
    () =>
      `${named(skewed)} ${skewed.length === 1 ? 'has' : 'have'} a long right tail (skewness ${skewed.length === 1 ? '' : 'up to '}${rounded(worst, 2)}), whose few largest values ` +
      'will outweigh the rest. Set `transform` to "auto".',
  );
}

export function pilesOf(profiles: readonly Profile[], end: 'floor' | 'ceiling'): string {
  return listed(
    profiles.flatMap((profile) => {
      const pile = profile[end];
      return pile ? `${percent(pile.share)} of ${show(profile.variable.name)} is ${pile.value}` : [];
    }),
    MOST_NAMED,
  );
}

const LEAST_WARNED_PILE = 0.1;

export function isPiled(profile: Profile, end: 'floor' | 'ceiling'): boolean {
  const pile = profile[end];
  return (
    isMeasured(profile) &&
    !profile.variable.censored &&
    pile !== undefined &&
    pile.sharp &&
    pile.share >= LEAST_WARNED_PILE
  );
}

/** A pile that holds `largeShare` of the values counts even if it is not sharp. */
export function pileWarnings(profiles: readonly Profile[], remedy: string, largeShare = Infinity): Warning[] {
  return (['floor', 'ceiling'] as const).flatMap((end) => {
    const piled = profiles.filter(
      (profile) =>
        isPiled(profile, end) || (profile.kind === 'continuous' && (profile[end]?.share ?? 0) >= largeShare),
    );
    return warning(
      end,
      piled.length > 0,
      () => `Values pile up at a ${end}: ${pilesOf(piled, end)}. ${remedy}`,
    );
  });
}

/** One or two repeats change no finding. */
export function duplicatesWarning(table: Place, duplicates: readonly Duplicate[], rows: number): Warning[] {
  return warning(
    'duplicate-rows',
    duplicates.length >= Math.max(3, rows / 100),
    () =>
      `${counted(duplicates.length, 'row')} repeat an earlier one in more detail than chance allows; ${rowPlace(table, duplicates[0].row)} ` +
      `repeats ${rowPlace(table, duplicates[0].of)}. Copies count as further subjects, and look like tight clusters. Remove them, as after a faulty merge.`,
  );
}
