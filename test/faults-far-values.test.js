import { describe, expect, test } from 'vitest';
import {
  adjustedRandIndex,
  clusterTrajectories,
  growthMixture,
  impute,
  inspect,
  latentClasses,
  toRows,
} from '../dist/index.js';
import { profileOf, profilesOf, withFarSubjects } from '../src/checks/profile.js';
import { codesOf, fc } from './support/checks.js';
import { fault } from './support/data.js';
import { generator, times } from './support/plain.js';

const QUICK = { structure: false, bootstraps: 0, standardErrors: false, starts: 3 };
const seeds = fc.integer({ min: 1, max: 1e6 });
const farIn = (columns) =>
  profilesOf(
    Object.entries(columns).map(([name, values]) => ({ name, values: Float64Array.from(values) })),
  ).map(({ far }) => far);

/** Two labs, of which `draw` gives the first `count` rows. */
function labs(seed, rows, count, draw) {
  const { normal } = generator(seed);
  const pairs = times(rows, (row) => {
    const usual = [5.2 + 0.5 * normal(), 5.4 + 0.3 * normal()];
    return row < count ? draw(usual, normal) : usual;
  });
  return { a: pairs.map(([a]) => a), b: pairs.map(([, b]) => b) };
}

describe('small-class', () => {
  const { truth, ...data } = fault('small-class');

  test('has three classes, and no far values or skip patterns', async () => {
    const result = await latentClasses({ ...data, truth }, { exclude: ['truth'], bootstraps: 0 });
    expect([result.k, result.sizes[2]]).toEqual([3, truth.filter((group) => group === 3).length]);
    expect(adjustedRandIndex(result.labels, truth)).toBeGreaterThan(0.95);
    expect(codesOf(result).filter((code) => /far|skip/.test(code))).toEqual([]);
    expect(codesOf(await inspect(data))).not.toContain('far-values');
  });

  test('still has its typing errors caught', async () => {
    const typed = { ...data, glucose: data.glucose.with(1, 46), sbp: data.sbp.with(3, 1260) };
    const { warnings, sizes } = await latentClasses(typed, { ...QUICK, k: 3 });
    const { message } = warnings.find(({ code }) => code === 'far-values');
    expect(message.match(/has \S+ in row \d+/g)).toEqual(['has 1260 in row 4', 'has 46 in row 2']);
    expect(sizes[2]).toBe(16);
  });
});

describe('rows that are far together', () => {
  const holds = (property) => fc.assert(fc.property(seeds, property), { numRuns: 25 });

  test.each([
    ['3 of 200 in two columns', 200, 3, (_, normal) => [16 + 2 * normal(), 11 + 0.8 * normal()]],
    ['8% in two columns', 500, 40, (_, normal) => [16 + 2 * normal(), 11 + 0.8 * normal()]],
    [
      '5 of 500, high in one column and low in another',
      500,
      5,
      (_, normal) => [16 + 2 * normal(), 2 + 0.2 * normal()],
    ],
    ['15 of 800 in one column', 800, 15, ([, b], normal) => [16 + 1.5 * normal(), b]],
    ['1% of 12,000', 12_000, 120, (_, normal) => [16 + 2 * normal(), 11 + 0.8 * normal()]],
  ])('are a group, beside which a typing error is far, in any order: %s', (_, rows, count, draw) =>
    holds((seed) => {
      const { a, b } = labs(seed, rows, count, draw);
      a[rows - 1] *= 100;
      expect(farIn({ a, b })).toEqual([[rows - 1], []]);
      expect(farIn({ a: a.toReversed(), b: b.toReversed() })).toEqual([[0], []]);
    }),
  );

  test.each([
    ['a lost decimal point', ([a, b]) => [10 * a, b]],
    ['mg/dL for mmol/L', ([a, b]) => [18 * a, b]],
    ['one value over and over', ([, b]) => [25, b]],
    ['one value in both columns', () => [50, 50]],
    ['a lost decimal point in both columns', ([a, b]) => [10 * a, 10 * b]],
  ])('are errors if they are %s', (_, draw) =>
    holds((seed) => {
      expect(farIn(labs(seed, 800, 12, draw))[0]).toEqual(times(12, (row) => row));
    }),
  );
});

test('inspect sees a group that only two columns show', async () => {
  const found = await inspect(labs(1, 200, 4, (_, normal) => [16 + 2 * normal(), 11 + 0.8 * normal()]));
  expect(found.columns.map(({ farCount }) => farCount)).toEqual([0, 0]);
  expect(codesOf(found)).not.toContain('far-values');
});

describe('a subject who is far at every visit', () => {
  const visits = (seed, far, each) => {
    const { normal } = generator(seed);
    const id = times(150 * each, (row) => Math.floor(row / each));
    return {
      id,
      time: id.map((_, row) => row % each),
      response: id.map((own) => (own < far ? 200 : 100) + 5 * normal()),
    };
  };

  test('is no typing error, as a single far visit is', () =>
    fc.assert(
      fc.property(seeds, fc.integer({ min: 2, max: 5 }), (seed, each) => {
        const { id, response } = visits(seed, 1, each);
        const profile = profileOf({ name: 'response', values: Float64Array.from(response.with(40, 1000)) });
        expect(withFarSubjects(profile, Int32Array.from(id)).far).toEqual([40]);
      }),
      { numRuns: 25 },
    ));

  test.each([growthMixture, clusterTrajectories])('is not taken for one by %o', async (method) => {
    const result = await method(visits(1, 1, 4), { structure: false, bootstraps: 0, starts: 2, k: 2 });
    expect([result.excluded, codesOf(result).includes('far-values')]).toEqual([[], false]);
  });

  test('makes a class with others like them', async () => {
    const result = await growthMixture(toRows(visits(1, 4, 5)), { ...QUICK, k: 2 });
    expect([result.sizes, codesOf(result).includes('far-values')]).toEqual([[146, 4], false]);
  });
});

test('a code for missing matches as a 4-byte float too', async () => {
  const x = [Math.fround(99.9), 99.9, ...times(20, (row) => row % 7)];
  const { missingness } = await impute(
    { x, y: times(22, (row) => row % 5) },
    { missingCodes: { x: [99.9] } },
  );
  expect(missingness.missingCells).toBe(2);
});
