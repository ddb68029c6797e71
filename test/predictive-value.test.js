import { describe, expect, test } from 'vitest';
import * as lacuna from '../src/index.js';
import { visitSummaries } from '../src/longitudinal/visit-summaries.js';
import { verdictOn } from '../src/outcome/predictive/conclusion.js';
import { plots, report } from '../src/report/index.js';
import { FIT_ONLY, codesOf, expectClose, expectError, expectPlainData } from './support/checks.js';
import { hasShared, readColumns, shared } from './support/data.js';
import { generator, mean, sum, times } from './support/plain.js';

const { growthMixture, incompleteFuzzy, latentClasses, miKMeans } = lacuna;
const ASKED = { ...FIT_ONLY, workers: 0, k: 2, predictiveValue: true };
const ITEMS = { ...ASKED, columns: ['a', 'b', 'c'] };
const CLASSES = { ...ITEMS, starts: 2, standardErrors: false, robust: false };
const MODELS = ['base', 'clusters', 'variables'];
const estimatesOf = (value) => MODELS.map((model) => value[model].estimate);

/** Two far groups in `a` and `b`. Each outcome is named for what it depends on. */
function cohort(rows, seed = 1) {
  const { uniform, normal } = generator(`predictive ${seed}`);
  return times(rows, (row) => {
    const [group, age, c] = [row % 2, normal(), normal()];
    const death = -Math.log(1 - uniform()) / (group ? 0.4 : 0.1);
    return {
      ...{ a: 20 + 8 * group + normal(), b: 20 + 8 * group + normal(), c: 20 + c, age },
      ofGroup: Number(uniform() < (group ? 0.8 : 0.2)),
      ofDetail: Number(c + 0.5 * normal() > 0),
      ofAge: 3 * age + normal(),
      years: Math.min(death, 8),
      died: Number(death < 8),
    };
  });
}

function visits(subjects) {
  const { normal } = generator('predictive visits');
  return cohort(subjects).flatMap(({ ofGroup, years, died }, id) =>
    times(5, (time) => ({ id, time, response: 3 * time * (id % 2) + normal(), ofGroup, years, died })),
  );
}

