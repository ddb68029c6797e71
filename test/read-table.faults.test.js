// Files that other programs write, and that a reader easily gets wrong without a word.
import { closeSync, existsSync, openSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { toRows } from '../dist/index.js';
import { readTable, toCsv } from '../dist/io.js';
import { expectError, fc } from './support/checks.js';
import { lacuna } from './support/programs.js';
import { workbook } from './support/workbook.js';

const rowsOf = async (...input) => toRows(await readTable(...input));
const styled = (codes, values) =>
  workbook(
    {
      Data: [
        codes.map((_, j) => `c${j}`),
        values.map((value, j) => ({ attributes: `s="${j}"`, xml: `<v>${value}</v>` })),
      ],
    },
    {
      parts: {
        'xl/styles.xml':
          `<styleSheet><numFmts>${codes.map((code, j) => (typeof code === 'string' ? `<numFmt numFmtId="${164 + j}" formatCode="${code}"/>` : '')).join('')}</numFmts>` +
          `<cellXfs>${codes.map((code, j) => `<xf numFmtId="${typeof code === 'string' ? 164 + j : code}"/>`).join('')}</cellXfs></styleSheet>`,
      },
    },
  );

test('every member of a gzip file is read, wherever it was parted', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.nat(40), { maxLength: 4 }),
      fc.nat(12),
      fc.constantFrom(0, 9),
      async (cuts, padding, level) => {
        // Stored as they are, these bytes look like the start of a member.
        const text = Buffer.from(
          'a,b\n1,x\x1f\x8b\x08\x01y\n2,zzzzzzzzzzzzzzzz\x1f\x8b\x08\x01\n3,w\n',
          'latin1',
        );
        const ends = [0, ...cuts.sort((a, b) => a - b), text.length];
        const members = ends.slice(1).map((end, at) => gzipSync(text.subarray(ends[at], end), { level }));
        const packed = Buffer.concat([...members, Buffer.alloc(padding)]);
        expect(await rowsOf(packed)).toEqual(await rowsOf(text));
        await expectError(
          () => readTable(Buffer.concat([members[0], members[0].subarray(1)])),
          'unreadable-file',
          /damaged/,
        );
      },
    ),
    { numRuns: 30 },
  ));

test('every kind of date and time in a workbook is one', async () => {
  const cases = [
    [21, 0.3541666666666667, '08:30:00'],
    [45, 0.001, '00:01:26'],
    [46, 1.5, '36:00:00'],
    ['[h]:mm', 2.25, '54:00:00'],
    ['h:mm AM/PM', 44166.75, '2020-12-01T18:00:00'],
    ['mmmm', 44166, '2020-12-01'],
    ['[$-409]mmm', 43862, '2020-02-01'],
    [14, 1, '1900-01-01'],
    [14, 59, '1900-02-28'],
    [14, 61, '1900-03-01'],
    ['0.00E+00', 2.5, 2.5],
    ['General', 3, 3],
    ['[Red]0.0\\m', 4, 4],
  ];
  const [row] = await rowsOf(styled(...[0, 1].map((part) => cases.map((each) => each[part]))));
  expect(Object.values(row)).toEqual(cases.map((each) => each[2]));
});

test('a workbook keeps rare characters, drops reading aids, and follows its relationships', async () => {
  const inline = (xml) => ({ attributes: 't="inlineStr"', xml: `<is>${xml}</is>` });
  const bytes = workbook({
    Data: [
      ['id', 'x'],
      [inline('<t>&#134071;&#x1F600;&amp;lt;</t>'), inline('<t>東京</t><rPh><t>トウキョウ</t></rPh>')],
    ],
  });
  const expected = [{ id: '𠮷😀&lt;', x: '東京' }];
  expect(await rowsOf(bytes)).toEqual(expected);
  const moved = Object.entries(unzipSync(bytes)).map(([path, part]) => [
    path.replace(/^xl/, 'book').replace('workbook', 'main'),
    part,
  ]);
  const links = (type, target) => strToU8(`<Relationship Type="x/${type}" Target="${target}"/>`);
  const own = Object.fromEntries(moved);
  own['_rels/.rels'] = links('officeDocument', '/book/main.xml');
  own['book/_rels/main.xml.rels'] = Buffer.concat([
    own['book/_rels/main.xml.rels'],
    links('sharedStrings', '../book/sharedStrings.xml'),
  ]);
  expect(await rowsOf(zipSync(own))).toEqual(expected);
});

test('a workbook with a changed digit fails its checksum', async () => {
  const stored = Buffer.from(zipSync(unzipSync(workbook({ Data: [['x'], [1234]] })), { level: 0 }));
  expect(await rowsOf(stored)).toEqual([{ x: 1234 }]);
  stored.write('7', stored.indexOf('<v>1234') + 3);
  await expectError(() => readTable(stored), 'unreadable-file', /damaged/);
});

