import { describe, expect, test } from 'vitest';
import * as lacuna from '../dist/index.js';
import { reportFiles } from '../dist/report.js';
import { codesOf, expectClose, expectError, expectPlainData, fc, unlessRefused } from './support/checks.js';
import { dataSet, reference } from './support/data.js';
import { smallJobs } from './support/jobs.js';

const { latentClasses, miFuzzy, growthMixture, simulate, toRows } = lacuna;
const R = reference('outcomes');
const ROBUST = reference('outcomes-robust');
const DATA = dataSet('sim-outcomes.csv');
const QUICK = { structure: false, bootstraps: 0 };
const CLASSES = { ...QUICK, starts: 3, standardErrors: false };
const certain = (options, data = DATA) =>
  latentClasses(data, {
    ...CLASSES,
    k: 3,
    columns: ['a', 'b'],
    covariance: 'EEI',
    robust: false,
    ...options,
  });
const adjust = ['age', 'site'];
const survival = ['years', 'died'];
const figuresOf = (terms) => ({
  estimates: terms.map(({ estimate }) => estimate),
  standardErrors: terms.map(({ standardError }) => standardError),
});
const expectTerms = (terms, { estimates, standardErrors }) =>
  expectClose(Object.values(figuresOf(terms)), [estimates, standardErrors], 1e-6);
const slopes = ({ terms }) => terms.filter(({ term }) => term !== '(Intercept)');

describe('with certain labels, the results are those of R', () => {
  function expectCurves({ curves }, expected) {
    expected.forEach((curve, c) => {
      for (const part of ['time', 'atRisk', 'survival', 'lower', 'upper']) {
        expect(curves[c][part].map((value) => value === null)).toEqual(
          curve[part].map((value) => value === null),
        );
        expectClose(curves[c][part].map(Number), curve[part].map(Number), 1e-8);
      }
      expect(curves[c].median).toBe(curve.median);
    });
  }

  test("Cox's regression with ties, and Kaplan and Meier's curves", async () => {
    const result = await certain({ survival, adjust });
    expect(result.labels).toEqual(DATA.truth);
    expectPlainData(result);
    expect(result.regression).toMatchObject({
      family: 'cox',
      correction: 'none',
      uncorrected: null,
      event: 1,
      rows: 240,
    });
    expectTerms(result.regression.terms, ROBUST.cox);
    expectClose(result.regression.terms[0].hazardRatio.estimate, Math.exp(R.cox.estimates[0]));
    expectCurves(result.survival, R.curves);
    const { riskTimes, curves } = result.survival;
    expect(curves[1].numbersAtRisk).toEqual(
      riskTimes.map(
        (time) => DATA.years.filter((years, row) => DATA.truth[row] === 1 && years >= time).length,
      ),
    );
  });

  test('a logistic model has sandwich errors too', async () => {
    expectTerms((await certain({ outcome: 'ill', adjust })).regression.terms, ROBUST.logistic);
  });

  test('a method without probabilities has the errors of the model', async () => {
    const options = { ...QUICK, k: 3, columns: ['a', 'b'], search: 'none', adjust };
    expectTerms((await lacuna.miKMeans(DATA, { ...options, survival })).regression.terms, R.cox);
    const linear = await lacuna.miKMeans(DATA, { ...options, outcome: 'y', reference: 2 });
    expectTerms(linear.regression.terms, R.linearAgainst2);
  });

  test('another reference, in the fit or afterwards', async () => {
    expectTerms((await certain({ survival, adjust, reference: 2 })).regression.terms, ROBUST.coxAgainst2);
    const linear = await certain({ outcome: 'y', adjust });
    expectTerms(linear.regression.byReference[2].terms, ROBUST.linearAgainst2);
    const table = reportFiles(linear, { reference: 2, clusterNames: ['Low', 'Middle', 'High'] })[
      'tables/outcome.csv'
    ].split('\n');
    expectClose(
      Number(table.find((line) => line.startsWith('Low,')).split(',')[1]),
      R.linearAgainst2.estimates[1],
    );
  });

  test.each([
    ['linear', { outcome: 'y' }],
    ['logistic', { outcome: 'ill' }],
    ['cox', { survival }],
  ])('a %s model with sampling weights', async (family, options) => {
    const result = await certain({ ...options, adjust, samplingWeights: 'w' });
    expectTerms(result.regression.terms, R.weighted[family]);
    // Such weights are scaled to a mean of 1.
    const mean = DATA.w.reduce((sum, weight) => sum + weight) / 240;
    const scaled = R.weightedCurves.map((curve) => ({
      ...curve,
      atRisk: curve.atRisk.map((sum) => sum / mean),
    }));
    if (result.survival) expectCurves(result.survival, scaled);
  });

  test('the multinomial model, with and without weights', async () => {
    expectTerms(slopes((await certain({ riskFactors: adjust })).riskFactors), R.multinomial);
    const weighted = await certain({ riskFactors: adjust, samplingWeights: 'w' });
    expectClose(figuresOf(slopes(weighted.riskFactors)).estimates, R.weighted.multinomial, 1e-6);
  });

  test('medians and the Kruskal-Wallis test of a skewed column', async () => {
    const { columns } = (await certain()).description;
    const { quartiles, p } = columns.find(({ column }) => column === 'cost').ranks;
    expectClose([...quartiles.map(({ median }) => median), p / R.kruskal], [...R.costMedians, 1], 1e-8);
    expect(columns.find(({ column }) => column === 'age').ranks).toBeNull();
  });
});

