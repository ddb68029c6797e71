import { describe, expect, test } from 'vitest';
import {
  adjustedRandIndex,
  bivariatePoisson,
  simulate,
  toRows,
  trivariatePoisson,
  zeroInflated,
} from '../dist/index.js';
import {
  FIT_ONLY,
  FIT_ONLY_FLAGS,
  codesOf,
  expectClose,
  expectError,
  expectValidClustering,
} from './support/checks.js';
import { dataSet, reference } from './support/data.js';
import * as plain from './support/plain.js';
import { lacuna } from './support/programs.js';

const fitOnly = (data, options) => zeroInflated(data, { ...FIT_ONLY, ...options });

describe('Poisson probabilities', () => {
  const { rates, cases } = reference('trivariate-poisson');

  test.each(cases)('of $x agree with direct summation in R', ({ x, logProbability }) => {
    expect(Math.abs(trivariatePoisson(x, rates, { log: true }) - logProbability)).toBeLessThan(1e-9);
  });

  test('sum to 1', () => {
    const counts = plain.times(30, (x) => x);
    const total = (probability) => plain.sum(counts.flatMap((a) => counts.map((b) => probability(a, b))));
    expectClose(
      total((a, b) => bivariatePoisson([a, b], [2, 1, 3])),
      1,
      1e-11,
    );
    expectClose(
      total((a, b) => plain.sum(counts.map((c) => trivariatePoisson([a, b, c], [1, 2, 1, 2, 0.5, 1])))),
      1,
      1e-11,
    );
  });

  test('stay finite for huge counts, and refuse what is no count or rate', async () => {
    // With no shared term it is a product; by Stirling, a Poisson count at its mean n has probability 1/√(2πn).
    expectClose(bivariatePoisson([1e6, 1e6], [1e6, 1e6, 0]) * 2 * Math.PI * 1e6, 1);
    // The normal limit, with variances 2n and correlation 1/2.
    expectClose(bivariatePoisson([2e5, 2e5], [1e5, 1e5, 1e5]) * 2 * Math.PI * 2e5 * Math.sqrt(0.75), 1, 1e-4);
    await expectError(() => bivariatePoisson([1.5, 2], [1, 1, 1]), 'invalid-option', /`counts`/);
    await expectError(() => bivariatePoisson([1, 2], [1, -1, 1]), 'invalid-option', /`rates`/);
    await expectError(() => trivariatePoisson([1e5, 1e5, 1e5], rates), 'too-large');
  });
});

describe('without zeros', () => {
  const iris = dataSet('iris.csv');
  const { logJacobian, models } = reference('gaussian-models');

  test.each(Object.entries(models))(
    "%s reaches mclust's likelihood with as many parameters",
    async (covariance, expected) => {
      const result = await fitOnly(iris, {
        covariance,
        start: iris.Species.map((_, row) => Math.floor(row / 50)),
      });
      expect(result.logLikelihood).toBeGreaterThan(expected.logLikelihood + logJacobian - 1e-5);
      expect([result.parameterCount, result.allZeroCluster]).toEqual([expected.parameters, null]);

      // A higher likelihood must not come from leaving the model.
      const matrices = result.parameters.clusters.map((cluster) => cluster.covariance);
      const volumes = matrices.map((matrix) => plain.invert(matrix).determinant ** (1 / 4));
      const units = matrices.map((matrix, c) => matrix.map((row) => row.map((value) => value / volumes[c])));
      const product = (a, b) =>
        a.map((row) =>
          plain.transpose(b).map((column) => plain.sum(row.map((value, j) => value * column[j]))),
        );
      const traces = units.map((unit) =>
        [unit, product(unit, unit), product(unit, product(unit, unit))].map((power) =>
          plain.sum(power.map((row, j) => row[j])),
        ),
      );
      if (covariance[0] === 'E') expectClose(volumes[1] / volumes[0], 1, 1e-9);
      if (covariance[1] !== 'V') expectClose(traces[1], traces[0], 1e-8);
      if (covariance[2] !== 'V') expectClose(product(units[0], units[1]), product(units[1], units[0]), 1e-8);
    },
  );
});

