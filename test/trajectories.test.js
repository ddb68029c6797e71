import { beforeAll, describe, expect, test } from 'vitest';
import { adjustedRandIndex, clusterTrajectories, simulate, thinPlateSpline, toRows } from '../dist/index.js';
import {
  FIT_ONLY,
  FIT_ONLY_FLAGS,
  codesOf,
  expectClose,
  expectError,
  expectPlainData,
  expectValidClustering,
  fc,
} from './support/checks.js';
import { dataSet, hasShared, inProject, readColumns, reference, shared } from './support/data.js';
import * as plain from './support/plain.js';
import { lacuna } from './support/programs.js';

const mgcv = reference('splines');
const inSds = (values, sd) => values.map((value) => value / sd);
const expectWithin = (actual, expected, limit) =>
  actual.forEach((value, at) => expect(Math.abs(value - expected[at])).toBeLessThan(limit));

function agreement(result, data) {
  const truth = new Map(data.id.map((id, row) => [id, data.truth[row]]));
  return adjustedRandIndex(
    result.labels,
    result.ids.map((id) => truth.get(id)),
  );
}

describe('thinPlateSpline', () => {
  test('agrees with mgcv on mcycle', () => {
    const data = dataSet('mcycle.csv');
    const { basis, time, fitted, standardError, edf, deviance } = mgcv.mcycle;
    const spline = thinPlateSpline(data, { time: 'times', response: 'accel', maxdf: basis, at: time });
    const sd = plain.sd(data.accel);
    expectWithin(
      inSds([...spline.fitted, ...spline.standardError], sd),
      inSds([...fitted, ...standardError], sd),
      1e-3,
    );
    expectWithin([spline.edf], [edf], 0.01);
    expectClose(spline.deviance, deviance, 1e-5);
    expectPlainData(spline);
  });

  test('agrees with mgcv where times outnumber the knots, between them and beyond', () => {
    const time = plain.times(3000, (i) => 10 * (((i + 1) * 0.6180339887) % 1) ** 2);
    const response = time.map((x, i) => Math.sin(x) + Math.sin(12.9898 * (i + 1)) / 2);
    const expected = reference('spline-continuous');
    const spline = thinPlateSpline({ time, response }, { maxdf: 15, at: expected.time });
    expectWithin(
      [...spline.fitted, ...spline.standardError],
      [...expected.fitted, ...expected.standardError],
      1e-3 * plain.sd(response),
    );
    const atVisits = thinPlateSpline({ time, response }, { maxdf: 15, at: time });
    expectClose(atVisits.deviance, plain.squared(atVisits.fitted, response), 1e-10);
  });

  test('returns any line as it is, with any times', () => {
    const times = fc.uniqueArray(fc.integer({ min: -1e6, max: 1e6 }), { minLength: 2, maxLength: 60 });
    fc.assert(
      fc.property(times, fc.integer({ min: -5, max: 5 }), (time, slope) => {
        const response = time.map((each) => 7e6 + slope * each);
        expectClose(thinPlateSpline({ time, response }, { at: time }).fitted, response, 1e-7);
      }),
    );
  });
});

describe.skipIf(!hasShared)('on bp10k', () => {
  let data;
  beforeAll(() => {
    data = readColumns(shared('data/bp10k.csv.gz'));
  });

  test.each(mgcv.bp10k.groups)("the curve of group $group is mgcv's", ({ group, fitted }) => {
    const own = (name) => data[name].filter((_, row) => data.group[row] === group);
    const spline = thinPlateSpline({ time: own('time'), response: own('response') }, { at: mgcv.bp10k.time });
    expectWithin(spline.fitted, fitted, 0.01 * plain.sd(own('response')));
  });

  test("clustra's start gives clustra's partition", async () => {
    const result = await clusterTrajectories(data, {
      ...FIT_ONLY,
      start: plain.times(10_000, (subject) => subject % 5),
    });
    const expected = reference('clustra');
    expect(
      adjustedRandIndex(result.labels, readColumns(shared('data/bp10k-clustra-labels.csv')).label),
    ).toBeGreaterThanOrEqual(0.99);
    expectClose(result.deviance, expected.deviance, 5e-4);
    expectClose(result.selection[0].silhouette, expected.meanSilhouette, 1e-3);
  });
});

