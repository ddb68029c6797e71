import { expect, test } from 'vitest';
import { loadMatrix, packTiles } from '../src/data/tiles.js';
import { withScope } from '../src/runtime/memory.js';
import { Random } from '../src/runtime/random.js';
import { fc } from './support/checks.js';
import * as plain from './support/plain.js';

const sizes = [fc.integer({ min: 1, max: 150 }), fc.integer({ min: 1, max: 14 }), fc.nat(), fc.boolean()];
// Small whole numbers, whose sums are exact in any order.
const wholeNumbers = (count, random) => plain.times(count, () => random.below(19) - 9);

test('weighted cross products are added to the lower triangle, and to nothing else', () =>
  fc.assert(
    fc.property(...sizes, fc.nat(3), (n, p, seed, weighted, spare) => {
      const random = new Random(seed, 'a test');
      const stride = p + spare;
      const [x, weights, before] = [n * p, n, p * stride + 4].map((count) => wholeNumbers(count, random));
      const expected = before.slice();
      for (let i = 0; i < n; i++)
        for (let j = 0; j < p; j++)
          for (let l = 0; l <= j; l++)
            expected[j * stride + l] -= 2 * (weighted ? weights[i] : 1) * x[i * p + j] * x[i * p + l];
      withScope((scope) => {
        const [design, own, out] = [x, weights, before].map((each) => scope.floatsFrom(each));
        scope.kernels.addWeightedProducts(
          design.pointer,
          n,
          p,
          weighted ? own.pointer : 0,
          -2,
          out.pointer,
          stride,
        );
        expect([...out.view]).toEqual(expected);
      });
    }),
  ));

test('tiles hold the rows, their norms and weights, and zeros past the end, whatever the memory held', () =>
  fc.assert(
    fc.property(...sizes, (rows, columns, seed, sampled) => {
      const random = new Random(seed, 'a test');
      const values = wholeNumbers(rows * columns, random);
      const picks = Int32Array.from({ length: rows }, (_, row) => (sampled ? random.below(rows) : row));
      const weights = picks.map(() => (sampled ? 1 + random.below(3) : 1));
      const expected = new Array(Math.ceil(rows / 64) * 64 * (columns + 2)).fill(0);
      picks.forEach((pick, row) => {
        const own = values.slice(pick * columns, (pick + 1) * columns);
        [...own, own.reduce((sum, value) => sum + value * value, 0), weights[row]].forEach(
          (value, line) => (expected[64 * ((row >> 6) * (columns + 2) + line) + (row % 64)] = value),
        );
      });
      withScope((scope) => {
        const matrix = loadMatrix(scope, { rows, columns, values });
        const room = withScope((inner) => inner.floatsFrom(expected.map(() => 7)));
        const { pointer } = packTiles(scope, matrix, sampled ? { rows: picks, weights } : undefined);
        expect([pointer, [...room.view]]).toEqual([room.pointer, expected]);
      });
    }),
  ));
