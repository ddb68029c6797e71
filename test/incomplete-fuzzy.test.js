import { describe, expect, test } from 'vitest';
import {
  adjustedRandIndex,
  fuzzyCMeans,
  impute,
  incompleteFuzzy,
  predict,
  simulate,
  toRows,
} from '../dist/index.js';
import { expectClose, expectError, expectValidClustering, fc } from './support/checks.js';
import { WISCONSIN, dataSet, readColumns } from './support/data.js';
import * as plain from './support/plain.js';
import { lacuna } from './support/programs.js';

const STRATEGIES = ['repair', 'partial', 'mean', 'hot-deck', 'regression', 'em'];
const iris = dataSet('iris.csv');
const { id, truth, ...gappy } = simulate.blobs({
  dimensions: 6,
  separation: 8,
  missing: 0.2,
  shares: [3, 2, 1],
});

describe('on complete data', () => {
  test.each([
    ['euclidean', false],
    ['diagonal', true],
  ])('the %s norm gives fuzzyCMeans', async (norm, standardize) => {
    const [ours, expected] = [
      await incompleteFuzzy(iris, { k: 4, norm }),
      await fuzzyCMeans(iris, { k: 4, standardize }),
    ];
    expect([ours.labels, ours.fuzziness]).toEqual([expected.labels, expected.fuzziness]);
    expectClose(
      [ours.centers, ours.memberships, ours.selection[0].xieBeni],
      [expected.centers, expected.memberships, expected.xieBeni],
      1e-7,
    );
  });

  test('the Mahalanobis norm is blind to any mixing of the columns', async () => {
    const rows = plain.transpose(Object.values(iris).slice(0, 4));
    const mixed = rows.map(([a, b, c, d]) => [a + 5 * b, b - c, 100 * c + d, a - d]);
    const [first, second] = await Promise.all(
      [rows, mixed].map((data) => incompleteFuzzy(data, { k: 3, norm: 'mahalanobis' })),
    );
    expectClose(first.memberships, second.memberships);
  });
});

describe('with gaps', () => {
  test('it ends at a fixed point of a plain implementation of eq. 9, or of partial distances', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.nat(),
        fc.integer({ min: 2, max: 7 }),
        fc.integer({ min: 2, max: 4 }),
        fc.boolean(),
        async (seed, d, k, partial) => {
          const random = plain.generator(seed);
          const rows = random
            .matrix(90, d)
            .map((row, i) =>
              row.map((value, j) => (j !== i % d && random.uniform() < 0.3 ? null : value + 4 * (i % k))),
            );
          const weights = plain.times(d, (j) => (partial ? 1 : j + 0.5));
          const named = partial
            ? { strategy: 'partial' }
            : { weights: Object.fromEntries(weights.map((weight, j) => [`V${j + 1}`, weight])) };
          const result = await incompleteFuzzy(rows, {
            k,
            norm: 'euclidean',
            fuzziness: 1.7,
            tolerance: 1e-11,
            ...named,
          });
          const step = plain.repairIteration(rows, result.model, {
            fuzziness: 1.7,
            partial,
            weights: weights.map((weight) => weight / plain.sum(weights)),
          });
          expectClose(
            [step.shares, step.centers, step.spreads],
            [result.memberships, result.centers, result.model.spreads],
            1e-8,
          );
        },
      ),
      { numRuns: 40 },
    );
  });

  test('the Mahalanobis norm measures the observed cells by their own covariance', async () => {
    const { model, memberships } = await incompleteFuzzy(gappy, {
      k: 2,
      norm: 'mahalanobis',
      strategy: 'partial',
      fuzziness: 2,
    });
    const scaled = (row) =>
      row.map((value, j) => value && (value - model.scaling.center[j]) / model.scaling.scale[j]);
    plain
      .transpose(Object.values(gappy))
      .slice(0, 20)
      .forEach((row, at) => {
        const [atCenter, atRow] = [
          (c) => scaled(model.centers[c]).map((value, j) => row[j] && value),
          () => scaled(row),
        ];
        const density = (point, c) =>
          plain.normalLogDensity(point, scaled(model.centers[c]), model.moments.covariance);
        const [first, second] = [0, 1].map((c) => density(atCenter(c), c) - density(atRow(), c));
        expectClose(memberships[at][0], second / (first + second), 1e-9);
      });
  });

  test.each(STRATEGIES)('%s finds the groups, and its settings repeat the run', async (strategy) => {
    // Filling gaps from the whole column puts rows between the groups, which misleads any choice of k.
    const k = ['mean', 'hot-deck'].includes(strategy) ? 3 : { min: 1, max: 5 };
    const result = await incompleteFuzzy({ id, ...gappy }, { strategy, k });
    expectValidClustering(result, 300);
    expect(result.k).toBe(3);
    expect(adjustedRandIndex(result.labels, truth)).toBeGreaterThan(0.85);
    expect(await incompleteFuzzy({ id, ...gappy }, { ...result.settings, workers: 2 })).toEqual(result);
  });

  test('the mean and EM strategies cluster the table that they should', async () => {
    const rows = plain.transpose(Object.values(gappy));
    const { mean, covariance } = (await impute(gappy, { imputations: 1 })).normalModel.maximumLikelihood;
    const conditional = (row, j) => {
      const seen = [...row.keys()].filter((at) => row[at] !== null);
      const { inverse } = plain.invert(seen.map((a) => seen.map((b) => covariance[a][b])));
      return (
        mean[j] +
        plain.sum(
          seen.flatMap((a, x) => seen.map((b, y) => covariance[j][a] * inverse[x][y] * (row[b] - mean[b]))),
        )
      );
    };
    const observedMean = (_, j) => plain.mean(rows.map((row) => row[j]).filter((value) => value !== null));
    for (const [strategy, fill] of Object.entries({ mean: observedMean, em: conditional })) {
      const expected = await fuzzyCMeans(
        rows.map((row) => row.map((value, j) => value ?? fill(row, j))),
        { k: 3, fuzziness: 1.5 },
      );
      expectClose(
        (await incompleteFuzzy(rows, { k: 3, fuzziness: 1.5, norm: 'euclidean', strategy })).centers,
        expected.centers,
        1e-4,
      );
    }
  });

  test('it works when no row is complete, and whatever the units', async () => {
    const rows = toRows(gappy).map((row, at) => ({ ...row, [`X${(at % 6) + 1}`]: null }));
    const result = await incompleteFuzzy(rows, { k: 3 });
    expect(result.missingness.completeRows).toBe(0);
    expect(adjustedRandIndex(result.labels, truth)).toBeGreaterThan(0.85);
    expect(
      (
        await incompleteFuzzy(
          rows.map((row) => ({ ...row, X1: row.X1 && row.X1 * 1e12, X2: row.X2 && row.X2 * 1e-12 })),
          { k: 3 },
        )
      ).labels,
    ).toEqual(result.labels);
    await expectError(
      () => incompleteFuzzy(rows, { strategy: 'mean', weights: { X1: 2 } }),
      'invalid-option',
      /`weights`/,
    );
  });
});

