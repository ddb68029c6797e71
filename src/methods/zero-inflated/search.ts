// Fits every model at every k, and runs the best to its end.
import { type Criterion, type MixtureEvidence, bestBy, evidenceOf } from '../../cluster/mixture/criteria.js';
import {
  type MixtureFit,
  type MixtureInput,
  mixturePosterior,
  mixtureTask,
  polishTask,
} from '../../cluster/zero-inflated/fit-variants.js';
import { type Variant, subjectsIn } from '../../cluster/zero-inflated/mixture.js';
import { clusterSizes } from '../../data/labels.js';
import { LacunaError } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { winners } from '../../synthesize/vote.js';
import { type KRange, eachK } from '../choose-k/k-range.js';

export interface FitSummary extends MixtureEvidence, Variant {
  iterations: number;
  converged: boolean;
  /** Whether a variance fell to its floor, as on tied values. */
  collapsed: boolean;
}

type Search = Omit<MixtureInput, 'k'> & { range: KRange };

/** A fit in which some cluster is no subject's likeliest is not returned: the search is made again below its k. */
export async function searchMixtures(job: Job, search: Search, select: Criterion) {
  const { rows, range, settings } = search;
  const first = await searchOnce(job, search, select);
  let { fit } = first;
  const isWhole = ({ mixture, k }: MixtureFit) =>
    !clusterSizes(winners(mixturePosterior(mixture, k, settings, rows), k + 1), k + 1)
      .slice(0, k)
      .includes(0);
  while (fit.k > 1 && !isWhole(fit)) {
    const fewer = { min: Math.min(range.min, fit.k - 1), max: fit.k - 1 };
    ({ fit } = await searchOnce(job, { rows, range: fewer, start: undefined, settings }, select));
  }
  return { ...first, fit, chosen: first.fit.k };
}

async function searchOnce(
  job: Job,
  { rows, range, start, settings }: Search,
  select: Criterion,
): Promise<{ fit: MixtureFit; selection: MixtureEvidence[]; fits: FitSummary[] }> {
  // NEC needs k = 1. The largest k goes first, since it takes longest.
  const ks = [...new Set([1, ...eachK(range)])].reverse();
  const byK = await job.run({
    name: 'fitting mixtures',
    task: mixtureTask,
    inputs: ks.map((k) => () => ({ rows, k, start: k > 1 ? start : undefined, settings })),
    operations: 3e4 * rows.values.length * range.max * Math.max(1, settings.covariance.length),
  });
  const single = Math.max(...byK[ks.length - 1].map(({ logLikelihood }) => logLikelihood));
  const weigh = (fit: MixtureFit) => ({ fit, evidence: evidenceOf(fit, subjectsIn(rows), single) });
  const weighed = eachK(range).map((k) => byK[ks.indexOf(k)].map(weigh));
  const bestPerK = () => weighed.map((fits) => bestBy(fits, select === 'nec' ? 'bic' : select));
  // A fit may collapse only as it is run to the end, and then the next best has its turn.
  const polished = new Set<MixtureFit>();
  let chosen = bestBy(bestPerK(), select);
  for (; !polished.has(chosen.fit) && !chosen.fit.mixture.collapsed; chosen = bestBy(bestPerK(), select)) {
    Object.assign(
      chosen,
      weigh(
        await job.runSingle(
          'finishing',
          polishTask,
          { rows, fit: chosen.fit, settings },
          3e4 * rows.values.length,
        ),
      ),
    );
    polished.add(chosen.fit);
  }
  const { fit } = chosen;
  if (!Number.isFinite(fit.logLikelihood))
    throw new LacunaError(
      'fit-failed',
      'No mixture can be fitted to these data. Lower `k`, or use fewer columns.',
    );

  return {
    fit,
    selection: bestPerK().map(({ evidence }) => evidence),
    fits: weighed
      .flat()
      .map(({ fit: { parameters, covariance, iterations, converged, mixture: own }, evidence }) => ({
        ...evidence,
        parameters,
        covariance,
        iterations,
        converged,
        collapsed: own.collapsed ?? false,
      })),
  };
}
