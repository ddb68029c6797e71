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
import type { WasmArray, Scope } from '../../runtime/memory.js';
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
  private readonly rowSums: number;
  /** Whether `rowSums` are those of the columns in use. */
  private summed = false;
  private readonly changed: WasmArray<Int32Array>;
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
    this.negligible = sibling?.negligible ?? noiseOf(data, metric);
    [this.centers, this.sums, this.sizes] = [
      scope.floats(k * columns),
      scope.floats(k * columns),
      scope.floats(k),
    ];
    [this.labels, this.wanted] = [scope.integers(paddedRows(rows)), scope.integers(rows)];
    [this.columns, this.changed] = [scope.integers(columns), scope.integers(Math.max(columns, k))];
    this.distances = scope.floats(paddedRows(rows) * (k + 2));
    this.rowSums = scope.floats(paddedRows(rows)).pointer;
    this.packed = distanceScratch(scope, k, columns).packed.pointer;
    this.use(Array.from({ length: columns }, (_, j) => j));
    this.everyColumn = sibling?.everyColumn ?? scope.integersFrom(this.columns.read()).pointer;
  }

  use(columns: readonly number[]): void {
    this.columns.view.set(columns);
    this.width = columns.length;
    this.summed = false;
  }

  /** Null if the columns in use have fewer than k distinct rows. */
  runFrom(centers: Float64Array, maxIterations: number): Outcome | null {
    this.centers.view.set(centers);
    this.clear();
    return this.iterate(this.assign(), maxIterations);
  }

  /** Each row's nearest center, with no iteration. */
  nearest(centers: Float64Array): Int32Array {
    this.centers.view.set(centers);
    this.clear();
    this.assign();
    return this.readLabels();
  }

  readLabels(): Int32Array {
    return this.labels.read(this.data.rows);
  }

  /** Starts from a settled sibling, with the `changed` columns added to its own, or dropped if `sign` is −1. */
  runBeside(settled: Lloyd, changed: readonly number[], sign: 1 | -1, maxIterations: number): Outcome | null {
    const { rows, columns } = this.data;
    this.centers.view.set(settled.centers.view);
    this.sums.view.set(settled.sums.view);
    this.sizes.view.set(settled.sizes.view);
    this.labels.view.set(settled.labels.view);
    this.changed.view.set(changed);
    const inUse = this.columns.view;
    inUse.set(settled.columns.view);
    this.width = settled.width + sign * changed.length;
    this.summed = false;
    // The columns of one variable stand side by side.
    const at = inUse.indexOf(changed[0]);
    if (sign > 0) inUse.set(changed, settled.width);
    else inUse.copyWithin(at, at + changed.length, settled.width);
    const moved = this.scope.kernels.reassignRows(
      this.tiles.pointer,
      this.matrix,
      rows,
      columns,
      this.changed.pointer,
      changed.length,
      this.centers.pointer,
      this.k,
      this.manhattan,
      settled.distances.pointer,
      sign,
      this.distances.pointer,
      this.labels.pointer,
      this.sums.pointer,
      this.sizes.pointer,
    );
    return this.iterate(moved, maxIterations);
  }

  /** Takes a partition without empty clusters as it is: finds its centers in all columns, and measures the rows against them. */
  settle(labels: Int32Array): void {
    const { kernels } = this.scope;
    const { rows, columns } = this.data;
    this.wanted.view.set(labels);
    const adopt = () =>
      kernels.adoptLabels(
        this.matrix,
        rows,
        columns,
        this.wanted.pointer,
        this.labels.pointer,
        this.sums.pointer,
        this.sizes.pointer,
      );
    this.clear();
    adopt();
    this.updateCenters(this.everyColumn, columns);
    this.assign();
    adopt();
    kernels.keepOwnDistances(this.distances.pointer, rows, this.k, this.labels.pointer);
  }

  /** The sum of the rows' distances to their centers: squared if Euclidean, unless `plain`. */
  within(plain = false): number {
    const { pointer, rows, columns } = this.tiles;
    return this.scope.kernels.sumOfLeast(
      pointer,
      rows,
      columns,
      this.k,
      this.distances.pointer,
      Number(plain && !this.manhattan),
    );
  }

  /** The sum over clusters of size × the L1 norm of the center. */
  between(): number {
    return this.scope.kernels.centerSpread(
      this.centers.pointer,
      this.sizes.pointer,
      this.k,
      this.data.columns,
      this.columns.pointer,
      this.width,
    );
  }

  /** When settled: the separation without each of these sets of columns, and with the centers as they are. */
  separationsWithout(sets: readonly (readonly number[])[]): number[] {
    const { kernels } = this.scope;
    const { pointer, rows, columns } = this.tiles;
    const { k, centers, sizes, changed, manhattan, distances } = this;
    const whole = this.between();
    return sets.map((set) => {
      const { length } = set;
      for (let at = 0, { view } = changed; at < length; at++) view[at] = set[at];
      const between =
        whole - kernels.centerSpread(centers.pointer, sizes.pointer, k, columns, changed.pointer, length);
      const within = kernels.leastWithout(
        pointer,
        rows,
        columns,
        changed.pointer,
        length,
        centers.pointer,
        k,
        manhattan,
        distances.pointer,
      );
      return separationOf(between, within);
    });
  }

  private clear(): void {
    this.labels.view.fill(-1);
    this.sums.view.fill(0);
    this.sizes.view.fill(0);
  }

  /** One pass over the rows. Returns how many moved. */
  assign(): number {
    const { rows, columns } = this.data;
    const listed = this.manhattan || this.width < columns ? this.columns.pointer : 0;
    const { summed } = this;
    this.summed = true;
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
      this.rowSums,
      Number(summed),
      this.distances.pointer,
      this.labels.pointer,
      this.sums.pointer,
      this.sizes.pointer,
    );
  }

  private iterate(firstMoved: number, maxIterations: number): Outcome | null {
    // Means do not minimize Manhattan distance, nor medians Euclidean, so those pairs can circle.
    const mayCircle = Boolean(this.manhattan) !== (this.metric.center === 'median');
    const seen: number[] = [];
    for (let iterations = 1, moved = firstMoved; ; iterations++, moved = this.assign()) {
      if (moved === 0) return { iterations, converged: true };
      if (!this.fillEmptyClusters()) return null;
      const within = mayCircle && iterations < maxIterations ? this.within() : NaN;
      this.updateCenters();
      if (
        iterations === maxIterations ||
        seen.some((earlier) => Math.abs(earlier - within) <= 1e-13 * within)
      ) {
        return { iterations, converged: false };
      }
      if (mayCircle) seen.push(within);
    }
  }

  /** Each empty cluster takes the row that is farthest from its center. */
  private fillEmptyClusters(): boolean {
    const { k, labels, sums, sizes, distances } = this;
    for (let empty = sizes.view.indexOf(0); empty >= 0; empty = sizes.view.indexOf(0)) {
      let farthest = -1;
      let most = this.negligible;
      labels.view.forEach((label, row) => {
        const least =
          distances.view[(Math.floor(row / TILE_ROWS) * (k + 2) + k) * TILE_ROWS + (row % TILE_ROWS)];
        if (label >= 0 && sizes.view[label] > 1 && least > most) [farthest, most] = [row, least];
      });
      if (farthest < 0) return false;
      this.scope.kernels.moveRow(
        this.matrix,
        this.data.columns,
        farthest,
        empty,
        labels.pointer,
        sums.pointer,
        sizes.pointer,
      );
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
      this.changed.pointer,
      centers.pointer,
    );
  }
}

function noiseOf({ values }: Matrix, { distance }: Metric): number {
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
