import { describe, expect, test } from 'vitest';
import { incompleteFuzzy, miFuzzy, miKMeans, simulate, testStructure, zeroInflated } from '../dist/index.js';
import { covarianceOf } from '../src/data/moments.js';
import { Random } from '../src/runtime/random.js';
import { leadingAxes } from '../src/statistics/components.js';
import { onePeaked } from '../src/structure/one-peak.js';
import { drawReference, fitReference } from '../src/structure/reference.js';
import { jaccards } from '../src/validate/cluster-stability.js';
import { leastSeparation } from '../src/validate/separation.js';
import { codesOf, expectClose, expectPlainData, fc, smallTables, unlessRefused } from './support/checks.js';
import { trap } from './support/data.js';
import * as plain from './support/plain.js';

const { times } = plain;
const exclude = ['truth'];
const toMatrix = (rows) => ({
  rows: rows.length,
  columns: rows[0].length,
  values: Float64Array.from(rows.flat()),
});
const correlated = (rows, seed, change) => {
  const { normal } = plain.generator(seed);
  return times(rows, normal).map((trait) => times(3, (j) => change(0.8 * trait + 0.6 * normal(), j)));
};

describe('the reference', () => {
  test('fills the valley of a column, and keeps its ends and a pile of zeros', () => {
    const { normal } = plain.generator(1);
    const sorted = Float64Array.from(
      times(600, (row) => (row < 200 ? 0 : 10 + 10 * (row % 2) + normal())),
    ).sort();
    const inValley = (values) => values.filter((value) => value > 13.5 && value < 16.5).length;
    const filled = onePeaked(sorted);
    expect(inValley(sorted)).toBeLessThan(2);
    expect(inValley(filled)).toBeGreaterThan(40);
    expect([filled[199], filled[200] > 0, filled[599]]).toEqual([0, true, sorted[599]]);
    expect(filled).toEqual(filled.toSorted());
  });

  test("has the data's coarse values and correlations", () => {
    const rows = correlated(
      1000,
      2,
      (value, j) => [Number(value > 1), Math.round(value), Math.exp(value / 2)][j],
    );
    const matrix = toMatrix(rows);
    const reference = fitReference([matrix], covarianceOf(matrix));
    const draws = times(10, (draw) => {
      const { values } = drawReference(reference, new Random(1, 'test', draw));
      return times(3, (j) => times(1000, (row) => values[3 * row + j]));
    });
    const data = plain.transpose(rows);
    expect(draws[0].slice(0, 2).map((column) => new Set(column).size)).toEqual([2, new Set(data[1]).size]);
    for (const [a, b] of [
      [0, 1],
      [0, 2],
      [1, 2],
    ])
      expectClose(
        plain.mean(draws.map((each) => plain.correlation(each[a], each[b]))),
        plain.correlation(data[a], data[b]),
        0.02,
      );
  });

  test('leading axes are those of a matrix whose axes are known', () => {
    // Equal correlations of 0.5 among 30 columns: 1 + 29/2 along the diagonal direction, and 1/2 elsewhere.
    const { values, vectors } = leadingAxes(
      Float64Array.from(times(900, (at) => (at % 31 === 0 ? 1 : 0.5))),
      30,
      2,
    );
    expectClose([...values, Math.abs(vectors[7])], [15.5, 0.5, 1 / Math.sqrt(30)]);
  });
});

