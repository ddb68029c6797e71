// Long data that once gave a wrong answer in silence.
import { describe, expect, test } from 'vitest';
import { draws, times } from '../bench/accuracy/draws.js';
import { growthMixture, inspect, predict } from '../dist/index.js';
import { readTable } from '../dist/io.js';
import { report } from '../dist/report.js';
import { codesOf, expectError } from './support/checks.js';
import { FOR_VISITS, QUICK, fit, said, study } from './support/roles.js';

const growth = (data, options) => growthMixture(data, { ...QUICK, degree: 1, ...options });
const visits = (more, size) => study('growthMixture', more, size);
const estimateOf = ({ parameters }, name) => parameters.find(({ parameter }) => parameter === name);
const isoDate = (day) => new Date(Date.UTC(2019, 10, 1 + day)).toISOString().slice(0, 10);

describe('a subject seen at one time', () => {
  const rows = visits().map((row) => (row.id < 'P1010' ? { ...row, time: 2 } : row));
  const alone = times(10, (at) => `P${1000 + at}`);

  test.each(['k-means', 'mixture'])('has no centered shape, in a fit by %s and in predict', async (mode) => {
    const result = await fit('clusterTrajectories', rows, { centerSubjects: true, mode });
    const truth = times(120, (at) => (at < 10 ? -1 : Number(at % 5 < 2)));
    expect(result.labels).toEqual(truth);
    expect(result.excluded.map(({ id }) => id)).toEqual(alone);
    expect(said(result, 'empty-rows')).toContain('one time only');
    const predicted = await predict(result, rows);
    expect(predicted.labels).toEqual(truth);
    expect(predicted.excluded.map(({ id }) => id)).toEqual(alone);
    expect((await predict(result, rows.slice(0, 1))).notes[0][0]).toContain('no shape');
  });

  test('is clustered by level otherwise, and cannot be the only kind', async () => {
    expect((await fit('clusterTrajectories', rows)).excluded).toEqual([]);
    const once = visits().filter(({ time }, row) => time === (row >> 2) % 4);
    await expectError(
      () => fit('clusterTrajectories', once, { centerSubjects: true }),
      'too-few-rows',
      /two times/,
    );
  });
});

test.each(FOR_VISITS)('%s counts time from a first visit that has no response', async (method) => {
  const rows = visits(({ whole }) => ({ entry: whole(0, 50) })).map((row, at) => ({
    ...row,
    response: at % 12 === 0 ? null : row.response,
  }));
  const entered = rows.map((row) => ({ ...row, time: row.time + row.entry }));
  const [since, plain] = [await fit(method, entered, { sinceFirstVisit: true }), await fit(method, rows)];
  expect(since.curves).toEqual(plain.curves);
  expect((await predict(since, entered)).certainty).toEqual((await predict(plain, rows)).certainty);
});

describe.each(FOR_VISITS)('immortal time in %s', (method) => {
  const all = visits(({ between, whole }) => ({ years: between(0.5, 6), died: whole(0, 1) })).map((row) => ({
    ...row,
    days: 365 * row.years,
  }));
  const attended = all.filter(({ time, years }) => time <= years);
  const overlap = async (rows, time, landmark) =>
    said(await fit(method, rows, { survival: [time, 'died'], landmark }), 'follow-up-overlap');

  test('is named whatever the unit of follow-up, and past a landmark', async () => {
    expect(await overlap(attended, 'days')).toContain('later last visit');
    expect(await overlap(attended, 'days', 365)).toContain('later last visit');
    expect(await overlap(attended, 'years', 1)).toContain('past the landmark of 1');
  });

  test('is not named if the visits end in time', async () => {
    const inDays = attended.map((row) => ({ ...row, time: 365 * row.time }));
    expect(await overlap(attended, 'years', 0)).toBe('');
    expect(await overlap(attended, 'years', 3)).toBe('');
    expect(await overlap(inDays, 'years', 3)).toBe('');
    expect(await overlap(all, 'days')).toBe('');
  });
});

describe('dates written as 20200427', () => {
  const dated = visits().map((row) => ({ ...row, time: isoDate(30 * row.time) }));
  const compact = dated.map((row) => ({ ...row, time: Number(row.time.replaceAll('-', '')) }));

  test.each(FOR_VISITS)('are dates to %s and its model', async (method) => {
    const [result, expected] = [await fit(method, compact), await fit(method, dated)];
    expect(result.curves).toEqual(expected.curves);
    expect(said(result, 'numbers-as-dates')).toContain('20191101 as 2019-11-01');
    expect((await predict(result, compact)).certainty).toEqual((await predict(expected, dated)).certainty);
  });

  test.each(FOR_VISITS)('stay numbers to a model of %s that took numbers', async (method) => {
    const shifted = (by) => visits().map((row) => ({ ...row, time: row.time + by }));
    // Only the first of these four is a date.
    const result = await fit(method, shifted(20200131));
    expect(result.model.dates).toBe(false);
    const firsts = shifted(20200131).filter(({ time }) => time === 20200131);
    expect((await predict(result, firsts)).labels).not.toContain(-1);
  });

  test('are named by inspect, with any that do not exist', async () => {
    const message = said(
      await inspect(compact.with(5, { ...compact[5], time: 20190231 })),
      'numbers-as-dates',
    );
    expect(message).toContain('1 value, the first 20190231 in row 6');
  });
});

