import { describe, expect, test } from 'vitest';
import * as library from '../dist/index.js';
import { readTable } from '../dist/io.js';
import { report } from '../dist/report.js';
import { Random } from '../src/runtime/random.js';
import {
  codesOf,
  expectClose,
  expectError,
  expectValidClustering,
  fc,
  smallTables,
  unlessRefused,
} from './support/checks.js';
import { trap } from './support/data.js';
import { generator, mean, sd, times } from './support/plain.js';
import { lacuna } from './support/programs.js';

const { impute, incompleteFuzzy, miFuzzy, miKMeans, predict, simulate, zeroInflated } = library;
const BARE = { structure: false, bootstraps: 0 };
const METHODS = [
  [miFuzzy, { imputations: 2, indices: [] }],
  [miKMeans, { imputations: 2, search: 'none' }],
  [incompleteFuzzy, {}],
];
const viaJson = (value) => JSON.parse(JSON.stringify(value));

describe('transform', () => {
  const { truth, ...logs } = simulate.blobs({ rows: 90, dimensions: 2, missing: 0.1 });
  const amounts = { ...logs, X1: logs.X1.map((value) => value && Math.exp(value)) };

  test.each(METHODS)(
    'gives %o what logs taken by hand give, with centers in the units of the data',
    async (method, options) => {
      const byHand = await method(logs, { ...options, ...BARE, k: 3 });
      const result = await method(amounts, { ...options, ...BARE, k: 3, transform: { X1: 'log' } });
      expect(result.labels).toEqual(byHand.labels);
      expect(library.adjustedRandIndex(result.labels, truth)).toBeGreaterThan(0.7);
      expectClose(
        result.centers,
        byHand.centers.map(([first, second]) => [Math.exp(first), second]),
        1e-5,
      );
      expect((await predict(viaJson(result.model), amounts)).labels).toEqual(
        (await predict(byHand, logs)).labels,
      );
      expect(await method(amounts, result.settings)).toEqual(result);
      expect(report(result)).toContain('logs of &#34;X1&#34;');
    },
  );

  test('allows zeros, changes no observed cell, and keeps to bounds and whole numbers', async () => {
    const data = simulate.poisson({ rows: 100, missing: 0.2, zeroInflation: 0.3 });
    for (const transform of ['log', 'root']) {
      const { tables } = await impute(data, {
        exclude: ['truth'],
        transform,
        round: true,
        bounds: { x1: { max: 12 } },
        imputations: 2,
      });
      tables[1].x1.forEach((value, row) =>
        expect(
          data.x1[row] === null
            ? Number.isInteger(value) && value >= 0 && value <= 12
            : value === data.x1[row],
        ).toBe(true),
      );
    }
  });

  test('gives matched values back exactly', async () => {
    const { tables } = await impute(amounts, {
      transform: { X1: 'log' },
      imputer: 'chained',
      imputations: 1,
    });
    expect(amounts.X1).toEqual(expect.arrayContaining(tables[0].X1));
  });

  test('takes a new zero, names a negative value, and refuses a damaged step', async () => {
    const { model } = await incompleteFuzzy(amounts, { ...BARE, k: 2, transform: { X1: 'log' } });
    expect((await predict(model, { X1: [0], X2: [0] })).labels[0]).toBeGreaterThanOrEqual(0);
    expect((await predict(model, { X1: [1, -2], X2: [0, 0] })).notes[1][0]).toMatch(/"X1" has -2.*not used/);
    await expectError(() => miFuzzy(logs, { transform: 'root' }), 'invalid-data', /has no root/);
    await expectError(
      () => predict({ ...model, preparation: { ...model.preparation, transforms: [{}] } }, amounts),
      'invalid-model',
      /"preparation"/,
    );
  });
});

