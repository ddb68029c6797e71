import { describe, expect, test } from 'vitest';
import { fuzzyCMeans, miFuzzy, toRows } from '../dist/index.js';
import { readSubjects } from '../src/data/subjects.js';
import { toTable } from '../src/data/to-table.js';
import { Completed } from '../src/imputed-clustering/completed.js';
import { codesOf, expectError, fc } from './support/checks.js';
import { WISCONSIN, readColumns } from './support/data.js';

const x = [0, 1, 0, 9, 8, 9, 1];
const y = [1, 0, NaN, 9, 9, 8, 1];
const quick = { k: 2, indices: [], imputations: 2 };

describe('data', () => {
  test('may be row objects, rows of numbers, or columns, with any kind of gap', async () => {
    const { memberships } = await miFuzzy({ x, y }, quick);
    const forms = [
      x.map((value, row) => (row === 2 ? { x: value } : { x: BigInt(value), y: y[row] })),
      x.map((value, row) => [value, row === 2 ? undefined : y[row]]),
      x.map((value, row) => Float32Array.of(value, y[row])),
      Object.freeze({
        x: Int32Array.from(x),
        y: Object.freeze(y.map((value) => (Number.isNaN(value) ? null : value))),
      }),
    ];
    for (const form of forms) expect((await miFuzzy(form, quick)).memberships).toEqual(memberships);
  });

  test.each([
    [[], 'invalid-data', /no rows/],
    ['a,b', 'invalid-data', /array of rows.*"a,b"/],
    [[[1, 2], [3]], 'invalid-data', /Row 2 has 1 value, but row 1 has 2/],
    [[{ x: 1 }, null], 'invalid-data', /Row 2 is null/],
    [{ x, y: [1] }, 'invalid-data', /"y" has 1 value/],
    [{ x: [1, Infinity, 3] }, 'invalid-data', /"x" has Infinity in row 2/],
    [{ x: [1, 1e200, 3] }, 'invalid-data', /"x" has 1e\+200 in row 2/],
    [{ x: [1, '<5', 3] }, 'not-numeric', /"x".*row 2 has "<5"/],
    [{ x: ['1', '2', '3'] }, 'invalid-data', /numbers are held as text/],
    [{ id: [1, null, 3], x: [1, 2, 3] }, 'invalid-data', /"id" is empty in row 2/],
  ])('%j is refused', (data, code, message) => expectError(() => miFuzzy(data), code, message));

  test('past the limit is refused before it is read', () => {
    const column = new Uint8Array(10_000_001);
    const data = Object.fromEntries(Array.from('abcdefghij', (name) => [name, column]));
    return expectError(() => miFuzzy(data), 'too-large', /100,000,000 cells/);
  });

  test('comes back as rows', () => {
    expect(toRows({ a: [1, NaN], b: [new Date(0), true] })).toEqual([
      { a: 1, b: '1970-01-01T00:00:00.000Z' },
      { a: null, b: true },
    ]);
  });
});

describe('columns', () => {
  const names = [...'abcdefg'];

  test('the id is the one named, else one called id, else the row number', async () => {
    expect((await miFuzzy({ x, y, ID: names }, quick)).ids).toEqual(names);
    expect((await miFuzzy({ x, y, patient: names }, { ...quick, id: 'Patient' })).ids).toEqual(names);
    expect((await miFuzzy({ x, y }, quick)).ids).toEqual([1, 2, 3, 4, 5, 6, 7]);
  });

  test('one that is left out reaches neither fit nor imputation, even if it is faulty', async () => {
    const { memberships } = await miFuzzy({ x, y }, quick);
    const data = { x, z: [5, 3, 9, 1, 1, 2, 7], y, faulty: [1, 2, 'n.d.', 4, 5, 6, 7] };
    for (const options of [{ columns: ['X', 'y'] }, { exclude: ['z', 'faulty'] }]) {
      expect(await miFuzzy(data, { ...quick, ...options })).toMatchObject({
        memberships,
        variables: ['x', 'y'],
      });
    }
  });

  test('a name that misses suggests the nearest, and one that fits two is an error', async () => {
    await expectError(
      () => miFuzzy({ glucose: x }, { exclude: ['glucoes'] }),
      'unknown-column',
      /Did you mean "glucose"/,
    );
    await expectError(
      () => miFuzzy({ Bp: x, BP: x }, { columns: ['bp'] }),
      'unknown-column',
      /any of "Bp", "BP"/,
    );
  });

  test('one that looks like an identifier gets a warning, and repeated ids are named', async () => {
    const data = readColumns(WISCONSIN);
    expect((await miFuzzy(data, quick)).warnings[0]).toEqual({
      code: 'looks-like-id',
      message: expect.stringContaining('"sample"'),
    });
    const named = await miFuzzy(data, { ...quick, id: 'sample' });
    expect(named.warnings).toEqual([
      { code: 'duplicate-ids', message: expect.stringMatching(/1033078.*row 9 and row 10/) },
    ]);
    expect(
      codesOf(await fuzzyCMeans({ x: data.cell_size, n: data.sample.map((_, row) => row) }, { k: 2 })),
    ).toEqual(['looks-like-id']);
  });
});

test.each([
  [{ imputation: 5 }, /no option "imputation". Did you mean `imputations`/],
  [{ k: 2.5 }, /`k` must be a whole number.*2\.5/],
  [{ k: { min: 5, max: 2 } }, /from 5 down to 2/],
  [{ k: { from: 2 } }, /min and max/],
  [{ seed: '1' }, /`seed` must be a whole number, but is "1"/],
  [{ columns: 'x' }, /`columns` must be a list/],
  [{ indices: ['xb'] }, /one of "xieBeni"/],
  [3, /options must be an object/],
])('the options %j are refused', (options, message) =>
  expectError(() => miFuzzy({ x, y }, options), 'invalid-option', message),
);

test('subjects are numbered by their first row, whether or not their ids ascend', () => {
  const runs = (id) => fc.tuple(fc.array(id), fc.array(id, { minLength: 1 }));
  fc.assert(
    fc.property(fc.oneof(runs(fc.nat(12)), runs(fc.constantFrom('a', 'B', 'b10', 'b9'))), ([first, rest]) => {
      const id = [...first.toSorted((a, b) => (a > b ? 1 : -1)), ...rest];
      const { ids, firstRows, ofRow } = readSubjects(toTable({ id }), 'id');
      const distinct = [...new Set(id)];
      expect([ids, firstRows, [...ofRow]]).toEqual([
        distinct,
        distinct.map((each) => id.indexOf(each)),
        id.map((each) => distinct.indexOf(each)),
      ]);
    }),
  );
});

test.each([3, 500])(
  'each of %i completed tables has its own fills, in whatever order they are asked for',
  (count) => {
    const values = Float64Array.from({ length: 20_000 }, (_, row) => (row === 1 || row === 3 ? NaN : row));
    const fills = Array.from({ length: count }, (_, index) => [Float64Array.of(100 + index, 200 + index)]);
    const completed = new Completed({ variables: [{ name: 'x', values }], fills }, false, {
      center: [1],
      scale: [2],
    });
    const order = [2, 0, 2, 2, 1, 0];
    expect(
      order.map((index) => completed.matrix(index)).map(({ values }) => [...values.subarray(0, 5)]),
    ).toEqual(order.map((index) => [0, 100 + index, 2, 200 + index, 4].map((value) => (value - 1) / 2)));
  },
);
