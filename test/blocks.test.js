// What the engine gives a block: first one that is plugged in from outside, and then each of those in the table.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { plainResponse } from '../src/longitudinal/form.js';
import { BLOCKS } from '../src/mixture/blocks/index.js';
import { fitMixture } from '../src/mixture/fit.js';
import { estimateVariances, rowScores } from '../src/mixture/inference.js';
import { carryOver, countParameters, freeDirections, layoutOf } from '../src/mixture/layout.js';
import { sampleMixture, testRatios } from '../src/mixture/likelihood-ratio.js';
import { loadValues, saveValues } from '../src/mixture/saved.js';
import { bindMixture, evaluate } from '../src/mixture/steps.js';
import { FAMILIES, responseBlock } from '../src/mixture/trajectory/model.js';
import { Job } from '../src/runtime/job.js';
import { withScope } from '../src/runtime/memory.js';
import { Random } from '../src/runtime/random.js';
import { expectClose } from './support/checks.js';
import { inProject } from './support/data.js';
import { exponential } from './support/exponential-block.ts';
import { generator, invert, mean, sd, sum, times } from './support/plain.js';

const SETTINGS = { starts: 4, maxIterations: 2000, tolerance: 1e-13, seed: 1 };
const job = () => new Job({ workers: 0 });
const ones = (count) => new Float64Array(count).fill(1);

describe('a block from outside the engine', () => {
  beforeAll(() => void (BLOCKS.exponential = exponential));
  afterAll(() => void delete BLOCKS.exponential);

  // Each row has a waiting time, of which a tenth are missing, and a yes or no.
  const { uniform } = generator('waiting');
  const rows = times(400, () => {
    const isQuick = uniform() < 0.4;
    const time = -Math.log(1 - uniform()) / (isQuick ? 8 : 0.5);
    return [uniform() < 0.1 ? NaN : time, Number(uniform() < (isQuick ? 0.8 : 0.2))];
  });
  const indicators = [0, 1].map((j) => ({ values: Float64Array.from(rows, (row) => row[j]) }));
  const data = { indicators, weights: ones(rows.length) };
  const blocks = [
    { kind: 'exponential', indicators: [0] },
    { kind: 'categorical', indicators: [1], levels: 2 },
  ];
  const mixture = { k: 2, degrees: null, blocks };

  // The share of the first class, the two rates, and the two probabilities of a yes.
  const FREE = [0, 2, 3, 6, 7];
  const joint = ([share, ...rest], [time, answer]) =>
    [share, 1 - share].map((prior, c) => {
      const density = Number.isNaN(time) ? 1 : rest[c] * Math.exp(-rest[c] * time);
      return prior * density * (answer ? rest[2 + c] : 1 - rest[2 + c]);
    });
  const slopes = (at, value, step = 1e-5) =>
    at.map((_, j) => [-step, step].map((by) => value(at.with(j, at[j] + by))));
  const score = (at, row) =>
    slopes(at, (moved) => Math.log(sum(joint(moved, row)))).map(([low, high]) => (high - low) / 2e-5);

  test('is the one that the docs show', () => {
    const source = readFileSync(inProject('test/support/exponential-block.ts'), 'utf8');
    const shown = source.replaceAll('../../src/mixture/', '../').replaceAll('../../src/', '../../');
    expect(readFileSync(inProject('docs/adding-a-method.md'), 'utf8')).toContain(shown);
  });

  test.each([
    ['equal weights', ones(rows.length)],
    ['sampling weights', Float64Array.from(rows, (_, row) => 0.5 + (row % 3) / 2)],
  ])('with %s, has the maximum and the standard errors of a plain calculation', async (_, weights) => {
    const weighted = { indicators, weights };
    const fit = fitMixture({ data: weighted, mixture, settings: SETTINGS });
    const at = FREE.map((position) => fit.estimates.values[position]);
    expect(fit.parameterCount).toBe(5);
    expectClose(
      fit.logLikelihood,
      sum(rows.map((row, i) => weights[i] * Math.log(sum(joint(at, row))))),
      1e-10,
    );
    const gradient = (point) => {
      const scores = rows.map((row) => score(point, row));
      return FREE.map((__, j) => sum(scores.map((each, i) => weights[i] * each[j])));
    };
    expect(Math.max(...gradient(at).map(Math.abs))).toBeLessThan(1e-3);

    const information = slopes(at, gradient, 1e-4).map(([low, high]) =>
      low.map((each, j) => (each - high[j]) / 2e-4),
    );
    const { inverse } = invert(information);
    const influences = rows.map((row, i) =>
      inverse.map((line) => weights[i] * sum(score(at, row).map((each, j) => line[j] * each))),
    );
    const sampling = { squares: weights.map((weight) => weight * weight), subjects: rows.length };
    const { model, sandwich } = await estimateVariances(job(), weighted, fit, sampling);
    FREE.forEach((position, j) => {
      expectClose(model([[position, 1]]) / inverse[j][j], 1, 1e-4);
      expectClose(sandwich([[position, 1]]) / sum(influences.map((each) => each[j] ** 2)), 1, 1e-4);
    });
  });

  test('predicts from its saved values, also with the classes relabelled', () => {
    const { values } = fitMixture({ data, mixture, settings: SETTINGS }).estimates;
    const saved = JSON.parse(
      JSON.stringify(saveValues(mixture, carryOver(values, mixture, mixture, [1, 0]))),
    );
    const { posterior } = evaluate(data, mixture, loadValues(mixture, saved));
    const at = FREE.map((position) => values[position]);
    const expected = rows.flatMap((row) =>
      joint(at, row)
        .map((each) => each / sum(joint(at, row)))
        .reverse(),
    );
    expectClose(Array.from(posterior), expected, 1e-10);
  });

  test('has the likelihood-ratio test', async () => {
    const [result] = await testRatios(job(), { data, mixture, settings: SETTINGS }, { min: 1, max: 2 }, 19);
    const [one, two] = [1, 2].map((k) =>
      fitMixture({ data, mixture: { ...mixture, k }, settings: SETTINGS }),
    );
    expectClose(result.statistic, 2 * (two.logLikelihood - one.logLikelihood), 1e-3);
    expect(result).toMatchObject({ k: 2, pValue: 0.05, replicates: 19 });
  });
});

