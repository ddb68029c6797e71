// The six Poisson terms of three counts: one for each, and one for each pair.
import { exp } from '../../runtime/elementary.js';
import { type Component, type Structure, patternOf } from './mixture.js';

/** The variables of each of the six terms, as bit masks. */
export const TERMS = [1, 2, 4, 3, 5, 6];
export const LEAST_RATE = 1e-10;

/** A variable's mean count when it is not a structural zero. */
export function meanCount({ location, zeros }: Component, j: number, structure: Structure['zeros']): number {
  return structure === 'independent' || zeros[j] === 1
    ? location[j]
    : TERMS.reduce((sum, variables, term) => ((variables >> j) & 1 ? sum + location[term] : sum), 0);
}

/** A pattern with only the rates that it can show: a term shared with a variable outside it joins the own term. */
export function separated(component: Component): Component {
  const pattern = patternOf(component);
  const location = TERMS.map((variables) =>
    TERMS.reduce(
      (sum, other, term) => ((other & pattern) === variables ? sum + component.location[term] : sum),
      0,
    ),
  );
  return { ...component, location };
}

/** Of a component, as `patternStatistics` lays them out. */
export const PATTERN_STATISTICS = 56;

/** For an independent count. */
export function chanceOfZero(structural: number, rate: number): number {
  return structural + (1 - structural) * exp(-rate);
}
