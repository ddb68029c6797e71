import { beforeAll, describe, expect, test } from 'vitest';
import {
  adjustedRandIndex,
  fuzzyCMeans,
  impute,
  miFuzzy,
  modularity,
  simulate,
  toRows,
} from '../dist/index.js';
import { FIT_ONLY, codesOf, expectClose, expectError, expectValidClustering } from './support/checks.js';
import { WISCONSIN, dataSet, hasShared, readColumns, shared } from './support/data.js';
import * as plain from './support/plain.js';

const blobs = simulate.blobs({
  rows: 150,
  k: 3,
  dimensions: 5,
  separation: 8,
  shares: [3, 2, 1],
  missing: 0.08,
});
const { id, truth, ...measures } = blobs;
const quick = { ...FIT_ONLY, k: 3, indices: [], imputations: 3 };

describe('with defaults', () => {
  test('finds the two kinds of tumour in the Wisconsin data', async () => {
    const data = readColumns(WISCONSIN);
    const result = await miFuzzy(data, { exclude: ['sample'] });
    expect([result.k, codesOf(result)]).toEqual([2, []]);
    expect(adjustedRandIndex(result.labels, data.class)).toBeGreaterThanOrEqual(0.8);
  });

  test('widens the search while the best k is the largest tried, unless a maximum is set', async () => {
    const data = simulate.blobs({ rows: 400, k: 12, dimensions: 6, separation: 10 });
    const result = await miFuzzy(data, { ...FIT_ONLY, exclude: ['truth'] });
    expect([result.k, result.settings.k]).toEqual([12, { min: 2, max: 15 }]);
    const capped = await miFuzzy(data, { ...FIT_ONLY, exclude: ['truth'], k: { max: 10 } });
    expect(capped.selection.at(-1).k).toBe(10);
    expect(codesOf(capped)).toContain('k-at-limit');
  });
});

describe('the result', () => {
  let result;
  beforeAll(async () => {
    result = await miFuzzy(blobs, { exclude: ['truth'], k: { min: 1, max: 5 } });
  });

  test('is valid plain data, and its settings repeat it', async () => {
    expectValidClustering(result, 150);
    expect(result).toMatchObject({
      format: 1,
      method: 'miFuzzy',
      k: 3,
      ids: id,
      variables: Object.keys(measures),
    });
    expect(await miFuzzy(blobs, result.settings)).toEqual(result);
  });

  test('has each index with its spread, null at k = 1, and its own choice', () => {
    const indices = ['xieBeni', 'modularity', 'bootstrap', 'crossValidation'];
    for (const index of indices) {
      expect([result.selection[0][index], result.selection[0][`${index}Sd`]]).toEqual([null, null]);
      expect(result.selection[3][`${index}Sd`]).toBeGreaterThan(0);
      const score = (row) =>
        row[index] === null ? -Infinity : index === 'xieBeni' ? -row[index] : row[index];
      expect(score(result.selection[result.choices[index] - 1])).toBe(
        Math.max(...result.selection.map(score)),
      );
    }
    expect(result.reason).toMatch(/k = 3/);
  });

  test('takes labels from the vote of aligned imputations, and certainty from mean memberships', () => {
    expect(result.imputationLabels).toHaveLength(10);
    result.labels.forEach((label, row) => {
      const votes = plain.times(
        3,
        (c) => result.imputationLabels.filter((labels) => labels[row] === c).length,
      );
      expect(result.votes[row]).toEqual(votes);
      expect(votes[label]).toBe(Math.max(...votes));
      expectClose(plain.sum(result.memberships[row]), 1, 1e-12);
      expect(result.certainty[row]).toBe(result.memberships[row][label]);
    });
    for (const labels of result.imputationLabels)
      expect(labels.filter((label, row) => label === result.labels[row]).length).toBeGreaterThan(140);
  });

  test("has centers in the data's units", () => {
    const means = [1, 2, 3].map((group) =>
      Object.values(measures).map((column) =>
        plain.mean(column.filter((value, row) => value !== null && truth[row] === group)),
      ),
    );
    result.centers.forEach((center, c) => expect(plain.squared(center, means[c])).toBeLessThan(0.5));
  });

  test('has a model without any subject', () => {
    expect(Object.keys(result.model)).toEqual([
      'format',
      'variables',
      'levels',
      'scaling',
      'centers',
      'covariance',
      'method',
      'fuzziness',
    ]);
  });
});

