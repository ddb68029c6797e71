import type { Matrix } from '../../data/matrix.js';
import { withScope } from '../../runtime/memory.js';

/**
 * Per column of a standardized design, its largest absolute correlation with the target's columns or with the
 * target's being missing. Gaps count as the mean, so a column that is seldom observed with the target ranks low.
 */
export function relevanceOf(
  { rows, columns, values }: Matrix,
  targetColumns: number[],
  missing: Int32Array,
): Float64Array {
  const isMissing = new Float64Array(rows).fill(-missing.length / rows);
  for (const row of missing) isMissing[row] += 1;
  const probes = [
    isMissing,
    ...targetColumns.map((column) => isMissing.map((_, row) => values[row * columns + column])),
  ];
  const relevance = new Float64Array(columns);
  withScope((scope) => {
    const design = scope.floatsFrom(values);
    const [weights, sums] = [scope.floats(rows), scope.floats(columns)];
    for (const probe of probes) {
      weights.view.set(probe);
      scope.kernels.multiplyTransposed(design.pointer, rows, columns, weights.pointer, sums.pointer);
      const norm = Math.sqrt(rows * probe.reduce((sum, value) => sum + value * value, 0));
      sums.view.forEach((sum, j) => (relevance[j] = Math.max(relevance[j], Math.abs(sum) / norm || 0)));
    }
  });
  return relevance;
}