/** Per group, a row's joint density, from the reported parameters alone. */
function plainJoint(row, { parameters, variables, family, variant }) {
  const cells = variables.map((name) => row[name]);
  const ofPattern = (cluster, pattern) => {
    const inside = variables.map((name) => pattern.variables.includes(name));
    if (cells.some((cell, j) => cell > 0 && !inside[j])) return 0;
    const independent = variant.zeros === 'independent';
    if (family === 'lognormal') {
      const chance = (cell, j) =>
        cell === null
          ? 1
          : independent
            ? cell > 0
              ? 1 - cluster.zeroChance[j]
              : cluster.zeroChance[j]
            : Number(cell > 0 === inside[j]);
      const means = variables.map((name) => pattern.logMeans[pattern.variables.indexOf(name)]);
      const density = Math.exp(
        plain.normalLogDensity(
          cells.map((cell) => (cell > 0 ? Math.log(cell) : null)),
          means,
          cluster.covariance,
        ),
      );
      return cells.reduce((product, cell, j) => (product * chance(cell, j)) / (cell || 1), density);
    }
    if (independent) {
      return cells.reduce(
        (product, cell, j) =>
          product *
          (cell === null
            ? 1
            : cluster.zeroChance[j] * (cell === 0) +
              (1 - cluster.zeroChance[j]) * plain.poisson(cell, pattern.rates[j].rate)),
        1,
      );
    }
    return plain.sharedPoisson(
      Object.fromEntries(
        pattern.variables.filter((name) => row[name] !== null).map((name) => [name, row[name]]),
      ),
      pattern.rates,
    );
  };
  const joint = parameters.clusters.map(
    (cluster) =>
      cluster.share *
      plain.sum(cluster.patterns.map((pattern) => pattern.weight * ofPattern(cluster, pattern))),
  );
  return [...joint, cells.some((cell) => cell > 0) ? 0 : parameters.allZeroShare];
}

describe.each([
  ['lognormal', 1, {}],
  ['lognormal', 3, { parameters: 'shared' }],
  ['lognormal', 3, { parameters: 'by-pattern' }],
  ['lognormal', 5, {}],
  ['poisson', 1, {}],
  ['poisson', 2, { parameters: 'by-pattern' }],
  ['poisson', 3, { parameters: 'shared' }],
  ['poisson', 3, { parameters: 'by-pattern' }],
  ['poisson', 5, {}],
])('%s in %i variables with gaps, %j', (family, dimensions, variant) => {
  const data = simulate[family]({ rows: 250, dimensions, zeroInflation: 0.3, separation: 3, missing: 0.1 });
  const options = {
    k: 2,
    starts: 3,
    exclude: ['truth'],
    ...variant,
    ...(family === 'lognormal' && { covariance: 'VVV' }),
  };
  const rows = toRows(data);
  const likelihood = (result) =>
    plain.sum(
      rows.map((row, at) => (result.labels[at] < 0 ? 0 : Math.log(plain.sum(plainJoint(row, result))))),
    );

  test('reports the likelihood and posterior of its parameters, which no nearby ones beat', async () => {
    const result = await fitOnly(data, options);
    expectValidClustering(result, 250);
    expect([result.family, result.converged]).toEqual([family, true]);
    expectClose(result.logLikelihood, likelihood(result), 1e-10);
    rows.forEach((row, at) => {
      if (result.labels[at] < 0) return;
      const joint = plainJoint(row, result).slice(0, result.sizes.length);
      const allZero = result.variables.every((name) => row[name] === 0);
      expectClose(
        result.posterior[at],
        allZero ? [0, 0, 1] : joint.map((value) => value / plain.sum(joint)),
        1e-9,
      );
    });
    for (const factor of [0.99, 1.01]) {
      const moved = structuredClone(result);
      for (const pattern of moved.parameters.clusters[0].patterns) {
        pattern.logMeans &&= pattern.logMeans.map((mean) => mean + factor - 1);
        pattern.rates?.forEach((term) => (term.rate *= factor));
      }
      expect(likelihood(moved)).toBeLessThan(result.logLikelihood);
    }
    expect(await fitOnly(data, { ...result.settings, workers: 2 })).toEqual(result);
  });

  test('never lets the likelihood fall', async () => {
    const start = rows.map((_, row) => row % 2);
    let previous = -Infinity;
    for (const maxIterations of [2, 5, 9, 14, 20, 30, 50]) {
      const { logLikelihood } = await fitOnly(data, {
        ...options,
        start,
        maxIterations,
        dropPatterns: false,
      });
      expect(logLikelihood).toBeGreaterThanOrEqual(previous);
      previous = logLikelihood;
    }
  });
});

