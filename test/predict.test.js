import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import * as library from '../dist/index.js';
import { toCsv } from '../dist/io.js';
import { codesOf, expectClose, expectError, expectPlainData, fc, unlessRefused } from './support/checks.js';
import { smallJobs } from './support/jobs.js';
import * as plain from './support/plain.js';
import { lacuna, scratchFolder } from './support/programs.js';

const { predict, miFuzzy, miKMeans, clusterTrajectories, zeroInflated, simulate } = library;
const viaJson = (value) => JSON.parse(JSON.stringify(value));

/** The paths of all that a value holds. */
const pathsOf = (value) =>
  typeof value === 'object' && value !== null
    ? Object.keys(value)
        .slice(0, 14)
        .flatMap((key) => [[key], ...pathsOf(value[key]).map((rest) => [key, ...rest])])
    : [];

describe.each(smallJobs(library))('%s', (_, method, rows, options) => {
  let result, model, whole;
  beforeAll(async () => {
    result = await library[method](rows, options);
    model = viaJson(result.model);
    whole = await predict(model, rows);
  });

  test('gives its training rows their own labels after a trip through JSON', () => {
    expectPlainData(whole);
    expect(whole.ids).toEqual(result.ids);
    if (!result.votes) {
      expect(whole.labels).toEqual(result.labels);
      expectClose(whole.certainty, result.certainty);
      return;
    }
    const agreeing = (complete) =>
      plain.mean(
        rows.flatMap((row, at) =>
          Object.values(row).includes(null) === complete
            ? []
            : Number(whole.labels[at] === result.labels[at]),
        ),
      );
    expect(agreeing(true)).toBeGreaterThanOrEqual(0.99);
    expect(agreeing(false)).toBeGreaterThanOrEqual(0.9);
  });

  test('gives a subset, with its columns reordered and levels absent, what it gets in the full set', async () => {
    const subset = rows.filter(({ id, site }) => id % 5 === 0 && site !== 'a').reverse();
    const part = await predict(
      model,
      subset.map((row) => Object.fromEntries(Object.entries(row).reverse())),
    );
    const inWhole = (values) => part.ids.map((id) => values[whole.ids.indexOf(id)]);
    expect(part.labels).toEqual(inWhole(whole.labels));
    expectClose(part.certainty, inWhole(whole.certainty), 1e-12);
  });

  test('if damaged anywhere, gives a clear error or still a valid answer', async () => {
    let refused = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...pathsOf(model)),
        fc.constantFrom(undefined, null, 'x', -1, 0, 1e99, [], {}),
        async (path, value) => {
          const damaged = structuredClone(model);
          path.slice(0, -1).reduce((part, key) => part[key], damaged)[path.at(-1)] = value;
          const prediction = await unlessRefused(() => predict(damaged, rows.slice(0, 30)));
          if (prediction) expectPlainData(prediction);
          else refused++;
        },
      ),
      { numRuns: 300 },
    );
    expect(refused).toBeGreaterThan(150);
  });
});

describe('new subjects', () => {
  const table = { x: [0, 1, 0, 1, 10, 11, 10], y: [0, 1, 1, 0, 1, 0, 1], arm: [...'aaaabbb'] };

  test('with gaps are less certain, and with nothing observed are left out', async () => {
    const { model } = await miKMeans(table, { k: 2, search: 'none', columns: ['x', 'arm'] });
    const { labels, certainty, excluded } = await predict(model, {
      x: [10, 10, (0.5 + 31 / 3) / 2, null], // The third lies midway between the centers.
      arm: ['b', null, null, null],
    });
    expect([labels.slice(0, 2), labels[3], certainty[0], excluded.length]).toEqual([[1, 1], -1, 1, 1]);
    expect(certainty[2]).toBeLessThan(0.9);
    expect((await predict(model, { x: [null], arm: [null] })).labels).toEqual([-1]);
  });

  test('must have the columns of the fit', async () => {
    const { model } = await miFuzzy(table, { k: 2, columns: ['x', 'arm'], indices: [] });
    await expectError(() => predict(model, { x: [1] }), 'unknown-column', /The model names "arm"/);
    await expectError(() => predict(model, { x: [1, 2], arm: [1, 2] }), 'invalid-data', /1, 2.*"a", "b"/);
    await expectError(() => predict(model, { x: ['a', 'b'], arm: ['a', 'b'] }), 'not-numeric', /"x"/);
    await expectError(() => predict({ ...model, format: 99 }, table), 'later-format', /Upgrade/);
    await expectError(() => predict({ ...model, centers: [[1]] }, table), 'invalid-model', /"centers"/);
    await expectError(() => predict(table, model), 'invalid-model', /no Lacuna model/);
  });

  test('seen outside the fitted times meet curves that go on straight', async () => {
    const lines = [1, 2, 3, 4].flatMap((id) =>
      plain.times(6, (time) => ({ id, time, response: id < 4 ? time : -time })),
    );
    const { model } = await clusterTrajectories(lines, { k: 2 });
    const prediction = await predict(model, {
      id: [1, 2, 3],
      time: [100, -100, 2.5],
      response: [100, 100, 2.5],
    });
    expect([prediction.labels, codesOf(prediction)]).toEqual([[0, 1, 0], ['extrapolated']]);
    expectClose(prediction.certainty, [1, 1, 1]);
  });

  test('with a pattern of zeros that the fit never saw are still assigned', async () => {
    const { model, parameters } = await zeroInflated(simulate.lognormal({ zeroInflation: 0, rows: 200 }), {
      k: 2,
      exclude: ['truth'],
    });
    const high = Number(parameters.clusters[1].typical[0] > parameters.clusters[0].typical[0]);
    expect((await predict(model, { y1: [0, 0], y2: [500, 0], y3: [400, 0] })).labels).toEqual([high, 2]);
  });

  test('are assigned on the command line, with their ids as typed', () => {
    const folder = scratchFolder();
    lacuna(
      [
        'incomplete-fuzzy',
        '-',
        '--id',
        'patient',
        '--k',
        '2',
        '--columns',
        'x',
        '--class-column',
        'arm',
        '--out',
        folder,
      ],
      { input: toCsv({ patient: [...'1234567'], ...table }) },
    );
    const saved = join(folder, 'result.json');
    expect(lacuna(['predict', saved, '-'], { input: 'x,patient\n10,1.10\n' }).stdout).toMatch(
      /^id,cluster,certainty,class,membership_0,membership_1,atypical,notes\n1\.10,1,0\.99\d+,b,/,
    );
    writeFileSync(saved, readFileSync(saved).subarray(0, 500));
    expect(lacuna(['predict', saved, '-'], { input: 'x\n1\n' })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('not intact JSON'),
    });
  });
});
