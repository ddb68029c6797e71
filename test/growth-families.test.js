// growthMixture on grades, bounded scores, yes/no states and counts.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { growthMixture, predict } from '../dist/index.js';
import { report } from '../dist/report.js';
import { FIT_ONLY, codesOf, expectClose, expectError, expectPlainData, fc } from './support/checks.js';
import { hasShared, readColumns, reference, shared } from './support/data.js';
import { generator, mean, times } from './support/plain.js';

const R = reference('growth-families');
const LINE = { ...FIT_ONLY, k: 1, degree: 1, starts: 2, workers: 0 };
const TEXTBOOK = { ...LINE, robust: false, random: 'intercept', tolerance: 1e-12 };
const WORDS = ['none', 'mild', 'moderate', 'severe'];
const { normal } = generator('families');
const data = {
  ...R.data,
  pain: R.data.grade.map((grade) => WORDS[grade]),
  colour: R.data.grade.map((grade) => ['white', 'green', 'amber', 'red'][grade]),
  score: R.data.grade.map((grade) => Math.min(30, Math.round(33 - 4 * grade + 2 * normal()))),
  weight: R.data.grade.map((grade) => 70 + grade + 5 * normal()),
};
const named = ({ parameters }, ...names) => parameters.filter(({ parameter }) => names.includes(parameter));

test.each([
  ['ill', 'binary'],
  ['visits', 'poisson'],
  ['grade', 'ordinal'],
])('one class of %s equals the mixed model of lme4 or ordinal', async (response, family) => {
  const result = await growthMixture(data, { ...TEXTBOOK, response, family, covariates: ['arm'] });
  const wanted = R[response];
  const rows = named(result, 'intercept', 'time', 'effect');
  expectClose(result.logLikelihood, wanted.logLikelihood);
  expectClose(
    rows.map(({ estimates }) => estimates[0]),
    wanted.estimates,
    1e-4,
  );
  expectClose(
    rows.map(({ standardErrors }, j) => standardErrors[0] / wanted.standardErrors[j]),
    [1, 1, 1],
    1e-3,
  );
  expectClose(named(result, 'intercept sd')[0].estimates[0], wanted.sd, 1e-4);
  if (family === 'ordinal')
    expectClose(
      named(result, 'threshold').map(({ estimates }) => estimates[0]),
      R.thresholds,
      1e-4,
    );
});

describe('the family', () => {
  const quick = { ...LINE, standardErrors: false };

  test.each([
    ['ill', 'binary'],
    ['visits', 'poisson'],
    ['grade', 'ordinal'],
    ['pain', 'ordinal'],
    ['score', 'bounded'],
    ['weight', 'normal'],
  ])('of %s is %s, with random effects where the subjects differ', async (response, family) => {
    const { families, random, format } = await growthMixture(data, { ...quick, response });
    expect([families, format]).toEqual([[family], family === 'normal' ? 1 : 2]);
    if (family !== 'normal') expect(random).not.toBe('none');
  });

  test('of a rating from 0 to 10 that leans to the right is not Poisson', async () => {
    const draws = generator('pain');
    const rows = times(300, (id) => [id, 1.5 * draws.normal()]).flatMap(([id, level]) =>
      times(5, (time) => ({
        id,
        time,
        response: Math.max(0, Math.min(10, Math.round(2.5 + level + 2 * draws.normal()))),
      })),
    );
    expect((await growthMixture(rows, { ...quick, random: 'none' })).families).toEqual(['ordinal']);
  });

  test('fits a scale from 0 to 1 as it does that from 0 to 100', async () => {
    const percent = data.score.map((score) => Math.round((10 * score) / 3));
    const [whole, share] = await Promise.all(
      [1, 100].map((unit) => {
        const limits = { u: { min: 0, max: 100 / unit } };
        return growthMixture(
          { ...data, u: percent.map((y) => y / unit) },
          { ...quick, response: 'u', limits },
        );
      }),
    );
    expectClose(
      share.curves[0].fitted.map((y) => 100 * y),
      whole.curves[0].fitted,
    );
  });

  test.each([
    ['event-guessed', ['not depressed', 'depressed', 'depressed', 'depressed']],
    ['event-guessed', ['low', 'low', 'high', 'high']],
    [undefined, ['no', 'no', 'yes', 'yes']],
    ['likely-sentinel', [-1, 0, 1, 2]],
    [undefined, [-2, -1, 0, 1]],
  ])('gives the warning %s for the levels %j', async (code, levels) => {
    const response = data.grade.map((grade) => levels[grade]);
    const result = await growthMixture({ ...data, response }, { ...quick, random: 'none' });
    expect(codesOf(result).filter((each) => each !== 'duplicate-rows')).toEqual(code ? [code] : []);
  });

  test('is not guessed without `robust`, and yes/no visits then have no random effects', async () => {
    const result = await growthMixture(data, {
      ...quick,
      robust: false,
      response: ['ill', 'grade', 'score'],
    });
    expect([result.families, result.random, result.format]).toEqual([
      ['binary', 'normal', 'normal'],
      'none',
      1,
    ]);
  });

  test('takes grades in words as their numbers, by a known scale or by `ordered`', async () => {
    const options = { ...TEXTBOOK, family: 'ordinal', standardErrors: false };
    const ordered = { colour: ['white', 'green', 'amber', 'red'] };
    const [numbers, ...texts] = await Promise.all(
      [{ response: 'grade' }, { response: 'pain' }, { response: 'colour', ordered }].map((each) =>
        growthMixture(data, { ...options, ...each }),
      ),
    );
    for (const { logLikelihood, curves } of texts)
      expectClose(
        [logLikelihood, curves[0].fitted],
        [numbers.logLikelihood, numbers.curves[0].fitted.map((y) => y + 1)],
      );
  });

  test.each([
    [{ response: 'colour' }, 'not-numeric', /order is not known.*`ordered`/],
    [{ response: 'pain', family: 'bounded' }, 'not-numeric', /"pain" holds text/],
    [{ response: 'weight', family: 'ordinal' }, 'too-large', /more than 50 values/],
    [{ response: 'score', limits: { score: { min: 0, max: 25 } } }, 'invalid-data', /passes its `limits`/],
    [{ response: 'score', family: 'censored-normal', random: 'intercept' }, 'invalid-option', /"bounded"/],
    [{ response: 'score', family: 'bounded', transform: 'log' }, 'invalid-option', /`transform`/],
  ])('refuses %j', async (options, code, pattern) => {
    await expectError(() => growthMixture(data, { ...quick, ...options }), code, pattern);
  });
});

