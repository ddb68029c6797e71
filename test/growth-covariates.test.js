import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { growthMixture, inspect, predict, toRows } from '../dist/index.js';
import { report } from '../dist/report.js';
import { codesOf, expectClose, expectError, expectPlainData } from './support/checks.js';
import { dataSet, fault, hasShared, readColumns, reference, shared } from './support/data.js';

const BARE = { structure: false, bootstraps: 0, workers: 0 };
const TEXTBOOK = { ...BARE, robust: false, degree: 1, random: 'slope', starts: 4, tolerance: 1e-13 };
const BY_CLASS = { k: 2, slopeCovariates: ['arm'], classCovariates: ['arm'], membership: ['age'] };
const DESIGN = { samplingWeights: 'weight', strata: 'stratum', psu: 'psu' };
const trial = dataSet('sim-trial.csv.gz');
const inR = reference('growth-covariates');

const inClass = (rows, field, c) => rows.map((row) => row[field][c]);
const warningOf = ({ warnings }, code) => warnings.find((each) => each.code === code)?.message;
const saved = ({ model }) => JSON.parse(JSON.stringify(model));
const withColumn = (name, cell) => ({ ...trial, [name]: toRows(trial).map(cell) });

describe('one class equals lme4', () => {
  test.each([
    ['quadratic', { degree: 2, random: 'quadratic', covariates: ['arm'] }],
    ['bySlope', { covariates: ['age'], slopeCovariates: ['arm'] }],
  ])('%s', async (name, options) => {
    const result = await growthMixture(trial, { ...TEXTBOOK, k: 1, ...options });
    const { logLikelihood, parameters, estimates, errors } = inR[name];
    expectClose(result.logLikelihood, logLikelihood, 1e-9);
    expect(result.parameterCount).toBe(parameters);
    expectClose(inClass(result.parameters.slice(1), 'estimates', 0), estimates, 1e-4);
    expectClose(inClass(result.parameters.slice(1), 'standardErrors', 0), errors, 1e-4);
    expect([result.format, result.model.format]).toEqual([2, 2]);
  });
});

describe('effects by class, with membership', () => {
  test.each([
    ['classes', {}],
    ['survey', DESIGN],
  ])('equal a plain likelihood in R: %s', async (name, design) => {
    const result = await growthMixture(trial, { ...TEXTBOOK, ...BY_CLASS, ...design });
    const expected = inR[name];
    const byClass = (field) => [0, 1].flatMap((c) => inClass(result.parameters.slice(1, 5), field, c));
    expectPlainData(result);
    expect(result.parameterCount).toBe(14);
    expectClose(byClass('estimates'), expected.coefficients, 1e-4);
    expectClose(byClass('standardErrors'), expected.errors, 1e-4);
    expectClose(
      [result.parameters[0].estimates[1], result.curves[1].share],
      [expected.share, expected.share],
      1e-5,
    );
    const [age] = result.membership.terms;
    expectClose(
      [age.logOddsRatios[1], age.standardErrors[1]],
      [expected.logOddsRatio, expected.logOddsRatioError],
      1e-5,
    );
    expect(result.effectTests.map(({ on, hypothesis, df }) => [on, hypothesis, df])).toEqual([
      ['level', 'equal', 1],
      ['slope', 'none', 2],
      ['slope', 'equal', 1],
    ]);
    expectClose(
      result.effectTests.map(({ statistic }) => statistic),
      expected.tests,
      1e-4,
    );
    expectClose(
      result.effectTests.map(({ pValue }) => pValue),
      expected.pValues,
      1e-5,
    );
  });

  test('the curves hold at `curvesAt`, and effects on the level at `timeOrigin`', async () => {
    const result = await growthMixture(
      withColumn('time', ({ time }) => time + 70),
      { ...TEXTBOOK, ...BY_CLASS },
    );
    const [intercept, slope, ofArm, bySlope] = inR.classes.coefficients;
    const treated = trial.arm.filter((arm) => arm === 'drug').length / trial.arm.length;
    expect(result.timeOrigin).toBe(70);
    expectClose(
      inClass(result.parameters.slice(1, 5), 'estimates', 0),
      [intercept, slope, ofArm, bySlope],
      1e-4,
    );
    expect(result.curvesAt).toEqual([{ term: 'arm=drug', value: expect.closeTo(treated, 12) }]);
    const { time, fitted } = result.curves[0];
    expectClose(
      fitted,
      time.map((each) => intercept + ofArm * treated + (slope + bySlope * treated) * (each - 70)),
      1e-4,
    );
  });

  test('a saved model repeats the fit, and is checked', async () => {
    const data = withColumn('age', ({ id, age }) => (id % 20 === 0 ? null : age));
    const result = await growthMixture(data, {
      ...TEXTBOOK,
      ...BY_CLASS,
      degree: 2,
      random: 'quadratic',
      tolerance: 1e-7,
    });
    expect(result.labels).not.toContain(-1);
    expect(warningOf(result, 'missing-covariates')).toMatch(/12 subjects/);
    const again = await predict(saved(result), data);
    expectClose(again.posterior, result.posterior, 1e-10);
    expect(warningOf(again, 'missing-covariates')).toMatch(/12 subjects/);
    expect((await growthMixture(data, result.settings)).model).toEqual(result.model);

    const [first, second] = toRows(data);
    const changing = await predict(saved(result), [first, { ...second, age: first.age + 1 }]);
    const lacking = await predict(
      saved(result),
      [first, second].map((row) => ({ ...row, age: null })),
    );
    expect(changing.posterior).toEqual(lacking.posterior);
    expect(warningOf(changing, 'missing-covariates')).toMatch(/"age" of `membership` changes/);

    for (const damage of [
      (model) => delete model.design.covariates[1].onSlope,
      (model) => delete model.membership,
      (model) => (model.membership[0].scale = 0),
      (model) => (model.covariates[0].byClass = 'yes'),
    ]) {
      const model = saved(result);
      damage(model);
      await expectError(() => predict(model, data), 'invalid-model');
    }
    const page = await report(result, { data });
    for (const text of [
      'arm: drug vs control × time',
      'is the same in all classes',
      'Predictors of class membership',
      'Quadratic SD',
    ])
      expect(page).toContain(text);
  });

  test('a column may stand in several options', async () => {
    const fit = async (options) => (await growthMixture(trial, { ...TEXTBOOK, k: 1, ...options })).model;
    expect(await fit({ covariates: ['arm'], slopeCovariates: ['arm'] })).toEqual(
      await fit({ slopeCovariates: ['arm'] }),
    );
    expect(await fit({ covariates: ['arm', 'age'], classCovariates: ['arm'] })).toEqual(
      await fit({ covariates: ['age'], classCovariates: ['arm'] }),
    );
  });
});

