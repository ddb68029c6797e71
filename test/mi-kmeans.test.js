import { beforeAll, describe, expect, test } from 'vitest';
import {
  adjustedRandIndex,
  cohenKappa,
  critCF,
  impute,
  miKMeans,
  poolRegression,
  simulate,
} from '../dist/index.js';
import { decide } from '../src/methods/mi-kmeans/decisions.js';
import { assessSufficiency } from '../src/methods/mi-kmeans/sufficiency.js';
import {
  FIT_ONLY,
  FIT_ONLY_FLAGS,
  codesOf,
  expectClose,
  expectError,
  expectValidClustering,
} from './support/checks.js';
import { hasShared, readColumns, reference, shared } from './support/data.js';
import * as plain from './support/plain.js';
import { lacuna } from './support/programs.js';

const random = plain.generator(8);
const groups = plain.times(240, (row) => (row % 6 < 3 ? 0 : row % 6 < 5 ? 1 : 2));
const signal = (means) => groups.map((group) => 5 * means[group] + random.normal());
const complete = {
  a: signal([0, 1, 0]),
  noise1: signal([0, 0, 0]),
  b: signal([0, 0, 1]),
  c: signal([1, 0, 0]),
  noise2: signal([0, 0, 0]),
  d: signal([1, 1, 0]),
  e: signal([0, 1, 0.5]),
};
const data = simulate.removeCells(complete, { missing: 0.06 });
const SIGNAL = ['a', 'b', 'c', 'd', 'e'];

describe.skipIf(!hasShared)('on real data', () => {
  test.each(reference('critcf').runs)(
    "a $search search by $distance distance and $centers reaches 99% of miclust's CritCF in every cell",
    async (run) => {
      const options = {
        ...FIT_ONLY,
        k: { min: 2, max: 4 },
        search: run.search,
        distance: run.distance,
        center: run.centers.slice(0, -1),
      };
      const { searches } = await miKMeans(readColumns(shared('data/pima-imputed-long.csv')), options);
      run.critCF.forEach((row, imputation) =>
        row.forEach((value, at) => expect(searches[imputation][at].critCF).toBeGreaterThan(0.99 * value)),
      );
    },
  );

  test('pbc runs with its mixed columns, and says when a few categories take over', async () => {
    const pbc = readColumns(shared('data/pbc.csv'));
    const options = { columns: Object.keys(pbc).slice(4), categorical: ['stage', 'ascites'], imputations: 5 };
    const result = await miKMeans(pbc, options);
    expectValidClustering(result, 418);
    expect(codesOf(result)).toContain('coarse-variables');
    expect((await miKMeans(pbc, { ...options, ...FIT_ONLY, search: 'none' })).features).toEqual(
      expect.arrayContaining(['age', 'sex=m', 'ascites=1', 'stage=4']),
    );
    expect(
      lacuna([
        'mi-kmeans',
        shared('data/pbc.csv'),
        '--imputations',
        '3',
        '--outcome',
        'sex',
        '--adjust',
        'age,trt',
        ...FIT_ONLY_FLAGS,
      ]).stdout,
    ).toMatch(/OR \(95% CI\)[^]*cluster 0 +Reference\s+cluster 1 +\d/);
  });
});