describe('testStructure', () => {
  test('gives one population p-values that are seldom small and not all large', async () => {
    const ps = [];
    for (let seed = 0; seed < 40; seed++)
      ps.push((await testStructure(correlated(80, seed, Math.exp), { seed })).p);
    expect(ps.filter((p) => p < 0.05).length).toBeLessThanOrEqual(4);
    expect(ps.filter((p) => p < 0.5).length).toBeGreaterThanOrEqual(8);
  });

  test('is swayed neither way by one wild value', async () => {
    for (const k of [1, 3]) {
      const data = simulate.blobs({ k, rows: 200, missing: 0.1 });
      const { found } = await testStructure({ ...data, X1: data.X1.with(0, 1e9) }, { exclude });
      expect(found).toBe(k > 1);
    }
  });

  test('is less sure the more is missing', async () => {
    const strength = async (missing) =>
      (await testStructure(simulate.blobs({ k: 2, rows: 150, missing }), { exclude })).z;
    expect(await strength(0.5)).toBeLessThan(await strength(0));
  });

  test('says when groups might be levels of one trait', async () => {
    const graded = await testStructure(trap('likert-one-trait'), { exclude });
    expect([graded.found, graded.oneTrait]).toEqual([false, true]);
    expect(graded.message).toMatch(/levels of one trait/);
    expect((await testStructure(trap('binary-independent-no-groups'), { exclude })).oneTrait).toBe(false);
  });

  test('uses text columns', async () => {
    const { uniform } = plain.generator(3);
    const rows = times(200, (row) =>
      Object.fromEntries(
        times(6, (j) => [`q${j}`, 'abc'[uniform() < 0.85 ? (row + j) % 3 : Math.floor(3 * uniform())]]),
      ),
    );
    expect(await testStructure(rows)).toMatchObject({ found: true, columns: 6 });
  });

  test('says that a handful of rows cannot be tested, and gives any small table plain data', async () => {
    expect(await testStructure([[1], [2], [9]])).toMatchObject({
      found: null,
      p: null,
      message: expect.stringMatching(/too few/),
    });
    const verdicts = [];
    await fc.assert(
      fc.asyncProperty(smallTables, async (rows) => {
        const result = await unlessRefused(() => testStructure(rows));
        if (!result) return;
        expectPlainData(result);
        verdicts.push(result.found);
      }),
      { numRuns: 60 },
    );
    expect(verdicts.length).toBeGreaterThanOrEqual(45);
    expect(verdicts.filter((found) => found !== null).length).toBeGreaterThanOrEqual(10);
  });
});

test.each([
  [miFuzzy, { indices: [] }],
  [miKMeans, { search: 'none' }],
  [incompleteFuzzy, {}],
  [zeroInflated, { covariance: 'EII' }],
])('%o gives the verdict of the test, unless told not to', async (method, options) => {
  const data = correlated(150, 5, Math.exp);
  const result = await method(data, { ...options, k: 2 });
  expect(await testStructure(data)).toMatchObject(result.structure);
  expect(codesOf(result)).toContain('no-structure');
  expect(await method(data, { ...options, k: 2, structure: false, bootstraps: 0 })).toMatchObject({
    structure: null,
    stability: [null, null],
  });
});

describe("each cluster's stability", () => {
  test('is the Jaccard similarity with the nearest cluster, each sampled row counting once', () => {
    // The sample holds rows 0, 1 and 2 of the first cluster and row 4 of the second; the refit moves row 2.
    expect(jaccards([0, 0, 0, 0, 1, 2], 3, Int32Array.of(0, 0, 1, 2, 4), [1, 1, 1, 0, 0])).toEqual([
      2 / 3,
      1 / 2,
      null,
    ]);
  });

  test('flags the pieces of a group that was cut up, and not the whole ones', async () => {
    const data = simulate.blobs({ k: 2, shares: [3, 1], dimensions: 8, separation: 12 });
    const result = await miKMeans(data, { exclude, k: 5, search: 'none', standardize: false });
    const whole = result.labels[data.truth.indexOf(2)];
    expect(result.stability[whole]).toBeGreaterThan(0.6);
    expect(result.stability.filter((value) => value < 0.6).length).toBeGreaterThanOrEqual(2);
    expect(codesOf(result)).toContain('unstable-clusters');
  });
});

test('separation is the distance of the nearest means in standard deviations along their line', () => {
  const matrix = toMatrix([
    [0, 5],
    [2, -5],
    [10, 5],
    [12, -5],
    [100, 0],
  ]);
  expectClose(leastSeparation(matrix, { k: 3, labels: Int32Array.of(0, 0, 1, 1, 2) }), 10);
});
