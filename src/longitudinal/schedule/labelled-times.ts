// A column of times that holds words: "baseline", "3mo", "Week 12".
import type { Schedule } from '../../data/clock.js';
import { readOccasion } from '../../data/occasions.js';
import { type Column, type Table, type TextColumn, decodeLevels, numbersAsLevels } from '../../data/table.js';
import { holdsClocks, holdsDates } from '../../data/times.js';
import { inOrder } from '../../data/variable.js';
import { type Visit, inOrderOfTime } from './timing.js';

const MOST_LABELS = 2000;

const levelsOf = (column: Column) => (column.kind === 'text' ? column : numbersAsLevels(column.values));

/** Numbers with a stray word that is no occasion keep the error of any such column. */
export function holdsOccasions(column: Column): boolean {
  if (column.kind === 'number' || column.levels.length === 0 || column.levels.length > MOST_LABELS)
    return false;
  if (holdsDates(column) || holdsClocks(column)) return false;
  const kinds = column.levels.map((level) => readOccasion(String(level))?.kind);
  const hasWords = kinds.some((kind) => kind !== undefined && kind !== 'number');
  return column.flaw ? hasWords : hasWords || !column.levels.some((level) => /^\d/.test(String(level)));
}

/** Whether most of its words are those of occasions, so that it is likely the time whatever it is called. */
export function namesOccasions(column: TextColumn): boolean {
  const known = holdsOccasions(column) ? column.levels.filter((level) => readOccasion(String(level))) : [];
  return 2 * known.length > column.levels.length;
}

/** Those whose names tell no order stand in that of the file's codes, or else of their first rows. */
export function visitsIn(column: Column): Visit[] {
  const { levels } = levelsOf(column);
  const ordered = column.kind === 'text' && column.labelCodes ? inOrder(levels, column.order) : levels;
  return inOrderOfTime(ordered.map((level) => ({ label: String(level) })));
}

export function scheduledColumn(column: Column, { visits }: Schedule): Column {
  const times = new Map(visits.map(({ label, time }) => [label, time]));
  const { levels, codes } = levelsOf(column);
  const values = decodeLevels(
    codes,
    levels.map((level) => times.get(String(level)) ?? NaN),
  );
  const { name, label } = column;
  return { kind: 'number', name, ...(label && { label }), values };
}

export function withScheduledTimes(table: Table, column: Column, schedule: Schedule): Table {
  const timed = scheduledColumn(column, schedule);
  return { ...table, columns: table.columns.map((each) => (each === column ? timed : each)) };
}
