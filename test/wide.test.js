// Tables with a column per wave, and words for times, go straight into the methods for visits.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { clusterTrajectories, growthMixture, inspect, predict, toLong, toRows } from '../dist/index.js';
import { readTable, toCsv } from '../dist/io.js';
import { report } from '../dist/report.js';
import {
  FIT_ONLY,
  FIT_ONLY_FLAGS,
  codesOf,
  expectClose,
  expectError,
  expectPlainData,
  fc,
} from './support/checks.js';
import { fault, hasShared, reference, shared } from './support/data.js';
import { generator, times } from './support/plain.js';
import { lacuna, scratchFolder } from './support/programs.js';

const LINE = { ...FIT_ONLY, k: 1, degree: 1, random: 'intercept', robust: false, workers: 0, starts: 1 };
const TWO = { ...LINE, k: 2, starts: 2 };
const messageOf = ({ warnings }, code) => warnings.find((warning) => warning.code === code)?.message;
const timesOf = ({ model }) =>
  Object.fromEntries(model.schedule.visits.map((visit) => [visit.column ?? visit.label, visit.time]));

/** Half of the subjects rise and half fall. A seventh of the cells are missing. */
function cohort(names, count = 40, seed = 1) {
  const { normal, uniform } = generator(seed);
  return times(count, (subject) => {
    const level = 30 + 3 * normal();
    const cell = (wave) =>
      wave > 0 && uniform() < 0.15 ? null : level + (subject % 2 ? 4 : -4) * wave + normal();
    return { id: subject + 1, ...Object.fromEntries(names.map((name, wave) => [name, cell(wave)])) };
  });
}

/** `waves` has the time of each column. */
const byHand = (rows, waves, measure = 'bdi') =>
  rows.flatMap((row) => {
    const constant = Object.fromEntries(Object.entries(row).filter(([name]) => !(name in waves)));
    return Object.entries(waves).map(([column, time]) => ({ ...constant, time, [measure]: row[column] }));
  });

const WAVES = { bdi_pre: 0, bdi_2m: 2, bdi_6m: 6, bdi_1y: 12 };
const trial = cohort(Object.keys(WAVES));
const withoutId = (rows) =>
  rows.map((row) => Object.fromEntries(Object.entries(row).filter(([name]) => name !== 'id')));

describe('a wide file has the fit that R gives once it is reshaped', () => {
  async function expectAsInR(data, name) {
    const expected = reference('wide')[name];
    const result = await growthMixture(data, LINE);
    expect(Object.values(timesOf(result))).toEqual(expected.times);
    expect(result.visits).toEqual([expected.visits]);
    expectClose(result.logLikelihood, expected.logLikelihood);
    const [intercept, slope] = ['intercept', 'time'].map(
      (term) => result.parameters.find((each) => each.parameter === term).estimates[0],
    );
    expectClose([intercept, slope], expected.coefficients, 1e-4);
    expectClose(
      (await growthMixture(toLong(data), { ...LINE, response: result.variables[1] })).logLikelihood,
      expected.logLikelihood,
    );
  }
  test('wide', () => expectAsInR(fault('wide'), 'wide'));
  test.skipIf(!hasShared)('depression-trial', async () =>
    expectAsInR(await readTable(readFileSync(shared('studies/depression-trial.sav'))), 'depression-trial'),
  );
});

