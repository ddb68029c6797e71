import { describe, expect, test } from 'vitest';
import { growthMixture, inspect, latentClasses, miKMeans, simulate, toRows } from '../dist/index.js';
import { reportFiles } from '../dist/report.js';
import { nearestRising } from '../src/statistics/monotone.js';
import {
  FIT_ONLY,
  codesOf,
  expectClose,
  expectError,
  expectPlainData,
  fc,
  unlessRefused,
} from './support/checks.js';
import { fault, reference } from './support/data.js';

const R = reference('survival');
const { late: LATE, early: EARLY } = R.cohorts;
const CLASSES = { ...FIT_ONLY, starts: 3, standardErrors: false, workers: 0 };
const survival = ['exit', 'status'];
const certain = (data, options) =>
  latentClasses(data, {
    ...CLASSES,
    k: 3,
    columns: ['a', 'b'],
    covariance: 'EEI',
    robust: false,
    survival,
    event: 1,
    ...options,
  });
const SYMPTOMS = [...'abcdef'].map((letter) => `sym_${letter}`);
const bySymptoms = (data, options) =>
  latentClasses(data, { ...CLASSES, k: 2, columns: SYMPTOMS, ...options });
const said = ({ warnings }, code) => warnings.find((warning) => warning.code === code)?.message;
const changed = (data, name, change) => ({ ...data, [name]: data[name].map(change) });
const valueAt = (curve, part, time) => curve[part][curve.time.findLastIndex((each) => each <= time)];

describe.each([
  ['delayed entry', LATE, R.late.plain, { entry: 'entry' }],
  ['three causes', EARLY, R.early.plain, {}],
  ['entry and weights', LATE, R.late.weighted, { entry: 'entry', samplingWeights: 'w' }],
  [
    'entry and a design',
    LATE,
    R.late.design,
    { entry: 'entry', samplingWeights: 'w', strata: 'stratum', psu: 'unit' },
  ],
])('with %s', (_, data, expected, options) => {
  const fitted = certain(data, { ...options, adjust: ['x', 'site'] });

  test("the curves and their errors are those of R's survfit, and the incidences those of cuminc", async () => {
    const result = await fitted;
    expect(result.labels).toEqual(data.truth);
    expectPlainData(result);
    // The weights are scaled to a mean of 1.
    const scale = options.samplingWeights ? data.w.length / data.w.reduce((sum, w) => sum + w) : 1;
    expected.curves.forEach(({ km: { atRisk, ...km }, causes }, c) => {
      const curve = result.survival.curves[c];
      expectClose(
        curve.atRisk,
        atRisk.map((sum) => sum * scale),
      );
      for (const [part, values] of Object.entries(km))
        expectClose(curve[part].map(Number), values.map(Number));
      causes.forEach(({ cmprsk, ...parts }, j) => {
        const found = [curve, ...curve.competing][j];
        for (const [part, values] of Object.entries(parts)) expectClose(found[part], values);
        if (cmprsk) expectClose(found.incidence, cmprsk.incidence);
      });
    });
  });

  test("each cause's hazard ratios and tests of proportionality are those of R", async () => {
    const { regression, survival } = await fitted;
    expected.cox.forEach(({ estimates, standardErrors, statistics, p }, j) => {
      const { terms, event, proportionalHazards } = [regression, ...survival.competingRegressions][j];
      const tests = [...proportionalHazards.terms, proportionalHazards.global];
      expect(event).toBe(j + 1);
      expect(tests.map(({ term, df }) => [term, df])).toEqual([
        ['cluster', 2],
        ['x', 1],
        ['site', 2],
        [undefined, 5],
      ]);
      expectClose(
        terms.map(({ estimate }) => estimate),
        estimates,
      );
      expectClose(
        terms.map(({ standardError }) => standardError),
        standardErrors,
      );
      expectClose(
        tests.map(({ statistic }) => statistic),
        statistics,
      );
      expectClose(
        tests.map((each) => each.p),
        p,
      );
    });
    expect(codesOf(regression).includes('non-proportional-hazards')).toBe(expected.cox[0].p[0] < 0.05);
  });
});

