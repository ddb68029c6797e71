import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { toRows } from '../dist/index.js';
import { clustersCsv, readTable, toCsv } from '../dist/io.js';
import { fc, unlessRefused } from './support/checks.js';
import { workbook } from './support/workbook.js';

const words = fc
  .string({ unit: fc.constantFrom(...'ab é€,;|\t"\n\''), maxLength: 6 })
  .map((middle) => `w${middle}z`);
const numbers = fc
  .oneof(
    fc.integer(),
    fc.integer({ min: -99_999, max: 99_999 }).map((value) => value / 1000),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
  )
  .map((value) => value + 0);

/** Each has an id, and a column whose 0.5 shows the decimal mark. */
const tables = fc
  .uniqueArray(fc.tuple(words, fc.boolean()), { maxLength: 4, selector: ([name]) => name })
  .chain((columns) => {
    const cells = Object.fromEntries(
      columns.map(([name, numeric]) => [name, fc.option(numeric ? numbers : words)]),
    );
    const id = fc.nat(99).map((value) => `0${value}`);
    return fc.array(fc.record({ id, half: fc.constant(0.5), ...cells }, { noNullPrototype: true }), {
      minLength: 1,
      maxLength: 8,
    });
  });

const windows1252 = (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1');
const ENCODINGS = [
  (text) => text,
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  (text) => Buffer.from(text, 'utf16le'),
  windows1252,
  (text) => gzipSync(text),
  (text) => gzipSync(windows1252(text)),
];

const dialects = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  mark: fc.constantFrom('.', ','),
  newline: fc.constantFrom('\n', '\r\n', '\r'),
  gap: fc.constantFrom('', 'NA', 'n/a', '.', '#N/A', 'NULL'),
  quoteAll: fc.boolean(),
  title: fc.constantFrom('', 'Baseline export'),
  finalNewline: fc.boolean(),
});

function delimited(rows, { delimiter, mark, newline, gap, quoteAll, title, finalNewline }) {
  const text = (cell) =>
    cell === null ? gap : typeof cell === 'number' ? String(cell).replace('.', mark) : cell;
  const quote = (cell) =>
    quoteAll || cell.includes(delimiter) || /["\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) =>
    cells.map(text).map(quote).join(delimiter),
  );
  return [...(title ? [title, ''] : []), ...lines, ...(finalNewline ? [''] : [])].join(newline);
}

async function readsBack(contents, rows) {
  expect(toRows(await readTable(contents))).toEqual(rows);
}

test('a table in any dialect and encoding of delimited text reads back equal', async () => {
  await fc.assert(
    fc.asyncProperty(tables, dialects, fc.constantFrom(...ENCODINGS), (rows, dialect, encode) =>
      readsBack(encode(delimited(rows, dialect)), rows),
    ),
    { numRuns: 1500 },
  );
});

test("without Node's check of UTF-8, as in a browser, each encoding reads the same", async () => {
  vi.stubGlobal('process', { ...process, getBuiltinModule: undefined });
  onTestFinished(() => vi.unstubAllGlobals());
  for (const word of ['plain', 'é€']) {
    const rows = Array.from({ length: 9 }, (_, at) => ({ name: at === 7 ? word : 'a', half: 0.5 }));
    for (const encode of ENCODINGS) await readsBack(encode(toCsv(rows)), rows);
  }
});

test('a table as a workbook, JSON, JSON Lines or our own CSV reads back equal', async () => {
  const writers = [
    (rows) => workbook({ Data: [Object.keys(rows[0]), ...rows.map(Object.values)] }),
    (rows) => JSON.stringify(rows, null, 1),
    (rows) =>
      JSON.stringify(
        Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])])),
      ),
    (rows) => rows.map((row) => JSON.stringify(row)).join('\n'),
    toCsv,
  ];
  await fc.assert(
    fc.asyncProperty(tables, fc.constantFrom(...writers), (rows, write) => readsBack(write(rows), rows)),
    { numRuns: 600 },
  );
});

