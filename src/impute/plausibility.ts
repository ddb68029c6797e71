import { distinctValues } from '../data/encoding.js';
import { sumOf } from '../data/sum.js';
import { type Variable, summarize } from '../data/variable.js';
import type { Warning } from '../runtime/errors.js';
import { listed, percent, show } from '../runtime/words.js';
import type { Chain } from './chains.js';

const LEAST = { share: 0.02, draws: 3 };
const SCALE_POINTS = 11;

/**
 * Warns of draws that no subject could have: below 0 in a column that never is, or a whole step off the ends of a short
 * scale. They must make up `leastOfColumn` of a completed column.
 */
export function plausibilityWarning(
  variables: readonly Variable[],
  chains: readonly Chain[],
  leastOfColumn = 0,
): Warning[] {
  const faults = variables.flatMap(({ name, values, levels }, j) => {
    const draws = chains.length * chains[0].fills[j].length;
    if (levels || draws === 0) return [];
    const { min, max, count } = summarize(values);
    const points = distinctValues(values, Math.min(SCALE_POINTS, count / 10));
    const isScale = points !== undefined && min >= 0 && points.every(Number.isInteger);
    const isOff = (value: number) =>
      (min >= 0 && value < 0) || (isScale && (value <= min - 1 || value >= max + 1));
    const off = sumOf(chains.map(({ fills }) => fills[j].filter(isOff).length));
    if (off < Math.max(LEAST.draws, LEAST.share * draws, leastOfColumn * chains.length * values.length))
      return [];
    return `${percent(off / draws)} of ${show(name)} ${isScale ? `are outside ${min} to ${max}` : 'are negative'}`;
  });
  if (faults.length === 0) return [];
  const message =
    `Some imputed values are unlike any observed: ${listed(faults, 5)}. Set \`transform\` to "auto" for skewed amounts, ` +
    'or `imputer` to "chained", which draws only values that occur.';
  return [{ code: 'implausible-imputations', message }];
}
