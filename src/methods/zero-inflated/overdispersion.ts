import { MOST_PATTERN_VARIABLES } from '../../cluster/zero-inflated/mixture.js';
import { type Variable, summarize } from '../../data/variable.js';
import type { Warning } from '../../runtime/errors.js';
import { grouped } from '../../runtime/grouped.js';
import { rounded, show } from '../../runtime/words.js';

const OVERDISPERSED = 2;
const STILL_OVERDISPERSED = 1.5;
const LEAST_CERTAINTY = 0.85;

/** The variance of a column's positive counts over their mean, pooled within groups; about 1 for Poisson counts. */
function dispersion(values: Float64Array, groupOf: (row: number) => string): number {
  const positive = [...values.keys()].filter((row) => values[row] > 0);
  const summaries = grouped(positive, groupOf).map((rows) => summarize(rows.map((row) => values[row])));
  const freedom = summaries.reduce((sum, { count }) => sum + count - 1, 0);
  const squares = summaries.reduce((sum, { count, mean, sd }) => sum + ((count - 1) * sd * sd) / mean, 0);
  return squares / Math.max(1, freedom);
}

/**
 * A Poisson mixture can widen a count's spread only by adding clusters. If the counts are overdispersed, and the
 * clusters leave them so, or overlap, or run to the end of the range, then the clusters are slices of that spread.
 */
export function overdispersionWarning(
  variables: Variable[],
  labels: number[],
  certainty: (number | null)[],
  atLimit: boolean,
): Warning[] {
  const patternOf = (row: number) =>
    variables.length <= MOST_PATTERN_VARIABLES
      ? variables.map(({ values }) => Number(values[row] > 0)).join('')
      : '';
  const overall = variables.map(({ values }) => dispersion(values, () => ''));
  const worst = overall.indexOf(Math.max(...overall));
  const within = Math.max(
    ...variables.map(({ values }) => dispersion(values, (row) => `${labels[row]} ${patternOf(row)}`)),
  );
  const overlapping = summarize(certainty.map((value) => value ?? NaN)).mean < LEAST_CERTAINTY;
  if (overall[worst] <= OVERDISPERSED || !(within > STILL_OVERDISPERSED || overlapping || atLimit)) return [];
  const message =
    `The positive counts of ${show(variables[worst].name)} vary ${rounded(overall[worst])} times as much as Poisson counts do, so ` +
    'the clusters may mostly absorb that spread rather than mark distinct groups. Compare with the log-normal `family`.';
  return [{ code: 'overdispersed', message }];
}
