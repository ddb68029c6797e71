import { expect, test } from 'vitest';
import { bestRenaming } from '../src/synthesize/align.js';
import { consensusOf } from '../src/synthesize/consensus.js';
import { classificationGain } from '../src/validate/classification-gain.js';
import { nullReferenceSample } from '../src/validate/null-reference.js';
import { Random } from '../src/runtime/random.js';
import { expectClose, fc } from './support/checks.js';
import * as plain from './support/plain.js';

const permutations = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item) =>
        permutations(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
      );

test('alignment agrees on as many rows as the best of all permutations', () => {
  const label = fc.integer({ min: 0, max: 4 });
  fc.assert(
    fc.property(fc.array(fc.tuple(label, label), { minLength: 1, maxLength: 60, size: 'max' }), (rows) => {
      const [labels, reference] = plain.transpose(rows).map((column) => Int32Array.from(column));
      const agreeing = (renamed) => rows.filter(([from, to]) => renamed[from] === to).length;
      const renamed = bestRenaming(labels, reference, 5);
      expect(new Set(renamed).size).toBe(5);
      expect(agreeing(renamed)).toBe(Math.max(...permutations([0, 1, 2, 3, 4]).map(agreeing)));
    }),
  );
});

test('the consensus aligns labels, centers and memberships, and breaks a tie by membership', () => {
  const fits = [
    { labels: Int32Array.of(0, 0, 1, 1, 0), centers: Float64Array.of(10, 20) },
    { labels: Int32Array.of(1, 1, 0, 0, 0), centers: Float64Array.of(22, 12) },
  ];
  const memberships = [
    Float64Array.of(1, 0, 1, 0, 0, 1, 0, 1, 0.6, 0.4),
    Float64Array.of(0, 1, 0, 1, 1, 0, 1, 0, 0.9, 0.1),
  ];
  const { labels, centers, votes, support } = consensusOf(fits, 2, (index) => memberships[index]);
  expect([[...labels], [...centers], [...votes]]).toEqual([
    [1, 1, 0, 0, 0],
    [21, 11],
    [0, 2, 0, 2, 2, 0, 2, 0, 1, 1],
  ]);
  expectClose(support.subarray(8), [0.65, 0.35], 1e-15);
});

test('a reference cloud has exactly the covariance asked for', () => {
  const { values } = nullReferenceSample(50, 2, Float64Array.of(4, 1.2, 1.2, 1), new Random(1, 'test'));
  const [x, y] = [0, 1].map((j) => plain.times(50, (row) => values[2 * row + j]));
  const moment = (a, b) => plain.mean(a.map((value, row) => value * b[row]));
  expectClose([plain.mean(x), moment(x, x), moment(x, y), moment(y, y)], [0, 4, 1.2, 1], 1e-8);
});

test('classification gain by hand', () => {
  // Total variance 26, within 1, each with a ridge of 0.26; two equal shares; two more parameters over four rows.
  const matrix = { rows: 4, columns: 1, values: Float64Array.of(-6, -4, 4, 6) };
  const gain = classificationGain(matrix, Float64Array.of(26), { k: 2, labels: Int32Array.of(0, 0, 1, 1) });
  expectClose(gain, Math.log(26.26 / 1.26) / 2 - Math.LN2 - 2 / 4, 1e-12);
});