describe('what is found', async () => {
  const data = cohort(1200);
  const outcomes = {
    survival: ['years', 'died'],
    outcome: ['ofGroup', 'ofDetail', 'ofAge'],
    adjust: ['age'],
  };
  const result = await miKMeans(data, { ...ITEMS, ...outcomes });
  const [died, ofGroup, ofDetail, ofAge] = result.predictiveValues;

  test('each outcome has its measure, and the first is `predictiveValue`', () => {
    expectPlainData(result);
    expect(result.predictiveValues.map(({ outcome, measure }) => [outcome, measure])).toEqual([
      ['died', 'concordance'],
      ['ofGroup', 'AUC'],
      ['ofDetail', 'AUC'],
      ['ofAge', 'R²'],
    ]);
    expect(result.predictiveValue).toEqual(died);
    expect(died.verdict.classes).toBe('add');
  });

  test('classes that cause the outcome add to the covariates, and the ROC curve has that area', () => {
    expectClose(estimatesOf(ofGroup), [0.5, 0.8, 0.8], 0.04);
    expect(ofGroup.conclusion).toMatch(/^The classes add to the covariates/);
    const curve = ofGroup.roc.clusters;
    expectClose((sum(curve) - (curve[0] + curve[100]) / 2) / 100, ofGroup.clusters.estimate, 0.002);
  });

  test('they lose to a variable whose detail matters, and add nothing to a covariate that explains all', () => {
    expect(ofDetail.verdict.againstVariables).toBe('worse');
    expect(ofDetail.conclusion).toMatch(/They lose to the clustered variables/);
    expectClose(estimatesOf(ofAge), [0.9, 0.9, 0.9], 0.015);
    expect(ofAge.verdict).toEqual({ classes: 'nothing', againstVariables: 'same' });
    expect(ofAge.conclusion).toMatch(/^The classes add nothing to the covariates/);
  });

  test('the report has the tables, the figures and the method', () => {
    const names = plots(result).map(({ name }) => name);
    expect(names).toEqual(
      expect.arrayContaining(['predictive-value', 'roc-2', 'roc-3', 'predictive-value-4']),
    );
    const html = report(result);
    for (const text of ['Gain from the classes', 'They lose to', 'three ridge regressions'])
      expect(html).toContain(text);
  });

  test('a wide interval is not taken for nothing, even where noise has pushed it below 0', async () => {
    const { predictiveValue } = await miKMeans(cohort(60), { ...ITEMS, outcome: 'ofDetail' });
    expect(predictiveValue.conclusion).toMatch(/^These data cannot tell/);
    const loss = { estimate: -0.09, lower: -0.18, upper: -0.001 };
    const differences = { clustersVsBase: loss, variablesVsBase: loss, clustersVsVariables: loss };
    expect(verdictOn({ differences })).toEqual({ classes: 'unclear', againstVariables: 'unclear' });
  });

  test('a count is scored by its deviance, given its exposure, and categories by their mean AUC', async () => {
    const { uniform } = generator('predictive kinds');
    const rows = cohort(600).map((row, at) => {
      const span = 1 + (at % 7);
      const rate = at % 2 ? 4 : 1;
      const falls = sum(times(200, () => Number(uniform() < (rate * span) / 200)));
      const ward = at % 2 ? 'east' : ['north', 'south'][Number(uniform() < 0.5)];
      return { ...row, span, rate, falls, ward: at < 3 ? 'west' : ward };
    });
    const kinds = { outcome: ['falls', 'ward'], outcomeFamily: { falls: 'poisson' }, exposure: 'span' };
    const [falls, ward] = (await miKMeans(rows, { ...ITEMS, ...kinds })).predictiveValues;
    const deviance = (rateOf) =>
      sum(
        rows.map((row) => {
          const expected = rateOf(row) * row.span;
          return (row.falls && row.falls * Math.log(row.falls / expected)) - row.falls + expected;
        }),
      );
    expect(falls).toMatchObject({ measure: 'deviance explained', base: { estimate: 0 } });
    expectClose(falls.clusters.estimate, 1 - deviance(({ rate }) => rate) / deviance(() => 2.5), 0.01);
    // East is told from all the rest; north and south from two thirds of it, and by chance from each other.
    expectClose(ward.clusters.estimate, (1 + 2 * (2 / 3 + 1 / 6)) / 3, 0.02);
    expect(ward).toMatchObject({ measure: 'mean AUC', note: expect.stringMatching(/leaves out "west"/) });
  });

  test('a treatment is in all three models', async () => {
    const rows = cohort(200).map((row) => ({ ...row, arm: row.ofDetail ? 'drug' : 'placebo' }));
    const { predictiveValue } = await miKMeans(rows, { ...ITEMS, outcome: 'ofDetail', treatment: 'arm' });
    expect(predictiveValue.covariates).toEqual(['arm']);
    expectClose(estimatesOf(predictiveValue), [1, 1, 1], 0.001);
  });

  test('classes that matter only through the effect of a treatment add', async () => {
    const rows = cohort(200).map((row, at) => {
      const arm = Number(at % 4 < 2);
      return { ...row, a: at % 9 ? row.a : null, arm, pain: row.age + (arm === at % 2 ? 3 : -3) };
    });
    const { predictiveValue } = await latentClasses(rows, { ...CLASSES, outcome: 'pain', treatment: 'arm' });
    // The interaction has a variance of 9, and the noise of 1.
    expectClose(estimatesOf(predictiveValue), [0, 0.9, 0.87], 0.06);
    expect(predictiveValue.verdict.classes).toBe('add');
    expect(predictiveValue.note).toMatch(/interaction with "arm"/);
  });

  test('the codes of a nominal column are categories to the variables too', async () => {
    const rows = cohort(150).map((row, at) => ({ ...row, c: 1 + (at % 3), middle: Number(at % 3 === 1) }));
    const result = await latentClasses(rows, { ...CLASSES, kinds: { c: 'nominal' }, outcome: 'middle' });
    expect(result.predictiveValue.variables.estimate).toBe(1);
  });

  test('noise scores as chance with 50 variables and 200 rows', async () => {
    const found = [];
    for (let seed = 0; seed < 12; seed++) {
      const { matrix, uniform } = generator(`noise ${seed}`);
      const rows = matrix(200, 50).map((row) => ({ ...row, ill: Number(uniform() < 0.5) }));
      found.push((await incompleteFuzzy(rows, { ...ASKED, outcome: 'ill' })).predictiveValue);
    }
    // Three standard errors of a mean of 12. Without cross-validation the variables would score 0.8.
    expectClose(
      MODELS.map((model) => mean(found.map((each) => each[model].estimate))),
      [0.5, 0.5, 0.5],
      0.045,
    );
  });

  test.skipIf(!hasShared)('on the Pima data the raw columns reach 0.84, and the classes lose', async () => {
    const table = readColumns(shared('data/pima-diabetes.csv'));
    const { predictiveValue } = await incompleteFuzzy(table, { ...ASKED, outcome: 'diabetes' });
    expectClose(predictiveValue.variables.estimate, 0.84, 0.01);
    expect(predictiveValue.verdict).toEqual({ classes: 'add', againstVariables: 'worse' });
  });
});

