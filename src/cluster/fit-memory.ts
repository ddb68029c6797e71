// What a fit by centers needs of WASM memory, so that one too large is refused before it starts.
import { paddedRows } from '../data/tiles.js';
import { checkMemory } from '../runtime/memory.js';

export interface FitSize {
  rows: number;
  columns: number;
  k: number;
  /** How often the fit holds the data at once: as rows, as tiles, as a resample and so on. */
  copies: number;
  /** How many columns × columns matrices it holds at once. */
  squares: number;
  /** Values held per row and cluster. Default 2. */
  perCluster?: number;
}

export function checkFitMemory({ rows, columns, k, copies, squares, perCluster = 2 }: FitSize): void {
  const perRow = copies * (columns + 2) + perCluster * k + 10;
  // Centers, their sums and the history that accelerates a fit; and the 64 points of a sweep over pairs.
  const perColumn = 30 * k + 64 + squares * columns;
  checkMemory(
    8 * (paddedRows(rows) * perRow + columns * perColumn),
    'Lower `k`, leave out columns, or take a sample of the rows.',
  );
}
