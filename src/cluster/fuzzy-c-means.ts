import { clusterSizes, rankBySize, renameColumns, renameLabels, renameRows } from '../data/labels.js';
import { type Matrix, inOriginalUnits, matrixOptions, readMatrix, toRowArrays } from '../data/matrix.js';
import type { SetAside } from '../data/roles.js';
import { loadTiles } from '../data/tiles.js';
import type { Data } from '../data/to-table.js';
import type { Warning } from '../runtime/errors.js';
import { Job, runOptions } from '../runtime/job.js';
import { withScope } from '../runtime/memory.js';
import { type OptionsOf, readOptions } from '../runtime/options.js';
import { Random } from '../runtime/random.js';
import { positiveNumber } from '../runtime/rules.js';
import { rounded } from '../runtime/words.js';
import {
  MAX_ITERATIONS,
  STARTS,
  checkDistinctRows,
  oneFitOptions,
  readCenters,
  resolveK,
} from './centers.js';
import type { Stop } from './descent.js';
import { checkFitMemory } from './fit-memory.js';
import { FUZZINESS, defaultFuzziness, directionality } from './fuzziness.js';
import { fitFuzzy, fuzzyPartition, xieBeniOf } from './fuzzy-fit.js';
import { distinctStarts } from './nearest.js';

export const TOLERANCE = {
  rule: positiveNumber,
  help: "A fit has converged once no center moves by more than this share of the clusters' radius",
};

export const fuzzyCMeansOptions = {
  ...matrixOptions,
  ...runOptions,
  ...oneFitOptions,
  fuzziness: FUZZINESS,
  starts: { ...STARTS, help: 'Starts by greedy k-means++. They race in heats, and the best is finished' },
  maxIterations: MAX_ITERATIONS,
  tolerance: { ...TOLERANCE, default: 1e-9 },
};
export type FuzzyCMeansOptions = OptionsOf<typeof fuzzyCMeansOptions>;

export interface FuzzyCMeansResult {
  k: number;
  variables: string[];
  /** In the data's units: in the order given, or else largest cluster first. */
  centers: number[][];
  /** Per row, its share in each cluster. They sum to 1. */
  memberships: number[][];
  labels: number[];
  sizes: number[];
  fuzziness: number;
  /** The sum of membership^fuzziness × squared distance. */
  objective: number;
  xieBeni: number | null;
  iterations: number;
  converged: boolean;
  /** Whether two centers coincide, so that there are really fewer than k clusters. */
  collapsed: boolean;
  setAside: SetAside[];
  warnings: Warning[];
}

/**
 * Fuzzy c-means (Bezdek 1981) on complete data: every row belongs to every cluster by some share.
 *
 * @example
 * const { centers, memberships } = await fuzzyCMeans([[0, 0], [0, 1], [9, 9], [9, 8]], { k: 2 });
 */
export async function fuzzyCMeans(data: Data, options: FuzzyCMeansOptions): Promise<FuzzyCMeansResult> {
  const given = readOptions(options, fuzzyCMeansOptions);
  const { starts, maxIterations, tolerance } = given;
  const k = resolveK(given);
  const job = new Job(given);
  const { matrix, scaling, roles } = readMatrix(data, given);
  checkDistinctRows(matrix, k);
  checkFitMemory({ ...matrix, k, copies: 2, squares: given.fuzziness ? 0 : 1 });

  const start = given.centers && readCenters(given.centers, scaling);
  const input = {
    matrix,
    k,
    start,
    starts,
    fuzziness: given.fuzziness,
    seed: job.seed,
    maxIterations,
    tolerance,
  };
  const fit = await job.runSingle('clustering', fuzzyTask, input, 100 * k * matrix.values.length);

  const renamed = start ? Int32Array.from({ length: k }, (_, c) => c) : rankBySize(fit.labels, k);
  const labels = renameLabels(fit.labels, renamed);
  const { fuzziness, objective, iterations, converged, collapsed } = fit;
  const { setAside, warnings } = roles;
  if (collapsed) warnings.push(collapsedWarning(k, fuzziness));
  if (!converged) warnings.push(notConvergedWarning(maxIterations));
  return {
    k,
    variables: roles.variables.map(({ name }) => name),
    centers: inOriginalUnits(renameRows(fit.centers, renamed), scaling),
    memberships: toRowArrays(renameColumns(fit.memberships, renamed), k),
    labels: Array.from(labels),
    sizes: clusterSizes(labels, k),
    fuzziness,
    objective,
    xieBeni: xieBeniOf(objective, matrix.rows, fit.centers, matrix.columns),
    iterations,
    converged,
    collapsed,
    setAside,
    warnings,
  };
}

export function collapsedWarning(k: number, fuzziness: number): Warning {
  return {
    code: 'collapsed',
    message:
      `At k = ${k} centers coincide, so these are really fewer clusters and the split between them is arbitrary. ` +
      `Lower \`k\`, or \`fuzziness\` (now ${rounded(fuzziness)}).`,
  };
}

export function notConvergedWarning(maxIterations: number): Warning {
  return {
    code: 'not-converged',
    message: `The centers were still moving after ${maxIterations} iterations. Raise \`maxIterations\`.`,
  };
}

interface FuzzyInput extends Stop {
  matrix: Matrix;
  k: number;
  start: Float64Array | undefined;
  starts: number;
  fuzziness: number | undefined;
  seed: number;
}

export const fuzzyTask = {
  name: 'fuzzy c-means',
  run: (input: FuzzyInput) =>
    withScope((scope) => {
      const { matrix, k, start, starts, seed } = input;
      const fuzziness = input.fuzziness ?? defaultFuzziness(directionality(matrix));
      const tiles = loadTiles(scope, matrix);
      const tried = start ? [start] : distinctStarts(tiles, k, starts, new Random(seed, 'starts', 0, k));
      const fit = fitFuzzy(tiles, tried, fuzziness, input);
      return { ...fit, ...fuzzyPartition(tiles, fit.centers, fuzziness), fuzziness };
    }),
};
