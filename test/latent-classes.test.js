// The likelihood and its maximum, against R's packages and a plain calculation.
import { describe, expect, test } from 'vitest';
import { impute, latentClasses, simulate, toRows } from '../dist/index.js';
import { expectClose } from './support/checks.js';
import { dataSet, hasShared, readColumns, reference, shared } from './support/data.js';
import { plainClassLikelihood, plainClassRows } from './support/plain-classes.js';
import { invert, mean, sd, sum, times } from './support/plain.js';

const BARE = { structure: false, bootstraps: 0, workers: 0 };
const TEXTBOOK = { ...BARE, robust: false, exclude: ['truth'] };
const parameterOf = ({ parameters }, name, parameter) =>
  parameters.findLast((row) => row.column === name && row.parameter === parameter);

/** Checks that `height`, a function of so many steps, is level at 0, and returns the inverse of its negative Hessian. */
function inverseCurvature(count, height) {
  const h = 1e-4;
  const at = (i, a, j, b) => height(times(count, (l) => h * (a * (l === i) + b * (l === j))));
  for (let i = 0; i < count; i++)
    expect(Math.abs(at(i, 1, i, 0) - at(i, -1, i, 0)) / (2 * h)).toBeLessThan(0.01);
  const bend = (i, j) =>
    (at(i, 1, j, -1) + at(i, -1, j, 1) - at(i, 1, j, 1) - at(i, -1, j, -1)) / (4 * h * h);
  return invert(times(count, (i) => times(count, (j) => bend(i, j)))).inverse;
}

describe.skipIf(!hasShared)('poLCA', () => {
  const expected = reference('latent-classes');
  test.each(['carcinoma', 'gss82', 'election'])('%s', async (name) => {
    const data = readColumns(shared(`data/${name}.csv`));
    const { selection } = await latentClasses(data, {
      ...BARE,
      robust: false,
      k: { min: 2, max: 4 },
      standardErrors: false,
    });
    expected[name].forEach(({ logLikelihood, parameters }, at) => {
      expect(selection[at].parameterCount).toBe(parameters);
      expect(Math.abs(selection[at].logLikelihood - logLikelihood)).toBeLessThan(0.01);
    });
  });
});

describe('mclust', () => {
  const { Species, ...sizes } = dataSet('iris.csv');
  const logs = Object.fromEntries(
    Object.entries(sizes).map(([name, values]) => [name, values.map(Math.log)]),
  );
  const start = Species.map((name) => [...new Set(Species)].indexOf(name));
  test.each(Object.entries(reference('gaussian-models').models))('%s', async (covariance, expected) => {
    const result = await latentClasses(logs, { ...BARE, robust: false, covariance, start });
    expect(result.parameterCount).toBe(expected.parameters);
    expect(result.logLikelihood).toBeGreaterThan(expected.logLikelihood - 0.01);
    expectClose(result.logLikelihood, plainClassLikelihood(result, toRows(logs)));
    expect(parameterOf(result, Object.keys(logs)[0], 'sd').standardErrors.every((error) => error > 0)).toBe(
      true,
    );
  });
});

/** Every kind of column, with gaps. */
function everyKind(seed, rows = 240) {
  const data = simulate.mixed({ rows, k: 2, continuous: 5, binary: 2, counts: 3, missing: 0.15, seed });
  return {
    ...data,
    x4: data.x4.map((value) => (value !== null && value < -1 ? '<-1' : value > 2 ? '>2' : value)),
    x5: data.x5.map((value) => value && Math.exp(value)),
    count2: data.count2.map((value, row) => (value !== null && row % 3 === 0 ? 0 : value)),
  };
}
const KINDS = { count1: 'count', count2: 'inflated-count', count3: 'poisson' };

describe('the likelihood with gaps', () => {
  test.each([
    [1, 'VVV', false],
    [2, 'EEI', false],
    [3, 'VEE', true],
    [4, 'VVI', true],
  ])('equals a plain calculation: seed %i, %s, robust %s', async (seed, covariance, robust) => {
    const data = everyKind(seed);
    const options = { robust, covariance, kinds: KINDS, transform: { x5: 'log' }, farValues: 'keep' };
    const result = await latentClasses(data, { ...TEXTBOOK, ...options, k: 2, starts: 3 });
    expect(result.kinds).toContain('censored');
    const rows = plainClassRows(result, toRows(data));
    expectClose(result.logLikelihood, sum(rows.map((row) => Math.log(sum(row)))));
    expectClose(
      result.posterior,
      rows.map((row) => row.map((each) => each / sum(row))),
    );
  });

  test('is at its maximum, and its curvature there gives the standard errors', async () => {
    const all = everyKind(5);
    const data = { x1: all.x1, x4: all.x4, item1: all.item1, count1: all.count1, count2: all.count2 };
    const kinds = { count1: 'count', count2: 'inflated-count' };
    const result = await latentClasses(data, {
      ...BARE,
      robust: false,
      k: 2,
      covariance: 'VVI',
      kinds,
      tolerance: 1e-13,
    });
    const rows = toRows(data);
    // The free parameters, each with what must move along with it.
    const moves = result.parameters.flatMap((row, at) => {
      if (row.parameter === 'share')
        return [
          {
            at,
            c: 0,
            changes: [
              [at, 0, 1],
              [at, 1, -1],
            ],
          },
        ];
      if (row.parameter === 'dispersion')
        return [
          {
            at,
            c: 0,
            changes: [
              [at, 0, 1],
              [at, 1, 1],
            ],
          },
        ];
      if (row.level === 0) return [];
      return [0, 1].map((c) => ({
        at,
        c,
        changes: [[at, c, 1], ...(row.level === 1 ? [[at - 1, c, -1]] : [])],
      }));
    });
    expect(moves).toHaveLength(result.parameterCount);
    const height = (steps) => {
      const parameters = structuredClone(result.parameters);
      moves.forEach(({ changes }, j) =>
        changes.forEach(([at, c, by]) => (parameters[at].estimates[c] += by * steps[j])),
      );
      const covariances = parameterOf({ parameters }, 'x1', 'sd').estimates.map((each) => [[each * each]]);
      return plainClassLikelihood({ ...result, parameters, covariances }, rows);
    };
    const inverse = inverseCurvature(moves.length, height);
    moves.forEach(({ at, c }, j) =>
      expectClose(result.parameters[at].standardErrors[c] / Math.sqrt(inverse[j][j]), 1, 2e-3),
    );
  });
});

