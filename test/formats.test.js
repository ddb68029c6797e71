// SPSS, Stata, SAS and Parquet files. Those in test/data/formats hold one table, as other programs wrote it.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { latentClasses, toRows } from '../dist/index.js';
import { readTable } from '../dist/io.js';
import { report } from '../dist/report.js';
import { expectError, fc, unlessRefused } from './support/checks.js';
import { hasShared, inProject, shared } from './support/data.js';
import { hasHaven, scratchFolder } from './support/programs.js';

const own = (name) => readFileSync(inProject(`test/data/formats/${name}`));
const cellsOf = (table, name) => toRows(table).map((row) => row[name]);

describe.skipIf(!hasHaven)('every cell is what haven reads', () => {
  const clock = (text) => text.split(':').reduce((sum, part) => 60 * sum + Number(part), 0);
  const asHaven = {
    date: (text) => Date.parse(text) / 86_400_000,
    moment: (text) => Date.parse(text.includes('T') ? `${text}Z` : text) / 1000,
    clock,
  };

  async function expectHaven(...args) {
    const options = { encoding: 'utf8', maxBuffer: 1e9, env: { ...process.env, LC_ALL: 'C.UTF-8' } };
    const files = execFileSync('Rscript', [inProject('test/support/haven.R'), ...args], options)
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    for (const { file, columns } of files) {
      const [coded, named] = await Promise.all(
        [false, true].map((valueLabels) => readTable(readFileSync(file), { valueLabels })),
      );
      const [codedRows, namedRows] = [toRows(coded), toRows(named)];
      expect(
        coded.columns.map(({ name, label = '' }) => [name, label]),
        file,
      ).toEqual(columns.map(({ name, label }) => [name, label]));
      columns.forEach(({ name, kind, cells, codes, names }, j) => {
        // haven gives the row that this file marks as deleted.
        const deleted = basename(file).includes('with_deleted')
          ? columns[0].cells.findIndex((cell, row) => cell !== codedRows[row]?.[columns[0].name])
          : -1;
        const expected = cells
          .filter((_, row) => row !== deleted)
          .map((cell) => (kind in asHaven && cell !== null ? Math.round(1000 * cell) / 1000 : cell));
        const found = codedRows.map((row) =>
          row[name] === null || !(kind in asHaven)
            ? row[name]
            : typeof row[name] === 'string'
              ? asHaven[kind](row[name])
              : `the number ${row[name]}`,
        );
        expect(found, `${file}: ${name}`).toEqual(expected.map((cell) => (cell === 0 ? 0 : cell)));
        if (named.columns[j].kind === 'text' && codes.length > 0)
          expect(
            namedRows.map((row) => row[name]),
            `${file}: ${name}`,
          ).toEqual(
            expected.map((cell) => (cell === null ? null : (names[codes.indexOf(cell)] ?? String(cell)))),
          );
      });
    }
    return files.length;
  }

  test('in seeded tables that it writes in each format', async () => {
    expect(await expectHaven('write', scratchFolder())).toBe(72);
  });

  test.skipIf(!hasShared)('in the files of other test suites', async () => {
    const files = readdirSync(shared('formats'), { recursive: true }).filter((path) => path.includes('.'));
    expect(await expectHaven('read', ...files.map((path) => join(shared('formats'), path)))).toBe(44);
    expect(
      (await readTable(readFileSync(shared('formats/parso/all_rand_normal_with_deleted.sas7bdat')))).rowCount,
    ).toBe(36);
  });
});

const SAME = readdirSync(inProject('test/data/formats')).filter(
  (name) => name.startsWith('visits.') && name !== 'visits.csv',
);

test.each(SAME)('%s gives the rows and the result of the CSV, gzipped too', async (name) => {
  const [table, csv] = [await readTable(own(name)), await readTable(own('visits.csv'))];
  expect(toRows(table)).toEqual(toRows(csv));
  expect(toRows(await readTable(gzipSync(own(name))))).toEqual(toRows(csv));
  const fit = async (data) => {
    const { description, ...rest } = await latentClasses(data, {
      k: 2,
      starts: 2,
      bootstraps: 0,
      structure: false,
    });
    return { ...rest, description: description.columns };
  };
  // Where the sites are value labels they have the order of their codes, which text cannot declare.
  if (/\.(z?sav|dta)$/.test(name)) csv.columns[3].order = ['Köln', 'Łódź', 'York'];
  expect(await fit(table)).toEqual(await fit(csv));
});

