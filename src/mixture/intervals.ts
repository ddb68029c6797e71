// A quantity that is reported for each class, with its standard error and its 95% interval.
import { exp } from '../runtime/elementary.js';
import { critical95 } from '../statistics/distributions.js';
import type { Variance } from './inference.js';
import { range } from './parameters.js';

/** Each list has a value per class. The intervals hold 95%. Null on a bound, or where none was computed. */
export interface ClassEstimates {
  estimates: number[];
  standardErrors: (number | null)[];
  lower: (number | null)[];
  upper: (number | null)[];
}

export interface Quantity {
  /** In class c, as a function of the values at some `positions`. */
  value(values: Float64Array, c: number): number;
  positions(c: number): number[];
  /** Its slope in each of those, where differences would cost too much. */
  slopes?: (values: Float64Array, c: number) => [position: number, slope: number][];
  /** The scale on which that is taken to be normal. Default: its own. */
  link?: 'log' | 'logit' | 'fisher';
  /** A rising function that gives what is reported of it. */
  shown?: (value: number) => number;
}

const STEP = 1e-6;
// A correlation this near to ±1 is on its bound.
const NEARLY_ONE = 0.9995;

/** An end of an interval, `by` from the value as measured at the value. */
export function intervalEnd(link: Quantity['link'], value: number, by: number): number {
  if (link === 'log') return value * exp(by / value);
  if (link === 'logit') return 1 / (1 + ((1 - value) / value) * exp(-by / (value * (1 - value))));
  return link === 'fisher' ? 2 * intervalEnd('logit', (1 + value) / 2, by / 2) - 1 : value + by;
}

/** `between` is any further variance in class c, as that between imputations. */
export function estimateQuantity(
  quantity: Quantity,
  k: number,
  values: Float64Array,
  variance: Variance | undefined,
  between: (c: number) => number = () => 0,
): ClassEstimates {
  const { link, shown = (value) => value } = quantity;
  const estimates = range(k).map((c) => quantity.value(values, c));
  const errors = estimates.map((estimate, c) => {
    if (!variance || (link === 'fisher' && Math.abs(estimate) > NEARLY_ONE)) return NaN;
    const beside = (at: number, step: number) => quantity.value(values.with(at, values[at] + step), c);
    const slope = (at: number) => (beside(at, STEP) - beside(at, -STEP)) / (2 * STEP);
    const within = variance(
      quantity.slopes?.(values, c) ?? quantity.positions(c).map((at) => [at, slope(at)]),
    );
    return within > 0 ? Math.sqrt(within + between(c)) : NaN;
  });
  const critical = critical95(variance?.df);
  const byClass = (figure: (estimate: number, error: number) => number) =>
    estimates
      .map((estimate, c) => figure(estimate, errors[c]) + 0)
      .map((each) => (Number.isFinite(each) ? each : null));
  return {
    estimates: estimates.map((estimate) => shown(estimate) + 0),
    standardErrors: byClass(
      (value, error) => (shown(value + error / 1000) - shown(value - error / 1000)) * 500,
    ),
    lower: byClass((value, error) => shown(intervalEnd(link, value, -critical * error))),
    upper: byClass((value, error) => shown(intervalEnd(link, value, critical * error))),
  };
}

/** The quantity that stands, for each class, at one of these positions. */
export function storedAt(positions: number[], link?: Quantity['link'], shown?: Quantity['shown']): Quantity {
  return { value: (values, c) => values[positions[c]], positions: (c) => [positions[c]], link, shown };
}
