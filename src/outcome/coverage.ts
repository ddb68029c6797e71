// How much of an outcome was observed in each class, or in each arm of each class.
import { type Variable, atLimits } from '../data/variable.js';
import type { Warning } from '../runtime/errors.js';
import { listed, show, withCommas } from '../runtime/words.js';

export interface Coverage {
  subjects: number;
  observed: number;
}

/** A value beyond a limit of detection counts as observed. */
export function withObserved(response: Variable, subjects: number[]): number[] {
  const values = atLimits(response);
  return subjects.filter((subject) => !Number.isNaN(values[subject]));
}

export function coverageOf(
  response: Variable,
  subjects: number[],
  groups: number,
  groupOf: (subject: number) => number,
): Coverage[] {
  const coverage = Array.from({ length: groups }, () => ({ subjects: 0, observed: 0 }));
  for (const subject of subjects) coverage[groupOf(subject)].subjects++;
  for (const subject of withObserved(response, subjects)) coverage[groupOf(subject)].observed++;
  return coverage;
}

export const isUnobserved = ({ subjects, observed }: Coverage): boolean => subjects > 0 && observed === 0;

export function mostlyMissingWarning(groups: (Coverage & { name: string })[], outcome: string): Warning[] {
  const sparse = groups.flatMap(({ name, subjects, observed }) =>
    2 * observed < subjects
      ? `${withCommas(subjects - observed)} of ${withCommas(subjects)} subjects in ${name}`
      : [],
  );
  const message = `The outcome ${show(outcome)} is missing for ${listed(sparse)}. An estimate there holds only if those with a value are like the rest.`;
  return sparse.length > 0 ? [{ code: 'outcome-mostly-missing', message }] : [];
}
