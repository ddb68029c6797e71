import { MOST_CLUSTERS, kRule, tooFewDistinctRows } from './centers.js';
import { LacunaError, type Warning } from '../runtime/errors.js';
import { either, invalidOption, isRecord, limits } from '../runtime/rules.js';

/** A number of clusters, or a range to search. */
export type KOption = number | { min?: number; max?: number };

export interface KRange {
  min: number;
  max: number;
}

function checkK(value: unknown, name: string): void {
  if (!isRecord(value)) return kRule.check(value, name);
  for (const [key, bound] of Object.entries(value)) {
    if (key !== 'min' && key !== 'max')
      throw invalidOption(name, 'a number, or have only the keys min and max', key);
    if (bound !== undefined) kRule.check(bound, name);
  }
  const { min, max } = value as Partial<KRange>;
  if (min !== undefined && max !== undefined && min > max) {
    throw new LacunaError(
      'invalid-option',
      `\`${name}\` runs from ${min} down to ${max}. Put the smaller number first.`,
    );
  }
}

/** The option `k` of a method that searches the range described by default. */
export function kOption(usual: KRange | string) {
  return {
    rule: { ...either('a number or a range', kRule, limits), check: checkK },
    help: 'The number of clusters, or a range to search',
    example: '2..8',
    otherwise: typeof usual === 'string' ? usual : `${usual.min} to ${usual.max}`,
    common: true,
  };
}

export const USUAL_RANGE = '2 to the lesser of 10 and √(rows/2)';

/** The paper's √(rows/2), but no more than 10. */
export function usualRange(rows: number): KRange {
  return { min: 2, max: Math.min(10, Math.floor(Math.sqrt(rows / 2))) };
}

export function hasMaximum(k: KOption | undefined): boolean {
  return typeof k === 'number' || k?.max !== undefined;
}

/** What the user left open comes from `defaults`, cut down to the number of `distinct` rows. */
export function resolveRange(
  k: KOption | undefined,
  defaults: KRange,
  distinct: number,
  noun?: string,
): KRange {
  const given = typeof k === 'number' ? { min: k, max: k } : (k ?? {});
  const min = given.min ?? Math.min(defaults.min, given.max ?? MOST_CLUSTERS);
  const max = given.max ?? Math.max(min, Math.min(defaults.max, distinct));
  // A k that starting labels imply has not met the option's rule.
  kRule.check(max, 'k');
  if (max > distinct) throw tooFewDistinctRows(max, distinct, noun);
  return { min, max };
}

export function eachK({ min, max }: KRange): number[] {
  return Array.from({ length: max - min + 1 }, (_, offset) => min + offset);
}

export function onlyKReason(k: number): string {
  return `Only k = ${k} was tried.`;
}

export function allCollapsedReason(least: number): string {
  return `Centers coincide at every k above 1, so the smallest k, ${least}, is reported.`;
}

export function atLimitWarning(k: number): Warning {
  return {
    code: 'k-at-limit',
    message: `The best k, ${k}, is the largest that was tried. Raise the end of \`k\` to see if more fit better.`,
  };
}
