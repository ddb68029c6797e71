// How far each subject lies from each curve.
import { pickMatrixColumns } from '../../data/matrix.js';
import { evenUp } from '../../data/tiles.js';
import { log } from '../../runtime/elementary.js';
import type { WasmArray, Scope } from '../../runtime/memory.js';
import type { Slotted } from './panel.js';

export const LOSSES = ['mean-squared', 'mean-absolute', 'maximum', 'median-absolute'] as const;
export type Loss = (typeof LOSSES)[number];

// V8 optimizes a kernel only between calls.
const BLOCK_SUBJECTS = 2048;
const MEAN_RESIDUAL = 4;

/** Matrices have `width` values per subject, of which the first k count. */
export class Scorer {
  readonly subjects: number;
  readonly width: number;
  readonly curves: WasmArray;
  readonly losses: WasmArray;
  protected readonly starts: number;
  /** For centered subjects: their mean residual from each curve. */
  protected readonly levels: WasmArray | undefined;
  protected readonly responses: WasmArray;
  private readonly visits: [slots: number, offsets: number, responses: number];
  private readonly everyCluster: number[];
  private readonly work: number;
  private readonly parameters: WasmArray;

  constructor(
    protected readonly scope: Scope,
    { starts, slots, offsets, responses, centered }: Slotted,
    slotCount: number,
    readonly k: number,
  ) {
    this.subjects = starts.length - 1;
    this.width = evenUp(k);
    this.everyCluster = Array.from({ length: k }, (_, c) => c);
    this.starts = scope.integersFrom(starts).pointer;
    this.responses = scope.floatsFrom(responses);
    this.visits = [
      scope.integersFrom(slots).pointer,
      offsets ? scope.floatsFrom(offsets).pointer : 0,
      this.responses.pointer,
    ];
    this.curves = scope.floats(slotCount * (offsets ? 4 : 1) * this.width);
    this.losses = scope.floats(this.subjects * this.width);
    const mostVisits = starts.reduce((most, start, at) => Math.max(most, start - (starts[at - 1] ?? 0)), 0);
    this.work = scope.floats(mostVisits).pointer;
    this.levels = centered ? scope.floats(this.losses.length) : undefined;
    this.parameters = scope.floats(3 * this.width);
  }

  /** Calls a kernel block by block, with the leading arguments that those for visits share and the block's byte offset in a matrix. */
  protected inBlocks(call: (visits: [number, number, number, number, number], offset: number) => void): void {
    for (let first = 0; first < this.subjects; first += BLOCK_SUBJECTS) {
      const count = Math.min(BLOCK_SUBJECTS, this.subjects - first);
      call([this.starts + 4 * first, count, ...this.visits], 8 * first * this.width);
    }
  }

  /** Writes `losses`. The median is slow, and is found only for these `clusters`. */
  score(loss: Loss | 'mean-residual', clusters = this.everyCluster): void {
    const { kernels } = this.scope;
    const { curves, losses, width } = this;
    this.inBlocks((visits, offset) => {
      const levels = this.levels ? this.levels.pointer + offset : 0;
      const out = losses.pointer + offset;
      if (levels) kernels.subjectLosses(...visits, curves.pointer, width, 0, MEAN_RESIDUAL, levels);
      if (loss === 'mean-residual')
        kernels.subjectLosses(...visits, curves.pointer, width, levels, MEAN_RESIDUAL, out);
      else if (loss === 'median-absolute')
        for (const c of clusters)
          kernels.medianLosses(...visits, curves.pointer, width, levels, c, this.work, out);
      else kernels.subjectLosses(...visits, curves.pointer, width, levels, LOSSES.indexOf(loss), out);
    });
  }

  /** Some clusters' columns of a matrix, by default those of all k. */
  pickClusters({ view }: WasmArray, clusters = this.everyCluster): Float64Array {
    return pickMatrixColumns({ rows: this.subjects, columns: this.width, values: view }, clusters).values;
  }

  /** From mean squared losses, writes each subject's probabilities to `out`. Returns the log-likelihood. */
  posterior(shares: readonly number[], variances: readonly number[], out: WasmArray): number {
    const { kernels } = this.scope;
    const { starts, subjects, losses, width, parameters } = this;
    parameters.view.fill(0).fill(-Infinity, 0, width);
    shares.forEach((share, c) => {
      if (share <= 0) return;
      const perVisit = -log(2 * Math.PI * variances[c]) / 2;
      // A subject's own level uses up one of their visits.
      parameters.view[c] = log(share) - (this.levels ? perVisit : 0);
      parameters.view[width + c] = perVisit;
      parameters.view[2 * width + c] = 1 / (2 * variances[c]);
    });
    kernels.subjectLogDensities(starts, subjects, losses.pointer, width, parameters.pointer, out.pointer);
    return kernels.normalizeRows(out.pointer, subjects, width, 0, 0);
  }
}

/** clustra's silhouette: (second loss − least loss) / second loss, per row of k losses. 1 for a single cluster. */
export function silhouettesOf(losses: Float64Array, k: number): Float64Array {
  const widths = new Float64Array(losses.length / k).fill(1);
  for (let row = 0; k > 1 && row < widths.length; row++) {
    let least = Infinity;
    let second = Infinity;
    for (let at = row * k; at < (row + 1) * k; at++) {
      second = Math.min(second, Math.max(least, losses[at]));
      least = Math.min(least, losses[at]);
    }
    widths[row] = second > 0 ? (second - least) / second : 0;
  }
  return widths;
}