describe('the BCH correction', () => {
  const { truth, ...items } = simulate.mixed({
    rows: 3000,
    k: 2,
    continuous: 0,
    binary: 6,
    nominal: 0,
    counts: 0,
    separation: 1.7,
  });
  const noise = simulate.blobs({ rows: 3000, k: 1, dimensions: 1, seed: 9 }).X1;
  const data = { ...items, y: truth.map((group, row) => 2 * group + noise[row]) };

  test('is the difference of means under the inverse of the errors, and undoes the shrinkage', async () => {
    const { labels, posterior, regression } = await latentClasses(data, { ...CLASSES, k: 2, outcome: 'y' });
    const total = (term) => labels.reduce((sum, label, row) => sum + term(label, row), 0);
    const right = [0, 1].map(
      (c) => total((label, row) => (label === c) * posterior[row][c]) / total((_, row) => posterior[row][c]),
    );
    const weight = (label, c) => (label === c ? right[1 - c] : right[1 - c] - 1) / (right[0] + right[1] - 1);
    const means = [0, 1].map(
      (c) => total((label, row) => weight(label, c) * data.y[row]) / total((label) => weight(label, c)),
    );
    expectClose(regression.terms[1].estimate, means[1] - means[0], 1e-9);
    expect(Math.abs(Math.abs(regression.terms[1].estimate) - 2)).toBeLessThan(0.15);
    expect(Math.abs(regression.uncorrected[1].estimate)).toBeLessThan(1.7);
  });

  test('can be declined, and a method without probabilities says that it cannot', async () => {
    const declined = await latentClasses(data, { ...CLASSES, k: 2, outcome: 'y', correction: 'none' });
    expect(declined.regression).toMatchObject({
      correction: 'none',
      uncorrected: null,
      note: expect.stringMatching(/toward no effect/),
    });
    const { regression } = await lacuna.incompleteFuzzy(DATA, {
      ...QUICK,
      k: 3,
      columns: ['a', 'b'],
      outcome: 'y',
    });
    expect(regression.note).toMatch(/toward no effect, and this method has no probabilities/);
  });
});

