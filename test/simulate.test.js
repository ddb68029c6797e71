import { describe, expect, test } from 'vitest';
import { simulate } from '../dist/index.js';
import { expectClose, expectError, expectPlainData } from './support/checks.js';
import * as plain from './support/plain.js';

const inGroup = (data, name, group) => data[name].filter((_, row) => data.truth[row] === group);

describe('blobs', () => {
  test('have the sizes, spread, separation and correlation asked for', () => {
    const data = simulate.blobs({
      rows: 40_000,
      k: 2,
      dimensions: 2,
      shares: [3, 1],
      separation: 5,
      correlation: 0.6,
    });
    const [first, second] = [1, 2].map((group) => ['X1', 'X2'].map((name) => inGroup(data, name, group)));
    expect([first[0].length, second[0].length]).toEqual([30_000, 10_000]);
    expectClose(Math.sqrt(plain.squared(first.map(plain.mean), second.map(plain.mean))), 5, 0.02);
    expectClose([plain.sd(first[0]), plain.correlation(...first)], [1, 0.6], 0.02);
  });

  test('depend on the seed alone', () => {
    expectPlainData(simulate.blobs());
    expect(simulate.blobs({ seed: 3 })).toEqual(simulate.blobs({ seed: 3 }));
    expect(simulate.blobs({ seed: 3 }).X1).not.toEqual(simulate.blobs({ seed: 4 }).X1);
  });
});

describe('the trial', () => {
  const steady = (options, name) =>
    inGroup(simulate.trial({ rows: 40_000, components: 1, shares: [1, 1, 1, 97], ...options }), name, 4);

  test('has a column per component and period', () => {
    expect(Object.keys(simulate.trial({ components: 2, periods: 2 }))).toEqual([
      'id',
      'c1_m1',
      'c1_m2',
      'c2_m1',
      'c2_m2',
      'truth',
    ]);
  });

  test('is zero-inflated Poisson', () => {
    const counts = steady({ dispersion: 0, zeroInflation: 0.25 }, 'c1_m3');
    // Mean (1 − π)·λ and variance (1 − π)·λ·(1 + π·λ), with λ = 8.
    expectClose([plain.mean(counts), plain.sd(counts) ** 2], [6, 18], 0.02);
    expectClose(counts.filter((count) => count === 0).length / counts.length, 0.25, 0.01);
  });

  test('is autoregressive', () => {
    const options = { dispersion: 0.5, zeroInflation: 0, autocorrelation: 0.7 };
    const expected = (lag) => (64 * Math.expm1(0.25 * 0.7 ** lag)) / (8 + 64 * Math.expm1(0.25));
    for (const lag of [1, 3])
      expectClose(
        plain.correlation(steady(options, 'c1_m1'), steady(options, `c1_m${1 + lag}`)),
        expected(lag),
        0.02,
      );
  });
});

describe('removing cells', () => {
  const complete = simulate.blobs({ rows: 20_000, k: 1, dimensions: 3 });

  test.each([
    ['MCAR', false, false],
    ['MAR', true, false],
    ['MNAR', false, true],
  ])('under %s removes the share asked for, by the right cause', (mechanism, byOther, byItself) => {
    const data = simulate.removeCells(complete, { missing: 0.2, mechanism, exclude: ['truth'] });
    expect([data.id, data.truth]).toEqual([complete.id, complete.truth]);
    expectClose(
      [data.X1, data.X2, data.X3].flat().filter((value) => value === null).length / 60_000,
      0.2,
      0.007,
    );
    expect(data.X2.every((value, row) => value === null || value === complete.X2[row])).toBe(true);
    const lost = data.X2.map((value) => Number(value === null));
    const depends = (cause) => Math.abs(plain.correlation(lost, cause)) > 0.03;
    expect([depends(complete.X1), depends(complete.X2), data.X1.includes(null)]).toEqual([
      byOther,
      byItself,
      mechanism !== 'MAR',
    ]);
  });

  test('refuses what cannot be done', async () => {
    await expectError(
      () => simulate.blobs({ dimensions: 2, missing: 0.6, mechanism: 'MAR' }),
      'invalid-option',
      /stays complete/,
    );
    await expectError(() => simulate.blobs({ k: 3, shares: [1, 2] }), 'invalid-option', /2 values.*3 groups/);
    await expectError(() => simulate.blobs({ rows: 200_000, dimensions: 1000 }), 'too-large');
  });
});