describe('the names of waves', () => {
  const numbers = fc.uniqueArray(fc.integer({ min: 3, max: 60 }), { minLength: 2, maxLength: 4 });
  const timed = fc
    .tuple(
      fc.constantFrom('pre', 'baseline', 'BL', 'Base'),
      fc.constantFrom('#m', '#mo', 'M#', 'month#', 'w#', 'Week #', '#wks', 'day_#', '#y', 'fu#m'),
      numbers,
    )
    .map(([first, form, later]) => [[first, 0], ...later.map((time) => [form.replace('#', time), time])]);
  const counted = fc
    .tuple(fc.constantFrom('T', 't', 'V', 'w', 'wave', 'visit_', 'Time'), fc.integer({ min: 3, max: 11 }))
    .map(([word, count]) => times(count, (at) => [`${word}${at + 1}`, at + 1]));
  const schemes = fc
    .record({
      measure: fc.constantFrom('bdi', 'BDI', 'phq9', 'sf36_pcs', 'hba1c', 'vitamin_d', 'Größe', 'pain score'),
      separator: fc.constantFrom('_', '.', ' ', '-'),
      leads: fc.boolean(),
      occasions: fc.oneof(timed, counted),
    })
    .chain(({ measure, separator, leads, occasions }) =>
      fc.shuffledSubarray(occasions, { minLength: occasions.length }).map((shuffled) => ({
        measure,
        waves: Object.fromEntries(
          shuffled.map(([label, time]) => [
            (leads ? [label, measure] : [measure, label]).join(separator),
            time,
          ]),
        ),
      })),
    );

  test('give every wave its time, under any scheme and in any order', () =>
    fc.assert(
      fc.asyncProperty(schemes, async ({ measure, waves }) => {
        const rows = cohort(Object.keys(waves), 12).map((row) => ({ ...row, sex: row.id % 2 }));
        const options = { ...LINE, random: 'none', standardErrors: false };
        const result = await growthMixture(rows, options);
        expect(timesOf(result)).toEqual(waves);
        const long = byHand(rows, waves, measure);
        expect(result.logLikelihood).toBe(
          (await growthMixture(long, { ...options, response: measure })).logLikelihood,
        );
        const sorted = long.toSorted((a, b) => a.id - b.id || a.time - b.time);
        expect(toRows(toLong(rows)).map((row) => row[measure])).toEqual(sorted.map((row) => row[measure]));
      }),
      { numRuns: 25 },
    ));

  test.each([
    [{ bdi_pre: 0, bdi_post: 1, bdi_fu: 2 }, ['times-from-order']],
    [{ bdipre: 0, bdipost: 1, bdifu1: 2, bdifu2: 3 }, ['times-from-order']],
    [{ bdi_screening: 0, bdi_baseline: 1, bdi_v2: 2, bdi_v3: 3 }, ['times-from-order']],
    [{ BDI1: 1, BDI2: 2, BDI3: 3 }, ['waves-guessed', 'times-from-order']],
    [{ 'phq9.1': 1, 'phq9.2': 2, 'phq9.3': 3 }, ['waves-guessed', 'times-from-order']],
    [{ bdi: 0, bdi_w4: 4, bdi_w12: 12 }, ['waves-guessed']],
    [{ 'bdi.pre': 0, 'bdi.2m': 2, BDI_12mo: 12, bdi_2y: 24 }, []],
    [{ glucose_0: 0, glucose_30m: 0.5, glucose_1h: 1, glucose_2h: 2 }, []],
    [{ bdi_0: 0, bdi_3: 3, bdi_12: 12 }, []],
    [{ bmi_96: 1996, bmi_98: 1998, bmi_00: 2000, bmi_02: 2002 }, ['times-from-order']],
    [{ bmi_00: 2000, bmi_02: 2002, bmi_96: 1996, bmi_98: 1998 }, ['times-from-order']],
    [{ bmi_y70: 1970, bmi_y85: 1985, bmi_y10: 2010 }, ['times-from-order']],
    [{ bmi_96: 1996, bmi_98: 1998, bmi_2000: 2000 }, ['waves-guessed', 'times-from-order']],
    [{ glucose_00: 0, glucose_15: 15, glucose_90: 90 }, []],
    [{ glucose_00: 0, glucose_30: 30, glucose_60: 60, glucose_90: 90 }, []],
    [{ Baseline: 0, 'Week 4': 4, 'Week 12': 12 }, []],
  ])('%j, with the warnings %j', async (waves, codes) => {
    const result = await growthMixture(cohort(Object.keys(waves)), LINE);
    expect(timesOf(result)).toEqual(waves);
    expect(codesOf(result).filter((code) => /wave|order/.test(code))).toEqual(codes);
  });

  test.each([
    [['bdi_pre', 'bdi_post', 'bdi_6m'], { times: { post: 2 } }],
    [['bdi_pre', 'bdi_post', 'bdi_fu'], { times: { bdi_post: 2, fu: 6 } }],
    [['bdi_pre', 'bdi_2m', 'bdi_late'], { times: { bdi_late: 6 } }],
    [['bdi_pre', 'bdi_1m', 'bdi_6m'], { times: { bdi_1m: 2 } }],
    [['bmi_98', 'bmi_00', 'bmi_04'], { times: [0, 2, 6] }],
    [['T1_BDI', 'T2_BDI', 'T3_BDI'], { response: 'bdi*', times: [0, 2, 6] }],
    [['bdi_a', 'bdi_b', 'bdi_c'], { response: 'bdi', times: [0, 2, 6] }],
    [['a', 'b', 'c'], { response: ['c', 'a', 'b'], times: [6, 0, 2] }],
    [['a', 'b', 'c'], { response: 'a to c', times: [0, 2, 6] }],
    [['a', 'b', 'c'], { times: { a: 0, b: 2, c: 6 } }],
  ])('%j take their times from %j, and so do the settings', async (names, options) => {
    const rows = cohort(names);
    const result = await growthMixture(rows, { ...LINE, ...options });
    expect(timesOf(result)).toEqual({ [names[0]]: 0, [names[1]]: 2, [names[2]]: 6 });
    expect((await growthMixture(rows, result.settings)).model).toEqual(result.model);
  });

  test.each([
    [['bdi_pre', 'bdi_post', 'bdi_6m'], {}, 'invalid-data', /in months .*"bdi_post".*`times`/],
    [['bdi_pre', 'bdi_post', 'bdi_fu'], { times: { post: 8 } }, 'invalid-data', /for "bdi_fu"/],
    [['bdi_pre', 'bdi_1m', 'bdi_6m'], { times: { bdi_1m: 30 } }, 'invalid-data', /for "bdi_6m"/],
    [['bdi_0m', 'bdi_1m', 'bdi_6m'], { times: { bdi_6m: 180 } }, 'invalid-data', /180 .*another scale/],
    [
      ['b_2010', 'b_2012', 'b_2016'],
      { response: 'b', times: { b_2010: 0 } },
      'invalid-data',
      /another scale/,
    ],
    [['bdi_pre', 'bdi_0m', 'bdi_6m'], {}, 'invalid-data', /"bdi_pre" and "bdi_0m" are both at time 0/],
    [['bdi_0', 'bdi_3', 'bai_0', 'bai_3'], {}, 'invalid-option', /"bdi", "bai".*`response`/],
    [['q1', 'q2', 'q3'], {}, 'unknown-column', /items rather than waves/],
    [['sbp', 'bmi'], { response: ['sbp', 'bmi'] }, 'unknown-column', /`time`.*`times`/],
    [['bdi_0', 'bdi_3', 'bdi_6'], { times: [1, 2] }, 'invalid-option', /2 times for 3 visits/],
    [['bdi_0', 'bdi_3', 'bdi_6'], { times: { end: 2 } }, 'invalid-option', /"end"/],
    [['bdi_0', 'bdi_3', 'bdi_6'], { transform: { bdi_3: 'log' } }, 'invalid-option', /Name the measure/],
  ])('%j with %j are refused by name', (names, options, code, pattern) =>
    expectError(() => growthMixture(cohort(names), { ...LINE, ...options }), code, pattern),
  );

  test('keep their times beside a baseline that is moved', async () => {
    const result = await growthMixture(trial, { ...LINE, times: { bdi_pre: -1 } });
    expect(timesOf(result)).toEqual({ ...WAVES, bdi_pre: -1 });
  });

  test('that are years of two digits are in full in toLong', () => {
    const long = toLong([{ id: 1, bmi_98: 20, bmi_00: 21, bmi_02: 22 }]);
    expect(toRows(long).map(({ time }) => time)).toEqual([1998, 2000, 2002]);
    expect(codesOf(long)).toContain('times-from-order');
  });

  test('that tell no occasion are named, by a fit and by toLong', async () => {
    const rows = cohort([...Object.keys(WAVES), 'bdi_relapse']);
    for (const output of [await growthMixture(rows, LINE), toLong(rows)])
      expect(messageOf(output, 'not-a-wave')).toMatch(/"bdi_relapse"/);
    expect(messageOf(toLong(cohort(['bp_0', 'bp_6', 'BDI1', 'BDI2'])), 'not-a-wave')).toMatch(
      /"BDI1", "BDI2"/,
    );
  });
});

