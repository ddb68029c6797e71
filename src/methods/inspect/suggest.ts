// The method and the remedies that suit what was found.
import { type Profile, isSkewed } from '../../inspect/profile.js';
import { isPiled } from '../../inspect/warnings.js';
import type { Findings } from '../../prepare/checks.js';
import { isRecord } from '../../runtime/rules.js';
import { kebabCase } from '../../runtime/words.js';
import type { Method } from '../contract/method.js';
import { METHODS } from '../index.js';
import type { InspectedVisits } from './visits.js';

export interface Suggestion {
  method: string;
  /** For that method's function. */
  options: Record<string, unknown>;
  /** The same as a command. */
  command: string;
  reason: string;
}

const REASONS: Record<Method['suits'], string> = {
  table: 'There is a row of numbers per subject.',
  mixed: 'There is a row per subject, and some columns are categories.',
  zeros: 'Every column is an amount or a count with a pile at its floor.',
  visits: 'There is a row per visit.',
};

function kindOfData({ profiles }: Findings, visits: InspectedVisits | null): Method['suits'] {
  if (visits) return 'visits';
  const isAmount = (profile: Profile) =>
    isPiled(profile, 'floor') && profile.sorted[0] >= 0 && !profile.variable.censored;
  if (profiles.length <= MOST_AMOUNTS && profiles.every(isAmount)) return 'zeros';
  return profiles.every(({ kind }) => kind === 'continuous' || kind === 'count') ? 'table' : 'mixed';
}

const MOST_AMOUNTS = 6;

/** As a shell takes it literally. */
export function quoted(word: string): string {
  return /^[\w./,=+:@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The reverse of reading a flag. */
export function written(value: unknown): string {
  const item = (text: string) => (/[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  if (Array.isArray(value)) return value.map((each) => item(String(each))).join(',');
  if (!isRecord(value)) return String(value);
  return Object.entries(value)
    .map(([name, each]) => item(`${name}=${[each].flat().join('+')}`))
    .join(',');
}

export function commandFor({ command }: Method, file: string, options: Record<string, unknown>): string {
  const flags = Object.entries(options).flatMap(([name, value]) => [
    `--${kebabCase(name)}`,
    ...(value === true ? [] : [written(value)]),
  ]);
  return ['lacuna', command, file, ...flags].map(quoted).join(' ');
}

export interface Found {
  findings: Findings;
  visits: InspectedVisits | null;
  /** The options that name columns. */
  roles: Record<string, unknown>;
}

/** Remedies that only the analyst can decide on, as what a skipped question stands for, are left to the warnings. */
export function suggest({ findings, visits, roles }: Found): Suggestion | null {
  const { profiles } = findings;
  if (profiles.length === 0) return null;
  const suits = kindOfData(findings, visits);
  const method = METHODS.find((each) => each.suits === suits) as Method;
  const coded = profiles.filter(({ codes }) => codes.length > 0);
  const wanted = {
    ...roles,
    censored: profiles.some(({ variable }) => variable.censored) || undefined,
    missingCodes:
      coded.length > 0
        ? Object.fromEntries(coded.map(({ variable, codes }) => [variable.name, codes]))
        : undefined,
    farValues: profiles.some(({ far }) => far.length > 0) ? 'gaps' : undefined,
    transform: profiles.some(isSkewed) ? 'auto' : undefined,
    minimum: profiles.some(({ floor }) => floor?.value) ? 'observed' : undefined,
  };
  const options = Object.fromEntries(
    Object.entries(wanted).filter(([name, value]) => value !== undefined && name in method.options),
  );
  return {
    method: method.name,
    options,
    command: commandFor(method, 'FILE', options),
    reason: REASONS[suits],
  };
}
