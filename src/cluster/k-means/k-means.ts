import { featureNames } from '../../data/encoding.js';
import { clusterSizes, rankBySize, renameLabels, renameRows } from '../../data/labels.js';
import { type Matrix, inOriginalUnits, matrixOptions, readMatrix } from '../../data/matrix.js';
import { type SetAside, categoryOptions } from '../../data/roles.js';
import type { Data } from '../../data/to-table.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import { Job, runOptions } from '../../runtime/job.js';
import { withScope } from '../../runtime/memory.js';
import { type OptionsOf, readOptions } from '../../runtime/options.js';
import { Random } from '../../runtime/random.js';
import {
  MAX_ITERATIONS,
  STARTS,
  checkDistinctRows,
  oneFitOptions,
  readCenters,
  resolveK,
} from '../centers.js';
import { checkFitMemory } from '../fit-memory.js';
import { checkLinkageRows } from './linkage.js';
import { Lloyd, metricOptions } from './lloyd.js';
import { type Start, bestOfStarts, startRule, startingCenters } from './starts.js';

export const lloydOptions = {
  ...metricOptions,
  start: { rule: startRule, help: 'How starting centers are found: one way, or several' },
  starts: { ...STARTS, help: 'Starts of each kind, of which the best is kept' },
  maxIterations: { ...MAX_ITERATIONS, default: 200 },
};

export interface LloydSettings extends Required<OptionsOf<typeof lloydOptions>> {
  start: Start[];
}

export function lloydSettings(
  options: Required<OptionsOf<typeof lloydOptions>>,
  rows: number,
): LloydSettings {
  const { distance, center, starts, maxIterations } = options;
  const start = [options.start].flat();
  if (start.includes('complete-linkage')) checkLinkageRows(rows);
  return { distance, center, start, starts, maxIterations };
}

export const kMeansOptions = {
  ...matrixOptions,
  ...categoryOptions,
  ...runOptions,
  ...oneFitOptions,
  ...lloydOptions,
  start: { ...lloydOptions.start, default: 'k-means++' },
};
export type KMeansOptions = OptionsOf<typeof kMeansOptions>;

export interface KMeansResult {
  k: number;
  variables: string[];
  /** What the centers' values stand for: a numeric column, or `column=level` for the share of a category. */
  features: string[];
  /** In the data's units: in the order given, or else largest cluster first. */
  centers: number[][];
  labels: number[];
  sizes: number[];
  /** The sum of the rows' squared Euclidean, or plain Manhattan, distances to their centers. */
  objective: number;
  iterations: number;
  converged: boolean;
  setAside: SetAside[];
  warnings: Warning[];
}

/**
 * Lloyd's k-means on complete data, by default with Euclidean distance and means. Text columns that are named in
 * `columns` are encoded as indicators.
 *
 * @example
 * const { labels } = await kMeans([[0, 0], [0, 1], [9, 9], [9, 8]], { k: 2, distance: 'manhattan', center: 'median' });
 */
export async function kMeans(data: Data, options: KMeansOptions): Promise<KMeansResult> {
  const given = readOptions(options, kMeansOptions);
  const k = resolveK(given);
  const job = new Job(given);
  const { matrix, scaling, roles } = readMatrix(data, given, 'named');
  checkDistinctRows(matrix, k);
  checkFitMemory({ ...matrix, k, copies: 2.5, squares: 0 });
  const settings = lloydSettings(given, matrix.rows);

  const centers = given.centers && readCenters(given.centers, scaling);
  const input = { matrix, k, centers, settings, seed: job.seed, dataSet: 0 };
  const fit = await job.runSingle(
    'clustering',
    kMeansTask,
    input,
    20 * (centers ? 1 : settings.starts) * k * matrix.values.length,
  );
  const renamed = centers ? Int32Array.from({ length: k }, (_, c) => c) : rankBySize(fit.labels, k);
  const labels = renameLabels(fit.labels, renamed);
  return {
    k,
    variables: roles.variables.map(({ name }) => name),
    features: roles.variables.flatMap(featureNames),
    centers: inOriginalUnits(renameRows(fit.centers, renamed), scaling),
    labels: Array.from(labels),
    sizes: clusterSizes(labels, k),
    objective: fit.objective,
    iterations: fit.iterations,
    converged: fit.converged,
    setAside: roles.setAside,
    warnings: fit.converged ? roles.warnings : [...roles.warnings, stillMovingWarning()],
  };
}

export function stillMovingWarning(): Warning {
  const message =
    'Some rows were still changing cluster at the end. Raise `maxIterations`, or pair Manhattan distance with medians ' +
    'and Euclidean distance with means, which cannot go in circles.';
  return { code: 'not-converged', message };
}

interface KMeansInput {
  matrix: Matrix;
  k: number;
  centers?: Float64Array;
  settings: LloydSettings;
  seed: number;
  dataSet: number;
}

/** The best fit from `centers`, or else from the starts that `settings` ask for. Null if fewer than k rows differ. */
export function fitKMeans(
  matrix: Matrix,
  k: number,
  settings: LloydSettings,
  random: Random,
  centers?: Float64Array,
) {
  return withScope((scope) => {
    const lloyd = new Lloyd(scope, matrix, k, settings);
    const starts = centers ? [centers] : startingCenters(lloyd, settings.start, settings.starts, random);
    const best = bestOfStarts(lloyd, starts, settings.maxIterations, () => -lloyd.within());
    if (!best) return null;
    lloyd.settle(best.labels);
    return { ...best, centers: lloyd.centers.read(), objective: lloyd.within() };
  });
}

export const kMeansTask = {
  name: 'k-means',
  run({ matrix, k, centers, settings, seed, dataSet }: KMeansInput) {
    const fit = fitKMeans(matrix, k, settings, new Random(seed, 'k-means starts', dataSet, k), centers);
    if (fit) return fit;
    throw new LacunaError('too-few-rows', `Fewer than ${k} rows differ in the columns used. Lower \`k\`.`);
  },
};
