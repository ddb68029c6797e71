// What must hold for all methods alike.
import { describe, expect, test } from 'vitest';
import * as lacuna from '../dist/index.js';
import { report } from '../dist/report.js';
import { loadTiles } from '../src/data/tiles.js';
import * as source from '../src/index.js';
import { checkedBuild } from '../src/runtime/generated/embedded.js';
import { liftGuards, placeGuard } from '../src/runtime/guards.js';
import { withScope } from '../src/runtime/memory.js';
import {
  FIT_ONLY,
  expectError,
  expectPlainData,
  expectValidClustering,
  fc,
  smallTables,
  unlessRefused,
} from './support/checks.js';
import { smallJobs } from './support/jobs.js';

const { simulate, miFuzzy, predict } = lacuna;
const named = (rows, change = (value) => value) =>
  rows.map((row) =>
    Object.fromEntries(row.map((value, j) => [`v_${j}`, value === null ? null : change(value)])),
  );
const asVisits = (rows) =>
  rows.flatMap((row, id) => row.map((response, time) => ({ id, time: time + (id % 3), response })));

/** With a value per subject for each role beside the clustered columns. */
const withRoles = (table, subjectOf = (_, at) => at) =>
  table.map((row, at) => {
    const subject = subjectOf(row, at);
    return {
      ...row,
      years: 1 + ((7 * subject) % 5),
      died: subject % 3 > 0 ? 1 : 0,
      age: subject % 7 === 3 ? null : 40 + ((13 * subject) % 11),
      weight: 0.5 + (subject % 4),
    };
  });
const tableWithRoles = (rows) => withRoles(named(rows));
const visitsWithRoles = (rows) =>
  withRoles(asVisits(rows), ({ id }) => id).map((row, at) => ({
    ...row,
    count: at % 4 === 0 ? 0 : at % 5,
    yes: at % 3 === 0 ? 1 : 0,
  }));
// The checked build, which .ci/run tests too, takes the same tables and then more.
const TABLES = checkedBuild ? 40 : 12;
const REMEDIES = { transform: 'auto', farValues: 'gaps', missingCodes: { v_0: [1] } };

describe('any small table gives a valid result, prediction and report, or an error that blames the input', () => {
  test.each([
    ['miFuzzy', 'miFuzzy', named, { imputations: 2, burnIn: 5, replicates: 1, starts: 2 }],
    [
      'miFuzzy after the mixture imputer',
      'miFuzzy',
      named,
      { imputer: 'mixture', imputations: 2, burnIn: 5, indices: [], starts: 2 },
    ],
    ['latentClasses', 'latentClasses', named, { starts: 2, bootstraps: 2 }],
    ['textbook latent classes', 'latentClasses', named, { starts: 2, bootstraps: 0, robust: false }],
    ['miKMeans', 'miKMeans', named, { imputations: 2, burnIn: 3, starts: 2 }],
    ['incompleteFuzzy', 'incompleteFuzzy', named, { starts: 2 }],
    ['clusterTrajectories', 'clusterTrajectories', asVisits, { starts: 1 }],
    ['a mixture of trajectories', 'clusterTrajectories', asVisits, { starts: 1, mode: 'mixture' }],
    ['growthMixture', 'growthMixture', asVisits, { starts: 2 }],
    [
      'censored growth',
      'growthMixture',
      asVisits,
      { starts: 2, robust: false, family: 'censored-normal', classVariances: 'both', structure: false },
    ],
    [
      'remedies and a sensitivity analysis',
      'miFuzzy',
      tableWithRoles,
      {
        ...REMEDIES,
        imputations: 2,
        burnIn: 3,
        indices: [],
        starts: 1,
        searchRows: 100,
        exclude: ['years', 'weight'],
        outcome: 'died',
        adjust: ['age'],
        sensitivity: ['age'],
        deltas: [1],
      },
    ],
    [
      'weighted classes and survival',
      'latentClasses',
      tableWithRoles,
      {
        starts: 1,
        structure: false,
        samplingWeights: 'weight',
        survival: ['years', 'died'],
        riskFactors: ['age'],
      },
    ],
    [
      'weighted growth of counts and a binary response, with an outcome',
      'growthMixture',
      visitsWithRoles,
      {
        starts: 1,
        structure: false,
        response: ['count', 'yes'],
        family: { count: 'zero-inflated-poisson' },
        samplingWeights: 'weight',
        outcome: 'died',
        adjust: ['age'],
      },
    ],
    [
      'amounts',
      'zeroInflated',
      (rows) => named(rows, Math.abs),
      { family: 'lognormal', covariance: ['EII', 'VVV'], starts: 2 },
    ],
    [
      'counts',
      'zeroInflated',
      (rows) => named(rows, (value) => Math.round(Math.abs(value)) % 11),
      { starts: 2 },
    ],
  ])('%s', async (_, method, shape, options) => {
    let fitted = 0;
    const ks = fc.constantFrom(1, 2, 3, { min: 1, max: 3 });
    await fc.assert(
      fc.asyncProperty(smallTables, ks, async (rows, k) => {
        const data = shape(rows);
        const result = await unlessRefused(() => lacuna[method](data, { bootstraps: 2, ...options, k }));
        if (!result) return;
        fitted++;
        expectValidClustering(result, rows.length);
        expect(report(result, { data })).not.toMatch(/NaN|undefined|Infinity/);
        const prediction = await unlessRefused(() => predict(result, data));
        if (prediction) expectPlainData(prediction);
      }),
      { numRuns: TABLES, endOnFailure: true },
    );
    expect(fitted / TABLES).toBeGreaterThan(15 / 40);
  });
});

