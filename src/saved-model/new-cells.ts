// From a table of new subjects to one that holds only what the model can take, with a note on every cell that was not.
import type { Table } from '../data/table.js';
import {
  type Preparation,
  noPreparation,
  withColumn,
  withSkipsFilled,
  withoutCodes,
} from '../prepare/preparation.js';
import type { CellNote } from './cell-notes.js';
import { type LevelsNeed, usableLevels } from './new-levels.js';
import { type NumberNeed, readNumbers, usableNumbers } from './new-numbers.js';

/** What a model asks of one column. */
export interface Need extends NumberNeed, Pick<LevelsNeed, 'ordered'> {
  name: string;
  /** Of a category. */
  levels?: LevelsNeed['levels'] | null;
  /** Whether values outside the fit's fences are used. */
  keepsFar: boolean;
  /** Whether the model takes a cell such as <0.1 as censored. */
  modelsLimits?: boolean;
}

/** Repeats the fit's remedies too, but for the transforms, which change no cell. */
export function usableCells(
  source: Table,
  needs: readonly Need[],
  { censored, missingCodes, skips, fences, transforms }: Preparation = noPreparation(),
): { table: Table; notes: CellNote[] } {
  const notes: CellNote[] = [];
  let table = source;
  for (const { name, levels, modelsLimits } of needs) {
    const limits = censored.includes(name) ? (modelsLimits ? 'modelled' : 'replaced') : undefined;
    table = withColumn(table, name, (column) =>
      column.kind === 'text' && !levels ? readNumbers(source, column, limits, notes) : column,
    );
  }
  table = withSkipsFilled(withoutCodes(table, missingCodes), skips);
  for (const need of needs) {
    const { name, levels, ordered } = need;
    const isThisColumn = ({ column }: { column: string }) => column === name;
    const least = need.least ?? (need.count || transforms.some(isThisColumn) ? 0 : undefined);
    table = withColumn(table, name, (column) => {
      if (levels) return usableLevels(column, { levels, ordered }, notes);
      return column.kind === 'number'
        ? usableNumbers(column, { ...need, least, fences: fences.find(isThisColumn) }, notes)
        : column;
    });
  }
  return { table, notes };
}
