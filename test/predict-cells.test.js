import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import * as library from '../dist/index.js';
import { observedDistance } from '../src/saved-model/misfit.js';
import { codesOf, expectClose, expectPlainData, fc } from './support/checks.js';
import { fault, faultFile } from './support/data.js';
import { smallJobs } from './support/jobs.js';
import { generator, mean, times } from './support/plain.js';
import { lacuna, scratchFolder } from './support/programs.js';

const { clusterTrajectories, growthMixture, latentClasses, miKMeans, predict, simulate, zeroInflated } =
  library;
const BARE = { structure: false, bootstraps: 0 };
const QUICK = { ...BARE, starts: 3, standardErrors: false };
const fitFault = (name, k) => latentClasses(fault(name), { ...QUICK, k, exclude: ['truth'] });
const messageOf = ({ warnings }, code) => warnings.find((warning) => warning.code === code)?.message;

describe('predict-far-new', () => {
  let result;
  beforeAll(async () => (result = await fitFault('predict-far-train', 2)));
  const patients = fault('predict-far-new');

  test('sends the sickest to the high class, and flags them', async () => {
    const prediction = await predict(result.model, patients);
    // The high class is the smaller.
    expect(prediction.labels).toEqual([0, 1, 1, 1, 1]);
    expect([0, 1, 3, 4].map((row) => prediction.atypical[row])).toEqual([false, false, true, true]);
    expect(messageOf(prediction, 'far-values')).toMatch(
      /"glucose" has 22 in row 4.*"glucose" has 30 in row 5/,
    );
  });

  test('names the far values where they are dropped on request', async () => {
    const prediction = await predict(result, patients, { farValues: 'gaps' });
    const byHand = await predict(result, { bmi: [25], sbp: [122], glucose: [null], hba1c: [null] });
    expectClose(prediction.posterior[4], byHand.posterior[0], 1e-12);
    expect(messageOf(prediction, 'far-values-removed')).toMatch(/"glucose" has 30 in row 5/);
  });

  test('flags a likely code, but not one that the model was told of', async () => {
    const row = (glucose) => ({ bmi: 25, sbp: 122, glucose, hba1c: 5.3 });
    const missingCodes = [{ column: 'glucose', codes: [99.9] }];
    const model = { ...result.model, preparation: { ...result.model.preparation, missingCodes } };
    const prediction = await predict(model, [null, Math.fround(99.9), 999, -99].map(row));
    expect(prediction.atypical).toEqual([false, false, true, true]);
    expectClose(
      prediction.certainty,
      times(4, () => prediction.certainty[0]),
      1e-12,
    );
    expect(messageOf(prediction, 'likely-sentinel')).toMatch(/999 in row 3.*-99 in row 4/);
  });
});

test('predict-extreme: values in other units are flagged, and a member of the small class is not', async () => {
  const saved = join(scratchFolder(), 'result.json');
  writeFileSync(saved, JSON.stringify(await fitFault('small-class', 3)));
  const { stdout, stderr } = lacuna(['predict', saved, faultFile('predict-extreme.csv.gz')]);
  const [header, ...lines] = stdout.trim().split('\n');
  expect(header).toBe('id,cluster,certainty,probability_0,probability_1,probability_2,atypical,notes');
  expect(lines.map((line) => line.split(',')[6])).toEqual(['false', 'false', 'true', 'true']);
  expect(stderr).toMatch(/Unlike every cluster: 2 subjects[^]*atypical-subjects\): 2 subjects \(3, 4\)/);
});

describe('predict-new', () => {
  let result;
  beforeAll(async () => (result = await fitFault('predict-train', 2)));

  test('assigns all 200, and names the one count of 4', async () => {
    const patients = fault('predict-new');
    const row = patients.admissions.indexOf(4);
    const prediction = await predict(result, patients);
    expect(prediction.labels.filter((label) => label >= 0)).toHaveLength(200);
    expect(prediction.notes.flatMap((own, at) => (own.length > 0 ? at : []))).toEqual([row]);
    expect(messageOf(prediction, 'unusable-values')).toContain(`"admissions" has 4 in row ${row + 1}`);
  });

  test.each([
    ['admissions', 4, 3, 1],
    ['admissions', 1.2, 1, 1],
    ['admissions', 9, null, 1],
    ['smoker', ' YES ', 'yes', 0],
    ['smoker', 'former', null, 1],
    ['crp', -1, null, 1],
    ['crp', '<0.5', 0.25, 1],
    ['crp', '2.5', 2.5, 0],
    ['age', 'unknown', null, 1],
    ['age', Infinity, null, 1],
    ['age', 1e200, null, 1],
  ])('takes %s of %o as %o', async (column, given, taken, notes) => {
    const patient = { crp: 2, age: 60, admissions: 1, smoker: 'no' };
    const prediction = await predict(
      result,
      [given, taken].map((value) => ({ ...patient, [column]: value })),
    );
    expectClose(prediction.posterior[0], prediction.posterior[1], 1e-12);
    expect(prediction.notes.map(({ length }) => length)).toEqual([notes, 0]);
  });

  test('calls a subject without an id by their row', async () => {
    const patient = { crp: 2, age: 60, admissions: 1, smoker: 'no' };
    const { ids, notes } = await predict(
      result,
      [7, null].map((id) => ({ ...patient, id })),
    );
    expect([ids, notes[1].length]).toEqual([[7, 'row 2'], 1]);
  });
});

