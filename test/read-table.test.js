import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { miFuzzy, toRows } from '../dist/index.js';
import { readTable } from '../dist/io.js';
import { FIT_ONLY, codesOf, expectError } from './support/checks.js';
import { hasShared, shared } from './support/data.js';
import { STYLE, workbook } from './support/workbook.js';

const read = async (contents, options) => toRows(await readTable(contents, options));
const column = async (contents, options) => (await read(contents, options)).map((row) => row.x);
const quick = { ...FIT_ONLY, k: 2, indices: [], imputations: 2 };
const use = async (contents, options, fitOptions) =>
  miFuzzy(await readTable(contents, options), { ...quick, ...fitOptions });

describe.skipIf(!hasShared)('one table as different programs save it', () => {
  const input = (name) => readFileSync(shared(`inputs/${name}`));

  test.each([
    ['r-row-names.csv'],
    ['semicolon-decimal-comma.csv'],
    ['sas-dots.txt'],
    ['title-and-empty-rows.csv'],
    ['excel-unicode-text.txt'],
    ['workbook.xlsx'],
    ['sentinel-minus-99.csv', { na: [-99] }],
  ])('%s gives exactly the result of clean.csv', async (name, options) => {
    expect(await read(input(name), options)).toEqual(await read(input('clean.csv')));
    const result = await use(input(name), options);
    expect(result).toStrictEqual(await use(input('clean.csv')));
    expect(result.ids.slice(0, 2)).toEqual(['0001', '0002']);
  });

  test('−99 without `na` gets a warning', async () => {
    const { warnings } = await use(input('sentinel-minus-99.csv'));
    expect(warnings).toContainEqual({
      code: 'likely-sentinel',
      message: expect.stringMatching(/"insulin" has -99/),
    });
  });

  test('stray text is an error, but only if its column is used', async () => {
    await expectError(() => use(input('stray-text.csv')), 'not-numeric', /"insulin".*line 8 has "<15"/);
    expect((await use(input('stray-text.csv'), {}, { exclude: ['insulin'] })).variables).toHaveLength(7);
  });
});

