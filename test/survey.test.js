// Strata and sampling units. The classes of sim-survey.csv lie so far apart that R's survey, given the true ones, is the reference.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { describeClusters, growthMixture, inspect, latentClasses } from '../dist/index.js';
import { reportFiles } from '../dist/report.js';
import { toTable } from '../src/data/to-table.js';
import { findClasses } from '../src/methods/latent-classes/find-classes.js';
import { latentClassesOptions } from '../src/methods/latent-classes/options.js';
import { samplingByRow } from '../src/methods/latent-classes/parameters.js';
import { clusteredChoiceWarning } from '../src/mixture/design-effect.js';
import { estimateVariances } from '../src/mixture/inference.js';
import { layoutOf } from '../src/mixture/layout.js';
import { meanVariance, sumContrasts } from '../src/mixture/sampling.js';
import { Job } from '../src/runtime/job.js';
import { readOptions } from '../src/runtime/options.js';
import { Random } from '../src/runtime/random.js';
import { bootstrapUnits } from '../src/statistics/design.js';
import { dot } from '../src/statistics/symmetric.js';
import { FIT_ONLY, codesOf, expectClose, expectError, expectPlainData } from './support/checks.js';
import { dataSet, fault, hasShared, readColumns, reference, shared } from './support/data.js';
import { generator, times } from './support/plain.js';

const survey = dataSet('sim-survey.csv');
const expected = reference('survey');
const DESIGNS = {
  full: { strata: 'region', psu: 'unit', samplingWeights: 'w' },
  units: { psu: 'region' },
  strata: { strata: 'region', samplingWeights: 'w' },
};
const TEXTBOOK = { ...FIT_ONLY, robust: false, starts: 2, tolerance: 1e-13 };
const TWO = { ...TEXTBOOK, columns: ['x', 'item'], k: 2, covariance: 'VVI' };
const LINE = { ...TEXTBOOK, response: 'y', k: 1, degree: 1, random: 'none' };
// R's qt(0.975, 15).
const T_15 = 2.131449546;

const visits = survey.id.flatMap((id, at) =>
  [0, 1, 2].map((time) => {
    const { region, unit, w, score } = survey;
    return {
      id,
      time,
      y: survey[`y${time}`][at],
      region: region[at],
      unit: unit[at],
      w: w[at],
      score: score[at],
    };
  }),
);

/** Standard errors are small, so they are compared as ratios. */
function expectLikeR(estimates, errors, wanted) {
  expectClose(estimates, [wanted.estimates].flat());
  errors.forEach((error, at) => expectClose(error / [wanted.standardErrors].flat()[at], 1, 1e-5));
}

function expectTerms({ terms }, wanted, df) {
  const field = (name) => terms.map((term) => term[name]);
  expectLikeR(field('estimate'), field('standardError'), wanted);
  expect(new Set(field('df'))).toEqual(new Set([df]));
}

