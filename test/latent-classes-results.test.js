// What latentClasses chooses, reports and refuses.
import { describe, expect, test } from 'vitest';
import { adjustedRandIndex, inspect, latentClasses, predict, simulate, toRows } from '../dist/index.js';
import { report } from '../dist/report.js';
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
import { mean, sum } from './support/plain.js';

const exclude = ['truth'];
const QUICK = { exclude, structure: false, bootstraps: 0, starts: 4, k: { max: 4 }, workers: 0 };
const data = simulate.mixed({ rows: 400, missing: 0.1, shares: [4, 3, 2], separation: 2.5 });
const result = await latentClasses(data, { exclude, k: { max: 5 } });

test.each([
  ['skewed-labs-three-groups', 0.9],
  ['one-typo-table', 0.9],
  ['below-limit-text', 0.9],
  ['binary-three-classes', 0.75],
])('%s reaches an adjusted Rand index of %f by default', async (name, least) => {
  const table = trap(name);
  const { labels, model } = await latentClasses(table, { exclude, bootstraps: 0 });
  expect(adjustedRandIndex(labels, table.truth)).toBeGreaterThanOrEqual(least);
  expect((await predict(JSON.parse(JSON.stringify(model)), table)).labels).toEqual(labels);
});

test('independent items make one class', async () => {
  expect((await latentClasses(trap('binary-independent-no-groups'), { exclude, bootstraps: 0 })).k).toBe(1);
});

test('levels of one trait are given as classes, with the verdict beside them', async () => {
  const found = await latentClasses(trap('likert-one-trait'), { exclude, bootstraps: 0, k: { max: 3 } });
  expect(found.k).toBeGreaterThan(1);
  expect(codesOf(found)).toContain('no-structure');
});

describe('a result on mixed columns', () => {
  test('has the classes, and uses text unasked', () => {
    expectValidClustering(result, 400);
    expect([result.k, result.structure.found]).toEqual([3, true]);
    expect(adjustedRandIndex(result.labels, data.truth)).toBeGreaterThan(0.85);
    expect(result.kinds).toEqual([
      ...Array(3).fill('continuous'),
      ...Array(4).fill('binary'),
      'nominal',
      'count',
    ]);
    expect(result.dependence).toEqual([]);
  });

  test('has the criteria of their formulas', () => {
    const { logLikelihood, parameterCount: m, posterior, sizes } = result;
    const entropy = -sum(posterior.flat().map((p) => p && p * Math.log(p)));
    const row = result.selection[2];
    const bic = 2 * logLikelihood - m * Math.log(400);
    expectClose(
      [row.bic, row.sabic, row.aic, row.icl, row.entropy, row.smallestClass],
      [
        bic,
        2 * logLikelihood - m * Math.log(402 / 24),
        2 * (logLikelihood - m),
        bic - 2 * entropy,
        1 - entropy / 400 / Math.log(3),
        sizes[2] / 400,
      ],
    );
    expect(row.startsFinished).toBe(20);
    expect(row.startsReached).toBeGreaterThan(1);
  });

  test('has the classification table of its posterior', () => {
    const table = [0, 1, 2].map((c) =>
      [0, 1, 2].map((d) =>
        mean(result.posterior.filter((_, row) => result.labels[row] === c).map((row) => row[d])),
      ),
    );
    const odds = (p) => p / (1 - p);
    expectClose(result.classification.table, table);
    expectClose(result.classification.odds[1], odds(table[1][1]) / odds(result.parameters[0].estimates[1]));
  });

  test('is repeated by its settings, with or without workers', async () => {
    expect(await latentClasses(data, { ...result.settings, workers: 2 })).toEqual(result);
  });

  test('is drawn, and says which way BIC runs', () => {
    const html = report(result, { data });
    for (const words of [
      'Item probabilities',
      'Class profiles',
      'Higher is better in BIC',
      'Parameters by class',
      'three quarters',
    ])
      expect(html).toContain(words);
  });

  test('refuses a model that was damaged', async () => {
    const { model } = result;
    await expectError(
      () => predict({ ...model, values: model.values.slice(1) }, data),
      'invalid-model',
      /values/,
    );
    await expectError(
      () => predict({ ...model, values: model.values.map((value) => -value) }, data),
      'invalid-model',
      /values/,
    );
  });
});

test.each(['bic', 'sabic', 'aic', 'caic', 'icl'])('select: %s takes the highest', async (select) => {
  const { k, selection } = await latentClasses(data, { ...QUICK, select });
  expect(selection[k - 1][select]).toBe(Math.max(...selection.map((row) => row[select])));
});