describe('the verdict', () => {
  const search = { ...BARE, structure: true, robust: false, degree: 1, starts: 6, k: { max: 2 } };

  test("a trial's arms are no classes once the arm is on the slope, and are named before", async () => {
    const data = fault('arm-slope');
    const onLevel = await growthMixture(data, { ...search, covariates: ['arm'] });
    expect(warningOf(onLevel, 'classes-repeat-covariate')).toMatch(/"arm".*`slopeCovariates`/);
    expect((await growthMixture(data, { ...search, slopeCovariates: ['arm'] })).k).toBe(1);
    const real = await growthMixture(trial, { ...TEXTBOOK, ...BY_CLASS });
    expect(codesOf(real)).not.toContain('classes-repeat-covariate');
  });

  test('a covariate of the level in one population makes no classes as `membership`', async () => {
    const data = dataSet('sim-growth-k1.csv.gz');
    const rows = toRows(data);
    const firsts = new Map(rows.toReversed().map(({ id, response }) => [id, response]));
    const withMarker = { ...data, marker: data.id.map((id) => firsts.get(id)) };
    const result = await growthMixture(withMarker, { ...search, membership: ['marker'] });
    expect(result.selection[1].bic).toBeGreaterThan(result.selection[0].bic);
    expect(result.k).toBe(1);
    expect(result.reason).toMatch(/without `membership`/);
    expect(result.structure).toEqual((await growthMixture(withMarker, search)).structure);
  });
});

test.each([
  [{ slopeCovariates: ['arm'], degree: 0, random: 'intercept' }, 'invalid-option', /flat curve/],
  [{ slopeCovariates: ['arm', 'arm'] }, 'invalid-option', /twice in `slopeCovariates`/],
  [{ classCovariates: ['time'] }, 'invalid-option', /two roles/],
  [{ membership: ['age'], outcome: 'age' }, 'invalid-option', /cannot be their outcome/],
  [{ membership: ['age'], riskFactors: ['age'] }, 'invalid-option', /`riskFactors`/],
  [{ membership: ['late'] }, 'invalid-data', /"late" changes within subject.*`membership`/],
  [{ random: 'quadratic' }, 'invalid-option', /`degree` 2 or more/],
  [{ random: 'quadratic', degree: undefined, knots: 2 }, 'invalid-option', /polynomial/],
])('refuses %j', async (options, code, pattern) => {
  const data = withColumn('late', ({ time }) => Number(time > 2));
  await expectError(() => growthMixture(data, { ...TEXTBOOK, k: 2, ...options }), code, pattern);
});

test('inspect carries the covariates', async () => {
  const roles = { slopeCovariates: ['arm'], classCovariates: ['arm'], membership: ['age'] };
  const { suggestion } = await inspect(trial, roles);
  expect(suggestion).toMatchObject({ method: 'growthMixture', options: roles });
});

describe.skipIf(!hasShared)('lcmm on the PAQUID cohort', () => {
  test.each([
    ['random quadratic, CEP', { random: 'quadratic', covariates: ['CEP'] }],
    ['random slope, CEP on level and slope', { slopeCovariates: ['CEP'] }],
    ['random slope, CEP by class', { classCovariates: ['CEP'] }],
    ['random slope, membership on CEP and male', { membership: ['CEP', 'male'] }],
  ])('%s', async (name, options) => {
    const data = readColumns(shared('studies/paquid.csv'));
    const { visits } = JSON.parse(readFileSync(shared('reference/studies.json'), 'utf8'));
    const columns = { id: 'ID', time: 'age', response: 'IST', degree: 2, random: 'slope', robust: false };
    for (const { k, logLikelihood, parameters } of visits[`IST, degree 2, ${name}`]) {
      const result = await growthMixture(data, { ...BARE, ...columns, ...options, k, standardErrors: false });
      expect(result.logLikelihood).toBeGreaterThan(logLikelihood - 0.05);
      expect(result.parameterCount).toBe(parameters);
    }
  });
});
