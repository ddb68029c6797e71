// A registry's table: 200,000 patients with 30 rare conditions, in six classes.
import { expect, test } from 'vitest';
import { latentClasses } from '../../dist/index.js';
import { errorRatios, rareConditions } from '../../test/support/rare-conditions.js';

test.each([
  [1, [0.2, 0.5]],
  [2, [0.15, 0.4]],
  [3, [0.15, 0.4]],
  [4, [0.1, 0.3]],
  [5, [0.1, 0.25]],
])(
  'seed %i gives the true k, stable classes, and the standard errors of a plain calculation',
  async (seed, raised) => {
    const table = rareConditions(200_000, seed, raised);
    const result = await latentClasses(table, { seed });
    expect([result.k, result.reason]).toEqual([6, 'k = 6 has the best BIC of 8 models.']);
    expect(Math.min(...result.stability)).toBeGreaterThan(0.6);
    for (const ratio of errorRatios(table, result)) expect(Math.abs(ratio - 1)).toBeLessThan(0.02);
  },
);