test('noise does not separate, and a near copy stays dependent unless it is paired', async () => {
  const noise = simulate.mixed({ rows: 400, k: 1, seed: 9 });
  const copy = noise.item1.map((value, row) => (row % 8 === 0 ? 1 - value : value));
  const clear = simulate.mixed({ rows: 400, k: 2, separation: 4 });
  const table = { ...clear, noise: noise.item1, copy };
  const found = await latentClasses(table, { ...QUICK, k: 2, pairs: 'none' });
  const explained = Object.fromEntries(found.separation.map((each) => [each.column, each.explained]));
  // Two equal classes 4 standard deviations apart leave 1 of 5 within.
  expectClose([explained.x1, explained.noise], [0.8, 0], 0.04);
  expect(found.dependence[0].columns).toEqual(['noise', 'copy']);
  expect(found.dependence[0].correlation).toBeCloseTo(0.75, 1);
  expect(codesOf(found)).toContain('local-dependence');
  const paired = await latentClasses(table, { ...QUICK, k: 2 });
  expect(paired.pairs.map(({ columns }) => columns)).toEqual([['noise', 'copy']]);
  expect(codesOf(paired)).not.toContain('local-dependence');
});

test('many rows of one normal cloud are not split to mend the tails', async () => {
  const found = await latentClasses(simulate.blobs({ rows: 4000, k: 1, dimensions: 2 }), {
    ...QUICK,
    covariance: 'EEI',
  });
  expect([found.k, found.model.degrees]).toEqual([1, 100]);
});

test('a common value of a coarse scale does not become a class', async () => {
  const two = simulate.mixed({
    rows: 2000,
    k: 2,
    continuous: 3,
    binary: 0,
    nominal: 0,
    counts: 0,
    separation: 4,
  });
  const { x1 } = simulate.mixed({ rows: 2000, k: 1, seed: 4 });
  const school = x1.map((z, row) => (row % 3 === 0 ? 12 : Math.round(14 + 3 * z)));
  const found = await latentClasses(
    { ...two, school },
    { ...QUICK, k: { max: 3 }, starts: 20, covariance: 'VVI', kinds: { school: 'continuous' } },
  );
  const { estimates } = found.parameters.find((row) => row.column === 'school' && row.parameter === 'scale');
  expect(Math.min(...estimates)).toBeGreaterThan(0.2);
});

test('the likelihood-ratio test rejects too few classes, and then stops', async () => {
  const two = simulate.mixed({ rows: 150, k: 2, continuous: 2, counts: 0, separation: 3, missing: 0.1 });
  const { likelihoodRatioTests } = await latentClasses(two, {
    ...QUICK,
    starts: 2,
    covariance: 'EEI',
    likelihoodRatioTest: 19,
  });
  expect(likelihoodRatioTests.map(({ k, pValue }) => [k, pValue <= 0.05])).toEqual([
    [2, true],
    [3, false],
  ]);
});

test('a model that the data do not fix has no standard errors, and says so', async () => {
  const found = await latentClasses(data, {
    ...QUICK,
    exclude: [],
    columns: ['item1', 'item2'],
    robust: false,
    k: 2,
  });
  expect(codesOf(found)).toContain('not-identified');
  expect(found.parameters[0].standardErrors).toEqual([null, null]);
});

test('a large table is searched on a sample, and fitted on all rows', async () => {
  const large = simulate.mixed({ rows: 6000, k: 2, continuous: 2, counts: 0 });
  const options = { ...QUICK, k: 2, covariance: 'EEI', robust: false };
  const [sampled, whole] = [
    await latentClasses(large, options),
    await latentClasses(large, { ...options, start: large.truth.map((c) => c - 1) }),
  ];
  expect([sampled.searchRows, whole.searchRows]).toEqual([5000, null]);
  expect(sampled.logLikelihood).toBeCloseTo(whole.logLikelihood, 2);
});

test('inspect suggests it for mixed columns', () => {
  expect(inspect(data, { exclude }).suggestion.method).toBe('latentClasses');
});

test.each([
  [{ kinds: { type1: 'continuous' } }, 'invalid-option', /"type1".*needs numbers/],
  [{ kinds: { x1: 'binary' } }, 'invalid-option', /at most 2 values/],
  [{ kinds: { x1: 'count' } }, 'invalid-data', /no count/],
  [{ samplingWeights: 'x1' }, 'invalid-data', /weight of 0 or more/],
  [{ samplingWeights: 'w', likelihoodRatioTest: true }, 'invalid-option', /not counts of subjects/],
  [{ start: [0, 1] }, 'invalid-option', /a label for each/],
])('%j is refused', (options, code, words) =>
  expectError(
    () => latentClasses({ ...data, w: data.id.map((id) => 1 + (id % 3) / 2) }, { ...QUICK, ...options }),
    code,
    words,
  ),
);

test('any small table gives a sound result or a clear refusal, and its rows are predicted as fitted', async () => {
  let fitted = 0;
  await fc.assert(
    fc.asyncProperty(smallTables, fc.boolean(), fc.integer({ min: 1, max: 3 }), async (table, robust, k) => {
      const found = await unlessRefused(() =>
        latentClasses(table, { k, robust, structure: false, bootstraps: 2, starts: 2, workers: 0 }),
      );
      if (!found) return;
      fitted++;
      expectValidClustering(found, toRows(table).length);
      expect((await predict(found, table)).labels).toEqual(found.labels);
    }),
    { numRuns: 150 },
  );
  expect(fitted).toBeGreaterThan(100);
});
