// Rows with the same covariates have the same probabilities, which are then worked out once.
import { firstTwins } from '../../checks/duplicates.js';
import { type WasmArray, withScope } from '../../runtime/memory.js';
import type { Workspace } from '../block.js';

export interface Patterns {
  count: number;
  /** Each row's pattern; −1 for a row whose terms are missing. */
  ofRow: Int32Array;
  /** The rows that have one, pattern by pattern. */
  order: Int32Array;
  /** The terms, pattern by pattern. */
  values: Float64Array;
  /** By term, its largest absolute value. */
  reach: number[];
}

// All the blocks of a mixture ask about the same terms.
const known = new WeakMap<readonly Float64Array[], Patterns>();

/** Without terms all `rows` have one pattern. */
export function findPatterns(terms: readonly Float64Array[], rows: number): Patterns {
  const ofRow = new Int32Array(rows);
  const all = ofRow.map((_, row) => row);
  if (terms.length === 0) return { count: 1, ofRow, order: all, values: new Float64Array(), reach: [] };
  const cached = known.get(terms);
  if (cached) return cached;
  const twins = firstTwins(terms);
  const values: number[] = [];
  let count = 0;
  twins.forEach((first, row) => {
    if (Number.isNaN(terms[0][row])) ofRow[row] = -1;
    else if (first < row) ofRow[row] = ofRow[first];
    else {
      ofRow[row] = count++;
      for (const term of terms) values.push(term[row]);
    }
  });
  const reach = terms.map((term) => term.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0));
  const order = all.filter((row) => ofRow[row] >= 0).sort((a, b) => ofRow[a] - ofRow[b]);
  const patterns = { count, ofRow, order, values: Float64Array.from(values), reach };
  known.set(terms, patterns);
  return patterns;
}

/** Between the rows of the E-step's table and a block's cells. Each function lends an array with a row per cell. */
export interface RowCells {
  /** `write` fills in the log densities, which are then added to the table. */
  addLogDensities(write: (logs: WasmArray) => void): void;
  /** `read` is given the expected subjects. */
  withCounts<Result>(read: (counts: WasmArray) => Result): Result;
}

// With more cells than this share of the rows, copying them for the shared sweep costs more than a sweep of their own.
const MOST_SHARED = 1 / 8;

/** `codes` has each row's cell, or −1 for a row to which the block adds nothing. */
export function rowCells(workspace: Workspace, codes: Int32Array, cellCount: number): RowCells {
  const { scope, width, pointers, lookup } = workspace;
  const size = cellCount * width;
  if (cellCount <= MOST_SHARED * codes.length) {
    const cells = lookup.add(codes, cellCount);
    return {
      addLogDensities: (write) =>
        withScope((inner) => {
          const logs = inner.floats(size);
          write(logs);
          cells.logs.set(logs.view);
        }),
      withCounts: (read) => withScope((inner) => read(inner.floatsFrom(cells.counts))),
    };
  }
  const starts = new Int32Array(codes.length + 1);
  codes.forEach((code, row) => (starts[row + 1] = starts[row] + Number(code >= 0)));
  const entries = scope.integersFrom(codes.filter((code) => code >= 0));
  const listed = [
    scope.integersFrom(starts).pointer,
    codes.length,
    entries.pointer,
    width,
    pointers.table,
  ] as const;
  return {
    addLogDensities: (write) =>
      withScope((inner) => {
        const logs = inner.floats(size);
        write(logs);
        inner.kernels.addCellDensities(...listed, logs.pointer, inner.floats(width).pointer);
      }),
    withCounts: (read) =>
      withScope((inner) => {
        const counts = inner.floats(size);
        inner.kernels.countCells(...listed, pointers.weights, counts.pointer, inner.floats(width).pointer);
        return read(counts);
      }),
  };
}