test.each(smallJobs(lacuna))(
  '%s relates its clusters to survival and risk factors, and clusters neither',
  async (_, method, rows, options) => {
    const more = ({ id }) => ({
      years: 1 + ((id * 7) % 13),
      status: id % 3 ? 'dead' : 'living',
      age: id % 9 ? 40 + ((id * 11) % 31) : null,
    });
    const data = rows.map((row) => ({ ...row, ...more(row) }));
    const result = await lacuna[method](data, {
      ...options,
      ...QUICK,
      survival: ['years', 'status'],
      adjust: ['age'],
      riskFactors: ['age'],
    });
    expectPlainData(result);
    expect(result.labels).toEqual((await lacuna[method](rows, { ...options, ...QUICK })).labels);
    expect(result.regression).toMatchObject({
      family: 'cox',
      event: 'dead',
      rows: result.labels.filter((label) => label >= 0).length,
    });
    expect(result.regression.imputations).toBeGreaterThan(1);
    expect(slopes(result.riskFactors).map(({ term }) => term)).toEqual(
      result.survival.curves.slice(1).map(() => 'age'),
    );
    expect(Object.keys(reportFiles(result, { data }))).toEqual(
      expect.arrayContaining([
        'figures/map.svg',
        'figures/kaplan-meier.svg',
        'figures/outcome.svg',
        'figures/risk-factors.svg',
        'tables/fits.csv',
        'tables/survival.csv',
      ]),
    );
  },
);

test('follow-up that overlaps the visits is named, and a landmark mends it', async () => {
  const rows = toRows(simulate.growth({ subjects: 90 })).map((row) => ({
    ...row,
    years: 1 + (row.id % 12),
    died: row.id % 2,
  }));
  const fit = (options) => growthMixture(rows, { ...CLASSES, k: 3, survival, ...options });
  expect(codesOf(await fit())).toEqual(['follow-up-overlap']);
  const { warnings, regression } = await fit({ landmark: 6 });
  const early = new Set(rows.filter(({ years }) => years < 6).map(({ id }) => id)).size;
  // Both the class and the time follow from the id, so each class has its events at times of its own.
  const codes = warnings.map(({ code }) => code).filter((code) => code !== 'non-proportional-hazards');
  expect([codes, regression.rows]).toEqual([['incomplete-follow-up'], 90 - early]);
  await expectError(
    () => fit({ adjust: ['response'] }),
    'invalid-data',
    /"response" changes within subject 1/,
  );
});

test('a cluster without events is named, not given an infinite ratio', async () => {
  const result = await certain(
    { survival },
    { ...DATA, died: DATA.died.map((died, row) => (DATA.truth[row] === 2 ? 0 : died)) },
  );
  expectPlainData(result);
  expect([codesOf(result), result.regression.terms[1].estimate < -2]).toEqual([['separation'], true]);
});

describe('the sensitivity analysis', () => {
  const lacking = (values, isGap) => values.map((value, row) => (isGap(row) ? null : value));

  test('moves an imputed outcome by the share that is missing, and finds where it tips', async () => {
    // Half of cluster 1 lacks the outcome, which is 0.6 higher there.
    const y = lacking(
      DATA.truth.map((c, row) => 0.6 * (c === 1) + ((row >> 1) % 2 ? 1 : -1)),
      (row) => DATA.truth[row] === 1 && row % 2 === 0,
    );
    const { sensitivity, regression } = await certain(
      { outcome: 'y', sensitivity: ['y'], deltas: [-1, 1] },
      { ...DATA, y },
    );
    const seen = y.filter((value) => value !== null);
    const mean = seen.reduce((sum, value) => sum + value) / seen.length;
    const sd = Math.sqrt(seen.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (seen.length - 1));
    expectClose(
      sensitivity.rows.map(({ terms }) => terms[0].estimate),
      [-1, 0, 1].map((delta) => regression.terms[1].estimate + (delta * sd) / 2),
      1e-9,
    );
    expect(sensitivity.tips).toEqual([{ delta: -1, cluster: 1 }]);
  });

  test.each([
    ['miFuzzy', { imputations: 3, indices: [] }],
    ['miKMeans', { imputations: 3, search: 'none' }],
    ['latentClasses', { ...CLASSES, covariance: 'EEI' }],
  ])('shows the labels of %s moving with a clustered column', async (method, options) => {
    const blobs = simulate.blobs({ rows: 150, k: 2, dimensions: 2, separation: 4 });
    const data = {
      X1: lacking(blobs.X1, (row) => row % 3 === 0),
      X2: lacking(blobs.X2, (row) => row % 3 === 1),
      y: blobs.truth.map((c, row) => c + (row % 5)),
    };
    const result = await lacuna[method](data, {
      ...QUICK,
      ...options,
      k: 2,
      outcome: 'y',
      sensitivity: ['X1', 'X2'],
      deltas: [-4, 4],
    });
    expectPlainData(result);
    const [low, middle, high] = result.sensitivity.rows;
    expect([middle.moved, middle.adjustedRand]).toEqual([0, 1]);
    expect(Math.min(low.moved, high.moved)).toBeGreaterThan(0.1);
    if (!result.sensitivity.reimputed) expect(middle.terms[0]).toEqual(result.regression.terms[1]);
  });
});

