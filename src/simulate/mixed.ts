// Classes in columns of several kinds, which are independent within a class.
import type { Columns } from '../data/table.js';
import { exp } from '../runtime/elementary.js';
import { optionError } from '../runtime/errors.js';
import { type WithDefaults, optionGroup } from '../runtime/options.js';
import { Random } from '../runtime/random.js';
import { numberFrom, wholeNumber } from '../runtime/rules.js';
import { SUBJECTS, drawGroups, groupOptions, tabulate } from './groups.js';

const howMany = (what: string, usual: number) => ({
  rule: wholeNumber(0, 200),
  default: usual,
  help: `The number of ${what}`,
});

export const mixedOptions = optionGroup('Data', {
  rows: { ...SUBJECTS, default: 600 },
  k: { rule: wholeNumber(1, 10), default: 3, help: 'The number of classes' },
  continuous: howMany('normal columns', 3),
  binary: howMany('columns of 0 and 1', 4),
  nominal: howMany('columns of the letters a, b and c', 1),
  counts: howMany('overdispersed counts', 1),
  separation: {
    rule: numberFrom(0, 6),
    default: 2,
    help: "The step between a column's low and high classes, in standard deviations or log odds",
  },
  ...groupOptions,
});

const DISPERSION = 0.25;

/** Class c is high in column j if c + 1 and (j mod 15) + 1 have an odd number of bits in common, and else low. */
function isHigh(group: number, column: number): boolean {
  return ((group + 1) & ((column % 15) + 1)).toString(2).replaceAll('0', '').length % 2 === 1;
}

export function mixed(options: WithDefaults<typeof mixedOptions>): Columns {
  const { rows, k, separation, shares, seed } = options;
  const random = new Random(seed, 'mixed columns');
  const kinds: [prefix: string, count: number, draw: (level: number) => number][] = [
    ['x', options.continuous, (level) => level + random.normal()],
    ['item', options.binary, (level) => Number(random.uniform() < 1 / (1 + exp(-level)))],
    ['type', options.nominal, (level) => random.category([exp(-level), 1, exp(level)])],
    [
      'count',
      options.counts,
      (level) => random.poisson(4 * exp(level / 2) * DISPERSION * random.gamma(1 / DISPERSION)),
    ],
  ];
  const columns = kinds.flatMap(([prefix, count, draw]) =>
    Array.from({ length: count }, (_, at) => ({ name: `${prefix}${at + 1}`, draw })),
  );
  if (columns.length === 0)
    throw optionError('There must be a column of some kind. Raise `continuous` or another number.');
  const names = columns.map(({ name }) => name);
  const table = tabulate(drawGroups(rows, k, shares, random), names, (group) =>
    columns.map(({ draw }, j) => draw(((isHigh(group, j) ? 1 : -1) * separation) / 2)),
  );
  for (const name of names.filter((each) => each.startsWith('type')))
    table[name] = table[name].map((code) => 'abc'[Number(code)]);
  return table;
}
