import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { draws } from '../bench/accuracy/draws.js';
import * as library from '../dist/index.js';
import { report } from '../dist/report.js';
import { FIT_ONLY, FIT_ONLY_FLAGS, expectClose, expectError, expectPlainData, fc } from './support/checks.js';
import { amounts, measurements, visits } from './support/cohorts.js';
import { inProject } from './support/data.js';
import { lacuna, scratchFolder } from './support/programs.js';

const { incompleteFuzzy, predict, withoutSubjects } = library;
const SUBJECTS = 83;
const QUICK = { ...FIT_ONLY, workers: 0, k: 2, starts: 1 };
const TABLE = {
  ...QUICK,
  columns: ['x0', 'x1', 'x2'],
  farValues: 'gaps',
  survival: ['years', 'died'],
  adjust: ['age'],
};
const VISITS = { ...QUICK, farValues: 'gaps', survival: ['years', 'died'] };
const IMPUTED = { ...TABLE, imputations: 2, burnIn: 3 };
const startOf = (rows) => rows.map(({ truth }) => truth);
const JOBS = {
  latentClasses: [
    measurements,
    (rows) => ({ ...TABLE, covariance: 'EEI', transform: 'log', start: startOf(rows) }),
  ],
  miFuzzy: [measurements, () => ({ ...IMPUTED, indices: [] })],
  miKMeans: [measurements, () => ({ ...IMPUTED, search: 'none' })],
  incompleteFuzzy: [
    measurements,
    (rows) => ({
      ...TABLE,
      centers: [0, 1]
        .map((c) => rows.findLast((row) => row.truth === c && row.x0 && row.x1 && row.x2))
        .map(({ x0, x1, x2 }) => [x0, x1, x2]),
    }),
  ],
  zeroInflated: [
    amounts,
    (rows) => ({ ...TABLE, covariance: 'EEI', parameters: 'shared', start: startOf(rows) }),
  ],
  growthMixture: [visits, () => ({ ...VISITS, degree: 1, random: 'intercept', standardErrors: false })],
  clusterTrajectories: [visits, () => ({ ...VISITS, maxdf: 4, mode: 'mixture' })],
};

/** Every id is marked and every number has all its digits. One subject has a wild value, and one has nothing. */
function planted(cohort, draw) {
  const own = Array.from({ length: SUBJECTS }, (_, id) => ({
    id: `PATIENT-${id}`,
    town: id === 5 ? 'PATIENT-town' : 'large',
    years: 1 + 9 * draw.uniform(),
    died: id % 2,
    age: 40 + 30 * draw.uniform(),
  }));
  const rows = cohort(SUBJECTS, [0.6, 0.4], draw).map((row) => ({
    ...row,
    ...own[row.id],
    ...('time' in row && { time: row.time + draw.uniform() / 2 }),
  }));
  const measured = Object.keys(rows[0]).filter((name) => /^(x\d|response)$/.test(name));
  rows[0][measured[0]] = 5e4 + draw.uniform();
  for (const row of rows) if (row.id === 'PATIENT-1') for (const name of measured) row[name] = null;
  return rows;
}

const partsOf = (value) => [
  value,
  ...(value && typeof value === 'object' ? Object.values(value).flatMap(partsOf) : []),
];

test.each(Object.keys(JOBS))(
  'no id, value or list by subject is left of %s, and it still predicts',
  async (method) => {
    const [cohort, optionsFor] = JOBS[method];
    const property = fc.asyncProperty(fc.nat(), async (seed) => {
      const rows = planted(cohort, draws(`without subjects ${seed}`));
      const result = await library[method](rows, optionsFor(rows));
      const saved = withoutSubjects({
        ...result,
        laterField: ['PATIENT-2'],
        settings: { ...result.settings, later: 'PATIENT-3' },
      });
      const values = new Set(
        rows.flatMap(Object.values).filter((value) => typeof value === 'number' && value % 1 !== 0),
      );
      const leaks = (each) =>
        partsOf(each).filter(
          (part) =>
            values.has(part) ||
            part?.length === SUBJECTS ||
            (typeof part === 'string' && /PATIENT|5000\d/.test(part)),
        );
      expect(leaks(result).length).toBeGreaterThan(SUBJECTS);
      expect(leaks(saved)).toEqual([]);
      expectPlainData(saved);
      const others = rows.filter(({ id }) => id !== 'PATIENT-0' && id !== 'PATIENT-1');
      const [before, after] = [await predict(result, others), await predict(saved, others)];
      expect(after.labels).toEqual(before.labels);
      expectClose(after.certainty, before.certainty, 1e-6);
    });
    await fc.assert(property, { numRuns: 1, endOnFailure: true });
  },
);

test('a cluster of a few subjects is refused, since its center is nearly their row', async () => {
  const rows = [
    ...measurements(40, [1], draws('lone'), { missing: 0 }),
    { id: 40, x0: 900, x1: 900, x2: 900, x3: 900 },
  ];
  const result = await incompleteFuzzy(rows, { ...QUICK, exclude: ['truth'] });
  await expectError(() => withoutSubjects(result), 'too-few-rows', /Cluster 1 has only 1 subject/);
});

test('what earlier releases saved loses its subjects, and then has no report', async () => {
  for (const file of readdirSync(inProject('test/fixtures/format-1')).filter(
    (name) => name !== 'impute.json',
  )) {
    const { result } = JSON.parse(readFileSync(inProject(`test/fixtures/format-1/${file}`), 'utf8'));
    const saved = withoutSubjects(result, { minCellSize: 1 });
    expect(saved).toMatchObject({ format: 2, sizes: result.sizes, model: { format: 1 } });
    expect(saved).not.toHaveProperty('ids');
    expect(withoutSubjects(saved)).toEqual(saved);
    await expectError(() => report(saved), 'invalid-data', /without its subjects/);
  }
});

test('the flag writes that result and nothing else', () => {
  const folder = scratchFolder();
  const [data, out] = [join(folder, 'data.json'), join(folder, 'out')];
  writeFileSync(data, JSON.stringify(planted(measurements, draws('flag'))));
  const flags = [
    '--k',
    '2',
    '--columns',
    'x1,x2',
    ...FIT_ONLY_FLAGS,
    '--without-subjects',
    '--json',
    '--out',
    out,
  ];
  const { stdout } = lacuna(['incomplete-fuzzy', data, ...flags]);
  expect(readdirSync(out)).toEqual(['result.json']);
  expect(readFileSync(join(out, 'result.json'), 'utf8')).toBe(stdout);
  expect(stdout).toContain('"withoutSubjects": true');
  expect(stdout).not.toContain('PATIENT');
});
