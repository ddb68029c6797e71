// The two designs of Thanataveerat's simulations, with independent structural zeros.
import type { Columns } from '../data/table.js';
import { exp } from '../runtime/elementary.js';
import { type Rules, numberRule, share, wholeNumber } from '../runtime/options.js';
import { DEFAULT_SEED, Random } from '../runtime/random.js';
import { type GroupOptions, drawGroups, groupRules, tabulate } from './groups.js';

export interface ZeroInflatedDataOptions extends GroupOptions {
  /** Default 2. */
  k?: number;
  /** The number of measured columns. Default 3. */
  dimensions?: number;
  /** The chance that a cell is a structural zero. Default 0.15. */
  zeroInflation?: number;
  /** The step from one group's level to the next: in the mean of the logs (default 5), or in each own rate (default 10). */
  separation?: number;
}

export const zeroInflatedRules: Rules<ZeroInflatedDataOptions> = {
  ...groupRules,
  k: wholeNumber(1, 10),
  dimensions: wholeNumber(1, 100),
  zeroInflation: share,
  separation: numberRule('a number from 0 to 12', (value) => value >= 0 && value <= 12),
};

function generate(
  prefix: string,
  options: ZeroInflatedDataOptions,
  draw: (random: Random, group: number, dimensions: number) => number[],
): Columns {
  const { rows = 1000, k = 2, dimensions = 3, zeroInflation = 0.15, shares, seed = DEFAULT_SEED } = options;
  const random = new Random(seed, `zero-inflated ${prefix}`);
  const names = Array.from({ length: dimensions }, (_, j) => `${prefix}${j + 1}`);
  return tabulate(drawGroups(rows, k, shares, random), names, (group) =>
    draw(random, group, dimensions).map((value) => (random.uniform() < zeroInflation ? 0 : value)),
  );
}

/** The logs have variance 2 and covariance 1, about a mean of 1 in the first group. */
export function lognormal(options: ZeroInflatedDataOptions): Columns {
  return generate('y', options, (random, group, dimensions) => {
    const level = 1 + group * (options.separation ?? 5) + random.normal();
    return Array.from({ length: dimensions }, () => exp(level + random.normal()));
  });
}

/** Own rates are 5 in the first group. Up to three columns, each pair shares a term of rate 2. */
export function poisson(options: ZeroInflatedDataOptions): Columns {
  return generate('x', options, (random, group, dimensions) => {
    const counts = Array.from({ length: dimensions }, () =>
      random.poisson(5 + group * (options.separation ?? 10)),
    );
    for (let a = 1; a < dimensions && dimensions <= 3; a++) {
      for (let b = 0; b < a; b++) {
        const common = random.poisson(2);
        counts[a] += common;
        counts[b] += common;
      }
    }
    return counts;
  });
}
