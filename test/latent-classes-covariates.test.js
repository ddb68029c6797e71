// latentClasses with `membership`, `covariates`, `pairs` and `factors`.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { adjustedRandIndex, latentClasses, predict } from '../dist/index.js';
import { report } from '../dist/report.js';
import { readOptionText } from '../src/io/option-text.js';
import { latentClassesOptions } from '../src/methods/latent-classes/options.js';
import { FIT_ONLY, codesOf, expectClose, expectError, expectPlainData } from './support/checks.js';
import { fault, hasShared, readColumns, reference, shared } from './support/data.js';
import { generator, mean, sum, times } from './support/plain.js';

const TEXTBOOK = { ...FIT_ONLY, robust: false, seed: 1, starts: 4, tolerance: 1e-13, workers: 0 };
const R = reference('covariates');
const { age, site, cl, y, g, w, psu, str } = R.data;
// So far apart that every subject's class is certain.
const marker = cl.map((c, row) => 100 * c + Math.sin(row));
const CERTAIN = { ...TEXTBOOK, k: 3, kinds: { marker: 'continuous' }, covariance: 'EII' };
const relative = (found, expected) =>
  expectClose(
    found.map((each, j) => each / expected[j]),
    expected.map(() => 1),
    1e-5,
  );
const pickRows = (data, keep) =>
  Object.fromEntries(
    Object.entries(data).map(([name, values]) => [name, values.filter((_, row) => keep(row))]),
  );

describe('membership', () => {
  const data = { marker, age, site };
  const options = { ...CERTAIN, membership: ['age', 'site'] };

  test("with certain labels has the coefficients and errors of R's multinom", async () => {
    const { membership, parameters, labels } = await latentClasses(data, options);
    expect(labels).toEqual(cl);
    expect(membership.terms.map(({ term }) => term)).toEqual(['age', 'site=b', 'site=c']);
    for (const c of [1, 2]) {
      expectClose(
        membership.terms.map((term) => term.logOddsRatios[c]),
        R.classes.estimates[c - 1],
        1e-5,
      );
      relative(
        membership.terms.map((term) => term.standardErrors[c]),
        R.classes.errors[c - 1],
      );
    }
    const [ofAge] = membership.terms;
    expectClose(
      ofAge.against[2].oddsRatios[1],
      Math.exp(R.classes.estimates[0][0] - R.classes.estimates[1][0]),
      1e-5,
    );
    expect(membership.tests.map(({ df }) => df)).toEqual([2, 4]);
    const shares = [0, 1, 2].map((c) => cl.filter((each) => each === c).length / cl.length);
    expectClose(parameters[0].estimates, shares, 1e-7);
    expectClose(
      parameters[0].standardErrors,
      shares.map((p) => Math.sqrt((p * (1 - p)) / cl.length)),
      2e-4,
    );
  });

  test("under a survey design has those of R's survey", async () => {
    const two = { age, site, w, psu, str, marker: marker.map((value, row) => value - 100 * (cl[row] === 2)) };
    const design = { k: 2, samplingWeights: 'w', psu: 'psu', strata: 'str' };
    const { membership, parameters, labels } = await latentClasses(two, { ...options, ...design });
    const first = labels[cl.indexOf(0)];
    const against = membership.terms.map((term) => term.against[1 - first]);
    expectClose(
      against.map((term) => term.logOddsRatios[first]),
      R.survey.estimates,
      1e-5,
    );
    relative(
      against.map((term) => term.standardErrors[first]),
      R.survey.errors,
    );
    relative([parameters[0].estimates[first], parameters[0].standardErrors[first]], R.surveyShare);
  });

  test('keeps a subject who lacks a covariate, says so, and takes the odds ratios from the others', async () => {
    const lacking = { ...data, age: age.map((value, row) => (row % 10 === 0 ? null : value)) };
    const result = await latentClasses(lacking, options);
    expect(result.labels).toEqual(cl);
    expect(result.warnings.find(({ code }) => code === 'missing-covariates').message).toMatch(
      /24 subjects.*"age"/,
    );
    const complete = await latentClasses(
      pickRows(data, (row) => row % 10 > 0),
      options,
    );
    const order = [0, 1, 2].map((c) => complete.labels[cl.filter((_, row) => row % 10 > 0).indexOf(c)]);
    const [expected] = complete.membership.terms;
    expectClose(
      result.membership.terms[0].logOddsRatios,
      order.map((c) => expected.against[order[0]].logOddsRatios[c]),
      1e-5,
    );
    expect(codesOf(await predict(result, lacking))).toContain('missing-covariates');
  });

  test('does not bias the corrected effect on an outcome that the covariate predicts too', async () => {
    const { uniform, normal } = generator('membership and an outcome');
    const rows = times(12_000, () => {
      const z = Math.floor(5 * uniform()) - 2;
      const truth = Number(uniform() < 1 / (1 + Math.exp(0.8 - z)));
      const items = times(5, (j) => [`x${j}`, Number(uniform() < (truth ? 0.75 : 0.25))]);
      return { ...Object.fromEntries(items), z, truth, cost: truth + 2 * z + normal() };
    });
    const meanCost = (c) => mean(rows.filter(({ truth }) => truth === c).map(({ cost }) => cost));
    const related = { k: 2, exclude: ['truth'], membership: ['z'], outcome: 'cost', tolerance: 1e-8 };
    const { estimate, standardError } = (await latentClasses(rows, { ...TEXTBOOK, ...related })).regression
      .terms[1];
    expect(Math.abs(estimate - (meanCost(1) - meanCost(0)))).toBeLessThan(3 * standardError);
  });

  test('names a level that rules a class out, and keeps the other errors', async () => {
    const ward = cl.map((c, row) => (c !== 2 && row % 3 === 0 ? 'east' : 'central'));
    const result = await latentClasses({ marker, age, ward }, { ...CERTAIN, membership: ['age', 'ward'] });
    expect(result.warnings.find(({ code }) => code === 'separation').message).toContain('"ward=east"');
    expect(
      result.membership.terms.map(({ standardErrors }) => standardErrors.map((each) => each > 0)),
    ).toEqual([
      [false, true, true],
      [false, true, false],
    ]);
    expectPlainData(result);
  });
});

