// SPSS, Stata, SAS and Parquet files. Those in test/data/formats hold one table, as other programs wrote it.
import { readFileSync, readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { latentClasses, toRows } from '../dist/index.js';
import { readTable } from '../dist/io.js';
import { report } from '../dist/report.js';
import { expectError, fc, unlessRefused } from './support/checks.js';
import { hasShared, inProject, shared } from './support/data.js';

const own = (name) => readFileSync(inProject(`test/data/formats/${name}`));
const cellsOf = (table, name) => toRows(table).map((row) => row[name]);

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
  expect(report(result)).toMatch(/Body weight (&lt;|&#60;)kg/);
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
