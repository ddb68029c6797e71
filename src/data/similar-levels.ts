// Spellings of one category: "Yes", "YES" and "yes " are one level.
import type { Warning } from '../runtime/errors.js';
import { listed, show } from '../runtime/words.js';
import { findIdColumn } from './find-column.js';
import { clusterSizes } from './labels.js';
import { type Levels, type Table, type TextColumn, type Value, renameLevels } from './table.js';
import { compareValues } from './variable.js';

const trimmed = (value: Value) => String(value).normalize().trim().replace(/\s+/g, ' ');

/** What the spellings of one level have in common: letter case, stray spaces and Unicode form are taken out. */
export function foldLevel(value: Value): string {
  return trimmed(value).toLowerCase();
}

/** The sets of two or more values that have one key. */
export function spellingSets(values: Iterable<Value>, keyOf = foldLevel): Value[][] {
  const firsts = new Map<string, Value>();
  const sets = new Map<string, Value[]>();
  for (const value of values) {
    const key = keyOf(value);
    const first = firsts.get(key);
    if (first === undefined) firsts.set(key, value);
    else sets.set(key, [...(sets.get(key) ?? [first]), value]);
  }
  return [...sets.keys()].sort().map((key) => (sets.get(key) ?? []).sort(compareValues));
}

/** How many cells of these columns have each value. */
export function countLevels(columns: readonly Levels[]): Map<Value, number> {
  const counts = new Map<Value, number>();
  for (const { levels, codes } of columns)
    clusterSizes(codes, levels.length).forEach((count, code) =>
      counts.set(levels[code], (counts.get(levels[code]) ?? 0) + count),
    );
  return counts;
}

/** For each value of the `sets`, the commonest spelling in its set, without stray spaces. A tie goes to the first in order. */
export function commonestSpellings(sets: readonly Value[][], counts: Map<Value, number>): Map<Value, Value> {
  const spellings = new Map<Value, Value>();
  for (const set of sets) {
    const totals = new Map<Value, number>();
    for (const value of set) {
      const spelling = typeof value === 'string' ? trimmed(value) : value;
      totals.set(spelling, (totals.get(spelling) ?? 0) + (counts.get(value) ?? 0));
    }
    const [[commonest]] = [...totals].sort(([a, ofA], [b, ofB]) => ofB - ofA || compareValues(a, b));
    for (const value of set) spellings.set(value, commonest);
  }
  return spellings;
}

export function respelled(column: TextColumn, spellings: Map<Value, Value>): TextColumn {
  return { ...column, ...renameLevels(column, (level) => spellings.get(level) ?? level) };
}

/** `what` is "level" or "subject". */
export function respelledWarning(column: string, spellings: Map<Value, Value>, what: string): Warning {
  const changes = [...spellings].flatMap(([from, to]) => (from === to ? [] : `${show(from)} as ${show(to)}`));
  const message =
    `In column ${show(column)}, spellings that differ only in letter case or spaces count as one ${what}: ${listed(changes, 5)}. ` +
    'If they are not the same, give them names that differ in more than that.';
  return { code: 'similar-levels', message };
}

// A dominant allele is written in upper case and a recessive one in lower: Aa, A/a, AaBb.
const ALLELE_PAIRS = /^(?:(\p{L})[/|]?\1)+$/u;
const TWO_BASES = /^([acgt])[/|]?(?!\1)[acgt]$/;

/** Whether letter case is all that tells the levels apart, as in the genotypes AA, Aa and aa. */
function caseMatters(levels: readonly Value[], sets: readonly Value[][]): boolean {
  const folded = [...new Set(levels.map(foldLevel))];
  if (folded.length === 1 && folded[0].length === 1) return true;
  const byCase = sets.filter((set) => new Set(set.map(trimmed)).size > 1);
  return (
    byCase.every(([first]) => ALLELE_PAIRS.test(foldLevel(first))) &&
    !folded.some((level) => TWO_BASES.test(level))
  );
}

// With more, a column is free text, dates or an identifier, and no job takes it for categories.
const MOST_SPELLINGS = 2000;

/** The spelling of each level that has several, in the versions of one column. */
function spellingsOf(versions: readonly TextColumn[]): Map<Value, Value> {
  if (versions.some(({ flaw, levels }) => flaw || levels.length > MOST_SPELLINGS)) return new Map();
  const levels = [...new Set(versions.flatMap((version) => version.levels))];
  const sets = spellingSets(levels);
  if (sets.length === 0) return new Map();
  return commonestSpellings(
    caseMatters(levels, sets) ? spellingSets(levels, trimmed) : sets,
    countLevels(versions),
  );
}

/** The declared order, or else the alphabet's, so that the reference level does not hang on which spelling was kept. */
function orderOf(versions: readonly TextColumn[], spellings: Map<Value, Value>): Value[] {
  const byLetters = (a: Value, b: Value) => compareValues(foldLevel(a), foldLevel(b)) || compareValues(a, b);
  const levels = versions[0].order ?? versions.flatMap((version) => version.levels).sort(byLetters);
  return [...new Set(levels.map((level) => spellings.get(level) ?? level))];
}

/**
 * The table with one spelling for each level of its text columns, and a warning about each column that had more. The
 * id is left as it is. `versions` are all the imputations of the table, which must be spelled alike.
 */
export function withOneSpelling(table: Table, id: string | undefined, versions = [table]): Table {
  const idColumn = findIdColumn(table, id);
  const warnings: Table['warnings'] = [];
  const columns = table.columns.map((column) => {
    if (column.kind !== 'text' || column === idColumn) return column;
    const { name } = column;
    const twins = versions.flatMap((version) =>
      version === table
        ? column
        : version.columns.filter((twin): twin is TextColumn => twin.name === name && twin.kind === 'text'),
    );
    const spellings = spellingsOf(twins);
    if (spellings.size === 0) return column;
    warnings.push({ ...respelledWarning(name, spellings, 'level'), column: name });
    return { ...respelled(column, spellings), order: orderOf(twins, spellings) };
  });
  return warnings.length > 0
    ? { ...table, columns, warnings: [...(table.warnings ?? []), ...warnings] }
    : table;
}

export function keptApartWarning(column: string, sets: readonly Value[][]): Warning[] {
  return sets.slice(0, 1).map(([first, second]) => ({
    code: 'similar-levels',
    message: `Column ${show(column)} has both ${show(first)} and ${show(second)}, which count as different. If they are the same, spell them alike.`,
  }));
}

/** Categories that are kept apart, though they differ only in letter case, spacing, a final period or Unicode form. */
export function similarLevelsWarning(column: string, levels: readonly Value[]): Warning[] {
  const bare = (level: Value) =>
    String(level)
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\s|\.$/g, '');
  return keptApartWarning(column, spellingSets(levels, bare));
}
