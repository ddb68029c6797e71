// k curves, and the subjects' shares in them.
import type { WasmArray, Scope } from '../../runtime/memory.js';
import { type Smooth, Smoother } from '../spline/smoother.js';
import { Scorer } from './losses.js';
import type { Panel } from './panel.js';

/** Sums over a cluster's subjects, by their shares. */
export interface Totals {
  subjects: number;
  visits: number;
  /** The visits, less one per subject if they are centered. */
  freedom: number;
  /** Of visits × the latest loss. */
  loss: number;
}

const LEVEL_TOLERANCE = 1e-4;

export class CurveSet extends Scorer {
  readonly shares: WasmArray;
  readonly labels: WasmArray<Int32Array>;
  /** 0 for a cluster that was dissolved. */
  readonly active: WasmArray<Int32Array>;
  readonly smooths: Smooth[] = [];
  private readonly smoother: Smoother;
  /** The shares that `statistics` reflect. */
  private readonly held: WasmArray;
  private readonly statistics: WasmArray;
  private readonly squares: WasmArray;
  private readonly sums: WasmArray;

  constructor(
    scope: Scope,
    readonly panel: Panel,
    k: number,
  ) {
    const slotCount = panel.basis.knots.length;
    super(scope, panel, slotCount, k);
    this.smoother = new Smoother(scope, panel.basis, panel.offsets ? 4 : 1);
    this.shares = scope.floats(this.losses.length);
    this.held = scope.floats(this.losses.length);
    this.labels = scope.integers(this.subjects);
    this.active = scope.integersFrom(new Int32Array(k).fill(1));
    this.statistics = scope.floats(k * slotCount * (panel.offsets ? 12 : 2));
    this.squares = scope.floats(k);
    this.sums = scope.floats(3 * this.width);
  }

  /** The same clusters, on another panel of the same subjects. */
  movedTo(panel: Panel): CurveSet {
    const set = new CurveSet(this.scope, panel, this.k);
    set.labels.view.set(this.labels.view);
    set.shares.view.set(this.shares.view);
    set.active.view.set(this.active.view);
    // The responses of centered subjects have had their levels taken out by now.
    set.responses.view.set(this.responses.view);
    return set;
  }

  activeClusters(): number[] {
    return [...this.active.view.keys()].filter((c) => this.active.view[c]);
  }

  /** A label of −1 is in no cluster. */
  setLabels(labels: ArrayLike<number>): void {
    this.labels.view.set(labels);
    const shares = this.shares.view.fill(0);
    for (let subject = 0; subject < labels.length; subject++)
      if (labels[subject] >= 0) shares[subject * this.width + labels[subject]] = 1;
  }

  /** Fits the curves to the current shares. */
  fit({ clusters = this.activeClusters(), mostEdf = Infinity } = {}): void {
    const { kernels } = this.scope;
    const { k, width, smoother, statistics, squares } = this;
    const { knots, size } = this.panel.basis;
    this.inBlocks((visits, offset) =>
      kernels.updateStatistics(
        ...visits,
        this.shares.pointer + offset,
        this.held.pointer + offset,
        k,
        width,
        knots.length,
        statistics.pointer,
        squares.pointer,
      ),
    );
    for (const c of clusters) {
      const clusterStatistics = statistics.pointer + (8 * c * statistics.length) / k;
      this.smooths[c] = smoother.fit(clusterStatistics, squares.view[c], mostEdf);
      const curve = this.curves.pointer + 8 * c;
      kernels.curveTerms(
        smoother.table,
        knots.length * smoother.terms,
        size,
        smoother.beta.pointer,
        width,
        curve,
      );
    }
  }

  /**
   * Fits centered subjects' levels to the curves as last scored; alternating this with `fit` is backfitting. Returns
   * whether the levels have settled.
   */
  relevel(): boolean {
    if (!this.levels) return true;
    const change = this.scope.kernels.removeLevels(
      this.starts,
      this.subjects,
      this.responses.pointer,
      this.levels.pointer,
      this.shares.pointer,
      this.width,
    );
    for (const { view } of [this.held, this.statistics, this.squares]) view.fill(0);
    return change < LEVEL_TOLERANCE;
  }

  /** Puts each subject with the curve of least loss, and returns how many moved. */
  assign(): number {
    const { losses, subjects, k, width, active, labels, shares } = this;
    return this.scope.kernels.assignSubjects(
      losses.pointer,
      subjects,
      k,
      width,
      active.pointer,
      labels.pointer,
      shares.pointer,
    );
  }

  totals(): Totals[] {
    const { starts, subjects, losses, shares, width, sums } = this;
    this.scope.kernels.clusterTotals(starts, subjects, losses.pointer, shares.pointer, width, sums.pointer);
    return Array.from({ length: this.k }, (_, c) => ({
      subjects: sums.view[c],
      visits: sums.view[width + c],
      freedom: sums.view[width + c] - (this.levels ? sums.view[c] : 0),
      loss: sums.view[2 * width + c],
    }));
  }

  totalLoss(): number {
    return this.totals().reduce((sum, { loss }) => sum + loss, 0);
  }

  /** Dissolves the smallest cluster if it has no more visits than the basis has functions. The last one stays. */
  dissolveSmallest(): boolean {
    const totals = this.totals();
    const [smallest, ...others] = this.activeClusters().sort((a, b) => totals[a].visits - totals[b].visits);
    if (others.length === 0 || totals[smallest].visits > this.panel.basis.size) return false;
    this.active.view[smallest] = 0;
    return true;
  }

  valuesAtKnots(c: number): Float64Array {
    const { view } = this.curves;
    const stride = this.smoother.terms * this.width;
    return this.panel.basis.knots.map((_, knot) => view[knot * stride + c]);
  }

  /** The active clusters' columns of a matrix. */
  compact(matrix: WasmArray): Float64Array {
    return this.pickClusters(matrix, this.activeClusters());
  }
}
