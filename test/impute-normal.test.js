import { describe, expect, test } from 'vitest';
import { splitRHat } from '../src/impute/chains.js';
import { impute, simulate } from '../dist/index.js';
import {
  codesOf,
  expectClose,
  expectError,
  expectPlainData,
  fc,
  smallTables,
  unlessRefused,
} from './support/checks.js';
import { dataSet, reference } from './support/data.js';
import * as plain from './support/plain.js';

const air = dataSet('airquality.csv');
const columns = ['Ozone', 'Solar.R', 'Wind', 'Temp'];
const norm = reference('normal-model');
const imputedValues = (result, data, name) =>
  result.tables.flatMap((table) => table[name].filter((_, row) => data[name][row] === null));

describe('EM', () => {
  test("agrees with R's norm on airquality", async () => {
    const { maximumLikelihood } = (await impute(air, { columns })).normalModel;
    expect(maximumLikelihood.converged).toBe(true);
    for (const field of ['mean', 'covariance', 'logLikelihood'])
      expectClose(maximumLikelihood[field], norm[field]);
  });

  test.each([0, 5])('finds the posterior mode of complete data in closed form (ridge %d)', async (ridge) => {
    const [x, y] = [
      [1, 2, 3, 6],
      [2, 1, 5, 4],
    ];
    const { posteriorMode } = (await impute({ x, y }, { ridge })).normalModel;
    // Centered cross products 14, 7 and 10; the prior adds `ridge` rows with the sample variances.
    const expected = [
      [14 + (ridge * 14) / 3, 7],
      [7, 10 + (ridge * 10) / 3],
    ];
    expectClose(
      posteriorMode.covariance,
      expected.map((row) => row.map((value) => value / (4 + ridge + 3))),
      1e-12,
    );
  });

  test('reports the likelihood of the observed cells, and no nearby point has a higher posterior', async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 7 }), async (seed, d) => {
        const random = plain.generator(seed);
        const rows = random
          .matrix(60, d)
          .map((row) => row.map((value, j) => (j > 0 && random.uniform() < 0.25 ? null : value + row[0])));
        const { posteriorMode: mode } = (await impute(rows, { imputations: 1, burnIn: 1 })).normalModel;
        const likelihood = (mean, covariance) =>
          plain.sum(rows.map((row) => plain.normalLogDensity(row, mean, covariance)));
        const posterior = (mean, covariance) =>
          likelihood(mean, covariance) - ((d + 1) / 2) * Math.log(plain.invert(covariance).determinant);
        expectClose(mode.logLikelihood, likelihood(mode.mean, mode.covariance), 1e-9);
        for (const step of [-1e-3, 1e-3]) {
          const top = posterior(mode.mean, mode.covariance);
          expect(
            posterior(
              mode.mean.map((value) => value + step),
              mode.covariance,
            ),
          ).toBeLessThan(top);
          expect(
            posterior(
              mode.mean,
              mode.covariance.map((row) => row.map((value) => value * (1 + step))),
            ),
          ).toBeLessThan(top);
        }
      }),
      { numRuns: 20 },
    );
  });
});

