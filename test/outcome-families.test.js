import { describe, expect, test } from 'vitest';
import { growthMixture, inspect, latentClasses, miKMeans, simulate } from '../dist/index.js';
import { reportFiles } from '../dist/report.js';
import { codesOf, expectClose, expectError, expectPlainData, fc, unlessRefused } from './support/checks.js';
import { dataSet, reference } from './support/data.js';

const R = reference('outcome-families');
const DATA = { ...dataSet('sim-outcomes.csv'), ...R.data };
const QUICK = { k: 3, columns: ['a', 'b'], structure: false, bootstraps: 0, workers: 0 };
const CLASSES = { ...QUICK, starts: 3, standardErrors: false, covariance: 'EEI', robust: false };
const FITS = {
  robust: (options, data = DATA) => latentClasses(data, { ...CLASSES, ...options }),
  model: (options, data = DATA) => miKMeans(data, { ...QUICK, search: 'none', ...options }),
};
const adjust = ['age'];
const survival = ['years', 'died'];
const RATES = { outcomeFamily: { visits: 'poisson' }, exposure: 'followed' };
const ALL = {
  survival,
  outcome: ['y', 'ill', 'visits', 'went'],
  ...RATES,
  referenceLevels: { went: 'home' },
};
const SURVEY = { samplingWeights: 'w', strata: 'stratum', psu: 'unit' };

const changed = (name, change) => ({ ...DATA, [name]: DATA[name].map(change) });
const messageOf = ({ warnings }, code) => warnings.find((each) => each.code === code)?.message;
const isTreatedIn = (cluster, row) => DATA.truth[row] === cluster && DATA.arm[row] === 'drug';

function expectFit(terms, { statistic }, expected) {
  expectClose(
    terms.map(({ estimate }) => estimate),
    expected.estimates,
    1e-5,
  );
  expectClose(
    terms.map(({ standardError }) => standardError),
    expected.standardErrors,
    1e-5,
  );
  expectClose(statistic, expected.statistic, 1e-5);
}

describe('with certain labels, the results are those of R', () => {
  test.each(['model', 'robust'])('every kind of outcome in one run, with %s errors', async (errors) => {
    const result = await FITS[errors]({ ...ALL, adjust, treatment: 'arm' });
    expect(result.labels).toEqual(DATA.truth);
    expectPlainData(result);
    const { regressions, treatments } = result;
    expect(regressions.map(({ family }) => family)).toEqual([
      'cox',
      'linear',
      'logistic',
      'poisson',
      'multinomial',
    ]);
    expect([result.regression, result.treatment]).toEqual([regressions[0], treatments[0]]);
    expect(treatments.map(({ outcome }) => outcome)).toEqual(['died', ...ALL.outcome]);
    const [rates, categories] = regressions.slice(3);
    expectFit(rates.terms, rates.overall, R.poisson);
    expectClose(rates.terms[1].rateRatio.estimate, Math.exp(R.poisson.estimates[1]), 1e-5);
    expectFit(categories.terms, categories.overall, R.multinomial[errors]);
    expect(categories.referenceLevel).toBe('home');
    expect(categories.terms[5]).toMatchObject({ level: 'ward', cluster: 1 });
    for (const { effects, interaction, family } of treatments)
      expectFit(effects, interaction, R.treatment[errors][family]);
    expect(result.treatment).toMatchObject({ control: 'placebo', interaction: { df: 2 } });
    expect(result.treatment.effects.map(({ cluster }) => cluster)).toEqual([0, 1, 2]);
  });

  test('the tests of a linear model are those of anova', async () => {
    const { regression, treatment } = await FITS.model({ outcome: 'y', adjust, treatment: 'arm' });
    expectClose(
      [regression.overall.p / R.anovaP, treatment.interaction.p / R.treatment.anovaP],
      [1, 1],
      1e-5,
    );
  });

  test('under a design', async () => {
    const result = await FITS.robust({
      survival,
      outcome: 'visits',
      ...RATES,
      adjust,
      treatment: 'arm',
      ...SURVEY,
    });
    const { terms, overall } = result.regressions[1];
    expectFit(terms, overall, R.poissonDesign);
    expectClose([overall.p, overall.residualDf], [R.poissonDesign.p, 19], 1e-5);
    expectFit(result.treatment.effects, result.treatment.interaction, R.treatment.design);
  });

  test('risk ratios, and a test for each risk factor', async () => {
    const options = { outcome: 'ill', outcomeFamily: 'poisson', adjust, riskFactors: ['age', 'site'] };
    const { regression, riskFactors } = await FITS.robust(options);
    expectFit(regression.terms, regression.overall, R.riskRatio);
    expectClose(
      riskFactors.byFactor.map(({ statistic }) => statistic),
      R.byFactor,
      1e-5,
    );
  });

  test('the overall test is pooled over imputations by D1', async () => {
    const tables = [1, 2, 3, 4].map((version) =>
      changed('age', (age, row) => (row % 3 ? age : 50 + 9 * (version - 2) * DATA.truth[row])),
    );
    const { statistic, residualDf, p } = (await FITS.model({ survival, adjust }, tables)).regression.overall;
    expectClose([statistic, residualDf, p], R.pooled, 1e-5);
  });

  test('three arms', async () => {
    const { treatment } = await FITS.model({ outcome: 'y', adjust, treatment: 'dose' });
    expect(treatment.control).toBe('none');
    expectFit(treatment.effects, treatment.interaction, R.treatment.threeArms);
  });

  test('an arm without events has no effect, and leaves the others as if it were not there', async () => {
    const data = changed('died', (died, row) => (isTreatedIn(2, row) ? 0 : died));
    const result = await FITS.model({ survival, adjust, treatment: 'arm' }, data);
    const { effects, interaction } = result.treatment;
    expectFit(effects.slice(0, 2), interaction, R.treatment.withoutEvents);
    expect(effects[2]).toMatchObject({
      estimate: null,
      hazardRatio: null,
      reason: 'arm "drug" has no events',
    });
    expect(codesOf(result)).toContain('no-treatment-effect');
    expect(reportFiles(result)['report.html']).not.toContain('NaN');
  });
});

