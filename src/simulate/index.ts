import type { Columns } from '../data/table.js';
import { type Declarations, type OptionsOf, type WithDefaults, readOptions } from '../runtime/options.js';
import { blobs, blobsOptions } from './blobs.js';
import type { groupOptions } from './groups.js';
import { growth } from './growth.js';
import { mixed, mixedOptions } from './mixed.js';
import { gapOptions, removeCells, type removeCellsOptions } from './remove-cells.js';
import { trajectories } from './trajectories.js';
import { trial, trialOptions } from './trial.js';
import { lognormal, lognormalOptions, poisson, poissonOptions } from './zero-inflated.js';

function withGaps<Declared extends Declarations & typeof groupOptions>(
  generate: (options: WithDefaults<Declared>) => Columns,
  declared: Declared,
) {
  return (options?: OptionsOf<Declared> & OptionsOf<typeof gapOptions>): Columns => {
    const given: object = readOptions<Declarations>(options, { ...declared, ...gapOptions });
    const { missing, mechanism, seed } = given as WithDefaults<typeof removeCellsOptions>;
    const complete = generate(given as WithDefaults<Declared>);
    return missing > 0 ? removeCells(complete, { missing, mechanism, seed, exclude: ['truth'] }) : complete;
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
  /** Zero-inflated Poisson counts of monthly use in a web-delivered trial. */
  trial: withGaps(trial, trialOptions),
  /** Normal blobs of standard deviation 1 around random centers. */
  blobs: withGaps(blobs, blobsOptions),
  /** Classes in normal, binary, nominal and count columns. */
  mixed: withGaps(mixed, mixedOptions),
  /** Log-normal amounts with structural zeros. */
  lognormal: withGaps(lognormal, lognormalOptions),
  /** Correlated Poisson counts with structural zeros. */
  poisson: withGaps(poisson, poissonOptions),
  /** Long data in the design of clustra's generator: `id`, `time`, `response` and `truth`. */
  trajectories,
  /** Long data from a growth mixture, with the same columns: subjects have levels and slopes of their own. */
  growth,
  removeCells,
};
