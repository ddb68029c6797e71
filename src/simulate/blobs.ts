import { kRule, leastSquaredGap } from '../cluster/centers.js';
import type { Columns } from '../data/table.js';
import { type WithDefaults, optionGroup } from '../runtime/options.js';
import { Random } from '../runtime/random.js';
import { numberFrom, numberRule, wholeNumber } from '../runtime/rules.js';
import { DIMENSIONS_HELP, SUBJECTS, drawGroups, groupOptions, tabulate } from './groups.js';

export const blobsOptions = optionGroup('Data', {
  rows: { ...SUBJECTS, default: 300 },
  k: { rule: kRule, default: 3, help: 'The number of groups' },
  dimensions: { rule: wholeNumber(1, 10_000), default: 4, help: DIMENSIONS_HELP },
  separation: {
    rule: numberFrom(0, 1e6),
    default: 6,
    help: 'The distance between the two nearest centers, in standard deviations',
  },
  correlation: {
    rule: numberRule('a number from 0 to below 1', (value) => value >= 0 && value < 1),
    default: 0,
    help: 'Between any two columns within a blob',
  },
  ...groupOptions,
});

/** Normal blobs of standard deviation 1 around random centers. */
export function blobs(options: WithDefaults<typeof blobsOptions>): Columns {
  const { rows, k, dimensions, separation, correlation, shares, seed } = options;
  const random = new Random(seed, 'blobs');
  const centers = Float64Array.from({ length: k * dimensions }, () => random.normal());
  const stretch = separation / Math.sqrt(leastSquaredGap(centers, dimensions));
  const names = Array.from({ length: dimensions }, (_, j) => `X${j + 1}`);
  const uniqueSd = Math.sqrt(1 - correlation);
  return tabulate(drawGroups(rows, k, shares, random), names, (group) => {
    const common = Math.sqrt(correlation) * random.normal();
    return names.map(
      (_, j) => stretch * centers[group * dimensions + j] + common + uniqueSd * random.normal(),
    );
  });
}