test('a labelled code is a level, a measurement stays a number, and variable labels reach the report', async () => {
  const table = await readTable(own('labels.sav'));
  expect(toRows(table).slice(0, 4)).toEqual([
    { sex: 'Male', pain: 1, weight: 71.5, twin: 'Same (1)' },
    { sex: 'Female', pain: 3, weight: null, twin: 'Same (2)' },
    { sex: null, pain: 5, weight: 888, twin: 'Same (1)' },
    { sex: 'Female', pain: 2, weight: 64, twin: 'Same (2)' },
  ]);
  expect(table.warnings).toMatchObject([
    { code: 'likely-sentinel', message: expect.stringMatching(/888 for "Refused"/) },
  ]);
  expect(
    cellsOf(await readTable(own('labels.sav'), { valueLabels: false, na: [888] }), 'sex').slice(0, 3),
  ).toEqual([1, 2, null]);
  const result = await latentClasses(table, { k: 1, structure: false });
  expect(report(result)).toMatch(/Body weight (&lt;|&#60;)kg.*\[weight\]/);
});

test("Parquet's own types", async () => {
  expect(toRows(await readTable(own('types.parquet')))).toEqual([
    {
      big: '9007199254740993',
      small: 7,
      price: 12.34,
      flag: 'TRUE',
      at: '08:30:00',
      when: '2020-04-27T15:43:00.250',
      kind: 'b',
      none: null,
    },
    { big: '1', small: null, price: null, flag: 'FALSE', at: null, when: null, kind: 'a', none: null },
  ]);
});

test.each([
  ['an unknown old Stata', () => Buffer.from([106, 2, 1, 0, 0, 0]), /Stata file of release 106/],
  ['a later Stata', () => Buffer.from('<stata_dta><header><release>130</release>'), /release 130/],
  ['CPORT', () => Buffer.from('**COMPRESSED** **COMPRESSED**'), /PROC CPORT/],
  [
    'a catalog',
    () => Buffer.from(`${'\0'.repeat(12)}\xc2\xea\x81\x63\xb3\x14\x11\xcf`, 'latin1'),
    /SAS catalog/,
  ],
])('%s is refused by name', (_, make, message) =>
  expectError(() => readTable(make()), 'unreadable-file', message),
);

test('a header that claims too much is refused before any memory is taken', async () => {
  const patched = (name, at, value) => {
    const bytes = Buffer.from(own(name));
    bytes.writeUInt32LE(value, typeof at === 'string' ? bytes.indexOf(at) + at.length : at);
    return bytes;
  };
  await expectError(() => readTable(patched('visits.sav', 80, 2e9)), 'too-large', /16,000,000 rows/);
  await expectError(() => readTable(patched('visits.dta', '<N>', 2e9)), 'too-large', /16,000,000 rows/);
  await expectError(
    () => readTable(patched('visits.sav', 80, 1e7)),
    'unreadable-file',
    /60 rows of the 10,000,000/,
  );
  await expectError(() => readTable(patched('visits.dta', '<N>', 1e7)), 'unreadable-file', /past its end/);
});

test('a transport file with two data sets says so, and gives either', async () => {
  const one = own('visits.xpt');
  const both = Buffer.concat([
    one,
    Buffer.from(one.subarray(240).toString('latin1').replace('visits  ', 'others  '), 'latin1'),
  ]);
  const table = await readTable(both);
  expect([table.rowCount, table.warnings[0].code]).toEqual([60, 'other-sheets']);
  expect((await readTable(both, { sheet: 'others' })).rowCount).toBe(60);
});

describe.each([
  ...SAME.map((name) => [name, () => own(name)]),
  ...(hasShared
    ? [
        'pyreadstat/sample_bincompressed.sas7bdat',
        'parso/mix_data_with_longchar.sas7bdat',
        'pyreadstat/test_width.sav',
      ]
    : []
  ).map((name) => [name, () => readFileSync(shared(`formats/${name}`))]),
])('%s', (name, load) => {
  const bytes = load();

  test('once cut, is an error or the whole table', async () => {
    const whole = toRows(await readTable(bytes));
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 32, max: bytes.length - 1 }), async (length) => {
        const table = await unlessRefused(() => readTable(bytes.subarray(0, length)));
        // Version 5 does not count its rows, so a cut where a row and a record both end cannot be seen.
        if (table && !(name.endsWith('.xpt') && length % 80 === 0)) expect(table.rowCount).toBe(whole.length);
      }),
      { numRuns: 150 },
    );
  });

  test('with bytes changed, is a table or an error that blames the file', () => {
    // Most of a SAS file is padding.
    const places = [...bytes.keys()].filter((at) =>
      bytes.subarray(Math.max(0, at - 8), at + 8).some(Boolean),
    );
    const change = fc.tuple(
      fc.nat(places.length - 1),
      fc.oneof(fc.nat(255), fc.constantFrom(0, 127, 128, 255)),
    );
    return fc.assert(
      fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 4 }), async (changes) => {
        const damaged = Buffer.from(bytes);
        for (const [at, value] of changes) damaged[places[at]] = value;
        const table = await unlessRefused(() => readTable(damaged));
        for (const column of table?.columns ?? [])
          expect((column.values ?? column.codes).length).toBe(table.rowCount);
      }),
      { numRuns: 300 },
    );
  });
});