test.each([
  [{ survival: ['years'] }, 'invalid-option', /two columns/],
  [{ survival, outcome: 'died' }, 'invalid-option', /in both/],
  [{ survival: ['years', 'truth'] }, 'invalid-data', /has 0, 1.*2.*`event`/],
  [{ survival, event: 'yes' }, 'invalid-option', /has only 0/],
  [{ survival: ['site', 'died'] }, 'not-numeric', /follow-up time/],
  [{ survival: ['y', 'died'], landmark: -1 }, 'invalid-option', /landmark/],
  [{ outcome: 'y', sensitivity: ['y'] }, 'invalid-option', /has no missing values/],
  [{ outcome: 'y', sensitivity: ['cost'] }, 'invalid-option', /neither clustered/],
  [{ deltas: [1] }, 'invalid-option', /`sensitivity`/],
])('%j is refused', (options, code, message) => expectError(() => certain(options), code, message));

test('any follow-up gives plain data and a report, or an error that blames the input', async () => {
  const cell = (...values) => fc.constantFrom(null, ...values);
  const subject = fc.record({
    years: cell(0, 1, 1, 2, 2.5, 1e6),
    died: cell(0, 1, 1),
    age: cell(1, 2, 3, 1e5),
    w: fc.constantFrom(0, 1, 2.5),
  });
  const blobs = toRows(simulate.blobs({ rows: 30, k: 2, dimensions: 2, separation: 3 }));
  const runs = 15;
  let [fits, regressions] = [0, 0];
  await fc.assert(
    fc.asyncProperty(
      fc.array(subject, { minLength: 30, maxLength: 30 }),
      fc.constantFrom({ survival }, { outcome: 'died' }, { outcome: 'years' }),
      async (subjects, options) => {
        const data = subjects.map((each, row) => ({ ...blobs[row], ...each }));
        const settings = {
          ...CLASSES,
          k: 2,
          columns: ['X1', 'X2'],
          covariance: 'EII',
          samplingWeights: 'w',
          adjust: ['age'],
          riskFactors: ['age'],
        };
        const result = await unlessRefused(() => latentClasses(data, { ...settings, ...options }));
        if (!result) return;
        fits++;
        regressions += Number(result.regression !== null);
        expectPlainData(result);
        expect(reportFiles(result)['report.html']).not.toMatch(/NaN|undefined|Infinity/);
      },
    ),
    { numRuns: runs, endOnFailure: true },
  );
  expect(fits).toBeGreaterThanOrEqual(runs - 2);
  expect(regressions).toBeGreaterThan(runs / 2);
});

test('names of clusters, columns and levels stay text in every file', async () => {
  const name = (text) => `=${text}<script>&"`;
  const data = {
    ...{ a: DATA.a.map((value, row) => (row % 9 ? value : null)), b: DATA.b },
    [name('time')]: DATA.years,
    [name('status')]: DATA.died.map((died) => name(died)),
    [name('site')]: DATA.site.map(name),
  };
  const options = {
    survival: [name('time'), name('status')],
    adjust: [name('site')],
    riskFactors: [name('site')],
    sensitivity: ['a'],
    deltas: [1],
  };
  const result = await miFuzzy(data, { ...QUICK, ...options, k: 3, imputations: 2, indices: [] });
  for (const [path, text] of Object.entries(
    reportFiles(result, { data, clusterNames: ['x', 'y', 'z'].map(name) }),
  )) {
    expect(path).toMatch(/^[a-z/-]+\.(html|svg|csv)$/);
    expect(text, path).not.toMatch(path.endsWith('.csv') ? /(^\uFEFF?|,)"?\s*=/m : /<script>/);
  }
});
