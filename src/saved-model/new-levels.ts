// The cells of a column that was a category when the model was fitted.
import { readNumber } from '../data/numerals.js';
import { foldLevel } from '../data/similar-levels.js';
import { type Column, type TextColumn, type Value, toLevels, valueAt } from '../data/table.js';
import { invalidData } from '../runtime/errors.js';
import { show, showAll } from '../runtime/words.js';
import { type CellNote, LIKE_A_CODE, type Verdict, notUsed, takenAs } from './cell-notes.js';
import { hasSeveralCells, looksLikeCode } from './new-numbers.js';

export interface LevelsNeed {
  levels: Value[];
  /** Whether they are points of a numeric scale, so that the nearest can stand for a new one. */
  ordered?: boolean;
}

const asNumber = (value: Value) =>
  typeof value === 'number' ? value : readNumber(String(value).trim(), '.');

/** A file gives 1 or "true" where the fit may have seen "1" or true. An exact match comes first. */
function levelFinder(levels: readonly Value[]): (value: Value) => Value | undefined {
  const keys: ((value: Value) => unknown)[] = [(value) => value, String, foldLevel, asNumber];
  const maps = keys.map((keyOf) => new Map(levels.toReversed().map((level) => [keyOf(level), level])));
  for (const map of maps) map.delete(NaN);
  return (value) => maps.map((map, at) => map.get(keys[at](value))).find((level) => level !== undefined);
}

function nearestOnScale(value: number, scale: number[]): Verdict<number> {
  const [least, most] = [Math.min(...scale), Math.max(...scale)];
  // 7, 8 and 9 are the usual codes beside a short scale.
  const isShortCode = [7, 8, 9].includes(value) && value > most + 1;
  const isCode =
    isShortCode || (value < 0 && least >= 0) || ((value < least || value > most) && looksLikeCode(value));
  if (isCode) return notUsed(LIKE_A_CODE, 'likely-sentinel');
  const within = Math.max(least, Math.min(most, value));
  const nearest = scale.reduce((best, each) =>
    Math.abs(each - within) <= Math.abs(best - within) ? each : best,
  );
  return Math.abs(value - nearest) > most - least
    ? { ...takenAs(nearest, 'lies far beyond the scale that the model was fitted to'), code: 'far-values' }
    : takenAs(nearest, 'the fit never saw');
}

/** The column with only the model's levels, spelled as the model has them. */
export function usableLevels(column: Column, { levels, ordered }: LevelsNeed, notes: CellNote[]): TextColumn {
  const { name } = column;
  const given: TextColumn =
    column.kind === 'text'
      ? column
      : { kind: 'text', name, ...toLevels(column.values.length, (row) => valueAt(column, row)) };
  const known = given.levels.map(levelFinder(levels));
  const isNumeric = (level: Value) => !Number.isNaN(asNumber(level));
  const isOtherKind = levels.every(isNumeric)
    ? !given.levels.some(isNumeric)
    : !levels.some(isNumeric) && given.levels.every(isNumeric);
  if (isOtherKind && hasSeveralCells(given))
    throw invalidData(
      `Column ${show(name)} holds ${showAll(given.levels)}, but the model knows only ${showAll(levels)}. Code it as it was for the fit.`,
    );

  const verdicts = given.levels.map((value, at) => {
    if (known[at] !== undefined) return undefined;
    return ordered && levels.every(isNumeric) && isNumeric(value)
      ? nearestOnScale(asNumber(value), levels.map(asNumber))
      : notUsed(`is none of the model's ${showAll(levels)}`);
  });
  const usable = toLevels(given.codes.length, (row) => {
    const at = given.codes[row];
    const verdict = verdicts[at];
    if (verdict) notes.push({ row, column: name, code: verdict.code, remark: verdict.remark });
    return known[at] ?? verdict?.use ?? null;
  });
  return { kind: 'text', name, ...usable };
}
