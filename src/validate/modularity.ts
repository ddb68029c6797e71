import { type Matrix, type MatrixOptions, matrixOptions, readMatrix } from '../data/matrix.js';
import { sumOf } from '../data/sum.js';
import { TILE_ROWS, distanceScratch, loadMatrix, packTiles, paddedRows, tileCount } from '../data/tiles.js';
import type { Data } from '../data/to-table.js';
import { LacunaError } from '../runtime/errors.js';
import { type Scope, withScope } from '../runtime/memory.js';
import { type Rules, checkOptions } from '../runtime/options.js';
import { positiveNumber } from '../runtime/rules.js';
import { counted, withCommas } from '../runtime/words.js';
import { type Labels, type Partition, readLabels } from './read-labels.js';

export interface SimilarityOptions extends MatrixOptions {
  /**
   * How fast similarity falls with squared distance.
   * @default 1 / the number of columns
   */
  gamma?: number;
}

const rules: Rules<SimilarityOptions> = { ...matrixOptions, gamma: positiveNumber };
const MOST_SIMILARITY_ROWS = 15_000;

/**
 * The similarity exp(−gamma × squared distance) of every pair of rows, and 0 of a row to itself
 * (Zhang et al. 2016, eq. 17). At most 15,000 rows.
 *
 * @example
 * rbfSimilarity([[0], [1]], { gamma: 1 })[0][1]; // e⁻¹
 */
export function rbfSimilarity(data: Data, options?: SimilarityOptions): Float64Array[] {
  const given = checkOptions(options, rules);
  const { matrix } = readMatrix(data, given);
  const { rows, columns } = matrix;
  if (rows > MOST_SIMILARITY_ROWS) {
    throw new LacunaError(
      'too-large',
      `A similarity matrix of ${counted(rows, 'row')} passes the limit of ${withCommas(MOST_SIMILARITY_ROWS)}. ` +
        'Take a sample; modularity needs no such matrix.',
    );
  }
  return withScope((scope) => {
    const out = scope.floats(TILE_ROWS * rows);
    const result: Float64Array[] = [];
    for (const block of pairBlocks(scope, matrix)) {
      scope.kernels.similarityBlock(...block, given.gamma ?? 1 / columns, out.pointer);
      for (let i = 0; i < TILE_ROWS && result.length < rows; i++)
        result.push(out.view.slice(i * rows, (i + 1) * rows));
    }
    return result;
  });
}

/**
 * How much more of the rows' `rbfSimilarity` lies within clusters than chance would put there; higher is better
 * (Newman 2004; Zhang et al. 2016, eq. 18). Null when all similarities are 0.
 *
 * @example
 * modularity([[0], [1], [8], [9]], ['a', 'a', 'b', 'b']); // 0.5
 */
export function modularity(data: Data, labels: Labels, options?: SimilarityOptions): number | null {
  const given = checkOptions(options, rules);
  const { matrix } = readMatrix(data, given);
  return modularities(matrix, [readLabels(labels, matrix.rows)], given.gamma ?? 1 / matrix.columns)[0];
}

/** For each tile of rows, the first arguments of a kernel of assembly/pairs.ts. */
export function pairBlocks(scope: Scope, matrix: Matrix) {
  const { rows, columns } = matrix;
  const resident = loadMatrix(scope, matrix);
  const { packed, lines } = distanceScratch(scope, TILE_ROWS, columns);
  const tiles = packTiles(scope, resident);
  return Array.from(
    { length: tileCount(rows) },
    (_, block) =>
      [tiles.pointer, resident.pointer, rows, columns, block, packed.pointer, lines.pointer] as const,
  );
}

/** One sweep over the pairs serves all the partitions. */
export function modularities(
  matrix: Matrix,
  partitions: readonly Partition[],
  gamma: number,
): (number | null)[] {
  const { rows } = matrix;
  const count = partitions.length;
  return withScope((scope) => {
    const labels = scope.floats(count * paddedRows(rows));
    partitions.forEach((partition, index) => labels.view.set(partition.labels, index * paddedRows(rows)));
    const strengths = scope.floats(paddedRows(rows));
    const within = scope.floats(count);
    for (const block of pairBlocks(scope, matrix))
      scope.kernels.modularityBlock(
        ...block,
        gamma,
        labels.pointer,
        count,
        strengths.pointer,
        within.pointer,
      );
    const strength = strengths.view;
    const total = sumOf(strength);
    return partitions.map((partition, index) => {
      if (total === 0) return null;
      const shares = new Float64Array(partition.k);
      partition.labels.forEach((label, row) => (shares[label] += strength[row] / total));
      return (2 * within.view[index]) / total - shares.reduce((sum, share) => sum + share * share, 0);
    });
  });
}