test('the standard errors allow for a curved covariance model', async () => {
  const { x1, x2 } = simulate.mixed({ rows: 150, k: 2, shares: [2, 1], missing: 0.1, seed: 3 });
  // A tilt that only one class has, so that the model does not hold.
  const data = { x1, x2: x2.map((value, row) => value && value + Math.max(0, 2 * x1[row])) };
  const result = await latentClasses(data, {
    ...BARE,
    robust: false,
    k: 2,
    covariance: 'VEE',
    tolerance: 1e-14,
  });
  const [[[a, b], [, d]], [[second]]] = result.covariances;
  const rowsAt = ['x1', 'x2'].map((name) => result.parameters.indexOf(parameterOf(result, name, 'mean')));
  // The share, four means, the first class's two deviations and covariance, and the ratio of the volumes.
  const best = [
    result.parameters[0].estimates[0],
    ...rowsAt.flatMap((at) => result.parameters[at].estimates),
    Math.sqrt(a),
    Math.sqrt(d),
    b,
    second / a,
  ];
  const rows = toRows(data);
  const inverse = inverseCurvature(best.length, (steps) => {
    const v = best.map((value, j) => value + steps[j]);
    const parameters = structuredClone(result.parameters);
    parameters[0].estimates = [v[0], 1 - v[0]];
    rowsAt.forEach((at, j) => (parameters[at].estimates = v.slice(1 + 2 * j, 3 + 2 * j)));
    const covariances = [1, v[8]].map((volume) =>
      [
        [v[5] ** 2, v[7]],
        [v[7], v[6] ** 2],
      ].map((row) => row.map((each) => each * volume)),
    );
    return plainClassLikelihood({ ...result, parameters, covariances }, rows);
  });
  const errors = [
    ['x1', 'mean', 1],
    ['x1', 'sd', 5],
    ['x2', 'sd', 6],
  ];
  for (const [name, parameter, j] of errors)
    expectClose(parameterOf(result, name, parameter).standardErrors[0] / Math.sqrt(inverse[j][j]), 1, 2e-3);
});

describe('weights', () => {
  test.each([false, true])('frequencies equal repeated rows, robust %s', async (robust) => {
    const data = simulate.mixed({ rows: 150, k: 2, missing: 0.1 });
    delete data.id;
    const rows = toRows(data).map((row, at) => ({
      ...row,

      w: 1 + (at % 3),
    }));
    const options = {
      ...BARE,
      robust,
      k: { max: 3 },
      columns: ['x1', 'x2', 'item1', 'item2', 'type1', 'count1'],
      starts: 4,
    };
    const weighted = await latentClasses(rows, { ...options, frequencyWeights: 'w' });
    const repeated = await latentClasses(
      rows.flatMap((row) => times(row.w, () => row)),
      options,
    );
    expect(weighted.k).toBe(repeated.k);
    expectClose(
      weighted.selection.map(({ bic }) => bic),
      repeated.selection.map(({ bic }) => bic),
    );
    expectClose(
      weighted.parameters.map(({ estimates }) => estimates),
      repeated.parameters.map(({ estimates }) => estimates),
    );
  });

  test('the sandwich error of one mean is that of a ratio estimator', async () => {
    const { x1 } = simulate.mixed({ rows: 80, k: 1 });
    const w = x1.map((_, row) => 0.5 + (row % 5));
    const center = sum(x1.map((x, row) => x * w[row])) / sum(w);
    const error = Math.sqrt(sum(x1.map((x, row) => (w[row] * (x - center)) ** 2))) / sum(w);
    const { estimates, standardErrors } = parameterOf(
      await latentClasses({ x1, w }, { ...BARE, robust: false, k: 1, samplingWeights: 'w' }),
      'x1',
      'mean',
    );
    expectClose([estimates[0], standardErrors[0]], [center, error], 1e-4);
  });
});

test("supplied imputations are pooled by Rubin's rules", async () => {
  const data = simulate.mixed({ rows: 100, k: 1, binary: 0, nominal: 0, counts: 0, missing: 0.3 });
  const imputed = await impute(data, { exclude: ['truth'], imputations: 4 });
  const result = await latentClasses(imputed.tables, { ...TEXTBOOK, k: 1, covariance: 'VVI' });
  const means = imputed.tables.map(({ x1 }) => mean(x1));
  const within = mean(imputed.tables.flatMap(({ x1 }) => x1.map((x) => (x - mean(means)) ** 2))) / 100;
  const { estimates, standardErrors } = parameterOf(result, 'x1', 'mean');
  expect(result.imputations).toBe(4);
  expectClose(
    [estimates[0], standardErrors[0]],
    [mean(means), Math.sqrt(within + 1.25 * sd(means) ** 2)],
    1e-4,
  );
});
