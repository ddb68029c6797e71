// What miFuzzy sends to workers.
import { directionality } from '../../cluster/fuzziness.js';
import { fitFuzzy, fuzzyPartition, promisingStarts, xieBeniOf } from '../../cluster/fuzzy-fit.js';
import { distinctStarts, nearestLabels, orTooAlike, spreadOutStarts } from '../../cluster/nearest.js';
import { type Matrix, pickMatrixRows } from '../../data/matrix.js';
import { covarianceOf } from '../../data/moments.js';
import { loadMatrix, loadTiles, packTiles } from '../../data/tiles.js';
import { CAPS } from '../../runtime/caps.js';
import { withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { classificationGain } from '../../validate/classification-gain.js';
import type { RefitInput } from '../../validate/cluster-stability.js';
import { crispness } from '../../validate/fuzzy-indices.js';
import { modularities } from '../../validate/modularity.js';
import type { Partition } from '../../validate/read-labels.js';
import { nullReferenceSample } from '../../validate/null-reference.js';
import type { FitSettings } from './options.js';

export const momentsTask = {
  name: 'moments of the data',
  run: (matrix: Matrix) => ({ covariance: covarianceOf(matrix), directionality: directionality(matrix) }),
};

/** One data set clustered at one k. */
export interface FuzzyPartition {
  centers: Float64Array;
  labels: Int32Array;
  objective: number;
  /** Of the labels; see `classificationGain`. */
  gain: number | null;
  xieBeni: number | null;
  partitionCoefficient: number;
  partitionEntropy: number;
  converged: boolean;
  collapsed: boolean;
}

interface FitInput {
  matrix: Matrix;
  covariance: Float64Array;
  k: number;
  dataSet: number;
  settings: FitSettings;
  /** The one start, if it is known. Then the fit is compared with no other. */
  from?: Float64Array;
}

export const fitTask = {
  name: 'fuzzy fit and its indices',
  run: ({ matrix, covariance, k, dataSet, settings, from }: FitInput): FuzzyPartition =>
    withScope((scope) => {
      const resident = loadMatrix(scope, matrix);
      const tiles = packTiles(scope, resident);
      const random = new Random(settings.seed, 'starts', dataSet, k);
      const starts = from
        ? [from]
        : orTooAlike(promisingStarts({ matrix: resident, tiles }, k, settings, random), k);
      const { centers, objective, converged } = fitFuzzy(tiles, starts, settings.fuzziness, settings);
      const { memberships, ...partition } = fuzzyPartition(tiles, centers, settings.fuzziness);
      const xieBeni = xieBeniOf(objective, matrix.rows, centers, matrix.columns);
      const gain = from ? null : classificationGain(matrix, covariance, { k, labels: partition.labels });
      return {
        centers,
        objective,
        converged,
        xieBeni,
        gain,
        ...partition,
        ...crispness(memberships, matrix.rows),
      };
    }),
};

interface ReferenceInput {
  rows: number;
  columns: number;
  covariance: Float64Array;
  ks: number[];
  draw: number;
  settings: FitSettings;
}

// Only the objective is read, and its error goes as the square of the centers' error.
const REFERENCE_STOP = { maxIterations: 300, tolerance: 1e-3 };

// The objective is a sum over rows, which a sample of this size gives to about 1%.
const REFERENCE_ROWS = CAPS.gapStatistic.rows;
// A reference sample has no groups to miss, and its local minima are nearly level.
const REFERENCE_STARTS = 3;

/** The objective at each k for one normal reference sample with the data's covariance. */
export const referenceTask = {
  name: 'fuzzy fits to a null reference sample',
  run: ({ rows, columns, covariance, ks, draw, settings: { seed, starts, fuzziness } }: ReferenceInput) =>
    withScope((scope) => {
      const drawn = Math.min(rows, REFERENCE_ROWS);
      const sample = nullReferenceSample(drawn, columns, covariance, new Random(seed, 'reference', draw));
      const tiles = loadTiles(scope, sample);
      // Seeds are drawn one after another, so those for the largest k begin with those for every other.
      const seeds = Array.from({ length: Math.min(starts, REFERENCE_STARTS) }, (_, start) =>
        distinctStarts(tiles, Math.max(...ks), 1, new Random(seed, 'reference starts', draw, start)),
      ).flat();
      return ks.map((k) => {
        const tried = seeds.map((centers) => centers.slice(0, k * columns));
        return fitFuzzy(tiles, tried, fuzziness, REFERENCE_STOP).objective * (rows / drawn);
      });
    }),
};

/** Labels a bootstrap sample afresh. */
export const refitTask = {
  name: 'fuzzy fit to a resample',
  run: ({ matrix, k, replicate, settings }: RefitInput<FitSettings>) =>
    withScope((scope) => {
      const tiles = loadTiles(scope, matrix);
      const random = new Random(settings.seed, 'refit', replicate);
      const starts = spreadOutStarts(tiles, k, settings.starts, random);
      if (starts.length === 0) return null;
      return nearestLabels(tiles, fitFuzzy(tiles, starts, settings.fuzziness, REFERENCE_STOP).centers);
    }),
};

export const MODULARITY_ROWS = CAPS.modularity.rows;

type ModularityInput = Pick<FitInput, 'matrix' | 'dataSet' | 'settings'> & { partitions: Partition[] };

export const modularityTask = {
  name: 'modularity',
  run({ matrix, partitions, dataSet, settings }: ModularityInput) {
    if (matrix.rows <= MODULARITY_ROWS) return modularities(matrix, partitions, settings.gamma);
    const rows = new Random(settings.seed, 'modularity sample', dataSet)
      .permutation(matrix.rows)
      .subarray(0, MODULARITY_ROWS);
    const sampled = partitions.map(({ k, labels }) => ({ k, labels: rows.map((row) => labels[row]) }));
    return modularities(pickMatrixRows(matrix, rows), sampled, settings.gamma);
  },
};
