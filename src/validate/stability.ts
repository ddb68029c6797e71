import { STARTS, checkDistinctRows, kRule, resolveK } from '../cluster/centers.js';
import { checkFitMemory } from '../cluster/fit-memory.js';
import { FUZZINESS, defaultFuzziness, directionality } from '../cluster/fuzziness.js';
import { type MatrixOptions, matrixOptions, readMatrix } from '../data/matrix.js';
import type { Data } from '../data/to-table.js';
import { Job, type RunOptions, runOptions } from '../runtime/job.js';
import { type Rules, checkOptions } from '../runtime/options.js';
import { wholeNumber } from '../runtime/rules.js';
import { type Resampling, batches, replicatesTask } from './resampling.js';
import { meanAndSd } from './spread.js';

export interface StabilityOptions extends MatrixOptions, RunOptions {
  /** The number of clusters. */
  k: number;
  /**
   * Pairs of fits to compare.
   * @default 50
   */
  replicates?: number;
  /**
   * The exponent of the memberships.
   * @default as in `fuzzyCMeans`
   */
  fuzziness?: number;
  /**
   * Starts per fit.
   * @default 3
   */
  starts?: number;
}

export interface Stability {
  /** 1 − the mean clustering distance; higher is better. Null if every replicate was skipped. */
  stability: number | null;
  /** Over the replicates. */
  sd: number | null;
  /** The mean adjusted Rand index of the same pairs, which unlike `stability` does not drift up with k. */
  adjustedRand: number | null;
  /** Replicates that were compared. */
  replicates: number;
  /** Replicates in which a sample had fewer than k distinct rows. */
  skipped: number;
}

export const DEFAULT_REPLICATES = 50;
export const REPLICATE_STARTS = 3;
export const replicatesRule = wholeNumber(1, 10_000);

const rules: Rules<StabilityOptions> = {
  ...matrixOptions,
  ...runOptions,
  k: kRule,
  replicates: replicatesRule,
  fuzziness: FUZZINESS,
  starts: STARTS,
};

/**
 * How alike fuzzy c-means labels all rows when fitted to two bootstrap samples (Zhang et al. 2016, eq. 12).
 *
 * @example
 * const { stability } = await bootstrapStability(rows, { k: 3 });
 */
export function bootstrapStability(data: Data, options: StabilityOptions): Promise<Stability> {
  return measure('bootstrap', data, options);
}

/** How alike fuzzy c-means labels a third of the rows when fitted to each other third (Zhang et al. 2016, eq. 13). */
export function crossValidationStability(data: Data, options: StabilityOptions): Promise<Stability> {
  return measure('crossValidation', data, options);
}

async function measure(resampling: Resampling, data: Data, options: StabilityOptions): Promise<Stability> {
  const given = checkOptions(options, rules);
  const { replicates = DEFAULT_REPLICATES, starts = REPLICATE_STARTS } = given;
  const k = resolveK(given);
  const job = new Job(given);
  const { matrix } = readMatrix(data, given);
  checkFitMemory({ ...matrix, k, copies: 3, squares: 1 });
  checkDistinctRows(matrix, k);
  const fuzziness = given.fuzziness ?? defaultFuzziness(directionality(matrix));
  const shared = { matrix, resampling, k, fuzziness, starts, seed: job.seed, dataSet: 0 };
  const outputs = await job.run({
    name: 'resampling',
    task: replicatesTask,
    inputs: batches(replicates).map((batch) => () => ({ ...shared, ...batch })),
    operations: 100 * replicates * k * matrix.values.length,
  });
  const compared = outputs.flat().filter((agreement) => agreement !== null);
  const { mean, sd } = meanAndSd(compared.map(({ stability }) => stability));
  return {
    stability: mean,
    sd,
    adjustedRand: meanAndSd(compared.map(({ adjustedRand }) => adjustedRand)).mean,
    replicates: compared.length,
    skipped: replicates - compared.length,
  };
}
