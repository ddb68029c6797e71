// Questions that were not asked: a column that is empty wherever another has certain answers.
import { distinctValues } from '../data/encoding.js';
import { clusterSizes } from '../data/labels.js';
import { countValue } from '../data/scan.js';
import { sumOf } from '../data/sum.js';
import type { Column, Table, Value } from '../data/table.js';
import { type Variable, atLimits, gapsOf, hasGaps } from '../data/variable.js';
import { log } from '../runtime/elementary.js';

export interface SkipPattern {
  column: string;
  /** The column whose answers decide whether it is asked. */
  gate: string;
  /** The answers at which it is empty. */
  levels: Value[];
  /** The gaps that this explains. */
  rows: number;
}

const MOST_ANSWERS = 12;
const FEWEST_ROWS = 10;
// A few subjects answer what they should have skipped.
const NEARLY_ALL = 0.97;
// Of the chance that so many gaps would fall together if they fell as they do elsewhere.
const LOG_CHANCE = -18;

interface Gate {
  name: string;
  answers: Value[];
  /** Per row, a position in `answers`, or −1. */
  codes: Int8Array;
}

/** Of a number with many values, only 0 can be such an answer, as in "drinks a week". */
function gateOf(column: Column): Gate | undefined {
  const { name } = column;
  if (column.kind === 'text')
    return column.levels.length <= MOST_ANSWERS
      ? { name, answers: column.levels, codes: new Int8Array(column.codes) }
      : undefined;
  const { values } = column;
  const answers = distinctValues(values, MOST_ANSWERS) ?? (countValue(values, 0) > 0 ? [0] : undefined);
  if (!answers) return undefined;
  const codes = new Int8Array(values.length);
  for (let row = 0; row < values.length; row++) codes[row] = answers.indexOf(values[row]);
  return { name, answers, codes };
}

/** Per variable, the pattern that explains most of its gaps. Any column of the table can be its gate. */
export function findSkips(table: Table, variables: readonly Variable[]): SkipPattern[] {
  const gapped = variables
    .filter(hasGaps)
    .map((variable) => ({ name: variable.name, gaps: gapsOf({ ...variable, values: atLimits(variable) }) }))
    .filter(({ gaps }) => gaps.length >= FEWEST_ROWS);
  if (gapped.length === 0) return [];
  const gates = table.columns.flatMap((column) => gateOf(column) ?? []);
  const totals = gates.map(({ answers, codes }) => clusterSizes(codes, answers.length));
  return gapped.flatMap(({ name, gaps }) => {
    const found = gates.flatMap(({ name: gate, answers, codes }, g) => {
      if (gate === name || Math.min(...totals[g]) * NEARLY_ALL > gaps.length) return [];
      const empty = answers.map(() => 0);
      for (const row of gaps) if (codes[row] >= 0) empty[codes[row]]++;
      const skipped = [...answers.keys()].filter(
        (at) => empty[at] >= Math.max(FEWEST_ROWS / 2, NEARLY_ALL * totals[g][at]),
      );
      const rows = sumOf(skipped.map((at) => empty[at]));
      const elsewhere =
        (gaps.length - rows + 1) / (table.rowCount - sumOf(skipped.map((at) => totals[g][at])) + 2);
      if (rows < FEWEST_ROWS || elsewhere > 0.5 || rows * log(elsewhere) > LOG_CHANCE) return [];
      return { column: name, gate, levels: skipped.map((at) => answers[at]), rows };
    });
    return found.sort((a, b) => b.rows - a.rows).slice(0, 1);
  });
}