describe('layout', () => {
  const expected = [
    { id: 'a', x: 1, y: 2.5 },
    { id: 'b', x: 3, y: null },
  ];

  test.each([
    ['titles and empty lines', 'Export of 3 May\n\nSite 4, visit 1\nid,x,y\n\na,1,2.5\n,,\nb,3,\n\n'],
    ['a padded title of two cells', 'Exported:,3 May,\nid,x,y\na,1,2.5\nb,3,\n'],
    ['titles with commas above decimal commas', 'Site 4, visit 1\nBerlin, May\nid;x;y\na;1,0;2,5\nb;3,0;\n'],
    ['a comment', '# made by a script\nid,x,y\na,1,2.5\nb,3,\n'],
    ['empty columns', ',id,,x,y,\n,a,,1,2.5,\n,b,,3,,\n'],
    ['a delimiter after each row', 'id,x,y\na,1,2.5,\nb,3,,\n'],
    ['stray spaces', ' id , x ,y\u00a0\n a ,  1, "2.5"\nb,3 , \n'],
    ["Excel's sep line", 'sep=;\r\nid;x;y\r\na;1;2,5\r\nb;3;\r\n'],
    ["pandas' index", ',id,x,y\n0,a,1,2.5\n1,b,3,\n'],
    ["R's write.table", '"id"\t"x"\t"y"\n"1"\t"a"\t1\t2.5\n"2"\t"b"\t3\tNA\n'],
    ['mixed line endings and Ctrl-Z', 'id|x|y\ra|1|2.5\r\nb|3|\n\x1a'],
    ['JSON rows', '[{"id":"a","x":1,"y":2.5},{"id":"b","x":"3"}]'],
    ['JSON columns', '{"id":["a","b"],"x":[1,3],"y":[2.5,NaN]}'],
    ['wrapped JSON rows', '{"total":2,"data":[{"id":"a","x":1,"y":2.5},{"id":"b","x":3,"y":null}]}'],
    ['JSON lists', '[["id","x","y"],["a",1,2.5],["b",3,null]]'],
    ['JSON Lines', '{"id":"a","x":1,"y":2.5}\r\n\r\n{"x":3,"id":"b","y":"NA"}\r\n'],
  ])('%s', async (_, text) => expect(await read(text)).toEqual(expected));

  test('what was skipped is noted', async () => {
    const { notes } = await readTable('My title\nid;x\n\na;1,5\n');
    expect(notes).toEqual([
      'delimiter ";"',
      '1 line above the header skipped ("My title")',
      'decimal comma',
      '1 empty line skipped',
    ]);
  });

  test('row names that say something are kept, and never clustered', async () => {
    const text = '"","x"\n"7",1\n"12",2\n"31",9\n';
    expect((await use(text)).variables).toEqual(['x']);
    expect((await use(text, {}, { id: 'row.names' })).ids).toEqual(['7', '12', '31']);
  });

  test('a column without a name is kept, with a warning', async () => {
    const table = await readTable('a,,c\n1,2,3\n4,5,6\n');
    expect([toRows(table)[0], codesOf(table)]).toEqual([{ a: 1, V2: 2, c: 3 }, ['unnamed-column']]);
  });

  test('a first row of numbers is not taken for a header unasked', async () => {
    await expectError(() => read('1,2\n3,4\n'), 'ambiguous-value', /Line 1.*`header`/);
    expect(await read('1,2\n3,4\n', { header: false })).toEqual([
      { V1: 1, V2: 2 },
      { V1: 3, V2: 4 },
    ]);
    expect(await read('1,2\n3,4\n', { header: true })).toEqual([{ 1: 3, 2: 4 }]);
    expect(codesOf(await readTable('a,1\nb,2\n'))).toEqual(['numeric-header']);
  });

  test('`skip` says where the header is', async () => {
    expect(await read('Age,Weight\nage,kg\n40,70\n', { skip: 1 })).toEqual([{ age: 40, kg: 70 }]);
  });

  test('a row of totals gets a warning', async () =>
    expect(codesOf(await readTable('id,x\na,1\nb,2\nTotal,3\n'))).toEqual(['summary-row']));

  test('quoted cells and line numbers survive the cuts between pieces of a large file', async () => {
    const rows = Array.from(
      { length: 30_000 },
      (_, row) => `"é\r\n""${row}""",${row === 29_000 ? 'oops' : row}`,
    );
    const table = await readTable(strToU8(`note,x\r\n${rows.join('\r\n')}`));
    expect(toRows(table).every(({ note }, row) => note === `é\n"${row}"`)).toBe(true);
    await expectError(() => miFuzzy(table), 'not-numeric', /line 58,002 has "oops"/);
  });

  test.each([
    ['a,b,a\n1,2,3\n', 'invalid-data', /Columns 1 and 3 are both called "a"/],
    ['a,b,c\n1,2,3\n4,5\n', 'invalid-data', /Line 3 has 2 cells, but the header has 3/],
    ['a,b\n1,2\n\n4,5,6\n', 'invalid-data', /Line 4 has 3 cells/],
    ['id,x\n1,2,5\n2,3,5\n', 'invalid-data', /Line 2 has 3 cells/],
    ['a,b\n1,2\n"3,4\n5,6\n', 'unreadable-file', /starts on line 3/],
    ['a,b\n', 'unreadable-file', /no rows/],
    ['\n \n', 'unreadable-file', /empty/],
    ['[{"a":1},', 'unreadable-file', /not valid JSON/],
    ['{"a":1}\n{"a":\n', 'unreadable-file', /Line 2 is not valid JSON/],
    ['{"a":{"b":1}}', 'unreadable-file', /not a table/],
    ['<html><table>', 'unreadable-file', /HTML/],
  ])('%j is refused', (text, code, message) => expectError(() => read(text), code, message));
});