const visits = simulate.trajectories({ subjects: 90, shares: [3, 2, 1] });
const rows = toRows(visits);

describe('the result', () => {
  test('is valid, chooses the true k, and its settings repeat it on any number of workers', async () => {
    const result = await clusterTrajectories(visits, { k: { min: 1, max: 5 }, starts: 2 });
    expectValidClustering(result, 90);
    expect([result.k, result.exit, agreement(result, visits)]).toEqual([3, ['converged'], 1]);
    expect(result.selection[0]).toMatchObject({ k: 1, silhouette: null, stability: null });
    expect(result.description.columns.map(({ column }) => column)).toEqual(['truth']);
    expect(await clusterTrajectories(visits, { ...result.settings, workers: 2 })).toEqual(result);

    const { runs, rand, adjustedRand, fowlkesMallows, mirkin } = result.replicates;
    expect(runs).toHaveLength(17);
    for (const matrix of [rand, adjustedRand, fowlkesMallows, mirkin])
      expect(matrix).toEqual(plain.transpose(matrix));
    // One cluster against 45, 30 and 15: 990 + 435 + 105 of the 4,005 pairs stay together.
    const best = runs.findIndex(({ deviance }) => deviance === result.deviance);
    expectClose(
      [rand, adjustedRand, fowlkesMallows, mirkin].map((matrix) => matrix[0][best]),
      [1530 / 4005, 0, Math.sqrt(1530 / 4005), 2 * 2475],
      1e-12,
    );
  });

  const LOSSES = {
    'mean-squared': (residuals) => plain.mean(residuals.map((each) => each * each)),
    'mean-absolute': (residuals) => plain.mean(residuals.map(Math.abs)),
    'median-absolute': (residuals) => plain.median(residuals.map(Math.abs)),
    maximum: (residuals) => Math.max(...residuals.map(Math.abs)),
  };

  test.each(
    Object.keys(LOSSES).flatMap((loss) => [
      [loss, false],
      [loss, true],
    ]),
  )("has the %s loss from each cluster's own spline (continuous times: %s)", async (loss, continuous) => {
    const data = toRows(simulate.trajectories({ subjects: 280, k: 7, noise: 2, continuous }));
    const start = data.filter((row, at) => row.id !== data[at - 1]?.id).map(({ truth }) => truth - 1);
    const result = await clusterTrajectories(data, { ...FIT_ONLY, start, loss });
    expect(result.exit).toEqual(['converged']);
    const { knots, clusters } = result.model;
    const residuals = (id, c) =>
      data
        .filter((row) => row.id === id)
        .map(({ time, response }) => response - plain.naturalSpline(knots, clusters[c].values)(time));
    for (const subject of [0, 1, 2]) {
      const expected = plain.times(7, (c) => LOSSES[loss](residuals(result.ids[subject], c)));
      expectClose(result.loss[subject], expected, 1e-6);
      const [least, second] = expected.toSorted((a, b) => a - b);
      expectClose(
        [result.labels[subject], result.certainty[subject]],
        [expected.indexOf(least), (second - least) / second],
      );
    }
    const own = thinPlateSpline(
      data.filter(({ id }) => result.labels[id - 1] === 0),
      { at: result.curves[0].time },
    );
    expectWithin(result.curves[0].fitted.slice(10, 90), own.fitted.slice(10, 90), 0.05);
    expectClose(result.deviance, plain.sum(result.curves.map(({ deviance }) => deviance)), 1e-12);
  });

  test("in mixture mode has Bayes' probabilities, and each cluster's own variance", async () => {
    const groups = [2, 12].map((noise, at) =>
      toRows(
        simulate.trajectories({
          subjects: 150 - 50 * at,
          k: 1,
          intercepts: [100 + 3 * at],
          noise,
          visits: 4,
          seed: at,
        }),
      ),
    );
    const data = groups.flatMap((group, at) => group.map((row) => ({ ...row, id: row.id + 1000 * at })));
    const result = await clusterTrajectories(data, { ...FIT_ONLY, k: 2, mode: 'mixture' });
    expectClose(
      result.curves.flatMap(({ residualSd, share }) => [residualSd, share]),
      [2, 0.6, 12, 0.4],
      0.1,
    );
    const joint = result.ids.map((id, subject) => {
      const count = data.filter((row) => row.id === id).length;
      return result.model.clusters.map(
        ({ share, variance }, c) =>
          share *
          Math.exp((-count / 2) * (Math.log(2 * Math.PI * variance) + result.loss[subject][c] / variance)),
      );
    });
    expectClose(
      result.posterior,
      joint.map((row) => row.map((value) => value / plain.sum(row))),
      1e-9,
    );
    expectClose(result.logLikelihood, plain.sum(joint.map((row) => Math.log(plain.sum(row)))), 1e-9);
    expectClose(
      result.selection[0].bic,
      2 * result.logLikelihood - (plain.sum(result.curves.map(({ edf }) => edf)) + 3) * Math.log(250),
      1e-12,
    );
  });

  test('says why it stopped', async () => {
    const noisy = simulate.trajectories({ noise: 40 });
    const exitOf = async (options) =>
      (await clusterTrajectories(noisy, { ...FIT_ONLY, k: 4, start: 'random', starts: 1, ...options })).exit;
    expect([await exitOf({ maxIterations: 1 }), await exitOf({ percentChanged: 20 })]).toEqual([
      ['max-iterations'],
      ['few-changes'],
    ]);
  });

  test.each(['k-means', 'mixture'])('%s with centered subjects follows shape, not level', async (mode) => {
    const quiet = simulate.trajectories({ subjects: 90, noise: 1 });
    const shifted = {
      ...quiet,
      response: quiet.response.map((value, row) => value + 200 * (quiet.id[row] % 3)),
    };
    const fit = (centerSubjects) => clusterTrajectories(shifted, { ...FIT_ONLY, k: 3, mode, centerSubjects });
    expect(agreement(await fit(false), quiet)).toBeLessThan(0.1);
    const result = await fit(true);
    expect([agreement(result, quiet), result.exit]).toEqual([1, ['converged']]);
    // Subtracting each subject's plain mean would leave more, since they are seen over different spans.
    expectClose(
      result.curves.map(({ residualSd }) => residualSd),
      [1, 1, 1],
      0.1,
    );
  });
});