describe.each(Object.entries(DESIGNS))("errors equal R's survey under the design %s", (name, design) => {
  const wanted = expected[name];

  test('for the parameters, a linear outcome and risk factors', async () => {
    const related = { outcome: 'score', adjust: ['age'], riskFactors: ['age'] };
    const result = await latentClasses(survey, { ...TWO, ...design, ...related });
    expectPlainData(result);
    expect(result.design.df).toBe(wanted.df);
    const [share] = result.parameters;
    expectLikeR([share.estimates[1]], [share.standardErrors[1]], wanted.share);
    const rows = ['x', 'item'].map((column) =>
      result.parameters.findLast((each) => each.column === column && each.parameter !== 'sd'),
    );
    for (const c of [0, 1]) {
      const inClass = (field) => rows.map((row) => row[field][c]);
      expectLikeR(inClass('estimates'), inClass('standardErrors'), wanted.means[c]);
    }
    expectTerms(result.regression, wanted.linear, wanted.df);
    expectTerms(result.riskFactors, wanted.riskFactors, wanted.df);
  });

  test('for a binary outcome', async () => {
    const { regression } = await latentClasses(survey, {
      ...TWO,
      ...design,
      outcome: 'ill',
      adjust: ['age'],
    });
    expectTerms(regression, wanted.logistic, wanted.df);
  });

  test('for survival, where a whole unit has no follow-up', async () => {
    const options = { ...TWO, ...design, survival: ['years', 'died'], adjust: ['age'] };
    const { regression, survival } = await latentClasses(survey, options);
    expectTerms(regression, wanted.cox, wanted.cox.df);
    survival.curves.forEach(({ time, lower }, c) => {
      expect(time).toEqual(wanted.curves[c].time);
      expectClose(lower, wanted.curves[c].lower);
    });
  });

  test('for the description of three groups', async () => {
    const { samplingWeights, settings, design: summary } = await latentClasses(survey, { ...TWO, ...design });
    const labels = survey.item.map((item, row) => (item === null ? -1 : item + survey.truth[row]));
    const band = survey.age.map((age) => (age < 45 ? 'a' : age < 58 ? 'b' : 'c'));
    // R's weighted ranks of tied values depend on the order of the rows, so these have no ties.
    const costs = survey.score.map((score, row) => Math.exp(score / 2) + survey.id[row] / 1e7);
    const data = { ...survey, band, cost: costs };
    const result = { labels, samplingWeights, settings, design: summary };
    const [score, bands, cost] = describeClusters(data, result, {
      columns: ['score', 'band', 'cost'],
    }).columns;
    const { means, sds, shares, medians, meansP, sharesP, ranksP } = wanted.described;
    expectClose([score.raw.means, score.raw.sds, bands.raw.shares], [means, sds, shares]);
    expectClose([score.raw.p / meansP, bands.raw.p / sharesP, cost.ranks.p / ranksP], [1, 1, 1], 1e-5);
    if (samplingWeights)
      expectClose(
        cost.ranks.quartiles.map(({ median }) => median),
        medians,
      );
  });

  test('for a growth curve', async () => {
    const result = await growthMixture(visits, { ...LINE, ...design });
    const rows = result.parameters.filter(({ parameter }) => ['intercept', 'time'].includes(parameter));
    const field = (key) => rows.map((row) => row[key][0]);
    expectLikeR(field('estimates'), field('standardErrors'), wanted.growth);
    expect(result.design.df).toBe(wanted.growth.df);
  });
});

test("influences, joint covariances and the variance of a mean equal R's survey", async () => {
  const options = readOptions({ ...TWO, ...DESIGNS.full }, latentClassesOptions);
  const job = new Job(options);
  const { sample, solution } = await findClasses(job, toTable(survey), options);
  const { fit } = solution;
  const sampling = samplingByRow(sample);
  const { sandwich, influence } = await estimateVariances(job, sample.data, fit, sampling);
  const { values } = fit.estimates;
  const { mean } = layoutOf(fit.mixture).blocks.find((block) => block.mean);
  const means = mean.at
    .toSorted((a, b) => values[a] - values[b])
    .map((at) => [[at, sample.columns[0].scale]]);
  const contrasts = means.map((slopes) => sumContrasts(sampling, influence(slopes)));
  const { meansCovariance, share } = expected.full;
  expectClose(
    sandwich.joint(means).map((row) => [...row]),
    meansCovariance,
  );
  expectClose(
    contrasts.map((a) => contrasts.map((b) => dot(a, b))),
    meansCovariance,
  );
  const variance = meanVariance(sampling, sample.data.weights, Float64Array.from(fit.labels));
  expectClose([Math.sqrt(variance)], share.standardErrors.flat());
});