describe('several outcomes', () => {
  const gapped = {
    ...changed('y', (y, row) => (row % 5 ? y : null)),
    age: DATA.age.map((age, row) => (row % 7 ? age : null)),
  };

  test('each has the figures that it has alone, and the settings repeat the run', async () => {
    const together = await FITS.robust({ ...ALL, adjust, treatment: 'arm' }, gapped);
    const alone = await FITS.robust({ outcome: 'y', adjust }, gapped);
    expect(alone.regression.imputations).toBe(10);
    expect(together.regressions[1]).toEqual(alone.regression);
    expect([alone.settings.outcome, together.settings.outcome]).toEqual(['y', ALL.outcome]);
    expect((await latentClasses(gapped, together.settings)).treatments).toEqual(together.treatments);
  });

  test('each is followed when the gaps are shifted', async () => {
    const { sensitivities } = await FITS.model(
      { outcome: ['ill', 'y'], sensitivity: ['y'], deltas: [1] },
      gapped,
    );
    const moves = sensitivities.map(({ outcome, rows }) => [
      outcome,
      rows[0].terms[0].estimate !== rows[1].terms[0].estimate,
    ]);
    expect(moves).toEqual([
      ['ill', false],
      ['y', true],
    ]);
  });

  test('a name with commas is a list, unless a column has it', async () => {
    const outcomesOf = async (data) =>
      (await FITS.model({ outcome: 'y,ill' }, data)).regressions.map(({ outcome }) => outcome);
    expect(await outcomesOf(DATA)).toEqual(['y', 'ill']);
    expect(await outcomesOf({ ...DATA, 'y,ill': DATA.cost })).toEqual(['y,ill']);
    const quoted = await FITS.model({ outcome: 'ill, "cost, $"' }, { ...DATA, 'cost, $': DATA.cost });
    expect(quoted.settings.outcome).toEqual(['ill', 'cost, $']);
    expect(inspect(DATA, { ...ALL, treatment: 'arm' }).suggestion.command).toMatch(
      /--outcome y,ill,visits,went.*--treatment arm/,
    );
  });

  test('one that cannot be regressed loses no other, and no other passes for it', async () => {
    const result = await FITS.model(
      { outcome: ['ill', 'y'] },
      changed('ill', () => 1),
    );
    expect(result).toMatchObject({ regression: null, regressions: [{ outcome: 'y' }] });
    expect(messageOf(result, 'no-regression')).toMatch(/"ill".*does not vary/);
  });

  test('an event is named by column, and that of survival reaches no other in silence', async () => {
    const named = await FITS.model({ outcome: ['ill', 'went'], events: { ill: 0, went: 'Ward' } });
    expect(named.regressions.map(({ event }) => event)).toEqual([0, 'ward']);
    const beside = await FITS.model({ survival, event: 0, outcome: 'ill' });
    expect(beside.regressions.map(({ event }) => event)).toEqual([0, 1]);
    expect(messageOf(beside, 'event-guessed')).toMatch(/"ill", 1 was taken.*`events`/);
  });

  test('beside a joint model, whose test for two classes is that of its one ratio', async () => {
    const { id, time, response } = simulate.trajectories({ subjects: 80, k: 2 });
    const subjects = [...new Set(id)];
    const bySubject = (name) => id.map((each) => DATA[name][subjects.indexOf(each)]);
    const data = {
      id,
      time,
      response,
      ...Object.fromEntries(['cost', 'died', 'y', 'arm'].map((name) => [name, bySubject(name)])),
    };
    const options = { k: 2, starts: 2, structure: false, bootstraps: 0, workers: 0, outcome: 'y' };
    const joint = { ...options, survival: ['cost', 'died'], joint: true };
    const { regressions } = await growthMixture({ ...data, cost: data.cost.map((cost) => cost + 1) }, joint);
    expect(regressions.map(({ family }) => family)).toEqual(['weibull', 'linear']);
    expectClose(regressions[0].overall.p, regressions[0].terms[0].p);
    await expectError(
      () => growthMixture(data, { ...joint, treatment: 'arm' }),
      'invalid-option',
      /`treatment`.*`joint`/,
    );
    expect(codesOf(await growthMixture(data, { ...options, treatment: 'arm' }))).toContain(
      'classes-after-treatment',
    );
  });
});