describe('data augmentation', () => {
  test("draws from norm's posterior, within Monte Carlo error", async () => {
    const count = 4000;
    const { tables, normalModel } = await impute(air, { columns, imputations: count, burnIn: 30 });
    const draws = {
      meanOfOzone: normalModel.draws.map(({ mean }) => mean[0]),
      varianceOfOzone: normalModel.draws.map(({ variance }) => variance[0]),
      row5Ozone: tables.map((table) => table.Ozone[4]),
      row5SolarR: tables.map((table) => table['Solar.R'][4]),
    };
    // Four standard errors of the difference from 40,000 draws; that of an SD is no larger than that of a mean.
    const error = 4 * Math.sqrt(1 / count + 1 / 40_000);
    for (const [name, { mean, sd }] of Object.entries(norm.posterior)) {
      expect(Math.abs(plain.mean(draws[name]) - mean) / sd, name).toBeLessThan(error);
      expect(Math.abs(plain.sd(draws[name]) - sd) / sd, name).toBeLessThan(error);
    }
  });

  test('gives 10 complete tables by default, and changes no observed cell', async () => {
    const before = structuredClone(air);
    const result = await impute(air, { columns });
    expect(air).toEqual(before);
    expect(result.settings).toMatchObject({ imputations: 10, burnIn: 200, seed: 1 });
    expect(new Set(result.tables.map((table) => table.Ozone[4])).size).toBe(10);
    for (const table of result.tables) {
      expect(Object.keys(table)).toEqual(Object.keys(air));
      for (const name in air)
        expect(table[name]).toEqual(air[name].map((value) => value ?? expect.any(Number)));
    }
    expectPlainData(result);
    expect(await impute(air, result.settings)).toMatchObject({ tables: result.tables });
  });

  test('holds imputed values to bounds, and rounds them', async () => {
    const ozone = async (options) => imputedValues(await impute(air, { columns, ...options }), air, 'Ozone');
    expect(Math.min(...(await ozone()))).toBeLessThan(0);
    const bounded = await ozone({ bounds: { ozone: { min: 0, max: 90 } } });
    // Redrawn, not piled up on the bounds.
    expect(bounded.every((value) => value > 0 && value < 90)).toBe(true);
    const whole = await ozone({ bounds: 'observed', round: true });
    expect(whole.every((value) => Number.isInteger(value) && value >= 1 && value <= 168)).toBe(true);
    expect(new Set(await ozone({ bounds: { Ozone: { min: 900 } } }))).toEqual(new Set([900]));
    await expectError(
      () => ozone({ bounds: { Ozone: { min: 0.2, max: 0.8 } }, round: ['Ozone'] }),
      'invalid-option',
      /no whole number/,
    );
  });

  test('counts missingness patterns', async () => {
    const { missingness } = await impute(air, { columns, imputations: 1 });
    expect(missingness).toMatchObject({ rows: 153, completeRows: 111, missingCells: 44, patternCount: 4 });
    expect(missingness.patterns).toEqual([
      { missing: [], rows: 111 },
      { missing: ['Ozone'], rows: 35 },
      { missing: ['Solar.R'], rows: 5 },
      { missing: ['Ozone', 'Solar.R'], rows: 2 },
    ]);
  });

  test('uses an auxiliary column, and no column that was left out', async () => {
    const { X1, X2, X3 } = simulate.blobs({ k: 1, correlation: 0.95 });
    const data = {
      x: X1.map((value, row) => (row % 3 === 0 ? null : value)),
      helper: X2,
      noise: X3.toReversed(),
    };
    const agreement = async (options) => {
      const [{ x }] = (await impute(data, { columns: ['x', 'noise'], imputations: 1, ...options })).tables;
      return plain.correlation(
        x.filter((_, row) => row % 3 === 0),
        X1.filter((_, row) => row % 3 === 0),
      );
    };
    expect(await agreement({ auxiliary: ['helper'] })).toBeGreaterThan(0.8);
    expect(Math.abs(await agreement())).toBeLessThan(0.3);
  });

  test('returns complete data as they are', async () => {
    const iris = dataSet('iris.csv');
    const result = await impute(iris, { exclude: ['Species'] });
    expect(result.tables).toEqual([iris]);
    expect(codesOf(result)).toEqual(['nothing-missing']);
  });
});

describe('convergence', () => {
  test('split R-hat by hand', () => {
    // The last two quarters have variance 2.5 and means 3 and 5, whose variance is 2.
    const chain = Float64Array.of(...new Array(10).fill(99), 1, 2, 3, 4, 5, 3, 4, 5, 6, 7);
    expectClose(splitRHat([chain]), Math.sqrt(4 / 5 + 2 / 2.5), 1e-12);
    expect(splitRHat([chain.subarray(1)])).toBeNull();
  });

  test('passes settled chains and warns of slow ones', async () => {
    const settled = await impute(air, { columns });
    expect(settled.convergence.converged).toBe(true);
    expect(settled.traces.map(({ column, means }) => [column, means.length, means[0].length])).toEqual([
      ['Ozone', 10, 200],
      ['Solar.R', 10, 200],
    ]);
    const { X1, X2 } = simulate.blobs({ k: 1, rows: 2000 });
    const slow = await impute({ X1, X2: X2.map((value, row) => (row < 15 ? value : null)) }, { burnIn: 40 });
    expect(slow.convergence.converged).toBe(false);
    expect(slow.warnings).toEqual([
      { code: 'chains-not-converged', message: expect.stringContaining('"X2"') },
    ]);
  });
});