describe('a design', () => {
  test('gives t intervals and bands on units less strata, of the units that hold a subject', async () => {
    // Ten strata have 26 units, and nothing is observed in one of those.
    const { design, parameters, curves } = await growthMixture(visits, { ...LINE, ...DESIGNS.full });
    expect(design).toMatchObject({ units: 26, strata: 10, df: 15, lonelyStrata: ['F'] });
    const { estimates, standardErrors } = expected.full.growth;
    const upper = estimates[0] + T_15 * standardErrors[0];
    expectClose(parameters.find(({ parameter }) => parameter === 'intercept').upper[0], upper, 1e-5);
    expectClose(curves[0].upper[0], upper, 1e-5);
  });

  test('is never clustered, names a stratum with one unit, and is repeated by the settings', async () => {
    const { region, unit, x, item } = survey;
    const data = { region, unit, x, item };
    const result = await latentClasses(data, {
      k: 2,
      starts: 2,
      bootstraps: 2,
      strata: 'Region',
      psu: 'unit',
    });
    expect(result.variables).toEqual(['x', 'item']);
    expect(result.setAside).toContainEqual({ column: 'unit', reason: 'it holds the sampling units' });
    expect(result.warnings.find(({ code }) => code === 'lonely-strata').message).toMatch(/stratum "F"/);
    expect(reportFiles(result)['report.html']).toContain(
      '26 sampling units (unit) in 10 strata (region), with 15 degrees',
    );
    expect((await latentClasses(data, result.settings)).parameters).toEqual(result.parameters);
  });

  test('gives the same errors for copies of one table, taken as imputations', async () => {
    const rows = survey.x.flatMap((x, row) => (x === null ? [] : row));
    const names = ['region', 'unit', 'w', 'x', 'item'];
    const table = Object.fromEntries(names.map((name) => [name, rows.map((row) => survey[name][row])]));
    const options = { ...TWO, ...DESIGNS.full };
    const errorsOf = async (data) =>
      (await latentClasses(data, options)).parameters.map((each) => each.standardErrors);
    expectClose(await errorsOf([table, table, table]), await errorsOf(table));
    const other = { ...table, unit: table.unit.with(5, 9) };
    await expectError(() => latentClasses([table, other], options), 'invalid-data', /"unit" differs/);
  });

  test('warns of few units, and refuses a design without degrees of freedom', async () => {
    expect(codesOf(await latentClasses(survey, { ...TWO, psu: 'unit' }))).toContain('few-units');
    const data = { ...survey, one: survey.x.map(() => 'a'), copy: survey.region };
    await expectError(() => latentClasses(data, { ...TWO, psu: 'one' }), 'too-few-rows', /one unit of "one"/);
    await expectError(
      () => latentClasses(data, { ...TWO, strata: 'region', psu: 'copy' }),
      'too-few-rows',
      /No stratum of "region"/,
    );
  });

  test.each([
    [{ psu: 'years' }, 'invalid-data', /"years" has a missing value/],
    [{ psu: 'unit', missingCodes: { unit: [5] } }, 'invalid-data', /"unit" has a missing value/],
    [{ psu: 'item' }, 'invalid-option', /cannot be clustered/],
    [{ psu: 'unit', strata: 'unit' }, 'invalid-option', /both `strata` and `psu`/],
    [{ psu: 'region', frequencyWeights: 'unit' }, 'invalid-option', /`psu`.*`frequencyWeights`/],
    [{ psu: 'region', likelihoodRatioTest: true }, 'invalid-option', /not valid for `psu`/],
    [{ strata: 'region', likelihoodRatioTest: true }, 'invalid-option', /not valid for `strata`/],
  ])('refuses %j', (options, code, pattern) =>
    expectError(() => latentClasses(survey, { ...TWO, ...options }), code, pattern),
  );

  test('is suggested by inspect, and named in the warning of a run without it', async () => {
    const { region: stratum, unit: psu, w: svywt, x, item, age } = survey;
    const data = { stratum, psu, svywt, x, item, age };
    const { options } = inspect(data).suggestion;
    expect(options).toMatchObject({ samplingWeights: 'svywt', strata: 'stratum', psu: 'psu' });
    const { warnings } = await latentClasses(data, { ...FIT_ONLY, k: 1, standardErrors: false });
    expect(warnings.find(({ code }) => code === 'design-columns').message).toContain('`strata` and `psu`');
  });

  test('needs one unit per subject in long data', () => {
    const moved = visits.with(1, { ...visits[1], unit: 2 });
    return expectError(
      () => growthMixture(moved, { ...LINE, psu: 'unit' }),
      'invalid-data',
      /changes within subject 1/,
    );
  });
});