describe('covariates', () => {
  const options = { ...TEXTBOOK, k: 1, covariates: ['age', 'site'] };

  test("with one class have the coefficients and errors of R's glm and multinom", async () => {
    const { effects } = await latentClasses({ y, g, age, site }, options);
    expect(effects.map(({ column, answer }) => column + answer).filter((_, at) => at % 3 === 0)).toEqual([
      'y1',
      'gy',
      'gz',
    ]);
    expectClose(
      effects.map(({ estimate }) => estimate),
      [...R.binary.estimates, ...R.nominal.estimates.flat()],
      1e-5,
    );
    relative(
      effects.map(({ standardError }) => standardError),
      [...R.binary.errors, ...R.nominal.errors.flat()],
    );
  });

  test('leave out a subject who lacks one, by name, in the fit and in predict', async () => {
    const data = { y, g, site, age: age.with(4, null) };
    const result = await latentClasses(data, options);
    const excluded = [{ id: 5, reason: 'a covariate is missing' }];
    expect(result.excluded).toEqual(excluded);
    expect(codesOf(result)).toContain('missing-covariates');
    expect(await predict(result, data)).toMatchObject({ excluded, labels: result.labels });
  });

  test('keep labs that differ by sex from doubling the classes', async () => {
    const { truth, ...data } = fault('labs-by-sex');
    const result = await latentClasses(data, {
      ...FIT_ONLY,
      covariates: ['sex'],
      k: { max: 5 },
      starts: 6,
      seed: 1,
    });
    expect(result.k).toBe(2);
    expect(adjustedRandIndex(result.labels, truth)).toBeGreaterThan(0.745);
    // A tall man is typical of his class.
    const { atypical } = await predict(result, data);
    expect(atypical.filter(Boolean).length).toBeLessThan(10);
  });
});