describe('each block of the table', () => {
  const [ROWS, VISITS] = [3000, 4];
  const item = (settings, values, count = 1, sides = undefined) => ({
    mixture: {
      k: 2,
      degrees: settings.degrees ?? null,
      blocks: [{ ...settings, indicators: times(count, (j) => j) }],
    },
    // Every seventh value is missing.
    indicators: times(count, (j) => ({
      values: ones(ROWS).map((_, row) => ((row + j) % 7 === 6 ? NaN : 1)),
      sides,
    })),
    values,
  });
  const trajectory = (family, values, changes = {}) => ({
    mixture: {
      k: 2,
      degrees: null,
      time: { center: 1.5, scale: 1.5 },
      basis: { degree: 1, knots: [] },
      covariates: [{ center: 0, scale: 1 }],
      random: 'slope',
      classVariances: 'both',
      blocks: [
        responseBlock({ ...plainResponse(family), ...(family === 'censored-normal' && { floor: 0 }) }, 0),
      ],
      ...changes,
    },
    indicators: [
      {
        starts: Int32Array.from(times(ROWS + 1, (row) => row * VISITS)),
        times: ones(ROWS * VISITS).map((_, visit) => visit % VISITS),
        values: ones(ROWS * VISITS),
        covariates: [ones(ROWS * VISITS).map((_, visit) => Number(visit % 3 === 0))],
      },
    ],
    values: [1, 0.5, -0.5, -0.4, 0.3, ...values],
  });
  const COVARIANCES = [1, 0.3, 0.3, 2, 0.5, -0.2, -0.2, 0.8];
  const MIXED = [-1, -0.5, 0.6, 0.2, 0.3, 0.4, -0.1, 0.5];
  const CASES = {
    categorical: item({ kind: 'categorical', levels: 3 }, [0.7, 0.1, 0.2, 0.3, 0.1, 0.6]),
    'log-linear': item(
      { kind: 'log-linear', items: times(2, () => ({ levels: 2, ordered: false })) },
      [0.7, 0.2, 0.3, 0.8, 0.6, 0.1, 0.4, 0.9, 1.5],
      2,
    ),
    count: item({ kind: 'count', inflated: true, dispersed: true }, [1.5, 6, 0.3, 0.1, 0.4]),
    censored: item(
      { kind: 'censored', equalVariances: false },
      [0.5, 3, 1, 2],
      1,
      ones(ROWS).map((_, row) => -Number(row === 0)),
    ),
    normal: item({ kind: 'normal', covariance: 'VVV' }, [0, 1, 2, -1, ...COVARIANCES], 2),
    'normal, with tails': item(
      { kind: 'normal', covariance: 'VVI', degrees: 5 },
      [0, 1, 2, -1, 1, 2, 0.5, 0.8],
      2,
    ),
    'normal-trajectory': trajectory(FAMILIES[0], MIXED),
    'normal-trajectory, with tails': trajectory(FAMILIES[0], MIXED, { degrees: 5 }),
    'censored-normal-trajectory': trajectory(FAMILIES[1], [-1, -0.5]),
    'binary-trajectory': trajectory(FAMILIES[2], []),
    'poisson-trajectory': trajectory(FAMILIES[3], []),
    'zero-inflated-poisson-trajectory': trajectory(FAMILIES[4], [-1, 0.5]),
  };

  test('is among these cases', () => {
    expect(Object.keys(CASES)).toEqual(expect.arrayContaining(Object.keys(BLOCKS)));
  });

  test.each(Object.keys(CASES))(
    '%s: its draws, its likelihood, its gradient and its M-step agree',
    (name) => {
      const { mixture, indicators } = CASES[name];
      const values = Float64Array.of(0.35, 0.65, ...CASES[name].values);
      const directions = freeDirections(mixture, values);
      expect([values.length, directions.length]).toEqual([layoutOf(mixture).size, countParameters(mixture)]);
      const like = { indicators, weights: ones(ROWS) };
      const data = sampleMixture(like, { mixture, estimates: { values } }, new Random(1, name));
      const scores = rowScores({ data, mixture, values }, directions).map((each) => Array.from(each));
      // At the values that the data were drawn from, every score has a mean of 0.
      for (const each of scores) expect(Math.abs(mean(each)) / (sd(each) / Math.sqrt(ROWS))).toBeLessThan(4);
      withScope((scope) => {
        const steps = bindMixture(scope, data, mixture);
        const logLikelihood = steps.eStep({ values });
        const gradient = steps.gradient(values);
        const slopes = directions.map(
          ({ at, by }) => sum(at.map((position, j) => gradient[position] * by[j])) / ROWS,
        );
        expectClose(slopes, scores.map(mean), 1e-6);
        expect(steps.eStep(steps.mStep({ values }))).toBeGreaterThan(logLikelihood);
      });
    },
  );
});
