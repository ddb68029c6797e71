// Frequencies are repeated rows, a survey's weights have no unit, and the order of the rows means nothing.
import { readFileSync } from 'node:fs';
import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { growthMixture, latentClasses, predict, simulate, toRows } from '../dist/index.js';
import { report } from '../dist/report.js';
import { readTable } from '../dist/io.js';
import { codesOf, expectClose, expectError, expectPlainData, fc } from './support/checks.js';
import { fault, hasShared, shared } from './support/data.js';

const exclude = ['truth'];
const SMALL = { k: { max: 3 }, starts: 3, bootstraps: 3 };
const seeds = fc.integer({ min: 1, max: 1e6 });
const sum = (values) => values.reduce((total, each) => total + each, 0);
const without = (name) => (row) => Object.fromEntries(Object.entries(row).filter(([key]) => key !== name));

/** Every number of a value, in order. */
const numbersIn = (value) =>
  typeof value === 'number'
    ? [value]
    : value && typeof value === 'object'
      ? Object.values(value).flatMap(numbersIn)
      : [];

/** All that a paper would report. */
function findingsOf(result) {
  const { k, reason, sizes, selection, parameters, stability, structure, regression, survival, riskFactors } =
    result;
  const described = result.description.columns.filter(({ column }) => column !== 'w');
  const fits = selection.map(({ logLikelihood, bic, entropy }) => [logLikelihood, bic, entropy]);
  const numbers = {
    sizes,
    fits,
    parameters,
    stability,
    structure,
    regression,
    survival,
    riskFactors,
    described,
  };
  return {
    words: [k, reason, structure.message],
    numbers: numbersIn({ ...numbers, missing: result.missingness }),
  };
}

function expectSameFindings(one, other) {
  const [first, second] = [one, other].map(findingsOf);
  expect(first.words).toEqual(second.words);
  expectClose(first.numbers, second.numbers, 1e-4);
}

function patients(seed, rows = 90) {
  const random = seedrandom(String(seed));
  return toRows(simulate.mixed({ rows, k: 2, missing: 0.05, seed })).map(({ truth, ...row }) => ({
    ...without('id')(row),
    w: Math.floor(5 * random()),
    age: random() < 0.1 ? null : Math.round(50 + 30 * random()),
    years: Math.ceil(-10 * Math.log(random())) / truth,
    died: Number(random() < 0.7),
  }));
}

function visits(seed) {
  const random = seedrandom(String(seed));
  const own = Array.from({ length: 51 }, () => ({ w: 1 + Math.floor(3 * random()), cost: 100 * random() }));
  return toRows(simulate.growth({ subjects: 50, k: 2, seed })).map((row) => ({
    ...without('truth')(row),
    ...own[row.id],
  }));
}

function shuffled(rows, seed) {
  const random = seedrandom(String(seed));
  return rows
    .map((row) => [random(), row])
    .sort(([a], [b]) => a - b)
    .map(([, row]) => row);
}

const RELATED = { survival: ['years', 'died'], adjust: ['age'], riskFactors: ['age'] };
const forSeeds = (check, numRuns = 4) =>
  fc.assert(fc.asyncProperty(seeds, check), { numRuns, endOnFailure: true });

