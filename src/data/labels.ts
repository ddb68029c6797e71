// Cluster labels, 0 to k − 1.
import { sumOf } from './sum.js';
import { isList } from './to-table.js';

/** Whether a user gave labels: whole numbers up to 1,000, with −1 for no cluster. */
export function isLabels(value: unknown): value is ArrayLike<number> {
  return (
    isList(value) &&
    Array.from(value).every(
      (label) => Number.isInteger(label) && Number(label) >= -1 && Number(label) <= 1000,
    )
  );
}

/** The k that labels imply; at least 1. */
export function clusterCount(labels: ArrayLike<number>): number {
  let most = 0;
  for (let at = 0; at < labels.length; at++) most = Math.max(most, labels[at]);
  return 1 + most;
}

export function clusterSizes(labels: ArrayLike<number>, k: number): number[] {
  const sizes = new Array<number>(k).fill(0);
  for (let i = 0; i < labels.length; i++) if (labels[i] >= 0) sizes[labels[i]]++;
  return sizes;
}

/** The new number of each cluster when the largest comes first. Among equals, the one with the earliest row. */
export function rankBySize(labels: Int32Array, k: number, sizes = clusterSizes(labels, k)): Int32Array {
  const order = sizes
    .map((_, c) => c)
    .sort((a, b) => sizes[b] - sizes[a] || labels.indexOf(a) - labels.indexOf(b));
  const renamed = new Int32Array(k);
  order.forEach((cluster, rank) => (renamed[cluster] = rank));
  return renamed;
}

export function renameLabels(labels: Int32Array, renamed: Int32Array): Int32Array {
  return labels.map((label) => renamed[label]);
}

/** Reorders a row-major matrix with a row per cluster. */
export function renameRows(values: Float64Array, renamed: Int32Array): Float64Array {
  const width = values.length / renamed.length;
  const result = new Float64Array(values.length);
  renamed.forEach((to, from) => result.set(values.subarray(from * width, (from + 1) * width), to * width));
  return result;
}

/** Reorders a row-major matrix with a column per cluster. */
export function renameColumns(values: Float64Array, renamed: Int32Array): Float64Array {
  const k = renamed.length;
  const result = new Float64Array(values.length);
  for (let start = 0; start < values.length; start += k) {
    for (let c = 0; c < k; c++) result[start + renamed[c]] = values[start + c];
  }
  return result;
}

/** Row-major counts of rows by their label in `a` and in `b`. */
export function crossTabulate(
  a: ArrayLike<number>,
  b: ArrayLike<number>,
  rows: number,
  columns: number,
): Float64Array {
  const counts = new Float64Array(rows * columns);
  for (let i = 0; i < a.length; i++) counts[a[i] * columns + b[i]]++;
  return counts;
}

/** The clusters that are a handful of subjects beside the rest, too few to be called a group. The largest comes first. */
export function handfuls({ sizes, k }: { sizes: number[]; k: number }): number[] {
  const total = sumOf(sizes);
  const most = Math.min(Math.max(5, total / 500), total / 25);
  return [...sizes.keys()].filter((c) => c < k && sizes[c] <= most && sizes[c] < sizes[0] / 5);
}
