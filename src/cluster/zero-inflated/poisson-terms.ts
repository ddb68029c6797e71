// The six Poisson terms of three counts: one for each, and one for each pair.
import { exp } from '../../runtime/elementary.js';
import { type PatternComponent, type Distribution, patternOf } from './mixture.js';

/** The variables of each of the six terms, as bit masks. */
export const TERMS = [1, 2, 4, 3, 5, 6];
export const LEAST_RATE = 1e-10;

/** The sum of the rates of all terms that a variable has a part in. */
export function totalRate(rates: number[], j: number, zeros: Distribution['zeros']): number {
  if (zeros === 'independent') return rates[j];
  return TERMS.reduce((sum, variables, term) => ((variables >> j) & 1 ? sum + rates[term] : sum), 0);
}

/** A variable's mean count when it is not a structural zero. */
export function meanCount(
  { location, zeros }: PatternComponent,
  j: number,
  kind: Distribution['zeros'],
): number {
  return zeros[j] === 1 ? location[j] : totalRate(location, j, kind);
}

/** A pattern with only the rates that it can show: a term shared with a variable outside it joins the own term. */
export function separated(component: PatternComponent): PatternComponent {
  const pattern = patternOf(component);
  const location = TERMS.map((variables) =>
    TERMS.reduce(
      (sum, other, term) => ((other & pattern) === variables ? sum + component.location[term] : sum),
      0,
    ),
  );
  return { ...component, location };
}

/** How many sums `patternStatistics` writes for one component. */
export const PATTERN_STATISTICS = 56;

/** For an independent count. */
export function chanceOfZero(structural: number, rate: number): number {
  return structural + (1 - structural) * exp(-rate);
}
