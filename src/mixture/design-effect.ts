// Subjects of one sampling unit are alike, which inflates a likelihood ratio as unequal weights do. The criteria allow
// only for the weights, so the choice of k is checked against a BIC that allows for the whole design.
import { maxBy } from '../data/max-by.js';
import { log } from '../runtime/elementary.js';
import type { Warning } from '../runtime/errors.js';
import { bicOf } from './criteria.js';
import type { ClassEvidence } from './evidence.js';

/** `subjects` is the number in the criteria, and `inflation` the mean design effect of the parameters beyond that. */
export function clusteredChoiceWarning(
  { k, selection }: { k: number; selection: readonly ClassEvidence[] },
  subjects: number,
  inflation: number | null,
): Warning[] {
  const candidates = selection.filter((row) => row.k <= k && row.bic !== null);
  if (inflation === null || inflation <= 1 || candidates.length < 2) return [];
  const bestUnder = (effect: number) =>
    maxBy(candidates, ({ bic, parameterCount }) => {
      const logLikelihood = (Number(bic) + parameterCount * log(subjects)) / 2;
      return bicOf(logLikelihood / effect, parameterCount, subjects / effect);
    }).k;
  const fewer = bestUnder(inflation);
  if (fewer >= bestUnder(1)) return [];
  const message =
    `The design makes the parameters' variances ${inflation.toFixed(1)} times as large on average, which the criteria do not allow for. ` +
    `With the log-likelihood divided by that, BIC prefers k = ${fewer} to ${k}, so a class may reflect only how the sampling units differ. Compare the fit with \`k\` set to ${fewer}.`;
  return [{ code: 'clustered-choice', message }];
}
