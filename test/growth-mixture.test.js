import { describe, expect, test } from 'vitest';
import {
  adjustedRandIndex,
  clusterTrajectories,
  growthMixture,
  predict,
  simulate,
  toRows,
} from '../dist/index.js';
import { plots } from '../dist/report.js';
import { codesOf, expectClose, expectError, expectValidClustering, fc } from './support/checks.js';
import { dataSet, hasShared, readColumns, reference, shared, trap } from './support/data.js';
import { jointDensities, plainLogLikelihood } from './support/plain-growth.js';

const BARE = { structure: false, bootstraps: 0 };
const TEXTBOOK = { ...BARE, robust: false };
const truthOf = ({ id, truth }) => [...new Map(id.map((each, row) => [each, truth[row]])).values()];
const estimatesOf = ({ parameters }, ...names) =>
  parameters.filter(({ parameter }) => names.includes(parameter));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const [K1, K3] = [1, 3].map((k) => dataSet(`sim-growth-k${k}.csv.gz`));

describe('the textbook model equals R', () => {
  const lcmm = reference('growth-mixtures');
  async function expectLcmm(data, rows, random) {
    for (const { k, logLikelihood, parameters, sizes } of rows) {
      const result = await growthMixture(data, { ...TEXTBOOK, k, degree: 2, random });
      expect(result.logLikelihood).toBeGreaterThan(logLikelihood - 0.01);
      expect(result.parameterCount).toBe(parameters);
      // With a class to spare there are several maxima.
      if (k < 4) expect(result.sizes).toEqual(sizes);
    }
  }

  test('lcmm on one population and on three', async () => {
    await expectLcmm(K1, lcmm['sim-growth-k1'], 'slope');
    await expectLcmm(K3, lcmm['sim-growth-k3'], 'slope');
  });

  test.skipIf(!hasShared)('lcmm on the PAQUID cohort, with and without random effects', async () => {
    const data = readColumns(shared('data/paquid.csv'));
    await expectLcmm(data, lcmm.paquid, 'slope');
    await expectLcmm(data, lcmm['paquid, noRandomEffects'], 'none');
  });

  test.each(['slope', 'intercept'])(
    'lme4 with one class, a text covariate and a random %s',
    async (random) => {
      const { Diet, ...chicks } = dataSet('chickweight.csv');
      const data = { ...chicks, Diet: Diet.map((diet) => `diet ${diet}`) };
      const result = await growthMixture(data, {
        ...TEXTBOOK,
        id: 'Chick',
        response: 'weight',
        covariates: ['Diet'],
        k: 1,
        degree: 2,
        random,
        tolerance: 1e-12,
      });
      const { logLikelihood, parameters, fixed, spread } = reference('growth-r')[random];
      expectClose(result.logLikelihood, logLikelihood, 1e-9);
      expect(result.parameterCount).toBe(parameters);
      const found = result.parameters.slice(1).map(({ estimates }) => estimates[0]);
      expectClose(found, [...fixed, spread.at(-1), ...spread.slice(0, -1)], 1e-4);
    },
  );

  const toEven = (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));
  test.each([
    ['binary', (y) => (y > 135 ? 'yes' : 'no')],
    ['poisson', (y) => Math.max(0, toEven((y - 110) / 8))],
  ])('flexmix for a %s response', async (family, make) => {
    const result = await growthMixture(
      { ...K3, response: K3.response.map(make) },
      { ...TEXTBOOK, k: 2, degree: 1, family },
    );
    const { logLikelihood, parameters } = reference('growth-r')[family];
    expect([result.logLikelihood, result.parameterCount]).toEqual([
      expect.closeTo(logLikelihood, 2),
      parameters,
    ]);
  });
});