describe('a wide table', () => {
  test('keeps the roles of its columns per subject', async () => {
    const { uniform } = generator(2);
    const rows = trial.map((row) => ({
      ...row,
      arm: row.id % 3 ? 'drug' : 'placebo',
      weight: row.id === 7 ? 0 : 0.5 + uniform(),
      clinic: row.id % 9,
      years: 13 + 5 * uniform(),
      died: Number(uniform() < 0.6),
    }));
    const options = {
      ...TWO,
      response: 'bdi',
      covariates: ['arm'],
      samplingWeights: 'weight',
      psu: 'clinic',
      survival: ['years', 'died'],
    };
    const [wide, long] = [
      await growthMixture(rows, options),
      await growthMixture(byHand(rows, WAVES), options),
    ];
    for (const field of ['ids', 'labels', 'parameters', 'survival', 'design', 'description'])
      expect(wide[field], field).toEqual(long[field]);
    expectPlainData(wide);
  });

  test('needs no id, and keeps a subject without any wave', async () => {
    const rows = withoutId(trial).with(2, {});
    const result = await growthMixture(rows, TWO);
    expect(result.ids).toEqual(times(40, (row) => row + 1));
    expect(result.excluded.map(({ id }) => id)).toEqual([3]);
    expect(await growthMixture(rows, result.settings)).toEqual(result);
    expect((await predict(result, rows)).labels).toEqual(result.labels);
    expect(report(result, { data: rows })).toMatch(/bdi_1y\S+ = 12/);
  });

  test('takes a code for missing by its wave', async () => {
    const [coded, empty] = [99, null].map((cell) => trial.with(3, { ...trial[3], bdi_pre: cell }));
    const result = await growthMixture(coded, { ...LINE, missingCodes: { bdi_pre: [99] } });
    expect(result.parameters).toEqual((await growthMixture(empty, LINE)).parameters);
  });

  test.each([
    [{ response: 'bdi', covariates: ['bdi_pre'] }, 'bdi'],
    [{ response: 'bdi', covariates: ['bdi_pre'] }, 'bdi_6m'],
    [{ response: 'bdi', covariates: ['bdi_pre'] }, 'bdi_pre'],
    [{ response: 'bdi_2m to bdi_1y', covariates: ['bdi_pre'] }, 'bdi'],
    [{ response: 'bdi', outcome: 'bdi_pre' }, 'BDI'],
  ])('with %j takes the codes of %s for all waves', async (roles, name) => {
    const [coded, empty] = [-7, null].map((cell) =>
      trial.with(3, { ...trial[3], bdi_pre: cell }).with(4, { ...trial[4], bdi_2m: cell }),
    );
    const result = await growthMixture(coded, { ...TWO, ...roles, missingCodes: { [name]: [-7] } });
    const expected = await growthMixture(empty, { ...TWO, ...roles });
    expect([result.parameters, result.regression]).toEqual([expected.parameters, expected.regression]);
    expect((await predict(result, coded)).posterior).toEqual(result.posterior);
    expect((await growthMixture(coded, result.settings)).model).toEqual(result.model);
  });

  describe('whose first response is empty', () => {
    const late = trial.map((row) => (row.id % 3 ? row : { ...row, bdi_pre: null }));
    const perWave = (measure, cell) =>
      late.map((row) => ({
        ...row,
        ...Object.fromEntries(
          Object.entries(WAVES).map(([name, time]) => [name.replace('bdi', measure), cell(row.id, time)]),
        ),
      }));
    const long = (measure, cell) =>
      byHand(late, WAVES).map((row) => ({ ...row, [measure]: cell(row.id, row.time) }));
    const age = (id, time) => 50 + id / 4 + time;

    test.each([
      ['its own times', 'age', age, { time: 'age', sinceFirstVisit: true }, []],
      ['the times of the names', 'age', age, { sinceFirstVisit: true }, ['empty-first-wave']],
      [
        'a covariate of that wave',
        'smokes',
        (id, time) => (time ? null : id % 5),
        { covariates: ['smokes'] },
        [],
      ],
    ])('equals its long form, with %s', async (_, measure, cell, roles, codes) => {
      const [rows, options] = [perWave(measure, cell), { ...TWO, response: 'bdi', ...roles }];
      const result = await growthMixture(rows, options);
      const expected = await growthMixture(long(measure, cell), options);
      expect([result.labels, result.parameters]).toEqual([expected.labels, expected.parameters]);
      const predicted = await predict(result, rows);
      expect(predicted.posterior).toEqual(expected.posterior);
      expect([result, predicted].flatMap(codesOf).filter((code) => /incomplete|empty/.test(code))).toEqual(
        codes,
      );
    });

    test('equals it in clusterTrajectories', async () => {
      const options = {
        ...FIT_ONLY,
        k: 2,
        starts: 1,
        workers: 0,
        response: 'bdi',
        time: 'age',
        sinceFirstVisit: true,
      };
      const result = await clusterTrajectories(perWave('age', age), options);
      expect(result.curves).toEqual((await clusterTrajectories(long('age', age), options)).curves);
      expect(codesOf(result)).not.toContain('incomplete-visits');
    });

    test('is warned of a response that is left out', async () => {
      const rows = perWave('age', age);
      const options = { ...LINE, response: 'bdi', time: 'age' };
      const result = await growthMixture(rows.with(3, { ...rows[3], age_pre: null }), options);
      expect(messageOf(result, 'incomplete-visits')).toMatch(/1 visit, the first in row 4/);
    });
  });

  test('has one row per subject', () =>
    expectError(() => growthMixture([...trial, trial[4]], LINE), 'invalid-data', /row 5 and row 41/));

  test('may have a column called time', async () => {
    const rows = trial.map((row) => ({ ...row, time: row.id }));
    const result = await growthMixture(rows, TWO);
    expect(result.variables).toEqual(['month', 'bdi']);
    expect((await predict(result, rows)).labels).toEqual(result.labels);
  });

  test('gives a baseline that is a covariate only that role, and says so', async () => {
    const result = await growthMixture(trial, { ...TWO, covariates: ['bdi_pre'] });
    expect(timesOf(result)).toEqual({ bdi_2m: 2, bdi_6m: 6, bdi_1y: 12 });
    expect(messageOf(result, 'not-a-wave')).toMatch(/"bdi_pre"/);
    expect((await predict(result, trial)).posterior).toEqual(result.posterior);
  });

  test("gives several responses, a covariate per wave, and each subject's own times", async () => {
    const { uniform } = generator(3);
    const at = (row, wave) => ({
      age: 50 + wave + uniform(),
      dose: uniform(),
      bdi: row[`a${wave}`],
      bai: 9 * uniform(),
    });
    const visits = cohort(['a1', 'a2', 'a3']).map((row) => [1, 2, 3].map((wave) => at(row, wave)));
    const long = visits.flatMap((own, id) => own.map((visit) => ({ id, ...visit })));
    const wide = visits.map((own) =>
      Object.fromEntries(
        own.flatMap((visit, wave) =>
          Object.entries(visit).map(([name, value]) => [`${name}_w${wave + 1}`, value]),
        ),
      ),
    );
    const options = { ...TWO, time: 'age', response: ['bdi', 'bai'], covariates: ['dose'] };
    const result = await growthMixture(wide, options);
    expect(result.parameters).toEqual((await growthMixture(long, options)).parameters);
    for (const data of [wide, long]) expect((await predict(result, data)).labels).toEqual(result.labels);
  });

  test('goes into clusterTrajectories too', async () => {
    const options = { ...FIT_ONLY, k: 2, starts: 1, workers: 0 };
    const result = await clusterTrajectories(trial, options);
    expect(result.curves).toEqual(
      (await clusterTrajectories(byHand(trial, WAVES), { ...options, response: 'bdi' })).curves,
    );
    expect((await clusterTrajectories(trial, result.settings)).model).toEqual(result.model);
    expect((await predict(result, trial)).labels).toEqual(result.labels);
  });
});

