// What the engine gives a block: first one that is plugged in from outside, and then each of those in the table.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { plainResponse } from '../src/longitudinal/form.js';
import { BLOCKS } from '../src/mixture/blocks/index.js';
import { COVARIANCE_MODELS, isDiagonal } from '../src/mixture/covariance/models.js';
import { coarseFactor } from '../src/mixture/factor.js';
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
import { dataSet, inProject } from './support/data.js';
import { exponential } from './support/exponential-block.ts';
import { below, countChance, jointDensity } from './support/plain-classes.js';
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
  const SCALES = {
    'censored-normal': { floor: 0 },
    ordinal: { grades: 4 },
    // So far out that no draw is cut off.
    bounded: { floor: -15, ceiling: 15 },
  };
  const trajectory = (family, values, changes = {}) => ({
    mixture: {
      k: 2,
      degrees: null,
      time: { center: 1.5, scale: 1.5 },
      basis: { degree: 1, knots: [] },
      covariates: [{ center: 0, scale: 1 }],
      random: 'slope',
      classVariances: 'both',
      blocks: [responseBlock({ ...plainResponse(family), ...SCALES[family] }, 0)],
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
    'binary-trajectory': trajectory(FAMILIES[2], [], { random: 'none' }),
    'poisson-trajectory': trajectory(FAMILIES[3], [], { random: 'none' }),
    'zero-inflated-poisson-trajectory': trajectory(FAMILIES[4], [-1, 0.5], { random: 'none' }),
    'binary-trajectory, with random effects': trajectory('binary', MIXED.slice(2)),
    'ordinal-trajectory': trajectory('ordinal', [0.6, 1.5, ...MIXED.slice(2)]),
    'bounded-trajectory': trajectory('bounded', [1.4, 0.8, ...MIXED]),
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

describe('items that are shifted by covariates and a factor', () => {
  const ROWS = 300;
  const factor = coarseFactor();
  const { normal, uniform } = generator('shifts');
  const covariates = [ones(ROWS).map(normal), ones(ROWS).map(() => (uniform() < 0.5 ? -1 : 1))];
  const weights = ones(ROWS).map((_, row) => 0.5 + (row % 3) / 2);
  const EFFECTS = [0.4, -0.3, 0.1, 0.5, -0.6, 0.2];
  const LOADINGS = [0.5, -0.4, 0.7];
  const FULL = [1, 0.3, 0.1, 0.3, 2, -0.4, 0.1, -0.4, 0.7, 0.5, -0.2, 0, -0.2, 0.8, 0.3, 0, 0.3, 1.5];
  const MEANS = [0, 1, 0.5, 2, -1, 1];

  // Each has the values of its own parameters, and the density of a row's `items` in class c, given their shifts.
  const normalCase = (covariance, degrees = null) => {
    const spreads = isDiagonal(covariance) ? [1, 2, 0.7, 0.5, 0.8, 1.5] : FULL;
    const entry = (c, i, j) =>
      isDiagonal(covariance) ? Number(i === j) * spreads[3 * c + j] : spreads[9 * c + 3 * i + j];
    return {
      spec: { kind: 'normal', indicators: [0, 1, 2], covariance, prior: { covariance: ones(3), least: [] } },
      degrees,
      own: [...MEANS, ...spreads],
      density(items, c, shifts) {
        const seen = [0, 1, 2].filter((j) => !Number.isNaN(items[j].value));
        const deviations = seen.map((j) => items[j].value - MEANS[3 * c + j] - shifts[j]);
        return jointDensity(
          deviations,
          seen.map((i) => seen.map((j) => entry(c, i, j))),
          degrees,
        );
      },
    };
  };
  const censoredCase = (variances) => ({
    spec: { kind: 'censored', indicators: [0], equalVariances: variances[0] === variances[1] },
    own: [0, 1.5, ...variances],
    density([{ value, side }], c, [shift]) {
      if (Number.isNaN(value)) return 1;
      const deviation = value - [0, 1.5][c] - shift;
      if (side) return below((-side * deviation) / Math.sqrt(variances[c]));
      return jointDensity([deviation], [[variances[c]]], null);
    },
  });
  const countCase = (zeros, dispersion) => ({
    spec: { kind: 'count', indicators: [0], inflated: zeros[0] > 0, dispersed: dispersion > 0 },
    own: [1.5, 6, ...zeros, dispersion],
    density: ([{ value }], c, [shift]) =>
      Number.isNaN(value) ? 1 : countChance(value, [1.5, 6][c] * Math.exp(shift), dispersion, zeros[c]),
  });
  const CASES = {
    'normal, VVV': normalCase('VVV'),
    'normal, VVV with tails': normalCase('VVV', 5),
    'normal, VVI': normalCase('VVI'),
    'normal, VVI with tails': normalCase('VVI', 5),
    censored: censoredCase([1, 2]),
    'censored, with equal variances': censoredCase([1.3, 1.3]),
    poisson: countCase([0, 0], 0),
    'negative binomial': countCase([0, 0], 0.4),
    'inflated count': countCase([0.3, 0.1], 0.4),
  };

  function draw(name, q, hasFactor) {
    const { spec, own, degrees = null } = CASES[name];
    const p = spec.indicators.length;
    const mixture = { k: 2, degrees, blocks: [spec], covariateCount: q, factors: hasFactor ? [factor] : [] };
    const values = Float64Array.of(
      0.35,
      0.65,
      ...own,
      ...EFFECTS.slice(0, p * q),
      ...LOADINGS.slice(0, hasFactor ? p : 0),
    );
    // Every seventh value is missing, and the first two set a floor and a ceiling.
    const indicators = times(p, (j) => ({
      values: ones(ROWS).map((_, row) => ((row + j) % 7 === 6 ? NaN : row === 0 ? -0.5 : 2.5)),
      sides: spec.kind === 'censored' ? ones(ROWS).map((_, row) => [-1, 1][row] ?? 0) : undefined,
    }));
    const like = { indicators, weights: ones(ROWS), covariates: covariates.slice(0, q) };
    const drawn = sampleMixture(like, { mixture, estimates: { values } }, new Random(1, name));
    return { mixture, values, data: { ...drawn, weights } };
  }

  function expectRising(steps, start, count) {
    let estimates = start;
    let objective = steps.eStep(estimates);
    for (let step = 0; step < count; step++) {
      estimates = steps.mStep(estimates);
      const next = steps.eStep(estimates);
      expect(next).toBeGreaterThan(objective - 1e-9);
      objective = next;
    }
  }

  const SHIFTS = [
    [2, false],
    [0, true],
    [2, true],
  ];
  const ALL = Object.keys(CASES).flatMap((name) =>
    SHIFTS.filter(([, hasFactor]) => !(hasFactor && name.includes('VVV'))).map((shift) => [name, ...shift]),
  );

  test.each(ALL)(
    '%s, %i covariates, factor %s: has a plain likelihood, its slopes, and steps that raise it',
    (name, q, hasFactor) => {
      const { mixture, values, data } = draw(name, q, hasFactor);
      const { nodes, weights: chances } = hasFactor ? factor : { nodes: [0], weights: [1] };
      const plain = times(ROWS, (row) => {
        const items = data.indicators.map((item) => ({ value: item.values[row], side: item.sides?.[row] }));
        const shifts = (z) =>
          items.map(
            (_, j) => sum(times(q, (t) => EFFECTS[j * q + t] * covariates[t][row])) + LOADINGS[j] * z,
          );
        const ofClass = (c) =>
          sum(nodes.map((z, at) => chances[at] * CASES[name].density(items, c, shifts(z))));
        return weights[row] * Math.log(0.35 * ofClass(0) + 0.65 * ofClass(1));
      });
      expectClose(evaluate(data, mixture, values).logLikelihood, sum(plain), 1e-9);

      const directions = freeDirections(mixture, values);
      expect([values.length, directions.length]).toEqual([layoutOf(mixture).size, countParameters(mixture)]);
      // At the values that the data were drawn from, every score has a mean of 0.
      for (const each of rowScores({ data, mixture, values }, directions).map((scores) => Array.from(scores)))
        expect(Math.abs(mean(each)) / (sd(each) / Math.sqrt(ROWS))).toBeLessThan(4);
      for (const priors of [false, true])
        withScope((scope) => {
          const steps = bindMixture(scope, data, { ...mixture, priors });
          const differences = directions.map(({ at, by }) => {
            const [low, high] = [-1e-5, 1e-5].map((step) => {
              const moved = values.slice();
              at.forEach((position, j) => (moved[position] += step * by[j]));
              return steps.eStep({ values: moved });
            });
            return (high - low) / 2e-5;
          });
          steps.eStep({ values });
          const gradient = steps.gradient(values);
          const slopes = directions.map(({ at, by }) =>
            sum(at.map((position, j) => gradient[position] * by[j])),
          );
          expectClose(slopes, differences, 1e-6);
          expectRising(steps, steps.initial(), 10);
        });
    },
  );

  function expectStationary(data, mixture, from) {
    const fit = fitMixture({ data, mixture, from, settings: { ...SETTINGS, starts: from ? 0 : 1 } });
    const { values } = fit.estimates;
    const scores = rowScores({ data, mixture, values }, freeDirections(mixture, values));
    expect(fit.converged).toBe(true);
    for (const each of scores) expectClose(sum(each.map((score, row) => score * data.weights[row])), 0, 1e-3);
  }

  test.each(COVARIANCE_MODELS)('with covariates, %s climbs to where no score is left', (covariance) => {
    const { mixture, data } = draw('normal, VVV with tails', 2, false);
    expectStationary(data, { ...mixture, blocks: [{ ...mixture.blocks[0], covariance }] });
  });

  // One normal item alone cannot tell a loading from its variance.
  test.each([
    ['normal, VVI', true],
    ['censored', false],
    ['inflated count', true],
  ])('%s, with factor %s, does so too', (name, hasFactor) => {
    const { mixture, data, values } = draw(name, 2, hasFactor);
    expectStationary(data, mixture, [values]);
  });

  const air = dataSet('airquality.csv');
  const ozone = Float64Array.from(air.Ozone, (value) => value ?? NaN);
  const terms = [air.Wind.map((wind) => (wind - 10) / 4), air.Temp.map((heat) => (heat - 78) / 10)];
  const limited = {
    values: ozone.map((value) => Math.min(80, Math.max(15, value))),
    sides: ozone.map((value) => (value <= 15 ? -1 : Number(value >= 80))),
  };

  // From R: the log-likelihood, the block's values, and the standard errors of the two effects.
  test.each([
    [
      'lm',
      { kind: 'normal', covariance: 'VVV' },
      { values: ozone },
      -520.870505643,
      [41.945817464, 465.28442858, -12.22196399, 18.401787839],
      undefined,
    ],
    [
      'glm',
      { kind: 'count', inflated: false, dispersed: false },
      { values: ozone },
      -775.23165294,
      [Math.exp(3.54241988537), 0, 0, -0.30458784364, 0.4833935687],
      [0.020655305217, 0.020035971673],
    ],
    [
      'survreg',
      { kind: 'censored', equalVariances: true },
      limited,
      -357.987457318,
      [37.713651557, 368.82808924, -11.052293669, 21.987976982],
      [2.577775838351, 2.475126172903],
    ],
  ])('one class is R’s %s', async (_, spec, item, logLikelihood, expected, errors) => {
    const data = {
      indicators: [item],
      weights: ones(ozone.length),
      covariates: terms.map((each) => Float64Array.from(each)),
    };
    const mixture = { k: 1, degrees: null, covariateCount: 2, blocks: [{ ...spec, indicators: [0] }] };
    const fit = fitMixture({ data, mixture, settings: SETTINGS });
    expectClose(fit.logLikelihood, logLikelihood, 1e-9);
    expectClose(fit.estimates.values.slice(1), expected, 1e-6);
    const { model } = await estimateVariances(job(), data, fit);
    errors?.forEach((error, t) =>
      expectClose(Math.sqrt(model([[expected.length - 1 + t, 1]])) / error, 1, 1e-4),
    );
  });

  test.each([false, true])('a count that is always 0 at one level converges, with priors %s', (priors) => {
    const drawn = draw('negative binomial', 2, false);
    const values = drawn.data.indicators[0].values.map((value, row) => (covariates[1][row] > 0 ? 0 : value));
    const data = { ...drawn.data, indicators: [{ values }] };
    const fit = fitMixture({ data, mixture: { ...drawn.mixture, priors }, settings: SETTINGS });
    expect(fit.converged).toBe(true);
    expect([fit.logLikelihood, ...fit.estimates.values].every(Number.isFinite)).toBe(true);
    expect(fit.estimates.values.at(-1)).toBeLessThan(priors ? -2 : -8);
  });
});