describe('every method', () => {
  const data = cohort(160).map((row, at) => ({ ...row, c: at % 9 ? row.c : null }));
  test.each([
    ['miKMeans', data, { ...ITEMS, imputations: 2 }, 'labels'],
    ['miFuzzy', data, { ...ITEMS, imputations: 2 }, 'labels'],
    ['incompleteFuzzy', data, ITEMS, 'labels'],
    ['zeroInflated', cohort(160), ITEMS, 'posterior probabilities'],
    ['latentClasses', data, CLASSES, 'posterior probabilities'],
    ['latentClasses', data, { ...CLASSES, membership: ['age'] }, 'indicator labels'],
    ['clusterTrajectories', visits(160), { ...ASKED, maxdf: 4 }, 'labels'],
    [
      'growthMixture',
      visits(160),
      { ...ASKED, degree: 1, starts: 2, robust: false },
      'posterior probabilities',
    ],
  ])('%s has it (%#)', async (method, rows, options, classesAs) => {
    const { predictiveValue } = await lacuna[method](rows, { ...options, outcome: 'ofGroup' });
    expectPlainData(predictiveValue);
    expect(predictiveValue).toMatchObject({ classesAs, subjects: 160, verdict: { classes: 'add' } });
    expectClose(estimatesOf(predictiveValue), [0.5, 0.8, 0.8], 0.08);
  });
});

test("the visits' summaries are each subject's mean, slope, first and last value", () => {
  const seen = { starts: [0, 3, 4, 4], times: [0, 1, 3, 2], values: [1, 2, 6, 5] };
  const summaries = visitSummaries([seen], Int32Array.of(2, 0, 1), 3);
  const bySubject = times(3, (subject) => summaries.map(({ values }) => values[subject]));
  expect(bySubject.slice(0, 2)).toEqual([
    [5, NaN, 5, 5],
    [NaN, NaN, NaN, NaN],
  ]);
  expectClose(bySubject[2], [3, 12 / 7, 1, 6]);
});

