// The cells of a column that was numeric when the model was fitted.
import { type Mark, readNumber } from '../data/numerals.js';
import { type NumberColumn, type Table, type TextColumn, refuseFlawed } from '../data/table.js';
import { likelyCodes } from '../checks/codes.js';
import { MOST_COUNT } from '../data/variable.js';
import { type Fences, isFar } from '../checks/far-values.js';
import { type Reading, fromReadings, splitLimit, substituteFor } from '../prepare/censored.js';
import type { Preparation } from '../prepare/preparation.js';
import { LacunaError } from '../runtime/errors.js';
import { rounded, show, showAll } from '../runtime/words.js';
import { type CellNote, LIKE_A_CODE, type Verdict, notUsed, takenAs } from './cell-notes.js';
import type { FittedValues } from './fitted-values.js';

/** What a model can take in a numeric column. */
export interface NumberNeed extends FittedValues {
  /** No value may lie below it. */
  least?: number;
  /** Whether it takes only whole numbers, counted from `least`. */
  count?: boolean;
  /** A value beyond it is taken as its end, unless it looks like a code. */
  scale?: { floor: number; ceiling: number };
}

// As in a fit, whose sums of squares must stay finite.
const [SMALLEST, LARGEST] = [1e-60, 1e60];

/** Whether it is written like 99, 888 or −9. */
export function looksLikeCode(value: number): boolean {
  return likelyCodes(Float64Array.of(0, value)).includes(value) && value !== 0;
}

/** Whether a column that holds no usable value is of the wrong kind. One cell alone may be a slip. */
export function hasSeveralCells({ codes }: TextColumn): boolean {
  return codes.findIndex((code) => code >= 0) < codes.findLastIndex((code) => code >= 0);
}

export function noLongerNumeric(name: string, levels: readonly unknown[]): LacunaError {
  const message = `Column ${show(name)} holds text (${showAll(levels)}), but was numeric when the model was fitted.`;
  return new LacunaError('not-numeric', message);
}

/** NaN for a numeral that is none, or whose comma could be either mark. */
function numeralReader({ notes }: Table, numerals: string[]): (numeral: string) => number {
  const needs = (mark: Mark, other: Mark) =>
    numerals.some((each) => Number.isNaN(readNumber(each, other)) && !Number.isNaN(readNumber(each, mark)));
  const hasPoints = needs('.', ',');
  const hasCommas = notes?.includes('decimal comma') || (!hasPoints && needs(',', '.'));
  return (numeral) => {
    const [point, comma] = [readNumber(numeral, '.'), readNumber(numeral, ',')];
    if (Number.isNaN(point)) return comma;
    if (Number.isNaN(comma)) return point;
    if (hasCommas) return comma;
    return hasPoints || !numeral.includes(',') ? point : NaN;
  };
}

/** `limits` says what the fit made of cells such as <0.1 in this column, if it knew of any. */
export function readNumbers(
  table: Table,
  column: TextColumn,
  limits: 'modelled' | 'replaced' | undefined,
  notes: CellNote[],
): NumberColumn {
  const { name, levels, codes } = column;
  const split = levels.map(splitLimit);
  const read = numeralReader(
    table,
    split.flatMap(({ numeral }, at) => (typeof levels[at] === 'number' ? [] : numeral)),
  );
  const readings = levels.map((level, at): Reading => {
    const { side, numeral } = split[at];
    return { side, value: typeof level === 'number' ? level : read(numeral) };
  });
  if (readings.every(({ value }) => Number.isNaN(value)) && hasSeveralCells(column)) {
    if (column.flaw?.code === 'ambiguous-value') refuseFlawed(column);
    throw noLongerNumeric(name, levels);
  }
  const verdicts = readings.map((reading) => {
    if (Number.isNaN(reading.value)) return notUsed('cannot be read as a number');
    return reading.side !== 0 && !limits ? takenAs(substituteFor(reading), 'is a limit') : undefined;
  });
  codes.forEach((code, row) => {
    const verdict = verdicts[code];
    if (verdict) notes.push({ row, column: name, code: verdict.code, remark: verdict.remark });
  });
  return fromReadings(column, readings, limits === 'modelled');
}

