// The population without groups that the data are compared with: one-peaked columns, joined by a Gaussian copula whose
// draws have the data's correlations (after Helgeson and Bair).
import { type Matrix, pickMatrixColumns } from '../data/matrix.js';
import { summarize } from '../data/variable.js';
import { withScope } from '../runtime/memory.js';
import type { Random } from '../runtime/random.js';
import { roughNormalQuantile } from '../statistics/distributions.js';
import { compose, diagonalOf, eigen, identity } from '../statistics/symmetric.js';
import { nullReferenceSample } from '../validate/null-reference.js';
import { onePeaked } from './one-peak.js';

export interface Reference {
  rows: number;
  columns: number;
  /** Per column, its values in ascending order. */
  margins: Float64Array;
  /** Of the normal values behind them. */
  latent: Float64Array;
}

const TERMS = 12;
const LEAST_EIGENVALUE = 1e-4;

/** Hermite's polynomials from the first, each of variance 1, at the normal scores of `rows` ranks. */
function hermiteTable(rows: number): Float64Array[] {
  const scores = new Float64Array(rows).map((_, rank) => roughNormalQuantile((rank + 0.5) / rows));
  const table = [scores.map(() => 1), scores];
  for (let m = 1; m < TERMS; m++)
    table.push(
      scores.map((z, rank) => (z * table[m][rank] - Math.sqrt(m) * table[m - 1][rank]) / Math.sqrt(m + 1)),
    );
  return table.slice(1);
}

/** A column as a series in its normal score, scaled to variance 1. */
function hermiteSeries(margin: Float64Array, table: Float64Array[]): number[] {
  const { mean, sd, count } = summarize(margin);
  const terms = table.map((values) => {
    let sum = 0;
    for (let rank = 0; rank < values.length; rank++) sum += values[rank] * (margin[rank] - mean);
    return sum;
  });
  const norm = sd * Math.sqrt(count * (count - 1)) || 1;
  return terms.map((term) => term / norm);
}

/** By Mehler's formula, a latent correlation ρ gives the columns the correlation Σ a(m)·b(m)·ρ^m. */
function latentCorrelation(a: number[], b: number[], wanted: number): number {
  let [low, high] = wanted < 0 ? [-1, 0] : [0, 1];
  for (let step = 0; step < 16; step++) {
    const middle = (low + high) / 2;
    let reached = 0;
    for (let m = TERMS - 1; m >= 0; m--) reached = middle * (reached + a[m] * b[m]);
    if (reached < wanted) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

function toCorrelations(covariance: Float64Array, size: number): Float64Array {
  const sds = diagonalOf(covariance, size).map(Math.sqrt);
  return covariance.map((value, at) => value / (sds[at % size] * sds[Math.floor(at / size)]) || 0);
}

/** `completed` holds the table once for each way that its gaps were filled, and `covariance` is their mean. */
export function fitReference(completed: Matrix[], covariance: Float64Array): Reference {
  const { rows, columns } = completed[0];
  const margins = new Float64Array(rows * columns);
  const table = hermiteTable(rows);
  const series = Array.from({ length: columns }, (_, j) => {
    const stacked = new Float64Array(rows * completed.length);
    completed.forEach((matrix, at) => stacked.set(pickMatrixColumns(matrix, [j]).values, at * rows));
    stacked.sort();
    const pooled = new Float64Array(rows).map(
      (__, rank) => stacked[Math.floor((rank + 0.5) * completed.length)],
    );
    const margin = onePeaked(pooled);
    const { mean, sd } = summarize(margin);
    const wanted = Math.sqrt(covariance[j * (columns + 1)]);
    margins.set(
      margin.map((value) => (sd > 0 ? ((value - mean) * wanted) / sd : 0)),
      j * rows,
    );
    return hermiteSeries(margin, table);
  });

  const wanted = toCorrelations(covariance, columns);
  const latent = identity(columns);
  for (let i = 0; i < columns; i++) {
    for (let j = 0; j < i; j++) {
      const correlation = latentCorrelation(series[i], series[j], wanted[i * columns + j]);
      latent[i * columns + j] = latent[j * columns + i] = correlation;
    }
  }
  // Correlations that were matched pair by pair may be impossible together.
  const { values, vectors } = eigen(latent, columns);
  const possible = compose({ values: values.map((value) => Math.max(LEAST_EIGENVALUE, value)), vectors });
  return { rows, columns, margins, latent: toCorrelations(possible, columns) };
}

export function drawReference({ rows, columns, margins, latent }: Reference, random: Random): Matrix {
  const normal = nullReferenceSample(rows, columns, latent, random);
  return withScope((scope) => {
    const draws = scope.floatsFrom(normal.values);
    const sorted = scope.floatsFrom(margins);
    const work = scope.integers(3 * rows + 1);
    scope.kernels.imposeMargins(draws.pointer, rows, columns, sorted.pointer, work.pointer);
    return { rows, columns, values: draws.read() };
  });
}
