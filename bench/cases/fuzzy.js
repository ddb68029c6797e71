import { readFileSync } from 'node:fs';
import {
  fuzzyStepper,
  loadTiles,
  plainFuzzyStep,
  repairStep,
  startIn,
  withScope,
} from '../../build/internals.js';
import { inspect, miFuzzy } from '../../dist/index.js';
import {
  generated,
  inBench,
  loadTable,
  peakMemory,
  speedup,
  testData,
  timeOnce,
  timeOver,
  timeWarm,
} from '../support.js';

const SMALL = testData('sim-trial-1320x18.csv.gz');
export const LARGE = testData('sim-trial-10000x54.csv.gz');

export const startOf = async (k) => startIn(await loadTable(LARGE), k);

const iteration = (k) => ({
  name: `fuzzy-iteration-${k}`,
  title: `one fuzzy c-means iteration, 10,000 × 54, k = ${k}, fuzziness 1.5, one thread`,
  contenders: [
    {
      name: 'Lacuna',
      async run() {
        const { matrix, centers } = await startOf(k);
        return withScope((scope) => {
          const step = fuzzyStepper(scope, loadTiles(scope, matrix), k, 1.5);
          return timeWarm(() => step(centers));
        });
      },
    },
    {
      name: 'plain TypeScript',
      async run() {
        const { matrix, centers } = await startOf(k);
        return timeWarm(() => plainFuzzyStep(matrix.values, matrix.columns, centers, 1.5));
      },
    },
    { name: 'e1071::cmeans', r: { script: 'cmeans.R', args: () => [LARGE, k], packages: ['e1071'] } },
  ],
  ratios: [speedup('Lacuna', 'e1071::cmeans', 5), speedup('Lacuna', 'plain TypeScript', 10)],
});

const repairing = (name, missing) => ({
  name,
  async run() {
    const start = await startOf(4);
    return withScope((scope) => timeWarm(repairStep(scope, start, missing)));
  },
});

const job = (name, path, options) => ({
  name,
  async run() {
    const table = await loadTable(path());
    const all = { exclude: ['truth'], k: { min: 2, max: 10 }, workers: 2, ...options };
    return timeOnce(
      () => miFuzzy(table, all),
      ({ k }) => ({ note: `k = ${k}` }),
    );
  },
});
// The checks cannot be turned off, so `inspect`, which runs them and more, stands for their time.
const unchecked = (path) => [
  job('without the test', path, { structure: false, bootstraps: 0 }),
  {
    name: 'the checks alone',
    async run() {
      const table = await loadTable(path());
      return timeOnce(() => inspect(table, { exclude: ['truth'] }));
    },
  },
];
const COST_OF_CHECKS = {
  name: 'time with the checks and the test over time without',
  value: (of) => of('defaults').seconds / (of('without the test').seconds - of('the checks alone').seconds),
  most: 1.25,
};
const inR = (path) => ({
  name: 'miv.R',
  r: { script: 'miv.R', args: () => [path(), 10], packages: ['Amelia', 'e1071'] },
});

/** With the column names that miv.R leaves out. */
const wisconsin = () =>
  generated('wisconsin.csv', () => [
    readFileSync(inBench('../examples/breast-cancer-wisconsin.csv'), 'utf8')
      .replace('sample', 'id')
      .replace('class', 'truth'),
  ]);

export const fuzzyCases = [
  iteration(4),
  iteration(8),
  {
    name: 'repair-iteration',
    title: 'one incompleteFuzzy iteration, 10,000 × 54, k = 4, one thread',
    contenders: [
      repairing('25% missing', 0.25),
      repairing('complete', 0),
      { ...iteration(4).contenders[0], name: 'fuzzyCMeans' },
    ],
    ratios: [timeOver('25% missing', 'complete', 2), timeOver('25% missing', 'fuzzyCMeans')],
  },
  {
    name: 'miv-trial',
    title: 'the whole miFuzzy job, 1,320 × 18, k = 2..10, four indices, two workers',
    contenders: [
      job('one start', () => SMALL, { starts: 1 }),
      job('defaults', () => SMALL),
      job('one worker', () => SMALL, { workers: 1 }),
      ...unchecked(() => SMALL),
      inR(() => SMALL),
    ],
    ratios: [
      speedup('one start', 'miv.R', 25),
      speedup('defaults', 'miv.R', 6),
      speedup('defaults', 'one worker'),
      COST_OF_CHECKS,
    ],
  },
  {
    name: 'miv-wisconsin',
    title: 'the same on the Wisconsin data, 699 × 9, where no k collapses and so every replicate runs',
    contenders: [
      job('one start', wisconsin, { starts: 1 }),
      job('defaults', wisconsin),
      ...unchecked(wisconsin),
      inR(wisconsin),
    ],
    ratios: [speedup('one start', 'miv.R'), speedup('defaults', 'miv.R'), COST_OF_CHECKS],
  },
  {
    name: 'miv-large',
    title: 'the whole miFuzzy job, 10,000 × 54',
    contenders: [
      job('defaults', () => LARGE),
      job('one worker', () => LARGE, { workers: 1 }),
      ...unchecked(() => LARGE),
    ],
    ratios: [peakMemory('defaults', 600), speedup('defaults', 'one worker', 1.7), COST_OF_CHECKS],
  },
];
