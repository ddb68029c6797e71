// The middle of a sandwich variance, from every subject's own score.
import { withScope } from '../runtime/memory.js';

// Rows at a time, which bounds the memory that their scores take.
const BLOCK_ROWS = 2048;

export interface ScoredRows {
  /** Per row, the sum of its subjects' weights and the sum of their squares. */
  weights: Float64Array;
  squares: Float64Array;
  subjects: number;
}

/** Per parameter, each row's score: the central difference of its log-likelihood, which `at` gives a step away. */
export function rowScores(size: number, step: number, at: (j: number, by: number) => Float64Array) {
  return Array.from({ length: size }, (_, j) => {
    const below = at(j, -step);
    return at(j, step).map((above, row) => (above - below[row]) / (2 * step));
  });
}

/** The sum over the subjects of the outer products of their weighted scores about the mean, by rows. */
export function scoreProducts(
  { weights, squares, subjects }: ScoredRows,
  size: number,
  scoresOf: (rows: number[]) => Float64Array[],
): Float64Array[] {
  const totals = new Float64Array(size);
  const products = withScope((scope) => {
    const [block, sums] = [scope.floats(BLOCK_ROWS * size), scope.floats(size * size)];
    for (let first = 0; first < weights.length; first += BLOCK_ROWS) {
      const rows = Array.from(
        { length: Math.min(BLOCK_ROWS, weights.length - first) },
        (_, at) => first + at,
      );
      const scores = scoresOf(rows);
      const { view } = block;
      scores.forEach((own, j) =>
        rows.forEach((row, at) => {
          view[at * size + j] = Math.sqrt(squares[row]) * own[at];
          totals[j] += weights[row] * own[at];
        }),
      );
      scope.kernels.addCrossProducts(block.pointer, rows.length, size, sums.pointer);
    }
    return sums.read();
  });
  return Array.from(totals, (total, i) =>
    totals.map((other, j) => products[i * size + j] - (total * other) / subjects),
  );
}
