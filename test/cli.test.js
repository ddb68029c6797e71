import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  symlinkSync,
  watch,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { impute, miFuzzy, simulate, toRows } from '../dist/index.js';
import { FIT_ONLY_FLAGS } from './support/checks.js';
import { WISCONSIN, inProject, readColumns } from './support/data.js';
import { CLI, lacuna, scratchFolder } from './support/programs.js';

const AIR = inProject('test/data/airquality.csv');
const QUICK = ['--k', '2', '--indices', 'xie-beni', '--imputations', '2', ...FIT_ONLY_FLAGS];

describe('mi-fuzzy', () => {
  test('says what it read and what it found', () => {
    const { status, stdout, stderr } = lacuna(['mi-fuzzy', WISCONSIN, '--exclude', 'sample']);
    expect(status).toBe(0);
    const lines = [
      'Read 699 rows and 11 columns',
      'Clustered 9 columns',
      'Set aside "class": it is text',
      'Missing: 0.25%',
      'Found 2 clusters',
    ];
    for (const line of lines) expect(stdout).toContain(line);
    expect(stderr).toContain('imputing');
  });

  test("prints the library's result and nothing else with --json, from a file, gzip or standard input", async () => {
    const flags = [
      '--k',
      '2..3',
      '--seed',
      '7',
      '--imputations',
      '2',
      '--select',
      'cross-validation',
      '--no-standardize',
      '--replicates',
      '2',
      '--bootstraps',
      '2',
      '--bounds',
      'ozone=0..',
      '--json',
    ];
    const options = {
      k: { min: 2, max: 3 },
      seed: 7,
      imputations: 2,
      select: 'crossValidation',
      standardize: false,
      replicates: 2,
      bootstraps: 2,
      bounds: { ozone: { min: 0 } },
    };
    const expected = await miFuzzy(readColumns(AIR), options);
    const packed = join(scratchFolder(), 'air.csv.gz');
    writeFileSync(packed, gzipSync(readFileSync(AIR)));
    for (const file of [AIR, packed, '-']) {
      expect(JSON.parse(lacuna(['mi-fuzzy', file, ...flags], { input: readFileSync(AIR) }).stdout)).toEqual(
        expected,
      );
    }
  });

  test('writes the result and the clusters with --out', () => {
    const out = join(scratchFolder(), 'new', 'folder');
    expect(lacuna(['mi-fuzzy', AIR, ...QUICK, '--out', out]).status).toBe(0);
    const { ids, labels, certainty, memberships } = JSON.parse(
      readFileSync(join(out, 'result.json'), 'utf8'),
    );
    const shares = (c) => memberships.map((row) => row[c]);
    expect(readColumns(join(out, 'clusters.csv'))).toEqual({
      id: ids,
      cluster: labels,
      certainty,
      membership_0: shares(0),
      membership_1: shares(1),
    });
    expect(readdirSync(out)).toEqual(['clusters.csv', 'figures', 'report.html', 'result.json', 'tables']);
  });

  test('a saved result is drawn again with names, without its data or a refit', () => {
    const out = scratchFolder();
    lacuna(['mi-fuzzy', WISCONSIN, ...QUICK, '--outcome', 'class', '--out', out]);
    const saved = readFileSync(join(out, 'result.json'), 'utf8');
    expect(
      lacuna(['report', join(out, 'result.json'), '--cluster-names', 'Low,High', '--reference', '1']).status,
    ).toBe(0);
    expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain('against High');
    expect(readFileSync(join(out, 'figures/sizes.svg'), 'utf8')).toContain('>Low<');
    expect(readFileSync(join(out, 'result.json'), 'utf8')).toBe(saved);
    expect(lacuna(['mi-fuzzy', WISCONSIN, ...QUICK, '--out', out]).stdout).toMatch(
      /Not from this run.*figures\/outcome\.svg/,
    );
    expect(lacuna(['report', WISCONSIN, '--out', out])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/not intact JSON/),
    });
  });

  test.each([
    ['mi-fuzzy', QUICK],
    ['impute', []],
  ])('gives the report of %s its title and units', (command, flags) => {
    const out = scratchFolder();
    lacuna([command, AIR, ...flags, '--out', out, '--title', 'Air & sun', '--units', 'Ozone=ppb']);
    expect(readFileSync(join(out, 'report.html'), 'utf8')).toMatch(/<h1>Air &#38; sun<[^]*Ozone \(ppb\)/);
  });

  test('does not pass control characters from the data to the terminal', () => {
    const { stdout } = lacuna(['mi-fuzzy', '-', '--k', '2'], { input: 'a\x1b[2Jb\n1\n2\n9\n' });
    expect(stdout).toContain('[2Jb');
    expect(stdout).not.toContain('\x1b');
  });
});

describe('impute', () => {
  test("prints mice's long layout, which mi-fuzzy reads", async () => {
    const path = join(scratchFolder(), 'long.csv');
    writeFileSync(path, lacuna(['impute', AIR, '--imputations', '2', '--round']).stdout);
    const air = readColumns(AIR);
    const { tables } = await impute(air, { imputations: 2, round: true });
    const expected = [air, ...tables].flatMap((table, number) =>
      toRows(table).map((row, at) => ({ '.imp': number, '.id': at + 1, ...row })),
    );
    expect(toRows(readColumns(path))).toEqual(expected);
    expect(
      JSON.parse(lacuna(['mi-fuzzy', path, '--k', '2', ...FIT_ONLY_FLAGS, '--json']).stdout).imputation,
    ).toMatchObject({
      imputer: 'supplied',
      imputations: 2,
    });
  });

  test('takes --json and --out', () => {
    const out = scratchFolder();
    const { stdout } = lacuna(['impute', AIR, '--imputations', '2', '--json', '--out', out]);
    expect(JSON.parse(stdout).tables).toHaveLength(2);
    expect(readFileSync(join(out, 'result.json'), 'utf8')).toBe(stdout);
    expect(readColumns(join(out, 'imputed.csv')).Ozone).toHaveLength(3 * 153);
  });
});