describe('censored values', () => {
  test('a truncated normal draw has the mean of its formula', () => {
    const random = new Random(1, 'test');
    // (φ(a) − φ(b)) / (Φ(b) − Φ(a)), from tables of the normal distribution.
    for (const [low, high, expected] of [
      [-Infinity, 0, -0.7979],
      [3, Infinity, 3.2831],
      [0, 1, 0.4599],
      [-1, Infinity, 0.2876],
    ]) {
      const draws = times(20_000, () => random.normalBetween(low, high));
      expect(draws.every((value) => value >= low && value <= high)).toBe(true);
      expectClose(mean(draws), expected, 0.02);
    }
  });

  test('imputations restore the mean and spread that both limits cut off', async () => {
    const { normal } = generator(1);
    const x = times(1500, normal);
    const y = x.map((value) => 10 + value + normal());
    const typed = y.map((value) => (value < 9 ? '<9' : value > 12 ? '> 12' : value));
    const { tables } = await impute({ x, y: typed }, { censored: ['y'], imputations: 3 });
    expect(tables[0].y.every((value, row) => value < 9 === y[row] < 9 && value > 12 === y[row] > 12)).toBe(
      true,
    );
    expectClose(
      [mean, sd].map((figure) => mean(tables.map((table) => figure(table.y))) - figure(y)),
      [0, 0],
      0.04,
    );
  });

  test('are read with a decimal comma, and are half the limit where nothing is imputed', async () => {
    const table = await readTable('a;b\n<0,5;1\n0,75;2\n>9,5;3\n');
    expectClose((await incompleteFuzzy(table, { k: 1, censored: true })).centers, [
      [(0.25 + 0.75 + 9.5) / 3, 2],
    ]);
    await expectError(
      () => impute({ a: [1, 2, '<1', 'low'] }, { censored: ['a'] }),
      'not-numeric',
      /"low" in row 4/,
    );
    await expectError(
      () => impute(table, { censored: true, imputer: 'normal' }),
      'invalid-option',
      /censored.*"chained"/,
    );
  });

  test("are gaps in the incomplete table of mice's layout", () => {
    const { stdout } = lacuna(['impute', '-', '--censored', '--imputations', '1'], {
      input: 'a,b\n<1,1\n2,2\n3,5\n4,4\n',
    });
    expect(stdout).toMatch(/^0,1,NA,1$[^]*^1,1,0\.\d+,1$/m);
  });
});

test('new subjects get the remedies that the fit had', async () => {
  const options = { ...BARE, k: 2, farValues: 'gaps', missingCodes: { age: [1] }, fillSkipped: { cigs: 0 } };
  const { model } = await incompleteFuzzy(trap('skip-pattern'), options);
  const raw = { age: [1, 600], smoker: ['no', 'yes'], cigs: [null, 10], fev1: [3, 3] };
  const byHand = { ...raw, age: [null, null], cigs: [0, 10] };
  expect((await predict(viaJson(model), raw)).memberships).toEqual(
    (await predict({ ...model, preparation: undefined }, byHand)).memberships,
  );
  await expectError(
    () => impute(trap('skip-pattern'), { fillSkipped: { age: 0 } }),
    'invalid-option',
    /"age"/,
  );
});

test('named codes are gaps, and end their warning', async () => {
  const data = {
    q: times(60, (row) => (row < 6 ? 9 : row % 4)),
    age: times(60, (row) => 9 + ((row * 7) % 31)),
  };
  const result = await impute(data, { missingCodes: { q: [9] }, imputer: 'chained' });
  expect([result.missingness.missingCells, codesOf(result)]).toEqual([6, []]);
  expect(codesOf(await impute(data))).toContain('likely-sentinel');
});

test.each(METHODS)('%o scales two values alike, however they are coded', async (method, options) => {
  const { X1, X2 } = simulate.blobs({ rows: 90 });
  const fit = (no, yes) =>
    method({ X1, X2, sex: X1.map((_, row) => (row % 9 ? no : yes)) }, { ...options, ...BARE, k: 3 });
  expect([(await fit(0, 1)).model.scaling.scale[2], (await fit(10, 30)).model.scaling.scale[2]]).toEqual([
    1, 20,
  ]);
});

test.each([...METHODS, [zeroInflated, { covariance: 'EII', starts: 1 }]])(
  'with every remedy, any small table gives %o a valid result or a clear error',
  async (method, options) => {
    let fitted = 0;
    const remedies = {
      censored: true,
      farValues: 'gaps',
      ...(method !== zeroInflated && { transform: 'auto' }),
    };
    await fc.assert(
      fc.asyncProperty(smallTables, async (table) => {
        const rows = table.map((row) => row.map((value) => (value === 1 ? '<1' : value && Math.abs(value))));
        const result = await unlessRefused(() =>
          method(rows, { ...options, ...remedies, bootstraps: 2, k: 2 }),
        );
        if (!result) return;
        fitted++;
        expectValidClustering(result, rows.length);
      }),
      { numRuns: 30, endOnFailure: true },
    );
    expect(fitted).toBeGreaterThan(12);
  },
);