describe('subjects who are far as a whole', () => {
  const cohort = (change) => {
    const { normal } = draws('far subjects');
    return times(300, (id) => {
      const level = 80 + 10 * normal();
      return times(5, (time) => ({ id, time, response: (level + 4 * normal()) * change(id, time) }));
    }).flat();
  };

  test.each(FOR_VISITS)('are named by %s', async (method) => {
    const message = said(
      await fit(
        method,
        cohort((id) => (id === 7 || id === 70 ? 10 : 1)),
      ),
      'far-subjects',
    );
    expect(message.match(/\d+(?= reaches)/g).sort()).toEqual(['7', '70']);
  });

  test('are named if a fit is passed over for them', async () => {
    const result = await growth(
      cohort((id) => (id % 100 === 9 ? 10 : 1)),
      { k: { min: 1, max: 2 } },
    );
    expect(result.k).toBe(1);
    expect(said(result, 'class-passed-over')).toContain('3 subjects: id 9, 109 and 209');
  });

  test('keep their last visits if many grow worse alike', async () => {
    const result = await growth(cohort((id, time) => (id < 8 ? [1, 1, 1, 4, 10][time] : 1)));
    expect(result.visits).toEqual([1500]);
  });

  test('are not made of single slips', async () => {
    const result = await growth(cohort((id, time) => (id < 8 && time === 4 ? 10 : 1)));
    expect(result.visits).toEqual([1492]);
    expect(codesOf(result)).not.toContain('far-subjects');
  });
});

describe('standard errors', () => {
  const counts = (seed, frailty) => {
    const random = draws(`counts/${seed}`);
    return times(300, (id) => {
      const rate = 4 * frailty(random, id);
      return times(5, (time) => ({ id, time, response: random.poisson(rate) }));
    }).flat();
  };

  test('are named too small for counts that scatter from visit to visit, in spite of a random intercept', async () => {
    const { gamma, poisson } = draws('overdispersed visits');
    const rows = times(1500, (row) => ({
      id: Math.floor(row / 5),
      time: row % 5,
      response: poisson(8 * gamma(1)),
    }));
    const result = await growth(rows, { k: 1, degree: 1, family: 'poisson', random: 'intercept' });
    expect(codesOf(result)).toContain('errors-too-small');
  });

  // With a frailty of variance 1/2, a subject's total has the mean 20 and the variance 20 + 400 / 2, so the ratio is √11.
  test('that the sandwich far exceeds are named, with the ratio', async () => {
    const result = await growth(
      counts(1, ({ gamma }) => gamma(2) / 2),
      { k: 1, degree: 0, family: 'poisson', random: 'none' },
    );
    const ratio = Number(/up to ([\d.]+) times/.exec(said(result, 'errors-too-small'))[1]);
    expect(Math.abs(ratio - Math.sqrt(11))).toBeLessThan(0.5);
  });

  test('are not doubted where the model holds', async () => {
    for (let seed = 0; seed < 20; seed++) {
      const result = await growth(
        counts(seed, (_, id) => (id < 20 ? 3 : 1)),
        { family: 'poisson' },
      );
      expect(codesOf(result)).not.toContain('errors-too-small');
    }
  });
});

test('the words on a model say that an sd is the scale of a t distribution', async () => {
  const { normal, gamma } = draws('tails');
  const rows = times(300, (id) => {
    const [level, spread] = [normal(), Math.sqrt(2.5 / gamma(2.5))];
    return times(5, (time) => ({ id, time, response: 50 + spread * (2 * level + normal()) }));
  }).flat();
  const result = await growth(rows, { k: 1 });
  expect(Math.abs(estimateOf(result, 'residual sd').estimates[0] - 1)).toBeLessThan(0.1);
  expect(await report(result)).toContain('scale of a t distribution, whose standard deviation is 1.29 times');
});

describe.each(FOR_VISITS)('%s', (method) => {
  test.each([
    ['<0.7', /write the limit in its place\. [^`]*$/],
    ['lost', /make it a missing code\.$/],
  ])('advises no option that it lacks for a response of %s', async (response, remedy) => {
    const rows = visits();
    await expectError(() => fit(method, rows.with(3, { ...rows[3], response })), 'not-numeric', remedy);
  });

  test('points to the numbers behind labelled times', async () => {
    const table = await readTable(
      new TextEncoder().encode('id,time,response\n1,Baseline,4\n1,Relapse,5\n2,Baseline,7\n'),
    );
    table.columns.find(({ name }) => name === 'time').labelCodes = new Map([['Baseline', 0]]);
    await expectError(() => fit(method, table), 'invalid-data', /valueLabels/);
  });

  test('names ids that differ only in leading zeros', async () => {
    const rows = visits().map((row) => ({ ...row, id: row.id.slice(2) }));
    expect(codesOf(await fit(method, rows))).not.toContain('similar-levels');
    const result = await fit(method, rows.with(4, { ...rows[4], id: '1' }));
    expect(said(result, 'similar-levels')).toContain('both "001" and "1"');
  });
});

test('a score that slopes up to its ceiling is named', async () => {
  const { normal } = draws('ceiling');
  // 31% are at 30, and 19% at 29.
  const rows = visits().map((row) => ({ ...row, response: Math.min(30, Math.round(28.5 + 2 * normal())) }));
  expect(said(await growth(rows, { family: 'normal' }), 'ceiling')).toContain('"response" is 30');
});
