// The design-based covariance of totals to which each subject adds in one cell only, as in a table of counts. A unit
// touches few cells, so the time grows with the subjects and not with the cells.
import { type Design, unitStrata } from './design.js';

/** Sums by cell that remember which cells they touched. */
class SparseSums {
  private readonly sums: Float64Array;
  private readonly isTouched: Uint8Array;
  private readonly touched: number[] = [];

  constructor(size: number) {
    this.sums = new Float64Array(size);
    this.isTouched = new Uint8Array(size);
  }

  add(cell: number, value: number): void {
    if (!this.isTouched[cell]) this.touched.push(cell);
    this.isTouched[cell] = 1;
    this.sums[cell] += value;
  }

  /** Adds the sums' outer product, times `factor`, to the matrix, and starts afresh. */
  flush(matrix: Float64Array, factor: number): void {
    const { sums, isTouched, touched } = this;
    for (const a of touched)
      for (const b of touched) matrix[a * sums.length + b] += factor * sums[a] * sums[b];
    for (let cell = touched.pop(); cell !== undefined; cell = touched.pop()) sums[cell] = isTouched[cell] = 0;
  }
}

/** From each subject's cell, or −1, and what they add to it, to the `size` × `size` covariance of the totals. */
export type CellCovariance = (cells: Int32Array, values: Float64Array, size: number) => Float64Array;

export function cellCovariance(design: Design): CellCovariance {
  const { units, starts } = design;
  const strata = unitStrata(design);
  const order = units.map((_, subject) => subject).sort((a, b) => units[a] - units[b]);
  return (cells, values, size) => {
    const covariance = new Float64Array(size * size);
    const inUnit = new SparseSums(size);
    const inStratum = new SparseSums(size);
    for (let at = 0; at < order.length; at++) {
      const subject = order[at];
      if (cells[subject] >= 0) {
        inUnit.add(cells[subject], values[subject]);
        inStratum.add(cells[subject], values[subject]);
      }
      const unit = units[subject];
      const next = at + 1 < order.length ? units[order[at + 1]] : -1;
      if (next === unit) continue;
      const count = starts[strata[unit] + 1] - starts[strata[unit]];
      inUnit.flush(covariance, count > 1 ? count / (count - 1) : 1);
      if (next < 0 || strata[next] !== strata[unit])
        inStratum.flush(covariance, count > 1 ? -1 / (count - 1) : 0);
    }
    return covariance;
  };
}
