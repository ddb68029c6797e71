// The two designs of Thanataveerat's simulations, with independent structural zeros.
import type { Columns } from '../data/table.js';
import { exp } from '../runtime/elementary.js';
import { type WithDefaults, optionGroup } from '../runtime/options.js';
import { Random } from '../runtime/random.js';
import { numberFrom, wholeNumber } from '../runtime/rules.js';
import { DIMENSIONS_HELP, SUBJECTS, ZERO_INFLATION, drawGroups, groupOptions, tabulate } from './groups.js';

function zeroInflatedOptions(separation: number, scale: string) {
  return optionGroup('Data', {
    rows: { ...SUBJECTS, default: 1000 },
    k: { rule: wholeNumber(1, 10), default: 2, help: 'The number of groups' },
    dimensions: { rule: wholeNumber(1, 100), default: 3, help: DIMENSIONS_HELP },
    zeroInflation: ZERO_INFLATION,
    separation: {
      rule: numberFrom(0, 12),
      default: separation,
      help: `The step from one group to the next, in ${scale}`,
    },
    ...groupOptions,
  });
}

export const lognormalOptions = zeroInflatedOptions(5, 'the mean of the logs');
export const poissonOptions = zeroInflatedOptions(10, 'each own rate');
type ZeroInflatedOptions = WithDefaults<typeof lognormalOptions>;

function generate(
  prefix: string,
  options: ZeroInflatedOptions,
  draw: (random: Random, group: number, dimensions: number) => number[],
): Columns {
  const { rows, k, dimensions, zeroInflation, shares, seed } = options;
  const random = new Random(seed, `zero-inflated ${prefix}`);
  const names = Array.from({ length: dimensions }, (_, j) => `${prefix}${j + 1}`);
  return tabulate(drawGroups(rows, k, shares, random), names, (group) =>
    draw(random, group, dimensions).map((value) => (random.uniform() < zeroInflation ? 0 : value)),
  );
}

/** The logs have variance 2 and covariance 1, about a mean of 1 in the first group. */
export function lognormal(options: ZeroInflatedOptions): Columns {
  return generate('y', options, (random, group, dimensions) => {
    const level = 1 + group * options.separation + random.normal();
    return Array.from({ length: dimensions }, () => exp(level + random.normal()));
  });
}

/** Each column has a term of rate 5 in the first group. Up to three columns, each pair shares a term of rate 2. */
export function poisson(options: ZeroInflatedOptions): Columns {
  return generate('x', options, (random, group, dimensions) => {
    const counts = Array.from({ length: dimensions }, () => random.poisson(5 + group * options.separation));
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
