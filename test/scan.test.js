import { expect, test } from 'vitest';
import { distinctValues } from '../src/data/encoding.js';
import { packColumns } from '../src/data/pack-columns.js';
import { countValue, scanColumn } from '../src/data/scan.js';
import { inspect } from '../src/index.js';
import { byValues } from '../src/statistics/sampling.js';
import { sortedSample } from '../src/statistics/shape.js';
import { fc } from './support/checks.js';

const cells = fc.oneof(
  fc.constantFrom(NaN, 0, -0, 1, 2 ** 40, -(2 ** 60)),
  fc.integer({ min: -3, max: 3 }),
  fc.double({ min: -9, max: 9, noNaN: true }),
);

function expectPlainAnswers(list) {
  const values = Float64Array.from(list);
  const sorted = list
    .filter((value) => !Number.isNaN(value))
    .map((value) => value + 0)
    .sort((a, b) => a - b);
  const { observed, min, max, isWhole } = scanColumn(values);
  expect([observed, isWhole]).toEqual([sorted.length, sorted.every(Number.isInteger)]);
  expect([min + 0, max + 0]).toEqual([sorted[0] ?? Infinity, sorted.at(-1) ?? -Infinity]);
  expect(Array.from(sortedSample(values), (value) => value + 0)).toEqual(sorted);
  expect(distinctValues(values, Infinity)).toEqual([...new Set(sorted)]);
  expect(countValue(values, 0)).toBe(sorted.filter((value) => value === 0).length);
}

test('a scan gives what sorting the column gives', () => {
  fc.assert(fc.property(fc.array(cells), expectPlainAnswers));
});

test.each([1000, 1001, 3000])(
  'so it does with %i distinct values, around the most that it tallies',
  (count) => {
    expectPlainAnswers([NaN, ...Array.from({ length: 4000 }, (_, row) => ((7919 * row) % count) / 8)]);
  },
);

test('packed columns order any two rows as the columns do', () => {
  const column = (cell) =>
    fc.array(cell, { minLength: 8, maxLength: 8 }).map((list) => Float64Array.from(list));
  const rare = column(fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 0, 1, NaN));
  const table = fc.array(fc.oneof({ arbitrary: rare, weight: 30 }, column(cells)), {
    minLength: 1,
    maxLength: 90,
    size: 'max',
  });
  fc.assert(
    fc.property(table, (columns) => {
      const signs = (compare) =>
        Array.from({ length: 64 }, (_, at) => Math.sign(compare(at >> 3, at & 7)) + 0);
      expect(signs(byValues(packColumns(columns)))).toEqual(signs(byValues(columns)));
    }),
  );
});

test('an array that its owner changes between two calls is read afresh', () => {
  const score = Float64Array.from({ length: 200 }, (_, row) => row % 20);
  const codes = () => inspect({ score }).warnings.map(({ code }) => code);
  expect(codes()).not.toContain('likely-sentinel');
  score.fill(-999, 0, 10);
  expect(codes()).toContain('likely-sentinel');
});
