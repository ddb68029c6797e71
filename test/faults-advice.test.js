// Advice that is safe to follow: the roles of columns, sets of dummies, fills, and warnings of one kind.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as library from '../dist/index.js';
import { readTable, toCsv } from '../dist/io.js';
import { mergeWarnings } from '../src/runtime/warnings.js';
import { codesOf, expectError, expectPlainData, fc } from './support/checks.js';
import { dataSet, fault, hasShared, shared, trap } from './support/data.js';
import { generator, times } from './support/plain.js';
import { CLI, lacuna, scratchFolder } from './support/programs.js';

const { impute, inspect, latentClasses, simulate, testStructure } = library;
const QUICK = { k: 2, starts: 2, structure: false, bootstraps: 0 };
const exclude = ['truth'];
const seeds = fc.nat(10_000);

const fieldOf = (field) => (found) =>
  Object.fromEntries(
    found.columns.filter((each) => each[field] !== null).map((each) => [each.column, each[field]]),
  );
const [rolesOf, fillsOf] = [fieldOf('role'), fieldOf('fill')];
const messageOf = ({ warnings }, code) => warnings.find((warning) => warning.code === code)?.message;
const follow = (data, { method, options }, more) => library[method](data, { ...options, ...more });

/** Six symptoms in two classes, and the columns that `more` makes from `column` and the generator. */
function symptoms(seed, more = () => ({}), rows = 300) {
  const random = generator(seed);
  const column = (make) => times(rows, make);
  const classes = column(() => random.uniform() < 0.4);
  const items = times(6, (j) => [
    `s${j}`,
    column((row) => Number(random.uniform() < (classes[row] ? 0.8 : 0.2))),
  ]);
  const pick = (...values) => column(() => values[Math.floor(values.length * random.uniform())]);
  const normal = (mean, sd) => column(() => Math.round(10 * (mean + sd * random.normal())) / 10);
  const skewed = (median) => column(() => Math.round(100 * median * Math.exp(random.normal())) / 100 + 0.01);
  return { ...Object.fromEntries(items), ...more({ ...random, column, pick, normal, skewed }) };
}
const SYMPTOMS = times(6, (j) => `s${j}`);

