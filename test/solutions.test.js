// The fit at every k, and the table of fits.
import { describe, expect, test } from 'vitest';
import { growthMixture, latentClasses, simulate } from '../dist/index.js';
import { plots, report, reportFiles } from '../dist/report.js';
import { expectClose, expectPlainData } from './support/checks.js';
import { hasShared, readColumns, shared } from './support/data.js';
import { sum, times } from './support/plain.js';

const BARE = { starts: 4, bootstraps: 0, structure: false, standardErrors: false, workers: 0 };
const TEXTBOOK = { ...BARE, robust: false };
const svgOf = (result, name) => plots(result).find((figure) => figure.name === name)?.svg;

/** Three kinds of subject, 30, 20 and 10 of them, of which the last two are alike. */
const GROUP = times(60, (row) => (row < 30 ? 0 : row < 50 ? 1 : 2));
const NESTED = {
  x: GROUP.map((group, row) => [0, 100, 110][group] + Math.sin(row)),
  y: GROUP.map((group, row) => [0, 100, 90][group] + Math.cos(3 * row)),
};
const nested = (options, data = NESTED) =>
  latentClasses(data, { ...TEXTBOOK, covariance: 'EII', k: { max: 3 }, ...options });

describe('solutions', () => {
  test('have the sizes, the profiles and the cross-table of each k', async () => {
    const result = await nested();
    const { solutions } = result;
    expectPlainData(solutions);
    expect(solutions.map(({ sizes }) => sizes.toSorted())).toEqual([[60], [30, 30], [10, 20, 30]]);
    expect(solutions[0].crossTable).toBeNull();
    expect(solutions[2].crossTable.toSorted()).toEqual([
      [0, 20, 10],
      [30, 0, 0],
    ]);
    const means = solutions[2].profiles.find(
      ({ column, parameter }) => column === 'x' && parameter === 'mean',
    );
    const byHand = times(3, (c) => sum(NESTED.x.filter((_, row) => GROUP[row] === c)) / [30, 20, 10][c]);
    expectClose(means.estimates, byHand, 1e-6);
    expect(solutions[2].profiles.map(({ estimates }) => estimates)).toEqual(
      result.parameters.map(({ estimates }) => estimates),
    );
  });

  test('a k that is not chosen has its largest class first, in the sizes and the profiles alike', async () => {
    const data = { ...NESTED, w: GROUP.map((group) => [1, 2, 2][group]) };
    const { k, solutions } = await nested({ frequencyWeights: 'w' }, data);
    const { estimates } = solutions[1].profiles.find(({ parameter }) => parameter === 'mean');
    expect([k, solutions[1].sizes, estimates.map(Math.round)]).toEqual([3, [60, 30], [103, 0]]);
  });

  test('count frequencies as subjects, and sampling weights in the shares alone', async () => {
    const data = { ...NESTED, w: GROUP.map((group) => [1, 1, 5][group]) };
    const counted = (await nested({ frequencyWeights: 'w' }, data)).solutions[2];
    expect(counted).toMatchObject({
      sizes: [50, 30, 20],
      crossTable: [
        [50, 0, 20],
        [0, 30, 0],
      ],
    });
    const weighted = (await nested({ samplingWeights: 'w' }, data)).solutions[2];
    expect(weighted).toMatchObject({
      sizes: [10, 30, 20],
      crossTable: [
        [10, 0, 20],
        [0, 30, 0],
      ],
    });
    expectClose(weighted.shares, [0.5, 0.3, 0.2], 1e-12);
    expectClose(weighted.crossShares.flat(), [0.5, 0, 0.2, 0, 0.3, 0], 1e-12);
  });

  test('a class keeps its colour through the tree, and the chosen ones have the colours of the report', async () => {
    const result = await nested(
      { frequencyWeights: 'w' },
      { ...NESTED, w: GROUP.map((group) => [2, 2, 3][group]) },
    );
    // 70 and 60 subjects at k = 2 become 60, 40 and 30 at k = 3.
    const [blue, orange, green] = ['#0072b2', '#e69f00', '#009e73'];
    const fills = [...svgOf(result, 'solution-tree').matchAll(/<circle[^>]*fill="(#\w+)"/g)].map(
      ([, fill]) => fill,
    );
    expect(fills).toEqual([orange, orange, blue, blue, orange, green]);
  });

  test('the report has their figures and their table, unless k was fixed', async () => {
    const files = reportFiles(await nested());
    expect(files['tables/solutions.csv']).toMatch(/^k,class,subjects,share,chosen\r?\n1,0,60,1,false/i);
    expect(files['figures/solution-means.svg']).toContain('k = 3 *');
    const fixed = await nested({ k: 2 });
    expect(fixed.solutions.map(({ k }) => k)).toEqual([2]);
    expect(report(fixed)).not.toMatch(/solution-|Class sizes by/);
  });

  test('a figure says so when it leaves rows out', async () => {
    const items = times(45, (j) => [`q${j}`, times(40, (row) => Number(Math.sin(row * (j + 1)) > 0))]);
    const result = await latentClasses(Object.fromEntries(items), { ...BARE, k: { max: 2 } });
    expect(plots(result).find(({ name }) => name === 'solution-probabilities').caption).toContain('40 of 45');
  });

  test('growthMixture gives the cut in two where it chooses one class', async () => {
    const data = simulate.growth({ subjects: 60, k: 1, seed: 3 });
    const result = await growthMixture(data, { ...BARE, k: { max: 2 }, degree: 1, random: 'slope' });
    const [one, two] = result.solutions;
    expect([result.k, one.sizes, sum(two.sizes)]).toEqual([1, [60], 60]);
    expect(two.crossTable).toEqual([two.sizes]);
    expect(two.profiles.map(({ cluster }) => cluster)).toEqual([0, 1]);
    expect(result.selection[0]).toMatchObject({ gSquared: null, chiSquared: null, residualDf: null });
    expect(svgOf(result, 'solution-tree')).toContain('k = 1, chosen');
  });
});