describe('pairs', () => {
  test("with one class give a cross-table's log odds ratio and Woolf's standard error", async () => {
    const cells = { a: [0, 0, 1, 1], b: [0, 1, 0, 1], n: [50, 12, 9, 31] };
    const { pairs } = await latentClasses(cells, {
      ...TEXTBOOK,
      k: 1,
      frequencyWeights: 'n',
      pairs: [['b', 'a']],
    });
    const [{ estimate, standardError }] = pairs[0].associations;
    expect(pairs[0].columns).toEqual(['a', 'b']);
    relative(
      [estimate, standardError],
      [Math.log((50 * 31) / (12 * 9)), Math.sqrt(sum(cells.n.map((n) => 1 / n)))],
    );
  });

  test('are found, and then draw no classes', async () => {
    const { truth, ...data } = fault('dependent-pairs');
    const result = await latentClasses(data, { ...FIT_ONLY, k: { max: 6 }, starts: 6, seed: 1 });
    expect([result.k, ...result.pairs.map(({ columns }) => columns.join(''))]).toEqual([2, 'ab', 'cd']);
    expect(adjustedRandIndex(result.labels, truth)).toBeGreaterThan(0.715);
  });

  test.each([
    ['repeats the other', 4, (answer, { uniform }) => (uniform() < 0.5 ? answer : Math.floor(3 * uniform()))],
    [
      'drifts with the other',
      1,
      (answer, { normal }) => Math.max(0, Math.min(2, Math.round(0.5 + answer / 2 + normal()))),
    ],
  ])('of ratings, where one %s, have %i log odds ratios', async (name, count, follow) => {
    const random = generator(name);
    const rows = times(1500, () => {
      const a = Math.floor(3 * random.uniform());
      return { a, b: follow(a, random) };
    });
    const options = { ...FIT_ONLY, k: 1, kinds: { a: 'ordinal', b: 'ordinal' }, pairs: [['a', 'b']] };
    expect((await latentClasses(rows, options)).pairs[0].associations).toHaveLength(count);
  });

  test('are written with plus signs in a flag', () => {
    const read = (text) => readOptionText(latentClassesOptions.pairs.rule.syntax, text);
    expect([read('a+b, c+d'), read('none')]).toEqual([
      [
        ['a', 'b'],
        ['c', 'd'],
      ],
      'none',
    ]);
  });
});

describe('all of them together', () => {
  const { uniform, normal } = generator('together');
  const logistic = (eta) => Number(uniform() < 1 / (1 + Math.exp(-eta)));
  const rows = times(300, (row) => {
    const [x, z, sex] = [normal(), normal(), row % 2];
    const c = logistic(x);
    const a = logistic(3 * c - 1.5 + z);
    return {
      x: row % 25 === 0 ? null : x,
      '<b>sex': sex ? 'male' : 'female',
      a,
      b: row % 11 === 0 ? null : logistic(2 * c - 2 + 2 * a + z),
      level: logistic(2 * c - 1 + sex) + logistic(2 * c - 1 + z),
      u: 4 * c + z + sex + normal(),
      v: row % 7 === 0 ? null : z - 3 * c + normal(),
      visits: sum(times(12, () => logistic(c - 2 + z / 2))),
    };
  });
  const options = {
    ...FIT_ONLY,
    k: 2,
    starts: 2,
    seed: 1,
    covariance: 'VVI',
    kinds: { level: 'ordinal', visits: 'poisson' },
    membership: ['x'],
    covariates: ['<b>sex'],
    pairs: [['a', 'b']],
    factors: 1,
  };

  test('predict from JSON as fitted, repeat from their settings, and reach the report', async () => {
    const result = await latentClasses(rows, options);
    expectPlainData(result);
    expect([result.format, result.model.format]).toEqual([2, 2]);
    const saved = JSON.parse(JSON.stringify(result));
    expectClose((await predict(saved.model, rows)).posterior.flat(), result.posterior.flat(), 1e-9);
    expect((await latentClasses(rows, { ...saved.settings, standardErrors: false })).model).toEqual(
      result.model,
    );
    const html = report(saved);
    for (const title of ['Predictors of class', 'between pairs', 'effects of the covariates', 'Loadings'])
      expect(html).toContain(title);
    expect(html).not.toContain('<b>sex');
    for (const damage of [
      { pairs: [{ pair: [0, 3], free: false }] },
      { factors: 2 },
      { membership: [{ name: 'x' }] },
      { covariates: undefined },
    ])
      await expectError(() => predict({ ...saved.model, ...damage }, rows), 'invalid-model');
  });

  test.each([
    [
      { columns: ['a', 'b', 'u', 'x'], kinds: {} },
      /"x" is in `membership`, so it cannot be among the `columns`/,
    ],
    [{ outcome: 'x' }, /cannot be their outcome/],
    [{ riskFactors: ['x'] }, /leave it out of `riskFactors`/],
    [{ pairs: [['a', 'u']] }, /"u", which is modelled as continuous/],
    [
      {
        pairs: [
          ['a', 'b'],
          ['b', 'level'],
        ],
      },
      /"b", which is in a pair already/,
    ],
    [{ pairs: [['a']] }, /two columns/],
    [{ covariance: 'VVV' }, /"VVV" has its own correlations/],
    [{ outcome: 'visits', kinds: {}, sensitivity: ['v'] }, /`sensitivity` cannot shift/],
  ])('refuse %j', (change, message) =>
    expectError(() => latentClasses(rows, { ...options, ...change }), 'invalid-option', message),
  );

  test('refuse a covariate that is constant or repeats another', async () => {
    const more = rows.map((row) => ({ ...row, one: 1, twice: row.x && 2 * row.x }));
    await expectError(
      () => latentClasses(more, { ...options, covariates: ['one'] }),
      'invalid-data',
      /"one" of `covariates` does not vary/,
    );
    await expectError(
      () => latentClasses(more, { ...options, membership: ['x', 'twice'] }),
      'fit-failed',
      /"twice"/,
    );
  });
});