test.each(['ill', 'visits', 'grade', 'score'])(
  'the curve of %s is the mean over the subjects',
  async (response) => {
    const { curves } = await growthMixture(data, { ...LINE, degree: 0, response, random: 'intercept' });
    const [{ fitted, lower, upper }] = curves;
    const observed = mean(data[response]);
    expect([lower[0] < observed, observed < upper[0]]).toEqual([true, true]);
    expect(Math.abs(fitted[0] - observed)).toBeLessThan((upper[0] - lower[0]) / 4);
  },
);

test('two classes of a grade and a score predict from JSON as fitted, repeat, and reach the report', async () => {
  const options = { ...LINE, k: 2, response: ['pain', 'score'], random: 'intercept' };
  const result = await growthMixture(data, { ...options, limits: { score: { min: 0, max: 30 } } });
  const saved = JSON.parse(JSON.stringify(result.model));
  expectClose((await predict(saved, data)).posterior, result.posterior);
  expect((await growthMixture(data, result.settings)).logLikelihood).toBe(result.logLikelihood);
  expect(report(result, { data })).toMatch(/ordinal, with a probit link.*bounded, with a beta link/);
  for (const probabilities of result.curves[0].probabilities) expectClose(mean(probabilities), 1 / 4);
  const { notes } = await predict(saved, {
    id: [1, 1],
    time: [0, 1],
    pain: ['mild', 'odd'],
    score: [32, 20],
  });
  expect(notes[0].join(' ')).toMatch(/^(?=.*"odd")(?=.*32.*30)/);
  const [grade, score] = saved.design.responses;
  for (const responses of [
    [{ ...grade, grades: 3 }, score],
    [grade, { ...score, ceiling: null }],
  ])
    await expectError(
      () => predict({ ...saved, design: { ...saved.design, responses } }, data),
      'invalid-model',
    );
});

test('no curve or band leaves its scale, however small and steep the cohort', async () => {
  const cohort = fc.record({
    seed: fc.nat(),
    family: fc.constantFrom('ordinal', 'bounded', 'binary'),
    random: fc.constantFrom('none', 'intercept', 'slope'),
    k: fc.integer({ min: 1, max: 2 }),
  });
  const holds = async ({ seed, ...options }) => {
    const draws = generator(seed);
    const top = { ordinal: 3, bounded: 30, binary: 1 }[options.family];
    const rows = times(25, (id) => [id, draws.normal()]).flatMap(([id, level]) =>
      times(4, (time) => {
        const share = 1.2 - 0.5 * time + 0.3 * level + 0.15 * draws.normal();
        return { id, time, response: Math.round(top * Math.max(0, Math.min(1, share))) };
      }),
    );
    const result = await growthMixture(rows, { ...LINE, ...options, degree: 2, maxIterations: 200 });
    expectPlainData(result);
    for (const { fitted, lower, upper } of result.curves) {
      const lines = [lower ?? fitted, fitted, upper ?? fitted];
      const rises = (_, at) =>
        [0, ...lines.map((line) => line[at]), top].every((y, j, all) => !(y < all[j - 1] - 1e-9));
      expect(fitted.every(rises)).toBe(true);
    }
  };
  await fc.assert(fc.asyncProperty(cohort, holds), { numRuns: 12 });
});

describe.skipIf(!hasShared)('on shared data', () => {
  const { visits } = hasShared ? JSON.parse(readFileSync(shared('reference/studies.json'), 'utf8')) : {};

  test.each([
    [
      'MMSE, beta link, degree 2, random slope, CEP',
      { family: 'bounded', degree: 2, random: 'slope', covariates: ['CEP'] },
    ],
    ['HIER, ordinal, degree 1, random intercept', { family: 'ordinal' }],
  ])("paquid has lcmm's likelihood for %s", async (name, options) => {
    const paquid = readColumns(shared('studies/paquid.csv'));
    const columns = { id: 'ID', time: 'age', response: name.slice(0, 4), tolerance: 1e-8, starts: 4 };
    for (const { k, logLikelihood, parameters } of visits[name]) {
      const result = await growthMixture(paquid, { ...TEXTBOOK, ...columns, ...options, k });
      expect(result.logLikelihood).toBeGreaterThan(logLikelihood - 0.05);
      expect(result.logLikelihood).toBeLessThan(logLikelihood + 0.05);
      expect(result.parameterCount).toBe(parameters);
    }
  });

  test('toenail says where its random effects are too large for the quadrature', async () => {
    const toenail = readColumns(shared('real-visits/toenail.csv'));
    const warned = async (random) =>
      codesOf(await growthMixture(toenail, { ...LINE, random, standardErrors: false })).includes(
        'rough-quadrature',
      );
    expect([await warned('intercept'), await warned('slope')]).toEqual([false, true]);
  });
});
