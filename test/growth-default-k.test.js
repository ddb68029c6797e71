import { expect, test } from 'vitest';
import { growthMixture } from '../dist/index.js';
import { codesOf } from './support/checks.js';
import { evenBlobs } from './support/even-blobs.js';

test('growthMixture steps down from an unstable solution, unless a criterion is named', async () => {
  const visits = evenBlobs({ far: 100 }).flatMap((row, id) =>
    row.map((response, time) => ({ id, time, response })),
  );
  const options = {
    degree: 3,
    random: 'none',
    robust: false,
    k: { max: 3 },
    starts: 4,
    standardErrors: false,
    structure: false,
    workers: 0,
  };
  const byBic = await growthMixture(visits, { ...options, select: 'bic' });
  expect([byBic.k, codesOf(byBic).includes('unstable-clusters')]).toEqual([3, true]);
  const result = await growthMixture(visits, options);
  expect(result.sizes).toEqual([200, 100]);
  expect(result.reason).toMatch(/seldom comes back .* k = 2\.$/);
});