describe('delayed entry', () => {
  test('removes the hazard ratio that ages as times make, which are warned of', async () => {
    const data = fault('late-entry');
    const options = { survival: ['age_exit', 'died'] };
    const [without, entered] = [
      await bySymptoms(data, options),
      await bySymptoms(data, { ...options, entry: 'age_entry' }),
    ];
    expect(said(without, 'late-entry')).toMatch(/"age_exit" runs from 61.9 to 92.*`entry`/);
    expect(codesOf(entered)).not.toContain('late-entry');
    expectClose(without.regression.terms[0].hazardRatio.estimate, 0.37, 0.005);
    expectClose(entered.regression.uncorrected[0].hazardRatio.estimate, 1.15, 0.005);
    expect(said(entered, 'few-at-risk')).toMatch(/Class 1 .* 67.3 with only 5 subjects/);

    const { riskTimes, curves } = entered.survival;
    const isAtRisk = (time) => (label, row) =>
      label === 0 && data.age_entry[row] < time && data.age_exit[row] >= time;
    expect(curves[0].numbersAtRisk).toEqual(
      riskTimes.map((time) => entered.labels.filter(isAtRisk(time)).length),
    );
    expect(await latentClasses(data, entered.settings)).toEqual(entered);
  });

  test('at 0 changes nothing, and a landmark is an entry for all', async () => {
    const estimates = ({ regression, survival }) => [regression.terms, survival.curves];
    expect(estimates(await certain(EARLY, { entry: 'entry' }))).toEqual(estimates(await certain(EARLY)));
    const marked = await certain(LATE, { entry: 'entry', landmark: 4.5 });
    const moved = await certain(
      changed(LATE, 'entry', (entry) => Math.max(entry, 4.5)),
      { entry: 'entry' },
    );
    const figures = ({ regression, survival }) => [
      regression.terms.map(({ estimate, standardError }) => [estimate, standardError]),
      survival.curves.map(({ time, incidence, incidenceError }) => [time, incidence, incidenceError]),
    ];
    expectClose(figures(marked), figures(moved), 1e-10);
  });

  test('names those who were never at risk, or have no entry', async () => {
    const data = changed(
      LATE,
      'entry',
      (entry, row) => [LATE.exit[0], null, 99][row] ?? (row === 1 ? null : entry),
    );
    const result = await certain(data, { entry: 'entry' });
    expect(result.regression.rows).toBe(LATE.exit.length - 3);
    expect(said(result, 'incomplete-follow-up')).toMatch(
      /1 subject without a "entry" \(row 2\).*2 subjects whose "exit" is not after their "entry" \(row 1 and row 3\)/,
    );
  });

  test('works with imputed covariates, and the tests are pooled', async () => {
    const data = changed(LATE, 'x', (x, row) => (row % 15 === 0 ? null : x));
    const { regression } = await certain(data, { entry: 'entry', adjust: ['x', 'site'] });
    const [complete] = R.late.plain.cox;
    expect(regression.imputations).toBe(10);
    expectClose(
      regression.terms.map(({ estimate }) => estimate),
      complete.estimates,
      0.1,
    );
    expectClose(regression.proportionalHazards.terms[0].p, complete.p[0], 0.1);
    expect(regression.proportionalHazards.note).toMatch(/pooled/);
  });

  test('is not clustered, has one value per subject in long data, and is carried by inspect', async () => {
    const { a, b, entry, exit, status } = LATE;
    const roles = { survival, event: 1, entry: 'entry' };
    const result = await miKMeans(
      { a, b, entry, exit, status },
      { ...FIT_ONLY, ...roles, k: 3, search: 'none' },
    );
    expect(result.settings.columns).toEqual(['a', 'b']);
    expect(inspect({ a, b, entry, exit, status }, roles).suggestion.options).toMatchObject(roles);

    const rows = toRows(simulate.growth({ subjects: 60 })).map((row) => ({
      ...row,
      entry: 60 + (row.id % 7),
      exit: 90 + (row.id % 11),
      status: row.id % 3,
    }));
    const fit = (data) => growthMixture(data, { ...CLASSES, ...roles, k: 2, response: 'response' });
    expect((await fit(rows)).regression.rows).toBe(60);
    await expectError(
      () => fit(rows.with(1, { ...rows[1], entry: 1 })),
      'invalid-data',
      /"entry" changes within subject/,
    );
  });
});