describe('roles', () => {
  test.each([
    [
      'sampling-weight',
      ['weight', 'wt', 'svy_wt', 'FinalWeight', '_LLCPWT', 'w'],
      ({ skewed }) => skewed(9000),
    ],
    ['sampling-weight', ['wgt', 'ipw'], ({ column, uniform }) => column(() => 0.5 + uniform())],
    ['stratum', ['strata', 'VSTRAT', 'stratum_id'], ({ pick }) => pick(...times(20, (j) => 101 + j))],
    ['sampling-unit', ['psu', 'VARPSU', 'cluster', 'school_id'], ({ pick }) => pick(1, 2, 3, 4, 5)],
    ['site', ['site', 'Centre', 'hospital', 'clinic_no'], ({ pick }) => pick(1, 2, 3, 4, 5)],
    ['arm', ['arm', 'TRT01P', 'treatment_group'], ({ pick }) => pick(0, 1)],
    ['arm', ['group'], ({ pick }) => pick('control', 'treated')],
    [undefined, ['group'], ({ pick }) => pick('control', 'case')],
    ['arm', ['given'], ({ pick }) => pick('Placebo', '10 mg')],
    ['follow-up', ['fu_years', 'time_to_death'], ({ skewed }) => skewed(3)],
    ['event', ['died', 'CNSR'], ({ pick }) => pick(0, 1)],
    [undefined, ['weight', 'wt', 'weight_kg', 'baseline weight'], ({ normal }) => normal(78, 15)],
    [undefined, ['weight', 'birth_wt'], ({ normal }) => normal(3400, 500)],
    [undefined, ['weight', 'weight_loss', 'hospital', 'arm_pain', 'freq'], ({ pick }) => pick(0, 0, 1, 2, 3)],
    [undefined, ['years', 'time', 'substrate', 'arm', 'count'], ({ skewed }) => skewed(3)],
    [undefined, ['status', 'hospital', 'smoking_status'], ({ pick }) => pick('no', 'yes')],
  ])('%s is the role of %j with such values', (role, names, make) =>
    fc.assert(
      fc.property(
        seeds,
        fc.constantFrom(...names),
        fc.integer({ min: 150, max: 600 }),
        (seed, name, rows) => {
          const found = inspect(symptoms(seed, (tools) => ({ [name]: make(tools) }), rows));
          expect(rolesOf(found)).toEqual(role ? { [name]: role } : {});
        },
      ),
      { numRuns: 25 },
    ),
  );

  test('a column that was scaled to a mean of 1 is a weight, whatever its name', () => {
    const { v7, ...items } = symptoms(1, ({ skewed }) => ({ v7: skewed(1) }));
    const mean = v7.reduce((sum, value) => sum + value) / v7.length;
    const rolesAt = (scale) => rolesOf(inspect({ ...items, v7: v7.map((value) => value / scale) }));
    expect([rolesAt(mean), rolesAt(1.01 * mean)]).toEqual([{ v7: 'sampling-weight' }, {}]);
  });

  test("children's weights vary widely, but go with their age", () => {
    const data = symptoms(1, ({ column, uniform }) => {
      const age = column(() => 17 * uniform());
      return { age, weight: age.map((years) => (4 + 3.5 * years) * (0.8 + 0.4 * uniform())) };
    });
    expect(rolesOf(inspect(data))).toEqual({});
    expect(rolesOf(inspect(dataSet('chickweight.csv')))).toEqual({});
  });

  test.each([
    ['cnsr', { AVAL: 'follow-up', CNSR: 'event' }],
    ['event-words', { years: 'follow-up', status: 'event' }],
    ['clinics', { clinic: 'site' }],
  ])('%s has %j, which is left out and said to be', async (name, roles) => {
    const found = inspect(fault(name), { exclude });
    expect(rolesOf(found)).toEqual(roles);
    const { variables } = await follow(fault(name), found.suggestion, QUICK);
    for (const column of Object.keys(roles)) {
      expect(variables).not.toContain(column);
      expect(found.suggestion.reason).toContain(`"${column}"`);
    }
  });

  test.each(['whole-weights', 'unequal-weights', 'huge-weight', 'whole-weights-growth'])(
    'the weight of %s is passed on, as a guess',
    (name) => {
      const { options, reason } = inspect(fault(name), { exclude }).suggestion;
      expect([options.samplingWeights, reason]).toEqual(['wt', expect.stringMatching(/"wt".*guess/)]);
    },
  );

  test('of two weights, neither is chosen, and one with a gap is not passed on', () => {
    const data = symptoms(2, ({ skewed }) => ({ exam_wt: skewed(500), interview_wt: skewed(500) }));
    expect(inspect(data).suggestion.options).toEqual({ exclude: ['exam_wt', 'interview_wt'] });
    const gapped = symptoms(2, ({ skewed }) => ({ exam_wt: skewed(500).with(3, null) }));
    expect(inspect(gapped).suggestion.options).toEqual({ exclude: ['exam_wt'] });
  });

  test.each(['freq', 'how_many'])('counts of patterns called %s are frequency weights', (name) => {
    const { freq, ...tests } = fault('pattern-counts');
    const found = inspect({ ...tests, [name]: freq });
    expect([rolesOf(found), found.suggestion.options]).toEqual([
      { [name]: 'frequency' },
      { frequencyWeights: name },
    ]);
  });

  test('a column that is named in `columns` is asked for', async () => {
    const data = symptoms(3, ({ pick, skewed }) => ({ arm: pick(0, 1), wt: skewed(900) }));
    const columns = [...SYMPTOMS, 'arm', 'wt'];
    const { suggestion } = inspect(data, { columns });
    const result = await follow(data, suggestion, QUICK);
    expect([result.variables, suggestion.leftOut]).toEqual([columns, []]);
    expect(codesOf(result)).not.toContain('design-columns');
  });

  test('a method that clusters the design unasked warns once, and imputation does not', async () => {
    const data = symptoms(3, ({ pick, skewed }) => ({
      arm: pick(0, 1),
      psu: pick(1, 2, 3),
      wt: skewed(900),
    }));
    for (const result of [await latentClasses(data, QUICK), await testStructure(data)])
      expect(result.warnings.filter(({ code }) => code === 'design-columns')).toEqual([
        { code: 'design-columns', message: expect.stringMatching(/"arm".*"psu".*"wt"/) },
      ]);
    expect(codesOf(await impute(data))).not.toContain('design-columns');
  });

  test('clean tables have no roles and no dummies', () =>
    fc.assert(
      fc.property(seeds, fc.integer({ min: 30, max: 500 }), (seed, rows) => {
        const rare = ({ column, uniform }) =>
          Object.fromEntries(times(20, (j) => [`dx_${j}`, column(() => Number(uniform() < 0.03))]));
        for (const data of [
          symptoms(seed, rare, rows),
          simulate.mixed({ rows, seed }),
          simulate.poisson({ rows, seed }),
        ])
          expect(rolesOf(inspect(data))).toEqual({});
      }),
      { numRuns: 40 },
    ));

  test('repeated measures are advised only where the table has little else', () => {
    const wide = inspect(fault('wide'));
    expect(Object.values(rolesOf(wide))).toEqual(times(6, () => 'repeated-measure'));
    expect(wide.suggestion).toMatchObject({
      method: 'growthMixture',
      options: { response: 'drinks' },
    });
    expect(inspect(simulate.trial({ rows: 100 }), { exclude }).suggestion.leftOut).toEqual([]);
    const names = ['T1_BDI', 'T2_BDI', 'sbp_pre', 'sbp_week12'];
    const beside = symptoms(4, ({ normal }) =>
      Object.fromEntries(
        [...names, 'free_t3', 'free_t4', 'phq1', 'phq2'].map((name) => [name, normal(50, 9)]),
      ),
    );
    expect(inspect(beside).suggestion.options).toEqual({ exclude: names });
  });
});

