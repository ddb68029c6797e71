// Hundreds of awkward tables for each method, with its options varied. test/reliability.test.js has a few for all.
import { expect, test } from 'vitest';
import { incompleteFuzzy, miFuzzy, predict } from '../../dist/index.js';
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
