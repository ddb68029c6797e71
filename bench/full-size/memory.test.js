// A job says up front how much WASM memory it needs, and is refused there if that is too much.
import { beforeEach, expect, test, vi } from 'vitest';
import * as lacuna from '../../src/index.js';
import { Scope, checkMemory } from '../../src/runtime/memory.js';
import { FIT_ONLY, expectError } from '../../test/support/checks.js';

vi.mock('../../src/runtime/memory.js', async (original) => {
  const real = await original();
  return { ...real, checkMemory: vi.fn(real.checkMemory) };
});

const { simulate } = lacuna;
// Static tables, and buffers whose size does not depend on the data.
const FIXED_BYTES = 200_000;
let used;
for (const kind of ['floats', 'integers']) {
  const allocate = Scope.prototype[kind];
  Scope.prototype[kind] = function (...lengths) {
    const block = allocate.apply(this, lengths);
    used = Math.max(used, block.pointer + block.view.byteLength);
    return block;
  };
}
beforeEach(() => void checkMemory.mockClear());

const blobs = (rows, dimensions, missing) => () => simulate.blobs({ rows, dimensions, missing });
const brief = { starts: 1, maxIterations: 2 };
const imputing = { imputations: 1, burnIn: 1 };
const BY_CENTERS = [
  ['fuzzyCMeans', 0, brief],
  ['kMeans', 0, { ...brief, center: 'median' }],
  ['bootstrapStability', 0, { starts: 1, replicates: 1 }],
  ['miFuzzy', 0, { ...brief, replicates: 1 }],
  ['miFuzzy', 0.5, { ...brief, ...imputing, indices: [], imputer: 'mixture', components: 20, ridge: 500 }],
  ['miKMeans', 0, { ...brief, center: 'median', search: 'forward', maxVariables: 1 }],
  ['miKMeans', 0.2, { ...brief, ...imputing, search: 'none', start: 'k-means++' }],
  ['incompleteFuzzy', 0.2, brief],
  ['incompleteFuzzy', 0.01, { ...brief, norm: 'mahalanobis' }],
];
const SHAPES = [
  ['many rows', 8000, 12, 3],
  ['many clusters', 4000, 2, 40],
  ['many columns', 500, 200, 2],
];

test.each([
  ...BY_CENTERS.flatMap(([method, missing, options]) =>
    SHAPES.map(([shape, rows, dimensions, k]) => [
      method,
      shape,
      blobs(rows, dimensions, missing),
      { ...options, k, exclude: ['truth'] },
    ]),
  ),
  ...['normal', 'mixture', 'chained'].map((imputer) => [
    'impute',
    imputer,
    blobs(8000, 12, 0.7),
    { ...imputing, imputer, exclude: ['truth'] },
  ]),
  ...['lognormal', 'poisson'].map((family) => [
    'zeroInflated',
    family,
    () => simulate[family]({ rows: 6000, missing: 0.1 }),
    { ...brief, k: 4, exclude: ['truth'], ...(family === 'lognormal' && { covariance: 'VVV' }) },
  ]),
  [
    'latentClasses',
    'mixed columns',
    () => simulate.mixed({ rows: 20_000, continuous: 8, missing: 0.3 }),
    { ...brief, k: 4, covariance: 'VVV', exclude: ['truth'] },
  ],
  ...[{ factors: 1 }, { covariates: ['x1', 'x2'] }, { membership: ['x1', 'x2'] }].map((options) => [
    'latentClasses',
    String(Object.keys(options)),
    () => simulate.mixed({ rows: 60_000, continuous: 2, binary: 10, counts: 0 }),
    { ...brief, ...options, ...FIT_ONLY, k: 4, exclude: ['truth'], pairs: 'none', standardErrors: false },
  ]),
  ...['normal', 'censored-normal'].map((family) => [
    'growthMixture',
    family,
    () => simulate.growth({ subjects: 6000 }),
    { ...brief, k: 4, family },
  ]),
  [
    'miFuzzy',
    'a sample of the rows',
    blobs(12_000, 12, 0.1),
    { ...brief, ...imputing, k: 3, searchRows: 4000, exclude: ['truth'] },
  ],
  ['miKMeans', 'a backward search', blobs(3000, 40, 0), { ...brief, k: 3, exclude: ['truth'] }],
  [
    'clusterTrajectories',
    'a coarse panel',
    () => simulate.trajectories({ subjects: 7000, continuous: true }),
    { ...brief, k: 8, mode: 'mixture', centerSubjects: true, structure: false },
  ],
  [
    'latentClasses',
    'an outcome with gaps',
    () => simulate.mixed({ rows: 20_000, missing: 0.3 }),
    { ...brief, k: 3, covariance: 'VVI', exclude: ['truth'], outcome: 'x1', adjust: ['x2'] },
  ],
  ...['k-means', 'mixture'].map((mode) => [
    'clusterTrajectories',
    mode,
    () => simulate.trajectories({ subjects: 8000, continuous: true }),
    { ...brief, k: 6, mode },
  ]),
])('%s (%s) uses no more than it announced before its first stage', async (method, _, make, options) => {
  const data = make();
  let announced;
  const onProgress = () => (announced ??= Math.max(...checkMemory.mock.calls.map(([bytes]) => bytes)));
  used = 0;
  await lacuna[method](data, { ...options, workers: 0, onProgress });
  expect(used).toBeGreaterThan(FIXED_BYTES);
  expect(used).toBeLessThan(announced + FIXED_BYTES);
});

const ROWS = 1_400_000;
const column = (step) => new Float64Array(ROWS).map((_, row) => 1 + ((row * step) % 1));
const tall = { a: column(Math.SQRT2), b: column(Math.PI) };
const visits = { id: tall.a.map((_, row) => row), time: tall.a, response: tall.b };

test.each([
  ['miFuzzy', tall],
  ['miFuzzy', [tall, tall]],
  ['miKMeans', tall],
  ['incompleteFuzzy', tall],
  ['zeroInflated', tall],
  ['latentClasses', tall],
  ['clusterTrajectories', visits],
  ['growthMixture', visits],
  ['fuzzyCMeans', tall],
  ['kMeans', tall],
])(
  '%s refuses 200 clusters of 1.4 million subjects before any work, with the remedy',
  async (method, data) => {
    const onProgress = vi.fn();
    await expectError(
      () => lacuna[method](data, { k: 200, onProgress }),
      'too-large',
      /GB.*Lower `k`.*sample/,
    );
    expect(onProgress).not.toHaveBeenCalled();
  },
);
