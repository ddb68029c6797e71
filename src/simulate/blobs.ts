import { kRule, leastSquaredGap } from '../cluster/centers.js';
import type { Columns } from '../data/table.js';
import { type Rules, numberRule, wholeNumber } from '../runtime/options.js';
import { DEFAULT_SEED, Random } from '../runtime/random.js';
import { type GroupOptions, drawGroups, groupRules, tabulate } from './groups.js';

export interface BlobsOptions extends GroupOptions {
  /** Default 3. */
  k?: number;
  /** The number of measured columns. Default 4. */
  dimensions?: number;
  /** The distance between the two nearest centers, in standard deviations. Default 6. */
  separation?: number;
  /** Between any two columns within a blob. Default 0. */
  correlation?: number;
}

export const blobsRules: Rules<BlobsOptions> = {
  ...groupRules,
  k: kRule,
  dimensions: wholeNumber(1, 10_000),
  separation: numberRule('a number from 0 to 1e6', (value) => value >= 0 && value <= 1e6),
  correlation: numberRule('a number from 0 to below 1', (value) => value >= 0 && value < 1),
};

/** Normal blobs of standard deviation 1 around random centers. */
export function blobs(options: BlobsOptions): Columns {
  const {
    rows = 300,
    k = 3,
    dimensions = 4,
    separation = 6,
    correlation = 0,
    shares,
    seed = DEFAULT_SEED,
  } = options;
  const random = new Random(seed, 'blobs');
  const centers = Float64Array.from({ length: k * dimensions }, () => random.normal());
  const stretch = separation / Math.sqrt(leastSquaredGap(centers, dimensions));
  const names = Array.from({ length: dimensions }, (_, j) => `X${j + 1}`);
  const own = Math.sqrt(1 - correlation);
  return tabulate(drawGroups(rows, k, shares, random), names, (group) => {
    const common = Math.sqrt(correlation) * random.normal();
    return names.map((_, j) => stretch * centers[group * dimensions + j] + common + own * random.normal());
  });
}