describe('the search', () => {
  test.each(['backward', 'forward'])('%s keeps the signal and drops the noise', async (search) => {
    const result = await miKMeans(data, { search, imputations: 5 });
    expect([result.k, result.variables]).toEqual([3, SIGNAL]);
    expect(adjustedRandIndex(result.labels, groups)).toBeGreaterThan(0.97);
  });

  test.each([
    ['manhattan', 'mean'],
    ['manhattan', 'median'],
    ['euclidean', 'mean'],
  ])(
    'reports the true CritCF of what it found, and misses no better set (%s, %s)',
    async (distance, center) => {
      const metric = { distance, center };
      const [[found]] = (await miKMeans(complete, { ...FIT_ONLY, k: 3, ...metric })).searches;
      const names = Object.keys(complete);
      const subsets = plain.times(127, (bits) => names.filter((_, j) => ((bits + 1) >> j) & 1));
      const best = Math.max(...subsets.map((columns) => critCF(complete, groups, { columns, ...metric })));
      expectClose(found.critCF, best, 1e-12);
    },
  );

  test('among 45 variables, where few candidates are run to their end, it still finds the five that matter', async () => {
    const noise = plain.transpose(plain.generator(8).matrix(150, 45));
    const truth = plain.times(150, (row) => row % 3);
    const shifted = (values, j) =>
      values.map(
        (value, row) =>
          value +
          (j % 9 === 4 ? 6 * plain.sd(values) * (((truth[row] + j) % 3) + (j % 2) * (truth[row] === 0)) : 0),
      );
    const wide = Object.fromEntries(noise.map((values, j) => [`v${j}`, shifted(values, j)]));
    const signal = [4, 13, 22, 31, 40].map((j) => `v${j}`);
    const [[found]] = (await miKMeans(wide, { k: 3, structure: false, bootstraps: 0 })).searches;
    expect(found.variables).toEqual(signal);
    expectClose(
      found.critCF,
      plain.critCF(plain.standardize(plain.transpose(signal.map((name) => wide[name]))), truth, {
        distance: 'manhattan',
        center: 'mean',
      }),
      1e-10,
    );
  });

  test('can be capped, stopped early, or skipped', async () => {
    const kept = async (options) => (await miKMeans(complete, { ...FIT_ONLY, k: 3, ...options })).variables;
    for (const search of ['backward', 'forward'])
      expect((await kept({ search, maxVariables: 3 })).length).toBeLessThanOrEqual(3);
    expect(await kept({ stopEarly: true })).toEqual(SIGNAL);
    expect(await kept({ search: 'none', start: 'complete-linkage' })).toEqual(Object.keys(complete));
    expect(await kept({ keep: ['NOISE1', 'a'] })).toEqual(['a', 'noise1']);
    await expectError(() => kept({ search: 'none', maxVariables: 2 }), 'invalid-option', /`maxVariables`/);
  });

  test('stopping early ends at the first step without gain, where the whole path goes on', async () => {
    // The two-valued column is the best single one, and any second makes it worse; many of the others beat it.
    const strong = Object.fromEntries(plain.times(14, (j) => [`x${j}`, signal([0, 0.8, 0.8])]));
    const table = { flag: groups.map((_, row) => Math.floor(row / 120)), ...strong };
    const found = async (stopEarly) =>
      (await miKMeans(table, { k: 2, search: 'forward', stopEarly })).searches[0][0];
    const alone = (2 / 3) ** ((1 + Math.log2(3)) / 2);
    expect(await found(true)).toEqual({ variables: ['flag'], critCF: expect.closeTo(alone, 10) });
    expect((await found(false)).critCF).toBeGreaterThan(alone + 0.1);
  });
});

describe('the decisions, by hand', () => {
  const found = (value, ...variables) => ({ critCF: value, variables });
  const searches = [
    [found(0.6, 0, 1), found(0.59, 0)],
    [found(0.3, 0, 2), found(0.29, 0)],
    [found(0.4, 0, 1, 3), found(0.9, 0)],
    [found(0.5, 0), found(0.49, 0)],
  ];
  const rule = { select: 'wins', keep: 0.5, variableCount: 4 };

  test('k by its wins or its median; variables by a share or the median count', () => {
    const decision = decide(searches, [2, 3], rule);
    expect(decision).toMatchObject({ k: 2, shares: [1, 0.5, 0.25, 0.25], variables: [0, 1] });
    expect(decision.selection[0]).toMatchObject({
      wins: 0.75,
      critCF: 0.45,
      critCFMin: 0.3,
      critCFLowerQuartile: 0.375,
      variables: 2,
    });
    expect(decide(searches, [2, 3], { ...rule, select: 'median' }).k).toBe(3);
    expect(decide(searches, [2, 3], { ...rule, keep: 0.75 }).variables).toEqual([0]);
    expect(decide(searches, [2, 3], { ...rule, keep: 'median' }).variables).toEqual([0, 1]);
  });

  test('the same shares are doubtful from 4 imputations, and only an even split is from 40', () => {
    const assess = (all) => assessSufficiency(all, [2, 3], rule, decide(all, [2, 3], rule), [...'wxyz']);
    expect(assess(searches)).toMatchObject({
      enough: false,
      doubtfulVariables: ['x', 'y', 'z'],
      message: expect.stringContaining('decided k'),
    });
    const many = assess(plain.times(10, () => searches).flat());
    expect([many.doubtfulVariables, many.message.includes('decided k')]).toEqual([['x'], false]);
    expect(many.running.at(-1)).toEqual({ imputations: 40, k: 2, variables: 2, wins: 0.75 });
  });
});

