import { describe, expect, test } from 'vitest';
import { completeLinkage } from '../src/cluster/k-means/linkage.js';
import { Lloyd } from '../src/cluster/k-means/lloyd.js';
import { adjustedRandIndex, critCF, kMeans, simulate } from '../dist/index.js';
import { withScope } from '../src/runtime/memory.js';
import { Random } from '../src/runtime/random.js';
import { expectClose, expectError, expectPlainData, fc } from './support/checks.js';
import { dataSet, hasShared, readColumns, reference, shared } from './support/data.js';
import * as plain from './support/plain.js';

const iris = dataSet('iris.csv');
const metrics = fc.record({
  distance: fc.constantFrom('euclidean', 'manhattan'),
  center: fc.constantFrom('mean', 'median'),
});

describe('kMeans', () => {
  test("follows Lloyd's algorithm step by step, for each distance and center", async () => {
    const shape = [
      fc.integer({ min: 30, max: 200 }),
      fc.integer({ min: 1, max: 20 }),
      fc.integer({ min: 1, max: 6 }),
    ];
    await fc.assert(
      fc.asyncProperty(
        fc.nat(),
        ...shape,
        metrics,
        fc.integer({ min: 1, max: 4 }),
        async (seed, n, d, k, metric, maxIterations) => {
          const rows = plain.generator(seed).matrix(n, d);
          const expected = plain.lloyd(rows, rows.slice(0, k), metric, maxIterations);
          fc.pre(expected !== null);
          const fit = await kMeans(rows, { centers: rows.slice(0, k), ...metric, maxIterations });
          expect(fit.labels).toEqual(expected.labels);
          expectClose(fit.centers, expected.centers, 1e-12);
          const cost = metric.distance === 'manhattan' ? plain.manhattan : plain.squared;
          expectClose(
            fit.objective,
            plain.sum(rows.map((row, i) => cost(row, expected.centers[expected.labels[i]]))),
            1e-10,
          );
        },
      ),
    );
  });

  test.each([['k-means++'], ['random'], [['complete-linkage', 'random']]])(
    'reaches the known optimum of iris from %s starts',
    async (start) => {
      const fit = await kMeans(iris, { k: 3, start, starts: 25 });
      // R's kmeans gives 78.85144 and these sizes.
      expect(fit).toMatchObject({ sizes: [62, 50, 38], converged: true });
      expectClose(fit.objective, 78.85144);
      expectPlainData(fit);
    },
  );

  test("complete linkage is R's", () => {
    const rows = plain.transpose(Object.values(iris).slice(0, 4));
    const values = Float64Array.from(
      rows.flatMap((row, i) => row.map((value, j) => value + Math.sin(150 * j + i + 1) / 1000)),
    );
    const labels = withScope((scope) =>
      completeLinkage(
        new Lloyd(scope, { rows: 150, columns: 4, values }, 5, { distance: 'manhattan', center: 'mean' }),
      ),
    );
    expect(adjustedRandIndex(labels, reference('base-r').linkage)).toBe(1);
  });

  test('finds all of 25 tight blobs in 8 columns', async () => {
    const data = simulate.blobs({ rows: 1000, k: 25, dimensions: 8, separation: 12 });
    expect(adjustedRandIndex((await kMeans(data, { k: 25, exclude: ['truth'] })).labels, data.truth)).toBe(1);
  });

  test('gives an empty cluster the row that is farthest from its center', async () => {
    const fit = await kMeans([[0], [1], [2], [10]], { centers: [[1], [1000], [2000]] });
    expect(fit.labels).toEqual([2, 0, 0, 1]);
  });

  test('encodes the categories that are named, and scales two values by their range', async () => {
    const data = {
      sex: ['f', 'f', 'm', 'm'],
      site: ['a', 'b', 'c', 'c'],
      dose: [0, 0, 0, 50],
      unused: ['x', 'y', 'x', 'y'],
    };
    const fit = await kMeans(data, { k: 2, columns: ['sex', 'site', 'dose'], standardize: true });
    expect(fit.features).toEqual(['sex=m', 'site=a', 'site=b', 'site=c', 'dose']);
    expectClose(
      fit.centers,
      [
        [0, 0.5, 0.5, 0, 0],
        [1, 0, 0, 1, 25],
      ],
      1e-12,
    );
    // Six deviations of one half.
    expectClose(fit.objective, 1.5, 1e-12);
    expect((await kMeans(data, { k: 2, categorical: ['dose'] })).features).toEqual(['dose=50']);
  });

  test('names a text column with a level per row as an identifier, and does not expand it', async () => {
    const fit = await kMeans(
      { name: ['a', 'b', 'c', 'd'], x: [1, 2, 8, 9] },
      { k: 2, columns: ['name', 'x'] },
    );
    expect([fit.features, fit.warnings[0].message]).toEqual([
      ['x'],
      expect.stringMatching(/"name".*identifier/),
    ]);
  });

  test('refuses too few distinct rows, and complete linkage on too many', async () => {
    await expectError(() => kMeans([[1], [1], [2]], { k: 3 }), 'too-few-rows');
    await expectError(
      () => kMeans(simulate.blobs({ rows: 8001 }), { k: 2, start: 'complete-linkage' }),
      'too-large',
      /k-means\+\+/,
    );
  });
});