describe('the role options', () => {
  const data = symptoms(5, ({ normal, pick, skewed }) => ({
    age: normal(60, 8),
    crp: skewed(2),
    ward: pick('a', 'b'),
    y: pick(0, 1, 0, 1, 0, 1, 9),
    span: skewed(4),
    end: pick('well', 'ill'),
    k9: pick(1, 2, 3),
  }));

  test.each([
    [{ outcome: 'y', adjust: ['age'], riskFactors: ['ward'] }, ['y', 'age', 'ward']],
    [{ survival: ['span', 'end'], event: 'ill', samplingWeights: 'crp' }, ['span', 'end', 'crp']],
    [{ frequencyWeights: 'k9', missingCodes: { y: [9] } }, ['k9']],
    [{ auxiliary: ['age'], categorical: ['k9'] }, ['age']],
    [{ classColumn: 'ward' }, ['ward']],
  ])('%j are carried into a command that runs as printed', (options, reserved) => {
    const found = inspect(data, options);
    expectPlainData(found);
    expect(found.suggestion.options).toMatchObject(options);
    expect(Object.keys(rolesOf(found)).toSorted()).toEqual(reserved.toSorted());

    const file = join(scratchFolder(), 'data.csv');
    writeFileSync(file, toCsv(data));
    const flags = Object.entries(options).flatMap(([name, value]) => [
      `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`,
      name === 'missingCodes' ? 'y=9' : String(value),
    ]);
    const printed = lacuna(['inspect', file, ...flags])
      .stdout.trim()
      .split('\n')
      .at(-1);
    const command = `${printed.replace('lacuna', `"${process.execPath}" "${CLI}"`)} --k 2 --starts 2 --no-structure --bootstraps 0 --json`;
    const { variables } = JSON.parse(execFileSync('sh', ['-c', command], { stdio: 'pipe', maxBuffer: 1e9 }));
    expect(variables).toEqual(expect.arrayContaining(SYMPTOMS));
    expect(variables.filter((name) => reserved.includes(name))).toEqual([]);
  });

  test('a code for missing in an outcome is warned of, and named in the advice', () => {
    const found = inspect(fault('outcome-sentinel'), { exclude, outcome: 'readmitted' });
    expect(messageOf(found, 'likely-sentinel')).toMatch(/"readmitted" has 9/);
    expect(found.suggestion.options.missingCodes).toEqual({ readmitted: [9] });
  });

  test.each([
    ['event-words', { survival: ['years', 'status'] }, /"remission"/],
    ['time-sentinel', { survival: ['AVAL', 'died'] }, /"AVAL" has 999/],
    ['coded-covariate', { covariates: ['site'] }, /"site".*`categorical`/],
    ['site-ids', {}, /"site" tells them apart/],
  ])('%s with %j has the warning that a method gives', (name, options, pattern) => {
    const { warnings } = inspect(fault(name), { exclude, ...options });
    expect(warnings.map(({ message }) => message).join(' ')).toMatch(pattern);
  });

  test('zeros that stand for missing, and codes for categories, are named in the advice', () => {
    const coded = symptoms(9, ({ normal, pick }) => ({
      pressure: normal(80, 9).map((value, row) => (row % 15 ? value : 0)),
      race: pick(1, 2, 3, 4, 5),
    }));
    expect(inspect(coded).suggestion.options).toMatchObject({
      missingCodes: { pressure: [0] },
      categorical: ['race'],
    });
  });

  test('a covariate of visits is not taken for their response', () => {
    const { id, time, response } = fault('arm-slope');
    const visits = { id, time, dose: response.map((_, row) => row % 7), score: response };
    expect(inspect(visits, { covariates: ['dose'] }).suggestion.options).toMatchObject({
      response: 'score',
      covariates: ['dose'],
    });
  });

  test.each([
    ['covariates', ['age']],
    ['membership', ['age']],
    ['invariance', 'age'],
  ])('%s of a table is carried to latentClasses', (option, value) => {
    const { method, options } = inspect(data, { [option]: value }).suggestion;
    expect([method, options[option]]).toEqual(['latentClasses', value]);
    expect(options.columns).not.toContain('age');
  });

  test('one that no fitting method takes is said to be dropped, and one that a method would refuse is refused', async () => {
    const { options, reason } = inspect(data, { covariates: ['age'], classColumn: 's0' }).suggestion;
    expect(options.columns).not.toContain('age');
    expect([options.covariates && options.classColumn, reason]).toEqual([
      undefined,
      expect.stringMatching(/`(covariates|classColumn)` is not passed on/),
    ]);
    await expectError(() => inspect(data, { adjust: ['age'] }), 'invalid-option', /`outcome`/);
  });
});