test('one class with a factor, on numbers, is the factor analysis that reproduces three covariances', async () => {
  const { normal } = generator('factor');
  const rows = times(200, () => [normal()]).map(([z]) => ({
    a: z + normal(),
    b: 0.6 * z + normal(),
    c: normal() - z,
  }));
  const centered = ['a', 'b', 'c'].map((name) =>
    rows.map((row) => row[name] - sum(rows.map((each) => each[name])) / 200),
  );
  const covariance = (i, j) => sum(centered[i].map((value, row) => value * centered[j][row])) / 200;
  const first = Math.sqrt((covariance(0, 1) * covariance(0, 2)) / covariance(1, 2));
  const { loadings } = await latentClasses(rows, { ...TEXTBOOK, k: 1, factors: 1, covariance: 'VVI' });
  const signed = loadings.map(({ estimate }) => estimate * Math.sign(loadings[0].estimate));
  expectClose(signed, [first, covariance(0, 1) / first, covariance(0, 2) / first], 1e-3);
});

describe.skipIf(!hasShared)("poLCA's studies", () => {
  const isComplete = (data) => (row) => Object.values(data).every((values) => values[row] !== null);
  test.each([
    ['election, k = 3, membership on PARTY', 'election', { membership: ['PARTY'] }],
    ['election, its complete rows', 'election', { membership: ['PARTY'] }],
    ['cheating, k = 2, membership on GPA', 'cheating', { membership: ['GPA'] }],
    [
      'tobacco, k = 2, the same classes in both school levels, with shares of their own',
      'tobacco',
      { membership: ['SCH_LEV'], exclude: ['SEX', 'SCH_ID'] },
    ],
  ])('%s', async (name, file, options) => {
    const expected = JSON.parse(readFileSync(shared('reference/studies.json'), 'utf8')).tables[name];
    const all = readColumns(shared(`studies/${file}.csv`));
    const data = name.includes('complete') ? pickRows(all, isComplete(all)) : all;
    const result = await latentClasses(data, {
      ...FIT_ONLY,
      ...options,
      robust: false,
      k: expected.k,
      seed: 1,
    });
    expect(Math.abs(result.logLikelihood - expected.logLikelihood)).toBeLessThan(0.01);
    expect([result.parameterCount, sum(result.sizes)]).toEqual([expected.parameters, expected.rows]);
    expectClose(result.parameters[0].estimates, expected.shares, 1e-3);
  });
});
