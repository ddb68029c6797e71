// Files that could be misread in silence. Expected values are haven's, pandas', or those that were written.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { latentClasses, predict, toRows } from '../dist/index.js';
import { readTable } from '../dist/io.js';
import { codesOf, fc } from './support/checks.js';
import { faultFile, hasShared, inProject, readColumns, shared } from './support/data.js';
import { lacuna, scratchFolder } from './support/programs.js';

const bytesOf = (name) => readFileSync(faultFile(`files/${name}`));
const read = (name, options) => readTable(bytesOf(name), options);
const formatFile = (name) => readFileSync(inProject(`test/data/formats/${name}`));
const cellsOf = (table, name) => toRows(table).map((row) => row[name]);
const fit = (table, options) => latentClasses(table, { k: 1, structure: false, bootstraps: 0, ...options });
const messageOf = ({ warnings }, code) => warnings.find((each) => each.code === code)?.message;
const levelsOf = ({ parameters }, name) =>
  parameters.filter(({ column }) => column === name).map(({ level }) => level);

describe('a code in a short float', () => {
  const { bmi } = readColumns(faultFile('files/float-code.csv'));
  const coded = bmi.filter((value) => value === 99.9).length;

  test.each(['float-code.dta', 'float-code.parquet'])('is warned of and matched in %s', async (name) => {
    expect(messageOf(await read(name), 'likely-sentinel')).toContain(`"bmi" has 99.9 in ${coded} cells`);
    const table = await read(name, { na: [99.9] });
    expect(cellsOf(table, 'bmi')).toEqual(bmi.map((value) => (value === 99.9 ? null : Math.fround(value))));
    expect(table.warnings).toEqual([]);
  });

  test('is removed by the command that `inspect` advises', () => {
    expect(lacuna(['inspect', faultFile('files/float-code.dta')]).stdout).toContain(
      '--missing-codes bmi=99.9',
    );
  });

  test('is matched in exported text, and its neighbours are not', () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: -9999, max: 9999 }),
        fc.constantFrom(1, 3, 7, 9),
        fc.constantFrom(9, 16),
        async (whole, tenth, digits) => {
          const code = Number(`${whole}.${tenth}`);
          const cells = [code, code + 0.01].map((value) => Math.fround(value).toPrecision(digits));
          const table = await readTable(`a,b\n${cells[0]},1\n${cells[1]},2\n`, { na: [code] });
          expect(cellsOf(table, 'a')).toEqual([null, Number(cells[1])]);
        },
      ),
    ));

  test('takes no round number for a long code, and a code that matched nothing is noted', async () => {
    const table = await readTable('a,b\n100000000,x\n-9,y\n', { na: [99_999_999, -9, 'X', 'z'] });
    expect(cellsOf(table, 'a')).toEqual([1e8, null]);
    expect(table.notes).toContain('no cell has the missing code 99999999 or "z"');
  });
});

describe('SAS formats', () => {
  test("a user's format that begins like a date's leaves the numbers", async () => {
    expect(toRows(await read('user-format-DTHF.xpt'))[1]).toMatchObject({ died: 1, dtype: 3 });
  });

  test("one that shows a part of a date gives haven's numbers, and says so", async () => {
    const table = await read('formats.xpt');
    expect(toRows(table)[0]).toEqual({
      year: 22_000,
      month: 22_000,
      qtr: 22_000,
      weekday: 22_000,
      tod: 1.9e9,
    });
    expect(codesOf(table)).toEqual(Array(5).fill('time-as-number'));
  });
});

describe('value labels', () => {
  const HEALTH = ['Excellent', 'Very good', 'Good', 'Fair', 'Poor'];

  test('that are no answers are warned of, and the remedy works', async () => {
    expect(messageOf(await fit(await read('refused.sav')), 'likely-sentinel')).toMatch(
      /"smq" has (?=.*"Refused" in)(?=.*"Don't know" in).*`na`/,
    );
    const codes = cellsOf(await read('refused.sav', { valueLabels: false }), 'smq');
    const na = ['refused', 'Don’t know'];
    const table = await read('refused.sav', { na });
    expect(cellsOf(table, 'smq')).toEqual(codes.map((code) => ({ 1: 'Yes', 2: 'No' })[code] ?? null));
    expect(codesOf(await fit(table))).not.toContain('likely-sentinel');
    expect(cellsOf(await read('refused.sav', { na, valueLabels: false }), 'smq')).toEqual(
      codes.map((code) => (code < 7 ? code : null)),
    );
  });

  test.each([
    ['Not applicable', true],
    ['9. NO ANSWER', true],
    ["Don't know/Not sure", true],
    ['Prefer not to say', true],
    ['Refused surgery', false],
    ['Missing teeth', false],
    ['Declined', false],
    ['None', false],
  ])('%s in plain text: %s', async (text, warned) => {
    expect(codesOf(await readTable(`a,b\n1,Yes\n2,No\n3,${text}\n`))).toEqual(
      warned ? ['likely-sentinel'] : [],
    );
  });

  test('keep the order of their codes, in the parameters and in the saved model', async () => {
    const table = await read('refused.sav');
    const result = await fit(table, { k: 2, starts: 2 });
    expect(levelsOf(result, 'health')).toEqual(HEALTH);
    expect(result.description.columns.find(({ column }) => column === 'health').levels).toEqual(HEALTH);
    const model = JSON.parse(JSON.stringify(result.model));
    expect((await predict(model, toRows(table))).labels).toEqual(result.labels);
  });

  test('are removed by their codes in `missingCodes`', async () => {
    const result = await fit(await read('refused.sav'), { missingCodes: { smq: [7, 9] } });
    expect(result.description.columns.find(({ column }) => column === 'smq').levels).toEqual(['Yes', 'No']);
  });
});