test('whole numbers stay linear, with a pointer to rates', async () => {
  const result = await FITS.model({ outcome: 'visits' });
  expect(result.regression.family).toBe('linear');
  expect(messageOf(result, 'count-as-amount')).toMatch(/`outcomeFamily`/);
  for (const options of [{ outcome: 'visits', outcomeFamily: 'linear' }, { outcome: 'age' }])
    expect(codesOf(await FITS.model(options))).not.toContain('count-as-amount');
});

test('a class without counts is named, and subjects without person-time or an arm are counted', async () => {
  const data = {
    ...changed('visits', (count, row) => (DATA.truth[row] === 2 ? 0 : count)),
    followed: DATA.followed.with(0, 0).with(1, null),
    arm: DATA.arm.with(2, null),
  };
  const result = await FITS.robust({ outcome: 'visits', ...RATES, treatment: 'arm' }, data);
  expect([result.regression.rows, result.treatment.rows, result.regression.overall.p]).toEqual([
    238,
    237,
    null,
  ]);
  expect(codesOf(result)).toEqual(
    expect.arrayContaining(['separation', 'incomplete-follow-up', 'missing-treatment']),
  );
});

test('an outcome that the method imputed keeps its categories and its person-time', async () => {
  const data = {
    ...DATA,
    a: DATA.a.with(0, null),
    went: DATA.went.with(5, null),
    visits: DATA.visits.with(6, null),
  };
  const options = { ...ALL, adjust, auxiliary: ['went', 'visits'], imputations: 3 };
  const [rates, categories] = (await FITS.model(options, data)).regressions.slice(3);
  expectClose(rates.terms[0].estimate, R.poisson.estimates[0], 0.15);
  expectClose(categories.terms[0].estimate, R.multinomial.model.estimates[0], 0.3);
});

test.each(['poisson', 'linear'])('codes 1 and 2 have an event in a %s model', async (outcomeFamily) => {
  const options = { outcome: 'ill', outcomeFamily };
  const plain = await FITS.model(options);
  const coded = await FITS.model(
    options,
    changed('ill', (ill) => ill + 1),
  );
  expect(coded.regression.terms).toEqual(plain.regression.terms);
  expect(messageOf(coded, 'event-guessed')).toMatch(/2 was taken as the event, and not 1/);
});

