// The order of a category's levels, where the levels themselves or their file tell it.
import { bandOrder } from './bands.js';
import { isNoAnswer } from './no-answer.js';
import { MOST_LEVELS } from './roles.js';
import { stepsOnScale } from './scales.js';
import type { TextColumn, Value } from './table.js';
import { inOrder } from './variable.js';

// "2 Quite well", "2 = often", "(2) often", "2. often", or the bare 2 between the named ends of a scale.
const CODED = /^\s*[([]?(-?\d+)(?:\s*[=:)\]]\s*(.*)|\s*[-–._ ]\s*([^\d\s].*)|\s*)$/;
const UNIT = /^(second|minute|hour|day|week|month|year|[mµk]?g|m?l)s?\b/i;
const OTHER = /^\s*(others?|not sure|unsure)\b/i;

function withCode(level: Value): { code: number; text: string } {
  const match: (string | undefined)[] | null = CODED.exec(String(level));
  return match
    ? { code: Number(match[1]), text: match[2] ?? match[3] ?? '' }
    : { code: NaN, text: String(level) };
}

/** The numbers in front of the levels. Those of "2 weeks" and "1 month" are no codes, and bare numbers tell nothing. */
function leadingCodes(levels: readonly Value[]): number[] | undefined {
  const coded = levels.map(withCode);
  const codes = coded.map(({ code }) => code);
  const units = new Set(coded.flatMap(({ text }) => UNIT.exec(text)?.[1].toLowerCase() ?? []));
  const areCodes = !codes.includes(NaN) && new Set(codes).size === codes.length && units.size < 2;
  return areCodes && coded.some(({ text }) => text) ? codes : undefined;
}

function sortedBy(levels: readonly Value[], ranks: readonly number[]): Value[] {
  return [...levels.keys()].sort((a, b) => ranks[a] - ranks[b]).map((at) => levels[at]);
}

const isMonotone = (steps: readonly number[]) =>
  new Set(steps.slice(1).map((step, at) => step > steps[at])).size === 1;

/** The levels in their natural order, and whether that is a scale or only the order in which to show them. */
export function levelOrder(
  column: Pick<TextColumn, 'levels' | 'order' | 'ordinal' | 'labelCodes'>,
): Pick<TextColumn, 'order' | 'ordinal'> {
  if (column.levels.length > MOST_LEVELS) return { order: column.order, ordinal: false };
  const levels = inOrder(column.levels, column.order);
  const unordered = { order: levels, ordinal: false };
  const texts = levels.map((level) => withCode(level).text);
  const allAnswer = !texts.some((text) => isNoAnswer(text) || OTHER.test(text));
  if (column.ordinal) return { order: levels, ordinal: allAnswer };
  const bands = bandOrder(levels);
  if (bands) return { order: bands, ordinal: true };
  if (column.labelCodes) {
    // Race has codes too, so the words decide. Codes that were given by the alphabet do not follow the scale.
    const steps = stepsOnScale(texts);
    return steps ? { order: isMonotone(steps) ? levels : sortedBy(levels, steps), ordinal: true } : unordered;
  }
  const codes = leadingCodes(levels);
  if (codes) return { order: sortedBy(levels, codes), ordinal: allAnswer };
  const steps = stepsOnScale(levels);
  return steps ? { order: sortedBy(levels, steps), ordinal: true } : unordered;
}

/** Whether the levels stand in an order that someone gave them, and not in that of the alphabet. */
export function hasGivenOrder({ levels, ordinal, labelCodes }: TextColumn): boolean {
  const areNumbers = levels.every((level) => typeof level === 'number');
  return Boolean(ordinal) || areNumbers || labelCodes !== undefined || leadingCodes(levels) !== undefined;
}