describe('older Stata', () => {
  test.each(['r-foreign-default.dta', 'trailing-crlf.dta'])('%s is read as by haven', async (name) => {
    expect(toRows(await read(name))[3]).toEqual({
      id: 4,
      age: 59,
      bmi: 29,
      sbp: 132,
      smoker: 'Yes',
      diabetes: 'Yes',
      region: 'East',
    });
  });

  test.each(['stata6.dta', 'stata7.dta'])("%s, from R's write.dta, has what was written", async (name) => {
    expect(toRows(await readTable(formatFile(name)))).toEqual([
      { n: 1, x: null, s: 'a', f: 'low' },
      { n: null, x: -2.5, s: 'bc', f: 'high' },
      { n: 1_073_741_820, x: 1e120, s: 'd', f: null },
    ]);
  });

  test.skipIf(!hasShared)('release 102 is read as by pandas', async () => {
    const rows = toRows(await readTable(readFileSync(shared('faults/files/stata4_102.dta'))));
    expect(rows).toHaveLength(10);
    expect(rows[4]).toEqual({
      fulllab: 'five',
      fulllab2: 'six',
      incmplab: 5,
      misslab: null,
      floatlab: 'five',
    });
  });
});

test.each([
  'visits.dta',
  'visits.v12.dta',
  'visits.sav',
  'visits.zsav',
  'visits.xpt',
  'visits.sas7bdat',
  'visits.parquet',
])('a line end after %s changes nothing', async (name) => {
  const longer = Buffer.concat([formatFile(name), Buffer.from('\r\n')]);
  expect(await readTable(longer)).toEqual(await readTable(formatFile(name)));
});

describe('Parquet', () => {
  test("pandas' index is set aside and named", async () => {
    const table = await read('pandas-index.parquet');
    const { variables, setAside } = await fit(table);
    expect(variables).toEqual(['age', 'bmi', 'sbp', 'smoker', 'diabetes', 'region']);
    expect(setAside.map(({ column }) => column)).toEqual(['__index_level_0__']);
  });

  test('durations are days', async () => {
    const table = await read('duration-ns.parquet');
    expect(cellsOf(table, 'time').slice(0, 4)).toEqual([0, 96, 184, 274]);
    expect(table.notes).toContain('duration "time" in days');
  });

  test('a list column is set aside and named', async () => {
    const result = await fit(await read('one-list.parquet'));
    expect(result.variables).toEqual(['age', 'bmi', 'sbp', 'smoker', 'diabetes', 'region']);
    expect(messageOf(result, 'column-set-aside')).toMatch(/holds lists/);
    expect(messageOf(await readTable(formatFile('nested.parquet')), 'column-set-aside')).toMatch(/"doses"/);
  });

  test('columns after a record, in two groups of rows: an ordered category, each unit of duration, a named index', async () => {
    const table = await readTable(formatFile('hints.parquet'));
    for (const unit of ['s', 'ms', 'us', 'ns']) expect(cellsOf(table, unit)).toEqual([0, 1.5, null, 400]);
    expect(cellsOf(table, 'patient')).toEqual(['11', '5', '8', '2']);
    expect(cellsOf(await readTable(formatFile('hints.parquet'), { id: 'patient' }), 'patient')).toEqual([
      11, 5, 8, 2,
    ]);
    expect(levelsOf(await fit(table, { columns: ['health'] }), 'health')).toEqual([
      'Excellent',
      'Good',
      'Poor',
    ]);
  });
});

describe('a doubtful encoding', () => {
  test('is warned of once where the file declares none, and `encoding` mends it', async () => {
    expect(codesOf(await read('cp1251.dta'))).toEqual(['doubtful-encoding']);
    const table = await read('cp1251.dta', { encoding: 'windows-1251' });
    expect([cellsOf(table, 'sex')[0], table.warnings]).toEqual(['Мужской', []]);
  });

  test.each(['visits.dta', 'visits.sav'])('is warned of where %s wrongly declares UTF-8', async (name) => {
    const bytes = formatFile(name);
    bytes[bytes.indexOf('York') + 1] = 0xf6;
    const path = join(scratchFolder(), name);
    writeFileSync(path, bytes);
    expect(lacuna(['inspect', path]).stdout).toContain('doubtful-encoding');
  });
});