describe('cells', () => {
  test('missing codes match in any letter case', async () => {
    const codes = ['', 'na', 'N/a', 'NAN', 'Null', '#n/a', '?', '.', '.A', '.z', 'Refused', '-9.0'];
    const text = `id,x\n${codes.map((code, row) => `${row},${code}`).join('\n')}\n99,5\n`;
    expect(await column(text, { na: ['refused', -9] })).toEqual([...codes.map(() => null), 5]);
  });

  test('ids stay as typed, and no missing code applies to them', async () => {
    const ids = ['007', '7', '1.10', '1e5', 'NA', '999', '12345678901234567890'];
    const text = `Patient,x\n${ids.map((id, row) => `${id},${row}`).join('\n')}`;
    expect((await use(text, { id: 'patient', na: [999] }, { id: 'patient' })).ids).toEqual(ids);
    expect((await use('mrn,x\n01,1\n02,2\n10,9\n', {}, { id: 'mrn' })).ids).toEqual(['01', '02', '10']);
    expect(await read('[{"id":12345678901234567890}]')).toEqual([{ id: '12345678901234567890' }]);
  });

  test.each([
    ['x,y\n"1,234.5",1\n"2,000",1\n', [1234.5, 2000]],
    ['x,y\n"1,234,567",1\n12,1\n', [1234567, 12]],
    ['x,y\n"1,234",0.5\n12,1\n', [1234, 12]],
    ['x,y\n"12,34,567",1\n', [1234567]],
    ['x,y\n1.234,1\n', [1.234]],
    ['x,y\n"1,5",1\n', [1.5]],
    ['x;y\n1.234,5;1\n2.000;1\n', [1234.5, 2000]],
    ['x;y\n1.234;0,5\n12;1\n', [1234, 12]],
    ['x;y\n1,234;0,5\n', [1.234]],
    ["x;y\n1 234;1\n1'000;1\n1\u202f000,5;1\n", [1234, 1000, 1000.5]],
    ['x;y\n\u22121,5E-3;1\n+2;1\n,5;1\n', [-0.0015, 2, 0.5]],
  ])('%j holds %j', async (text, values) => expect(await column(text)).toEqual(values));

  test.each(['x;y\n1.234;1\n2;2\n9;3\n', 'x\ty\n1,234\t1\n2\t2\n9\t3\n', 'x,y\n"1,234",1\n2,2\n9,3\n'])(
    '%j is ambiguous until `decimal` settles it',
    async (text) => {
      await expectError(() => use(text), 'ambiguous-value', /"x".*line 2.*`decimal`/);
      const firsts = await Promise.all(
        ['.', ','].map(async (decimal) => (await column(text, { decimal }))[0]),
      );
      expect(firsts).toEqual(text.includes('1.234') ? [1.234, 1234] : [1234, 1.234]);
    },
  );

  test.each(['1,5', 'Inf', '1e999', '0x10', '5 mg', '1.2.3'])('%j among numbers is named', (cell) =>
    expectError(() => use(`x;y\n1.5;1\n2.5;1\n${cell};2\n`), 'not-numeric', /line 4/),
  );

  test('a column of more text than numbers is set aside with a warning, and `text` reads any column as text', async () => {
    const text = 'x,y\n1,<5\n2,<5\n9,7\n';
    expect((await use(text)).warnings).toContainEqual({
      code: 'column-set-aside',
      message: expect.stringContaining('"y"'),
    });
    expect(await column(text, { text: ['X'] })).toEqual(['1', '2', '9']);
  });

  test.each([
    [[40, 200, 90, -99], true],
    [[-3, 1, 2, -999], true],
    [[20, 70, 998, 999], true],
    [[1, 5, 3, 99], true],
    [[40, 95, 99, 62], false],
    [[-80, -99, 20, 100], false],
    [[1, 2, 9, 3], false],
  ])('a sentinel in %j: %s', async (values, warned) => {
    expect(codesOf(await readTable(`x\n${values.join('\n')}`))).toEqual(warned ? ['likely-sentinel'] : []);
  });
});

describe('encodings', () => {
  test('Windows-1252 is the fallback, and is noted', async () => {
    const table = await readTable(Buffer.from('x\n\x80 \xe9\x92\n', 'latin1'));
    expect(toRows(table)).toEqual([{ x: '€ é’' }]);
    expect(table.notes[0]).toMatch(/windows-1252.*assumed/);
  });

  test('text that is unlikely in Windows-1252 gets a warning', async () => {
    const warned = async (text) => codesOf(await readTable(Buffer.from(`x\n${text}\n`, 'latin1')));
    expect(await warned('Gr\xf6\xdfe')).toEqual([]);
    for (const text of ['\xcc\xe0\xe4\xe0', 'R\xc3\xbcl \xeb'])
      expect(await warned(text)).toEqual(['doubtful-encoding']);
  });

  test('another can be named, and a wrong one is an error', async () => {
    const bytes = Buffer.from('x\n\xb3\n', 'latin1');
    expect(await column(bytes, { encoding: 'windows-1250' })).toEqual(['ł']);
    await expectError(() => read(bytes, { encoding: 'utf-8' }), 'unreadable-file', /not valid utf-8/);
  });
});

