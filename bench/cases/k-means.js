import { impute, kMeans, miKMeans } from '../../dist/index.js';
import { loadTable, speedup, testData, timeOnce } from '../support.js';
import { startOf } from './fuzzy.js';

const COHORT = testData('sim-cohort-342x85.csv.gz');

/** The table that critcf.R searches: the mean in every gap. */
async function meanFilled() {
  const { columns } = await loadTable(COHORT);
  const fill = (values) => {
    const seen = values.filter((value) => !Number.isNaN(value));
    const mean = seen.reduce((sum, value) => sum + value) / seen.length;
    return values.map((value) => (Number.isNaN(value) ? mean : value));
  };
  return Object.fromEntries(columns.map(({ name, values }) => [name, fill(values)]));
}

async function warmSearch() {
  const data = await meanFilled();
  const work = () => miKMeans(data, { k: 2, distance: 'euclidean', exclude: ['truth'], workers: 0 });
  for (let run = 0; run < 3; run++) await work();
  return timeOnce(work, ({ variables }) => ({ note: `${variables.length} variables` }));
}

const chained = (name, file, imputations, iterations) => ({
  name,
  title: `predictive mean matching on ${file}, ${imputations} imputations of ${iterations} iterations, one thread`,
  contenders: [
    {
      name: 'Lacuna',
      async run() {
        const table = await loadTable(testData(`${file}.csv.gz`));
        return timeOnce(() =>
          impute(table, {
            imputer: 'chained',
            imputations,
            burnIn: iterations,
            exclude: ['truth'],
            workers: 0,
          }),
        );
      },
    },
    {
      name: 'mice',
      r: {
        script: 'mice.R',
        args: () => [testData(`${file}.csv.gz`), imputations, iterations],
        packages: ['mice'],
      },
    },
  ],
  ratios: [speedup('Lacuna', 'mice')],
});

const K = 8;

/** `load` gives a function that runs Lloyd's algorithm to its end, and returns its iterations. */
const lloydBy = (name, load) => ({
  name,
  async run() {
    const { matrix, centers } = await startOf(K);
    const rowsOf = (values) =>
      Array.from({ length: values.length / matrix.columns }, (_, row) => [
        ...values.subarray(row * matrix.columns, (row + 1) * matrix.columns),
      ]);
    const [fit, rows] = [await load(), rowsOf(matrix.values)];
    await fit(rows, rowsOf(centers));
    return timeOnce(
      () => fit(rows, rowsOf(centers)),
      (iterations) => ({ note: `${iterations} iterations` }),
    );
  },
});

export const kMeansCases = [
  {
    name: 'k-means-peers',
    title: `a whole k-means call on rows of numbers, from the same start, 10,000 × 54, k = ${K}, one thread`,
    contenders: [
      lloydBy(
        'Lacuna',
        () => async (rows, centers) => (await kMeans(rows, { centers, workers: 0 })).iterations,
      ),
      lloydBy('ml-kmeans', async () => {
        const { kmeans } = await import('ml-kmeans');
        return (rows, initialization) =>
          kmeans(rows, K, { initialization, maxIterations: 200, tolerance: 1e-30 }).iterations;
      }),
      lloydBy('skmeans', async () => {
        const { default: skmeans } = await import('skmeans');
        return (rows, centers) => skmeans(rows, K, centers, 200).it;
      }),
    ],
    ratios: [speedup('Lacuna', 'ml-kmeans', 19), speedup('Lacuna', 'skmeans', 16)],
  },
  {
    name: 'critcf-search',
    title: 'one backward search, 342 × 85, k = 2, Euclidean, one thread',
    contenders: [
      { name: 'a whole call, warm', run: warmSearch },
      { name: 'critcf.R', r: { script: 'critcf.R', args: () => [COHORT, 2] } },
    ],
    ratios: [speedup('a whole call, warm', 'critcf.R')],
  },
  chained('chained-cohort', 'sim-cohort-342x85', 5, 5),
  chained('chained-trial', 'sim-trial-1320x18', 10, 20),
];
