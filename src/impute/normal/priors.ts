// The ridge prior on a covariance: the weakest that the data can bear.
import { LacunaError, type Warning } from '../../runtime/errors.js';
import { counted, rounded } from '../../runtime/words.js';
import type { NormalData } from './layout.js';

interface Prior {
  ridge: number;
  warning?: Warning;
}

function ridgePrior(ridge: number, code: Warning['code'], cause: string): Prior {
  const message =
    `${cause}, so the normal model uses a ridge prior worth ${rounded(ridge)} rows, which shrinks correlations ` +
    'toward 0.';
  return { ridge, warning: { code, message } };
}

/** The priors to try, weakest first. */
export function priorsFor(
  { n, d, leastObserved, leastTogether }: NormalData,
  given: number | undefined,
): Prior[] {
  if (given !== undefined) return n + given > d ? [{ ridge: given }] : [];
  const stronger = (first: number, code: Warning['code'], cause: string) =>
    [1, 10, 100, 1000].map((factor) => ridgePrior(first * factor, code, cause));
  if (leastObserved <= d + 1) {
    const rows =
      leastObserved === n
        ? `only ${counted(n, 'row')}`
        : `a column with only ${counted(leastObserved, 'value')}`;
    return stronger(d, 'more-columns-than-rows', `The data have ${counted(d, 'column')} and ${rows}`);
  }
  if (leastTogether < 3)
    return stronger(Math.max(1, n / 100), 'ridge', 'Some columns are hardly ever observed together');
  return [{ ridge: 0 }, ...stronger(n / 1000, 'ridge', 'Some columns are nearly or exactly collinear')];
}

export function cannotEstimate({ n, d }: NormalData, given?: number): LacunaError {
  const remedy =
    given === undefined
      ? 'Leave out columns that repeat others'
      : `Raise \`ridge\` (now ${given}) or leave it unset`;
  return new LacunaError(
    'fit-failed',
    `The covariance of ${counted(d, 'column')} cannot be estimated from these ${counted(n, 'row')}. ${remedy}.`,
  );
}
