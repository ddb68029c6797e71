// How often the tests of `invariance` reject where the truth is known, and whether they name the right column.
import { latentClasses } from '../../dist/index.js';
import { draws, times } from './draws.js';
import { mean, percent, printTable, printTarget } from './report.js';

const REPLICATIONS = { alike: 400, differing: 100 };
const BARE = { structure: false, bootstraps: 0, standardErrors: false, starts: 5, workers: 0 };

const logistic = (x) => 1 / (1 + Math.exp(-x));

// Each draws a column in class c, moved by `shift`.
const binary = (logits) => (random, c, shift) => Number(random.uniform() < logistic(logits[c] + shift));
const rating = (centers) => (random, c, shift) => {
  const score = centers[c] + shift / 2 + random.normal();
  return 'abcd'[[-1, 0, 1].filter((cut) => score > cut).length];
};
const normal = (means) => (random, c, shift) => means[c] + shift / 2 + random.normal();
const count = (means) => (random, c, shift) =>
  random.poisson((means[c] * Math.exp(shift / 2) * random.gamma(4)) / 4);

const SIX = times(6, () => binary([-1.5, 1.5]));
const RARE = times(8, (j) => binary([-3 - (j % 4), -0.5 + (j % 3) / 2]));
const THREE = times(9, (j) => binary(times(3, (c) => (j % 3 === c ? 1.5 : -1.5))));
const PROFILES = times(4, () => normal([0, 2]));
const MIXED = [normal([0, 2]), normal([0, 1.5]), count([1, 6]), rating([-1, 1]), binary([-1.5, 1.5])];
const MIXED_KINDS = { kinds: { x2: 'count' } };
const WEIGHTED = { samplingWeights: 'weight' };
const SURVEY = { ...WEIGHTED, strata: 'stratum', psu: 'unit' };

/** `units` have effects on the class and on the columns, which are their own in each group. */
export const SETTINGS = {
  '6 binary, textbook': { columns: SIX, options: { robust: false } },
  '6 binary': { columns: SIX },
  '6 binary, 300 subjects': { columns: SIX, subjects: 300 },
  '6 binary, 5 groups': { columns: SIX, groups: 5, subjects: 2000 },
  '8 rare conditions': { columns: RARE, subjects: 2000 },
  '9 binary, 3 classes': { columns: THREE, k: 3, subjects: 1500 },
  '4 numbers': { columns: PROFILES },
  '4 numbers, textbook': { columns: PROFILES, options: { robust: false, covariance: 'VVI' } },
  'mixed kinds': { columns: MIXED, options: MIXED_KINDS },
  '6 binary, weights': { columns: SIX, subjects: 1500, options: WEIGHTED },
  '6 binary, 15 strata of 2 units': { columns: SIX, subjects: 1800, units: 30, options: SURVEY },
  '6 binary, 40 clinics, each in one group': {
    columns: SIX,
    subjects: 1600,
    units: 40,
    nested: true,
    options: { psu: 'unit' },
  },
};

/** In the second group the first column is moved by `difference`, and the log odds of the first class by `tilt`. */
function drawTable(
  name,
  { columns, k = 2, groups = 2, subjects = 1000, units = 0, nested },
  { difference, tilt },
) {
  const random = draws(name);
  const effects = times(units * groups, () => times(columns.length + 1, () => 0.3 * random.normal()));
  return times(subjects, (row) => {
    const unit = units > 0 ? row % units : 0;
    const group = nested ? unit % groups : random.whole(0, groups - 1);
    const effect = (j) => effects[unit * groups + group]?.[j] ?? 0;
    const isFirst =
      random.uniform() < logistic(0.5 - Math.log(k - 1) + tilt * (group === 1) + effect(columns.length));
    const c = isFirst ? 0 : random.whole(1, k - 1);
    const values = columns.map((draw, j) => {
      const value = draw(random, c, effect(j) + (j === 0 && group === 1 ? difference : 0));
      return [`x${j}`, random.uniform() < 0.05 ? null : value];
    });
    const weight = Math.exp(0.6 * random.normal() + (isFirst ? 0.4 : 0));
    return { ...Object.fromEntries(values), group, weight, unit, stratum: unit >> 1 };
  });
}

export async function compareGroups(name, setting, truth, replications) {
  const { columns, k = 2, options } = setting;
  const found = [];
  for (let seed = 1; seed <= replications; seed++) {
    const rows = drawTable(`${name} ${truth.difference} ${seed}`, setting, truth);
    const chosen = { columns: columns.map((_, j) => `x${j}`), invariance: 'group' };
    found.push((await latentClasses(rows, { ...BARE, ...chosen, k, seed, ...options })).invariance);
  }
  const rate = (holds) => mean(found.map((each) => Number(holds(each))));
  const rejects = (test) => test !== null && test.pValue < 0.05;
  return {
    shares: rate(({ tests }) => rejects(tests.shares)),
    classes: rate(({ tests }) => rejects(tests.classes)),
    first: rate(({ items }) => items[0].differs),
    others: rate(({ items }) => items.slice(1).some(({ differs }) => differs)),
    anyColumn: rate(({ items }) => items.some(({ test }) => rejects(test))),
  };
}

export async function invariance(replications = REPLICATIONS) {
  console.log(
    `  ${replications.alike} tables where the groups are alike, and ${replications.differing} where their shares and one column differ`,
  );
  const rows = [
    ['', 'alike: shares', 'classes', 'any column', 'differing: classes', 'that column', 'another'],
  ];
  const levels = [];
  for (const [name, setting] of Object.entries(SETTINGS)) {
    const alike = await compareGroups(
      `invariance ${name}`,
      setting,
      { difference: 0, tilt: 0 },
      replications.alike,
    );
    const differing = await compareGroups(
      `invariance ${name}`,
      setting,
      { difference: 1.2, tilt: 0.7 },
      replications.differing,
    );
    levels.push(alike.shares, alike.classes);
    const rates = [
      alike.shares,
      alike.classes,
      alike.anyColumn,
      differing.classes,
      differing.first,
      differing.others,
    ];
    rows.push([name, ...rates.map(percent)]);
  }
  printTable(rows);
  printTarget(
    'each test rejects a true null in 2% to 8%',
    levels.every((level) => level >= 0.02 && level <= 0.08),
  );
}
