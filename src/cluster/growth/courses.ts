// The visits that a growth mixture is fitted to, in the data's own units.
import { pickValues } from '../../data/variable.js';
import { Random } from '../../runtime/random.js';

/** One response's visits, subject by subject. A subject may have none. */
export interface Course {
  /** Where each subject's visits begin, and at the end their number. */
  starts: Int32Array;
  times: Float64Array;
  values: Float64Array;
  covariates: Float64Array[];
}

export interface Cohort {
  /** One per response. */
  courses: Course[];
  weights: Float64Array;
}

/** A subject may be named more than once. */
export function pickCohort({ courses, weights }: Cohort, subjects: ArrayLike<number>): Cohort {
  const pick = ({ starts: from, times, values, covariates }: Course): Course => {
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

/** The cohort itself, or a sample of `most` subjects. */
export function someOf(cohort: Cohort, most: number, seed: number): Cohort {
  const { length } = cohort.weights;
  if (length <= most) return cohort;
  return pickCohort(cohort, new Random(seed, 'a sample of the subjects').subset(length, most));
}

export function visitCount({ courses }: Cohort): number {
  return courses.reduce((sum, { times }) => sum + times.length, 0);
}
