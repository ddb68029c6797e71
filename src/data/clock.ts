// What the times of a fitted curve mean.
import { figure } from '../runtime/words.js';
import { DAY_MILLISECONDS, formatTimestamp } from './timestamps.js';

export interface Clock {
  /** The column's name. */
  time: string;
  /** Whether times are dates, counted in days since 1 January 1970. */
  dates: boolean;
  sinceFirstVisit: boolean;
}

/** Whether the curves' times are dates, rather than numbers or days since a first visit. */
export function onCalendar(clock: Clock): boolean {
  return clock.dates && !clock.sinceFirstVisit;
}

/** A time on a curve, with the name of its column. */
export function momentOf(clock: Clock, time: number): string {
  return `${clock.time} ${onCalendar(clock) ? formatTimestamp(Math.floor(time) * DAY_MILLISECONDS) : figure(time, 4)}`;
}
