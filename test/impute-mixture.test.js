import { describe, expect, test } from 'vitest';
import { mixtureSampler } from '../src/impute/mixture/sampler.js';
import { layOut } from '../src/impute/normal/layout.js';
import { adjustedRandIndex, impute, miFuzzy, miKMeans, simulate } from '../dist/index.js';
import { report } from '../dist/report.js';
import { withScope } from '../src/runtime/memory.js';
import { Random } from '../src/runtime/random.js';
import {
  codesOf,
  expectClose,
  expectError,
  expectPlainData,
  fc,
  smallTables,
  unlessRefused,
} from './support/checks.js';
import { dataSet, reference } from './support/data.js';
import * as plain from './support/plain.js';

const exclude = ['truth'];

/** One imputation step on unscaled rows, under given parameters. */
function stepOn(rows, { shares, means, covariance }) {
  const d = covariance.length;
  const variables = plain
    .transpose(rows)
    .map((cells) => ({ name: '', values: Float64Array.from(cells, (cell) => cell ?? NaN) }));
  const scaling = { center: Array(d).fill(0), scale: Array(d).fill(1) };
  const data = layOut(variables, { scaling, withComplete: true });
  const padded = (matrix) => Float64Array.from(matrix.flatMap((row) => [...row, 0]));
  const start = { shares, means: padded(means), precision: padded(plain.invert(covariance).inverse) };
  return withScope((scope) => {
    const sampler = mixtureSampler(scope, data, start, 1, new Random(1, 'test'));
    sampler.imputationStep();
    return { logLikelihood: sampler.logLikelihood(), draws: [...sampler.model.values.view] };
  });
}

describe('the imputation step', () => {
  test('gives the likelihood of the observed cells', () =>
    fc.assert(
      fc.property(
        fc.nat(),
        fc.integer({ min: 1, max: 7 }),
        fc.integer({ min: 1, max: 4 }),
        (seed, d, count) => {
          const random = plain.generator(seed);
          const rows = random
            .matrix(30, d)
            .map((row) => row.map((value, j) => (j > 0 && random.uniform() < 0.4 ? null : value)));
          const root = random.matrix(d, d + 2);
          const covariance = root.map((a, i) =>
            root.map((b, j) => plain.sum(a.map((x, at) => x * b[at])) + Number(i === j)),
          );
          const shares = plain.times(count, (g) => (2 * (g + 1)) / (count * (count + 1)));
          const means = random.matrix(count, d);
          const density = (row) =>
            plain.sum(
              shares.map((share, g) => share * Math.exp(plain.normalLogDensity(row, means[g], covariance))),
            );
          expectClose(
            stepOn(rows, { shares, means, covariance }).logLikelihood,
            plain.sum(rows.map((row) => Math.log(density(row)))),
            1e-10,
          );
        },
      ),
    ));

  test('draws a gap from the components that the rest of its row makes likely', () => {
    // At x = 1 both components are equally dense, so the shares stand. Given x, y is normal with variance 0.75 about
    // 0 + 0.5·(1 − 0) in the first and 20 + 0.5·(1 − 2) in the second.
    const { draws } = stepOn(Array(20_000).fill([1, null]), {
      shares: [0.25, 0.75],
      means: [
        [0, 0],
        [2, 20],
      ],
      covariance: [
        [1, 0.5],
        [0.5, 1],
      ],
    });
    const [low, high] = [draws.filter((y) => y < 10), draws.filter((y) => y >= 10)];
    // Each tolerance is about three standard errors.
    expectClose(low.length / draws.length, 0.25, 0.01);
    expectClose([plain.mean(low) - 0.5, plain.mean(high) - 19.5], [0, 0], 0.04);
    expectClose([low, high].map(plain.sd), Array(2).fill(Math.sqrt(0.75)), 0.03);
  });
});