/** Two groups, with a response of every kind, gaps in two of them, and a covariate. */
function cohort(seed, subjects = 70) {
  const [one, other] = [seed, seed + 5000].map((each) =>
    toRows(simulate.growth({ subjects, k: 2, visits: 5, seed: each })),
  );
  return one.map(({ id, time, response, truth }, row) => {
    const noise = (other[row].response * 1000) % 1;
    return {
      ...{ id, time, truth, dose: row % 3 },
      response: row % 11 === 3 ? null : response + (row % 3),
      skewed: Math.exp(response / 12 + noise),
      score: Math.max(96, Math.min(125, response)),
      flag: Number(response + 30 * noise > 122),
      count: row % 7 === 0 ? null : noise < 0.25 ? 0 : Math.floor(truth * (1 + 3 * noise) + time * noise),
    };
  });
}

const MODELS = [
  ['class variances', { classVariances: 'both', random: 'slope', covariates: ['dose'] }],
  [
    'heavy tails on a log scale',
    { response: 'skewed', robust: true, farValues: 'keep', transform: 'log', random: 'intercept' },
  ],
  ['two responses', { response: ['response', 'skewed'], transform: { skewed: 'log' }, random: 'intercept' }],
  [
    'a censored normal response',
    { response: 'score', family: 'censored-normal', classVariances: 'residual' },
  ],
  [
    'three families at once',
    {
      response: ['response', 'flag', 'count'],
      family: { count: 'zero-inflated-poisson' },
      covariates: ['dose'],
    },
  ],
];

describe.each(MODELS)('with %s', (_, options) => {
  const rows = cohort(1);
  const fit = (more) =>
    growthMixture(rows, { ...TEXTBOOK, k: 2, degree: 1, starts: 4, tolerance: 1e-13, ...options, ...more });

  test('the likelihood and posterior equal a plain calculation, and no parameter can raise it', async () => {
    const result = await fit();
    expectValidClustering(result, 70);
    expectClose(result.logLikelihood, plainLogLikelihood(rows, result), 1e-9);
    expectClose(
      result.posterior,
      jointDensities(rows, result).map((joint) => joint.map((each) => each / sum(joint))),
      1e-7,
    );
    expectClose(
      (await predict(JSON.parse(JSON.stringify(result.model)), rows)).posterior,
      result.posterior,
      1e-12,
    );
    for (const row of result.parameters
      .slice(1)
      .filter(({ standardErrors }) => !standardErrors.includes(null))) {
      for (const by of [-0.02, 0.02]) {
        const moved = {
          ...row,
          estimates: row.estimates.map((value, c) => value + by * row.standardErrors[c]),
        };
        const height = plainLogLikelihood(
          rows,
          result,
          result.parameters.map((each) => (each === row ? moved : each)),
        );
        expect(height, row.parameter).toBeLessThan(result.logLikelihood);
      }
    }
  });

  test('frequencies count as repeated subjects', async () => {
    const weighted = rows.map((row) => ({ ...row, weight: 1 + (row.id % 2) }));
    const repeated = [
      ...rows,
      ...rows.filter(({ id }) => id % 2 === 1).map((row) => ({ ...row, id: -row.id })),
    ];
    const settings = { ...TEXTBOOK, k: 2, degree: 1, starts: 4, ...options };
    const [one, other] = [
      await growthMixture(weighted, { ...settings, frequencyWeights: 'weight' }),
      await growthMixture(repeated, settings),
    ];
    expect(one.logLikelihood).toBeCloseTo(other.logLikelihood, 3);
  });
});

function inverse(matrix) {
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))]);
  rows.forEach((_, i) => {
    rows[i] = rows[i].map((value) => value / rows[i][i]);
    rows.forEach(
      (row, other) => other !== i && (rows[other] = row.map((value, j) => value - row[i] * rows[i][j])),
    );
  });
  return rows.map((row) => row.slice(matrix.length));
}

