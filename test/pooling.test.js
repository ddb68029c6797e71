import { describe, expect, test } from 'vitest';
import {
  describeClusters,
  impute,
  kMeans,
  miFuzzy,
  poolRegression,
  rubinsRules,
  simulate,
} from '../dist/index.js';
import { chiSquareTail, fTail, logGamma, tCritical } from '../src/statistics/distributions.js';
import { poolComparisons } from '../src/synthesize/compare.js';
import { codesOf, expectClose, expectError, expectPlainData } from './support/checks.js';
import { hasShared, readColumns, reference, shared } from './support/data.js';
import * as plain from './support/plain.js';

const mice = reference('pooling');
const pima = () => readColumns(shared('data/pima-imputed-long.csv'));

test.each(Object.entries({ chiSquare: chiSquareTail, f: fTail, tCritical, logGamma }))(
  "%s agrees with R's, far into the tail",
  (name, ours) => {
    for (const row of reference('base-r')[name]) expectClose(ours(...row.slice(0, -1)) / row.at(-1), 1, 1e-8);
  },
);

describe('rubinsRules', () => {
  test('by hand', () => {
    // Within 4, between 1, total 4 + 4/3; λ = 1/4, so the old df is 32, and the observed df 21/23 · 20 · 3/4.
    const pooled = rubinsRules([1, 2, 3], [2, 2, 2], { completeDf: 20 });
    const df = 1 / (1 / 32 + 23 / 315);
    expectClose(
      [pooled.estimate, pooled.standardError ** 2, pooled.df, pooled.fmi],
      [2, 16 / 3, df, (1 / 3 + 2 / (df + 3)) / (4 / 3)],
      1e-12,
    );
    expectClose(rubinsRules([1, 2, 3], [2, 2, 2]).df, 32, 1e-12);
  });

  test('stays finite without spread, and refuses what is no estimate', async () => {
    expect(rubinsRules([5, 5], [1, 1])).toMatchObject({
      df: null,
      fmi: 0,
      upper: expect.closeTo(6.959964, 6),
    });
    expect(rubinsRules([5], [1], { completeDf: 9 })).toMatchObject({
      df: 9,
      upper: expect.closeTo(7.262157, 6),
    });
    expectPlainData(rubinsRules([5, 5], [0, 0]));
    expectPlainData(rubinsRules([5, 6], [0, 0], { completeDf: 9 }));
    await expectError(() => rubinsRules([1, NaN], [1, 1]), 'invalid-data');
  });
});

describe('poolRegression', () => {
  test.skipIf(!hasShared).each([
    ['linear', { outcome: 'insulin', adjust: ['glucose', 'mass'] }],
    ['logistic', { outcome: 'diabetes', adjust: ['glucose', 'insulin', 'triceps'] }],
  ])("agrees with mice's %s regression", (family, options) => {
    const pooled = poolRegression(pima(), options);
    expect(pooled).toMatchObject({ family, event: family === 'logistic' ? 'pos' : null });
    // One woman has a skinfold of 99 mm.
    expect(pooled.warnings.filter(({ message }) => !/"triceps" has 99/.test(message))).toEqual([]);
    mice[family].terms.forEach((expected, j) => {
      const { term, estimate, standardError, df, p, fmi } = pooled.terms[j];
      expect(term).toBe(expected.term);
      expectClose(
        [estimate, standardError, df, p, fmi],
        ['estimate', 'std.error', 'df', 'p.value', 'fmi'].map((field) => expected[field]),
      );
    });
  });

  const twoByTwo = (counts) => ({
    y: counts.flatMap((count, cell) => new Array(count).fill(cell % 2)),
    arm: counts.flatMap((count, cell) => new Array(count).fill('ab'[cell >> 1])),
  });

  test("gives a 2 × 2 table its cross ratio, and the standard error that R's glm prints", () => {
    const [, term] = poolRegression(twoByTwo([30, 10, 15, 20]), { outcome: 'y', adjust: ['arm'] }).terms;
    expect(term.term).toBe('arm=b');
    expectClose([term.oddsRatio.estimate, term.standardError], [4, 0.49999977021167], 1e-9);
  });

  test.each([[[30, 0, 0, 20]], [[30, 10, 0, 20]]])(
    'warns of separation in %j, and stays finite',
    (counts) => {
      const pooled = poolRegression(twoByTwo(counts), { outcome: 'y', adjust: ['arm'] });
      expect(codesOf(pooled)).toEqual(['separation']);
      expect(pooled.terms[1].estimate).toBeGreaterThan(2);
      expectPlainData(pooled);
    },
  );

  test('names what cannot be fitted', async () => {
    const table = {
      y: [1, 2, 4, 3, 7],
      a: [1, 2, 3, 4, 5],
      b: [2, 4, 6, 8, 10],
      gap: [1, null, 2, 3, 4],
      kind: [...'pqrpq'],
    };
    await expectError(
      () => poolRegression(table, { outcome: 'y', adjust: ['a', 'b'] }),
      'fit-failed',
      /"b".*follows from/,
    );
    await expectError(
      () => poolRegression(table, { outcome: 'y', adjust: ['gap'] }),
      'missing-values',
      /"gap", row 2/,
    );
    await expectError(() => poolRegression(table, { outcome: 'kind' }), 'invalid-data', /3 levels/);
    await expectError(
      () => poolRegression(table, { outcome: 'y', family: 'logistic' }),
      'invalid-data',
      /two values/,
    );
    await expectError(
      () => poolRegression(table, { outcome: 'y', clusters: [[0, 1]] }),
      'invalid-option',
      /5 labels/,
    );
  });
});

