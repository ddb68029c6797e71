import type { Warning } from '../runtime/errors.js';
import { show } from '../runtime/words.js';
import type { Value } from './table.js';

/** What the spellings of one level have in common: letter case, stray spaces and Unicode form are taken out. */
export function foldLevel(value: Value): string {
  return String(value).normalize().toLowerCase().trim().replace(/\s+/g, ' ');
}

/** Categories that differ only in letter case, spacing, a final period or Unicode form are most likely one. */
export function similarLevelsWarning(column: string, levels: readonly Value[]): Warning[] {
  const seen = new Map<string, Value>();
  for (const level of levels) {
    const folded = String(level)
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\s|\.$/g, '');
    if (seen.has(folded)) {
      const message = `Column ${show(column)} has both ${show(seen.get(folded))} and ${show(level)}, which count as different. If they are the same, spell them alike.`;
      return [{ code: 'similar-levels', message }];
    }
    seen.set(folded, level);
  }
  return [];
}
