// One replicate of stability: two independent fuzzy fits label the same rows, and the labelings are compared.
import { fitFuzzy, promisingStarts } from '../cluster/fuzzy-fit.js';
import { nearestLabels } from '../cluster/nearest.js';
import type { Matrix } from '../data/matrix.js';
import { type Resident, type WeightedRows, loadMatrix, packTiles } from '../data/tiles.js';
import { withScope } from '../runtime/memory.js';
import { Random } from '../runtime/random.js';
import { adjustedRandOf, countPairs, disagreement } from './agreement.js';

export type Resampling = 'bootstrap' | 'crossValidation';

export interface Agreement {
  /** 1 − clustering distance. */
  stability: number;
  adjustedRand: number;
}

export interface ReplicatesInput {
  matrix: Matrix;
  resampling: Resampling;
  k: number;
  fuzziness: number;
  starts: number;
  seed: number;
  /** Tells the data sets of one job apart. */
  dataSet: number;
  first: number;
  count: number;
}

// Replicates are fitted only to label rows, and labels settle long before the centers do.
const REPLICATE_STOP = { maxIterations: 300, tolerance: 1e-3 };

/** A bootstrap sample, as weights on the 63% or so of rows that it contains. */
function bootstrapSample(rows: number, random: Random): WeightedRows {
  const counts = new Int32Array(rows);
  for (let i = 0; i < rows; i++) counts[random.below(rows)]++;
  const picked = new Int32Array(rows);
  let size = 0;
  for (let row = 0; row < rows; row++) {
    if (counts[row] === 0) continue;
    picked[size] = row;
    counts[size++] = counts[row];
  }
  return { rows: picked.subarray(0, size), weights: counts.subarray(0, size) };
}

function drawSamples(
  resampling: Resampling,
  rows: number,
  random: Random,
): { training: WeightedRows[]; test?: WeightedRows } {
  if (resampling === 'bootstrap')
    return { training: [bootstrapSample(rows, random), bootstrapSample(rows, random)] };
  const order = random.permutation(rows);
  const third = Math.floor(rows / 3);
  return {
    training: [{ rows: order.subarray(0, third) }, { rows: order.subarray(third, 2 * third) }],
    test: { rows: order.subarray(2 * third) },
  };
}

function fitSample(
  matrix: Resident,
  sample: WeightedRows,
  input: ReplicatesInput,
  random: Random,
): Float64Array | undefined {
  if (sample.rows.length < input.k) return undefined;
  return withScope((scope) => {
    const tiles = packTiles(scope, matrix, sample);
    const starts = promisingStarts({ matrix, sample, tiles }, input.k, input, random);
    return starts.length > 0 ? fitFuzzy(tiles, starts, input.fuzziness, REPLICATE_STOP).centers : undefined;
  });
}

/** A replicate is null when one of its samples has fewer than k distinct rows. Every k sees the same samples. */
export const replicatesTask = {
  name: 'stability replicates',
  run: (input: ReplicatesInput): (Agreement | null)[] =>
    withScope((scope) => {
      const { resampling, k, seed, dataSet } = input;
      const matrix = loadMatrix(scope, input.matrix);
      const everyRow = resampling === 'bootstrap' ? packTiles(scope, matrix) : undefined;
      return Array.from({ length: input.count }, (_, offset) => {
        const replicate = input.first + offset;
        const sampling = new Random(seed, resampling, dataSet, replicate);
        const { training, test } = drawSamples(resampling, matrix.rows, sampling);
        const random = new Random(seed, `${resampling} starts`, dataSet, replicate, k);
        const [a, b] = training.map((sample) => fitSample(matrix, sample, input, random));
        if (!a || !b) return null;
        const pairs = withScope((inner) => {
          const tiles = everyRow ?? packTiles(inner, matrix, test);
          return countPairs({ k, labels: nearestLabels(tiles, a) }, { k, labels: nearestLabels(tiles, b) });
        });
        return { stability: 1 - disagreement(pairs), adjustedRand: adjustedRandOf(pairs) };
      });
    }),
};

const BATCH = 5;

/** Cuts replicates into tasks. */
export function batches(replicates: number): { first: number; count: number }[] {
  return Array.from({ length: Math.ceil(replicates / BATCH) }, (_, index) => ({
    first: index * BATCH,
    count: Math.min(BATCH, replicates - index * BATCH),
  }));
}
