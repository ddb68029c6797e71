// A cluster's curve is given only for the times at which its subjects were seen.
import type { Trajectories } from '../mixture/dataset.js';

export type Span = [first: number, last: number];

// Of all the times. A cluster that comes this near an end keeps the common grid.
const NEARLY = 0.05;

/** Per cluster, its subjects' first and last times, each ascending. */
export function firstAndLastTimes(
  { starts, times }: Pick<Trajectories, 'starts' | 'times'>,
  labels: ArrayLike<number>,
  k: number,
) {
  const ends = Array.from({ length: k }, () => ({ first: [] as number[], last: [] as number[] }));
  for (let subject = 0; subject < labels.length; subject++) {
    if (starts[subject] === starts[subject + 1]) continue;
    ends[labels[subject]].first.push(times[starts[subject]]);
    ends[labels[subject]].last.push(times[starts[subject + 1] - 1]);
  }
  return ends.map(({ first, last }) => ({
    first: Float64Array.from(first).sort(),
    last: Float64Array.from(last).sort(),
  }));
}

/** One or two strays in a large cluster do not stretch it. */
export function plottedSpans(ends: ReturnType<typeof firstAndLastTimes>, [from, to]: Span): Span[] {
  return ends.map(({ first, last }) => {
    const strays = Math.min(2, Math.floor(first.length / 30));
    const [start = from, end = to] = [first.at(strays), last.at(-1 - strays)];
    const near = NEARLY * (to - from);
    return [start - from <= near ? from : start, to - end <= near ? to : end];
  });
}

export interface Line {
  time: number[];
  fitted: number[];
}

/** Read off between the points of a curve. Null beyond its ends. */
export function curveValueAt({ time, fitted }: Line, at: number): number | null {
  const next = time.findIndex((each) => each >= at);
  if (next < 0 || at < time[0]) return null;
  return time[next] === at
    ? fitted[next]
    : fitted[next] + ((fitted[next - 1] - fitted[next]) * (time[next] - at)) / (time[next] - time[next - 1]);
}