describe('critCF', () => {
  test.skipIf(!hasShared).each(['manhattan', 'euclidean'])(
    'agrees with miclust by %s distance',
    (distance) => {
      const long = readColumns(shared('data/pima-imputed-long.csv'));
      const first = Object.fromEntries(
        Object.entries(long).map(([name, column]) => [name, column.slice(0, 768)]),
      );
      expectClose(
        critCF(first, first.diabetes, { distance, exclude: ['.imp', '.id'] }),
        reference('critcf').fixed[distance],
      );
    },
  );

  test('matches its definition for any labels', () => {
    fc.assert(
      fc.property(
        fc.nat(),
        fc.integer({ min: 1, max: 6 }),
        fc.integer({ min: 2, max: 5 }),
        metrics,
        (seed, d, k, metric) => {
          const rows = plain.standardize(plain.generator(seed).matrix(70, d));
          const labels = rows.map((_, row) => row % k);
          expectClose(critCF(rows, labels, metric), plain.critCF(rows, labels, metric), 1e-12);
        },
      ),
    );
    expect(critCF([[1], [2]], [0, 0])).toBeNull();
  });
});

test('the first round of a backward step scores each set of columns as plain sums do', () => {
  fc.assert(
    fc.property(
      fc.nat(),
      fc.integer({ min: 6, max: 150 }),
      fc.integer({ min: 3, max: 16 }),
      metrics,
      (seed, rows, columns, metric) => {
        const random = new Random(seed, 'a test');
        const values = new Float64Array(rows * columns).map(() => random.normal());
        const labels = new Int32Array(rows).map((_, row) => row % 3);
        const sets = [[0], [1, 2], [columns - 1]];
        const [found, centers] = withScope((scope) => {
          const lloyd = new Lloyd(scope, { rows, columns, values }, 3, metric);
          lloyd.settle(labels);
          return [lloyd.separationsWithout(sets), lloyd.centers.read()];
        });
        const expected = sets.map((set) => {
          const kept = [...new Array(columns).keys()].filter((j) => !set.includes(j));
          const distance = (row, c) => {
            const gaps = kept.map((j) => Math.abs(values[row * columns + j] - centers[c * columns + j]));
            return metric.distance === 'manhattan' ? plain.sum(gaps) : Math.hypot(...gaps);
          };
          const within = plain.sum(
            [...labels.keys()].map((row) => Math.min(...[0, 1, 2].map((c) => distance(row, c)))),
          );
          const between = plain.sum(
            [...labels].flatMap((c) => kept.map((j) => Math.abs(centers[c * columns + j]))),
          );
          return between / (between + within);
        });
        expectClose(found, expected, 1e-7);
      },
    ),
  );
});
