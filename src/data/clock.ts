// What the times of a fitted curve mean.
import { figure } from '../runtime/words.js';
import type { TimeUnit } from './occasions.js';
import { DAY_MILLISECONDS, formatTimestamp } from './timestamps.js';

export const TIME_SOURCES = ['names', 'order', 'given', 'columns'] as const;

export interface ScheduledVisit {
  /** The word for the occasion. */
  label: string;
  time: number;
  /** Of a wide table: the column, and the measure of which it is a wave. */
  column?: string;
  measure?: string;
}

/** Which column of a wide table, or which word in a column of times, stands for which time. */
export interface Schedule {
  /** What told the times: the names, only their order, the option `times`, or columns with each subject's own. */
  source: (typeof TIME_SOURCES)[number];
  unit: TimeUnit | null;
  /** In order of time. Where each subject has their own, `time` only counts the waves. */
  visits: ScheduledVisit[];
  /** Of a wide table: the columns named like waves that were not used as such, and the waves that had another role too. */
  omitted?: string[];
  reused?: string[];
}

export interface Clock {
  /** The column's name. */
  time: string;
  /** Whether times are dates, counted in days since 1 January 1970. */
  dates: boolean;
  sinceFirstVisit: boolean;
  /** Only if the data were wide, or had words for times. */
  schedule?: Schedule;
}

/** Whether the curves' times are dates, rather than numbers or days since a first visit. */
export function onCalendar(clock: Clock): boolean {
  return clock.dates && !clock.sinceFirstVisit;
}

/** A time on a curve, with the name of its column. */
export function momentOf(clock: Clock, time: number): string {
  return `${clock.time} ${onCalendar(clock) ? formatTimestamp(Math.floor(time) * DAY_MILLISECONDS) : figure(time, 4)}`;
}
