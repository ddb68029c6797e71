// The chance of each cause's event between two times, from the hazards of one class.
import { sumOf } from '../../data/sum.js';
import { exp, log } from '../../runtime/elementary.js';
import { range } from '../parameters.js';
import type { HazardParameters } from './model.js';

/** Its cumulative hazard is exp(level + shape·u), at the working log of time u. */
export interface Weibull {
  level: number;
  shape: number;
}

// Gauss and Legendre's rule of five points, from 0 to 1.
const NODES = [0.046910077030668, 0.2307653449471585, 0.5, 0.7692346550528415, 0.953089922969332];
const WEIGHTS = [
  0.1184634425280945, 0.2393143352496832, 0.2844444444444444, 0.2393143352496832, 0.1184634425280945,
];
// The log of a cumulative hazard too small to matter, and a chance of being free of events that is.
const NEGLIGIBLE = { logHazard: -30, survival: 1e-15 };
const MOST_LOG_HAZARD = 300;
const MOST_PANELS = 2000;

/** By cause, for a subject with these working `terms`; by default, at their means. */
export function classHazards(
  { level, logShape, effects }: HazardParameters,
  values: Float64Array,
  c: number,
  terms: number[] = [],
): Weibull[] {
  return range(level.size).map((cause) => {
    const first = effects.at[0] + cause * (effects.size / level.size);
    return {
      level: values[level.at[c] + cause] + sumOf(terms.map((term, j) => term * values[first + j])),
      shape: exp(values[logShape.at[c] + cause]),
    };
  });
}

export const cumulativeHazard = ({ level, shape }: Weibull, u: number): number =>
  exp(Math.min(MOST_LOG_HAZARD, level + shape * u));

/** How far u may go while this cumulative hazard grows by no more than 1 and, once it matters, by no more than e times. */
function reach(hazard: Weibull, u: number): number {
  const toMatter = NEGLIGIBLE.logHazard - hazard.level - hazard.shape * u;
  return (toMatter > 1 ? toMatter : Math.min(1, log(1 + 1 / cumulativeHazard(hazard, u)))) / hazard.shape;
}

/**
 * For a subject who is free of events at `from`: the chance of each cause by `to`, and of none. Both are working logs of
 * time, and `from` may be −∞. Each panel's fall in survival is exact, and quadrature shares it among the causes.
 */
export function incidenceBetween(hazards: Weibull[], from: number, to: number) {
  const total = (u: number) => sumOf(hazards.map((hazard) => cumulativeHazard(hazard, u)));
  const incidence = hazards.map(() => 0);
  const mattering = Math.min(...hazards.map(({ level, shape }) => (NEGLIGIBLE.logHazard - level) / shape));
  let survival = 1;
  let u = hazards.length > 1 ? Math.max(from, mattering) : from;
  for (let panel = 1; u < to && survival > NEGLIGIBLE.survival; panel++) {
    const step = Math.min(...hazards.map((hazard) => reach(hazard, u)));
    const next = hazards.length > 1 && u + step > u && panel < MOST_PANELS ? Math.min(to, u + step) : to;
    const before = total(u);
    const parts = hazards.length > 1 ? causeShares(hazards, u, next, before) : [1];
    // Hazards that have both been cut off at the limit leave no chance of survival either.
    const left = before < exp(MOST_LOG_HAZARD) ? survival * exp(before - total(next)) : 0;
    parts.forEach((part, cause) => (incidence[cause] += part * (survival - left)));
    survival = left;
    u = next;
  }
  return { incidence, survival };
}

/** Of the events within one panel. */
function causeShares(hazards: Weibull[], from: number, to: number, before: number): number[] {
  const sums = hazards.map(() => 0);
  NODES.forEach((node, at) => {
    const cumulative = hazards.map((hazard) => cumulativeHazard(hazard, from + node * (to - from)));
    const weight = WEIGHTS[at] * exp(before - sumOf(cumulative));
    hazards.forEach(({ shape }, cause) => (sums[cause] += weight * shape * cumulative[cause]));
  });
  const rates =
    sumOf(sums) > 0 ? sums : hazards.map((hazard) => hazard.shape * cumulativeHazard(hazard, from));
  return rates.map((rate) => rate / sumOf(rates));
}
