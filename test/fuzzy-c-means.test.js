import { describe, expect, test } from 'vitest';
import { adjustedRandIndex, fuzzyCMeans, partitionCoefficient, simulate, xieBeni } from '../dist/index.js';
import { codesOf, expectClose, expectError, expectPlainData, fc } from './support/checks.js';
import { dataSet, reference } from './support/data.js';
import * as plain from './support/plain.js';

const iris = dataSet('iris.csv');
const e1071 = reference('fuzzy-c-means');

describe('fuzzyCMeans', () => {
  test.each(e1071.fits)('agrees with e1071 on iris at fuzziness $fuzziness', async (expected) => {
    const fit = await fuzzyCMeans(iris, { centers: e1071.start, fuzziness: expected.fuzziness });
    expect(fit).toMatchObject({ converged: true, collapsed: false });
    expectClose(fit.centers, expected.centers);
    expectClose(fit.objective, expected.objective);
    expectClose(fit.memberships[70], expected.membershipOfRow71);
    expectClose([fit.xieBeni, xieBeni(iris, fit)], [expected.xieBeni, expected.xieBeni]);
    expectClose(partitionCoefficient(fit.memberships), expected.partitionCoefficient);
  });

  test('finds the same optimum from its own starts, largest cluster first', async () => {
    const fit = await fuzzyCMeans(iris, { k: 3, fuzziness: 2 });
    expectClose(fit.objective, e1071.fits[0].objective);
    expect(fit.sizes).toEqual([60, 50, 40]);
    expectPlainData(fit);
  });

  test('one iteration matches the definition, for any shape and fuzziness', async () => {
    const fuzziness = fc.constantFrom(1.1, 1.2, 1.25, 1.37, 1.5, 2, 3, 7.5);
    const shape = [
      fc.integer({ min: 10, max: 200 }),
      fc.integer({ min: 1, max: 9 }),
      fc.integer({ min: 1, max: 9 }),
    ];
    await fc.assert(
      fc.asyncProperty(fc.nat(), ...shape, fuzziness, async (seed, n, d, k, m) => {
        const random = plain.generator(seed);
        const [rows, centers] = [random.matrix(n, d), random.matrix(k, d)];
        const { next, objective } = plain.fuzzyIteration(rows, centers, m);
        const before = await fuzzyCMeans(rows, { centers, fuzziness: m, maxIterations: 1 });
        expectClose(before.objective, objective, 1e-9);
        expectClose(before.memberships, plain.memberships(rows, centers, m), 1e-9);
        const after = await fuzzyCMeans(rows, { centers, fuzziness: m, maxIterations: 2 });
        expectClose(after.centers, next, 1e-9);
      }),
    );
  });

  test('ends at a fixed point, and never lets the objective rise on the way', async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.integer({ min: 2, max: 5 }), async (seed, k) => {
        const rows = plain.generator(seed).matrix(80, 3);
        const options = { k, fuzziness: 1.5, starts: 1 };
        const { centers } = await fuzzyCMeans(rows, options);
        expectClose(plain.fuzzyIteration(rows, centers, 1.5).next, centers, 1e-8);
        let previous = Infinity;
        for (let maxIterations = 1; maxIterations < 20; maxIterations++) {
          const { objective } = await fuzzyCMeans(rows, { ...options, maxIterations });
          expect(objective).toBeLessThanOrEqual(previous * (1 + 1e-11));
          previous = objective;
        }
      }),
      { numRuns: 20 },
    );
  });

  test('needs less than half the iterations of the plain algorithm on overlapping clusters', async () => {
    const rows = plain.generator(1).matrix(300, 4);
    const start = rows.slice(0, 4).map((row) => row.map((value) => value + 0.1));
    const fit = await fuzzyCMeans(rows, { centers: start, fuzziness: 1.5, tolerance: 1e-6 });
    let centers = start;
    let iterations = 0;
    for (let move = 1; move > 2e-6; iterations++) {
      const { next } = plain.fuzzyIteration(rows, centers, 1.5);
      move = Math.sqrt(Math.max(...next.map((center, c) => plain.squared(center, centers[c]))));
      centers = next;
    }
    expect(fit.converged).toBe(true);
    expect(fit.iterations).toBeLessThan(iterations / 2);
  });

  test.each([1, 2, 3, 4, 5])('finds all of 25 tight blobs in 8 columns (seed %i)', async (seed) => {
    const data = simulate.blobs({ rows: 1000, k: 25, dimensions: 8, separation: 12, seed });
    const { labels } = await fuzzyCMeans(data, { k: 25, exclude: ['truth'], seed });
    expect(adjustedRandIndex(labels, data.truth)).toBe(1);
  });

  test.each([1, 0.5, -2, NaN])('refuses fuzziness %d', (fuzziness) =>
    expectError(
      () => fuzzyCMeans(iris, { k: 2, fuzziness }),
      'invalid-option',
      /`fuzziness` must be a number above 1/,
    ),
  );

  test.each([1.01, 1.0001, 1 + 1e-12, 100])('keeps memberships finite at fuzziness %d', async (fuzziness) => {
    const fit = await fuzzyCMeans(iris, { k: 3, fuzziness });
    expectPlainData(fit);
    for (const row of fit.memberships) expectClose(plain.sum(row), 1, 1e-12);
  });

  test.each([1.5, 1.2, 1.37, 30])(
    'gives a row on a center membership 1, shared among ties (fuzziness %d)',
    async (fuzziness) => {
      const rows = [
        [0.1, 7.3],
        [5.7, 1.9],
        [9, 9],
      ];
      const { memberships } = await fuzzyCMeans(rows, {
        centers: [rows[0], rows[1], rows[1]],
        fuzziness,
        maxIterations: 1,
      });
      expect(memberships.slice(0, 2)).toEqual([
        [1, 0, 0],
        [0, 0.5, 0.5],
      ]);
    },
  );

  test('stays accurate beside an outlier a billion times further out', async () => {
    const rows = [[0], [1], [10], [11], [1e10]];
    const { centers } = await fuzzyCMeans(rows, { k: 3, fuzziness: 1.1 });
    expectClose(centers, [[0.5], [10.5], [1e10]], 1e-5);
  });

  test('refuses a k above the number of distinct rows', () =>
    expectError(
      () => fuzzyCMeans([[1], [1], [2], [2]], { k: 3 }),
      'too-few-rows',
      /3 clusters.*2 distinct rows/,
    ));

  test('says when centers coincide, and by default picks a fuzziness at which they do not', async () => {
    const rows = plain.generator(2).matrix(400, 40);
    const fuzzy = await fuzzyCMeans(rows, { k: 3, fuzziness: 2 });
    expect([fuzzy.collapsed, codesOf(fuzzy)]).toEqual([true, ['collapsed']]);
    const chosen = await fuzzyCMeans(rows, { k: 3 });
    expect(chosen.fuzziness).toBeLessThan(1.1);
    expect(chosen.collapsed).toBe(false);
  });

  test('derives the default fuzziness from the top eigenvalue of the directions', async () => {
    // Rows ±e_j in 4 columns: λ = 1/4, so the bound is 2 and a third of the way is 4/3.
    const rows = plain.times(8, (i) => plain.times(4, (j) => (j === i >> 1 ? 1 - 2 * (i % 2) : 0)));
    expectClose((await fuzzyCMeans(rows, { k: 2 })).fuzziness, 4 / 3, 1e-12);
  });

  test('names what is wrong with its input', async () => {
    await expectError(
      () =>
        fuzzyCMeans(
          [
            [1, 2],
            [3, null],
          ],
          { k: 1 },
        ),
      'missing-values',
      /"V2".*row 2/,
    );
    await expectError(() => fuzzyCMeans(iris, {}), 'invalid-option', /`k` is required/);
    await expectError(
      () => fuzzyCMeans(iris, { centers: [[1, 2]] }),
      'invalid-option',
      /2 values.*4 columns/,
    );
    await expectError(() => fuzzyCMeans(iris, { k: 2, centers: e1071.start }), 'invalid-option', /`k` is 2/);
  });
});