describe('workbooks', () => {
  const styled = (style, value) => ({ attributes: `s="${style}"`, xml: `<v>${value}</v>` });

  test('give dates, padded ids, formulas, errors, booleans and rich text their meaning', async () => {
    const cells = {
      id: styled(STYLE.padded, 7),
      day: styled(STYLE.date, 43_893),
      when: styled(STYLE.dateTime, 43_893.75),
      stay: styled(STYLE.withUnit, 2.5),
      sum: { xml: '<f>1+2</f><v>3</v>' },
      gap: { attributes: 't="e"', xml: '<v>#N/A</v>' },
      flag: { attributes: 't="b"', xml: '<v>1</v>' },
      rich: {
        attributes: 't="inlineStr"',
        xml: '<is><r><t>a &amp;</t></r><r><t xml:space="preserve"> b</t></r></is>',
      },
    };
    expect(await read(workbook({ Data: [Object.keys(cells), Object.values(cells)] }))).toEqual([
      {
        id: '0007',
        day: '2020-03-03',
        when: '2020-03-03T18:00:00',
        stay: 2.5,
        sum: 3,
        gap: null,
        flag: 'TRUE',
        rich: 'a & b',
      },
    ]);
    expect(
      await column(workbook({ Data: [['x'], [styled(STYLE.date, 0)]] }, { properties: 'date1904="1"' })),
    ).toEqual(['1904-01-01']);
  });

  test.each([
    [{ attributes: 't="e"', xml: '<v>#DIV/0!</v>' }, /line 3 has "#DIV\/0!"/],
    [{ xml: '<f>1+2</f>' }, /never calculated/],
    [styled(STYLE.date, 43_893), /"2020-03-03"/],
  ])('name a cell that is no number: %j', (cell, message) =>
    expectError(() => use(workbook({ Data: [['x'], [1], [cell], [3]] })), 'not-numeric', message),
  );

  test('offer a choice of sheet', async () => {
    const bytes = workbook(
      { Old: [['x'], [0]], Blank: [], Baseline: [['x'], [1]], Later: [['x'], [2]] },
      { hidden: ['Old'] },
    );
    const first = await readTable(bytes);
    expect([toRows(first), codesOf(first)]).toEqual([[{ x: 1 }], ['other-sheets']]);
    for (const sheet of ['later', 4, '4']) expect(await column(bytes, { sheet })).toEqual([2]);
    await expectError(() => read(bytes, { sheet: 'Final' }), 'invalid-option', /"Baseline", "Later"/);
  });

  test('keep values beyond the header', async () => {
    expect(
      await read(
        workbook({
          Data: [
            ['a', 'b', 'c'],
            [1, 2, 3],
            [4, 5, 6, null, 7],
          ],
        }),
      ),
    ).toEqual([
      { a: 1, b: 2, c: 3, V5: null },
      { a: 4, b: 5, c: 6, V5: 7 },
    ]);
  });

  test('are refused when cut short', async () => {
    const sheets = { Data: [['x'], [1]] };
    await expectError(() => read(workbook(sheets).subarray(0, 200)), 'unreadable-file', /damaged/);
    const parts = {
      'xl/worksheets/s0.xml':
        '<worksheet><sheetData><row><c t="s"><v>0</v></c></row><row><c><v>1</v></c></row>',
    };
    await expectError(() => read(workbook(sheets, { parts })), 'unreadable-file', /damaged/);
  });
});

describe('files that are not read', () => {
  test.each([
    ['\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1', /Excel.*\.xlsx/],
    ['\x89PNG\r\n\x1a\n\0\0\0\rIHDR', /binary/],
  ])('%j gets advice', (head, advice) =>
    expectError(() => read(Buffer.from(head, 'latin1')), 'unreadable-file', advice),
  );

  test('a damaged gzip, or a zip of something else', async () => {
    const packed = gzipSync('x\n1\n2\n');
    await expectError(() => read(packed.subarray(0, -9)), 'unreadable-file', /damaged/);
    await expectError(
      () => read(packed.map((byte, at) => (at === packed.length - 6 ? byte ^ 1 : byte))),
      'unreadable-file',
      /damaged/,
    );
    await expectError(() => read(zipSync({ 'a.csv': strToU8('x\n1') })), 'unreadable-file', /zip archive/);
  });

  test('too many columns, too long a line, or a sparse sheet of too many cells', async () => {
    const wide = Array.from({ length: 20_001 }, (_, j) => `c${j}`).join();
    await expectError(() => read(`${wide}\n${wide}`), 'too-large', /20,000 columns/);
    await expectError(() => read('x'.repeat(17e6)), 'too-large', /A line/);
    const rows = [
      ['a', 'b'],
      ...Array.from({ length: 7000 }, () => [1, 2]),
      [...new Array(16_000).fill(null), 1],
    ];
    await expectError(() => read(workbook({ Data: rows })), 'too-large', /100,000,000 cells/);
  });
});