test.each([
  ['a random intercept', { random: 'intercept' }],
  ['zero-inflated counts', { response: 'count', family: 'zero-inflated-poisson' }],
])(
  'the standard errors with %s are those of the plain likelihood, and with weights its sandwich',
  async (_, options) => {
    const rows = cohort(2, 50).map((row) => ({ ...row, weight: 1 }));
    const settings = { ...TEXTBOOK, k: 2, degree: 1, tolerance: 1e-13, ...options };
    const result = await growthMixture(rows, settings);
    // Each free parameter as its row, and how it moves the classes' values.
    const free = result.parameters.flatMap(({ parameter, estimates: [a, b] }, at) =>
      (parameter === 'share'
        ? [[1, -1]]
        : a === b
          ? [[1, 1]]
          : [
              [1, 0],
              [0, 1],
            ]
      ).map((moves) => ({ at, moves, c: moves.indexOf(1) })),
    );
    const errorsOf = ({ parameters }) => free.map(({ at, c }) => parameters[at].standardErrors[c]);
    const steps = errorsOf(result).map((error) => error / 200);
    const heights = (...nudges) => {
      const parameters = structuredClone(result.parameters);
      for (const [j, sign] of nudges)
        free[j].moves.forEach((move, c) => (parameters[free[j].at].estimates[c] += sign * move * steps[j]));
      return jointDensities(rows, result, parameters).map((joint) => Math.log(sum(joint)));
    };
    const bend = (i, j) =>
      sum([1, -1].flatMap((a) => [1, -1].map((b) => a * b * sum(heights([i, a], [j, b]))))) /
      (4 * steps[i] * steps[j]);
    const covariance = inverse(free.map((__, i) => free.map((___, j) => -bend(i, j))));
    expectClose(
      errorsOf(result).map((error, j) => error / Math.sqrt(covariance[j][j])),
      free.map(() => 1),
      1e-3,
    );

    const scores = free.map((__, j) =>
      heights([j, 1]).map(
        (
          (less) => (more, at) =>
            (more - less[at]) / (2 * steps[j])
        )(heights([j, -1])),
      ),
    );
    const sandwich = covariance.map((row) =>
      Math.hypot(...scores[0].map((__, at) => sum(row.map((each, j) => each * scores[j][at])))),
    );
    const weighted = await growthMixture(rows, { ...settings, samplingWeights: 'weight' });
    expectClose(
      errorsOf(weighted).map((error, j) => error / sandwich[j]),
      free.map(() => 1),
      1e-3,
    );
  },
);

describe('with its defaults', () => {
  test('one population is one class, and three are three', async () => {
    const [one, three] = [await growthMixture(K1), await growthMixture(K3)];
    expect([one.k, one.random, codesOf(one)]).toEqual([1, 'slope', ['no-structure']]);
    expect([three.k, three.degree, three.random, codesOf(three)]).toEqual([3, 2, 'slope', []]);
    expect(adjustedRandIndex(three.labels, truthOf(K3))).toBeGreaterThan(0.84);
    expect(plots(three, { data: K3 }).map(({ name }) => name)).toEqual(
      expect.arrayContaining(['curves', 'own-courses', 'curves-by-k', 'dropout', 'evidence']),
    );
  });

  test('skewed effects make classes for BIC, but not for the default', async () => {
    const data = simulate.growth({ subjects: 600, k: 1, skewed: true, interceptSd: 8, dropout: 0.05 });
    const options = { k: { max: 3 }, bootstraps: 0, transform: 'none' };
    expect((await growthMixture(data, options)).k).toBe(1);
    const byBic = await growthMixture(data, { ...options, select: 'bic' });
    expect([byBic.k > 1, byBic.structure.found]).toEqual([true, false]);
  });

  test('a typing error makes no class, and needless random effects are dropped', async () => {
    const data = trap('traj-one-typo');
    const result = await growthMixture(data, { bootstraps: 0 });
    expect([result.k, result.random, adjustedRandIndex(result.labels, truthOf(data))]).toEqual([
      3,
      'none',
      1,
    ]);
    expect(codesOf(result)).toContain('far-values');
  });

  test('a log-normal response is modelled by its log, and drawn in its own units', async () => {
    const plain = simulate.growth({ subjects: 150, k: 1, interceptSd: 8 });
    const result = await growthMixture(
      { ...plain, response: plain.response.map((y) => Math.exp(y / 10 - 8)) },
      { k: { max: 2 }, bootstraps: 0 },
    );
    expect([result.k, result.preparation.transforms[0].kind]).toEqual([1, 'log']);
    expect(result.curves[0].lower[0]).toBeLessThan(Math.exp(2));
    expect(result.curves[0].upper[0]).toBeGreaterThan(Math.exp(2));
  });

  test('a curve ends where its visits do', async () => {
    const { curves, followUp } = await growthMixture(trap('traj-early-dropout'), { ...BARE, k: 3 });
    expect(curves.map(({ time }) => time.at(-1)).sort((a, b) => a - b)).toEqual([6, 20, 20]);
    expect(followUp.map(({ lastTime }) => lastTime.max)).toEqual(curves.map(({ time }) => time.at(-1)));
  });
});

