// Each cluster's own stability: its mean Jaccard similarity with the nearest cluster of a fit to a bootstrap sample
// (Hennig 2007). Under 0.6 a cluster should not be trusted.
import { clusterCount, clusterSizes, crossTabulate } from '../data/labels.js';
import type { Matrix } from '../data/matrix.js';
import type { Job } from '../runtime/job.js';
import { Random } from '../runtime/random.js';
import type { Task } from '../runtime/task.js';
import { spreadOf } from './spread.js';

export const LEAST_STABILITY = 0.6;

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
  /** A larger table is resampled to this many rows. */
  mostRows?: number;
  /** Fits k clusters afresh, and labels the rows that it was given. Null if it cannot. */
  task: Task<Input, ArrayLike<number> | null>;
  /** `rows` ascend, with repeats. */
  inputFor(rows: Int32Array, replicate: number): Input;
  /** Per row of one fit, roughly. */
  operations: number;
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
  const [before, after] = [once.map((at) => labels[rows[at]]), once.map((at) => again[at])];
  const width = clusterCount(after);
  const [shared, own, other] = [
    crossTabulate(before, after, k, width),
    clusterSizes(before, k),
    clusterSizes(after, width),
  ];
  return own.map((size, c) =>
    size === 0
      ? null
      : Math.max(
          ...other.map((theirs, d) => shared[c * width + d] / (size + theirs - shared[c * width + d])),
        ),
  );
}

/** Null where it was not measured, as for a single cluster. */
export async function clusterStability<Input>(job: Job, refit: Refit<Input>): Promise<(number | null)[]> {
  const { labels, k, bootstraps, mostRows = 2000 } = refit;
  const size = Math.min(labels.length, mostRows);
  const samples = Array.from({ length: k > 1 ? bootstraps : 0 }, (_, replicate) => {
    const random = new Random(job.seed, 'cluster stability', replicate);
    return new Int32Array(size).map(() => random.below(labels.length)).sort();
  });
  const fits = await job.run({
    name: 'stability of each cluster',
    task: refit.task,
    inputs: samples.map((rows, replicate) => () => refit.inputFor(rows, replicate)),
    operations: samples.length * size * refit.operations,
  });
  const each = fits.flatMap((again, at) => (again ? [jaccards(labels, k, samples[at], again)] : []));
  return Array.from({ length: k }, (_, c) => spreadOf(each.map((values) => values[c])).mean);
}
