// Spellings of one id: "P001" and "p001 " are one subject, unless the data show that they are two.
import type { Warning } from '../runtime/errors.js';
import {
  commonestSpellings,
  countLevels,
  keptApartWarning,
  respelled,
  respelledWarning,
  spellingSets,
} from './similar-levels.js';
import { type Column, type TextColumn, type Value, valueAt } from './table.js';

/** The sets of ids that are spelled nearly alike. Most columns have one letter case and no space, which spares the search. */
export function similarIds(column: Column): Value[][] {
  if (column.kind !== 'text') return [];
  const all = column.levels.join('');
  return /[^!-~]/.test(all) || (/[a-z]/.test(all) && /[A-Z]/.test(all)) ? spellingSets(column.levels) : [];
}

/** Ids such as 0001 and 1 stay two, since both may have been given out. */
export function paddedIdsWarning(column: Column): Warning[] {
  const ids = (column.kind === 'text' ? column : column.typed)?.levels ?? [];
  const unpadded = (id: Value) => String(id).replace(/^0+(?=\d)/, '');
  return ids.some((id) => String(id).startsWith('0'))
    ? keptApartWarning(column.name, spellingSets(ids, unpadded))
    : [];
}

/** How upper and lower case take turns in it: "Aa" for Smith, "A" for P001. */
function casePattern(id: Value): string {
  return String(id)
    .replace(/[^a-z]/gi, '')
    .replace(/[A-Z]+/g, 'A')
    .replace(/[a-z]+/g, 'a');
}

/** Whether the ids are drawn from letters of both cases, so that a few differ only in case by chance. */
function areRandom(ids: readonly Value[], sets: readonly Value[][]): boolean {
  const inSets = new Set(sets.flat());
  const others = ids.filter((id) => !inSets.has(id));
  if (others.length < inSets.size) return false;
  const counts = new Map<string, number>();
  for (const pattern of others.map(casePattern)) counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  return counts.size > 2 && [...counts.values()].every((count) => count < others.length / 2);
}

/** The sets in which two spellings have a visit at one time. */
function setsThatClash({ levels, codes }: TextColumn, time: Column, sets: readonly Value[][]): Set<Value[]> {
  const setOf = new Map(sets.flatMap((set) => set.map((id) => [id, set] as const)));
  const visits = new Map(sets.map((set) => [set, new Map<Value, Value>()]));
  const clashing = new Set<Value[]>();
  codes.forEach((code, row) => {
    const [set, when] = [setOf.get(levels[code]), valueAt(time, row)];
    if (!set || when === null) return;
    const earlier = visits.get(set)?.get(when);
    if (earlier === undefined) visits.get(set)?.set(when, levels[code]);
    else if (earlier !== levels[code]) clashing.add(set);
  });
  return clashing;
}

/** The id column of long data, with one spelling for each subject. */
export function withOneIdSpelling(column: Column, time: Column): { column: Column; warnings: Warning[] } {
  const sets = similarIds(column);
  if (column.kind !== 'text' || sets.length === 0) return { column, warnings: paddedIdsWarning(column) };
  const clashing = setsThatClash(column, time, sets);
  const caseMatters = 2 * clashing.size >= sets.length || areRandom(column.levels, sets);
  const differsInCase = (set: Value[]) => new Set(set.map((id) => String(id).replace(/\s/g, ''))).size > 1;
  const staysApart = (set: Value[]) => clashing.has(set) || (caseMatters && differsInCase(set));
  const spellings = commonestSpellings(
    sets.filter((set) => !staysApart(set)),
    countLevels([column]),
  );
  return {
    column: respelled(column, spellings),
    warnings: [
      ...(spellings.size > 0 ? [respelledWarning(column.name, spellings, 'subject')] : []),
      ...keptApartWarning(column.name, sets.filter(staysApart)),
      ...paddedIdsWarning(column),
    ],
  };
}