test('a natural spline with a knot at every time gives the means at those times', async () => {
  const means = [3, 9, 4, 4.5, 12];
  const rows = [-1, 0, 1].flatMap((offset, id) =>
    means.map((mean, time) => ({ id, time, response: mean + offset })),
  );
  const result = await growthMixture(rows, { ...TEXTBOOK, k: 1, knots: [1, 2, 3], random: 'none' });
  expectClose(
    estimatesOf(result, 'at').map(({ term, estimates }) => [term, estimates[0]]),
    [...means.entries()].map(([time, mean]) => [time, mean]),
  );
  // Each of 3 subjects is 1, 0 or −1 off throughout, so by subject a mean has the variance 2/9.
  expectClose(result.curves[0].upper[50] - result.curves[0].fitted[50], 1.959964 * Math.sqrt(2 / 9), 1e-5);
});

test('the likelihood-ratio test stops at the true k', async () => {
  const stops = [];
  for (const seed of [1, 2, 3]) {
    const data = simulate.growth({ subjects: 80, k: 2, seed });
    const options = { ...TEXTBOOK, k: { max: 4 }, degree: 1, starts: 3, likelihoodRatioTest: 39, seed };
    const { likelihoodRatioTests: tests } = await growthMixture(data, options);
    expect(tests.map(({ k, pValue }) => [k, pValue <= 0.05])).toEqual(
      tests.map((_, at) => [at + 2, at < tests.length - 1]),
    );
    stops.push(tests.at(-1).k - 1);
  }
  // One test in twenty rejects a true null, so one cohort may go a class further.
  expect(stops.toSorted().slice(0, 2)).toEqual([2, 2]);
});

test('the order of the rows changes no bit, and units change no label', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(1000), fc.constantFrom(1e-3, 7, 365), async (seed, unit) => {
      const rows = cohort(seed, 40).map((row) => ({ ...row, time: Math.floor(row.time / 1.5) }));
      const options = { ...BARE, k: 2, starts: 3, covariates: ['dose'] };
      const byId = ({ ids, posterior }) => Object.fromEntries(ids.map((id, at) => [id, posterior[at]]));
      const result = await growthMixture(rows, options);
      expect(byId(await growthMixture(rows.toReversed(), options))).toEqual(byId(result));
      const rescaled = rows.map((row) => ({
        ...row,
        time: 2000 + unit * row.time,
        response: row.response && row.response * unit,
      }));
      expect(adjustedRandIndex((await growthMixture(rescaled, options)).labels, result.labels)).toBe(1);
    }),
    { numRuns: 5 },
  ));

