import { Lloyd, fuzzyStepper, loadTiles, modularities, withScope } from '../../build/internals.js';
import { kMeans } from '../../dist/index.js';
import { speedup, timeOnce, timeWarm } from '../support.js';
import { startOf } from './fuzzy.js';

const K = 8;
const rated = (work, operations) => {
  const { seconds } = timeWarm(work);
  return { seconds, rate: operations / seconds, note: `${(operations / seconds / 1e9).toFixed(1)} GFLOP/s` };
};

/** Only the products and sums of the matrix multiplications count: not powers, exponentials or comparisons. */
const kernel = (name, measure) => ({
  name,
  async run() {
    const { matrix, centers } = await startOf(K);
    return withScope((scope) => measure(scope, matrix, centers));
  },
});
const kernels = [
  kernel('fuzzy c-means', (scope, matrix, centers) => {
    const step = fuzzyStepper(scope, loadTiles(scope, matrix), K, 1.5);
    return rated(() => step(centers), 4 * K * matrix.values.length);
  }),
  kernel('k-means', (scope, matrix, centers) => {
    const lloyd = new Lloyd(scope, matrix, K, { distance: 'euclidean', center: 'mean' });
    lloyd.use([...Array(matrix.columns).keys()]);
    return rated(() => lloyd.nearest(centers), 2 * K * matrix.values.length);
  }),
  kernel('RBF modularity', (_, matrix) => {
    const labels = Int32Array.from({ length: matrix.rows }, (_, row) => row % K);
    return rated(
      () => modularities(matrix, [{ labels, k: K }], 1 / matrix.columns),
      matrix.rows * matrix.values.length,
    );
  }),
];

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

export const kernelCases = [
  {
    name: 'kernel-peak',
    title: `the kernels beside the f64x2 peak, 10,000 × 54, k = ${K}, one thread`,
    contenders: [
      {
        name: 'peak',
        async run() {
          const { work, operations } = await (await import('../baselines/peak.js')).peakWork();
          return rated(work, operations);
        },
      },
      ...kernels,
    ],
    ratios: kernels.map(({ name }) => ({
      name: `${name}, share of the peak`,
      value: (of) => of(name).rate / of('peak').rate,
      least: 0.75,
    })),
  },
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
    ratios: [speedup('Lacuna', 'ml-kmeans', 5), speedup('Lacuna', 'skmeans', 5)],
  },
];
