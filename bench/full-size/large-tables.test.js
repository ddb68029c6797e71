// The long cases of test/all-subjects.test.js.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { growthMixture, latentClasses, simulate } from '../../dist/index.js';
import { readTable } from '../../dist/io.js';
import { report } from '../../dist/report.js';
import { Random } from '../../src/runtime/random.js';
import { codesOf, expectClose, expectOneSetOfFigures } from '../../test/support/checks.js';
import { hasShared, shared } from '../../test/support/data.js';
import { errorRatios, rareConditions } from '../../test/support/rare-conditions.js';

const exclude = ['truth'];
const QUICK = { structure: false, bootstraps: 0, standardErrors: false };

test.skipIf(!hasShared)(
  'NHANES with its weights has one set of figures, though its starts come from a sample',
  async () => {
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
  },
);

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

test('a surplus class is unstable in a large table too', async () => {
  const table = simulate.mixed({ rows: 8000, k: 2, counts: 0 });
  const result = await latentClasses(table, { ...QUICK, exclude, k: 4, covariance: 'EEI', bootstraps: 6 });
  expect(codesOf(result)).toContain('unstable-clusters');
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
