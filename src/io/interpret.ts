// Decides whether a column of texts holds numbers, and with which decimal mark.
import { clusterSizes } from '../data/labels.js';
import { type Mark, readNumber } from '../data/numerals.js';
import {
  type Column,
  type Levels,
  type Table,
  type Value,
  decodeLevels,
  rowPlace,
  renameLevels,
} from '../data/table.js';
import { strayTextFlaw } from '../data/to-table.js';
import { show } from '../runtime/words.js';
import type { MissingCodes } from './missing-codes.js';
import { needsItsText } from './numbers.js';

/** What each level would be under either mark; NaN if no number. */
export type Readings = Record<Mark, Float64Array>;

export function readingsOf({ levels }: Levels): Readings {
  const under = (mark: Mark) =>
    Float64Array.from(levels, (level) => {
      if (typeof level === 'number') return level;
      return /^[\d+.,\u2212-]/.test(String(level)) && !/[:/]/.test(String(level))
        ? readNumber(String(level), mark)
        : NaN;
    });
  return { '.': under('.'), ',': under(',') };
}

const other = (mark: Mark): Mark => (mark === '.' ? ',' : '.');

/** The marks that some level is a number with, and only with. */
export function demandedMarks(readings: Readings): Mark[] {
  const demands = (mark: Mark) =>
    readings[mark].some((value, at) => !Number.isNaN(value) && Number.isNaN(readings[other(mark)][at]));
  return (['.', ','] as const).filter(demands);
}

export interface Context {
  place: Pick<Table, 'lines'>;
  missing: MissingCodes;
  /** The mark that the options give. */
  given: Mark | undefined;
  /** The mark that the other columns agree on. */
  shown: Mark | undefined;
  pointByDefault: boolean;
}

export function interpret(name: string, cells: Levels, readings: Readings, context: Context): Column {
  const { levels, codes } = cells;
  const counts = clusterSizes(codes, levels.length);
  const cellsWhere = (holds: (at: number) => boolean) =>
    counts.reduce((sum, count, at) => (holds(at) ? sum + count : sum), 0);
  const readable = (mark: Mark) => cellsWhere((at) => !Number.isNaN(readings[mark][at]));
  const firstWhere = (holds: (at: number) => boolean) => {
    const row = codes.findIndex((code) => code >= 0 && holds(code));
    return { text: levels[codes[row]], place: rowPlace(context.place, row) };
  };

  const numeric = cellsWhere((at) => !Number.isNaN(readings['.'][at]) || !Number.isNaN(readings[','][at]));
  if (2 * numeric < cellsWhere(() => true)) return asText(name, cells);

  const demanded = demandedMarks(readings);
  const commoner = readable(',') > readable('.') ? ',' : '.';
  const ofColumn = demanded.length === 2 ? commoner : demanded.at(0);
  const differs = (at: number) =>
    readings['.'][at] !== readings[','][at] && !Number.isNaN(readings['.'][at] + readings[','][at]);
  const hasComma = levels.some((level, at) => differs(at) && String(level).includes(','));
  const mark =
    context.given ?? ofColumn ?? context.shown ?? (context.pointByDefault && !hasComma ? '.' : undefined);

  const values = readings[mark ?? '.'];
  const isStray = (at: number) => Number.isNaN(values[at]);
  if (cellsWhere(isStray) > 0) {
    const { text, place } = firstWhere(isStray);
    return { kind: 'text', name, ...cells, flaw: strayTextFlaw(name, place, text, cellsWhere(isStray)) };
  }
  if (mark === undefined && cellsWhere(differs) > 0) {
    const { text, place } = firstWhere(differs);
    const [point, comma] = [readNumber(String(text), '.'), readNumber(String(text), ',')];
    const message =
      `Column ${show(name)} has ${show(text)} in ${place}, which is ${point} with a decimal point and ${comma} with ` +
      'a decimal comma. Nothing in the file tells which: set `decimal` to "." or ",".';
    return { kind: 'text', name, ...cells, flaw: { code: 'ambiguous-value', message } };
  }

  const kept = context.missing.blankOut(values.slice());
  const column: Column = { kind: 'number', name, values: decodeLevels(codes, kept) };
  const texts = levels.map(String);
  if (texts.some(needsItsText) && texts.every((text) => /^\d+$/.test(text)))
    column.typed = { levels: texts, codes: codes.map((code) => (Number.isNaN(kept[code]) ? -1 : code)) };
  return column;
}

/** Ids are numbers only if every one of them reads back exactly as it was typed. */
export function interpretIds(name: string, cells: Levels): Column {
  const numbers = cells.levels.map(Number);
  const readsBack = (level: Value, at: number) =>
    Number.isFinite(numbers[at]) && String(numbers[at]) === String(level);
  if (!cells.levels.every(readsBack)) return asText(name, cells);
  return { kind: 'number', name, values: decodeLevels(cells.codes, numbers) };
}

/** A workbook may hold 7 in one cell and "7" in another. */
export function asText(name: string, cells: Levels): Column {
  const isText = cells.levels.every((level) => typeof level === 'string');
  return { kind: 'text', name, ...(isText ? cells : renameLevels(cells, String)) };
}