describe('awkward data', () => {
  test('chickweight works with defaults, in the library and on the command line', async () => {
    const result = await clusterTrajectories(dataSet('chickweight.csv'), { id: 'Chick', response: 'weight' });
    expectValidClustering(result, 50);
    expect([result.settings.maxdf >= 12, codesOf(result)]).toEqual([
      true,
      ['no-structure', 'correlated-visits', 'basis-capped'],
    ]);
    const args = [
      'trajectories',
      inProject('test/data/chickweight.csv'),
      '--id',
      'chick',
      '--response',
      'weight',
    ];
    expect(JSON.parse(lacuna([...args, '--json']).stdout)).toEqual(result);
    expect(lacuna([...args, '--k', '2', ...FIT_ONLY_FLAGS]).stdout).toMatch(/578 visits of 50 subjects/);
  });

  test('five waves cap the basis, with a note', async () => {
    const result = await clusterTrajectories(
      {
        ...visits,
        time: visits.time.map((time) => Math.round(time / 300)).map((wave, row) => (row === 0 ? -2 : wave)),
      },
      { k: 3 },
    );
    expect(result.warnings).toEqual([
      { code: 'repeated-times', message: expect.any(String) },
      { code: 'basis-capped', message: expect.stringContaining('5 distinct times') },
    ]);
    expect(Math.max(...result.curves.map(({ edf }) => edf))).toBeLessThanOrEqual(5);
  });

  test('a subject seen once is assigned, and one without responses is excluded and listed', async () => {
    const result = await clusterTrajectories(
      [...rows, { id: 500, time: 600, response: 100 }, { id: 501, time: 3, response: null }],
      { k: 3 },
    );
    expectValidClustering(result, 92);
    expect([result.labels.slice(90), result.excluded.map(({ id }) => id), codesOf(result)]).toEqual([
      [0, -1],
      [501],
      ['incomplete-visits', 'empty-rows'],
    ]);
  });

  test('row order changes no bit, and text ids, repeated times and dates are accepted', async () => {
    const dated = [...rows, rows[5]].map(({ id, time, response }) => ({
      ID: `p0${id}`,
      when: new Date(Date.UTC(2020, 0, 1 + time)),
      response,
    }));
    const random = plain.generator(9);
    const shuffled = dated
      .map((row) => [random.uniform(), row])
      .sort(([a], [b]) => a - b)
      .map(([, row]) => row);
    const [first, second] = await Promise.all(
      [dated, shuffled].map((data) => clusterTrajectories(data, { ...FIT_ONLY, k: 4, time: 'when' })),
    );
    expect(second.ids).toEqual([...new Set(shuffled.map(({ ID }) => ID))]);
    expect([second.curves, second.labels]).toEqual([
      first.curves,
      second.ids.map((id) => first.labels[first.ids.indexOf(id)]),
    ]);
    expect([first.model.dates, first.curves[0].time[0]]).toEqual([true, 18_262 + Math.min(...visits.time)]);
    expect(
      (await clusterTrajectories(dated, { ...FIT_ONLY, k: 3, time: 'when', sinceFirstVisit: true })).curves[0]
        .time[0],
    ).toBe(0);
  });

  test('a cluster that empties is reported, and the run goes on', async () => {
    const start = plain.times(90, (subject) => (subject === 0 ? 3 : subject % 3));
    const result = await clusterTrajectories(visits, { start });
    expectValidClustering(result, 90);
    expect([result.k, result.exit, codesOf(result), result.loss[0].length]).toEqual([
      3,
      ['converged', 'dissolved'],
      ['cluster-dissolved'],
      3,
    ]);
  });

  test('bad input is named', async () => {
    await expectError(
      () => clusterTrajectories({ id: [1], time: [1], bp: [1] }),
      'unknown-column',
      /`response`.*"bp"/,
    );
    await expectError(
      () => clusterTrajectories({ id: [1, 2], time: [1, 1], response: [1, 2] }),
      'invalid-data',
      /two different times/,
    );
    await expectError(() => clusterTrajectories(visits, { k: 91 }), 'too-few-rows', /90 observed subjects/);
    await expectError(
      () => clusterTrajectories(visits, { start: [0, 1] }),
      'invalid-option',
      /each of the 90 subjects/,
    );
    await expectError(
      () => clusterTrajectories(visits, { mode: 'mixture', loss: 'maximum' }),
      'invalid-option',
      /`loss`/,
    );
  });
});

test("the generator follows clustra's design", () => {
  const data = toRows(
    simulate.trajectories({
      subjects: 2000,
      shapes: ['constant', 'sigmoid'],
      intercepts: [50, 80],
      visits: 10,
      noise: 3,
    }),
  );
  const first = data.filter(({ id }) => id === 1).map(({ time }) => time);
  expect([first[0] <= -14, first.includes(0), first.at(-1) >= 182]).toEqual([true, true, true]);
  const constant = data.filter(({ truth }) => truth === 1).map(({ response }) => response);
  expectClose([data.length / 2000, plain.mean(constant), plain.sd(constant)], [11, 50, 3], 0.025);
});
