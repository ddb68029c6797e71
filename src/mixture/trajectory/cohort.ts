// The visits that a growth mixture is fitted to, in the data's own units.
import { pickValues } from '../../data/variable.js';
import type { Random } from '../../runtime/random.js';
import { drawnRows, sampleSubjects } from '../../statistics/sampling.js';

/** One response's visits, subject by subject. A subject may have none. */
export interface Trajectories {
  /** Where each subject's visits begin, and at the end their number. */
  starts: Int32Array;
  times: Float64Array;
  values: Float64Array;
  covariates: Float64Array[];
}

export interface Cohort {
  /** One per response. */
  courses: Trajectories[];
  weights: Float64Array;
}

/** A subject may be named more than once. */
export function pickCohort({ courses, weights }: Cohort, subjects: ArrayLike<number>): Cohort {
  const pick = ({ starts: from, times, values, covariates }: Trajectories): Trajectories => {
    const starts = new Int32Array(subjects.length + 1);
    for (let at = 0; at < subjects.length; at++)
      starts[at + 1] = starts[at] + from[subjects[at] + 1] - from[subjects[at]];
    const visits = new Int32Array(starts[subjects.length]);
    for (let at = 0; at < subjects.length; at++)
      for (let visit = starts[at]; visit < starts[at + 1]; visit++)
        visits[visit] = from[subjects[at]] + visit - starts[at];
    const picked = (all: Float64Array) => pickValues(all, visits);
    return { starts, times: picked(times), values: picked(values), covariates: covariates.map(picked) };
  };
  return { courses: courses.map(pick), weights: pickValues(weights, subjects) };
}

/** A random sample of `size` subjects. `counts` has the subjects that each of the cohort's stands for. */
export function sampleCohort(cohort: Cohort, counts: Float64Array, size: number, random: Random): Cohort {
  const drawn = sampleSubjects(counts, size, random);
  const weights = drawn.map((count, subject) => count * (cohort.weights[subject] / counts[subject]));
  return pickCohort({ ...cohort, weights }, drawnRows(drawn));
}

/** The subjects in the order of their visits and weights, so that their ids change no fit. */
export function orderByVisits({ courses, weights }: Cohort): number[] {
  const columns = courses.map(({ values, times, covariates }) => [values, times, ...covariates]);
  const compare = (a: number, b: number): number => {
    for (const [r, { starts }] of courses.entries()) {
      const visits = starts[a + 1] - starts[a];
      if (visits !== starts[b + 1] - starts[b]) return visits - (starts[b + 1] - starts[b]);
      for (const values of columns[r]) {
        for (let visit = 0; visit < visits; visit++) {
          const order = values[starts[a] + visit] - values[starts[b] + visit];
          if (order !== 0) return order;
        }
      }
    }
    return weights[a] - weights[b];
  };
  return [...weights.keys()].sort(compare);
}

export function visitCount({ courses }: Cohort): number {
  return courses.reduce((sum, { times }) => sum + times.length, 0);
}