test('a baseline covariate need stand in one row only, and a visit without one is counted', async () => {
  const rows = cohort(3, 30).map((row) => ({ ...row, age: 50 + (row.id % 7) }));
  const fit = (data, covariate) =>
    growthMixture(data, { ...TEXTBOOK, k: 1, response: 'skewed', transform: 'log', covariates: [covariate] });
  const once = rows.map((row) => ({ ...row, age: row.time === 0 ? row.age : null }));
  expect((await fit(once, 'age')).parameters).toEqual((await fit(rows, 'age')).parameters);
  const { warnings } = await fit(rows.with(7, { ...rows[7], dose: null }), 'dose');
  expect(warnings[0].message).toMatch(/or a covariate: 1 row, the first in row 8/);
});

test.each([
  [{ degree: 2, knots: 2 }, 'invalid-option', /not both/],
  [{ knots: [99] }, 'invalid-option', /between the first time and the last/],
  [
    { family: 'censored-normal', random: 'slope' },
    'invalid-option',
    /censored normal response has no random/,
  ],
  [{ degree: 0, random: 'slope' }, 'invalid-option', /flat curve/],
  [{ family: 'poisson' }, 'invalid-data', /row 1.*whole numbers/],
  [{ family: 'binary' }, 'invalid-data', /more than two values/],
  [
    { response: 'score', family: 'censored-normal', limits: { score: { max: 100 } } },
    'invalid-data',
    /passes its `limits`/,
  ],
  [{ response: 'count', family: 'poisson', transform: 'log' }, 'invalid-option', /no `transform`/],
  [{ covariates: ['time'] }, 'invalid-option', /two roles/],
  [{ covariates: ['later'] }, 'fit-failed', /"later" is constant, or follows/],
  [{ samplingWeights: 'dose' }, 'invalid-data', /changes within subject 1, in row 2/],
])('%j is refused', (options, code, message) =>
  expectError(
    () =>
      growthMixture(
        cohort(1, 20).map((row) => ({ ...row, later: row.time + 1 })),
        options,
      ),
    code,
    message,
  ),
);

describe('clusterTrajectories is honest', () => {
  const quick = { bootstraps: 0, starts: 2 };

  test('about one population, whether or not its subjects differ', async () => {
    expect(codesOf(await clusterTrajectories(K1, { ...quick, k: 4 }))).toEqual([
      'no-structure',
      'correlated-visits',
    ]);
    expect(codesOf(await clusterTrajectories(trap('traj-one-group'), { ...quick, k: 2 }))).toEqual([
      'no-structure',
    ]);
  });

  test('about groups whose subjects differ', async () => {
    const { structure, warnings } = await clusterTrajectories(K3, { ...quick, k: 5 });
    expect(structure.found).toBe(true);
    expect(warnings.find(({ code }) => code === 'correlated-visits').message).toMatch(
      /3 groups are enough. Use growthMixture/,
    );
  });

  test('about levels that centering has taken out', async () => {
    const data = simulate.trajectories({
      subjects: 120,
      shapes: ['constant', 'constant'],
      intercepts: [100, 140],
    });
    const verdict = async (centerSubjects) =>
      (await clusterTrajectories(data, { ...quick, k: 2, centerSubjects })).structure.found;
    expect([await verdict(false), await verdict(true)]).toEqual([true, false]);
  });

  test('about curves that are nearly the same', async () => {
    const fit = (k) => clusterTrajectories(trap('traj-k-too-large'), { ...quick, k });
    expect(codesOf(await fit(5))).toContain('similar-curves');
    expect(codesOf(await fit(2))).toEqual([]);
  });

  test.each([1, 2, 3])(
    'and from seed %i its starts uncross the curves of a staggered cohort',
    async (seed) => {
      expect(
        (await clusterTrajectories(trap('traj-staggered-age'), { ...BARE, k: 3, seed })).deviance,
      ).toBeLessThan(2473);
    },
  );

  test('and ends the curve of those who drop out early', async () => {
    const { k, curves } = await clusterTrajectories(trap('traj-early-dropout'), BARE);
    expect([k, curves.map(({ time }) => time.at(-1))]).toEqual([3, [20, 20, 6]]);
  });
});