test.each([
  ['text', `${'a,'.repeat(3e6)}a\n1`],
  ['JSON', `[[${'1,'.repeat(1e5)}1]]`],
])('far too many columns of %s are refused', (_, text) =>
  expectError(() => readTable(text), 'too-large', /20,000 columns/),
);

test('what the reader noticed comes with a later error', () => {
  const input = workbook({ Cover: [['Exported from the registry'], ['today']], Data: [['x'], [1]] });
  const { status, stderr } = lacuna(['mi-fuzzy', '-', '--columns', 'x'], { input });
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/"x"[^]*sheet "Cover"[^]*"Data" not. Choose another with --sheet/),
  ]);
});

test('signs alone are no formula, and the guard can be turned off', () => {
  const data = { x: ['+', '+++', '-', '+/-', '-a', '=1'] };
  expect(toCsv(data)).toBe(`x\n+\n+++\n-\n+/-\n"'-a"\n"'=1"\n`);
  const { stdout } = lacuna(['simulate', 'remove-cells', '-', '--missing', '0', '--no-formula-guard'], {
    input: 'x,y\n=1,2\n-a,3\n',
  });
  expect(stdout).toBe('x,y\n=1,2\n-a,3\n');
});

test.each([[['-99,9']], [[-99.9]], [['-99', '9']]])(
  'the code %j matches -99,9 by value, and leaves 9 alone',
  async (na) => {
    expect(await rowsOf('a;b\n1,5;9\n-99,9;3\n', { na })).toEqual([
      { a: 1.5, b: 9 },
      { a: null, b: 3 },
    ]);
  },
);

test.each([
  '{"a":{"0":1,"1":2},"b":{"0":1.5,"1":null}}',
  '{"columns":["a","b"],"index":[0,1],"data":[[1,1.5],[2,null]]}',
  '{"0":{"a":1,"b":1.5},"1":{"a":2,"b":null}}',
])('pandas wrote %s', async (text) => {
  expect(await rowsOf(text)).toEqual([
    { a: 1, b: 1.5 },
    { a: 2, b: null },
  ]);
});

test('a row of units is skipped, and a note as wide as the table is named', async () => {
  const body = '1,120,70\n2,135,81\n';
  const table = await readTable(`id,sbp,weight\n,mmHg,kg\n${body}`);
  expect([toRows(table)[0], table.notes]).toEqual([
    { id: 1, sbp: 120, weight: 70 },
    ['the units in line 2 skipped'],
  ]);
  const noted = `Exported by,the registry,in May\nid,sbp,weight\n${body}`;
  await expectError(() => readTable(noted), 'ambiguous-value', /line 2 has words.*set `skip` to 1/);
  expect(await rowsOf(noted, { skip: 1 })).toEqual(toRows(table));
});

test.skipIf(!existsSync('/dev/full'))('a full disk is named', () => {
  const full = openSync('/dev/full', 'w');
  const { status, stderr } = lacuna(['simulate', 'blobs'], { stdio: ['ignore', full, 'pipe'] });
  closeSync(full);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/no space is left/)]);
});

test('text without quotes, which is read in place, gives what the general parser gives', async () => {
  const cell = fc.oneof(
    { weight: 6, arbitrary: fc.integer({ min: -30, max: 30 }).map(String) },
    { weight: 3, arbitrary: fc.double({ noNaN: true, noDefaultInfinity: true }).map(String) },
    fc.constantFrom(
      '',
      ' ',
      'NA',
      '-',
      '-0',
      '007',
      '1.',
      '.5',
      '1,5',
      '1.234',
      '2e3',
      '1e',
      ' 4 ',
      'é',
      '\u00a0',
      'x',
    ),
  );
  const row = fc.oneof(
    { weight: 30, arbitrary: fc.array(cell, { minLength: 3, maxLength: 3 }) },
    fc.array(cell, { maxLength: 5 }),
  );
  const outcome = (text, delimiter) =>
    readTable(text, { delimiter, header: true, na: [-9] }).catch(({ code, message }) => ({ code, message }));
  let tables = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 1 }), fc.constantFrom(';', '\t'), async (rows, delimiter) => {
      const text = (last) => [['id', 'a', last], ...rows].map((each) => `${each.join(delimiter)}\n`).join('');
      const general = await outcome(text('"b"'), delimiter);
      expect(await outcome(text('b'), delimiter)).toEqual(general);
      if (general.kind === 'table') tables++;
    }),
    { numRuns: 400 },
  );
  expect(tables).toBeGreaterThan(200);
});

test.each([0, 1, 2, 3])('a long UTF-8 file keeps every character, shifted by %i bytes', async (shift) => {
  const names = Array.from({ length: 70_000 }, () => '\u{1F600}\u{1F601}€');
  const rows = await rowsOf(strToU8(`${'n'.repeat(1 + shift)}\n${names.join('\n')}\n`));
  expect(rows.flatMap(Object.values)).toEqual(names);
});