describe('a set of dummies', () => {
  test('is left out as a whole, which leaves the two classes', async () => {
    const data = fault('dummies');
    const { suggestion, derived } = inspect(data, { exclude });
    expect([suggestion.options, derived]).toEqual([
      { exclude: ['truth', 'edu_low', 'edu_mid', 'edu_high'] },
      [],
    ]);
    expect((await follow(data, suggestion)).k).toBe(2);
  });

  test.each([[[]], [['edu_high']]])('is warned of by a method, with %j dropped', async (dropped) => {
    const result = await latentClasses(fault('dummies'), { ...QUICK, exclude: ['truth', ...dropped] });
    expect(messageOf(result, 'derived-columns')).toMatch(
      /dummies.*"edu_low", "edu_mid".*leave all of it out/,
    );
    expect(messageOf(result, 'derived-columns')).not.toMatch(/one side/);
  });

  test('is found under any names, without its reference level, and with gaps', () =>
    fc.assert(
      fc.property(
        seeds,
        fc.constantFrom(['race_1', 'race_2', 'race_3', 'race_4'], ['single', 'married', 'widowed']),
        fc.boolean(),
        fc.constantFrom(0, 0.1),
        fc.constantFrom([0, 1], ['no', 'yes'], [false, true]),
        (seed, levels, hasReference, missing, codes) => {
          const set = levels.slice(hasReference ? 0 : 1);
          const dummies = ({ pick, uniform }) => {
            const category = pick(...levels);
            const cell = (level) => (each) => (uniform() < missing ? null : codes[Number(each === level)]);
            return Object.fromEntries(set.map((level) => [level, category.map(cell(level))]));
          };
          const { dummySets, suggestion } = inspect(symptoms(seed, dummies, 500));
          expect([dummySets, suggestion.options]).toEqual([[set], { exclude: set }]);
        },
      ),
      { numRuns: 60 },
    ));

  test('is found when coded 1 and 2; and of two opposite columns, one stays', () => {
    const data = fault('dummies');
    const set = ['edu_low', 'edu_mid', 'edu_high'];
    const recoded = {
      ...data,
      ...Object.fromEntries(set.map((name) => [name, data[name].map((yes) => 2 - yes)])),
    };
    expect(inspect(recoded).suggestion.options).toEqual({ exclude: set });
    const sexes = symptoms(6, ({ pick }) => ({ male: pick(0, 1) }));
    expect(inspect({ ...sexes, female: sexes.male.map((male) => 1 - male) }).suggestion.options).toEqual({
      exclude: ['female'],
    });
  });
});

