import { readFileSync } from 'node:fs';
import {
  fuzzyStepper,
  loadTiles,
  plainFuzzyStep,
  repairStep,
  startIn,
  withScope,
} from '../../build/internals.js';
import { miFuzzy } from '../../dist/index.js';
import {
  generated,
  inBench,
  loadTable,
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
  ratios: [speedup('Lacuna', 'e1071::cmeans', 8.8), speedup('Lacuna', 'plain TypeScript', 30)],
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
    ratios: [timeOver('25% missing', 'complete', 1), timeOver('25% missing', 'fuzzyCMeans', 7.5)],
  },
  {
    name: 'miv-trial',
    title: 'the whole miFuzzy job, 1,320 × 18, k = 2..10, four indices, two workers',
    contenders: [
      job('one start', () => SMALL, { starts: 1 }),
      job('defaults', () => SMALL),
      job('one worker', () => SMALL, { workers: 1 }),
      inR(() => SMALL),
    ],
    ratios: [
      speedup('one start', 'miv.R', 31),
      speedup('defaults', 'miv.R', 25),
      speedup('defaults', 'one worker'),
    ],
  },
  {
    name: 'miv-wisconsin',
    title: 'the same on the Wisconsin data, 699 × 9, where no k collapses and so every replicate runs',
    contenders: [job('one start', wisconsin, { starts: 1 }), job('defaults', wisconsin), inR(wisconsin)],
    ratios: [speedup('one start', 'miv.R', 18), speedup('defaults', 'miv.R', 15)],
  },
  {
    name: 'miv-large',
    title: 'the whole miFuzzy job, 10,000 × 54',
    contenders: [job('defaults', () => LARGE), job('one worker', () => LARGE, { workers: 1 })],
    ratios: [speedup('defaults', 'one worker', 1.5)],
  },
];