describe('words in a column of times', () => {
  const labelled = (labels) =>
    byHand(trial, Object.fromEntries(Object.keys(WAVES).map((name, at) => [name, labels[at]])));
  const fit = (labels, options) => growthMixture(labelled(labels), { ...LINE, response: 'bdi', ...options });

  test.each([
    [['baseline', '2mo', 'M6', '1y']],
    [['Day 0', 'Month 2', '6 months', 'Visit 4 (Month 12)']],
    [['Baseline', 2, 6, 12]],
    [['screening', 'V2', 'V3', 'V4'], { times: [0, 2, 6, 12] }],
    [['first', 'second', '6m', '12m'], { times: { first: 0, second: 2 } }],
    [[1, 2, 3, 4], { times: [0, 2, 6, 12] }],
  ])('%j are read as 0, 2, 6 and 12, by a fit and its model', async (labels, options) => {
    const [result, expected] = [await fit(labels, { ...options, ...TWO }), await fit([0, 2, 6, 12], TWO)];
    expect(result.parameters).toEqual(expected.parameters);
    expect((await predict(result, labelled(labels))).posterior).toEqual(expected.posterior);
  });

  test('that tell only an order say so', async () => {
    const result = await fit(['screening', 'baseline', 'V2', 'V3']);
    expect(messageOf(result, 'times-from-order')).toMatch(/"screening" = 0, "baseline" = 1, "V2" = 2/);
  });

  test('that tell no time are named', () =>
    expectError(
      () => fit(['screening', 'baseline', 'Week 4', 'Week 12']),
      'invalid-data',
      /in weeks .*"screening".*`times`/,
    ));
});