describe('competing causes', () => {
  test('give an incidence of 22% where Kaplan and Meier give 36%, and the report shows that one', async () => {
    const options = { survival: ['years', 'status'], event: 1 };
    const plain = await bySymptoms(fault('competing'), { ...options, correction: 'none' });
    const [curve] = plain.survival.curves;
    expectClose([1 - valueAt(curve, 'survival', 8), valueAt(curve, 'incidence', 8)], [0.36, 0.22], 0.005);
    expect(said(plain, 'censoring-guessed')).toMatch(/0 was taken as censored, and 2 as competing/);

    const result = await bySymptoms(fault('competing'), { ...options, censoring: [0] });
    expect([plain.survival.correction, result.survival.correction]).toEqual(['none', 'bch']);
    expect(result.regression.proportionalHazards.note).toMatch(/sandwich, since the correction/);
    expect(codesOf(result)).toEqual([]);
    expect(curve).toMatchObject(result.survival.curves[0].uncorrected);
    const files = new Map(Object.entries(reportFiles(result)));
    expect(files.has('figures/kaplan-meier.svg')).toBe(false);
    for (const path of [
      'figures/incidence.svg',
      'figures/incidence-competing-1.svg',
      'tables/incidence.csv',
      'tables/competing-1.csv',
      'tables/proportional-hazards.csv',
    ])
      expect([...files.keys()]).toContain(path);
    expect(files.get('report.html')).toMatch(/method of Aalen and Johansen/);
  });

  test('with one cause the incidence is 1 less the survival', async () => {
    const { survival } = await certain(EARLY, { censoring: [0, 2, 3] });
    expectClose(
      survival.curves[0].incidence,
      R.early.plain.curves[0].km.survival.map((value) => 1 - value),
    );
    expect([survival.competing, survival.curves[0].competing]).toEqual([[], []]);
  });

  test.each([
    [['alive', 'relapse', 'death in remission', 'lost'], 'relapse', ['alive', 'lost'], true],
    [
      ['not dead', 'cancer death', 'non-cancer death', 'withdrew'],
      'cancer death',
      ['not dead', 'withdrew'],
      true,
    ],
    [['alive', 'dead', 'censored', 'lost'], 'dead', ['alive', 'censored', 'lost'], false],
    [[2, 1, 3, 4], 1, [2, 3, 4], true],
  ])('among %j with the event %j, %j are censored', async (values, event, censoring, isWarned) => {
    const result = await certain(
      changed(EARLY, 'status', (code) => values[code]),
      { event },
    );
    expect(result.survival.censoring).toEqual(censoring);
    expect(codesOf(result).includes('censoring-guessed')).toBe(isWarned);
  });

  test("the numbers in CDISC's CNSR are all reasons for censoring", async () => {
    const CNSR = EARLY.status.map((code) => [1, 0, 2, 3][code]);
    const { survival } = await certain({ ...EARLY, CNSR }, { survival: ['exit', 'CNSR'], event: 0 });
    expect([survival.censoring, survival.competing]).toEqual([[1, 2, 3], []]);
  });
});

