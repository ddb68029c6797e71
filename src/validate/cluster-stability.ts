// Each cluster's own stability: its mean Jaccard similarity with the nearest cluster of a fit to a bootstrap sample
// (Hennig 2007). Under 0.6 a cluster should not be trusted.
import { clusterCount, clusterSizes, crossTabulate, handfuls } from '../data/labels.js';
import type { Matrix } from '../data/matrix.js';
import { sumOf } from '../data/sum.js';
import { CAPS } from '../runtime/caps.js';
import type { Job } from '../runtime/job.js';
import { Random } from '../runtime/random.js';
import type { Task } from '../runtime/task.js';
import { meanAndSd } from './spread.js';

export const LEAST_STABILITY = 0.6;
// Stability grows with the rows. So where samples leave a cluster unstable, larger ones decide, up to the data's size.
const GROWTH = 8;

export interface RefitInput<Settings> {
  matrix: Matrix;
  k: number;
  replicate: number;
  settings: Settings;
}

export interface Refit<Input> {
  /** The clusters of the rows that were fitted. */
  labels: ArrayLike<number>;
  k: number;
  bootstraps: number;
  /** A larger table is first resampled to this many rows. */
  mostRows?: number;
  /** Fits k clusters afresh, and labels the rows that it was given. Null if it cannot. */
  task: Task<Input, ArrayLike<number> | null>;
  /** `rows` ascend, with repeats. */
  inputFor(rows: Int32Array, replicate: number): Input;
  /** Per row of one fit, roughly. */
  operations: number;
}

/** `shared` has a row for each of k clusters, with its subjects in each cluster of another fit. Null for an empty one. */
export function bestJaccards(shared: Float64Array, k: number): (number | null)[] {
  const width = shared.length / k;
  const rows = Array.from({ length: k }, (_, c) => shared.subarray(c * width, (c + 1) * width));
  const others = rows[0].map((_, d) => sumOf(rows.map((row) => row[d])));
  return rows.map((row) => {
    const size = sumOf(row);
    return size === 0 ? null : Math.max(...row.map((both, d) => both / (size + others[d] - both)));
  });
}

export function meanJaccards(replicates: (number | null)[][], k: number): (number | null)[] {
  return Array.from({ length: k }, (_, c) => meanAndSd(replicates.map((values) => values[c])).mean);
}

/** Per cluster of `labels`, on the rows of the sample, each counted once. Null for one that has none there. */
export function jaccards(
  labels: ArrayLike<number>,
  k: number,
  rows: Int32Array,
  again: ArrayLike<number>,
): (number | null)[] {
  const once = [...rows.keys()].filter(
    (at) => rows[at] !== rows[at - 1] && labels[rows[at]] >= 0 && again[at] >= 0,
  );
  const before = once.map((at) => labels[rows[at]]);
  const after = once.map((at) => again[at]);
  return bestJaccards(crossTabulate(before, after, k, clusterCount(after)), k);
}

async function stabilityAt<Input>(job: Job, refit: Refit<Input>, size: number): Promise<(number | null)[]> {
  const { labels, k, bootstraps } = refit;
  const samples = Array.from({ length: bootstraps }, (_, replicate) => {
    const random = new Random(job.seed, 'cluster stability', replicate);
    return new Int32Array(size).map(() => random.below(labels.length)).sort();
  });
  const fits = await job.run({
    name: 'stability of each cluster',
    task: refit.task,
    inputs: samples.map((rows, replicate) => () => refit.inputFor(rows, replicate)),
    operations: samples.length * size * refit.operations,
  });
  return meanJaccards(
    fits.flatMap((again, at) => (again ? [jaccards(labels, k, samples[at], again)] : [])),
    k,
  );
}

/** Null where it was not measured, as for a single cluster. */
export async function clusterStability<Input>(job: Job, refit: Refit<Input>): Promise<(number | null)[]> {
  const { labels, k, bootstraps, mostRows = CAPS.stability.rows } = refit;
  if (k === 1 || bootstraps === 0) return meanJaccards([], k);
  const few = handfuls({ sizes: clusterSizes(labels, k), k });
  for (let size = Math.min(labels.length, mostRows); ; size = Math.min(labels.length, GROWTH * size)) {
    const stability = await stabilityAt(job, refit, size);
    const isStable = stability.every((value, c) => few.includes(c) || (value ?? 0) >= LEAST_STABILITY);
    if (size < labels.length && !isStable) continue;
    job.noteSample('stability', size, labels.length);
    return stability;
  }
}