describe('predict', () => {
  const fitted = growthMixture(trial, TWO).then((result) => JSON.parse(JSON.stringify(result)));
  const posteriorOf = async (data, options) => (await predict(await fitted, data, options)).posterior;

  test('takes the waves so far, a later wave, and a long table in any unit', async () => {
    const expected = await posteriorOf([
      { id: 1, time: 0, bdi: 30 },
      { id: 1, time: 24, bdi: 29 },
    ]);
    expect(await posteriorOf([{ bdi_pre: 30, bdi_2y: 29 }])).toEqual(expected);
    expect(await posteriorOf([{ BDI_baseline: 30, bdi_end: 29 }], { times: { end: 24 } })).toEqual(expected);
    expect(
      await posteriorOf([
        { id: 1, time: 'baseline', bdi: 30 },
        { id: 1, time: '2 years', bdi: 29 },
      ]),
    ).toEqual(expected);
    await expectError(() => posteriorOf([{ bdi_pre: 30, bdi_end: 29 }]), 'invalid-data', /"bdi_end"/);
  });

  test('does not guess the unit of a model of plain numbers', async () => {
    const result = await growthMixture(byHand(trial, WAVES), { ...TWO, response: 'bdi' });
    await expectError(() => predict(result, trial), 'invalid-data', /`times`/);
    expect((await predict(result, trial, { times: WAVES })).posterior).toEqual(result.posterior);
  });

  test('notes a stray word in a wave', async () => {
    const { notes } = await predict(await fitted, trial.with(1, { ...trial[1], bdi_2m: 'ill' }));
    expect(notes[1].join()).toMatch(/"ill" in row 2/);
  });

  test('checks the schedule of a model', async () => {
    const { model } = await fitted;
    const schedule = { ...model.schedule, visits: [{ label: 'pre', time: null }] };
    await expectError(() => predict({ ...model, schedule }, trial), 'invalid-model', /"schedule"/);
  });
});

