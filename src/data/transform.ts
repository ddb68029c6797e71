// Logs and roots of a column that is never negative.
import { exp, log } from '../runtime/elementary.js';

export type TransformKind = 'log' | 'root';

export interface Transform {
  kind: TransformKind;
  /** Added before a log, where the column has zeros. */
  shift: number;
  /** What stands for a zero that `shift` does not lift, as in a new subject. */
  least: number;
}

export function forward({ kind, shift, least }: Transform, value: number): number {
  if (kind === 'root') return Math.sqrt(value);
  return log(value + shift === 0 ? least : value + shift);
}

/** Never below 0. */
export function backward({ kind, shift }: Transform, value: number): number {
  if (kind === 'root') return value > 0 ? value * value : 0;
  return Math.max(0, exp(Math.min(300, value)) - shift);
}

/** The log of the slope of `forward` where it gives `scaled`. That of a root is infinite at 0, so a zero is given that at the least positive value. */
export function logSlope({ kind, least }: Transform, scaled: number): number {
  return kind === 'root' ? -log(2 * Math.max(scaled, Math.sqrt(least))) : -scaled;
}

export function transformAll(transform: Transform | undefined, values: Float64Array): Float64Array {
  return transform ? values.map((value) => forward(transform, value)) : values;
}