describe('options that the other methods have', () => {
  const data = simulate.blobs({ rows: 150, k: 4, separation: 3, missing: 0.1 });
  const exclude = ['truth'];

  test('`standardize: false` is the Euclidean norm, and cannot go with another', async () => {
    expect(await incompleteFuzzy(data, { exclude, k: 3, standardize: false })).toEqual(
      await incompleteFuzzy(data, { exclude, k: 3, norm: 'euclidean' }),
    );
    await expectError(
      () => incompleteFuzzy(data, { standardize: false, norm: 'diagonal' }),
      'invalid-option',
      /contradicts/,
    );
  });

  test.each([
    ['xieBeni', Math.min],
    ['partitionCoefficient', Math.max],
    ['partitionEntropy', Math.min],
  ])('`select: %s` takes the best k above 1', async (select, best) => {
    const { k, selection } = await incompleteFuzzy(data, { exclude, k: { min: 1, max: 5 }, select });
    expect(selection[k - 1][select]).toBe(best(...selection.slice(1).map((row) => row[select])));
  });
});

describe('the classifier', () => {
  test('labels clusters by membership, and new rows by those labels', async () => {
    const table = { x: [0, 0, 0, 10, 10], kind: ['a', 'a', 'b', 'b', null] };
    const result = await incompleteFuzzy(table, { k: 2, classColumn: 'kind' });
    expect(result.classifier).toMatchObject({ column: 'kind', classes: ['a', 'b'], accuracy: 0.75 });
    expectClose(
      result.classifier.shares,
      [
        [2 / 3, 1 / 3],
        [0, 1],
      ],
      1e-12,
    );
    const { classes, classMemberships } = await predict(result.model, { x: [1, 5, null] });
    expect(classes).toEqual(['a', 'b', null]);
    expectClose(classMemberships[1], [1 / 3, 2 / 3], 1e-12);
  });

  test('tells held-out tumours apart from training rows with a quarter missing', async () => {
    const rows = toRows(readColumns(WISCONSIN));
    const held = rows.filter((_, row) => row % 3 === 0);
    const training = simulate.removeCells(
      rows.filter((_, row) => row % 3 > 0),
      { missing: 0.25 },
    );
    const { classes } = await predict(
      await incompleteFuzzy(training, { k: 8, exclude: ['sample'], classColumn: 'class' }),
      held,
    );
    expect(plain.mean(classes.map((found, row) => Number(found === held[row].class)))).toBeGreaterThan(0.94);
    expect(
      lacuna(['incomplete-fuzzy', WISCONSIN, '--exclude', 'sample', '--class-column', 'class']).stdout,
    ).toMatch(/Found 2 clusters[^]*benign +malignant/);
  });
});
