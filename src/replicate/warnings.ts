// What stands against taking a comparison of two cohorts at its word.
import type { Clustering } from '../result/clustering.js';
import type { Warning } from '../runtime/errors.js';
import { counted } from '../runtime/words.js';
import type { ResultWithoutSubjects } from './aggregate.js';
import { hadFixedK } from './fresh-settings.js';
import type { Replication } from './result.js';
import { within } from './within.js';

// The verdicts say what the first of these would, and the saved model's prediction the second.
const SAID_ELSEWHERE = ['no-structure', 'empty-rows'];
// In standard deviations. A fresh fit may draw somewhat other curves through the same visits.
const IDENTICAL = { means: 1e-6, curves: 0.003 };

export function ofFreshFit(warnings: Warning[]): Warning[] {
  return within(
    'the fresh fit',
    warnings.filter(({ code }) => !SAID_ELSEWHERE.includes(code)),
  );
}

function isSameData({ first, second, clusters, shifts }: Replication, { curves }: ResultWithoutSubjects) {
  const differ = (limit: number) =>
    shifts.some((shift) => Math.abs(shift.standardizedDifference ?? 0) > limit);
  if (first.subjects !== second.subjects) return false;
  if (curves.length === 0) return !differ(IDENTICAL.means);
  return clusters.every((each) => each.first.subjects === each.second.subjects) && !differ(IDENTICAL.curves);
}

export function comparisonWarnings(
  replication: Replication,
  saved: ResultWithoutSubjects,
  fresh: Clustering | undefined,
): Warning[] {
  const { first, second, clusters } = replication;
  const found: Partial<Record<Warning['code'], string | false>> = {
    'same-data':
      isSameData(replication, saved) &&
      `The second cohort has the same ${counted(first.subjects, 'subject')} and the same means as the first, so it seems to be the same data, which confirm nothing. Give another cohort.`,
    'weighted-differently':
      first.weighted !== second.weighted &&
      `Only the ${first.weighted ? 'first' : 'second'} cohort's shares and profiles are under sampling weights, so a difference may come from the sampling.`,
    'ordered-classes':
      (fresh as Partial<ResultWithoutSubjects> | undefined)?.verdict?.kind === 'ordered' &&
      'The classes of the fresh fit may be levels of one trait, and such levels come back in any cohort that has the trait.',
    'k-was-fixed':
      hadFixedK(saved) &&
      clusters.some(({ finding }) => finding === 'merged') &&
      `The first fit was given k = ${saved.k}, and might itself have merged these clusters. To see whether that cut comes back, give the same \`k\`.`,
  };
  return Object.entries(found).flatMap(([code, message]) =>
    message ? { code: code as Warning['code'], message } : [],
  );
}
