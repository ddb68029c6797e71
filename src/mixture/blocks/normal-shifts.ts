// The effects and loadings of the normal block. Both are slopes on the terms v: the covariates, and then the factor's
// node. The kernel's classes are the components, whose sums are gathered here by class.
import { TILE_ROWS, paddedRows } from '../../data/tiles.js';
import { dot, positiveSolver } from '../../statistics/symmetric.js';
import type { BlockInput, Workspace } from '../block.js';
import { range } from '../parameters.js';
import { activeCovariates, shiftPositions } from '../shifts.js';

/** Of one class, weighted by w·u; see assembly/class-normal.ts. */
interface ClassSums {
  /** As the kernel lays them out: Σw, Σw·u, then those of r and of r·rᵀ. */
  statistics: Float64Array;
  v: Float64Array;
  /** A row per term, and a row per item. */
  vv: Float64Array[];
  rv: Float64Array[];
}

/** `isDiagonal` says how a covariance is stored, and `isShared` that all classes have the same. */
interface Form {
  isDiagonal: boolean;
  isShared: boolean;
  precisionOf(c: number): Float64Array;
}

// Keeps a slope still if its term does not vary within the classes.
const RIDGE = 1e-10;

export function bindShifts(input: BlockInput, { scope, components }: Workspace, form: Form) {
  const { k } = input.mixture;
  const covariates = activeCovariates(input);
  const [p, q] = [input.indicators.length, covariates.length];
  const items = range(p);
  const positions = items.map((j) => shiftPositions(input, j));
  const slopeAt = positions.map(({ effects, loadings }) => [...effects, ...loadings]);
  const d = slopeAt[0].length;
  const tiles = scope.floats(paddedRows(input.weights.length) * q);
  covariates.forEach((values, t) => {
    for (let start = 0; start < values.length; start += TILE_ROWS)
      tiles.view.set(values.subarray(start, start + TILE_ROWS), start * q + t * TILE_ROWS);
  });
  const effects = scope.floats(p * q);
  const moments = scope.floats(components.length * q * (1 + q + p));
  // Unless the classes have full covariances of their own, each item's slopes can be found alone.
  const areJoint = !form.isDiagonal && !form.isShared;
  const sets = areJoint ? [items] : items.map((j) => [j]);
  const solve = positiveSolver(scope, sets[0].length * d);
  const rowsOf = (count: number) => range(count).map(() => new Float64Array(d));

  /** The change in the slopes of these items that is best together with a change in the classes' means. */
  function bestChange(set: number[], all: ClassSums[]): Float64Array {
    const size = set.length * d;
    const information = new Float64Array(size * size);
    const gradient = new Float64Array(size);
    all.forEach(({ statistics, v, vv, rv }, c) => {
      const inverse = statistics[1] > 0 ? 1 / statistics[1] : 0;
      const precision = form.precisionOf(c);
      set.forEach((j, a) =>
        set.forEach((i, b) => {
          const weight = precision[form.isDiagonal ? j : j * p + i];
          for (let t = 0; t < d; t++) {
            const row = a * d + t;
            gradient[row] += weight * (rv[i][t] - statistics[2 + i] * v[t] * inverse);
            for (let s = 0; s < d; s++)
              information[row * size + b * d + s] += weight * (vv[t][s] - v[t] * v[s] * inverse);
            if (a === b) information[row * size + row] += RIDGE * weight * statistics[1];
          }
        }),
      );
    });
    return solve(information, gradient) ?? new Float64Array(size);
  }

  /** Makes a class's statistics those of the residuals after the slopes have changed. */
  function moveResiduals({ statistics, v, vv, rv }: ClassSums, changes: Float64Array[]): void {
    changes.forEach((change, j) => {
      const left = rv[j].map((sum, t) => sum - dot(vv[t], change));
      statistics[2 + j] -= dot(change, v);
      for (let i = form.isDiagonal ? j : 0; i <= j; i++)
        statistics[2 + p + (form.isDiagonal ? j : j * p + i)] -= dot(change, rv[i]) + dot(changes[i], left);
    });
  }

  return {
    /** The last arguments of the kernel, for the batch that begins at this row. */
    kernelArguments: (start: number) =>
      [q, tiles.pointer + 8 * start * q, effects.pointer, moments.pointer] as const,
    loadingAt: positions.flatMap(({ loadings }) => loadings),

    beginEStep(values: Float64Array): void {
      effects.view.set(positions.flatMap((each) => each.effects.map((at) => values[at])));
      moments.view.fill(0);
    },
    /** From the kernel's statistics of the components. */
    sumByClass(byComponent: Float64Array): ClassSums[] {
      const size = byComponent.length / components.length;
      const all = range(k).map(() => ({
        statistics: new Float64Array(size),
        v: new Float64Array(d),
        vv: rowsOf(d),
        rv: rowsOf(p),
      }));
      const found = moments.view;
      components.forEach(({ c, nodes: [node] }, column) => {
        const { statistics, v, vv, rv } = all[c];
        const own = byComponent.subarray(column * size);
        for (let at = 0; at < size; at++) statistics[at] += own[at];
        for (let t = 0; t < q; t++) {
          const first = (column * q + t) * (1 + q + p);
          v[t] += found[first];
          for (let s = 0; s < q; s++) vv[t][s] += found[first + 1 + s];
          for (let j = 0; j < p; j++) rv[j][t] += found[first + 1 + q + j];
          if (d > q) vv[q][t] = vv[t][q] += node * found[first];
        }
        if (d === q) return;
        v[q] += node * own[1];
        vv[q][q] += node * node * own[1];
        for (let j = 0; j < p; j++) rv[j][q] += node * own[2 + j];
      });
      return all;
    },
    /** Writes the new slopes, and leaves in `all` the statistics from which the new means and covariances follow. */
    mStep(all: ClassSums[], next: Float64Array): void {
      const changes = sets.flatMap((set) => {
        const change = bestChange(set, all);
        return set.map((_, a) => change.subarray(a * d, (a + 1) * d));
      });
      changes.forEach((change, j) => slopeAt[j].forEach((at, t) => (next[at] += change[t])));
      for (const sums of all) moveResiduals(sums, changes);
    },
    gradient(all: ClassSums[], out: Float64Array): void {
      all.forEach(({ rv }, c) => {
        const precision = form.precisionOf(c);
        for (const j of items)
          for (const i of form.isDiagonal ? [j] : items)
            for (let t = 0; t < d; t++)
              out[slopeAt[j][t]] += precision[form.isDiagonal ? j : j * p + i] * rv[i][t];
      });
    },
  };
}
