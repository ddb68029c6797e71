// Incomplete data as assembly/normal-model.ts reads them, standardized so that no unit matters.
import { type Scaling, scalingOf, toMatrix } from '../../data/matrix.js';
import { crossProducts } from '../../data/moments.js';
import type { Variable } from '../../data/variable.js';
import { log } from '../../runtime/elementary.js';
import { type Scope, checkMemory } from '../../runtime/memory.js';
import { findPatterns } from '../missingness.js';

export interface NormalData {
  n: number;
  d: number;
  scaling: Scaling;
  /** The rows with gaps, or all if `withComplete`, sorted by pattern. */
  rows: Float64Array;
  patterns: Int32Array;
  patternCount: number;
  /** The cross products of all rows with 0 in their gaps. */
  observed: Float64Array;
  /** Per gap, in the kernel's order: its row and its variable. */
  gapRows: Int32Array;
  gapColumns: Int32Array;
  /** Per variable. */
  gapCounts: Int32Array;
  /** The fewest rows that observe any one variable, and any two together. */
  leastObserved: number;
  leastTogether: number;
}

export function layOut(
  variables: readonly Variable[],
  options: { scaling?: Scaling; withComplete?: boolean } = {},
): NormalData {
  const n = variables[0].values.length;
  const d = variables.length;
  const width = d + 1;
  checkMemory(8 * (3 * n * width + 10 * width * width));
  const columns = variables.map(({ values }) => values);
  const scaling = options.scaling ?? scalingOf(columns, true);
  const all = toMatrix([...columns, new Float64Array(n).fill(1)], {
    center: [...scaling.center, 0],
    scale: [...scaling.scale, 1],
  });
  for (let i = 0; i < all.values.length; i++) if (Number.isNaN(all.values[i])) all.values[i] = 0;

  const patterns = findPatterns(variables).filter(({ gaps }) => gaps.length > 0 || options.withComplete);
  const rows = new Float64Array(patterns.reduce((sum, pattern) => sum + pattern.rows.length, 0) * width);
  const gapRows = new Int32Array(
    patterns.reduce((sum, pattern) => sum + pattern.rows.length * pattern.gaps.length, 0),
  );
  const gapColumns = new Int32Array(gapRows.length);
  const bothMissing = new Int32Array(d * d);
  let rowAt = 0;
  let gapAt = 0;
  for (const { gaps, rows: members } of patterns) {
    for (const a of gaps) for (const b of gaps) bothMissing[a * d + b] += members.length;
    for (const row of members) {
      rows.set(all.values.subarray(row * width, (row + 1) * width), rowAt++ * width);
      gapColumns.set(gaps, gapAt);
      gapRows.fill(row, gapAt, gapAt + gaps.length);
      gapAt += gaps.length;
    }
  }
  const gapCounts = Int32Array.from(variables, (_, j) => bothMissing[j * d + j]);
  const together = (both: number, at: number) => n - gapCounts[Math.floor(at / d)] - gapCounts[at % d] + both;
  return {
    n,
    d,
    scaling,
    rows,
    patterns: Int32Array.from(
      patterns.flatMap(({ gaps, rows: members }) => [members.length, gaps.length, ...gaps]),
    ),
    patternCount: patterns.length,
    observed: crossProducts(all),
    gapRows,
    gapColumns,
    gapCounts,
    leastObserved: n - gapCounts.reduce((most, count) => Math.max(most, count)),
    leastTogether: bothMissing.reduce((least, both, at) => Math.min(least, together(both, at)), n),
  };
}

/** The part of −2 × the log-likelihood in the data's units that no parameter changes. */
export function logConstant({ n, gapCounts, scaling }: NormalData): number {
  return scaling.scale.reduce(
    (sum, unit, j) => sum + (n - gapCounts[j]) * (log(2 * Math.PI) + 2 * log(unit)),
    0,
  );
}

/** A mean, and a covariance with rows of d + 1 values. */
export interface Parameters {
  mean: Float64Array;
  covariance: Float64Array;
}

/** The data and the working arrays of one EM run or chain. */
export function loadNormalData(scope: Scope, data: NormalData) {
  const { kernels } = scope;
  const { d, patternCount } = data;
  const square = () => scope.floats((d + 1) * (d + 1));
  const [rows, observed] = [scope.floatsFrom(data.rows), scope.floatsFrom(data.observed)];
  const patterns = scope.integersFrom(data.patterns);
  const [precision, scatter, changes] = [square(), square(), square()];
  const work = scope.floats(3 * (d + 1) * (d + 1));
  const mean = scope.floats(d);
  const values = scope.floats(data.gapRows.length);
  return {
    rows,
    patterns,
    precision,
    scatter,
    changes,
    work,
    mean,
    values,
    /** Returns what the `cholesky` kernel does, and the covariance's log determinant. */
    setParameters(parameters: Parameters) {
      mean.view.set(parameters.mean);
      scatter.view.set(parameters.covariance);
      const leastShare = kernels.cholesky(scatter.pointer, d, d + 1);
      if (leastShare === 0) return { leastShare, logDeterminant: 0 };
      kernels.invertFromCholesky(scatter.pointer, d, d + 1, work.pointer, precision.pointer);
      kernels.attachMean(precision.pointer, d, mean.pointer);
      return { leastShare, logDeterminant: kernels.logDeterminant(scatter.pointer, d, d + 1) };
    },
    fillGaps: (noise = 0) =>
      kernels.fillGaps(
        rows.pointer,
        d,
        patterns.pointer,
        patternCount,
        precision.pointer,
        noise,
        work.pointer,
        values.pointer,
        changes.pointer,
      ),
    updateMoments: (ridge: number) =>
      kernels.completedMoments(observed.pointer, changes.pointer, d, ridge, mean.pointer, scatter.pointer),
  };
}

/** A covariance counts as singular when the other columns explain all but this share of some column's variance. */
export const SINGULAR = 1e-7;