function judgeRange(
  value: number,
  { least = -Infinity, count, scale }: NumberNeed,
): Verdict<number> | undefined {
  if (scale && (value < scale.floor || value > scale.ceiling))
    return looksLikeCode(value)
      ? notUsed(LIKE_A_CODE, 'likely-sentinel')
      : takenAs(value < scale.floor ? scale.floor : scale.ceiling, 'lies beyond the scale that was fitted');
  if (Math.abs(value) > (count ? MOST_COUNT : LARGEST)) return notUsed('is too large to compute with');
  if (value < least) {
    if (looksLikeCode(value)) return notUsed(LIKE_A_CODE, 'likely-sentinel');
    const reason = `is below ${least}, the least that the model can take,`;
    return value < 0 ? notUsed(reason) : takenAs(least, reason);
  }
  return count && (value - least) % 1 > 0
    ? takenAs(least + Math.round(value - least), 'is no whole number')
    : undefined;
}

function judgeFar(value: number, keepsFar: boolean): Verdict<number> {
  // 99 or 888 may well be a measurement. −99 and 999 hardly are, where they are far.
  if (looksLikeCode(value) && (value < 0 || String(value).startsWith('999')))
    return notUsed(LIKE_A_CODE, 'likely-sentinel');
  const reason = 'is far from the fitted data';
  return keepsFar
    ? { code: 'far-values', use: value, remark: `${reason} and was used` }
    : notUsed(reason, 'far-values-removed');
}

// In standard deviations. Amounts have long right tails.
const FAR = { below: 5, above: 10 };

function judgeFitted(value: number, { two, moments }: FittedValues): Verdict<number> | undefined {
  const unlike = (reason: string): Verdict<number> => ({
    code: 'unlike-fitted-values',
    use: value,
    remark: `${reason} and was used`,
  });
  if (two && Number.isInteger(value) && !two.includes(value))
    return unlike(`is neither of the fitted data's ${two.join(' and ')}`);
  if (!moments) return undefined;
  const distance = (value - moments.center) / moments.scale;
  return distance < -FAR.below || distance > FAR.above
    ? unlike(`is far from the fitted data (mean ${rounded(moments.center)}, SD ${rounded(moments.scale)})`)
    : undefined;
}

/** The column with only values that the model can take. */
export function usableNumbers(
  column: NumberColumn,
  need: NumberNeed & { fences: Preparation['fences'][0] | undefined; keepsFar: boolean },
  notes: CellNote[],
): NumberColumn {
  const { name, censored } = column;
  // What the fit itself took for an error is one here too, so that its own rows are assigned as they were.
  const errors = new Set(need.fences?.removed);
  const usable = (values: Float64Array, fences?: Fences) => {
    const kept = values.slice();
    const heed = (row: number, verdict: Verdict<number> | undefined) => {
      if (!verdict) return;
      notes.push({ row, column: name, code: verdict.code, remark: verdict.remark });
      kept[row] = verdict.use ?? NaN;
    };
    for (let row = 0; row < kept.length; row++) {
      if (Math.abs(kept[row]) < SMALLEST) kept[row] = 0;
      heed(row, judgeRange(kept[row], need));
      if (fences && isFar(kept[row], fences))
        heed(row, judgeFar(kept[row], need.keepsFar && !errors.has(kept[row])));
      else heed(row, judgeFitted(kept[row], need));
    }
    return kept;
  };
  return {
    kind: 'number',
    name,
    values: usable(column.values, need.fences),
    ...(censored && { censored: { below: usable(censored.below), above: usable(censored.above) } }),
  };
}