describe('the indices', () => {
  test('are means and SDs over the imputations of the public indices', async () => {
    const { tables } = await impute(measures, { imputations: 4 });
    const options = { k: 3, fuzziness: 1.5, standardize: false };
    const [row] = (await miFuzzy(tables, { ...FIT_ONLY, ...options, gamma: 0.1, tolerance: 1e-10 }))
      .selection;
    const fits = await Promise.all(tables.map((table) => fuzzyCMeans(table, options)));
    const xieBeni = fits.map((fit) => fit.xieBeni);
    const quality = fits.map((fit, index) => modularity(tables[index], fit.labels, { gamma: 0.1 }));
    expectClose(
      [row.xieBeni, row.xieBeniSd, row.modularity, row.modularitySd],
      [xieBeni, quality].flatMap((values) => [plain.mean(values), plain.sd(values)]),
    );
  });

  test('can be picked, and one can choose k', async () => {
    const weak = dataSet('sim-weak-1000x50.csv.gz');
    const result = await miFuzzy(weak, {
      ...FIT_ONLY,
      exclude: ['truth'],
      k: { max: 6 },
      indices: ['xieBeni'],
      select: 'xieBeni',
      imputations: 3,
    });
    expect(result.choices).toEqual({ xieBeni: 4, modularity: null, bootstrap: null, crossValidation: null });
    expect(result.k).toBe(4);
    expect(result.selection.every((row) => row.modularity === null && row.bootstrap === null)).toBe(true);
    await expectError(
      () => miFuzzy(weak, { indices: ['xieBeni'], select: 'modularity' }),
      'invalid-option',
      /`indices` leaves out/,
    );
  });

  test('give no credit to a k whose centers coincide', async () => {
    const trial = dataSet('sim-trial-1320x18.csv.gz');
    const options = { ...FIT_ONLY, exclude: ['truth'], imputations: 2, replicates: 2 };
    const { selection, choices } = await miFuzzy(trial, { ...options, k: { min: 4, max: 6 } });
    expect(selection[2]).toMatchObject({
      k: 6,
      collapsed: 1,
      xieBeni: null,
      bootstrap: null,
      crossValidation: null,
    });
    expect(Object.values(choices)).toEqual([4, 4, 4, 4]);
    expect(codesOf(await miFuzzy(trial, { ...options, k: 6 }))).toContain('collapsed');
  });

  test('skip and count resamples with fewer than k distinct rows', async () => {
    const result = await miFuzzy(
      plain.times(30, (row) => [row === 0 ? 9 : row % 2]),
      { k: 3 },
    );
    expect(result.selection[0].skippedReplicates).toBeGreaterThan(50);
    expect(codesOf(result)).toContain('replicates-skipped');
  });

  test('come from `searchRows` rows, and then all rows get the fit that a whole search gives', async () => {
    const data = simulate.blobs({ rows: 1500, k: 3, dimensions: 4, missing: 0.1 });
    const options = { ...FIT_ONLY, exclude: ['truth'], k: { min: 2, max: 5 }, imputations: 3, burnIn: 20 };
    const [whole, sampled] = [
      await miFuzzy(data, options),
      await miFuzzy(data, { ...options, searchRows: 400 }),
    ];
    expect([whole.k, sampled.k]).toEqual([3, 3]);
    expect(sampled.labels).toEqual(whole.labels);
    expectClose(sampled.memberships.flat(), whole.memberships.flat(), 1e-4);
    expectClose(sampled.selection[1].modularity, whole.selection[1].modularity, 0.03);
    expect(sampled.reason).toContain('from 400 random rows');
    expect(whole.reason).not.toContain('random rows');
  });

  test('take modularity from a sample past 20,000 rows, and say so', async () => {
    const data = simulate.blobs({ rows: 20_500, k: 2, dimensions: 2 });
    const result = await miFuzzy(data, {
      ...FIT_ONLY,
      exclude: ['truth'],
      k: 2,
      indices: ['modularity'],
      starts: 1,
    });
    expect(codesOf(result)).toEqual(['modularity-sampled']);
    expectClose(
      result.selection[0].modularity,
      modularity(data, result.labels, { exclude: ['truth'], standardize: true }),
      0.005,
    );
  });
});

describe('data imputed elsewhere', () => {
  const options = { ...FIT_ONLY, k: 3, indices: [] };
  const longLayout = (tables, first) =>
    tables.flatMap((table, index) =>
      toRows(table).map((row, at) => ({ '.imp': index + first, '.id': at + 1, ...row })),
    );

  test('give the result of the same imputations made here, as a list or in long layout', async () => {
    const own = await miFuzzy(measures, { ...options, imputations: 3 });
    const { tables } = await impute(measures, { imputations: 3 });
    const [head, ...rest] = longLayout([measures, ...tables], 0);
    const shuffled = [head, ...rest.slice(0, 149), ...rest.slice(149).reverse()];
    const matrices = tables.map((table) => plain.transpose(Object.values(table)));
    for (const data of [tables, tables.map(toRows), matrices, longLayout(tables, 1), shuffled]) {
      const result = await miFuzzy(data, options);
      expect(result).toMatchObject({
        ids: id,
        labels: own.labels,
        memberships: own.memberships,
        centers: own.centers,
      });
      expect(result.imputation).toMatchObject({ imputer: 'supplied', imputations: 3 });
      expect(result.missingness.missingCells).toBe(own.missingness.missingCells);
    }
  });

  test.skipIf(!hasShared)("are read from mice's own output", async () => {
    const result = await miFuzzy(readColumns(shared('data/pima-imputed-long.csv')), {
      ...FIT_ONLY,
      k: 2,
      indices: [],
    });
    expectValidClustering(result, 768);
    expect([result.imputation.imputations, result.variables.length]).toEqual([5, 8]);
  });

  test('must be complete and alike', async () => {
    const table = { id: [1, 2, 3], x: [1, 2, 4] };
    await expectError(
      () => miFuzzy([table, { ...table, x: [1, null, 4] }]),
      'missing-values',
      /table 2.*"x", row 2/,
    );
    await expectError(
      () => miFuzzy([table, { id: [1, 2], x: [1, 2] }]),
      'invalid-data',
      /table 2 has 2 rows/,
    );
    await expectError(() => miFuzzy([table, { ...table, id: [1, 3, 2] }]), 'invalid-data', /id 3 in row 2/);
    await expectError(() => miFuzzy([table, { id: table.id }]), 'invalid-data', /no column "x"/);
    await expectError(() => miFuzzy([table, table], { burnIn: 5 }), 'invalid-option', /`burnIn` has no use/);
    await expectError(
      () => miFuzzy(longLayout([table, table], 1).slice(0, 5)),
      'invalid-data',
      /Imputation 2/,
    );
  });
});

