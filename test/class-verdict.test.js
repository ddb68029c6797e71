// latentClasses' headline: distinct groups, ordered classes, or no evidence of groups.
import { describe, expect, test } from 'vitest';
import { latentClasses } from '../dist/index.js';
import { report } from '../dist/report.js';
import { codesOf, expectClose, expectValidClustering } from './support/checks.js';
import { hasShared, readColumns, shared, trap } from './support/data.js';
import { generator, times } from './support/plain.js';

const QUICK = { bootstraps: 0, standardErrors: false, starts: 4, k: { max: 3 }, pairs: 'none', workers: 0 };
const ofTrap = (name, more) => latentClasses(trap(name), { ...QUICK, exclude: ['truth'], ...more });
const headlineOf = (result) => /class="headline">([^<]*)/.exec(report(result))[1];
const columnsOf = (count, make) => Object.fromEntries(times(count, (j) => [`x${j}`, make(j)]));

test.each([
  ['binary-three-classes', 'distinct', /^Found 3 distinct groups\.$/],
  ['likert-one-trait', 'ordered', /^Found \d ordered classes that may be levels of one trait\.$/],
  ['binary-independent-no-groups', 'none', /^No evidence of groups: one class/],
])('%s is judged %s', async (name, kind, headline) => {
  const result = await ofTrap(name);
  expectValidClustering(result, 400);
  expect(result.verdict.kind).toBe(kind);
  expect(headlineOf(result)).toMatch(headline);
});

test('the trait has the BIC of a two-parameter logistic model, whichever way the items point', async () => {
  const data = trap('binary-three-classes');
  for (const name of ['X1', 'X3', 'X5', 'X7'])
    data[name] = data[name].map((value) => (value === null ? null : 1 - value));
  const { verdict, selection } = await latentClasses(data, { ...QUICK, exclude: ['truth'], robust: false });
  // By R's optim on the marginal likelihood of the items as they were, with nodes from −7 to 7 in steps of 0.05.
  expect(Math.abs(verdict.traitBic + 3782.7666)).toBeLessThan(0.01);
  expectClose(verdict.classesBic, selection[2].bic);
});

test('two traits beat one, and are still no groups', async () => {
  const { normal, matrix } = generator('two traits');
  const traits = matrix(1000, 2);
  const data = columnsOf(12, (j) => traits.map((each) => Number(1.3 * each[j % 2] + normal() > 0)));
  const result = await latentClasses(data, { ...QUICK, k: 4 });
  expect(result.verdict).toMatchObject({ kind: 'none', inOrder: false, littlePower: false });
  expect(headlineOf(result)).toMatch(/one trait does not explain, but no evidence that they are distinct/);
});

test('classes that are forced on independent items are a mere cut', async () => {
  const result = await ofTrap('binary-independent-no-groups', { k: 2 });
  expect(headlineOf(result)).toBe('No evidence of groups; this is a cut into 2 parts.');
});

describe('where the test has little power', () => {
  const { normal, uniform } = generator('little power');
  test.each([
    ['coarse columns', columnsOf(4, () => times(400, (row) => Number(uniform() < (row % 2 ? 0.8 : 0.2))))],
    ['rows', columnsOf(3, () => times(30, normal))],
  ])('for few %s, nothing says that it found no groups', async (lack, data) => {
    const result = await latentClasses(data, { ...QUICK, k: 2 });
    expect([result.structure.found, result.verdict.littlePower]).toEqual([false, true]);
    expect(result.warnings.find(({ code }) => code === 'no-structure').message).toContain(`so few ${lack}`);
    expect(report(result)).not.toMatch(/No clear|No evidence|no more clustered/);
  });

  test('an untested table is not given two classes for that', async () => {
    const { k, structure } = await latentClasses({ x: times(16, normal) }, { ...QUICK, k: { max: 2 } });
    expect([k, structure.found]).toEqual([1, null]);
  });
});

describe('two sexes', () => {
  const { normal, uniform } = generator('two sexes');
  const sex = times(300, (row) => row % 2);
  const labs = (shift) =>
    columnsOf(4, (j) => sex.map((each, row) => normal() + (j < 2 ? 5 * each : shift * (row % 4 < 2))));
  const items = columnsOf(10, () => sex.map((each) => Number(uniform() < (each ? 0.85 : 0.15))));
  const adjusted = { ...QUICK, covariance: 'EEI', k: { max: 2 }, covariates: ['sex'] };

  test('that differ in their labs are groups, unless sex is a covariate', async () => {
    const data = labs(0);
    expect((await latentClasses(data, { ...adjusted, covariates: undefined })).verdict.kind).toBe('distinct');
    const { k, structure, verdict } = await latentClasses({ ...data, sex }, adjusted);
    expect([k, structure.found, structure.leftOut, verdict.kind]).toEqual([1, false, [], 'none']);
  });

  test('hide no groups that lie within each', async () => {
    const { k, verdict } = await latentClasses({ ...labs(4), sex }, adjusted);
    expect([k, verdict.kind]).toEqual([2, 'distinct']);
  });

  test('that differ on yes/no items leave those untested, by name', async () => {
    const { k, structure } = await latentClasses({ ...items, sex }, adjusted);
    expect([k, structure.found, structure.leftOut]).toEqual([1, null, Object.keys(items)]);
    expect(structure.message).toMatch(/cannot allow for the `covariates` in "x0"/);
  });

  test('that predict the class count for neither the classes nor the trait', async () => {
    const plain = await latentClasses(items, { ...QUICK, k: 2 });
    const { verdict } = await latentClasses({ ...items, sex }, { ...QUICK, k: 2, membership: ['sex'] });
    expect(Math.abs(verdict.classesBic - plain.selection[0].bic)).toBeLessThan(0.1);
  });
});

test('a result without a verdict, as 0.2.0 saved it, keeps its headline', async () => {
  const saved = await ofTrap('likert-one-trait', { k: 2 });
  delete saved.verdict;
  delete saved.closeCall;
  expect(codesOf(saved)).toContain('no-structure');
  expect(headlineOf(saved)).toBe('No clear classes; this is a cut into 2 parts.');
});

test.skipIf(!hasShared).each([
  ['data/carcinoma', [], 'ordered'],
  ['studies/cheating', ['GPA'], 'ordered'],
])('one trait fits %s as well as classes do', async (name, exclude, kind) => {
  const { verdict } = await latentClasses(readColumns(shared(`${name}.csv`)), { ...QUICK, exclude });
  expect(verdict).toMatchObject({ kind, littlePower: true, inOrder: true });
  expect(verdict.traitBic).toBeGreaterThan(verdict.classesBic);
});
