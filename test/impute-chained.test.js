import { describe, expect, test } from 'vitest';
import { impute, miFuzzy, poolRegression, simulate } from '../dist/index.js';
import { withScope } from '../src/runtime/memory.js';
import {
  codesOf,
  expectClose,
  expectError,
  expectPlainData,
  fc,
  smallTables,
  unlessRefused,
} from './support/checks.js';
import { dataSet, hasShared, readColumns, reference, shared } from './support/data.js';
import * as plain from './support/plain.js';

const air = dataSet('airquality.csv');
const chained = { imputer: 'chained' };
const gapsOf = (data, name) => (column) => column.filter((_, row) => data[name][row] === null);
const imputedValues = ({ tables }, data, name) =>
  tables.map((table) => table[name]).flatMap(gapsOf(data, name));

test.skipIf(!hasShared)("predictive mean matching pools to mice's values on the Pima data", async () => {
  const { tables } = await impute(readColumns(shared('data/pima-diabetes.csv')), {
    ...chained,
    exclude: ['diabetes'],
    imputations: 200,
  });
  const { terms } = poolRegression(tables, { outcome: 'insulin', adjust: ['glucose', 'mass'] });
  reference('chained-equations').terms.forEach((expected, j) => {
    expect(Math.abs(terms[j].estimate - expected.estimate) / expected['std.error']).toBeLessThan(0.3);
    expect(Math.abs(terms[j].standardError / expected['std.error'] - 1)).toBeLessThan(0.15);
  });
});

describe('each model imputes from the law that made the data', () => {
  const random = plain.generator(5);
  const x = plain.times(6000, random.normal);
  const logistic = (value) => 1 / (1 + Math.exp(-value));
  // Missing at random: mostly where x is high.
  const lost = x.map((value) => random.uniform() < 0.7 * logistic(2 * value));
  const poisson = (rate) => {
    let count = 0;
    for (let product = random.uniform(); product > Math.exp(-rate); product *= random.uniform()) count++;
    return count;
  };
  const pick = (weights) => {
    let left = random.uniform() * plain.sum(weights);
    return 'abc'[weights.findIndex((weight) => (left -= weight) < 0)];
  };

  test.each([
    ['pmm', undefined, (value) => 3 + 2 * value + random.normal(), (y) => y],
    ['linear', 'linear', (value) => 3 + 2 * value + random.normal(), (y) => y],
    ['poisson', 'poisson', (value) => poisson(Math.exp(0.5 + 0.6 * value)), (y) => y],
    ['logistic', undefined, (value) => random.uniform() < logistic(1.5 * value - 1), Number],
    [
      'multinomial',
      undefined,
      (value) => pick([1, Math.exp(value), Math.exp(-2 * value)]),
      (y) => 'cab'.indexOf(y),
    ],
  ])('%s', async (model, imputeWith, draw, asNumber) => {
    const truth = x.map(draw);
    const data = { x, y: truth.map((value, row) => (lost[row] ? null : value)) };
    const result = await impute(data, { ...chained, imputeWith, imputations: 5, burnIn: 2 });
    expect(result.equations).toEqual([{ column: 'y', model, predictors: ['x'] }]);
    const [drawn, hidden, where] = [
      imputedValues(result, data, 'y').map(asNumber),
      gapsOf(data, 'y')(truth).map(asNumber),
      gapsOf(data, 'y')(x),
    ];
    const spread = plain.sd(hidden);
    expect(Math.abs(plain.mean(drawn) - plain.mean(hidden)) / spread).toBeLessThan(0.1);
    expect(Math.abs(plain.sd(drawn) / spread - 1)).toBeLessThan(0.08);
    expect(
      Math.abs(plain.correlation(drawn.slice(0, where.length), where) - plain.correlation(hidden, where)),
    ).toBeLessThan(0.08);
    const seen = new Set(data.y);
    expect(imputedValues(result, data, 'y').every((value) => seen.has(value))).toBe(
      !['linear', 'poisson'].includes(model),
    );
  });
});

test('linear draws follow the posterior predictive t distribution', async () => {
  // Sxx = Syy = 17.5 and Sxy = 15.5; 0.7407 and 2.7764 are the 50% and 95% points of t on 4 df.
  const data = { x: [1, 2, 3, 4, 5, 6, 10], y: [1, 3, 2, 5, 4, 6, null] };
  const draws = imputedValues(
    await impute(data, { imputeWith: 'linear', imputations: 10_000, burnIn: 1 }),
    data,
    'y',
  );
  const [center, scale] = [
    3.5 + (6.5 * 15.5) / 17.5,
    Math.sqrt(((17.5 - 15.5 ** 2 / 17.5) / 4) * (7 / 6 + 6.5 ** 2 / 17.5)),
  ];
  const within = (critical) =>
    draws.filter((value) => Math.abs(value - center) < critical * scale).length / draws.length;
  expectClose([within(0.7407), within(2.7764)], [0.5, 0.95], 0.015);
});

test('a donor is the one with the asked-for rank in distance', () => {
  const predictions = fc.uniqueArray(fc.integer({ min: -5000, max: 5000 }), {
    minLength: 5,
    maxLength: 600,
    size: 'max',
  });
  fc.assert(
    fc.property(predictions, fc.integer({ min: -6000, max: 6000 }), fc.nat(4), (values, aim, rank) =>
      withScope((scope) => {
        const [all, rows] = [scope.floatsFrom(values), scope.integersFrom([...values.keys()])];
        const [work, sorted] = [scope.floats(values.length + 512), scope.floats(values.length)];
        scope.kernels.sortDonors(all.pointer, rows.pointer, values.length, work.pointer, sorted.pointer);
        const target = aim + 0.25;
        const donor = scope.kernels.matchDonor(all.pointer, sorted.pointer, values.length, target, rank, 0);
        expect(values[donor]).toBe(
          values.toSorted((a, b) => Math.abs(a - target) - Math.abs(b - target))[rank],
        );
      }),
    ),
  );
});