describe('a skip pattern', () => {
  const skipped = (seed, gate, answers, name, [mean, sd]) =>
    symptoms(seed, ({ pick, normal }) => {
      const asked = pick(...answers);
      const values = normal(mean, sd).map((value, row) =>
        asked[row] === answers[0] ? null : Math.abs(value),
      );
      return { [gate]: asked, [name]: values };
    });

  test.each([
    ['drinker', ['no', 'yes'], 'units', [10, 6], 0],
    ['drinker', [2, 1], 'units', [10, 6], 0],
    ['drinker', ['no', 'yes'], 'x', [27, 4], undefined],
    ['drinker', ['no', 'yes'], 'age_first', [10, 6], undefined],
    ['examined', [0, 1], 'units', [10, 6], undefined],
    ['dropped', [1, 0], 'units', [10, 6], undefined],
    ['g', [1, 2, 3, 4], 'units', [10, 6], undefined],
    ['site', [1, 2, 3], 'units', [10, 6], undefined],
    ['g', [2009, 2011], 'units', [10, 6], undefined],
    ['g', ['north', 'south'], 'units', [10, 6], undefined],
  ])('behind %s in %j, %s of about %j has the fill %s', (gate, answers, name, shape, fill) =>
    fc.assert(
      fc.property(seeds, (seed) => {
        const found = inspect(skipped(seed, gate, answers, name, shape));
        expect([found.skipPatterns.length, fillsOf(found)[name]]).toEqual([1, fill]);
        expect(messageOf(found, 'skip-pattern').includes('`fillSkipped`')).toBe(fill !== undefined);
      }),
      { numRuns: 10 },
    ),
  );

  test('of cigarettes has the fill 0', () =>
    expect(fillsOf(inspect(trap('skip-pattern')))).toEqual({ cigs: 0 }));

  test('is not made by a remedy', async () => {
    const data = symptoms(7, ({ normal, column }) => ({
      flag: column((row) => Number(row < 12)),
      a: normal(50, 5).map((value, row) => (row < 12 ? 999 : value)),
    }));
    for (const remedy of [{ missingCodes: { a: [999] } }, { farValues: 'gaps' }])
      expect(codesOf(await impute(data, { ...remedy, imputations: 2 }))).not.toContain('skip-pattern');
    const empty = { ...data, a: data.a.map((value) => (value === 999 ? null : value)) };
    expect(codesOf(await impute(empty, { imputations: 2 }))).toContain('skip-pattern');
  });
});

test.skipIf(!hasShared)("NHANES's design is recognised, and no measurement is offered a fill", async () => {
  const found = inspect(await readTable(readFileSync(shared('studies/nhanes.csv.gz'))));
  const design = {
    SurveyYr: 'survey-wave',
    WTMEC4YR: 'sampling-weight',
    SDMVPSU: 'sampling-unit',
    SDMVSTRA: 'stratum',
  };
  expect([rolesOf(found), fillsOf(found)]).toEqual([design, { SmokeNow: 'No' }]);
  const { columns, samplingWeights } = found.suggestion.options;
  expect([columns.filter((name) => name in design), samplingWeights]).toEqual([[], 'WTMEC4YR']);
  expect(codesOf(found).filter((code) => code === 'skip-pattern')).toHaveLength(1);
});

describe('warnings of one kind', () => {
  test('name 50 columns, and say the remedy once', async () => {
    const { normal } = generator(8);
    const names = times(50, (j) => `lab${j}`);
    const data = Object.fromEntries(
      names.map((name, j) => [
        name,
        times(200, (row) => (row >= 3 * j && row < 3 * j + 2 + (j % 3) ? 999 : 50 + 5 * normal())),
      ]),
    );
    for (const result of [inspect(data), await impute(data), await testStructure(data)]) {
      expect(codesOf(result)).toEqual([...new Set(codesOf(result))]);
      const message = messageOf(result, 'likely-sentinel');
      expect(message.match(/"lab\d+"/g)).toEqual(names.map((name) => `"${name}"`));
      expect([message.split('`missingCodes`').length - 1, message.length < 750]).toEqual([1, true]);
    }
  });

  const merged = (...messages) => mergeWarnings(messages.map((message) => ({ code: 'c', message })));

  test('keep findings that differ, each before its remedy, and never cut a name', () => {
    const messages = [
      '"a. B" has 9. Mend it.',
      '"b" is odd. Drop it.',
      '"c" has 7. Mend it.',
      '"c" has 7. Mend it.',
    ];
    expect(merged(...messages)).toEqual([
      { code: 'c', message: '"a. B" has 9. "c" has 7. Mend it. "b" is odd. Drop it.' },
    ]);
    expect(
      merged(...[...'abcdef'].map((name, j) => `"${name}" has ${j < 5 ? 9 : 7} in ${j} cells. Mend it.`))[0]
        .message,
    ).toBe('"a" has 9 in 0 cells. The same goes for "b", "c", "d" and "e". "f" has 7 in 5 cells. Mend it.');
  });

  test('lose no column, whatever it is called', () =>
    fc.assert(
      fc.property(fc.uniqueArray(fc.string(), { minLength: 1, maxLength: 40 }), (names) => {
        const quoted = names.map((name) => JSON.stringify(name));
        const [{ message }] = merged(...quoted.map((name, j) => `Column ${name} has ${j % 9}. Mend it.`));
        for (const name of quoted) expect(message).toContain(name);
      }),
    ));
});
