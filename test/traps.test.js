// Small tables of the kinds that mislead clustering.
import { describe, expect, test } from 'vitest';
import * as lacuna from '../dist/index.js';
import { report } from '../dist/report.js';
import { FIT_ONLY, codesOf, expectError, expectValidClustering } from './support/checks.js';
import { hasShared, readColumns, shared, trap } from './support/data.js';
import { times } from './support/plain.js';

const { adjustedRandIndex, impute, miFuzzy, miKMeans, zeroInflated, clusterTrajectories } = lacuna;
const exclude = ['truth'];
const QUICK = { exclude, imputations: 3, replicates: 4, k: { max: 7 } };
const messageOf = ({ warnings }, code) => warnings.find((each) => each.code === code)?.message;
const filledIn = (data, { tables }, name, keep) =>
  tables.flatMap((table) => table[name].filter((_, row) => keep(data[name][row], row)));

test.each([
  ['skewed-labs-one-group', ['no-structure', 'skewed']],
  ['binary-independent-no-groups', ['no-structure']],
  ['likert-one-trait', ['no-structure']],
  ['duplicate-rows-no-id', ['no-structure', 'duplicate-rows']],
  ['likert-codes-7-9', ['no-structure', 'likely-sentinel']],
])('%s warns of %j', async (name, codes) => {
  const result = await miFuzzy(trap(name), QUICK);
  expect(codesOf(result)).toEqual(expect.arrayContaining(codes));
  expect(result.reason).not.toMatch(/well separated|reproducible/);
  expect(report(result)).toContain('No clear clusters');
});

test.each([
  ['skewed-labs-three-groups', { transform: 'auto' }, 3],
  ['wide-two-groups-denied', { k: undefined }, 2],
  ['numeric-sex-doubles-k', {}, 3],
  ['one-typo-table', { farValues: 'gaps' }, 3],
  ['below-limit-text', { censored: true, transform: 'auto' }, 3],
])('%s with %j has its %i groups', async (name, options, k) => {
  const data = trap(name);
  const result = await miFuzzy(data, { ...QUICK, ...options });
  expect([result.k, result.structure.found]).toEqual([k, true]);
  expect(adjustedRandIndex(result.labels, data.truth)).toBeGreaterThanOrEqual(0.95);
  expect(Math.min(...result.stability)).toBeGreaterThan(0.85);
});

test('skewed groups without a transform are not called well separated', async () => {
  const result = await miFuzzy(trap('skewed-labs-three-groups'), QUICK);
  expect(messageOf(result, 'skewed')).toMatch(/"crp".*`transform`/);
  expect(result.reason).not.toMatch(/well separated/);
});

test('one typing error is named, and is not presented as a group', async () => {
  const result = await miFuzzy(trap('one-typo-table'), { ...QUICK, k: 3 });
  expect(messageOf(result, 'far-values')).toMatch(/"bmi" has 2310 in row 7\b/);
  expect(codesOf(result)).toContain('outlier-clusters');
  expect(report(result)).toMatch(/Found 2 clusters, and 1 outlying subject[^]*Outliers 2, 1 subject/);
  expect(
    messageOf(await clusterTrajectories(trap('traj-one-typo'), { k: 3, starts: 1 }), 'far-values'),
  ).toMatch(/13080 in row 40/);
});

test('a cluster that wins no subject is dropped', async () => {
  const categorical = times(6, (j) => `X${j + 1}`);
  const k = 42;
  let dropped = 0;
  for (const seed of [1, 2, 3]) {
    const result = await miFuzzy(trap('binary-empty-cluster'), {
      ...QUICK,
      categorical,
      k,
      indices: [],
      imputations: 10,
      seed,
    });
    expectValidClustering(result, 400);
    expect([result.centers, result.model.centers, result.votes[0]].map(({ length }) => length)).toEqual(
      times(3, () => result.k),
    );
    expect(codesOf(result).includes('empty-clusters')).toBe(result.k < k);
    dropped += k - result.k;
  }
  expect(dropped).toBeGreaterThan(0);
});

describe('yes/no items', () => {
  test.each([{}, { imputer: 'mixture', components: 2 }, { imputer: 'chained' }, { imputeWith: 'linear' }])(
    'are imputed as yes or no with %j',
    async (options) => {
      const data = trap('binary-three-classes');
      const result = await impute(data, { exclude, imputations: 2, burnIn: 10, ...options });
      expect(new Set(filledIn(data, result, 'X1', (value) => value === null))).toEqual(new Set([0, 1]));
    },
  );

  test.each(['binary-three-classes', 'binary-mi-kmeans-refusal'])(
    'of %s give miKMeans a k and a warning',
    async (name) => {
      const result = await miKMeans(trap(name), { ...FIT_ONLY, exclude });
      expectValidClustering(result, 400);
      expect(messageOf(result, 'coarse-variables')).toMatch(/cross table.*latentClasses/);
    },
  );
});

test('a skip pattern is named, and can be filled', async () => {
  const data = trap('skip-pattern');
  expect(messageOf(await impute(data), 'skip-pattern')).toMatch(/"cigs" is empty where "smoker" is "no"/);
  const result = await impute(data, { fillSkipped: { cigs: 0 } });
  expect(new Set(filledIn(data, result, 'cigs', (_, row) => data.smoker[row] === 'no'))).toEqual(
    new Set([0]),
  );
  expect(codesOf(result)).not.toContain('skip-pattern');
});

test.each(['none', 'auto'])(
  'values below a limit are drawn below it, with the transform %s',
  async (transform) => {
    const data = trap('below-limit-text');
    await expectError(() => impute(data), 'not-numeric', /"<0.1".*`censored`/);
    const draws = filledIn(
      data,
      await impute(data, { exclude, censored: true, transform }),
      'crp',
      (value) => value === '<0.1',
    );
    expect(draws.every((value) => value >= 0 && value < 0.1)).toBe(true);
    expect(new Set(draws).size).toBe(580);
  },
);

test('zeros that were stored as 5e-79 are noticed', async () => {
  const options = { exclude, k: 1, covariance: 'EEE' };
  expect(messageOf(await zeroInflated(trap('xpt-near-zeros'), options), 'floor')).toMatch(
    /"X1" is 5.39.*`minimum`/,
  );
  expect(
    codesOf(await zeroInflated(trap('xpt-near-zeros'), { ...options, minimum: 'observed' })),
  ).not.toContain('floor');
});

test.skipIf(!hasShared)('negative enzyme levels are flagged, and a transform ends them', async () => {
  const data = readColumns(shared('data/pbc.csv'));
  const options = { exclude: ['sex', 'time', 'status'], burnIn: 50 };
  expect(messageOf(await impute(data, options), 'implausible-imputations')).toMatch(
    /of "alk.phos" are negative/,
  );
  const result = await impute(data, { ...options, transform: 'auto' });
  expect(codesOf(result)).not.toContain('implausible-imputations');
  expect(Math.min(...result.tables.flatMap((table) => table['alk.phos']))).toBeGreaterThan(0);
});
