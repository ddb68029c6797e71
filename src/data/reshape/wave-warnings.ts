// What is said of the columns that were taken for waves, and of those that were not.
import type { Warning } from '../../runtime/errors.js';
import { show, showAll } from '../../runtime/words.js';
import type { Wave } from './wave-names.js';

export const namesOf = (waves: readonly Wave[]): string[] => waves.map(({ column }) => column.name);

export function notWavesWarning(measure: string, others: readonly Wave[], remedy: string): Warning[] {
  const message = `Named like the waves of ${show(measure)}, but not taken for one: ${showAll(namesOf(others), 20)}. ${remedy}`;
  return others.length > 0 ? [{ code: 'not-a-wave', message }] : [];
}

export function bareNameWarning(measure: string, waves: readonly Wave[]): Warning[] {
  const bare = namesOf(waves).find((name) => name.toLowerCase() === measure.toLowerCase());
  const message = `Column ${show(bare)} names no occasion, and was taken for the baseline of its waves. If it is something else, such as their mean, rename it.`;
  return bare === undefined || waves.length < 2 ? [] : [{ code: 'waves-guessed', message }];
}