describe('the table of fits', () => {
  // A table of two by two, with one cell empty.
  const TABLE = { a: ['x', 'x', 'y'], b: ['x', 'y', 'y'], n: [30, 10, 20] };
  const repeated = (values) => values.flatMap((value, row) => times(TABLE.n[row], () => value));
  const ROWS = { a: repeated(TABLE.a), b: repeated(TABLE.b) };
  const oneClass = async (data, options) =>
    (await latentClasses(data, { ...TEXTBOOK, k: 1, ...options })).selection[0];

  test('one class has the statistics of the test for independence', async () => {
    const gSquared = 2 * (30 * Math.log(30 / 20) + 10 * Math.log(10 / 20) + 20 * Math.log(20 / 10));
    for (const row of [await oneClass(ROWS), await oneClass(TABLE, { frequencyWeights: 'n' })]) {
      expectClose([row.gSquared, row.chiSquared, row.residualDf], [gSquared, 5 + 5 + 10 + 10, 1], 1e-6);
      expectClose([row.caic], [2 * row.logLikelihood - 2 * (Math.log(60) + 1)], 1e-9);
    }
  });

  test.each([
    ['a missing value', { ...ROWS, a: ROWS.a.with(0, null) }],
    ['a number', { ...ROWS, c: times(60, Math.sin) }],
    ['sampling weights', { ...ROWS, w: times(60, (row) => 1.5 + Math.sin(row)) }, { samplingWeights: 'w' }],
    ['sampling units', { ...ROWS, site: times(60, (row) => row % 6) }, { psu: 'site' }],
    ['a covariate', { ...ROWS, z: times(60, Math.sin) }, { covariates: ['z'] }],
    ['a predictor of the class', { ...ROWS, z: times(60, Math.sin) }, { membership: ['z'] }],
    ['imputed data', [ROWS, { ...ROWS, a: ROWS.a.with(0, 'y') }]],
    [
      'over ten cells a subject',
      Object.fromEntries(
        times(10, (j) => [`q${j}`, times(60, (row) => Number(Math.sin(row * (j + 1)) > 0))]),
      ),
    ],
  ])('%s leaves no G²', async (_, data, options) => {
    expect(await oneClass(data, options)).toMatchObject({
      gSquared: null,
      chiSquared: null,
      residualDf: null,
    });
  });

  test.skipIf(!hasShared)("carcinoma has poLCA's statistics", async () => {
    const result = await latentClasses(readColumns(shared('data/carcinoma.csv')), {
      ...TEXTBOOK,
      k: 3,
      starts: 20,
    });
    const [row] = result.selection;
    expect(Math.abs(row.gSquared - 15.26171)).toBeLessThan(0.01);
    expect(Math.abs(row.chiSquared - 20.50335)).toBeLessThan(0.01);
    expect(row.residualDf).toBe(95);
    expect(reportFiles(result)['tables/fits.csv']).toMatch(/CAIC,ICL,G²,χ²,df.*15\.3,20\.5,95/s);
  });
});
