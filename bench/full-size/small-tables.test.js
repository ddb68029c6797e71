// Hundreds of awkward tables for each method, with its options varied. test/reliability.test.js has a few for all.
import { expect, test } from 'vitest';
import {
  clusterTrajectories,
  incompleteFuzzy,
  miFuzzy,
  miKMeans,
  predict,
  zeroInflated,
} from '../../dist/index.js';
import { expectValidClustering, fc, smallTables, unlessRefused } from '../../test/support/checks.js';

test('miFuzzy: any small table gives a valid result or a clear error', async () => {
  let results = 0;
  await fc.assert(
    fc.asyncProperty(smallTables, fc.boolean(), async (rows, standardize) => {
      const result = await unlessRefused(() =>
        miFuzzy(rows, { imputations: 2, burnIn: 20, replicates: 2, standardize }),
      );
      if (!result) return;
      results++;
      expectValidClustering(result, rows.length);
    }),
    { numRuns: 150 },
  );
  expect(results).toBeGreaterThan(125);
});

test('incompleteFuzzy: any small table gives a valid result or a clear error', async () => {
  let results = 0;
  const options = fc.record({
    strategy: fc.constantFrom('repair', 'partial', 'mean', 'hot-deck', 'regression', 'em'),
    norm: fc.constantFrom('euclidean', 'diagonal', 'mahalanobis'),
  });
  await fc.assert(
    fc.asyncProperty(smallTables, options, async (rows, given) => {
      const result = await unlessRefused(() => incompleteFuzzy(rows, { ...given, maxIterations: 50 }));
      if (!result) return;
      results++;
      expectValidClustering(result, rows.length);
      expect((await predict(result, rows)).labels).toHaveLength(rows.length);
    }),
    { numRuns: 300 },
  );
  expect(results).toBeGreaterThan(260);
});

test('clusterTrajectories: any small log gives a valid result or a clear error', async () => {
  const number = fc.oneof(
    fc.integer({ min: 0, max: 3 }),
    fc.integer({ min: -999, max: 999 }),
    fc.constantFrom(null, 1e9, 1e-9),
  );
  const logs = fc.array(fc.record({ id: fc.nat(7), time: number, response: number }), {
    minLength: 1,
    maxLength: 80,
    size: 'max',
  });
  const options = fc.record({
    mode: fc.constantFrom('k-means', 'mixture'),
    centerSubjects: fc.boolean(),
    maxdf: fc.constantFrom(null, 2, 4, 40),
  });
  let results = 0;
  await fc.assert(
    fc.asyncProperty(logs, options, async (log, given) => {
      const result = await unlessRefused(() =>
        clusterTrajectories(log, { ...given, starts: 1, bootstraps: 1 }),
      );
      const seen = log.filter(({ time, response }) => time !== null && response !== null);
      const hasShape = seen.some((a) => seen.some((b) => a.id === b.id && a.time !== b.time));
      // Centering leaves nothing of such a log, so a refusal is its right result.
      const mustRefuse = given.centerSubjects && seen.length > 0 && !hasShape;
      if (mustRefuse) expect(result).toBeUndefined();
      if (result || mustRefuse) results++;
      if (!result) return;
      expectValidClustering(result, new Set(log.map(({ id }) => id)).size);
    }),
    { numRuns: 300 },
  );
  expect(results).toBeGreaterThan(270);
});

test('zeroInflated: any small table gives a valid result or a clear error', async () => {
  const cell = fc.oneof(fc.nat(3), fc.nat(40), fc.constantFrom(0, 0, null, 1e4));
  const tables = fc.integer({ min: 1, max: 4 }).chain((width) =>
    fc.array(fc.array(cell, { minLength: width, maxLength: width }), {
      minLength: 1,
      maxLength: 25,
      size: 'max',
    }),
  );
  let results = 0;
  await fc.assert(
    fc.asyncProperty(tables, fc.constantFrom('poisson', 'lognormal'), async (rows, family) => {
      const result = await unlessRefused(() =>
        zeroInflated(rows, { family, k: { max: 3 }, starts: 3, bootstraps: 1, maxIterations: 60 }),
      );
      if (!result) return;
      results++;
      expectValidClustering(result, rows.length);
    }),
    { numRuns: 150 },
  );
  expect(results).toBeGreaterThan(110);
});

test('miKMeans: any small table gives a valid result or a clear error', async () => {
  let results = 0;
  const options = fc.record({
    search: fc.constantFrom('backward', 'forward', 'none'),
    distance: fc.constantFrom('manhattan', 'euclidean'),
    center: fc.constantFrom('mean', 'median'),
    start: fc.constantFrom('k-means++', 'random', 'complete-linkage'),
    outcome: fc.constantFrom(null, null, 'V2'),
  });
  await fc.assert(
    fc.asyncProperty(smallTables, options, async (rows, given) => {
      const result = await unlessRefused(() => miKMeans(rows, { ...given, imputations: 2, burnIn: 3 }));
      if (!result) return;
      results++;
      expectValidClustering(result, rows.length);
    }),
    { numRuns: 400 },
  );
  expect(results).toBeGreaterThan(300);
});
