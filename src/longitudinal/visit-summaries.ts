// What an analyst would make of the visits without any classes.
import type { Variable } from '../data/variable.js';
import type { Trajectories } from '../mixture/dataset.js';

type Visits = Pick<Trajectories, 'starts' | 'times' | 'values'>;

const SUMMARIES = ['mean', 'slope', 'first', 'last'];

/** In the order of `SUMMARIES`. Visits at one time have no slope. */
function summarizeVisits({ starts, times, values }: Visits, at: number): number[] {
  const [from, to] = [starts[at], starts[at + 1]];
  let meanTime = 0;
  let mean = 0;
  for (let visit = from; visit < to; visit++) {
    meanTime += times[visit] / (to - from);
    mean += values[visit] / (to - from);
  }
  let products = 0;
  let squares = 0;
  for (let visit = from; visit < to; visit++) {
    products += (times[visit] - meanTime) * (values[visit] - mean);
    squares += (times[visit] - meanTime) * (times[visit] - meanTime);
  }
  return [mean, times[from] === times[to - 1] ? NaN : products / squares, values[from], values[to - 1]];
}

/**
 * For each response, each subject's mean, least-squares slope, and first and last value. The trajectories are those of the
 * subjects at these `positions`, in the order of time.
 */
export function visitSummaries(responses: Visits[], positions: Int32Array, subjects: number): Variable[] {
  return responses.flatMap((visits) => {
    const variables = SUMMARIES.map((name) => ({ name, values: new Float64Array(subjects).fill(NaN) }));
    positions.forEach((subject, at) => {
      if (visits.starts[at + 1] === visits.starts[at]) return;
      summarizeVisits(visits, at).forEach((value, j) => (variables[j].values[subject] = value));
    });
    return variables;
  });
}
