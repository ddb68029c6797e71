// Each class's bootstrap stability, in samples as large as the data.
import type { Resample } from './class-fit.js';
import { clusterCount } from '../data/labels.js';
import { sumOf } from '../data/sum.js';
import type { Weighting } from '../prepare/weights.js';
import type { Job } from '../runtime/job.js';
import { Random } from '../runtime/random.js';
import type { Task } from '../runtime/task.js';
import { bootstrapSubjects, drawnRows, sumsByGroup } from '../statistics/sampling.js';
import { bestJaccards, meanJaccards } from '../validate/cluster-stability.js';

export interface ClassRefit<Input> extends Pick<Weighting, 'counts' | 'weights'> {
  /** Per subject, as the counts and weights are. */
  labels: ArrayLike<number>;
  k: number;
  bootstraps: number;
  /** The rows of the model, which like subjects share: how many there are, and each subject's in one replicate. */
  rows: number;
  rowOf(replicate: number): ArrayLike<number>;
  /** Fits k classes afresh, and labels the rows that were drawn. Null if it cannot. */
  task: Task<Input, ArrayLike<number> | null>;
  inputFor(resample: Resample, replicate: number): Input;
  /** Of one fit, roughly. */
  operations: number;
}

/** Null where it was not measured, as for a single class. */
export async function classStability<Input>(job: Job, refit: ClassRefit<Input>): Promise<(number | null)[]> {
  const { labels, k, counts, weights, rows } = refit;
  // Drawn anew when needed, since all replicates together would take much memory.
  const resampleOf = (replicate: number) => {
    const drawn = bootstrapSubjects(counts, new Random(job.seed, 'cluster stability', replicate));
    // A sample of no weight has no fit, so the data themselves stand in for it.
    const kept = drawn.some((count, at) => count * weights[at] > 0) ? drawn : counts;
    const own = kept.map((count, at) => count * (weights[at] / counts[at]));
    const rowOf = refit.rowOf(replicate);
    return { kept, rowOf, counts: sumsByGroup(kept, rowOf, rows), weights: sumsByGroup(own, rowOf, rows) };
  };
  const replicates = Array.from({ length: k > 1 ? refit.bootstraps : 0 }, (_, replicate) => replicate);
  const fits = await job.run({
    name: 'stability of each cluster',
    task: refit.task,
    inputs: replicates.map((replicate) => () => {
      const resample = resampleOf(replicate);
      return refit.inputFor({ counts: resample.counts, weights: resample.weights }, replicate);
    }),
    operations: replicates.length * refit.operations,
  });

  const each = fits.flatMap((found, replicate) => {
    if (!found) return [];
    const resample = resampleOf(replicate);
    const again = new Int32Array(rows);
    drawnRows(resample.counts).forEach((row, at) => (again[row] = found[at]));
    const width = clusterCount(found);
    const shared = new Float64Array(k * width);
    for (const subject of drawnRows(resample.kept))
      shared[labels[subject] * width + again[resample.rowOf[subject]]] += counts[subject];
    return sumOf(shared) > 0 ? [bestJaccards(shared, k)] : [];
  });
  return meanJaccards(each, k);
}
