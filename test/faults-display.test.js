// What summaries, tables and figures say must not claim more than the result holds.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { latentClasses } from '../dist/index.js';
import { plots, report } from '../dist/report.js';
import { fc } from './support/checks.js';
import { faultFile, hasShared, inProject, shared } from './support/data.js';
import { CLI, lacuna, scratchFolder } from './support/programs.js';

/** The summary of a command, and a reader of the files that it wrote. */
function run(...args) {
  const folder = scratchFolder();
  const { stdout, stderr, status } = lacuna([...args, '--bootstraps', '0', '--out', folder]);
  expect(status, stderr).toBe(0);
  return { stdout, file: (name) => readFileSync(join(folder, name), 'utf8') };
}

const textsOf = (svg) => [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map(([, text]) => text);

test('fits that were given up are marked wherever they are shown', () => {
  const { stdout, file } = run('zero-inflated', faultFile('abandoned-fits.csv.gz'), '--exclude', 'truth');
  const result = JSON.parse(file('result.json'));
  const unfinished = result.fits.filter(({ converged }) => !converged);
  const bestAt = (k) => result.fits.filter((fit) => fit.k === k).sort((a, b) => b.bic - a.bic)[0];
  const ks = result.selection.map(({ k }) => k).filter((k) => !bestAt(k).converged);
  expect(ks.length).toBeGreaterThan(0);
  expect(result.fits.filter(({ abandoned }) => abandoned)).toEqual(unfinished);
  expect(result.selection.filter(({ abandoned }) => abandoned).map(({ k }) => k)).toEqual(ks);

  const marked = (text) => [...text.matchAll(/[ >](\d) †/g)].map(([, k]) => Number(k));
  expect(marked(stdout)).toEqual(ks);
  expect(stdout).toMatch(/† marks a fit that was given up/);
  expect(marked(file('report.html'))).toEqual(ks);
  const [head, ...rows] = file('tables/fits.csv').trim().split(/\r?\n/);
  expect(head).toMatch(/,abandoned$/);
  expect(rows.filter((row) => /true$/i.test(row)).map((row) => parseInt(row))).toEqual(ks);
  expect(textsOf(file('figures/bic.svg')).filter((text) => text.endsWith('†'))).toHaveLength(
    unfinished.length,
  );
  expect(file('report.html')).toContain('A hollow point marks a fit that was given up');

  for (const row of [...result.fits, ...result.selection]) delete row.abandoned;
  expect(marked(report(result))).toEqual(ks);
});

describe('where the test for groups could not run, the headline says so', () => {
  test.skipIf(!hasShared).each(['sleepstudy', 'bodyweight'])('%s', (name) => {
    const { stdout, file } = run('trajectories', shared(`real-visits/${name}.csv`));
    for (const text of [stdout, file('report.html')]) {
      expect(text).toContain('The groups are untested');
      expect(text).not.toMatch(/Found \d/);
    }
  });

  test('a table of twelve rows', async () => {
    const x = Array.from({ length: 12 }, (_, row) => 20 * (row % 2) + row / 7);
    expect(report(await latentClasses({ x }, { k: 2, bootstraps: 0 }))).toContain('The groups are untested');
  });
});

test.skipIf(!hasShared)('parameters on a log scale are said to be so', () => {
  const { stdout, file } = run('growth-mixture', shared('real-visits/epilepsy.csv'), '--k', '1');
  for (const text of [stdout, file('report.html')]) {
    expect(text).toContain('The coefficients of response are on the log scale');
    expect(text).not.toMatch(/results are in the data/);
  }
  expect(file('tables/parameters.csv')).toContain('on the log scale');
});

test('the time axis shows the times of the numbers at risk, written out', () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(0.001, 0.25, 1, 2.5, 30, 365, 86_400),
      fc.integer({ min: 1, max: 9 }),
      async (unit, step) => {
        const column = (cell) => Array.from({ length: 40 }, (_, row) => cell(row));
        const data = {
          x: column((row) => 20 * (row % 2) + row / 13),
          years: column((row) => unit * step * (1 + row)),
          died: column((row) => Number(row % 3 > 0)),
        };
        const result = await latentClasses(data, {
          k: 2,
          starts: 2,
          structure: false,
          bootstraps: 0,
          survival: ['years', 'died'],
        });
        const texts = textsOf(plots(result).find(({ name }) => name === 'kaplan-meier').svg);
        expect(texts).toEqual(expect.arrayContaining(result.survival.riskTimes.map(String)));
        expect(texts.join(' ')).not.toMatch(/\de[+−-]\d/);
      },
    ),
    { numRuns: 10 },
  ));

describe.skipIf(process.platform !== 'linux')('under a limit on virtual memory', () => {
  const limited = (gigabytes, ...flags) =>
    spawnSync(
      'sh',
      [
        '-c',
        `ulimit -v ${gigabytes * 1024 * 1024} && exec "$@"`,
        'sh',
        process.execPath,
        ...flags,
        CLI,
        'latent-classes',
        inProject('test/data/iris.csv'),
        '--k',
        '2',
        '--workers',
        '4',
      ],
      { encoding: 'utf8' },
    );

  test('the error names the limit and the flag', () => {
    const { stdout, stderr, status } = limited(8);
    // Where V8 has no trap handler, or does without it, there is nothing to explain.
    if (status === 0) return expect(stdout).toContain('Found 2 classes');
    expect(stderr).toMatch(/limited to 8 GB here \(ulimit -v\).*--disable-wasm-trap-handler/);
    expect(stderr).not.toContain('SIMD');
  });

  test.each([[8, '--disable-wasm-trap-handler'], [22], [40]])(
    'of %i GB, a job starts only the workers that fit',
    (...args) => {
      expect(limited(...args).stdout).toContain('Found 2 classes');
    },
  );
});
