// The likelihood does not need the visits and the event on one clock. A prediction from the last visit on does.
import { sumOf } from '../../../data/sum.js';
import type { FollowUps, Trajectories } from '../../../mixture/dataset.js';

/** The visits' times are on the clock of follow-up, or count from each subject's entry in its unit. */
export const VISIT_CLOCKS = ['same', 'since-entry'] as const;
export type VisitClock = (typeof VISIT_CLOCKS)[number];

// A last visit is late if it comes after this share of a subject's follow-up, and at its end if within this share of that.
const LATE = 0.75;
const ROUNDING = 0.02;
// The shares of the subjects that the signs of one clock need.
const NEEDED = { within: 0.95, late: 0.1, atEnd: 0.5 };

/** Per subject; −∞ for one without visits. */
export function lastVisitTimes(indicators: Trajectories[]): Float64Array {
  return new Float64Array(indicators[0].starts.length - 1).map((_, subject) =>
    Math.max(
      ...indicators.map(({ starts, times }) =>
        starts[subject + 1] > starts[subject] ? times[starts[subject + 1] - 1] : -Infinity,
      ),
    ),
  );
}

/** The time of follow-up at a visit's time of 0. */
export const clockOrigin = (clock: VisitClock, entry: number): number => (clock === 'same' ? 0 : entry);

/**
 * On one clock, hardly anyone is seen after their follow-up has ended, and some are seen shortly before. Visits may go on
 * after an event that is not fatal, but then it is the last visit at which most others are censored.
 */
export function findVisitClock(
  indicators: Trajectories[],
  { entries, exits, causes }: FollowUps,
): VisitClock | null {
  const lasts = lastVisitTimes(indicators);
  const followed = [...exits.keys()].filter((subject) => exits[subject] > 0);
  const censored = followed.filter((subject) => causes[subject] === 0);
  const fits = (clock: VisitClock) => {
    const reached = lasts.map(
      (last, at) => (clockOrigin(clock, entries[at]) + last - entries[at]) / (exits[at] - entries[at]),
    );
    const share = (subjects: number[], least: number) =>
      subjects.filter((at) => reached[at] >= least && reached[at] <= 1 + ROUNDING).length / subjects.length;
    const endsFirst = share(followed, -Infinity) >= NEEDED.within && share(followed, LATE) >= NEEDED.late;
    return endsFirst || share(censored, 1 - ROUNDING) >= NEEDED.atEnd;
  };
  // Times since entry also end before the exits do, but they put the first visit further from the entry.
  const [{ starts, times }] = indicators;
  const seen = followed.filter((at) => starts[at + 1] > starts[at]);
  const distance = (clock: VisitClock) =>
    sumOf(seen.map((at) => Math.abs(clockOrigin(clock, entries[at]) + times[starts[at]] - entries[at])));
  return (
    VISIT_CLOCKS.filter(fits)
      .sort((a, b) => distance(a) - distance(b))
      .at(0) ?? null
  );
}
