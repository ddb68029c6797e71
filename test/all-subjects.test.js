// What is reported of a large table comes from all its subjects, and is one set of figures.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { growthMixture, latentClasses, miKMeans, simulate } from '../dist/index.js';
import { CAPS } from '../src/runtime/caps.js';
import { Random } from '../src/runtime/random.js';
import { sampleSubjects } from '../src/statistics/sampling.js';
import { codesOf, expectClose, expectOneSetOfFigures, fc } from './support/checks.js';
import { hasShared, inProject, readColumns, shared } from './support/data.js';

const exclude = ['truth'];
const QUICK = { structure: false, bootstraps: 0, standardErrors: false };
const seeds = fc.integer({ min: 1, max: 1e6 });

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