describe('simulate and reshape', () => {
  test("simulate prints the library's data", () => {
    const path = join(scratchFolder(), 'trial.csv');
    const flags = [
      'simulate',
      'trial',
      '--rows',
      '40',
      '--missing',
      '0.2',
      '--mechanism',
      'mnar',
      '--seed',
      '5',
    ];
    const expected = simulate.trial({ rows: 40, missing: 0.2, mechanism: 'MNAR', seed: 5 });
    expect(JSON.parse(lacuna([...flags, '--json', '--out', path]).stdout)).toEqual(toRows(expected));
    expect(readColumns(path)).toEqual(expected);
    expect(lacuna(flags).stdout).toBe(readFileSync(path, 'utf8'));
    expect(
      lacuna(['simulate', 'remove-cells', '-', '--missing', '1'], { input: 'id,x\n01,5\n' }).stdout,
    ).toBe('id,x\n01,\n');
  });

  test('reshape goes long and back', () => {
    const wide = 'id,bp_0,bp_6\n007,140,\n008,130,125.5\n';
    const long = lacuna(['reshape', 'long', '-'], { input: wide }).stdout;
    expect(long).toBe('id,time,bp\n007,0,140\n007,6,\n008,0,130\n008,6,125.5\n');
    expect(lacuna(['reshape', 'wide', '-'], { input: long }).stdout).toBe(wide);
  });

  test.each([
    ['America/New_York', 'en_US.UTF-8'],
    ['Pacific/Apia', 'tr_TR.UTF-8'],
  ])('counts do not depend on the time zone %s or the locale %s', (TZ, LC_ALL) => {
    // New York's clocks went forward on 14 March 2021.
    const input = 'ID,time,kind\na,2021-03-13 12:00,I\na,2021-03-14 12:00,i\na,15MAR21:11:59:59,i\n';
    const { stdout } = lacuna(['reshape', 'events', '-', '--event', 'KIND', '--period', 'day'], {
      input,
      env: { ...process.env, TZ, LC_ALL },
    });
    expect(stdout).toBe('ID,I_1,I_2,i_1,i_2\na,1,0,0,2\n');
  });
});

describe('failures', () => {
  test.each([
    [['mi-fuzzy', 'nowhere.csv'], /"nowhere.csv": there is no such file/],
    [['mi-fuzzy', AIR, '--burn-in', '0'], /--burn-in must be a whole number/],
    [['mi-fuzzy', AIR, '--k', 'many'], /must be a number/],
    [['mi-fuzzy', AIR, '--exlude', 'Day'], /Did you mean --exclude/],
    [['mi-fuzzy', AIR, '--exclude', 'Ozon'], /Did you mean "Ozone"/],
    [['mi-fuzzy', AIR, '--out', AIR], /is not a folder/],
    [['simulate', 'cubes'], /unknown command/],
    [[], /Usage/],
  ])('%j exits with 2 and a message', (args, message) => {
    const { status, stdout, stderr } = lacuna(args);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
  });

  test('--help and --version exit with 0', () => {
    expect(lacuna(['mi-fuzzy', '--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('--imputations'),
    });
    expect(lacuna(['--version'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/),
    });
  });

  test('the input is never overwritten, under any name', () => {
    const folder = scratchFolder();
    const input = join(folder, 'clusters.csv');
    copyFileSync(AIR, input);
    symlinkSync(input, join(folder, 'link.csv'));
    for (const args of [
      ['mi-fuzzy', join(folder, 'link.csv'), '--out', folder],
      ['impute', input, '--out', input],
    ]) {
      expect(lacuna(args)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('it is the input file'),
      });
    }
    expect(readFileSync(input)).toEqual(readFileSync(AIR));
  });

  test('if one file cannot be written, none is replaced', () => {
    const out = scratchFolder();
    writeFileSync(join(out, 'result.json'), 'earlier');
    mkdirSync(join(out, 'clusters.csv'));
    expect(lacuna(['mi-fuzzy', AIR, ...QUICK, '--out', out]).status).toBe(2);
    expect(readFileSync(join(out, 'result.json'), 'utf8')).toBe('earlier');
  });

  test('Ctrl-C during a write leaves the earlier file, and no part of the new one', async () => {
    const out = scratchFolder();
    writeFileSync(join(out, 'data.csv'), 'earlier');
    const child = spawn(process.execPath, [CLI, 'simulate', 'blobs', '--rows', '500000', '--out', out]);
    const watcher = watch(out).once('change', () => child.kill('SIGINT'));
    const [, signal] = await once(child, 'exit');
    watcher.close();
    expect([signal, readdirSync(out), readFileSync(join(out, 'data.csv'), 'utf8')]).toEqual([
      'SIGINT',
      ['data.csv'],
      'earlier',
    ]);
  });
});