describe('frequency weights equal repeated rows', () => {
  test('in latent classes', () =>
    forSeeds(async (seed) => {
      const rows = patients(seed);
      const weighted = await latentClasses(rows, { ...SMALL, ...RELATED, frequencyWeights: 'w' });
      const copies = rows.flatMap((row) => new Array(row.w).fill(without('w')(row)));
      const repeated = await latentClasses(copies, { ...SMALL, ...RELATED });
      expectPlainData(weighted);
      expectSameFindings(weighted, repeated);
      expect(rows.flatMap(({ w }, row) => new Array(w).fill(weighted.labels[row]))).toEqual(repeated.labels);
      expect(weighted.excluded.map(({ id }) => rows[id - 1].w)).toEqual(
        rows.flatMap(({ w }) => (w === 0 ? 0 : [])),
      );
      expect(codesOf(weighted)).not.toContain('duplicate-rows');
    }));

  test('in growth mixtures', () =>
    forSeeds(async (seed) => {
      const rows = visits(seed);
      const options = { ...SMALL, outcome: 'cost' };
      const copies = rows.flatMap((row) =>
        Array.from({ length: row.w }, (_, copy) => ({ ...without('w')(row), id: `${copy} of ${row.id}` })),
      );
      expectSameFindings(
        await growthMixture(rows, { ...options, frequencyWeights: 'w' }),
        await growthMixture(copies, options),
      );
    }));

  test('in what is taken for a far value', async () => {
    const rows = visits(5).map((row) => ({
      ...row,
      w: row.id <= 45 ? 1 : 200,
      response: row.response * (row.id <= 45 ? 1 : 0.1),
    }));
    const copies = rows.flatMap((row) =>
      Array.from({ length: row.w }, (_, copy) => ({ ...row, id: `${copy} of ${row.id}` })),
    );
    const options = { k: 1, structure: false, bootstraps: 0, standardErrors: false };
    const { preparation } = await growthMixture(rows, { ...options, frequencyWeights: 'w' });
    expect(preparation.fences).toEqual((await growthMixture(copies, options)).preparation.fences);
    expect(preparation.fences).not.toEqual((await growthMixture(rows, options)).preparation.fences);
  });

  test('however many they are: a hundred times the subjects give a tenth of the error', async () => {
    const table = fault('pattern-counts');
    const fit = (times) =>
      latentClasses(
        { ...table, freq: table.freq.map((count) => count * times) },
        { frequencyWeights: 'freq', k: 2, robust: false, bootstraps: 2 },
      );
    const [few, many] = [await fit(100), await fit(10_000)];
    expect(sum(many.sizes)).toBe(10_000 * sum(table.freq));
    expect(many.missingness.rows).toBe(sum(many.sizes));
    expect(many.description.columns[0].raw.counts).toEqual(many.sizes);
    expectClose(many.parameters[0].estimates, few.parameters[0].estimates, 1e-4);
    expectClose((10 * many.parameters[0].standardErrors[0]) / few.parameters[0].standardErrors[0], 1, 1e-3);
    expect(many.sampled.map(({ cap }) => cap)).toContain('repeatedRows');
    expect(report(many, { data: table })).toContain('in 50,000,000 subjects');
  });

  test('in data that were imputed elsewhere, and in predict', async () => {
    const tables = [1, 2].map((shift) =>
      patients(3).map(({ x1, x2, w }) => ({ x1: x1 ?? shift, x2: x2 ?? -shift, w: w + 1 })),
    );
    const options = { k: 2, structure: false, bootstraps: 0 };
    const weighted = await latentClasses(tables, { ...options, frequencyWeights: 'w' });
    const copies = tables.map((rows) => rows.flatMap((row) => new Array(row.w).fill(without('w')(row))));
    expectClose(
      numbersIn(weighted.parameters),
      numbersIn((await latentClasses(copies, options)).parameters),
      1e-4,
    );
    expect((await predict(weighted, tables[0])).labels).toHaveLength(90);
  });

  test.each([
    [{ frequencyWeights: 'x1' }, 'invalid-data', /weight of 0 or more/],
    [{ frequencyWeights: 'half' }, 'invalid-data', /must be whole.*`samplingWeights`/],
    [{ frequencyWeights: 'w', samplingWeights: 'half' }, 'invalid-option', /not both/],
    [{ frequencyWeights: 'vast', outcome: 'died' }, 'too-large', /an outcome or risk factors is 2,000,000/],
    [
      { frequencyWeights: 'vast', likelihoodRatioTest: true },
      'too-large',
      /`likelihoodRatioTest` is 2,000,000/,
    ],
  ])('%j is refused', (options, code, words) => {
    const rows = patients(1).map((row) => ({ ...row, half: 0.5, vast: 1e5 }));
    return expectError(
      () => latentClasses(rows, { ...SMALL, columns: ['x2', 'x3'], ...options }),
      code,
      words,
    );
  });
});

