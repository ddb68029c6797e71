import { exp } from '../runtime/elementary.js';

/** The scale on which an estimate is taken to be normal. */
export type Link = 'identity' | 'log' | 'logit';

/** An end of an interval, `by` from the value as measured at the value. */
export function limitOf(link: Link, value: number, by: number): number {
  if (link === 'identity') return value + by;
  if (link === 'log') return value * exp(by / value);
  return 1 / (1 + ((1 - value) / value) * exp(-by / (value * (1 - value))));
}
