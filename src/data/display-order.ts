// The order in which a table shows levels. It has no bearing on any fit.
import { levelOrder } from './level-order.js';
import { foldLevel } from './similar-levels.js';
import type { Value } from './table.js';
import { compareValues } from './variable.js';

/** Digits and the text between them, so that "8th" comes before "10th". */
function compareWords(a: Value, b: Value): number {
  const [first, second] = [a, b].map((level) =>
    String(level)
      .split(/(\d+(?:\.\d+)?)/)
      .map((piece, at) => (at % 2 === 1 ? Number(piece) : piece.toLowerCase())),
  );
  const at = first.findIndex((piece, place) => piece !== second[place]);
  return at < 0 || at >= second.length ? first.length - second.length : compareValues(first[at], second[at]);
}

/** Levels that stand by the alphabet are put in the order that their words tell. Any other order was given, and stays. */
export function displayOrder(levels: readonly Value[]): Value[] {
  const isAlphabetical = levels.every(
    (level, at) => typeof level === 'string' && (at === 0 || compareValues(levels[at - 1], level) < 0),
  );
  if (!isAlphabetical) return [...levels];
  const order = levels.toSorted(compareWords);
  return [...(levelOrder({ levels: order, order }).order ?? order)];
}

// A flag parts the levels by plus signs, so a level such as "3+" is typed without its own.
const asTyped = (level: Value) => foldLevel(level).replace(/[\s+=]/g, '');

/** Those of the `list` first, and then the others. */
export function inListedOrder(levels: readonly Value[], list: readonly Value[]): Value[] {
  const placeOf = (level: Value) => {
    const exact = list.findIndex((each) => String(each) === String(level));
    const place = exact >= 0 ? exact : list.findIndex((each) => asTyped(each) === asTyped(level));
    return place >= 0 ? place : list.length;
  };
  return displayOrder(levels).sort((a, b) => placeOf(a) - placeOf(b));
}

/** The entries of such a list that name none of the levels. */
export function unlistedIn(levels: readonly Value[], list: readonly Value[]): Value[] {
  return list.filter((entry) => !levels.some((level) => asTyped(level) === asTyped(entry)));
}
