import { featureNames } from '../../data/encoding.js';
import { clusterSizes, rankBySize, renameLabels, renameRows } from '../../data/labels.js';
import {
  type Matrix,
  type MatrixOptions,
  inOriginalUnits,
  matrixRules,
  readMatrix,
} from '../../data/matrix.js';
import { type CategoryOptions, type SetAside, categoryRules } from '../../data/roles.js';
import type { Data } from '../../data/to-table.js';
import { LacunaError, type Warning } from '../../runtime/errors.js';
import { Job, type RunOptions, runRules } from '../../runtime/job.js';
import { withScope } from '../../runtime/memory.js';
import { type Rules, checkOptions } from '../../runtime/options.js';
import { Random } from '../../runtime/random.js';
import {
  DEFAULT_STARTS,
  centersRule,
  checkDistinctRows,
  kRule,
  maxIterationsRule,
  readCenters,
  resolveK,
  startsRule,
} from '../centers.js';
import { checkFitMemory } from '../fit-memory.js';
import { checkLinkageRows } from './linkage.js';
import { Lloyd, type Metric, metricRules } from './lloyd.js';
import { type Start, bestOfStarts, startRule, startingCenters } from './starts.js';

export interface LloydOptions extends Partial<Metric> {
  /** How starting centers are found: one way, or several. */
  start?: Start | readonly Start[];
  /** How many starts are run; the best is kept. Default 10. */
  starts?: number;
  /** Default 200. */
  maxIterations?: number;
}

export const lloydRules: Rules<LloydOptions> = {
  ...metricRules,
  start: startRule,
  starts: startsRule,
  maxIterations: maxIterationsRule,
};

export interface LloydSettings extends Required<LloydOptions> {
  start: Start[];
}

export function lloydSettings(
  options: LloydOptions,
  rows: number,
  usual: Pick<LloydSettings, 'distance' | 'start'>,
): LloydSettings {
  const {
    distance = usual.distance,
    center = 'mean',
    starts = DEFAULT_STARTS,
    maxIterations = 200,
  } = options;
  const start = [options.start ?? usual.start].flat();
  if (start.includes('complete-linkage')) checkLinkageRows(rows);
  return { distance, center, start, starts, maxIterations };
}

export interface KMeansOptions extends LloydOptions, MatrixOptions, CategoryOptions, RunOptions {
  /** The number of clusters. Required unless `centers` are given. */
  k?: number;
  /** Starting centers, in the data's units. */
  centers?: readonly ArrayLike<number>[];
}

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

const rules: Rules<KMeansOptions> = {
  ...matrixRules,
  ...categoryRules,
  ...lloydRules,
  ...runRules,
  k: kRule,
  centers: centersRule,
};

/**
 * Lloyd's k-means on complete data, by default with Euclidean distance and means. Text columns that are named in
 * `columns` are encoded as indicators.
 *
 * @example
 * const { labels } = await kMeans([[0, 0], [0, 1], [9, 9], [9, 8]], { k: 2, distance: 'manhattan', center: 'median' });
 */
export async function kMeans(data: Data, options: KMeansOptions): Promise<KMeansResult> {
  const given = checkOptions(options, rules);
  const k = resolveK(given);
  const job = new Job(given);
  const { matrix, scaling, roles } = readMatrix(data, given, 'named');
  checkDistinctRows(matrix, k);
  checkFitMemory({ ...matrix, k, copies: 2.5, squares: 0 });
  const settings = lloydSettings(given, matrix.rows, { distance: 'euclidean', start: ['k-means++'] });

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
