// Whether the classes are the same in each group.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { latentClasses } from '../dist/index.js';
import { report } from '../dist/report.js';
import { FIT_ONLY, codesOf, expectClose, expectError, expectPlainData } from './support/checks.js';
import { hasShared, readColumns, shared } from './support/data.js';
import { generator, sum, times } from './support/plain.js';

const QUICK = { ...FIT_ONLY, k: 2, starts: 3, standardErrors: false, workers: 0, invariance: 'sex' };
const TEXTBOOK = { ...QUICK, robust: false, tolerance: 1e-12 };

/** Six yes/no items in two classes. Men are in the first class `tilt` more often, and say yes to item b `shift` more often. */
function answers(seed, { tilt = 0, shift = 0, rows = 900 } = {}) {
  const { uniform } = generator(`invariance ${seed}`);
  return times(rows, (row) => {
    const isMan = row % 3 === 0;
    const chance = uniform() < 0.5 + (isMan ? tilt : 0) ? 0.1 : 0.7;
    const item = (name) => [name, Number(uniform() < chance + (isMan && name === 'b' ? shift : 0))];
    return { sex: isMan ? 'male' : 'female', ...Object.fromEntries([...'abcdef'].map(item)) };
  });
}

test('with one class and one item is the G-test of their cross-table', async () => {
  const cells = { sex: ['f', 'f', 'm', 'm'], item: [0, 1, 0, 1], n: [30, 10, 20, 40] };
  const { invariance } = await latentClasses(cells, { ...TEXTBOOK, k: 1, frequencyWeights: 'n' });
  const expected = [20, 20, 30, 30];
  const statistic = 2 * sum(cells.n.map((count, at) => count * Math.log(count / expected[at])));
  expectClose([invariance.tests.classes.statistic, invariance.tests.classes.df], [statistic, 1]);
  // R's pchisq(17.26092, 1, lower.tail = FALSE).
  expectClose(invariance.tests.classes.pValue / 3.258196e-5, 1, 1e-4);
  expect([invariance.tests.shares, invariance.groups.map(({ subjects }) => subjects)]).toEqual([
    null,
    [40, 60],
  ]);
});

test('the three models are the pooled fit, the group in `membership`, and each group fitted alone', async () => {
  const data = answers(1, { tilt: 0.2, shift: 0.25 });
  const alone = { ...TEXTBOOK, invariance: undefined, columns: [...'abcdef'] };
  const fits = await Promise.all([
    latentClasses(data, alone),
    latentClasses(data, { ...alone, membership: ['sex'] }),
    ...['female', 'male'].map((group) =>
      latentClasses(
        data.filter(({ sex }) => sex === group),
        alone,
      ),
    ),
  ]);
  const [pooled, shares, ...own] = fits.map(({ logLikelihood }) => logLikelihood);
  const { models } = (await latentClasses(data, TEXTBOOK)).invariance;
  expectClose(
    models.map(({ logLikelihood }) => logLikelihood),
    [pooled, shares, sum(own)],
  );
  expect(models.map(({ parameterCount }) => parameterCount)).toEqual([13, 14, 26]);
});

test.each([
  [{}, 'same', []],
  [{ tilt: 0.25 }, 'shares-differ', []],
  [{ tilt: 0.25, shift: 0.28 }, 'classes-differ', ['b']],
])('groups that differ by %j get the verdict %s', async (truth, verdict, differing) => {
  const result = await latentClasses(answers(2, truth), QUICK);
  const { items } = result.invariance;
  expectPlainData(result);
  expect(result.invariance.verdict).toBe(verdict);
  expect(items.filter(({ differs }) => differs).map(({ column }) => column)).toEqual(differing);
  expect(codesOf(result).includes('not-invariant')).toBe(differing.length > 0);
  expect(result.variables).not.toContain('sex');
});

test('a class that one group lacks is a difference in shares, and no column is blamed', async () => {
  const result = await latentClasses(answers(6, { tilt: 0.5 }), QUICK);
  const { verdict, items, tests } = result.invariance;
  expect([verdict, tests.classes, items.some(({ test }) => test)]).toEqual(['shares-differ', null, false]);
  expect(codesOf(result)).toContain('invariance-in-doubt');
});

test('copies of a subject in one sampling unit add no evidence', async () => {
  const data = answers(3, { tilt: 0.1, rows: 400 }).map((row, unit) => ({ ...row, unit }));
  const [once, thrice] = await Promise.all(
    [data, [...data, ...data, ...data]].map((rows) => latentClasses(rows, { ...TEXTBOOK, psu: 'unit' })),
  );
  for (const name of ['shares', 'classes']) {
    const [a, b] = [once, thrice].map(({ invariance }) => invariance.tests[name]);
    expectClose(
      [b.statistic / a.statistic, b.designEffect / a.designEffect, b.pValue],
      [3, 3, a.pValue],
      1e-3,
    );
  }
});

test('a subject without a group keeps a class and is counted; names stay text in the report', async () => {
  const data = answers(4).map((row, at) => ({ ...row, sex: at < 7 ? null : `<b>${row.sex}` }));
  const result = await latentClasses(data, QUICK);
  expect([result.invariance.missing, result.labels.includes(-1)]).toEqual([7, false]);
  expect(codesOf(result)).toContain('missing-groups');
  const page = report(result);
  expect(page).toContain('Measurement invariance across sex');
  expect(page).not.toContain('<b>male');
  expect((await latentClasses(data, result.settings)).invariance).toEqual(result.invariance);
});

test.each([
  [{ membership: ['a'] }, 'invalid-option', /`membership`/],
  [{ factors: 1 }, 'invalid-option', /`factors`/],
  [{ covariates: ['sex'] }, 'invalid-option', /"sex".*`covariates`/],
  [{ invariance: 'rare' }, 'too-few-rows', /"rare".*true/],
  [{ invariance: 'site' }, 'too-large', /30 groups/],
  [{ psu: 'sex' }, 'too-few-rows', /two or more sampling units/],
])('%j is refused', async (options, code, pattern) => {
  const data = answers(5, { rows: 300 }).map((row, at) => ({ ...row, rare: String(at < 3), site: at % 30 }));
  const columns = [...'bcdef'];
  await expectError(() => latentClasses(data, { ...QUICK, columns, ...options }), code, pattern);
});

describe.skipIf(!hasShared)('on shared data', () => {
  test("tobacco by school level has poLCA's likelihoods", async () => {
    const { tables } = JSON.parse(readFileSync(shared('reference/studies.json'), 'utf8'));
    const options = { ...TEXTBOOK, invariance: 'SCH_LEV', exclude: ['SEX', 'SCH_ID'] };
    const { invariance } = await latentClasses(readColumns(shared('studies/tobacco.csv')), options);
    const wanted = Object.entries(tables).filter(([name]) => name.startsWith('tobacco'));
    expect(wanted).toHaveLength(2);
    wanted.forEach(([, { logLikelihood, parameters }], at) => {
      const model = invariance.models[at + 1];
      expect(Math.abs(model.logLikelihood - logLikelihood)).toBeLessThan(0.01);
      expect(model.parameterCount).toBe(parameters);
    });
  });
});