describe('awkward tables', () => {
  test.each([0, 1e-7])(
    'two collinear columns with gaps in both get a ridge, which is reported (noise %d)',
    async (noise) => {
      const [a, b, c] = plain.transpose(plain.generator(4).matrix(200, 3));
      const twin = a.map((value, row) => 2 * value + 1 + noise * b[row]);
      const data = {
        a: a.map((value, row) => (row % 5 === 0 ? null : value)),
        twin: twin.map((value, row) => (row % 7 === 0 ? null : value)),
        c,
      };
      const result = await impute(data);
      expect(codesOf(result)).toContain('ridge');
      expect(result.normalModel.ridge).toBeGreaterThan(0);
      for (const table of result.tables) {
        expect([...table.a, ...table.twin].every(Number.isFinite)).toBe(true);
        expect(plain.correlation(table.a, table.twin)).toBeGreaterThan(0.99);
      }
      await expectError(() => impute(data, { ridge: 0 }), 'fit-failed', /Raise `ridge`/);
    },
  );

  test('more columns than rows finishes with a warning, and with values in keeping with the data', async () => {
    const data = simulate.blobs({ k: 1, rows: 20, dimensions: 60, missing: 0.1 });
    const result = await impute(data, { exclude: ['truth'] });
    expect(codesOf(result)).toContain('more-columns-than-rows');
    const spread = plain.sd(result.variables.flatMap((name) => imputedValues(result, data, name)));
    expect(spread).toBeGreaterThan(0.7);
    expect(spread).toBeLessThan(1.5);
  });

  test('a constant column and an empty one are set aside and named', async () => {
    const result = await impute({
      x: [1, 2, null, 4, 7],
      same: [3, 3, null, 3, 3],
      none: [null, NaN, undefined, null, null],
    });
    expect(result.setAside).toEqual([
      { column: 'same', reason: 'it is constant' },
      { column: 'none', reason: 'nothing is observed' },
    ]);
    expect(result.tables[0]).toMatchObject({ same: [3, 3, 3, 3, 3], none: [null, null, null, null, null] });
  });

  test('any small table gives complete, finite tables or a clear error', async () => {
    let results = 0;
    await fc.assert(
      fc.asyncProperty(smallTables, async (rows) => {
        const result = await unlessRefused(() => impute(rows, { imputations: 2, burnIn: 40 }));
        if (!result) return;
        results++;
        expectPlainData(result);
        for (const name of result.variables) expect(result.tables[0][name].every(Number.isFinite)).toBe(true);
      }),
      { numRuns: 200 },
    );
    expect(results).toBeGreaterThan(170);
  });
});

test('past 5,000 rows the chains run as long as the missing information calls for, unless told', async () => {
  const { X1, X2 } = simulate.blobs({ rows: 5200, k: 1, dimensions: 2 });
  const lengthOf = async (observed, options) => {
    const data = { X1, X2: X2.map((value, row) => (row < observed ? value : null)) };
    const { settings, traces } = await impute(data, { imputations: 2, ...options });
    expect(traces[0].means[0]).toHaveLength(settings.burnIn);
    return settings.burnIn;
  };
  // EM's rate is the share that is missing, so 1e-10 takes about ln 1e-10 / ln share iterations.
  expect(await lengthOf(4700)).toBe(20);
  expect(Math.abs((await lengthOf(1040)) - Math.log(1e-10) / Math.log(0.8) / 2)).toBeLessThan(12);
  expect(await lengthOf(100)).toBe(200);
  expect(await lengthOf(4700, { burnIn: 70 })).toBe(70);
});