describe('the choice of model', () => {
  const data = simulate.lognormal({ rows: 600, k: 2 });

  test('has the five criteria of every fit, and each can choose', async () => {
    const options = { k: { min: 1, max: 3 }, exclude: ['truth'], covariance: 'EEE', parameters: 'shared' };
    const result = await fitOnly(data, options);
    const [one, two] = result.selection;
    const entropy = -plain.sum(
      result.posterior.flat().map((chance) => (chance > 0 ? chance * Math.log(chance) : 0)),
    );
    const [twice, m] = [2 * two.logLikelihood, two.parameterCount];
    expectClose(
      [two.bic, two.aic, two.icl, two.nec, two.awe],
      [
        twice - m * Math.log(600),
        twice - 2 * m,
        two.bic - 2 * entropy,
        entropy / (two.logLikelihood - one.logLikelihood),
        2 * m * (1.5 + Math.log(600)) - twice,
      ],
    );
    for (const [select, best] of Object.entries({
      aic: Math.max,
      icl: Math.max,
      nec: Math.min,
      awe: Math.min,
    })) {
      const { k, selection } = await fitOnly(data, { ...options, select });
      expect(selection[k - 1][select]).toBe(best(...selection.map((row) => row[select])));
    }
  });

  test('drops the patterns that a cluster does not use, and counts parameters accordingly', async () => {
    const groups = simulate.lognormal({ rows: 400, dimensions: 2, zeroInflation: 0, separation: 10 });
    const table = {
      y1: groups.y1.map((value, row) => (groups.truth[row] === 1 && row % 3 === 0 ? 0 : value)),
      y2: groups.y2,
    };
    const fit = (dropPatterns) =>
      fitOnly(table, { k: 2, covariance: 'EEE', parameters: 'shared', dropPatterns });
    const [lean, full] = [await fit(true), await fit(false)];
    expect(lean.parameters.clusters.map(({ patterns }) => patterns.length).sort()).toEqual([1, 2]);
    // Weights that sum to 1, four means, and one 2 × 2 covariance.
    expect([lean.parameterCount, full.parameterCount]).toEqual([2 + 4 + 3, 3 + 4 + 3]);
  });

  test.each(['lognormal', 'poisson'])('works on 20 %s variables', async (family) => {
    const wide = simulate[family]({ rows: 300, dimensions: 20, missing: 0.05, separation: 7 });
    const result = await fitOnly(wide, { exclude: ['truth'], k: { min: 1, max: 3 }, starts: 3 });
    expect([result.k, result.variant.zeros]).toEqual([2, 'independent']);
    expect(adjustedRandIndex(result.labels, wide.truth)).toBeGreaterThan(0.95);
  });

  test("subtracts a scale's minimum", async () => {
    const counts = simulate.poisson({ rows: 200, dimensions: 2 });
    const expected = (await fitOnly(counts, { k: 2, exclude: ['truth'] })).posterior;
    for (const minimum of [{ x1: 17 }, 'observed']) {
      expect(
        (
          await fitOnly(
            { ...counts, x1: counts.x1.map((count) => count + 17) },
            { k: 2, exclude: ['truth'], minimum },
          )
        ).posterior,
      ).toEqual(expected);
    }
  });

  test('the summary says which family was used', () => {
    const input = lacuna(['simulate', 'poisson', '--rows', '300', '--dimensions', '2']).stdout;
    const summary = (...flags) =>
      lacuna(['zero-inflated', '-', '--exclude', 'truth', '--k', '1..3', ...FIT_ONLY_FLAGS, ...flags], {
        input,
      }).stdout;
    expect(summary()).toMatch(/Found 2 clusters[^]*zero-inflated Poisson[^]*Group 2 holds/);
    expect(summary('--family', 'lognormal')).toMatch(/zero-inflated log-normal/);
  });
});

