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
  /** Whether a distance is the observed part scaled up, instead. */
  partial: boolean;
  /** For the Mahalanobis norm, row-major. */
  covariance: Float64Array | null;
}

/** Row-major, a row per cluster. */
export interface Shape {
  centers: Float64Array;
  /** The variances about the centers, weighted by membership. */
  spreads: Float64Array;
}

// Of a column's variance. A cluster that is constant in one column must not make every deviation there infinite.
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
  const [terms, lines, shares] = [
    scope.floats(4 * k * d),
    scope.floats((2 * k + 4) * TILE_ROWS),
    scope.floats(paddedRows(rows) * k),
  ];
  const [centerSums, spreadSums] = [scope.floats(2 * k * d), scope.floats(k * stride)];
  const observedPart = covariance && mahalanobis(scope, matrix, k, covariance);

  const step = ({ centers, spreads }: Shape): Shape & { objective: number } => {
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
    const [byPower, byShare] = [centerSums.view, spreadSums.view];
    const next = { centers: centers.slice(), spreads: spreads.slice(), objective };
    for (let j = 0; j < d; j++) {
      let [count, squares] = [0, 0];
      for (let c = 0; c < k; c++)
        [count, squares] = [count + byShare[c * stride + d + j], squares + byShare[c * stride + 2 * d + j]];
      for (let c = 0; c < k; c++) {
        const [mass, share] = [byPower[(2 * c + 1) * d + j], byShare[c * stride + d + j]];
        if (!(mass > 0 && share > 0)) continue;
        const center = (next.centers[c * d + j] = byPower[2 * c * d + j] / mass);
        const spread =
          (byShare[c * stride + 2 * d + j] - 2 * center * byShare[c * stride + j]) / share + center * center;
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

function mahalanobis(
  scope: Scope,
  { rows, columns: d, values }: Matrix,
  k: number,
  covariance: Float64Array,
) {
  const { kernels } = scope;
  const [data, factor, precision] = [
    scope.floatsFrom(values),
    scope.floatsFrom(covariance),
    scope.floats(d * d),
  ];
  const [points, gaps, work, out] = [
    scope.floats(k * d),
    scope.integers(d),
    scope.floats(d * (d + 3)),
    scope.floats(paddedRows(rows) * k),
  ];
  kernels.cholesky(factor.pointer, d, d);
  kernels.invertFromCholesky(factor.pointer, d, d, work.pointer, precision.pointer);
  return (centers: Float64Array) => {
    points.view.set(centers);
    kernels.marginalDistances(
      data.pointer,
      rows,
      d,
      precision.pointer,
      points.pointer,
      k,
      gaps.pointer,
      work.pointer,
      out.pointer,
    );
    return out.pointer;
  };
}

/** Iterates until nothing moves. The spreads change the distances, so unlike plain fuzzy c-means this descends no one objective. */
export function settle(
  step: ReturnType<typeof repairer>['step'],
  start: Shape,
  { maxIterations, tolerance }: Stop,
) {
  for (let shape = start, iterations = 1; ; iterations++) {
    const current = shape;
    const next = step(current);
    const converged = current.centers.every((center, at) => {
      const [before, after] = [Math.sqrt(current.spreads[at]), Math.sqrt(next.spreads[at])];
      return Math.abs(next.centers[at] - center) + Math.abs(after - before) <= tolerance * after;
    });
    if (converged || iterations >= maxIterations)
      return {
        centers: current.centers,
        spreads: current.spreads,
        objective: next.objective,
        iterations,
        converged,
      };
    shape = next;
  }
}
