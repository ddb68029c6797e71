// Imputing a column on the scale of its transform, and bringing the draws back to the data's units.
import { backward, forward } from '../data/transform.js';
import { type Variable, atLimits, gapsOf, extremesOf } from '../data/variable.js';
import { log } from '../runtime/elementary.js';
import { type ValueLimits, clamp, roundAsAsked } from './constraints.js';

/** The limits of an imputed value on that scale. Rounding waits until it is back. */
export function constraintOnScale(variable: Variable, constraint: ValueLimits): ValueLimits {
  const { transform } = variable;
  const intervals = intervalsOf(variable);
  if (!transform) return { ...constraint, intervals };
  const { min, max } = constraint;
  return {
    min: min > 0 ? forward(transform, min) : -Infinity,
    max: forward(transform, Math.max(0, max)),
    whole: false,
    intervals,
  };
}

/** Returns what takes one imputation's draws for this variable back. */
export function restorer(variable: Variable, constraint: ValueLimits): (fills: Float64Array) => Float64Array {
  const { transform, values, censored } = variable;
  if (!transform) return (fills) => fills;
  // A donor's value must come back exactly.
  const donors = new Map([...new Set(values)].map((value) => [forward(transform, value), value]));
  const gaps = gapsOf(variable);
  // A draw that falls off the end of the scale is 0 only in a column that has zeros.
  const least = values.includes(0) ? 0 : transform.least;
  return (fills) =>
    fills.map((drawn, gap) => {
      const value = donors.get(drawn) ?? backward(transform, drawn);
      const [below, above] = [censored?.below[gaps[gap]] ?? NaN, censored?.above[gaps[gap]] ?? NaN];
      if (!Number.isNaN(below)) return Math.min(below, value);
      return Number.isNaN(above)
        ? clamp(roundAsAsked(value || least, constraint), constraint)
        : Math.max(above, value);
    });
}

/** Per gap of a censored column, the interval that holds it, on the scale on which it is imputed. */
function intervalsOf(variable: Variable): ValueLimits['intervals'] {
  const { censored, transform } = variable;
  if (!censored) return undefined;
  const limited = atLimits(variable);
  const { min } = extremesOf(limited);
  // An amount below a positive limit is not negative.
  const isAmount = transform !== undefined || (min >= 0 && !censored.below.includes(0));
  let floor = isAmount ? 0 : -Infinity;
  if (transform?.kind === 'log') floor = log(transform.shift);
  const gaps = gapsOf(variable);
  const onScale = (limit: number) => (transform ? forward(transform, limit) : limit);
  const ends = (limits: Float64Array, open: number) =>
    Float64Array.from(gaps, (row) => (Number.isNaN(limits[row]) ? open : onScale(limits[row])));
  return {
    low: ends(censored.above, floor),
    high: ends(censored.below, Infinity),
    censored: Uint8Array.from(gaps, (row) => Number(!Number.isNaN(limited[row]))),
  };
}