describe('sampling weights', () => {
  // The first six subjects weigh 6 and the last four 12, so the fewer come first.
  const data = {
    x: [0, 1, 2, 0, 1, 2, 50, 51, 52, 53],
    smokes: ['y', 'y', 'n', 'n', 'n', 'n', 'y', 'n', 'n', 'n'],
    w: [0.5, 1.5, 1, 1, 1, 1, 6, 2, 2, 2],
  };

  test('weigh the sizes, the description and the figures, with the counts beside them', async () => {
    const result = await latentClasses(data, { ...TWO, columns: ['x'], samplingWeights: 'w' });
    expect(result.sizes).toEqual([4, 6]);
    expectClose(result.weightedSizes, [20 / 3, 10 / 3]);
    const files = reportFiles(result, { data });
    expect(files['tables/description.csv']).toContain('n = 4 (66.7% weighted)');
    expect(files['tables/description.csv']).toContain('smokes = y,1 (50.0%),2 (33.3%)');
    expect(files['figures/sizes.svg']).toContain('66.7% (n = 4)');
    expect(files['report.html']).toContain('4 subjects (66.7% weighted)');
  });

  test('weigh the follow-up', async () => {
    const rows = [3, 2, 1].flatMap((count, id) =>
      [0, 1, 2].slice(0, count).map((time) => ({ id, time, y: id + time * time, w: [0.5, 0.5, 3][id] })),
    );
    const { followUp } = await growthMixture(rows, { ...LINE, samplingWeights: 'w' });
    expectClose(followUp[0].meanVisits, (1.5 + 1 + 3) / 4);
    expect(followUp[0].lastTime.median).toBe(0);
    expectClose(followUp[0].remaining.at(-1), 0.5 / 4);
  });
});

test('the stability bootstrap draws all but one unit of each stratum, and keeps the weight', () => {
  const design = { units: Int32Array.of(0, 1, 2, 3, 4), starts: Int32Array.of(0, 2, 5) };
  const { draws, factors } = bootstrapUnits(design, new Random(1, 'test'));
  expect([draws[0] + draws[1], draws[2] + draws[3] + draws[4]]).toEqual([1, 2]);
  expect([...factors]).toEqual([2, 2, 1.5, 1.5, 1.5]);
});

test('a class that lies in one unit is less stable when units are resampled', async () => {
  const x = Array.from({ length: 120 }, (_, row) => (row < 20 ? 30 : 0) + ((row * 7) % 10) / 5);
  const data = { x, clinic: x.map((_, row) => Math.floor(row / 20)) };
  const options = { columns: ['x'], k: 2, covariance: 'EII', starts: 2, structure: false, bootstraps: 12 };
  expect((await latentClasses(data, options)).stability).toEqual([1, 1]);
  expect((await latentClasses(data, { ...options, psu: 'clinic' })).stability[0]).toBeLessThan(1);
});

test('a choice of k that rests on the design effect is named', () => {
  // 2L gains 60 for 5 parameters, which cost 34.5. Divided by 3 it gains 20, and they cost 29.
  const selection = [
    { k: 1, parameterCount: 4, bic: -1000 - 4 * Math.log(1000) },
    { k: 2, parameterCount: 9, bic: -940 - 9 * Math.log(1000) },
  ];
  expect(clusteredChoiceWarning({ k: 2, selection }, 1000, 3)[0].message).toMatch(/prefers k = 1 to 2/);
  expect(clusteredChoiceWarning({ k: 2, selection }, 1000, 1.5)).toEqual([]);
});

describe('a subpopulation', () => {
  const isInside = survey.age.map((age) => age > 50);
  const inside = (values) => values.filter((_, row) => isInside[row]);
  // Far from the others, and with a level of their own.
  const data = {
    ...survey,
    x: survey.x.map((x, row) => (isInside[row] ? x : x + 1e4)),
    band: survey.age.map((age) => (age > 60 ? 'old' : age > 50 ? 'middle' : 'young')),
    w: survey.w.map((w, row) => w * isInside[row]),
  };
  const alone = Object.fromEntries(Object.entries(data).map(([name, values]) => [name, inside(values)]));

  test('has the fit, counts and verdict of its rows alone, and the units of the whole design', async () => {
    const options = { ...TWO, ...DESIGNS.full, robust: true, structure: true, covariates: ['band'] };
    const [whole, part] = await Promise.all([data, alone].map((each) => latentClasses(each, options)));
    expectPlainData(whole);
    for (const field of ['sizes', 'logLikelihood', 'designEffect', 'structure'])
      expect(whole[field]).toEqual(part[field]);
    expect([whole.ids, inside(whole.labels)]).toEqual([survey.id, part.labels]);
    expect(whole.labels.every((label, row) => isInside[row] || label === -1)).toBe(true);
    expect([whole.design.units, codesOf(whole)]).toEqual([26, expect.arrayContaining(['zero-weights'])]);
    expect(reportFiles(whole, { data })['report.html']).toContain(
      `in ${data.w.filter((weight, row) => weight && (data.x[row] ?? data.item[row]) !== null).length} subjects`,
    );
  });

  test("has the errors of R's survey for a domain, in a table and in visits", async () => {
    const options = { ...TEXTBOOK, ...DESIGNS.full, k: 1, columns: ['y0'] };
    const { parameters } = await latentClasses(data, options);
    const mean = parameters.find(({ parameter }) => parameter === 'mean');
    expectLikeR(mean.estimates, mean.standardErrors, expected.domain.mean);
    const weighted = visits.map((visit, at) => ({ ...visit, w: data.w[Math.floor(at / 3)] }));
    const curve = await growthMixture(weighted, { ...LINE, ...DESIGNS.full });
    const slope = curve.parameters.find(({ parameter }) => parameter === 'time');
    expectLikeR(slope.estimates, slope.standardErrors, expected.domain.slope);
    expect([curve.ids, curve.labels.every((label, at) => isInside[at] || label < 0)]).toEqual([
      survey.id,
      true,
    ]);
  });
});

