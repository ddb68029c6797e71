// What latentClasses says where the truth is known: of one group, in its likelihood-ratio test, and by its intervals.
import seedrandom from 'seedrandom';
import { latentClasses, simulate } from '../../dist/index.js';
import { KINDS, oneGroupTable } from './one-group-tables.js';
import { mean, percent, printTable, printTarget } from './report.js';

const FIRST_SEED = 50_000;
const seeds = (count) => Array.from({ length: count }, (_, at) => FIRST_SEED + at);
const BARE = { exclude: ['truth'], structure: false, bootstraps: 0 };

export async function classesOneGroup() {
  const outcomes = [];
  for (const seed of seeds(23 * KINDS.length)) {
    const { data, kind } = oneGroupTable(seed);
    const { k, structure } = await latentClasses(data, { seed, bootstraps: 0, standardErrors: false });
    outcomes.push({ kind, single: Number(k === 1), right: Number(k === 1 || !structure.found) });
  }
  const row = (name, some) => [
    name,
    some.length,
    ...['single', 'right'].map((field) => percent(mean(some.map((each) => each[field])))),
  ];
  printTable([
    ['', 'tables', 'k = 1', 'that, or no-structure'],
    ...KINDS.map((kind) =>
      row(
        kind,
        outcomes.filter((each) => each.kind === kind),
      ),
    ),
    row('all', outcomes),
  ]);
  printTarget('k = 1 or no-structure in 95%', mean(outcomes.map(({ right }) => right)) >= 0.95);
}

const ONLY = { continuous: 0, binary: 0, nominal: 0, counts: 0 };
const NULLS = {
  'binary items, 1 against 2, textbook': [{ ...ONLY, k: 1, binary: 5 }, { robust: false }],
  'binary items, 2 against 3, textbook': [{ ...ONLY, k: 2, binary: 6, separation: 3 }, { robust: false }],
  'normal columns, 1 against 2, textbook': [
    { ...ONLY, k: 1, continuous: 2 },
    { robust: false, covariance: 'EEI' },
  ],
  'mixed columns, 2 against 3, robust': [
    { k: 2, continuous: 2, binary: 3, counts: 0, separation: 3 },
    { covariance: 'EEI' },
  ],
};

export async function classesRatioTest() {
  const rates = [];
  for (const [name, [design, options]] of Object.entries(NULLS)) {
    const rejected = [];
    for (const seed of seeds(300)) {
      const data = simulate.mixed({ ...design, rows: 200, missing: 0.05, seed });
      const settings = {
        ...BARE,
        ...options,
        k: design.k + 1,
        starts: 3,
        standardErrors: false,
        likelihoodRatioTest: 19,
        seed,
      };
      const [test] = (await latentClasses(data, settings)).likelihoodRatioTests;
      rejected.push(Number(test?.pValue <= 0.05));
    }
    rates.push([name, mean(rejected)]);
  }
  printTable([
    ['300 tables of 200 rows each', 'rejected at 5%'],
    ...rates.map(([name, rate]) => [name, percent(rate)]),
  ]);
  printTarget(
    'a true null is rejected in 2% to 8%',
    rates.every(([, rate]) => rate >= 0.02 && rate <= 0.08),
  );
}

// simulate.mixed with two classes and a separation of 2: the second is high in x2 and count1, and low in x1 and item2.
const CHANCE = 1 / (1 + Math.exp(-1));
const DESIGN = { k: 2, continuous: 2, binary: 3, nominal: 0, counts: 1, shares: [2, 1], missing: 0.1 };
const TRUTH = [
  ['share', null, 'share', [2 / 3, 1 / 3]],
  ['mean', 'x1', 'mean', [1, -1]],
  ['probability', 'item2', 'probability', [1 - CHANCE, 1 - CHANCE]],
  ['count', 'count1', 'mean', [4 * Math.exp(-0.5), 4 * Math.exp(0.5)]],
];

const pick = (data, rows) =>
  Object.fromEntries(Object.entries(data).map(([name, values]) => [name, rows.map((row) => values[row])]));

/** The simulator deals the classes out in exact shares, so a sample is a draw from a far larger table. */
function sampleOf(rows, seed) {
  const random = seedrandom(String(seed));
  const all = simulate.mixed({ ...DESIGN, rows: 20 * rows, seed });
  return pick(
    all,
    [...all.id.keys()].filter(() => random() < 1 / 20),
  );
}

/** Subjects with a high x1 are sampled at a third of the rate of the others. */
function unevenSample(data) {
  const rateOf = (row) => (data.x1[row] > 0 ? 3 : 1);
  const rows = [...data.id.keys()].filter((row) => row % rateOf(row) === 0);
  return { ...pick(data, rows), weight: rows.map((row) => rateOf(row) / 2) };
}

const ARMS = {
  textbook: { options: { robust: false, covariance: 'VVI' } },
  'the defaults': { options: {} },
  'sampling weights': {
    options: { robust: false, covariance: 'VVI', samplingWeights: 'weight' },
    rows: 1500,
    sample: unevenSample,
  },
};

export async function classesCoverage() {
  const table = [];
  for (const [name, { options, rows = 800, sample = (data) => data }] of Object.entries(ARMS)) {
    const hits = TRUTH.map(() => []);
    for (const seed of seeds(500)) {
      const data = sample(sampleOf(rows, seed));
      const { parameters } = await latentClasses(data, {
        ...BARE,
        ...options,
        k: 2,
        starts: 4,
        workers: 0,
        seed,
      });
      const high = parameters.find(({ column }) => column === 'x1').estimates[0] > 0 ? 0 : 1;
      TRUTH.forEach(([, column, parameter, values], at) => {
        const { lower, upper } = parameters.findLast(
          (row) => row.column === column && row.parameter === parameter,
        );
        [high, 1 - high].forEach((c, group) =>
          hits[at].push(Number(lower[c] !== null && lower[c] <= values[group] && values[group] <= upper[c])),
        );
      });
    }
    table.push([name, hits.map(mean)]);
  }
  printTable([
    ['500 tables each', ...TRUTH.map(([name]) => name)],
    ...table.map(([name, shares]) => [name, ...shares.map(percent)]),
  ]);
  printTarget(
    '95% intervals cover 92% to 98%',
    table.every(([, shares]) => shares.every((share) => share >= 0.92 && share <= 0.98)),
  );
}