test('arbitrary bytes, and damaged files, give a table or a LacunaError', async () => {
  const tokens = fc.constantFrom(...',;\t|"\n\r.-0159ae#[]{}: ', 'NA', 'id', '"a":', '\ufeff', 'sep=');
  const intact = [
    workbook({
      Data: [
        ['id', 'x'],
        ['a', 1],
      ],
    }),
    gzipSync('id,x\na,1\n'),
    Buffer.from('[{"id":"a","x":[1]},{"x":2}]'),
  ];
  const damaged = fc
    .tuple(fc.constantFrom(...intact), fc.nat(), fc.nat(255))
    .map(([bytes, at, byte]) =>
      Uint8Array.from(bytes).fill(byte, at % bytes.length, (at % bytes.length) + 1),
    );
  const files = fc.oneof(
    fc.uint8Array({ maxLength: 60 }),
    fc.string({ unit: tokens, maxLength: 40, size: 'max' }),
    damaged,
  );
  let tablesRead = 0;
  await fc.assert(
    fc.asyncProperty(files, async (contents) => {
      const table = await unlessRefused(() => readTable(contents));
      if (!table) return;
      tablesRead++;
      for (const column of table.columns) expect(column.values ?? column.codes).toHaveLength(table.rowCount);
      expect(new Set(table.columns.map(({ name }) => name)).size).toBe(table.columns.length);
    }),
    { numRuns: 6000 },
  );
  expect(tablesRead).toBeGreaterThan(300);
});

test('text that starts like a formula stays text in clusters.csv, and reads back as it was', async () => {
  const ids = ['=1+1', '+a', '-a', '@a', '=a\nb', 'größe'];
  const csv = clustersCsv({ k: 1, ids, labels: [0, 0, 0, 0, 0, -1], certainty: [1, 1, 1, 1, 0.5, null] });
  expect(csv).toBe(
    `\ufeffid,cluster,certainty\n"'=1+1",0,1\n"'+a",0,1\n"'-a",0,1\n"'@a",0,1\n"'=a\nb",0,0.5\ngröße,-1,\n`,
  );
  expect(toRows(await readTable(csv)).map(({ id }) => id)).toEqual(ids);
});

test('plain lines, which are read as bytes, give what the general parser gives for the same cells', async () => {
  const digits = (maxLength) => fc.string({ unit: fc.constantFrom(...'0019'), minLength: 1, maxLength });
  const odd = fc.constantFrom(
    '',
    ' ',
    'NA',
    '-',
    '-0',
    '1.',
    '.5',
    '1e3',
    '1E-2',
    '007',
    ' 12 ',
    '1,5',
    '-99',
    "'-1",
    'text',
    'a longer piece of text',
    'Zoë',
    'a longer Straße',
    '\u00a0',
    '1e',
    '1e100',
  );
  const kinds = [
    digits(3),
    digits(18),
    fc
      .tuple(fc.constantFrom('', '-'), digits(4), digits(24))
      .map(([sign, whole, rest]) => `${sign}${whole}.${rest}`),
    fc.tuple(digits(3), digits(3)).map((parts) => parts.join(',')),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    odd,
  ];
  const files = fc.array(fc.constantFrom(...kinds), { minLength: 2, maxLength: 4 }).chain((columns) =>
    fc.array(fc.tuple(...columns.map((kind) => fc.oneof({ arbitrary: kind, weight: 12 }, odd))), {
      minLength: 1,
      maxLength: 12,
    }),
  );
  await fc.assert(
    fc.asyncProperty(
      files,
      fc.constantFrom('\n', '\r\n'),
      fc.constantFrom(1, 1, 1, 1, 1, 1, 1, 700),
      fc.constantFrom('', '"'),
      async (rows, newline, copies, quote) => {
        // The odd rows stand between long runs of the first.
        const padding = new Array(copies).fill(rows[0]);
        const body = [...padding, ...rows, ...padding].map((cells) =>
          cells.map((cell) => quote + cell + quote),
        );
        const lines = [['id', 'a', 'b', 'c'].slice(0, rows[0].length), ...body];
        // Only the general parser takes an unusual delimiter.
        const read = (delimiter) =>
          readTable(Buffer.from(lines.map((cells) => cells.join(delimiter) + newline).join('')), {
            delimiter,
            na: [-99],
          }).then(
            (table) => ({ ...table, notes: table.notes.slice(1) }),
            ({ message }) => message,
          );
        expect(await read(';')).toEqual(await read('~'));
      },
    ),
    { numRuns: 300 },
  );
});

test('damaged UTF-8 far down a file is refused, and half characters in a string stay apart', async () => {
  const top = `id,name\n${'1,Zoë\n'.repeat(5000)}`;
  const damaged = Buffer.concat([Buffer.from(top), Buffer.of(50, 44, 0xc3, 10)]);
  await expect(readTable(damaged, { encoding: 'utf-8' })).rejects.toThrow(/not valid utf-8/);
  const names = toRows(await readTable(`${top}2,\ud800\n3,\ud801\n`)).map(({ name }) => name);
  expect(names.slice(-3)).toEqual(['Zoë', '\ud800', '\ud801']);
});
