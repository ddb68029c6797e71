// The sources' designs at their full size, with default settings.
import { describe, expect, test } from 'vitest';
import {
  adjustedRandIndex,
  clusterTrajectories,
  growthMixture,
  miFuzzy,
  miKMeans,
  simulate,
  zeroInflated,
} from '../../dist/index.js';
import { codesOf, expectValidClustering } from '../../test/support/checks.js';
import { dataSet, hasShared, readColumns, reference, shared } from '../../test/support/data.js';
import * as plain from '../../test/support/plain.js';

test.each([
  ['sim-trial-1320x18.csv.gz', 4, 0.88],
  ['sim-weak-1000x50.csv.gz', 5, 0.94],
  ['sim-trial-10000x54.csv.gz', 4, 0.97],
])('miFuzzy finds the groups of %s', async (name, k, least) => {
  const data = dataSet(name);
  const result = await miFuzzy(data, { exclude: ['truth'] });
  expect(result.k).toBe(k);
  expect(adjustedRandIndex(result.labels, data.truth)).toBeGreaterThanOrEqual(least);
  expect(codesOf(result)).not.toContain('no-structure');
});

test('miFuzzy warns of no structure in a single cloud, and chooses k = 1 if it may', async () => {
  const cloud = dataSet('sim-no-clusters.csv.gz');
  expect(codesOf(await miFuzzy(cloud))).toEqual(['no-structure']);
  const result = await miFuzzy(cloud, { k: { min: 1, max: 4 } });
  expect([result.k, result.sizes, codesOf(result)]).toEqual([1, [1000], ['no-structure']]);
});

test('with defaults the cohort has two clusters, on exactly X1 to X16', async () => {
  const cohort = dataSet('sim-cohort-342x85.csv.gz');
  const result = await miKMeans(cohort, { exclude: ['truth'] });
  expect([result.k, result.variables, codesOf(result)]).toEqual([2, plain.times(16, (j) => `X${j + 1}`), []]);
  expect(adjustedRandIndex(result.labels, cohort.truth)).toBeGreaterThan(0.95);
});

test.skipIf(!hasShared)('on bp10k the default rule chooses k = 5', async () => {
  expect((await clusterTrajectories(readColumns(shared('data/bp10k.csv.gz')))).k).toBe(5);
});

describe('with defaults, on the designs of the thesis', () => {
  const oracle = reference('zero-inflated-oracle');
  const fit = async (name, k) => {
    const data = dataSet(`${name}.gz`);
    const result = await zeroInflated(data, { exclude: ['truth'] });
    expect([result.k, result.converged, codesOf(result)]).toEqual([k, true, []]);
    expect(result.logLikelihood).toBeGreaterThanOrEqual(oracle[name].logLikelihood);
    return plain.transpose(
      result.labels.map((label, row) => [label, data.truth[row] - 1]).filter(([label]) => label < k),
    );
  };

  test.each([
    [2, 0.99],
    [3, 0.99],
    [4, 0.92],
  ])('log-normal with %i clusters', async (k, least) => {
    expect(adjustedRandIndex(...(await fit(`sim-lognormal-k${k}.csv`, k)))).toBeGreaterThanOrEqual(least);
  });

  test.each(['equal', 'unequal'])('Poisson with %s numbers of patterns', async (name) => {
    const [labels, truth] = await fit(`sim-poisson-${name}.csv`, 2);
    const same = plain.mean(labels.map((label, row) => Number(label === truth[row])));
    expect(Math.max(same, 1 - same)).toBeGreaterThanOrEqual(0.92);
  });
});

test.skipIf(!hasShared)('growthMixture labels bp10k about as well as its true curves do', async () => {
  const data = readColumns(shared('data/bp10k.csv.gz'));
  const { labels } = await growthMixture(data, { k: 5, structure: false, bootstraps: 0 });
  const truth = [...new Map(data.id.map((id, row) => [id, data.group[row]])).values()];
  expect(adjustedRandIndex(labels, truth)).toBeGreaterThan(0.57);
});

test.skipIf(!hasShared).each([
  ['k-means', 0.57],
  ['mixture', 0.585],
])('on bp10k, %s with defaults finds the true groups as well as can be', async (mode, least) => {
  const data = readColumns(shared('data/bp10k.csv.gz'));
  const { ids, labels } = await clusterTrajectories(data, { k: 5, mode });
  const groups = new Map(data.id.map((id, row) => [id, data.group[row]]));
  const truth = ids.map((id) => groups.get(id));
  expect(adjustedRandIndex(labels, truth)).toBeGreaterThanOrEqual(least);
});

test.skipIf(!hasShared).each([0, 0.1])(
  'six visit counts with %d removed give a converged fit, and a warning of overdispersion',
  async (missing) => {
    const nmes = readColumns(shared('data/nmes1988.csv'));
    const columns = Object.keys(nmes).slice(0, 6);
    const result = await zeroInflated(simulate.removeCells(nmes, { columns, missing }), { columns });
    expectValidClustering(result, 4406);
    expect([result.converged, codesOf(result)]).toEqual([true, expect.arrayContaining(['overdispersed'])]);
  },
);