describe('inspect', () => {
  test('prints a command that runs, and that says which column became which time', () => {
    const file = join(scratchFolder(), 'trial.csv');
    writeFileSync(file, toCsv(trial));
    const { command } = inspect(trial).suggestion;
    expect(command).toBe('lacuna growth-mixture FILE --response bdi');
    const words = command.split(' ').map((word) => (word === 'FILE' ? file : word));
    const { stdout } = lacuna([
      ...words.slice(1),
      ...FIT_ONLY_FLAGS,
      '--k',
      '1',
      '--no-robust',
      '--workers',
      '0',
    ]);
    expect(stdout).toMatch(
      /months, to which the other units were converted: "bdi_pre" = 0, .* and "bdi_1y" = 12\./,
    );
  });

  test.each([
    [cohort(['BDI1', 'BDI2', 'BDI3']), /is a guess/],
    [cohort(['bdi_pre', 'bdi_post', 'bdi_6m']), /put in the true ones/],
    [cohort(['bdi_t1', 'bdi_t2', 'bdi_t3', 'bai_t1', 'bai_t2', 'bai_t3']), /Also measured repeatedly: "bai"/],
  ])('says what it guessed, and its options run (%#)', async (rows, pattern) => {
    const { method, options, reason } = inspect(rows).suggestion;
    expect([method, reason]).toEqual(['growthMixture', expect.stringMatching(pattern)]);
    expect((await growthMixture(rows, { ...options, ...LINE })).model.schedule.visits).toHaveLength(3);
  });

  test.each(['q', 'phq', 'phq_', 'gad7_', 'item', 'v', 'd'])('takes %s1 to 9 for items', (stem) => {
    const { uniform } = generator(4);
    const rows = times(60, () =>
      Object.fromEntries(times(9, (j) => [`${stem}${j + 1}`, Math.floor(4 * uniform())])),
    );
    expect(inspect(rows).suggestion.method).not.toBe('growthMixture');
  });

  test('finds visits whose times are words', () => {
    const { visits, suggestion } = inspect(toLong(trial));
    expect(visits).toMatchObject({ time: 'time', subjects: 40 });
    expect(suggestion.options).toMatchObject({ time: 'time', response: 'bdi' });
  });
});
