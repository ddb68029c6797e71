// The default k is never an unstable solution while a stable one with fewer classes exists.
import { handfuls } from '../data/labels.js';
import { summarize } from '../data/variable.js';
import type { Mixture } from '../mixture/block.js';
import type { Dataset } from '../mixture/dataset.js';
import { type EmSettings, type Fit, continued, isUsable, resuming } from '../mixture/fit.js';
import { fitAll } from '../mixture/search.js';
import type { Job } from '../runtime/job.js';
import { LEAST_STABILITY, meanJaccards } from '../validate/cluster-stability.js';
import { unstableClusters } from './warnings.js';

/** A solution with its classes as the result gives them. */
export interface Measured {
  k: number;
  sizes: number[];
  stability: (number | null)[];
  /** The Monte Carlo standard error of each stability. */
  stabilityErrors: number[];
}

export interface Descent<Solution extends Measured = Measured> {
  solution: Solution;
  /** The others that were measured and found unstable, in that order. */
  unstable: Measured[];
}

/** `jaccards` is by resample, then class. */
export function measured(sizes: number[], jaccards: (number | null)[][]): Measured {
  const stabilityErrors = sizes.map((_, c) => {
    const { count, sd } = summarize(jaccards.map((each) => each[c] ?? NaN));
    return count > 1 ? sd / Math.sqrt(count) : 0;
  });
  return { k: sizes.length, sizes, stability: meanJaccards(jaccards, sizes.length), stabilityErrors };
}

export const isStable = (solution: Measured): boolean => unstableClusters(solution).length === 0;

/** Of the classes that are more than a handful, after each is moved by so many of its standard `errors`. */
export function leastStability(solution: Measured, errors = 0): number {
  const few = handfuls(solution);
  const moved = solution.stability.map((value, c) => (value ?? 1) + errors * solution.stabilityErrors[c]);
  return Math.min(...moved.filter((_, c) => !few.includes(c)));
}

/** The least, with a third digit where two would hide on which side of the limit it lies. */
export function shownStability(solution: Measured): string {
  const least = leastStability(solution);
  return least.toFixed(Number(least.toFixed(2)) === LEAST_STABILITY ? 3 : 2);
}

/** A listed fit has stopped early. One that collapses or loses a class only now is given as it was. */
export async function converged<Model extends Mixture>(
  job: Job,
  data: Dataset,
  fit: Fit<Model>,
  settings: EmSettings,
) {
  const [end] = await fitAll(job, 'converging', [resuming(data, fit, settings)]);
  return isUsable(end) ? continued(fit, end) : fit;
}

/** The `first` choice if it is stable, else the first stable one of those with `fewer` classes, else the first choice after all. */
export async function stepDown<Candidate, Solution extends Measured>(
  first: Solution,
  fewer: Candidate[],
  measure: (fit: Candidate) => Promise<Solution>,
): Promise<Descent<Solution>> {
  const unstable: Measured[] = [];
  if (isStable(first)) return { solution: first, unstable };
  for (const fit of fewer) {
    const solution = await measure(fit);
    if (isStable(solution)) return { solution, unstable: [first, ...unstable] };
    unstable.push(solution);
  }
  return { solution: first, unstable };
}

/** What follows the reason for the first choice; empty if that is stable, or had none to step down to. */
export function descentSentence({ solution, unstable }: Descent): string {
  if (unstable.length === 0) return '';
  if (!isStable(solution))
    return 'That solution is unstable, but so is each smaller one with several classes.';
  const least = shownStability(unstable[0]);
  return `One of those ${unstable[0].k} classes seldom comes back in resamples (Jaccard ${least}, under ${LEAST_STABILITY}), so the largest stable solution below it is given: k = ${solution.k}.`;
}
