// The axis of a difference, or the logarithmic one of a ratio.
import type * as Plot from '@observablehq/plot';
import { summarize } from '../data/variable.js';
import type { Interval } from '../result/cells.js';
import { log } from '../runtime/elementary.js';
import { LOG_AXIS } from './axes.js';
import { widest } from './wrap.js';

export type Effect = Interval;

export interface EffectAxis {
  label: string;
  ratio: boolean;
}

export const isDrawn = ({ lower, upper }: Effect, { ratio }: EffectAxis) =>
  typeof lower === 'number' && typeof upper === 'number' && (!ratio || lower > 0);

/** The ticks within a power of ten. An axis takes the first set that it has room for. */
const TICK_DIGITS = [
  [1, 1.1, 1.2, 1.4, 1.6, 2, 2.5, 3, 4, 5, 6, 7, 8, 9],
  [1, 1.5, 2, 3, 5, 7],
  [1, 2, 5],
  [1, 3],
  [1],
];
// Below this ratio of its ends an axis has evenly spaced ticks.
const NARROW = 1.4;
// Plot leaves some ticks of a log scale blank. With so small a constant, this is the same scale.
const EVERY_TICK_WRITTEN = { type: 'symlog', constant: 1e-100 } as const;
const POWERS = Array.from({ length: 25 }, (_, at) => at - 12);

/** A scale that holds every interval, and the value that means no effect, for an axis of this `length`. */
export function effectScale(
  effects: Effect[],
  { label, ratio }: EffectAxis,
  length: number,
): Plot.ScaleOptions {
  const { min, max } = summarize([
    Number(ratio),
    ...effects.flatMap(({ lower, upper }) => [Number(lower), Number(upper)]),
  ]);
  if (!ratio) return { label, domain: [min, max], nice: true };
  const domain = [min / 1.05, max * 1.05];
  const within = (digits: number[], step: number) =>
    POWERS.filter((power) => power % step === 0)
      .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
      .filter((tick) => tick >= domain[0] && tick <= domain[1]);
  const apart = (low: number, high: number) => (length * log(high / low)) / log(domain[1] / domain[0]);
  const haveRoom = (ticks: number[]) =>
    ticks
      .slice(1)
      .every((tick, at) => apart(ticks[at], tick) >= 10 + widest([ticks[at], tick].map(LOG_AXIS.tickFormat)));
  const choices = [
    ...TICK_DIGITS.map((digits) => within(digits, 1)),
    ...[2, 3, 6].map((step) => within([1], step)),
  ];
  const ticks = domain[1] < NARROW * domain[0] ? undefined : (choices.find(haveRoom) ?? [1]);
  return { ...LOG_AXIS, ...EVERY_TICK_WRITTEN, label, domain, ticks };
}
