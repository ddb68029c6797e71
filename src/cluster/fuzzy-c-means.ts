import { clusterSizes, rankBySize, renameColumns, renameLabels, renameRows } from '../data/labels.js';
import {
  type Matrix,
  type MatrixOptions,
  inOriginalUnits,
  matrixRules,
  readMatrix,
  toRowArrays,
} from '../data/matrix.js';
import type { SetAside } from '../data/roles.js';
import { loadTiles } from '../data/tiles.js';
import type { Data } from '../data/to-table.js';
import type { Warning } from '../runtime/errors.js';
import { Job, type RunOptions, runRules } from '../runtime/job.js';
import { withScope } from '../runtime/memory.js';
import { type Rules, checkOptions, positiveNumber } from '../runtime/options.js';
import { Random } from '../runtime/random.js';
import { rounded } from '../runtime/words.js';
import {
  DEFAULT_STARTS,
  centersRule,
  checkDistinctRows,
  kRule,
  maxIterationsRule,
  readCenters,
  resolveK,
  startsRule,
} from './centers.js';
import type { Stop } from './descent.js';
import { checkFitMemory } from './fit-memory.js';
import { defaultFuzziness, directionality, fuzzinessRule } from './fuzziness.js';
import { fitFuzzy, fuzzyPartition, xieBeniOf } from './fuzzy-fit.js';
import { distinctStarts } from './nearest.js';

export interface FuzzyCMeansOptions extends MatrixOptions, RunOptions {
  /** The number of clusters. Required unless `centers` are given. */
  k?: number;
  /** Starting centers, in the data's units. */
  centers?: readonly ArrayLike<number>[];
  /** Above 1; higher is fuzzier. Default: 1.5, or less where that would pull the centers together. */
  fuzziness?: number;
  /** Spread-out starts, each run briefly; the best is finished. Default 10. */
  starts?: number;
  /** Default 1,000. */
  maxIterations?: number;
  /** Converged once no center moves by more than this share of the clusters' radius. Default 1e-9. */
  tolerance?: number;
}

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

const rules: Rules<FuzzyCMeansOptions> = {
  ...matrixRules,
  ...runRules,
  k: kRule,
  centers: centersRule,
  fuzziness: fuzzinessRule,
  starts: startsRule,
  maxIterations: maxIterationsRule,
  tolerance: positiveNumber,
};

/**
 * Fuzzy c-means (Bezdek 1981) on complete data: every row belongs to every cluster by some share.
 *
 * @example
 * const { centers, memberships } = await fuzzyCMeans([[0, 0], [0, 1], [9, 9], [9, 8]], { k: 2 });
 */
export async function fuzzyCMeans(data: Data, options: FuzzyCMeansOptions): Promise<FuzzyCMeansResult> {
  const given = checkOptions(options, rules);
  const { starts = DEFAULT_STARTS, maxIterations = 1000, tolerance = 1e-9 } = given;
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
