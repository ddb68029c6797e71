// k-means on a chosen subset of the columns of data in WASM memory.
import type { Matrix } from '../../data/matrix.js';
import {
  TILE_ROWS,
  type Tiles,
  distanceScratch,
  loadMatrix,
  packTiles,
  paddedRows,
} from '../../data/tiles.js';
import { extremesOf } from '../../data/variable.js';
import { type WasmArray, type Scope, withScope } from '../../runtime/memory.js';
import type { OptionsOf } from '../../runtime/options.js';
import { oneOf } from '../../runtime/rules.js';

export const metricOptions = {
  distance: {
    rule: oneOf(['euclidean', 'manhattan']),
    default: 'euclidean',
    help: 'How far a row lies from a center',
  },
  center: { rule: oneOf(['mean', 'median']), default: 'mean', help: "What a cluster's center is" },
};
export type Metric = Required<OptionsOf<typeof metricOptions>>;

export interface Outcome {
  iterations: number;
  converged: boolean;
}

/** The part of CritCF that depends on the partition. */
export const separationOf = (between: number, plainWithin: number): number =>
  between > 0 ? between / (between + plainWithin) : 0;

/** One partition in progress, with its rows' distances to its centers. */
export class Lloyd {
  readonly tiles: Tiles;
  /** A pointer to the rows. */
  readonly matrix: number;
  private readonly manhattan: number;
  /** k × all columns. */
  readonly centers: WasmArray;
  /** −1 past the last row. */
  private readonly labels: WasmArray<Int32Array>;
  private readonly wanted: WasmArray<Int32Array>;
  /** The columns in use; the first `width` count. */
  readonly columns: WasmArray<Int32Array>;
  width = 0;
  private readonly everyColumn: number;
  private readonly sums: WasmArray;
  private readonly sizes: WasmArray;
  private readonly distances: WasmArray;
  private readonly packed: number;
  /** Room for a list of columns, or a count per cluster. */
  private readonly work: WasmArray<Int32Array>;
  /** For medians: per column, the rows in ascending order. */
  private readonly order: number;
  /** Below this a distance is the rounding error of a mean. */
  private readonly negligible: number;

  /** A `sibling` on the same data lends what does not depend on the partition. */
  constructor(
    private readonly scope: Scope,
    readonly data: Matrix,
    readonly k: number,
    private readonly metric: Metric,
    sibling?: Lloyd,
  ) {
    const { rows, columns } = data;
    this.matrix = sibling?.matrix ?? loadMatrix(scope, data).pointer;
    this.tiles = sibling?.tiles ?? packTiles(scope, { rows, columns, pointer: this.matrix });
    this.order =
      sibling?.order ?? (metric.center === 'median' ? scope.integersFrom(sortedRows(data)).pointer : 0);
    this.manhattan = Number(metric.distance === 'manhattan');
    this.negligible = sibling?.negligible ?? roundingError(data, metric);
    this.centers = scope.floats(k * columns);
    this.sums = scope.floats(k * columns);
    this.sizes = scope.floats(k);
    this.labels = scope.integers(paddedRows(rows));
    this.wanted = scope.integers(rows);
    this.columns = scope.integers(columns);
    this.work = scope.integers(Math.max(columns, k));
    this.distances = scope.floats(paddedRows(rows) * (k + 2));
    this.packed = distanceScratch(scope, k, columns).packed.pointer;
    this.use(Array.from({ length: columns }, (_, j) => j));
    this.everyColumn = sibling?.everyColumn ?? scope.integersFrom(this.columns.read()).pointer;
  }

  use(columns: readonly number[]): void {
    this.columns.view.set(columns);
    this.width = columns.length;
  }

  /** Null if the columns in use have fewer than k distinct rows. */
  runFrom(centers: Float64Array, maxIterations: number): Outcome | null {
    this.start(centers);
    return this.iterate(maxIterations);
  }

  readLabels(): Int32Array {
    return this.labels.read(this.data.rows);
  }

  /** Goes on from the partition and the centers of a settled sibling, on the columns in use here. */
  continueFrom(settled: Lloyd, maxIterations: number): Outcome | null {
    this.centers.view.set(settled.centers.view);
    this.sums.view.set(settled.sums.view);
    this.sizes.view.set(settled.sizes.view);
    this.labels.view.set(settled.labels.view);
    return this.iterate(maxIterations);
  }

  /** Takes a partition without empty clusters as it is: finds its centers in all columns, and measures the rows against them. */
  settle(labels: Int32Array): void {
    const { kernels } = this.scope;
    const { rows, columns } = this.data;
    const { matrix, wanted, sums, sizes } = this;
    wanted.view.set(labels);
    const adopt = () =>
      kernels.adoptLabels(
        matrix,
        rows,
        columns,
        wanted.pointer,
        this.labels.pointer,
        sums.pointer,
        sizes.pointer,
      );
    this.start();
    adopt();
    this.updateCenters(this.everyColumn, columns);
    // This pass measures the distances, but also moves rows, which are then put back.
    this.assign();
    adopt();
    kernels.keepOwnDistances(this.distances.pointer, rows, this.k, this.labels.pointer);
  }

