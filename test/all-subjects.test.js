// What is reported of a large table comes from all its subjects, and is one set of figures.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { growthMixture, latentClasses, miKMeans, simulate } from '../dist/index.js';
import { readTable } from '../dist/io.js';
import { report } from '../dist/report.js';
import { CAPS } from '../src/runtime/caps.js';
import { Random } from '../src/runtime/random.js';
import { sampleSubjects } from '../src/statistics/sampling.js';
import { codesOf, expectClose, fc } from './support/checks.js';
import { hasShared, inProject, readColumns, shared } from './support/data.js';
import { errorRatios, rareConditions } from './support/rare-conditions.js';

const exclude = ['truth'];
const QUICK = { structure: false, bootstraps: 0, standardErrors: false };
const seeds = fc.integer({ min: 1, max: 1e6 });

function expectOneSetOfFigures({ reason, selection, fits = [], k, logLikelihood }) {
  const [, one, named, criterion] = /(?:(One) class|k = (\d+)) has the best (\w+)/.exec(reason);
  const scores = selection.map((row) => row[criterion.toLowerCase()] ?? -Infinity);
  expect(selection[scores.indexOf(Math.max(...scores))].k).toBe(one ? 1 : Number(named));
  expect(selection.find((row) => row.k === k).logLikelihood).toBe(logLikelihood);
  for (const fit of fits.filter(({ listed }) => listed))
    expect(selection.find((row) => row.k === fit.k).bic).toBe(fit.bic);
}

describe('the sentence that names the best k agrees with the table', () => {
  const selects = fc.constantFrom('groups', 'groups', 'groups', 'bic', 'aic', 'icl');

  test('of latent classes', () =>
    fc.assert(
      fc.asyncProperty(seeds, selects, async (seed, select) => {
        const { x1, ...table } = simulate.mixed({ rows: 150, seed });
        const skewed = { ...table, x1: x1.map((value) => value * Math.abs(value)) };
        expectOneSetOfFigures(
          await latentClasses(skewed, { ...QUICK, exclude, select, k: { max: 5 }, starts: 3 }),
        );
      }),
      { numRuns: 12 },
    ));

  test('of growth mixtures', () =>
    fc.assert(
      fc.asyncProperty(seeds, selects, async (seed, select) => {
        const visits = simulate.growth({ subjects: 80, seed });
        expectOneSetOfFigures(await growthMixture(visits, { ...QUICK, select, k: { max: 4 }, starts: 3 }));
      }),
      { numRuns: 8 },
    ));

  test.skipIf(!hasShared)('of NHANES with its weights, whose starts come from a sample', async () => {
    const result = await latentClasses(await readTable(readFileSync(shared('studies/nhanes.csv.gz'))), {
      ...QUICK,
      columns: ['BMI', 'BPSysAve', 'BPDiaAve', 'DirectChol', 'TotChol', 'Diabetes'],
      samplingWeights: 'WTMEC4YR',
    });
    expect(result.searchRows).not.toBeNull();
    expectOneSetOfFigures(result);
    // A fit to half of the subjects would have half the log-likelihood.
    for (const fit of result.fits.filter(({ bic }) => bic !== null))
      expectClose(fit.logLikelihood, result.logLikelihood, 0.03);
  });
});

test('rare conditions give the true k, stable classes and the errors of a plain calculation', async () => {
  const table = rareConditions(60_000, 7, [0.25, 0.5]);
  const result = await latentClasses(table, { starts: 6, bootstraps: 4, k: { max: 7 } });
  expect(result.k).toBe(6);
  expect(result.searchRows).not.toBeNull();
  expectOneSetOfFigures(result);
  expect(Math.min(...result.stability)).toBeGreaterThan(0.8);
  for (const ratio of errorRatios(table, result)) expect(Math.abs(ratio - 1)).toBeLessThan(0.02);
  expect(result.sampled).toEqual([
    { cap: 'structure', figure: 'the test for structure', subjects: 1000, of: 60_000 },
  ]);
  expect(report(result)).toContain('the test for structure (1,000 of 60,000)');
});

test('a column that is skewed only by its classes keeps its scale, and draws no class', async () => {
  const random = new Random(2, 'test');
  const truth = Array.from({ length: 12_000 }, () => random.category([0.6, 0.28, 0.12]));
  const normal = (means, sd) => truth.map((c) => means[c] + sd * random.normal());
  const table = {
    sbp: normal([120, 150, 130], 10),
    a1c: normal([5.4, 5.6, 8], 0.5),
    crp: normal([0, 0.5, 1], 0.5).map(Math.exp),
  };
  const result = await latentClasses(table, { ...QUICK, k: { max: 5 }, starts: 4 });
  expect([result.k, result.settings.transform, codesOf(result)]).toEqual([3, { crp: 'log' }, []]);
  expect((await latentClasses(table, result.settings)).selection).toEqual(result.selection);
});

test('a surplus class is unstable in a large table too', async () => {
  const table = simulate.mixed({ rows: 8000, k: 2, counts: 0 });
  const result = await latentClasses(table, { ...QUICK, exclude, k: 4, covariance: 'EEI', bootstraps: 6 });
  expect(codesOf(result)).toContain('unstable-clusters');
});