test('corrected incidences are nearer the truth than those by label', async () => {
  const n = 3000;
  const uniforms = fc
    .sample(fc.noBias(fc.integer({ min: 1, max: 999_999 })), { numRuns: 10 * n, seed: 1 })
    .map((each) => each / 1e6);
  const hazards = [
    [0.03, 0.1],
    [0.3, 0.05],
  ];
  const rows = Array.from({ length: n }, (_, row) => {
    const [first, second, entry, group, ...items] = uniforms.slice(10 * row, 10 * row + 10);
    const truth = Number(group < 0.35);
    const waits = [6, -Math.log(first) / hazards[truth][0], -Math.log(second) / hazards[truth][1]];
    const start = Math.max(0, 4 * entry - 2);
    return {
      ...Object.fromEntries(SYMPTOMS.map((name, j) => [name, Number(items[j] < (truth ? 0.73 : 0.27))])),
      ...{ entry: start, exit: start + Math.min(...waits), status: waits.indexOf(Math.min(...waits)) },
    };
  });
  const { survival: found } = await bySymptoms(rows, { survival, event: 1, entry: 'entry' });
  const meanError = ({ time }, { incidence }, [event, competing]) => {
    const truth = (at) => (event / (event + competing)) * (1 - Math.exp(-(event + competing) * time[at]));
    return incidence.reduce((sum, value, at) => sum + Math.abs(value - truth(at)), 0) / time.length;
  };
  found.curves.forEach((curve, c) =>
    expect(meanError(curve, curve, hazards[c])).toBeLessThan(meanError(curve, curve.uncorrected, hazards[c])),
  );
});

test('the nearest rising sequence pools what falls', () => {
  expect(nearestRising([1, 4, 3, 2, 5, 7, 6])).toEqual([1, 3, 3, 3, 5, 6.5, 6.5]);
});

test('any follow-up gives plain data, and curves that are monotone and within their bands and 0 to 1', async () => {
  const items = Object.fromEntries(SYMPTOMS.map((name) => [name, fault('competing')[name].slice(0, 120)]));
  const column = (cell) => fc.array(fc.noBias(cell), { minLength: 120, maxLength: 120 });
  const followUp = fc.record({
    entry: column(fc.constantFrom(null, 0, 0, 0, 1, 3, 12)),
    exit: column(fc.integer({ min: 1, max: 20 })),
    status: fc
      .constantFrom([0, 1], [1, 2], [0, 0, 1, 2, 3], [0, 1, 1, 1, 2])
      .chain((codes) => column(fc.constantFrom(...codes))),
    w: column(fc.constantFrom(0, 1, 1, 2.5)),
  });
  let corrected = 0;
  const holds = async (data, weights) => {
    const censoring = data.status.includes(0) ? [0] : [];
    const result = await unlessRefused(() =>
      bySymptoms({ ...items, ...data }, { survival, event: 1, entry: 'entry', censoring, ...weights }),
    );
    if (!result) return;
    expectPlainData(result);
    corrected += Number(result.survival.correction === 'bch');
    for (const curve of result.survival.curves) {
      const causes = [curve, ...curve.competing];
      for (const { time, incidence, incidenceLower, incidenceUpper } of causes) {
        expect(incidence).toHaveLength(time.length);
        expect([0, ...incidence, 1]).toEqual([0, ...incidence, 1].sort((a, b) => a - b));
        expect(
          incidence.every(
            (value, at) => (incidenceLower[at] ?? 0) <= value && value <= (incidenceUpper[at] ?? 1),
          ),
        ).toBe(true);
      }
      expect([1, ...curve.survival, 0]).toEqual([1, ...curve.survival, 0].sort((a, b) => b - a));
      expect(causes.reduce((sum, { incidence }) => sum + (incidence.at(-1) ?? 0), 0)).toBeLessThan(1 + 1e-9);
    }
  };
  const weighting = fc.constantFrom({}, { samplingWeights: 'w' });
  await fc.assert(fc.asyncProperty(followUp, weighting, holds), { numRuns: 15 });
  expect(corrected).toBeGreaterThan(5);
});

test.each([
  [{ survival: undefined, event: undefined, entry: 'entry' }, 'invalid-option', /`entry` needs `survival`/],
  [{ entry: 'exit' }, 'invalid-option', /cannot be the `entry`/],
  [{ entry: 'site' }, 'not-numeric', /"site" holds text/],
  [{ entry: 'x' }, 'invalid-data', /cannot be negative/],
  [{ survival: ['w', 'status'], entry: 'unit' }, 'invalid-data', /not the time since entry/],
  [{ censoring: [7] }, 'invalid-option', /has only 0, 1, 2/],
  [{ censoring: [1] }, 'invalid-option', /which is the event/],
])('%j is refused', (options, code, message) => expectError(() => certain(LATE, options), code, message));