describe('awkward data', () => {
  test.each([[[1e5, 4, 7]], [[3, 1e5, 1e5]], [[300, 2, 280]]])(
    'the counts %j among small ones get their exact, finite likelihood',
    async ([x1, x2, x3]) => {
      const rows = [
        ...toRows(simulate.poisson({ rows: 100, k: 1, zeroInflation: 0 })),
        { id: 0, x1, x2, x3 },
      ];
      const result = await zeroInflated(rows, { k: 1, exclude: ['truth'] });
      const rates = result.parameters.clusters[0].patterns[0].rates.map(({ rate }) => rate);
      const full = rates.length === 6 ? rates : [...rates, 0, 0, 0];
      expectClose(
        result.logLikelihood,
        plain.sum(rows.map((row) => trivariatePoisson([row.x1, row.x2, row.x3], full, { log: true }))),
        1e-9,
      );
      expectValidClustering(await zeroInflated(rows, { k: { max: 3 }, exclude: ['truth'] }), 101);
    },
  );

  test('clusters so far apart that each is impossible for the rows of the other get their exact likelihood', async () => {
    const random = plain.generator(3);
    const around = (center, count) =>
      random
        .matrix(count, 3)
        .map((row) => row.map((z) => Math.max(1, Math.round(center + Math.sqrt(center) * z))));
    const rows = [...around(3, 60), ...around(110, 40), [400, 390, 2]];
    const { parameters, logLikelihood } = await fitOnly(rows, { k: 2, starts: 2 });
    const joint = (row) =>
      parameters.clusters.map(
        ({ share, patterns }) =>
          Math.log(share) +
          trivariatePoisson(
            row,
            patterns[0].rates.map(({ rate }) => rate),
            { log: true },
          ),
      );
    const total = (logs) => Math.max(...logs) + Math.log1p(Math.exp(Math.min(...logs) - Math.max(...logs)));
    expectClose(logLikelihood, plain.sum(rows.map((row) => total(joint(row)))), 1e-9);
  });

  test('counts too large for shared terms are fitted without them, with a warning', async () => {
    const { x1, x2, x3 } = simulate.poisson({ rows: 100 });
    const large = [x1, x2, x3].map((column) => column.map((count) => 1000 * count));
    expect(codesOf(await zeroInflated(plain.transpose(large), { k: 2 }))).toContain('no-shared-terms');
    await expectError(
      () => zeroInflated(plain.transpose(large), { zeros: 'patterns' }),
      'too-large',
      /"independent"/,
    );
  });

  test('a fit that collapses onto identical values cannot win', async () => {
    const { y1 } = simulate.lognormal({ rows: 300, k: 1, dimensions: 1 });
    const result = await zeroInflated(
      { minutes: y1.map((value, row) => (row % 4 === 0 ? 30.5 : value)) },
      { k: { max: 3 } },
    );
    const collapsed = result.fits.filter((fit) => fit.collapsed);
    expect(collapsed.length).toBeGreaterThan(0);
    expect(collapsed.every(({ bic }) => bic === null)).toBe(true);
    expect(Math.min(...result.parameters.clusters.map(({ covariance }) => covariance[0][0]))).toBeGreaterThan(
      0.01,
    );
  });

  test('negative values, and fractions given to Poisson, are named by row and column', async () => {
    await expectError(
      () => zeroInflated({ a: [1, 2, 0], b: [0, -3, 1] }),
      'invalid-data',
      /"b" has -3 in row 2/,
    );
    await expectError(
      () => zeroInflated({ a: [1, 2, 0.5] }, { family: 'poisson' }),
      'invalid-data',
      /"a" has 0.5 in row 3/,
    );
    await expectError(() => zeroInflated({ a: [1.5, 1.5, 0] }), 'invalid-data', /"a" are all the same/);
  });
});
