// The default k of the mixtures: it is stable where it can be, and a close call is named.
import { describe, expect, test } from 'vitest';
import { latentClasses } from '../dist/index.js';
import { report } from '../dist/report.js';
import { codesOf, expectClose, expectValidClustering } from './support/checks.js';
import { trap } from './support/data.js';
import { evenBlobs } from './support/even-blobs.js';
import { generator, times } from './support/plain.js';

const BARE = { structure: false, standardErrors: false, starts: 4, workers: 0 };
const SPHERES = { ...BARE, robust: false, covariance: 'VII' };
const asTable = (rows) => rows.map((row) => Object.fromEntries(row.map((value, j) => [`x${j}`, value])));

describe('where only a cut through like groups is left to make', () => {
  const data = asTable(evenBlobs({ far: 100 }));
  const options = { ...SPHERES, k: { max: 4 } };

  test('the default steps down to the stable solution, as that k alone gives it', async () => {
    const stages = [];
    const onProgress = ({ stage, completed }) => completed === 0 && stages.push(stage);
    const result = await latentClasses(data, { ...options, onProgress });
    expectValidClustering(result, data.length);
    expect(result.sizes).toEqual([200, 100]);
    expect(result.reason).toMatch(/One of those 3 classes seldom comes back .* is given: k = 2\./);
    expect(codesOf(result)).not.toContain('unstable-clusters');
    expect(stages.filter((stage) => stage.startsWith('stability'))).toHaveLength(2);
    const fixed = await latentClasses(data, { ...options, k: 2 });
    expectClose(result.logLikelihood, fixed.logLikelihood);
    expect([result.stability, fixed.closeCall]).toEqual([fixed.stability, null]);
    expect(result.selection[1].logLikelihood).toBe(result.logLikelihood);
    expect(result.fits.map(({ listed }) => listed)).toEqual([true, true, true, true]);
  });

  test.each([{ select: 'bic', k: { max: 3 } }, { k: 3 }])('%j is obeyed, with a warning', async (more) => {
    const result = await latentClasses(data, { ...options, ...more });
    expect(result.k).toBeGreaterThan(2);
    expect(codesOf(result)).toContain('unstable-clusters');
  });

  test('the first choice stays if no smaller one is stable', async () => {
    const alike = asTable(evenBlobs({ groups: 8, far: 0 }));
    const result = await latentClasses(alike, options);
    expect(result.k).toBe((await latentClasses(alike, { ...options, bootstraps: 0 })).k);
    expect(result.reason).toContain('so is each smaller one');
    expect(codesOf(result)).toContain('unstable-clusters');
  });
});

describe('a close call', () => {
  test('is named just where a criterion leads by less than 6', async () => {
    const seen = new Set();
    for (let step = 0; step < 6; step++) {
      const { normal } = generator('two means');
      const x = times(200, (row) => normal() + (row % 2) * (2 + step / 4));
      const options = { ...SPHERES, covariance: 'EII', select: 'bic', k: { max: 2 }, bootstraps: 0 };
      const result = await latentClasses({ x }, options);
      const { k, selection, closeCall, reason } = result;
      const isClose = Math.abs(selection[0].bic - selection[1].bic) < 6;
      expect(closeCall?.k).toBe(isClose ? 3 - k : undefined);
      expect(reason.includes(`close call with k = ${3 - k}`)).toBe(isClose);
      if (isClose && !seen.has(true)) expect(report(result)).toContain(closeCall.message);
      seen.add(isClose);
    }
    expect(seen.size).toBe(2);
  });

  test('is not named on clear classes', async () => {
    const result = await latentClasses(trap('binary-three-classes'), { ...BARE, exclude: ['truth'] });
    expect([result.k, result.closeCall]).toEqual([3, null]);
  });
});
