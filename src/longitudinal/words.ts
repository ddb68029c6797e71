// Curves in words.
import { type Clock, momentOf } from '../data/clock.js';
import { figure } from '../runtime/words.js';
import { gridOver } from '../statistics/bins.js';
import { type Line, curveValueAt } from './spans.js';

/** For the table of clusters: the curves at five times. */
export function trajectoryRows(curves: Line[], clock: Clock, prefix = ''): [string, (number | null)[]][] {
  const times = curves.flatMap(({ time }) => time);
  return Array.from(gridOver([Math.min(...times), Math.max(...times)], 5), (at) => [
    `${prefix}at ${momentOf(clock, at)}`,
    curves.map((curve) => curveValueAt(curve, at)),
  ]);
}

export function trajectoryTrait({ time, fitted }: Line, clock: Clock, label: string): string {
  const stops = [0, time.length >> 1, time.length - 1].map(
    (at) => `${figure(fitted[at])} at ${momentOf(clock, time[at])}`,
  );
  return `${label} is ${stops[0]}, ${stops[1]} and ${stops[2]}`;
}