describe('a missing outcome', () => {
  const without = (name, isMissing) => changed(name, (value, row) => (isMissing(row) ? null : value));

  test('in all of an arm leaves it without an effect, and out of the test', async () => {
    const result = await FITS.robust(
      { outcome: 'y', treatment: 'arm' },
      without('y', (row) => isTreatedIn(2, row)),
    );
    const { effects, interaction } = result.treatment;
    expect(effects[2]).toMatchObject({
      estimate: null,
      treated: 0,
      reason: 'arm "drug" has no observed outcome',
    });
    expect(interaction.df).toBe(1);
    expect(messageOf(result, 'no-treatment-effect')).toMatch(/"drug" of class 2/);
    expect(codesOf(result.treatment)).not.toContain('outcome-mostly-missing');
  });

  test('in most of an arm is named, and only the observed count', async () => {
    const kept = DATA.y.flatMap((_, row) => (isTreatedIn(2, row) ? row : [])).slice(0, 3);
    const data = without('y', (row) => isTreatedIn(2, row) && !kept.includes(row));
    const result = await FITS.model({ outcome: 'y', treatment: 'arm' }, data);
    expect(result.treatment.effects[2].treated).toBe(3);
    for (const code of ['few-in-arm', 'outcome-mostly-missing'])
      expect(messageOf(result.treatment, code)).toMatch(/"drug" of cluster 2/);
  });

  test('in all of a class is not made up, and in most of one is named', async () => {
    const none = await FITS.robust(
      { outcome: 'ill' },
      without('ill', (row) => DATA.truth[row] === 2),
    );
    expect(none.regression).toBeNull();
    expect(messageOf(none, 'no-regression')).toMatch(/No subject in class 2 has a value of "ill"/);
    const few = await FITS.robust(
      { outcome: 'y' },
      without('y', (row) => DATA.truth[row] === 2 && row % 4),
    );
    expect(few.regression.imputations).toBe(10);
    expect(messageOf(few, 'outcome-mostly-missing')).toMatch(
      /is missing for \d+ of \d+ subjects in class 2\./,
    );
  });

  test('that is a count is left out, and imputed only to be shifted', async () => {
    const data = without('visits', (row) => row % 3 === 0);
    const options = { outcome: 'visits', ...RATES };
    const { regression, sensitivity } = await FITS.model(
      { ...options, sensitivity: ['visits'], deltas: [1] },
      data,
    );
    const total = (name) =>
      data[name].reduce((sum, value, row) => sum + (row % 3 && data.truth[row] === 0 ? value : 0), 0);
    expectClose(regression.terms[0].estimate, Math.log(total('visits') / total('followed')), 1e-5);
    expect(regression).toMatchObject({
      rows: 160,
      imputations: 1,
      note: expect.stringMatching(/not imputed: 80 subjects/),
    });
    expect(sensitivity.reimputed).toBe(true);
    expect(sensitivity.rows[1].terms[0].estimate).not.toBe(sensitivity.rows[0].terms[0].estimate);
  });
});

describe('a treatment', () => {
  test('keeps its interaction when half of the outcome is missing', async () => {
    const whole = changed('y', (y, row) => y + 20 * isTreatedIn(1, row));
    const data = { ...whole, a: DATA.a.with(0, null), y: whole.y.map((y, row) => (row % 2 ? y : null)) };
    const { effects } = (
      await FITS.model({ outcome: 'y', auxiliary: ['y'], imputations: 5, treatment: 'arm' }, data)
    ).treatment;
    expect(Math.abs(effects[1].estimate - effects[0].estimate - 20)).toBeLessThan(2);
  });

  test('has a control that is guessed aloud, or named', async () => {
    const data = changed('arm', (arm) => (arm === 'drug' ? 'A' : 'B'));
    const guessed = await FITS.model({ outcome: 'y', treatment: 'arm' }, data);
    const named = await FITS.model({ outcome: 'y', treatment: 'arm', control: 'b' }, data);
    expect(messageOf(guessed, 'control-guessed')).toMatch(/"A" was taken as the control/);
    expect(codesOf(named)).not.toContain('control-guessed');
    expectClose(named.treatment.effects[0].estimate, -guessed.treatment.effects[0].estimate);
  });

  test('whose arm lies in few sampling units is named', async () => {
    const data = changed('arm', (_, row) => (DATA.unit[row] < 3 ? 'drug' : 'placebo'));
    const result = await FITS.robust({ outcome: 'y', treatment: 'arm', ...SURVEY }, data);
    expect(messageOf(result, 'thin-levels')).toMatch(/"0 × drug"/);
  });

  test('that goes with the classes is named', async () => {
    const data = changed('arm', (arm, row) => (DATA.truth[row] === 0 && row % 4 ? 'drug' : arm));
    const options = { outcome: 'y', treatment: 'arm' };
    expect(codesOf(await FITS.robust(options, data))).toContain('treatment-imbalance');
    expect(codesOf(await FITS.robust(options))).not.toContain('treatment-imbalance');
  });
});

