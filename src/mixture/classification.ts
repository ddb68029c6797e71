// How well the classes are told apart.
import { sumOf } from '../data/sum.js';

export interface Classification {
  /** A row per assigned class: its subjects' mean probability of each class. */
  table: number[][];
  /** The diagonal of that. Nagin asks for 0.7. */
  meanPosterior: number[];
  /** The odds of correct classification against those of a guess by shares. Nagin asks for 5. Null if infinite. */
  odds: (number | null)[];
}

export function classificationQuality(
  posterior: Float64Array,
  labels: Int32Array,
  weights: Float64Array,
  shares: number[],
): Classification {
  const k = shares.length;
  const sums = shares.map(() => shares.map(() => 0));
  labels.forEach((label, row) => {
    for (let c = 0; c < k; c++) sums[label][c] += weights[row] * posterior[row * k + c];
  });
  const table = sums.map((row) => row.map((sum) => sum / sumOf(row) || 0));
  const meanPosterior = table.map((row, c) => row[c]);
  const odds = meanPosterior.map((mean, c) => (mean * (1 - shares[c])) / ((1 - mean) * shares[c]));
  return { table, meanPosterior, odds: odds.map((each) => (Number.isFinite(each) ? each : null)) };
}
