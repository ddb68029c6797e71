import { describe, expect, test } from 'vitest';
import * as lacuna from '../dist/index.js';
import { expectClose, expectError, fc } from './support/checks.js';
import { dataSet, reference } from './support/data.js';
import * as plain from './support/plain.js';

const iris = dataSet('iris.csv');
const expected = reference('indices');

describe('on iris, the indices agree with R', () => {
  test.each(expected.modularity)('modularity at gamma $gamma', ({ gamma, value }) => {
    expectClose(lacuna.modularity(iris, iris.Species, { gamma }), value);
  });

  test('modularity defaults to gamma = 1 / columns', () => {
    expectClose(lacuna.modularity(iris, iris.Species), expected.modularity[0].value);
  });

  test('silhouette and Calinski-Harabasz', () => {
    expectClose(lacuna.silhouette(iris, iris.Species).mean, expected.meanSilhouette);
    expectClose(lacuna.calinskiHarabasz(iris, iris.Species), expected.calinskiHarabasz);
  });

  test.each([
    ['randIndex', expected.rand],
    ['adjustedRandIndex', expected.adjustedRand],
    ['fowlkesMallowsIndex', expected.fowlkesMallows],
    ['mirkinDistance', expected.mirkin],
    ['clusteringDistance', 1 - expected.rand],
  ])('%s', (name, value) => expectClose(lacuna[name](iris.Species, expected.other), value));
});

describe('by hand', () => {
  test('kappa', () => {
    // Observed agreement 3/4, expected (2·1 + 2·3)/16.
    expect(lacuna.cohenKappa(['a', 'a', 'b', 'b'], ['a', 'b', 'b', 'b'])).toBe(0.5);
    expect(lacuna.cohenKappa([0, 0, 1, 1], [1, 1, 0, 0])).toBe(-1);
    expect(lacuna.cohenKappa([7, 7], [7, 7])).toBe(1);
  });

  test('partition coefficient and entropy', () => {
    const memberships = [
      [1, 0, 0],
      [0.5, 0.25, 0.25],
      [0, 0.5, 0.5],
    ];
    expectClose(lacuna.partitionCoefficient(memberships), (1 + 0.375 + 0.5) / 3, 1e-15);
    expectClose(lacuna.partitionEntropy(memberships), (2.5 * Math.LN2) / 3, 1e-15);
  });

  test('Xie-Beni uses the memberships given', () => {
    const fit = {
      centers: [[0], [4]],
      memberships: [
        [1, 0],
        [0.5, 0.5],
        [0, 1],
      ],
      fuzziness: 2,
    };
    expectClose(lacuna.xieBeni([[1], [2], [4]], fit), (1 + 0.25 * 4 + 0.25 * 4) / (3 * 16), 1e-15);
  });

  test('an index that is not defined is null', () => {
    const rows = [[0], [1], [2]];
    expect(lacuna.silhouette(rows, [0, 0, 0])).toBeNull();
    expect(lacuna.calinskiHarabasz(rows, [0, 0, 0])).toBeNull();
    expect(lacuna.calinskiHarabasz(rows, [0, 1, 2])).toBeNull();
    expect(lacuna.modularity(rows, [0, 0, 1], { gamma: 1e6 })).toBeNull();
    expect(lacuna.xieBeni(rows, { centers: [[1]], memberships: [[1], [1], [1]], fuzziness: 2 })).toBeNull();
  });
});

describe('properties', () => {
  test('the sweeps over pairs match their definitions across tile edges', () => {
    const shape = [
      fc.integer({ min: 3, max: 140 }),
      fc.integer({ min: 1, max: 7 }),
      fc.integer({ min: 2, max: 5 }),
    ];
    fc.assert(
      fc.property(fc.nat(), ...shape, (seed, n, d, k) => {
        const random = plain.generator(seed);
        const rows = random.matrix(n, d);
        const labels = rows.map((_, row) => (row < 2 ? row : Math.floor(k * random.uniform())));
        expectClose(lacuna.rbfSimilarity(rows, { gamma: 0.7 }), plain.similarities(rows, 0.7), 1e-13);
        expectClose(
          lacuna.modularity(rows, labels, { gamma: 0.7 }),
          plain.modularity(rows, labels, 0.7),
          1e-12,
        );
        expectClose(lacuna.silhouette(rows, labels).widths, plain.silhouettes(rows, labels), 1e-9);
      }),
      { numRuns: 25 },
    );
  });

  test('agreement equals a count over all pairs, and ignores what the groups are called', () => {
    const label = fc.integer({ min: 0, max: 4 });
    fc.assert(
      fc.property(fc.array(fc.tuple(label, label), { minLength: 2, maxLength: 40 }), (rows) => {
        const [a, b] = plain.transpose(rows);
        const differs = a.flatMap((_, i) =>
          plain.times(i, (j) => Number((a[i] === a[j]) !== (b[i] === b[j]))),
        );
        expectClose(lacuna.clusteringDistance(a, b), plain.mean(differs), 1e-12);
        expect(lacuna.mirkinDistance(a, b)).toBe(2 * plain.sum(differs));
        const renamed = a.map((each) => `group ${4 - each}`);
        for (const index of [lacuna.adjustedRandIndex, lacuna.fowlkesMallowsIndex]) {
          expect(index(a, renamed)).toBe(1);
          expectClose(index(b, renamed), index(a, b), 1e-12);
        }
      }),
    );
  });

  test('agreement copes with a group per row', () => {
    const own = plain.times(50_000, (row) => row);
    expect(
      lacuna.mirkinDistance(
        own,
        own.map((row) => row >> 1),
      ),
    ).toBe(50_000);
  });
});

describe.each(['bootstrapStability', 'crossValidationStability'])('%s', (name) => {
  test('is 1 for far-apart blobs at their k, and lower for one k more', async () => {
    const data = lacuna.simulate.blobs({ k: 3, separation: 15 });
    const at = (k) => lacuna[name](data, { k, exclude: ['truth'], replicates: 12 });
    expect(await at(3)).toEqual({ stability: 1, sd: 0, adjustedRand: 1, replicates: 12, skipped: 0 });
    expect((await at(4)).stability).toBeLessThan(0.97);
  });

  test('is near chance for two halves of a round cloud, since no fit starts from another', async () => {
    const { adjustedRand } = await lacuna[name](plain.generator(3).matrix(600, 30), { k: 2 });
    expect(adjustedRand).toBeLessThan(0.3);
  });

  test('skips and counts samples with fewer than k distinct rows', async () => {
    const rows = plain.times(30, (row) => [row < 3 ? 9 : row % 2]);
    const { replicates, skipped } = await lacuna[name](rows, { k: 3, replicates: 200 });
    expect(skipped).toBeGreaterThan(0);
    expect(replicates).toBeGreaterThan(0);
    expect(replicates + skipped).toBe(200);
  });
});

test('bad input is named', async () => {
  await expectError(() => lacuna.randIndex([0, 1], [0]), 'invalid-data', /1 label for 2 rows/);
  await expectError(() => lacuna.randIndex([0, null], [0, 1]), 'invalid-data', /row 2 is null/);
  await expectError(() => lacuna.partitionEntropy([[0.9, 0.9]]), 'invalid-data', /Row 1.*sum to 1/);
  await expectError(() => lacuna.rbfSimilarity({ x: new Float64Array(15_001) }), 'too-large', /15,000/);
});