test('the report has every outcome, its references and its tests, and names stay text', async () => {
  const data = changed('went', (went) => (went === 'ward' ? '<b>ward</b>' : went));
  const result = await FITS.robust({ ...ALL, adjust: ['site'], treatment: 'arm' }, data);
  const files = reportFiles(result, { reference: 1 });
  for (const name of ['outcome', 'outcome-5', 'treatment', 'treatment-5'])
    expect(Object.keys(files)).toEqual(expect.arrayContaining([`tables/${name}.csv`, `figures/${name}.svg`]));
  expect(files['tables/overall-tests.csv'].trim().split('\n')).toHaveLength(11);
  const html = files['report.html'];
  const text = html.replace(/<[^>]*>/g, ' ').replace(/\s+/g, ' ');
  for (const words of ['Class 1 Reference', 'east Reference', 'log of followed as an offset'])
    expect(text).toContain(words);
  expect(html).not.toContain('<b>ward');
});

test.each([
  [{ outcome: ['y', 'ill'], event: 1 }, 'invalid-option', /`events`/],
  [{ outcome: ['y', 'Y'] }, 'invalid-option', /twice/],
  [{ outcome: 'ill', events: { died: 1 } }, 'invalid-option', /not in `outcome`/],
  [{ outcome: 'visits', exposure: 'followed' }, 'invalid-option', /"poisson"/],
  [{ outcome: 'visits', ...RATES, exposure: 'site' }, 'not-numeric', /`exposure`/],
  [{ outcome: 'went', outcomeFamily: 'poisson' }, 'invalid-data', /3 levels/],
  [{ outcome: 'y', outcomeFamily: 'logistic' }, 'invalid-data', /two values/],
  [{ outcome: 'went', referenceLevels: { went: 'inn' } }, 'invalid-option', /has only/],
  [{ outcome: 'ill', referenceLevels: { ill: 1 } }, 'invalid-option', /logistic/],
  [{ treatment: 'arm' }, 'invalid-option', /needs an `outcome`/],
  [{ outcome: 'y', control: 0 }, 'invalid-option', /needs a `treatment`/],
  [{ outcome: 'y', treatment: 'a' }, 'invalid-option', /`treatment`.*clustered/],
  [{ outcome: 'y', treatment: 'age' }, 'invalid-data', /2 to 10 arms/],
])('%j is refused', (options, code, message) => expectError(() => FITS.model(options), code, message));

test('any small trial gives plain data, or an error that blames the input', async () => {
  const cell = (...values) => fc.constantFrom(...values, ...values, null);
  const subject = fc.record({
    a: fc.integer({ min: 0, max: 9 }),
    b: fc.integer({ min: 0, max: 9 }),
    years: cell(1, 2, 3),
    died: cell(0, 1),
    y: cell(0, 1.5, 4),
    ill: cell(0, 1),
    visits: cell(0, 1, 70),
    followed: cell(0, 0.01, 2),
    went: cell('home', 'care', 'ward'),
    arm: cell(0, 1),
  });
  const check = async (rows, fit) => {
    const result = await unlessRefused(() => fit({ ...ALL, k: 2, treatment: 'arm' }, rows));
    if (result) expectPlainData(result);
  };
  const trials = fc.array(subject, { minLength: 12, maxLength: 60, size: 'max' });
  await fc.assert(fc.asyncProperty(trials, fc.constantFrom(FITS.robust, FITS.model), check), {
    numRuns: 8,
  });
});
