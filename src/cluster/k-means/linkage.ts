import type { Matrix } from '../../data/matrix.js';
import { paddedRows } from '../../data/tiles.js';
import { LacunaError } from '../../runtime/errors.js';
import { withScope } from '../../runtime/memory.js';
import { counted, withCommas } from '../../runtime/words.js';
import type { Lloyd } from './lloyd.js';

const MOST_LINKAGE_ROWS = 8000;

export function checkLinkageRows(rows: number): void {
  if (rows <= MOST_LINKAGE_ROWS) return;
  throw new LacunaError(
    'too-large',
    `Complete linkage holds all pairs of rows, and ${counted(rows, 'row')} pass its limit of ${withCommas(MOST_LINKAGE_ROWS)}. ` +
      'Set `start` to "k-means++".',
  );
}

interface Merge {
  a: number;
  b: number;
  distance: number;
}

/** The merges, nearest pair first. */
function buildTree({ tiles, matrix, columns, width }: Lloyd): Merge[] {
  const { rows } = tiles;
  const merges: Merge[] = [];
  withScope((scope) => {
    const { kernels } = scope;
    const { pointer } = scope.scratch(rows * paddedRows(rows));
    for (let row = 0; row < rows; row++) {
      kernels.linkageRow(tiles.pointer, matrix, rows, tiles.columns, columns.pointer, width, row, pointer);
    }
    // Follow nearest neighbours until two are each other's. A merged cluster keeps the lower number, so
    // cluster 0 always exists and can start a chain.
    const chain: number[] = [];
    while (merges.length < rows - 1) {
      if (chain.length === 0) chain.push(0);
      const last = chain[chain.length - 1];
      const previous = chain.at(-2) ?? -1;
      const next = kernels.nearestCluster(pointer, rows, last, previous);
      if (next !== previous) chain.push(next);
      else {
        const [a, b] = [Math.min(last, next), Math.max(last, next)];
        merges.push({ a, b, distance: kernels.mergeClusters(pointer, rows, a, b) });
        chain.length -= 2;
      }
    }
  });
  return merges.sort((x, y) => x.distance - y.distance);
}

// The tree on all of a matrix's columns serves every k. That saves miKMeans two fifths of a command on 2,000 rows of
// 6 columns, and an eighth on 768 rows.
const trees = new WeakMap<Matrix, Merge[]>();

/** The labels of the complete-linkage tree cut into k clusters, by Euclidean distance on the columns in use. */
export function completeLinkage(lloyd: Lloyd): Int32Array {
  const { data, width, k } = lloyd;
  const { rows } = data;
  const isWhole = width === data.columns;
  const merges = (isWhole ? trees.get(data) : undefined) ?? buildTree(lloyd);
  if (isWhole) trees.set(data, merges);
  const parents = new Int32Array(rows).fill(-1);
  for (const { a, b } of merges.slice(0, rows - k)) parents[b] = a;
  const labels = new Int32Array(rows);
  let next = 0;
  parents.forEach((parent, row) => (labels[row] = parent < 0 ? next++ : labels[parent]));
  return labels;
}