test.each([
  ['miFuzzy', { imputations: 3, indices: [] }],
  ['miFuzzy', { imputations: 3, indices: [], imputer: 'mixture', burnIn: 20 }],
  ['miKMeans', { imputations: 3 }],
  ['incompleteFuzzy', {}],
])('the unit and origin of a column change no label of %s', (method, options) =>
  fc.assert(
    fc.asyncProperty(
      fc.nat(1000),
      fc.constantFrom(1e-4, 0.3, 18, 1e6),
      fc.integer({ min: -5, max: 5 }),
      async (seed, unit, origin) => {
        const data = simulate.blobs({ rows: 90, missing: 0.1, seed });
        const rescaled = {
          ...data,
          X2: data.X2.map((value) => (value === null ? null : unit * (value + origin))),
        };
        const labelsOf = async (table) =>
          (await lacuna[method](table, { ...FIT_ONLY, ...options, k: 3, exclude: ['truth'] })).labels;
        expect(await labelsOf(rescaled)).toEqual(await labelsOf(data));
      },
    ),
    { numRuns: 8, endOnFailure: true },
  ),
);

test('a worker that dies fails its job clearly, and the next job runs', async () => {
  const data = simulate.blobs({ rows: 200, missing: 0.1 });
  const options = { exclude: ['truth'], k: 3, workers: 2, bootstraps: 4 };
  const workers = [];
  const note = (worker) => workers.push(worker);
  process.on('worker', note);
  const onProgress = ({ completed }) => completed === 2 && workers.forEach((worker) => worker.terminate());
  await expectError(
    () => miFuzzy(data, { ...options, imputations: 500, onProgress }),
    'worker-failed',
    /A worker stopped/,
  );
  process.off('worker', note);
  expect(await miFuzzy(data, options)).toEqual(await miFuzzy(data, { ...options, workers: 0 }));
});

test.each(smallJobs(lacuna))(
  '%s gives the same result in memory that another job has used',
  async (_, method, data, options) => {
    // The source shares its memory with `withScope`, which the built package does not.
    const first = await source[method](data, options);
    withScope((scope) => scope.floats(2e6).view.fill(NaN));
    expect(await source[method](data, options)).toEqual(first);
  },
);

test('guard bytes catch a write just outside a block, in the checked build', async () => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  placeGuard(memory, 8, 16);
  new Uint8Array(memory.buffer)[15] = 0;
  await expectError(() => liftGuards(memory, 0), 'internal', /outside block/);

  const overrun = () =>
    withScope((scope) => {
      const { view, pointer } = scope.floats(3);
      new Float64Array(view.buffer, pointer, 4).fill(1);
    });
  if (checkedBuild) await expectError(overrun, 'internal', /outside block 0/);
  else overrun();
});

test('the kernels check their arguments in the checked build', () => {
  const gapInTiles = () => withScope((scope) => loadTiles(scope, { rows: 1, columns: 1, values: [NaN] }));
  if (checkedBuild) expect(gapInTiles).toThrow(/a gap reached a distance kernel/);
  else expect(gapInTiles().rows).toBe(1);
});

test.each([
  ['latentClasses', simulate.mixed({ rows: 300 })],
  ['clusterTrajectories', simulate.trajectories({ subjects: 300 })],
  ['zeroInflated', simulate.lognormal({ rows: 300, zeroInflation: 0 })],
])('starting labels cannot take %s past the limit of k', (method, data) =>
  expectError(
    () => lacuna[method](data, { start: [...Array(300).keys()] }),
    'invalid-option',
    /to 200, but is 300/,
  ),
);