test('the errors of a large table are those of all its subjects', async () => {
  const { x1 } = simulate.mixed({ rows: 12_000, k: 1 });
  const w = x1.map((_, row) => (row % 997 === 0 ? 40.5 : 1));
  const total = w.reduce((sum, each) => sum + each);
  const mean = x1.reduce((sum, x, row) => sum + x * w[row], 0) / total;
  const error = Math.hypot(...x1.map((x, row) => w[row] * (x - mean))) / total;
  const options = { ...QUICK, standardErrors: true, robust: false, k: 1, samplingWeights: 'w' };
  const { parameters } = await latentClasses({ x1, w }, options);
  expectClose(parameters.find(({ parameter }) => parameter === 'mean').standardErrors[0] / error, 1, 1e-4);
});

test('a large cohort has its k and its verdict from all subjects', async () => {
  const result = await growthMixture(simulate.growth({ subjects: 12_000, k: 2 }), {
    k: { max: 3 },
    starts: 4,
    bootstraps: 3,
  });
  expect([result.k, result.searchSubjects, result.structure.rows]).toEqual([2, 4000, 12_000]);
  expect(result.sampled).toEqual([]);
  expectOneSetOfFigures(result);
});

test('and its curve: a bend that 30,000 subjects show, and 4,000 would not', async () => {
  const random = new Random(1, 'test');
  // Over five visits with an SD of 1, the bend has a z of 0.008 √(14 n): 5.2 in all, and 1.9 in the sample.
  const time = Array.from({ length: 150_000 }, (_, row) => (row % 5) - 2);
  const visits = {
    id: time.map((_, row) => Math.floor(row / 5)),
    time,
    response: time.map((each) => each + 0.008 * each * each + random.normal()),
  };
  expect((await growthMixture(visits, { ...QUICK, k: 1, robust: false })).degree).toBe(2);
});

test.skipIf(!hasShared)('trying more classes does not take groups away', async () => {
  const rats = readColumns(shared('real-visits/bodyweight.csv'));
  for (const max of [2, 3, 4, 5]) {
    const { k, structure } = await growthMixture(rats, { bootstraps: 0, k: { min: 1, max } });
    expect([max, k > 1, structure.found]).toEqual([max, true, true]);
  }
});

test('stability from a sample is named as such, and no cluster is called unstable by one', async () => {
  const options = { exclude, search: 'none', structure: false, bootstraps: 4, starts: 2 };
  const clear = await miKMeans(simulate.blobs({ rows: 5000 }), { ...options, k: 3 });
  expect(clear.sampled).toMatchObject([{ cap: 'stability', subjects: 2000, of: 5000 }]);
  const cloud = await miKMeans(simulate.blobs({ rows: 5000, k: 1, dimensions: 8 }), { ...options, k: 6 });
  expect([codesOf(cloud).includes('unstable-clusters'), cloud.sampled]).toEqual([true, []]);
});

test('a sample is of subjects, so a common pattern has its share in every one', () =>
  fc.assert(
    fc.property(seeds, (seed) => {
      const counts = Float64Array.of(0, 6e8, ...new Array(400).fill(1e6), 0);
      const drawn = sampleSubjects(counts, 2000, new Random(seed, 'test'));
      expect([drawn.reduce((sum, each) => sum + each), drawn[0], drawn.at(-1)]).toEqual([2000, 0, 0]);
      // Five standard deviations of a binomial count.
      expect(Math.abs(drawn[1] - 1200)).toBeLessThan(110);
    }),
    { numRuns: 20 },
  ));

test('the table of caps in the docs is that of the code', () => {
  const page = readFileSync(inProject('docs/large-data.md'), 'utf8');
  const listed = [...page.matchAll(/^\| `(\w+)` +\| ([\d,]+) +\|/gm)];
  expect(listed.map(([, name, rows]) => [name, Number(rows.replaceAll(',', ''))])).toEqual(
    Object.entries(CAPS).map(([name, { rows }]) => [name, rows]),
  );
});

test('a table of 5,000 columns reports progress before anything else, and finds its classes', async () => {
  const random = new Random(1, 'test');
  const rows = Array.from({ length: 100 }, (_, row) =>
    Array.from({ length: 5000 }, (__, j) => random.normal() + (j < 500 ? row % 2 : 0)),
  );
  const stages = [];
  const onProgress = ({ stage }) => stages.push(stage);
  const { labels } = await latentClasses(rows, { ...QUICK, k: 2, covariance: 'EEI', starts: 3, onProgress });
  expect(stages[0]).toBe('checking the data');
  expect(labels.filter((label, row) => label !== labels[row % 2])).toEqual([]);
});

test('groups that only the test for structure finds are given, with a reason that agrees with the table', () =>
  fc.assert(
    fc.asyncProperty(seeds, async (seed) => {
      const random = new Random(seed, 'test');
      const rows = Array.from({ length: 60 }, (_, row) =>
        Array.from({ length: 150 }, (__, j) => random.normal() + (j < 6 ? 4 * (row % 2) : 0)),
      );
      const result = await latentClasses(rows, {
        ...QUICK,
        structure: true,
        k: { max: 3 },
        covariance: 'EEI',
        starts: 3,
      });
      expect(result.k).toBe(result.structure.found ? 2 : 1);
      expect(result.reason).toMatch(result.k === 2 ? /^One class has/ : /^k = 1 has/);
      expectOneSetOfFigures(result);
    }),
    { numRuns: 4 },
  ));