describe('sampling weights', () => {
  test.each([
    ['latent classes', latentClasses, patients, RELATED],
    ['growth mixtures', growthMixture, visits, { outcome: 'cost' }],
  ])('times a constant change nothing in %s', (_, method, rowsFor, related) =>
    forSeeds(async (seed) => {
      const fit = (times) =>
        method(
          rowsFor(seed).map((row) => ({ ...row, w: row.w * times })),
          { ...SMALL, ...related, samplingWeights: 'w' },
        );
      expectSameFindings(await fit(1), await fit(seed / 1000));
    }, 3),
  );

  test.each(['whole-weights', 'unequal-weights', 'huge-weight'])(
    'make no classes of their own in %s',
    async (name) => {
      const table = fault(name);
      const result = await latentClasses(table, { exclude, samplingWeights: 'wt', bootstraps: 0 });
      expect([result.k, sum(result.sizes)]).toEqual([2, table.wt.length]);
      const effective = sum(table.wt) ** 2 / sum(table.wt.map((weight) => weight * weight));
      expectClose(result.designEffect, table.wt.length / effective);
      for (const { bic, logLikelihood, parameterCount } of result.selection)
        expectClose(bic, (2 * logLikelihood) / result.designEffect - parameterCount * Math.log(effective));
      expect(codesOf(result).includes('weights-scaled')).toBe(name === 'whole-weights');
      expect(codesOf(result).includes('unequal-weights')).toBe(name === 'huge-weight');
    },
  );

  test('nor in a cohort', async () => {
    expect((await growthMixture(fault('whole-weights-growth'), { samplingWeights: 'wt' })).k).toBe(1);
  });

  test.each(['freq', 'w'])(
    'count subjects in a table of patterns, with a pointer, if called %s',
    async (name) => {
      const { freq, ...answers } = fault('pattern-counts');
      const table = { ...answers, [name]: freq };
      const result = await latentClasses(table, { samplingWeights: name });
      expect(result.parameters[0].standardErrors[0]).toBeCloseTo(0.008, 3);
      expect(result.warnings[0]).toMatchObject({
        code: 'weights-as-frequencies',
        message: expect.stringContaining('`frequencyWeights`'),
      });
      expect((await latentClasses(table, result.settings)).parameters).toEqual(result.parameters);
    },
  );

  test('but not where subjects differ by chance, on many items', async () => {
    const random = seedrandom('items');
    const rows = Array.from({ length: 100 }, () => ({
      ...Object.fromEntries(Array.from({ length: 25 }, (_, j) => [`q${j}`, Number(random() < 0.5)])),
      w: 1 + Math.floor(50 * random()),
    }));
    expect((await latentClasses(rows, { ...SMALL, samplingWeights: 'w' })).sizes).toEqual([100]);
  });
});

test.each([
  ['latent classes', latentClasses, (seed) => patients(seed, 150), RELATED],
  [
    'latent classes of more rows than any sample has',
    latentClasses,
    (seed) => patients(seed, 6000),
    { k: 2, covariance: 'EEI', exclude: ['w', 'age', 'years', 'died'] },
  ],
  ['growth mixtures', growthMixture, visits, { outcome: 'cost' }],
])('the order of the rows changes nothing in %s', (_, method, rowsFor, options) =>
  forSeeds(async (seed) => {
    const rows = rowsFor(seed);
    const fit = (data) => method(data, { ...SMALL, ...options });
    expectSameFindings(await fit(rows), await fit(shuffled(rows, seed)));
  }, 2),
);

test('with certain labels an outcome has robust errors, as its unequal spreads need', async () => {
  const table = fault('outcome-unequal-sd');
  const { labels, regression } = await latentClasses(table, {
    exclude,
    k: 2,
    outcome: 'cost',
    bootstraps: 0,
  });
  const variances = [0, 1].map((c) => {
    const costs = table.cost.filter((_, row) => labels[row] === c);
    return sum(costs.map((cost) => (cost - sum(costs) / costs.length) ** 2)) / costs.length ** 2;
  });
  const { standardError, lower, upper } = regression.terms[1];
  expectClose(standardError, Math.sqrt((sum(variances) * 600) / 599));
  expect([regression.correction, lower < -75, upper > 525]).toEqual(['none', true, true]);
});

test.skipIf(!hasShared)('a correction that is unstable is withheld, with a warning', async () => {
  const paquid = await readTable(readFileSync(shared('studies/paquid.csv')));
  const result = await growthMixture(paquid, {
    time: 'age',
    response: 'MMSE',
    k: 3,
    survival: ['agedem', 'dem'],
    structure: false,
    bootstraps: 0,
  });
  expect([result.regression.correction, codesOf(result).includes('not-corrected')]).toEqual(['none', true]);
});
