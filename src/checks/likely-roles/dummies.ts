// Sets of dummies: yes/no columns that together code one category, so that no row has two of them.
import { foldLevel } from '../../data/similar-levels.js';
import { sumOf } from '../../data/sum.js';
import type { Column } from '../../data/table.js';
import { grouped } from '../../runtime/grouped.js';
import { wordsOf } from './names.js';

/** A yes/no column as bits, 32 rows to a word. */
interface Dummy {
  name: string;
  yes: Int32Array;
  missing: Int32Array;
  yesCount: number;
  observed: number;
}

const FEWEST_ROWS = 20;
// How far along the table the rest of a set is looked for.
const REACH = 50;
// A set without its reference level shows only in that its columns never meet. Chance would have them meet this often.
const MEETINGS = { namedAlike: 7, neighbours: 20 };
const ANSWERS = new Map(Object.entries({ 0: 0, no: 0, n: 0, false: 0, 1: 1, yes: 1, y: 1, true: 1 }));

function indicatorOf(column: Column, rowCount: number): Dummy | undefined {
  if (column.kind === 'text' && column.levels.length !== 2) return undefined;
  // By code, from the −1 of a missing cell.
  const answers =
    column.kind === 'text' ? [NaN, ...column.levels.map((level) => ANSWERS.get(foldLevel(level)) ?? 2)] : [];
  const yes = new Int32Array(Math.ceil(rowCount / 32));
  const missing = new Int32Array(yes.length);
  let yesCount = 0;
  let observed = rowCount;
  const isText = column.kind === 'text';
  for (let row = 0; row < rowCount; row++) {
    const value = isText ? answers[column.codes[row] + 1] : column.values[row];
    if (value === 0) continue;
    if (value === 1) {
      yes[row >> 5] |= 1 << row;
      yesCount++;
    } else if (Number.isNaN(value)) {
      missing[row >> 5] |= 1 << row;
      observed--;
    } else return undefined;
  }
  return yesCount > 0 && yesCount < observed
    ? { name: column.name, yes, missing, yesCount, observed }
    : undefined;
}

function meet(a: Dummy, b: Dummy): boolean {
  for (let at = 0; at < a.yes.length; at++) if (a.yes[at] & b.yes[at]) return true;
  return false;
}

const fits = (set: readonly Dummy[], next: Dummy) => !set.some((member) => meet(member, next));

function countBits(word: number): number {
  let count = 0;
  for (let left = word; left !== 0; left &= left - 1) count++;
  return count;
}

/** How often `next` would meet the others if it were independent of them, on the rows where both are observed. */
function expectedMeetings(set: readonly Dummy[], next: Dummy): number {
  const meetings = ({ yes }: Dummy) =>
    (sumOf(yes.map((word, at) => countBits(word & ~next.missing[at]))) * next.yesCount) / next.observed;
  return sumOf(set.map(meetings));
}

/** Whether every row without a gap has a yes, and there are enough such rows to tell. */
function isComplete(set: readonly Dummy[], rowCount: number): boolean {
  let answered = 0;
  for (let at = 0; at < set[0].yes.length; at++) {
    const yes = set.reduce((word, member) => word | member.yes[at], 0);
    const missing = set.reduce((word, member) => word | member.missing[at], 0);
    if (countBits(yes | missing) < Math.min(32, rowCount - 32 * at)) return false;
    answered += countBits(yes & ~missing);
  }
  return answered >= FEWEST_ROWS;
}

function completeSetFrom(open: readonly Dummy[], start: number, rowCount: number): Dummy[] | undefined {
  const set = [open[start]];
  for (const next of open.slice(start + 1, start + REACH)) {
    if (!fits(set, next)) continue;
    set.push(next);
    if (isComplete(set, rowCount)) return set;
  }
  return undefined;
}

function neighboursFrom(open: readonly Dummy[], start: number): Dummy[] {
  const set = [open[start]];
  for (const next of open.slice(start + 1, start + REACH)) {
    if (!fits(set, next)) break;
    set.push(next);
  }
  return set;
}

function shouldHaveMet(set: readonly Dummy[], times: number): boolean {
  // A bound that spares most sets of rare columns the sum over pairs.
  const bound =
    sumOf(set.map(({ yesCount }) => yesCount)) *
    sumOf(set.map(({ yesCount, observed }) => yesCount / observed));
  return (
    bound >= times && sumOf(set.map((member, at) => expectedMeetings(set.slice(0, at), member))) >= times
  );
}

/** The columns whose names begin or end alike. */
function families(indicators: readonly Dummy[]): Dummy[][] {
  const members = indicators.flatMap((indicator) => {
    const words = wordsOf(indicator.name);
    const stems = [`${words[0]} *`, `${words.slice(0, -1).join(' ')} *`, `* ${words.at(-1)}`];
    return words.length < 2 ? [] : [...new Set(stems)].map((stem) => ({ stem, indicator }));
  });
  return grouped(members, ({ stem }) => stem)
    .map((family) => family.map(({ indicator }) => indicator))
    .sort((a, b) => b.length - a.length);
}

/** Two columns that are each other's opposite are no set: either says all, and the other is derived from it. */
export function findDummySets(columns: readonly Column[], rowCount: number): string[][] {
  const all = columns.flatMap((column) => indicatorOf(column, rowCount) ?? []);
  const taken = new Set<Dummy>();
  const sets: Dummy[][] = [];
  const take = (set: Dummy[]) => {
    for (const member of set) taken.add(member);
    if (set.length > 2 || !isComplete(set, rowCount)) sets.push(set);
  };
  const search = (setFrom: (open: Dummy[], start: number) => Dummy[] | undefined) => {
    let open = all.filter((indicator) => !taken.has(indicator));
    for (let start = 0; start < open.length; start++) {
      const set = setFrom(open, start);
      if (!set) continue;
      take(set);
      open = open.filter((indicator) => !taken.has(indicator));
      start--;
    }
  };
  const searchFamilies = (isSet: (family: Dummy[]) => boolean) => {
    for (const family of families(all)) {
      const isOpen = family.length > 1 && !family.some((member) => taken.has(member));
      if (isOpen && family.every((member, at) => fits(family.slice(0, at), member)) && isSet(family))
        take(family);
    }
  };

  searchFamilies((family) => isComplete(family, rowCount));
  search((open, start) => completeSetFrom(open, start, rowCount));
  searchFamilies((family) => shouldHaveMet(family, MEETINGS.namedAlike));
  search((open, start) => {
    const run = neighboursFrom(open, start);
    return shouldHaveMet(run, MEETINGS.neighbours) ? run : undefined;
  });
  return sets.map((set) => set.map(({ name }) => name));
}
