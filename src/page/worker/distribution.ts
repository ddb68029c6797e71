// The bars of a column's small picture.
import type { Column, NumberColumn, TextColumn, Value } from '../../data/table.js';
import type { ColumnReport } from '../../inspect/columns.js';
import { figure, showAll } from '../../runtime/words.js';
import type { Variable } from '../messages.js';

const MOST_BARS = 16;

/** Whole numbers get bins of a whole width, since bins of any other would make a comb. */
function histogram({ values }: NumberColumn, min: number, max: number): number[] {
  const areWhole = values.every((value) => Number.isNaN(value) || Number.isInteger(value));
  const width = areWhole ? Math.ceil((max - min + 1) / MOST_BARS) : (max - min) / MOST_BARS || 1;
  const count = Math.min(MOST_BARS, Math.floor((max - min) / width) + 1);
  const bars = new Array<number>(count).fill(0);
  for (const value of values)
    if (value >= min) bars[Math.min(count - 1, Math.floor((value - min) / width))]++;
  return bars;
}

function levelCounts({ levels, codes }: TextColumn, inOrder: Value[]): number[] {
  const counts = levels.map(() => 0);
  for (const code of codes) if (code >= 0) counts[code]++;
  return inOrder.map((level) => counts[levels.indexOf(level)] ?? 0);
}

export function distributionOf(
  column: Column,
  { quartiles, levels, kind }: ColumnReport,
): Pick<Variable, 'bars' | 'values'> {
  if (quartiles) {
    const { min, max } = quartiles;
    const bars = column.kind === 'number' ? histogram(column, min, max) : [];
    return { bars, values: `${figure(min)} to ${figure(max)}` };
  }
  if (!levels || column.kind === 'number') return { bars: [], values: '' };
  const values = kind === 'ordinal' ? levels.join(' < ') : showAll(levels, 6).replaceAll('"', '');
  return { bars: levelCounts(column, levels), values };
}