describe('the result', () => {
  const died = groups.map((group, row) =>
    row % 20 === 0 ? null : random.uniform() < [0.2, 0.5, 0.2][group] ? 'yes' : 'no',
  );
  const age = groups.map((_, row) => (row % 15 === 0 ? null : 60 + 10 * random.normal()));
  const options = { k: { min: 1, max: 4 }, imputations: 6 };
  let result;
  beforeAll(async () => {
    result = await miKMeans({ ...data, died, age }, { ...options, outcome: 'died', adjust: ['age'] });
  });

  test('is valid plain data, and its settings repeat it on any number of workers', async () => {
    expectValidClustering(result, 240);
    expect(result.selection[0]).toMatchObject({ k: 1, wins: 0, critCF: null });
    expect(await miKMeans({ ...data, died, age }, { ...result.settings, workers: 2 })).toEqual(result);
  });

  test("has the vote, its kappas, and the paper's table 2", () => {
    expect(result.certainty).toEqual(
      result.labels.map(
        (label, row) => result.imputationLabels.filter((labels) => labels[row] === label).length / 6,
      ),
    );
    expect(result.kappas).toEqual(result.imputationLabels.map((labels) => cohenKappa(labels, result.labels)));
    expect(Math.min(...result.kappas)).toBeGreaterThan(0.9);
    result.assignment.forEach(({ min, median }, c) => {
      const own = result.certainty.filter((_, row) => result.labels[row] === c);
      expect([min, median]).toEqual([Math.min(...own), plain.median(own)]);
    });
  });

  test('has the complete-case run', async () => {
    const rows = [...groups.keys()].filter((row) =>
      Object.values(data).every((column) => column[row] !== null),
    );
    const alone = await miKMeans(
      Object.fromEntries(
        Object.entries(data).map(([name, column]) => [name, rows.map((row) => column[row])]),
      ),
      options,
    );
    expect(result.completeCases).toMatchObject({
      rows: rows.length,
      fit: { k: alone.k, variables: alone.variables, selection: alone.selection },
    });
    expect(rows.map((row) => result.completeCases.fit.labels[row])).toEqual(alone.labels);
  });

  test('has the outcome regressed on the clusters, which it did not shape', async () => {
    expect((await miKMeans(data, options)).votes).toEqual(result.votes);
    const { family, event, terms, rows } = result.regression;
    expect([family, event, rows, terms.map(({ term }) => term)]).toEqual([
      'logistic',
      'yes',
      240,
      ['(Intercept)', 'cluster=1', 'cluster=2', 'age'],
    ]);
    // The true odds ratios are 4, 1 and 1.
    terms
      .slice(1)
      .forEach(({ oddsRatio }, j) =>
        expect(oddsRatio.lower < [4, 1, 1][j] && [4, 1, 1][j] < oddsRatio.upper).toBe(true),
      );
    expect(terms[1].oddsRatio.lower).toBeGreaterThan(1);
  });

  test('gives the regression that poolRegression does from its labels', async () => {
    const score = groups.map((group) => group + random.normal());
    const { tables } = await impute({ ...data, score }, { imputations: 3 });
    const own = await miKMeans(tables, { k: 3, outcome: 'score', adjust: ['noise1'] });
    expect(own.regression).toMatchObject(
      poolRegression(tables, { outcome: 'score', adjust: ['noise1'], clusters: own.imputationLabels }),
    );
    await expectError(() => miKMeans(data, { adjust: ['a'] }), 'invalid-option', /needs an `outcome`/);
    await expectError(
      () => miKMeans(data, { outcome: 'a', columns: ['a', 'b'] }),
      'invalid-option',
      /"a" is the `outcome`/,
    );
  });
});

test('the normal model can feed it too, and units change no label', async () => {
  const options = { ...FIT_ONLY, k: 3, imputations: 3 };
  const scaled = {
    ...data,
    a: data.a.map((value) => value && value * 1e-12),
    b: data.b.map((value) => value && value * 1e12),
  };
  for (const imputer of ['normal', 'chained']) {
    const result = await miKMeans(data, { ...options, imputer });
    expect(result.imputation.imputer).toBe(imputer);
    expect((await miKMeans(scaled, { ...options, imputer })).labels).toEqual(result.labels);
  }
});