describe('the number of components', () => {
  test("has, at 1, the BIC of R's norm on airquality", async () => {
    const columns = ['Ozone', 'Solar.R', 'Wind', 'Temp'];
    const { mixtureModel } = await impute(dataSet('airquality.csv'), { columns, components: 1 });
    const bic = 14 * Math.log(153) - 2 * reference('normal-model').logLikelihood;
    // The mean of 30 draws of a χ² with 14 degrees of freedom has a standard error near 1.
    expect(Math.abs(mixtureModel.selection[0].bic - bic)).toBeLessThan(4);
  });

  test('is that of well separated groups, and 1 in a single normal cloud', () =>
    fc.assert(
      fc.asyncProperty(
        fc.nat(1000),
        fc.constantFrom(1, 1, 2, 4),
        fc.constantFrom('MCAR', 'MAR'),
        async (seed, k, mechanism) => {
          const data = simulate.blobs({
            rows: 400,
            k,
            dimensions: 5,
            separation: 7,
            correlation: 0.3,
            missing: 0.2,
            mechanism,
            seed,
          });
          const { mixtureModel } = await impute(data, {
            exclude,
            imputer: 'mixture',
            imputations: 1,
            burnIn: 1,
            seed,
          });
          expect(mixtureModel.components).toBe(k);
        },
      ),
      { numRuns: 12 },
    ));
});

test('imputed values keep to their group, with its spread, where the normal model fills the space between', async () => {
  // y is about 10 where x is far from 0 on either side, and about 0 between: no line fits that.
  const random = plain.generator(5);
  const noise = () => Math.sqrt(12) * (random.uniform() - 0.5);
  const groups = plain.times(900, (row) => (row % 3) - 1);
  const x = groups.map((group) => 10 * group + noise());
  const y = groups.map((group, row) => (row % 4 === 0 ? null : 10 * Math.abs(group) + noise()));
  const errors = async (options) =>
    (await impute({ x, y }, options)).tables.flatMap((table) =>
      table.y.flatMap((value, row) => (y[row] === null ? value - 10 * Math.abs(groups[row]) : [])),
    );
  const own = await errors({ components: 3 });
  expectClose([plain.mean(own), plain.sd(own)], [0, 1], 0.12);
  expect(plain.sd(await errors({ imputer: 'normal' }))).toBeGreaterThan(5);
});

test('miFuzzy finds no structure in a single cloud, even with components forced on it', async () => {
  const data = simulate.blobs({ rows: 400, k: 1, dimensions: 6, missing: 0.3 });
  for (const options of [{ imputer: 'mixture' }, { components: 4 }])
    expect(
      codesOf(await miFuzzy(data, { ...options, exclude, k: { max: 5 }, replicates: 2, bootstraps: 0 })),
    ).toContain('no-structure');
});

test('the methods take it, say so, and repeat from their settings', async () => {
  const data = simulate.blobs({ rows: 200, k: 3, missing: 0.15 });
  const result = await miKMeans(data, { exclude, k: 3, imputer: 'mixture', imputations: 5, search: 'none' });
  expect(result.imputation).toMatchObject({ imputer: 'mixture', components: 3, ridge: 1 });
  expect(adjustedRandIndex(result.labels, data.truth)).toBeGreaterThan(0.8);
  expect(report(result)).toContain('a mixture of 3 normal components');
  expect(await miKMeans(data, { ...result.settings, workers: 2 })).toEqual(result);
});

test('any small table is completed within its bounds, with the observed cells kept, or is refused', async () => {
  let completed = 0;
  await fc.assert(
    fc.asyncProperty(smallTables, fc.constantFrom(null, 2, 5), async (rows, components) => {
      const options = { imputer: 'mixture', components, imputations: 2, burnIn: 10, bounds: 'observed' };
      const result = await unlessRefused(() => impute(rows, options));
      if (!result) return;
      completed++;
      expectPlainData(result);
      for (const name of result.variables) {
        const cells = rows.map((row) => row[name.slice(1) - 1]);
        const seen = cells.filter((cell) => cell !== null);
        result.tables[0][name].forEach((value, row) => {
          expect(value).toBe((cells[row] ?? value) + 0);
          expect(value !== null && value >= Math.min(...seen) && value <= Math.max(...seen)).toBe(true);
        });
      }
    }),
    { numRuns: 60 },
  );
  expect(completed).toBeGreaterThanOrEqual(30);
});

test.each([
  [{ imputer: 'normal', components: 2 }, 'invalid-option', /`components` has no use/],
  [{ imputer: 'mixture', donors: 3 }, 'invalid-option', /`donors` has no use/],
  [{ imputer: 'mixture', categorical: ['x'] }, 'invalid-option', /"x" is categorical/],
  [{ components: 9 }, 'too-few-rows', /Lower `components`/],
])('%j is refused', (options, code, message) =>
  expectError(() => impute({ x: [1, 2, 1, 2, null], y: [1, 5, 2, 4, 3] }, options), code, message),
);
