import type { Columns } from '../data/table.js';
import { type Declarations, type OptionsOf, type WithDefaults, readOptions } from '../runtime/options.js';
import { blobs, blobsOptions } from './blobs.js';
import { growth } from './growth.js';
import { mixed, mixedOptions } from './mixed.js';
import { gapOptions, removeCells, type removeCellsOptions } from './remove-cells.js';
import { trajectories } from './trajectories.js';
import { trial, trialOptions } from './trial.js';
import { lognormal, lognormalOptions, poisson, poissonOptions } from './zero-inflated.js';

const trialDataOptions = { ...trialOptions, ...gapOptions };
export type TrialDataOptions = OptionsOf<typeof trialDataOptions>;
const blobsDataOptions = { ...blobsOptions, ...gapOptions };
export type BlobsDataOptions = OptionsOf<typeof blobsDataOptions>;
const mixedDataOptions = { ...mixedOptions, ...gapOptions };
export type MixedDataOptions = OptionsOf<typeof mixedDataOptions>;
const lognormalDataOptions = { ...lognormalOptions, ...gapOptions };
export type LognormalDataOptions = OptionsOf<typeof lognormalDataOptions>;
const poissonDataOptions = { ...poissonOptions, ...gapOptions };
export type PoissonDataOptions = OptionsOf<typeof poissonDataOptions>;

function withGaps<Declared extends Declarations>(
  generate: (options: NoInfer<WithDefaults<Declared>>) => Columns,
  declared: Declared,
  options: NoInfer<OptionsOf<Declared>> | undefined,
): Columns {
  const given = readOptions(options, declared);
  const { missing, mechanism, seed } = given as object as WithDefaults<typeof removeCellsOptions>;
  const complete = generate(given);
  return missing > 0 ? removeCells(complete, { missing, mechanism, seed, exclude: ['truth'] }) : complete;
}

/**
 * Seeded data with known groups. Each generator returns an object of columns: `id`, the measurements, and `truth`,
 * the group from 1, which must be excluded from a fit. With `missing`, that share of the measurements is removed.
 *
 * @example
 * const data = simulate.blobs({ rows: 500, k: 4, missing: 0.1, mechanism: 'MAR' });
 */
export const simulate = {
  /** Zero-inflated Poisson counts of monthly use in a web-delivered trial. */
  trial: (options?: TrialDataOptions): Columns => withGaps(trial, trialDataOptions, options),
  /** Normal blobs of standard deviation 1 around random centers. */
  blobs: (options?: BlobsDataOptions): Columns => withGaps(blobs, blobsDataOptions, options),
  /** Classes in normal, binary, nominal and count columns. */
  mixed: (options?: MixedDataOptions): Columns => withGaps(mixed, mixedDataOptions, options),
  /** Log-normal amounts with structural zeros. */
  lognormal: (options?: LognormalDataOptions): Columns => withGaps(lognormal, lognormalDataOptions, options),
  /** Correlated Poisson counts with structural zeros. */
  poisson: (options?: PoissonDataOptions): Columns => withGaps(poisson, poissonDataOptions, options),
  /** Long data in the design of clustra's generator: `id`, `time`, `response` and `truth`. */
  trajectories,
  /** Long data from a growth mixture, with the same columns: subjects have levels and slopes of their own. */
  growth,
  removeCells,
};