describe.each(smallJobs(library))('%s', (_, method, rows, options) => {
  test('is stopped by no cell, names one that it cannot use, and answers the others as before', async () => {
    const { model } = await library[method](rows, { ...options, ...BARE });
    const some = rows.slice(0, 40);
    const before = await predict(model, some);
    const columns = model.variables ?? [model.time, model.response ?? model.responses[0].name];
    await fc.assert(
      fc.asyncProperty(
        fc.nat(39),
        fc.constantFrom(...columns),
        fc.constantFrom('see notes', -99, 0.5, 1e8, 1e55, -1e55, 1e300, Infinity, true),
        async (row, column, value) => {
          const after = await predict(model, some.with(row, { ...some[row], [column]: value }));
          expectPlainData(after);
          const subject = after.ids.indexOf(some[row].id ?? row + 1);
          const others = ({ labels, atypical, notes }) =>
            [labels, atypical, notes].map((each) => each.toSpliced(subject, 1));
          expect(others(after)).toEqual(others(before));
          if (column !== model.time) expect(after.labels[subject]).toBeGreaterThanOrEqual(0);
          const isOdd = typeof value !== 'number' || Math.abs(value) > (column === model.time ? 1e60 : 1e7);
          if (isOdd) expect(after.notes[subject].join()).toContain(`"${column}" has`);
        },
      ),
      { numRuns: 60 },
    );
  });
});

describe('new visits', () => {
  const day = (time) => `2020-01-${10 + time}`;
  const lines = times(12, (id) =>
    times(6, (time) => ({ id, time: day(time), response: (id < 8 ? time : -time) + ((id + time) % 3) })),
  ).flat();

  test.each([
    [clusterTrajectories, {}],
    [growthMixture, { starts: 2 }],
  ])('without an id or a date are left out by %o, and named', async (method, options) => {
    const result = await method(lines, { ...BARE, ...options, k: 2 });
    const prediction = await predict(result, {
      id: [null, 'a', 'a', 'b'],
      time: [day(4), day(5), 'soon', 'later'],
      response: [5, -4, 5, 5],
    });
    expect([prediction.ids, prediction.labels]).toEqual([
      ['a', 'b'],
      [1, -1],
    ]);
    expect(prediction.excluded).toEqual([{ id: 'b', reason: 'no value can be used' }]);
    expect(prediction.notes[0]).toEqual([expect.stringContaining('"soon" in row 3')]);
    expect(messageOf(prediction, 'empty-ids')).toContain('row 1');
    expect((await predict(result, { id: [1], time: ['soon'], response: [1] })).labels).toEqual([-1]);
  });
});

test('counts too large for the shared Poisson terms cost their row a value, and no more', async () => {
  const result = await zeroInflated(simulate.poisson({ rows: 150 }), { ...BARE, k: 2, exclude: ['truth'] });
  const prediction = await predict(result, { x1: [2, 1e8], x2: [3, 1e8], x3: [1, 1e8] });
  expect([prediction.atypical, prediction.excluded]).toEqual([[false, true], []]);
});

test('far values that a published method was asked to drop are dropped, and named', async () => {
  const { X1, X2 } = simulate.blobs({ rows: 90 });
  const result = await miKMeans({ X1, X2 }, { ...BARE, k: 3, search: 'none', farValues: 'gaps' });
  const prediction = await predict(result, { X1: [500, null], X2: [0, 0] });
  expect(prediction.certainty[0]).toBe(prediction.certainty[1]);
  expect(codesOf(prediction)).toEqual(['far-values-removed', 'atypical-subjects']);
});

test('the distance of the observed values is that under their own covariance', () => {
  const distance = observedDistance(Float64Array.of(4, 1, 2, 1, 3, 0.5, 2, 0.5, 5), 3);
  // The inverse of [4 2; 2 5] is [5 −2; −2 4] / 16.
  expectClose(distance(Float64Array.of(1, NaN, -2)), (5 + 8 + 16) / 16, 1e-12);
});

describe('atypical', () => {
  const SHAPES = { normal: (z) => 50 + 5 * z, 'log-normal': Math.exp };
  const table = (shape, count, seed) => {
    const { normal } = generator(seed);
    return times(count, (row) => {
      const trait = normal();
      const cell = (j) => SHAPES[shape](0.5 * trait + 0.87 * normal() + (row % 3 === 0 && j % 2 ? 2.5 : 0));
      return Object.fromEntries(
        times(6, (j) => [j ? `x${j}` : 'response', j > 0 && (row + j) % 23 === 0 ? null : cell(j)]),
      );
    });
  };
  const visits = (shape, count, seed) => {
    const { normal } = generator(seed);
    return times(count, (id) => {
      const level = normal();
      return times(6, (time) => ({
        id,
        time,
        response: SHAPES[shape](0.7 * (level + normal()) + (id % 3 ? 0 : time / 2)),
      }));
    }).flat();
  };

  test.each([
    ['latentClasses', table, QUICK],
    ['miFuzzy', table, { imputations: 2, indices: [] }],
    ['miKMeans', table, { imputations: 2, search: 'none' }],
    ['incompleteFuzzy', table, {}],
    ['zeroInflated', table, { starts: 2 }],
    ['growthMixture', visits, QUICK],
    ['clusterTrajectories', visits, { starts: 2 }],
  ])(
    'by %s holds for at most 1 in 100 ordinary subjects, and for all in another unit',
    async (method, make, options) => {
      for (const shape of Object.keys(SHAPES)) {
        const result = await library[method](make(shape, 300, 1), { ...BARE, ...options, k: 2 });
        expect(mean((await predict(result, make(shape, 2000, 2))).atypical.map(Number))).toBeLessThanOrEqual(
          0.01,
        );
        if (shape !== 'normal') continue;
        const converted = make(shape, 50, 3).map((row) => ({ ...row, response: 10 * row.response }));
        expect((await predict(result, converted)).atypical).not.toContain(false);
      }
    },
  );
});