test('with only categories to predict from, all rows of a category can donate', async () => {
  const data = {
    group: plain.times(400, (row) => 'ab'[row % 2]),
    y: plain.times(400, (row) => (row < 200 ? null : 1000 * (row % 2) + row)),
  };
  const [{ y }] = (await impute(data, { imputations: 1 })).tables;
  expect(y.every((value, row) => value >= 1000 === (row % 2 === 1))).toBe(true);
  expect(new Set(y.slice(0, 200)).size).toBeGreaterThan(100);
});

describe('options', () => {
  test('a categorical column makes `impute` pick chained equations, and so does any of their options', async () => {
    const withSeason = {
      ...air,
      season: air.Month.map((month, row) => (row % 9 === 0 ? null : month < 7 ? 'early' : 'late')),
    };
    const result = await impute(withSeason);
    expect(result).toMatchObject({ imputer: 'chained', normalModel: null, settings: { burnIn: 20 } });
    expectPlainData(result);
    // The month separates the seasons perfectly.
    expect(
      result.tables[0].season.filter((season, row) => (season === 'early') !== air.Month[row] < 7).length,
    ).toBeLessThan(3);
    expect(result.traces.map(({ column }) => column)).toEqual(['Ozone', 'Solar.R', 'season']);
    expect((await impute(withSeason, result.settings)).tables).toEqual(result.tables);
    expect((await impute(air, { donors: 3 })).imputer).toBe('chained');
    expect((await impute(air, { categorical: ['Month'] })).tables[0].Month).toEqual(air.Month);
  });

  test('predictors can be listed, for all or by column, or counted', async () => {
    const predictorsOf = async (predictors) =>
      (await impute(air, { predictors, imputations: 1 })).equations.map((each) => each.predictors);
    expect(await predictorsOf(['wind', 'Ozone'])).toEqual([['Wind'], ['Wind', 'Ozone']]);
    expect((await predictorsOf({ Ozone: [] }))[0]).toEqual([]);
    expect((await predictorsOf(2))[0]).toEqual(['Wind', 'Temp']);
  });

  test('bounds and rounding hold', async () => {
    const values = imputedValues(
      await impute(air, { imputeWith: 'linear', bounds: { Ozone: { min: 0 } }, round: true }),
      air,
      'Ozone',
    );
    expect(values.every((value) => Number.isInteger(value) && value >= 0)).toBe(true);
  });

  test('chained equations can feed miFuzzy, with a category among the columns', async () => {
    const { X1, X2, truth } = simulate.blobs({ k: 2, dimensions: 2, missing: 0.1, separation: 8 });
    const result = await miFuzzy(
      { X1, X2, arm: truth.map((group, row) => (row % 10 === 0 ? null : 'ab'[group - 1])) },
      { k: 2, columns: ['X1', 'X2', 'arm'] },
    );
    expect([result.imputation.imputer, result.features]).toEqual(['chained', ['X1', 'X2', 'arm=b']]);
    expect(Math.abs(result.centers[0][2] - result.centers[1][2])).toBeGreaterThan(0.95);
  });

  test.each([
    [{ imputeWith: { Ozone: 'logistic' } }, /"Ozone".*two values/],
    [{ imputeWith: 'poisson', bounds: 'observed', ridge: 1 }, /`ridge` has no use/],
    [{ imputer: 'normal', donors: 3 }, /`donors` has no use/],
    [{ imputer: 'normal', categorical: ['Month'] }, /"Month" is categorical/],
    [{ categorical: ['Month'], bounds: { Month: { min: 1 } } }, /"Month" is categorical/],
  ])('%j is refused', (options, message) =>
    expectError(() => impute(air, options), 'invalid-option', message),
  );
});

describe('awkward tables', () => {
  test('collinear columns are filled, and the ridge is reported', async () => {
    const [a, b] = plain.transpose(plain.generator(6).matrix(200, 2));
    const result = await impute(
      {
        a: a.map((value, row) => (row % 5 ? value : null)),
        twin: a.map((value, row) => (row % 7 ? 2 * value : null)),
        b,
      },
      { imputeWith: 'linear' },
    );
    expect(codesOf(result)).toContain('ridge');
    expect(plain.correlation(result.tables[0].a, result.tables[0].twin)).toBeGreaterThan(0.99);
  });

  test('a wide table is screened down to the predictors that matter', async () => {
    const rows = plain
      .generator(7)
      .matrix(30, 90)
      .map((row, i) => [i % 5 ? row[40] + 0.2 * row[0] : null, ...row.slice(1)]);
    const result = await impute(rows, chained);
    expect(codesOf(result)).toContain('more-columns-than-rows');
    expect(result.equations[0].predictors).toHaveLength(8);
    expect(result.equations[0].predictors).toContain('V41');
  });

  test('any small table gives complete tables or a clear error', async () => {
    let results = 0;
    const options = fc.constantFrom(
      chained,
      { imputeWith: 'linear' },
      { imputeWith: 'multinomial' },
      { categorical: ['V1'] },
    );
    await fc.assert(
      fc.asyncProperty(smallTables, options, async (rows, given) => {
        const result = await unlessRefused(() => impute(rows, { ...given, imputations: 2, burnIn: 5 }));
        if (!result) return;
        results++;
        expectPlainData(result);
        for (const name of result.variables) expect(result.tables[0][name].every(Number.isFinite)).toBe(true);
      }),
      { numRuns: 300 },
    );
    expect(results).toBeGreaterThan(260);
  });
});
