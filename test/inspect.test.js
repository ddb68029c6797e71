import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../dist/index.js';
import { toCsv } from '../dist/io.js';
import { FIT_ONLY, FIT_ONLY_FLAGS, codesOf, expectPlainData, fc, smallTables } from './support/checks.js';
import { dataSet, trap } from './support/data.js';
import { generator, times } from './support/plain.js';
import { lacuna, scratchFolder } from './support/programs.js';

const { inspect, simulate } = library;
const ROWS = 240;

function cohort(seed) {
  const { uniform, normal } = generator(seed);
  const column = (make) => times(ROWS, make);
  const [weight, height] = [
    column(() => Math.round(750 + 120 * normal()) / 10),
    column(() => Math.round(170 + 9 * normal())),
  ];
  const items = times(3, () => column(() => Math.floor(4 * uniform())));
  const age = column(() => Math.round(60 + 10 * normal()));
  return {
    mrn: column((row) => 5000 + 7 * row),
    seen: column((row) => `2020-0${1 + (row % 9)}-1${row % 7}`),
    sex: column(() => 1 + Number(uniform() < 0.5)),
    site: column(() => 'abc'[Math.floor(3 * uniform())]),
    weight,
    height,
    bmi: weight.map((kg, row) => Math.round((1e5 * kg) / height[row] ** 2) / 10),
    q1: items[0],
    q2: items[1],
    q3: items[2],
    total: column((row) => items[0][row] + items[1][row] + items[2][row]),
    age,
    old: age.map((years) => (years >= 65 ? 'yes' : 'no')),
    crp: column(() => Math.exp(1.2 * normal())),
    visits: column(() => Math.floor(-3 * Math.log(uniform()))),
    troponin: column(() => Math.max(0.01, 0.02 + 0.02 * normal())),
  };
}
const columnOf = ({ columns }, name) => columns.find(({ column }) => column === name);

test('tells the kind and shape of each column', () => {
  const found = inspect(cohort(1));
  expectPlainData(found);
  const kinds = {
    mrn: 'identifier',
    seen: 'date',
    sex: 'binary',
    site: 'nominal',
    weight: 'continuous',
    q1: 'ordinal',
    age: 'continuous',
    visits: 'count',
  };
  for (const [name, kind] of Object.entries(kinds))
    expect([name, columnOf(found, name).kind]).toEqual([name, kind]);
  expect(columnOf(found, 'crp').transform).toBe('log');
  expect(columnOf(found, 'troponin').floor).toMatchObject({ value: 0.01, sharp: true });
  expect(columnOf(found, 'weight')).toMatchObject({
    transform: null,
    floor: null,
    farCount: 0,
    missingCodes: [],
  });
});

test.each([0, 0.2])('finds totals, ratios and bands with %d of the cells missing', (missing) => {
  const data = simulate.removeCells(cohort(2), { missing, exclude: ['mrn'] });
  expect(inspect(data).derived).toEqual([
    { column: 'total', from: ['q1', 'q2', 'q3'], how: 'sum' },
    { column: 'bmi', from: ['weight', 'height'], how: 'product' },
    { column: 'old', from: ['age'], how: 'bands' },
  ]);
});

test('finds a slipped decimal point wherever it is, and nothing in a long tail', () =>
  fc.assert(
    fc.property(fc.nat(500), fc.nat(ROWS - 1), (seed, row) => {
      const { height, crp } = cohort(seed);
      const [typed, tail] = inspect({ height: height.with(row, height[row] / 10), crp }).columns;
      expect([typed.farValues, tail.farCount]).toEqual([[{ row: row + 1, value: height[row] / 10 }], 0]);
    }),
    { numRuns: 30 },
  ));

test('takes 7 and 9 beyond a scale for codes, but not the tail of a count', () => {
  const { columns } = inspect(trap('likert-codes-7-9'), { exclude: ['id', 'truth'] });
  expect(columns.map(({ kind, missingCodes }) => [kind, missingCodes])).toEqual(
    times(9, () => ['ordinal', [7, 9]]),
  );
  const counts = [120, 110, 80, 50, 25, 10, 0, 1, 0, 0].flatMap((count, value) => times(count, () => value));
  expect(inspect({ counts }).columns[0].missingCodes).toEqual([]);
});

test('tells copies of rows from equal answers', () => {
  expect(inspect(trap('duplicate-rows-no-id')).duplicateRows).toMatchObject({
    count: 400,
    first: expect.arrayContaining([{ row: 2, of: 1 }]),
  });
  for (const name of ['likert-one-trait', 'binary-three-classes'])
    expect(inspect(trap(name)).duplicateRows.count).toBe(0);
});

test('finds a skip pattern behind a zero too', () => {
  const { visits, crp, weight } = cohort(3);
  const { skipPatterns } = inspect({
    visits,
    weight,
    cost: crp.map((value, row) => (visits[row] === 0 ? null : value)),
  });
  expect(skipPatterns).toEqual([
    { column: 'cost', gate: 'visits', levels: [0], rows: visits.filter((count) => count === 0).length },
  ]);
});

test('describes the visits of long data, and their outlying times', () => {
  const chicks = dataSet('chickweight.csv');
  expect(inspect(chicks).visits).toMatchObject({
    id: 'Chick',
    time: 'Time',
    subjects: 50,
    perSubject: { min: 2, max: 12 },
  });
  const mistyped = inspect({ ...chicks, Time: chicks.Time.with(11, 210) });
  expect([mistyped.visits.outlyingTimes, codesOf(mistyped)]).toEqual([
    [{ row: 12, value: 210 }],
    ['far-times'],
  ]);
});

test.each([
  ['a cohort', cohort(4), { transform: 'auto' }],
  ['codes', trap('likert-codes-7-9'), { missingCodes: expect.objectContaining({ phq1: [7, 9] }) }],
  ['limits', trap('below-limit-text'), { censored: true }],
  ['zeros', simulate.lognormal({ rows: 100, k: 1, dimensions: 2, zeroInflation: 0.3 }), {}],
  ['visits', dataSet('chickweight.csv'), { id: 'Chick', response: 'weight' }],
  ['odd names', { "it's, $HOME": ['a', 'b', 'a', 'b', 'a', 'b'], x: [1, 2, 3, 7, 8, 9] }, {}],
])('the command that it suggests for %s runs, as do its options', async (_, data, options) => {
  const { suggestion } = inspect(data);
  expect(suggestion.options).toMatchObject(options);
  const file = join(scratchFolder(), 'my data.csv');
  writeFileSync(file, toCsv(data));
  const command = lacuna(['inspect', file]).stdout.trim().split('\n').at(-1);
  const words = command.match(/(?:'[^']*'|\\'|\S)+/g).map((word) => word.replace(/'([^']*)'|\\(')/g, '$1$2'));
  const { labels } = JSON.parse(
    lacuna([...words.slice(1), '--k', '2', '--starts', '2', ...FIT_ONLY_FLAGS, '--json']).stdout,
  );
  expect(labels).toEqual(
    (await library[suggestion.method](data, { ...suggestion.options, ...FIT_ONLY, k: 2, starts: 2 })).labels,
  );
});

test('gives any small table plain data', () =>
  fc.assert(
    fc.property(smallTables, (rows) => expectPlainData(inspect(rows))),
    { numRuns: 200 },
  ));