describe('describeClusters', () => {
  test.skipIf(!hasShared)("agrees with R's ANOVA and chi-square", () => {
    const { pressure, age, diabetes } = pima();
    const first = { pressure: pressure.slice(0, 768), older: age.slice(0, 768).map((years) => years >= 30) };
    const [anova, chiSquare] = describeClusters(first, {
      labels: diabetes.slice(0, 768).map((each) => Number(each === 'pos')),
    }).columns.map(({ raw }) => raw);
    expectClose([anova.statistic, anova.p / mice.anova.p], [mice.anova.f, 1]);
    expectClose([chiSquare.statistic, chiSquare.p / mice.chiSquare.p], [mice.chiSquare.statistic, 1]);
  });

  test('by hand, for the result of a part', async () => {
    const table = {
      x: [1, 2, 3, 11, 13],
      z: [5, null, 7, 1, 2],
      smokes: [0, 0, 1, 1, null],
      name: [...'abcde'],
    };
    const { columns, skipped, note } = describeClusters(table, await kMeans(table, { k: 2, columns: ['x'] }));
    expect(columns[0]).toMatchObject({
      clustered: true,
      raw: { counts: [3, 2], means: [2, 12], sds: [1, Math.SQRT2], statistic: 90 },
    });
    expect(columns[1]).toMatchObject({
      clustered: false,
      missing: expect.closeTo(0.2),
      imputed: null,
      raw: { counts: [2, 2], means: [6, 1.5] },
    });
    expect(columns[2]).toMatchObject({
      levels: [0, 1],
      raw: {
        test: 'chiSquare',
        shares: [
          [2 / 3, 0],
          [1 / 3, 1],
        ],
        sparse: true,
      },
    });
    expect(skipped).toEqual([{ column: 'name', reason: 'it looks like an identifier' }]);
    expect(note).toMatch(/only descriptive/);
  });

  test("on imputed data averages each imputation's values by its own labels", async () => {
    const { id, truth, ...measures } = simulate.blobs({ separation: 3, missing: 0.15 });
    const { tables } = await impute(measures, { imputations: 4 });
    const result = await miFuzzy(
      { id, truth, ...measures },
      { k: 3, indices: [], imputations: 4, exclude: ['truth'] },
    );
    const inCluster = (c) =>
      plain.mean(
        tables.map((table, at) =>
          plain.mean(table.X1.filter((_, row) => result.imputationLabels[at][row] === c)),
        ),
      );
    const own = result.description.columns.find(({ column }) => column === 'X1');
    expectClose(own.imputed.means, [0, 1, 2].map(inCluster), 1e-12);
    expect(describeClusters(tables, result, { columns: ['X1'] }).columns).toEqual([own]);
    expect(describeClusters({ id, truth, ...measures }, result)).toEqual(result.description);
    await expectError(
      () => describeClusters({ id: id.toReversed(), truth }, result),
      'invalid-data',
      /Row 1 has id 300/,
    );
    await expectError(() => describeClusters({ x: [1] }, result), 'invalid-data', /300 subjects/);
  });

  test('combines the tests of the imputations by D2', () => {
    // Roots 2, 3, 4: r = 4/3, D2 = (29/3 − 2r)/(1 + r) = 3, on 1 and 2·(7/4)² df.
    const each = [4, 9, 16].map((statistic) => ({
      counts: [],
      means: null,
      sds: null,
      shares: null,
      test: 'chiSquare',
      statistic,
      df: 1,
      p: 0,
    }));
    expectClose(poolComparisons(each).p, fTail(3, 1, 6.125), 1e-12);
  });
});