  /** The sum of the rows' distances to their centers: squared if Euclidean, unless `plain`. */
  within(plain = false): number {
    const { pointer, rows, columns } = this.tiles;
    const roots = Number(plain && !this.manhattan);
    return this.scope.kernels.sumOfLeast(pointer, rows, columns, this.k, this.distances.pointer, roots);
  }

  /** The sum over clusters of size × the L1 norm of the center, by default in the columns in use. */
  between(listed = this.columns.pointer, count = this.width): number {
    const { centers, sizes, k, data } = this;
    return this.scope.kernels.centerSpread(centers.pointer, sizes.pointer, k, data.columns, listed, count);
  }

  /** When settled: the separation without each of these sets of columns, and with the centers as they are. */
  separationsWithout(sets: readonly (readonly number[])[]): number[] {
    const { kernels } = this.scope;
    const { pointer, rows, columns } = this.tiles;
    const { k, work, manhattan } = this;
    const centers = this.centers.pointer;
    const known = this.distances.pointer;
    const between = this.between();
    return sets.map((set) => {
      work.view.set(set);
      const within = kernels.leastWithout(
        pointer,
        rows,
        columns,
        work.pointer,
        set.length,
        centers,
        k,
        manhattan,
        known,
      );
      return separationOf(between - this.between(work.pointer, set.length), within);
    });
  }

  /** Takes every row out of its cluster, and puts the `centers` in place if they are given. */
  start(centers: ArrayLike<number> = []): void {
    this.centers.view.set(centers);
    this.labels.view.fill(-1);
    this.sums.view.fill(0);
    this.sizes.view.fill(0);
  }

  /** One pass over the rows. Returns how many moved. */
  assign(): number {
    const { rows, columns } = this.data;
    const listed = this.manhattan || this.width < columns ? this.columns.pointer : 0;
    return this.scope.kernels.assignRows(
      this.tiles.pointer,
      this.matrix,
      rows,
      columns,
      listed,
      this.width,
      this.centers.pointer,
      this.k,
      this.manhattan,
      this.packed,
      this.distances.pointer,
      this.labels.pointer,
      this.sums.pointer,
      this.sizes.pointer,
    );
  }

  private iterate(maxIterations: number): Outcome | null {
    // Means do not minimize Manhattan distance, nor medians Euclidean, so those pairs can circle.
    const mayCircle = Boolean(this.manhattan) !== (this.metric.center === 'median');
    const seen: number[] = [];
    for (let iterations = 1; ; iterations++) {
      if (this.assign() === 0) return { iterations, converged: true };
      if (!this.fillEmptyClusters()) return null;
      const within = mayCircle && iterations < maxIterations ? this.within() : NaN;
      this.updateCenters();
      const isRepeat = seen.some((earlier) => Math.abs(earlier - within) <= 1e-13 * within);
      if (iterations === maxIterations || isRepeat) return { iterations, converged: false };
      if (mayCircle) seen.push(within);
    }
  }

  /** Each empty cluster takes the row that is farthest from its center. */
  private fillEmptyClusters(): boolean {
    const { kernels } = this.scope;
    const { matrix, data, k, labels, sums, sizes, distances } = this;
    for (let empty = sizes.view.indexOf(0); empty >= 0; empty = sizes.view.indexOf(0)) {
      let farthest = -1;
      let most = this.negligible;
      labels.view.forEach((label, row) => {
        const least =
          distances.view[(Math.floor(row / TILE_ROWS) * (k + 2) + k) * TILE_ROWS + (row % TILE_ROWS)];
        if (label < 0 || sizes.view[label] <= 1 || least <= most) return;
        farthest = row;
        most = least;
      });
      if (farthest < 0) return false;
      kernels.moveRow(matrix, data.columns, farthest, empty, labels.pointer, sums.pointer, sizes.pointer);
    }
    return true;
  }

  private updateCenters(listed = this.columns.pointer, count = this.width): void {
    const { kernels } = this.scope;
    const { rows, columns } = this.data;
    const { k, centers, sizes } = this;
    if (!this.order)
      return kernels.meanCenters(this.sums.pointer, sizes.pointer, k, columns, centers.pointer);
    kernels.medianCenters(
      this.matrix,
      rows,
      columns,
      listed,
      count,
      this.order,
      this.labels.pointer,
      sizes.pointer,
      k,
      this.work.pointer,
      centers.pointer,
    );
  }
}

/** Each row's nearest center. */
export function nearestCenters(
  data: Matrix,
  centers: Float64Array,
  distance: Metric['distance'],
): Int32Array {
  return withScope((scope) => {
    const lloyd = new Lloyd(scope, data, centers.length / data.columns, { distance, center: 'mean' });
    lloyd.start(centers);
    lloyd.assign();
    return lloyd.readLabels();
  });
}

function roundingError({ values }: Matrix, { distance }: Metric): number {
  const { min, max } = extremesOf(values);
  const noise = 1e-13 * Math.max(-min, max);
  return distance === 'manhattan' ? noise : noise * noise;
}

function sortedRows({ rows, columns, values }: Matrix): Int32Array {
  const order = new Int32Array(rows * columns).map((_, at) => at % rows);
  for (let j = 0; j < columns; j++)
    order
      .subarray(j * rows, (j + 1) * rows)
      .sort((a, b) => values[a * columns + j] - values[b * columns + j]);
  return order;
}
