import type { Columns } from '../data/table.js';
import { type Rules, checkOptions } from '../runtime/options.js';
import { blobs, blobsRules } from './blobs.js';
import { type RemovalOptions, removalRules, removeCells } from './remove-cells.js';
import { trajectories } from './trajectories.js';
import { trial, trialRules } from './trial.js';
import { lognormal, poisson, zeroInflatedRules } from './zero-inflated.js';

function withGaps<Options extends { seed?: number }>(
  generate: (options: Options) => Columns,
  rules: Rules<Options>,
) {
  return (options?: Options & RemovalOptions): Columns => {
    const allRules = { ...rules, ...removalRules } as Rules<Options & RemovalOptions>;
    const { missing = 0, mechanism, ...rest } = checkOptions(options, allRules);
    const complete = generate(rest as Options);
    return missing > 0
      ? removeCells(complete, { missing, mechanism, seed: rest.seed, exclude: ['truth'] })
      : complete;
  };
}

/**
 * Seeded data with known groups. Each generator returns an object of columns: `id`, the measurements, and `truth`,
 * the group from 1, which must be excluded from a fit. With `missing`, that share of the measurements is removed.
 *
 * @example
 * const data = simulate.blobs({ rows: 500, k: 4, missing: 0.1, mechanism: 'MAR' });
 */
export const simulate = {
  /** Zero-inflated Poisson counts of monthly use in a web-delivered trial; 1,320 rows by default. */
  trial: withGaps(trial, trialRules),
  /** Normal blobs of standard deviation 1 around random centers; 300 rows by default. */
  blobs: withGaps(blobs, blobsRules),
  /** Log-normal amounts with structural zeros; 1,000 rows by default. */
  lognormal: withGaps(lognormal, zeroInflatedRules),
  /** Correlated Poisson counts with structural zeros; 1,000 rows by default. */
  poisson: withGaps(poisson, zeroInflatedRules),
  /** Long data in the design of clustra's generator: `id`, `time`, `response` and `truth`. */
  trajectories,
  removeCells,
};