test('one population whose tails were oversampled has no groups', async () => {
  const { normal, uniform } = generator('tails');
  const rows = times(6000, normal)
    .map((z) => ({ a: z + 0.4 * normal(), b: z + 0.4 * normal(), w: Math.abs(z) > 1 ? 1.5 : 15 }))
    .filter(({ w }) => uniform() < 1.5 / w);
  const options = { k: 1, columns: ['a', 'b'], bootstraps: 0, standardErrors: false, starts: 1 };
  const found = async (more) => (await latentClasses(rows, { ...options, ...more })).structure.found;
  expect([await found(), await found({ samplingWeights: 'w' })]).toEqual([true, false]);
});

test.each(['membership', 'covariates', 'riskFactors'])(
  'a level of %s that lies in one unit is named',
  async (role) => {
    const data = {
      ...survey,
      place: survey.region.map((region) => (region === 'A' ? 'island' : 'mainland')),
    };
    const warned = async (column) =>
      (await latentClasses(data, { ...TWO, ...DESIGNS.units, [role]: [column] })).warnings.find(
        ({ code }) => code === 'thin-levels',
      );
    expect((await warned('place')).message).toMatch(/: "island" of "place"\./);
    expect(await warned('ill')).toBeUndefined();
  },
);

test('imputed tables with different weights are refused', async () => {
  const table = { x: survey.age, w: survey.w };
  const tables = [table, { ...table, w: survey.w.toReversed() }];
  await expectError(() => latentClasses(tables, { samplingWeights: 'w' }), 'invalid-data', /"w" differs/);
});

test('patients of one clinic are alike, which widens the error of an outcome', async () => {
  const options = { ...FIT_ONLY, k: 2, outcome: 'score', exclude: ['truth'], psu: 'clinic', starts: 4 };
  const { regression } = await latentClasses(fault('clinics'), options);
  // R's svyglm on the same labels.
  expectClose(regression.uncorrected[1].standardError, 1.210765, 1e-5);
});

describe.skipIf(!hasShared)('on shared data', () => {
  test("NHANES has the means and errors of R's survey", async () => {
    const { survey: wanted } = JSON.parse(readFileSync(shared('reference/studies.json'), 'utf8'));
    const { design, parameters } = await latentClasses(readColumns(shared('studies/nhanes.csv.gz')), {
      ...TEXTBOOK,
      k: 1,
      columns: ['BMI', 'Diabetes', 'SleepTrouble'],
      covariance: 'VVI',
      samplingWeights: 'WTMEC4YR',
      strata: 'SDMVSTRA',
      psu: 'SDMVPSU',
    });
    expect(design.df).toBe(wanted.df);
    for (const name of ['mean BMI', 'share with Diabetes', 'share with SleepTrouble']) {
      const { estimates, standardErrors } = parameters.findLast(
        ({ column, parameter }) => name.endsWith(` ${column}`) && parameter !== 'sd',
      );
      expect(Math.abs(estimates[0] - wanted[name].estimate)).toBeLessThan(1e-5);
      expect(Math.abs(standardErrors[0] - wanted[name].standardError)).toBeLessThan(1e-5);
    }
  });
});
