// Indicators with few distinct values, or cells, have their log densities looked up, all in one sweep over the rows.
// A row lists only the cells in which it differs from each indicator's commonest, so a table of rare conditions costs
// by its yeses. See assembly/cell-lookup.ts.
import type { Cells, Workspace } from './block.js';

/** An indicator's cells come after one for its code −1, whose logs stay 0. */
interface CodedIndicator extends Cells {
  codes: Int32Array;
  commonest: number;
  /** The position of that first cell among those of all indicators. */
  first: number;
}

/** Collects the blocks' indicators. `bind` follows once all are added. */
export function cellLookup(width: number) {
  const all: CodedIndicator[] = [];
  let cellTotal = 0;
  let entryCount = 0;

  function add(codes: Int32Array, cellCount: number): Cells {
    const tally = new Int32Array(cellCount + 1);
    for (let row = 0; row < codes.length; row++) tally[codes[row] + 1]++;
    const top = tally.reduce((best, count, cell) => (count > tally[best] ? cell : best), 0);
    const logs = new Float64Array(tally.length * width);
    const counts = new Float64Array(tally.length * width);
    all.push({ codes, commonest: top - 1, first: cellTotal, logs, counts });
    cellTotal += tally.length;
    entryCount += codes.length - tally[top];
    return { logs: logs.subarray(width), counts: counts.subarray(width) };
  }

  function bind({ scope, components, pointers }: Workspace, rows: number) {
    const starts = scope.integers(rows + 1);
    const entries = scope.integers(entryCount);
    const differences = scope.floats(cellTotal * width);
    const counts = scope.floats(cellTotal * width);
    const baseline = scope.floats(width);
    const totals = scope.floats(width);
    listEntries(all, starts.view, entries.view);
    const listed = [starts.pointer, rows, entries.pointer, width, pointers.table] as const;

    return {
      addLogDensities(): void {
        const target = differences.view;
        // The column that only makes the width even is no class.
        const base = baseline.view.fill(0).fill(-Infinity, components.length);
        for (const { logs, commonest, first } of all) {
          for (let column = 0; column < components.length; column++) {
            const usual = logs[(commonest + 1) * width + column];
            base[column] += usual;
            for (let at = column; at < logs.length; at += width)
              target[first * width + at] = logs[at] - usual;
          }
        }
        scope.kernels.addCellDensities(...listed, differences.pointer, baseline.pointer);
      },
      count(): void {
        const found = counts.view.fill(0);
        const total = totals.view.fill(0);
        scope.kernels.countCells(...listed, pointers.weights, counts.pointer, totals.pointer);
        for (const { counts: target, commonest, first } of all) {
          target.set(found.subarray(first * width, first * width + target.length));
          for (let column = 0; column < width; column++) {
            let rest = total[column];
            for (let at = column; at < target.length; at += width) rest -= target[at];
            target[(commonest + 1) * width + column] = Math.max(0, rest);
          }
        }
      },
    };
  }

  return { add, bind };
}

/** Lists the cells of each row that are not the commonest, and where each row's list begins. */
function listEntries(all: CodedIndicator[], starts: Int32Array, entries: Int32Array): void {
  const rows = starts.length - 1;
  for (const { codes, commonest } of all)
    for (let row = 0; row < rows; row++) starts[row + 1] += Number(codes[row] !== commonest);
  for (let row = 0; row < rows; row++) starts[row + 1] += starts[row];
  const ends = starts.slice();
  for (const { codes, commonest, first } of all)
    for (let row = 0; row < rows; row++)
      if (codes[row] !== commonest) entries[ends[row]++] = first + codes[row] + 1;
}