describe('the subjects', () => {
  const data = cohort(150);
  const valueOf = async (rows, more, method = latentClasses) =>
    (await method(rows, { ...(method === latentClasses ? CLASSES : ITEMS), outcome: 'ofGroup', ...more }))
      .predictiveValue;

  test('neither the order of the rows nor the workers change anything, and the settings repeat the run', async () => {
    const result = await latentClasses(data, { ...CLASSES, outcome: 'ofGroup', adjust: ['age'] });
    const again = await latentClasses(data.toReversed(), { ...result.settings, workers: 2 });
    expect(again.predictiveValue).toEqual(result.predictiveValue);
  });

  test('frequencies give what the table written out gives', async () => {
    const counted = data.map((row, at) => ({ ...row, count: 1 + (at % 3) }));
    const written = await valueOf(counted.flatMap((row) => times(row.count, () => row)));
    const weighted = await valueOf(counted, { frequencyWeights: 'count' });
    expect(weighted.subjects).toBe(300);
    expectClose(
      [weighted.clusters.se, ...estimatesOf(weighted)],
      [written.clusters.se, ...estimatesOf(written)],
    );
  });

  test('copies within a sampling unit stay in one fold, and narrow no interval', async () => {
    const units = data.map((row, unit) => ({ ...row, unit }));
    const single = await valueOf(units);
    const copied = await valueOf(
      units.flatMap((row) => times(5, () => row)),
      { psu: 'unit' },
    );
    expectClose(copied.clusters.se / single.clusters.se, 1, 0.2);
  });

  test('sampling weights weight the measure', async () => {
    const weighted = data.map((row, at) => ({ ...row, weight: row.ofGroup === at % 2 ? 1 : 4 }));
    const { clusters } = await valueOf(weighted, { samplingWeights: 'weight' });
    expect(clusters.estimate).toBeLessThan(0.65);
  });

  test('those without an outcome, or who left before the landmark, are left out and counted', async () => {
    const missing = await valueOf(data.map((row, at) => ({ ...row, ofGroup: at < 7 ? null : row.ofGroup })));
    expect(missing).toMatchObject({
      subjects: 143,
      leftOut: 7,
      note: expect.stringMatching(/7 subjects without/),
    });
    const late = await valueOf(data, { outcome: undefined, survival: ['years', 'died'], landmark: 1 });
    expect(late.leftOut).toBe(data.filter(({ years }) => years < 1).length);
  });

  test('perfect separation, and a single class, give numbers', async () => {
    const separated = await valueOf(data.map((row, at) => ({ ...row, ofGroup: at % 2 })));
    expect(estimatesOf(separated)).toEqual([0.5, 1, 1]);
    expectPlainData(separated);
    const single = await valueOf(data, { k: 1 });
    expect(single.differences.clustersVsBase).toEqual({ estimate: 0, se: 0, lower: 0, upper: 0, p: null });
    expect(single.conclusion).toMatch(/^There is only one class/);
  });

  test.each([
    [(row, at) => ({ ...row, ofGroup: Number(at < 6) }), {}, /too few events: 6 subjects with one/],
    [(row, at) => ({ ...row, site: at % 3 }), { psu: 'site' }, /`psu` whole.*There are 3/],
  ])('too little to go on is said, with null for the figures (%#)', async (change, more, pattern) => {
    const result = await latentClasses(data.map(change), { ...CLASSES, outcome: 'ofGroup', ...more });
    expect(estimatesOf(result.predictiveValue)).toEqual([null, null, null]);
    expect(codesOf(result)).toContain('no-predictive-value');
    expect(report(result)).toMatch(/could not be scored/);
    expect(result.predictiveValue.conclusion).toMatch(pattern);
  });
});

describe('no outcome reaches the clustering', () => {
  const survival = ['years', 'died'];
  test.each([
    [miKMeans, cohort(40), {}, /needs an `outcome` or `survival`/],
    [miKMeans, cohort(40), { outcome: 'ofGroup', auxiliary: ['ofgroup'] }, /"ofGroup" is in `auxiliary`/],
    [miKMeans, cohort(40), { survival, auxiliary: ['years'] }, /"years" is in `auxiliary`/],
    [growthMixture, visits(40), { survival, joint: true }, /not valid with `joint`/],
    [growthMixture, visits(40), { outcome: 'ofGroup', membership: ['ofGroup'] }, /`membership`/],
    [latentClasses, cohort(40), { outcome: 'ofGroup', covariates: ['ofGroup'] }, /`covariates`/],
  ])('a way in is refused by name (%#)', (method, data, options, pattern) =>
    expectError(() => method(data, { ...ASKED, ...options }), 'invalid-option', pattern),
  );

  test.each([
    [miKMeans, ITEMS],
    [latentClasses, CLASSES],
  ])(
    'data imputed beforehand get a warning, and an imputed outcome is not scored (%#)',
    async (method, options) => {
      const data = cohort(80);
      const tables = times(2, (version) =>
        data.map((row, at) => (at < 5 ? { ...row, ofGroup: version, c: 20 + version } : row)),
      );
      const result = await method(tables, { ...options, outcome: 'ofGroup' });
      expect(codesOf(result)).toContain('outcome-may-leak');
      expect(result.predictiveValue).toMatchObject({ subjects: 75, leftOut: 5 });
    },
  );
});
