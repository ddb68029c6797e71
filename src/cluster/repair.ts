// Fuzzy c-means that repairs each gap anew for each cluster in each iteration. See assembly/incomplete-fuzzy.ts.
import type { Matrix } from '../data/matrix.js';
import { TILE_ROWS, evenUp, loadTiles, paddedRows } from '../data/tiles.js';
import type { Scope } from '../runtime/memory.js';
import type { Stop } from './descent.js';
import { membershipExponent } from './fuzziness.js';

export interface RepairRules {
  fuzziness: number;
  /** Per column, its importance in eq. 9. They sum to 1. */
  weights: readonly number[];
  /** Whether gaps are not repaired, and a distance is that of the observed cells, scaled up to all columns. */
  partial: boolean;
  /** For the Mahalanobis norm, row-major. */
  covariance: Float64Array | null;
}

/** Row-major, a row per cluster. */
export interface Prototypes {
  centers: Float64Array;
  /** The variances about the centers, weighted by membership. */
  spreads: Float64Array;
}

// A spread is at least this share of its column's variance. Otherwise a cluster that is constant in one column
// would make every deviation there infinite.
const SPREAD_FLOOR = 1e-6;

function withMasks({ rows, columns, values }: Matrix): Matrix {
  const wide = new Float64Array(3 * values.length);
  for (let row = 0; row < rows; row++) {
    for (let j = 0, at = 3 * row * columns; j < columns; j++, at++) {
      const value = values[row * columns + j];
      if (Number.isNaN(value)) continue;
      wide[at] = value;
      wide[at + columns] = 1;
      wide[at + 2 * columns] = value * value;
    }
  }
  return { rows, columns: 3 * columns, values: wide };
}

/** `matrix` has NaN in its gaps, and something observed in every row. */
export function repairer(
  scope: Scope,
  matrix: Matrix,
  k: number,
  { fuzziness, weights, partial, covariance }: RepairRules,
) {
  const { kernels } = scope;
  const { rows, columns: d } = matrix;
  const stride = evenUp(3 * d);
  const tiles = loadTiles(scope, withMasks(matrix));
  const terms = scope.floats(4 * k * d);
  const lines = scope.floats((2 * k + 4) * TILE_ROWS);
  const shares = scope.floats(paddedRows(rows) * k);
  const centerSums = scope.floats(2 * k * d);
  const spreadSums = scope.floats(k * stride);
  const observedPart = covariance && mahalanobis(scope, matrix, k, covariance);

  const step = ({ centers, spreads }: Prototypes): Prototypes & { objective: number } => {
    centers.forEach((center, at) =>
      terms.view.set([center, weights[at % d] / spreads[at], spreads[at], weights[at % d]], 4 * at),
    );
    const objective = kernels.incompleteStep(
      tiles.pointer,
      rows,
      d,
      terms.pointer,
      k,
      membershipExponent(fuzziness),
      Number(partial),
      observedPart?.(centers) ?? 0,
      lines.pointer,
      shares.pointer,
      centerSums.pointer,
      spreadSums.pointer,
    );
    const next = { centers: centers.slice(), spreads: spreads.slice(), objective };
    // The sums of a column's values (0), of its observed cells (1) and of its squares (2).
    const byPower = (c: number, part: number, j: number) => centerSums.view[(2 * c + part) * d + j];
    const byShare = (c: number, part: number, j: number) => spreadSums.view[c * stride + part * d + j];
    for (let j = 0; j < d; j++) {
      let count = 0;
      let squares = 0;
      for (let c = 0; c < k; c++) {
        count += byShare(c, 1, j);
        squares += byShare(c, 2, j);
      }
      for (let c = 0; c < k; c++) {
        if (!(byPower(c, 1, j) > 0 && byShare(c, 1, j) > 0)) continue;
        const center = byPower(c, 0, j) / byPower(c, 1, j);
        const spread =
          (byShare(c, 2, j) - 2 * center * byShare(c, 0, j)) / byShare(c, 1, j) + center * center;
        next.centers[c * d + j] = center;
        next.spreads[c * d + j] = Math.max(spread, (SPREAD_FLOOR * squares) / count) || spreads[c * d + j];
      }
    }
    return next;
  };

  /** Row-major, from the latest step. */
  const memberships = () => {
    const { view } = shares;
    return new Float64Array(rows * k).map((_, at) => {
      const row = Math.floor(at / k);
      return view[(Math.floor(row / TILE_ROWS) * k + (at % k)) * TILE_ROWS + (row % TILE_ROWS)];
    });
  };
  return { step, memberships };
}

/** Returns a function that measures the observed cells of every row against given centers, and points to the distances. */
function mahalanobis(
  scope: Scope,
  { rows, columns: d, values }: Matrix,
  k: number,
  covariance: Float64Array,
) {
  const { kernels } = scope;
  const data = scope.floatsFrom(values).pointer;
  const factor = scope.floatsFrom(covariance).pointer;
  const precision = scope.floats(d * d).pointer;
  const points = scope.floats(k * d);
  const gaps = scope.integers(d).pointer;
  const work = scope.floats(d * (d + 3)).pointer;
  const out = scope.floats(paddedRows(rows) * k).pointer;
  kernels.cholesky(factor, d, d);
  kernels.invertFromCholesky(factor, d, d, work, precision);
  return (centers: Float64Array) => {
    points.view.set(centers);
    kernels.marginalDistances(data, rows, d, precision, points.pointer, k, gaps, work, out);
    return out;
  };
}

/** Iterates until nothing moves. The spreads change the distances, so unlike plain fuzzy c-means this descends no one objective. */
export function settle(
  step: ReturnType<typeof repairer>['step'],
  start: Prototypes,
  { maxIterations, tolerance }: Stop,
) {
  for (let current = start, iterations = 1; ; iterations++) {
    const next = step(current);
    const converged = current.centers.every((center, at) => {
      const before = Math.sqrt(current.spreads[at]);
      const after = Math.sqrt(next.spreads[at]);
      return Math.abs(next.centers[at] - center) + Math.abs(after - before) <= tolerance * after;
    });
    if (converged || iterations >= maxIterations)
      return { ...current, objective: next.objective, iterations, converged };
    current = next;
  }
}