describe('awkward tables', () => {
  test('complete data are not imputed', async () => {
    const stages = new Set();
    const result = await miFuzzy(dataSet('iris.csv'), { k: 3, onProgress: ({ stage }) => stages.add(stage) });
    expect(result.imputation).toEqual({
      imputer: 'none',
      imputations: 1,
      ridge: null,
      convergence: null,
      diagnostics: [],
    });
    expect(stages).not.toContain('imputing');
    expect(result.settings.replicates).toBe(50);
  });

  test('units of 1e-12 beside 1e12 change no label', async () => {
    const rescale = (column, unit) => column.map((value) => value && value * unit);
    const rescaled = await miFuzzy(
      { ...measures, X1: rescale(measures.X1, 1e-12), X2: rescale(measures.X2, 1e12) },
      quick,
    );
    const original = await miFuzzy(measures, quick);
    expect(rescaled.labels).toEqual(original.labels);
    expectClose(rescaled.memberships, original.memberships);
  });

  test('a row with nothing observed has label −1 and changes no other', async () => {
    const rows = toRows(measures);
    const result = await miFuzzy([{}, ...rows], quick);
    expectValidClustering(result, 151);
    expect(result.excluded).toEqual([{ id: 1, reason: 'nothing is observed' }]);
    expect(result.memberships).toEqual([null, ...(await miFuzzy(rows, quick)).memberships]);
  });

  test('constant, empty and identifying columns are set aside and named', async () => {
    const extra = { same: id.map(() => 5), none: id.map(() => null), name: id.map((each) => `P${each}`) };
    const result = await miFuzzy({ ...measures, ...extra }, quick);
    expect(result.setAside).toEqual([
      { column: 'same', reason: 'it is constant' },
      { column: 'none', reason: 'nothing is observed' },
      { column: 'name', reason: expect.stringContaining('identifier') },
    ]);
    expect(result.centers).toEqual((await miFuzzy(measures, quick)).centers);
  });

  test('more columns than rows finishes with a warning', async () => {
    const wide = simulate.blobs({ rows: 24, k: 2, dimensions: 50, separation: 20, missing: 0.05 });
    const result = await miFuzzy(wide, { exclude: ['truth'] });
    expect(codesOf(result)).toContain('more-columns-than-rows');
    expect(adjustedRandIndex(result.labels, wide.truth)).toBe(1);
  });

  test('column names are kept as written', async () => {
    const names = ['blood pressure', 'say "ah"', 'größe', '__proto__', 'constructor'];
    const data = Object.fromEntries(Object.values(measures).map((column, j) => [names[j], column]));
    for (const form of [data, toRows(data)]) expect((await miFuzzy(form, quick)).variables).toEqual(names);
    expect(Object.keys((await impute(data, { imputations: 1 })).tables[0])).toEqual(names);
  });

  test('a k above the number of distinct rows is an error', () =>
    expectError(
      () =>
        miFuzzy(
          plain.times(20, (row) => [row % 3]),
          { k: { max: 4 } },
        ),
      'too-few-rows',
      /4 clusters.*3 distinct rows/,
    ));
});

test('the gap is near 0 for one normal cloud and large for groups, whichever other k are tried', async () => {
  const gaps = async (data, k) => {
    const options = { exclude: ['truth'], k, indices: [], ...FIT_ONLY };
    return (await miFuzzy(data, options)).selection.map(({ gap }) => gap);
  };
  const [cloud, groups] = [1, 3].map((k) => simulate.blobs({ rows: 1000, k, dimensions: 3, separation: 8 }));
  for (const gap of await gaps(cloud, { min: 2, max: 5 })) expect(Math.abs(gap)).toBeLessThan(0.1);
  const [, atThree] = await gaps(groups, { min: 2, max: 5 });
  expect(atThree).toBeGreaterThan(0.5);
  expect(await gaps(groups, 3)).toEqual([atThree]);
});
