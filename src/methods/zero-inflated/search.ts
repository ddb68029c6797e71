// Fits every model at every k, and runs the best to its end.
import { type Criterion, type MixtureEvidence, bestBy, evidenceOf } from '../../mixture/criteria.js';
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
import { type KRange, eachK } from '../../cluster/k-range.js';

export interface FitSummary extends MixtureEvidence, Variant {
  iterations: number;
  converged: boolean;
  /** Whether it was given up before it converged, since it could not win or had used up `maxIterations`. */
  abandoned: boolean;
  /** Whether a variance fell to its floor, as on tied values. */
  collapsed: boolean;
}

/** The best fit at one k. `abandoned` is 1 if that fit was, and else 0. */
export type SelectionRow = MixtureEvidence & { abandoned: number };

/** Marks the fits that were given up, and the rows of `selection` that show one. A result saved by 0.2.0 lacks the marks. */
export function markAbandoned(
  selection: MixtureEvidence[],
  all: Omit<FitSummary, 'abandoned'>[],
): { selection: SelectionRow[]; fits: FitSummary[] } {
  const fits = all.map((fit) => ({ ...fit, abandoned: !fit.converged && !fit.collapsed }));
  const fitOf = (row: MixtureEvidence) => fits.find(({ k, bic }) => k === row.k && bic === row.bic);
  return {
    selection: selection.map((row) => ({ ...row, abandoned: Number(fitOf(row)?.abandoned ?? false) })),
    fits,
  };
}

/** Roughly, of the search for one model at one k. */
export const OPERATIONS_PER_CELL = { lognormal: 3e4, poisson: 1500 };

type Search = Omit<MixtureInput, 'k' | 'toBeat'> & { range: KRange };

/** A fit in which some cluster is no subject's likeliest is not returned: the search is made again below its k. */
export async function searchMixtures(job: Job, search: Search, select: Criterion) {
  const { rows, range, settings } = search;
  const first = await searchOnce(job, search, select);
  let { fit } = first;
  const isWhole = ({ estimates: mixture, k }: MixtureFit) =>
    !clusterSizes(winners(mixturePosterior(mixture, k, settings, rows), k + 1), k + 1)
      .slice(0, k)
      .includes(0);
  while (fit.k > 1 && !isWhole(fit)) {
    const fewer = { min: Math.min(range.min, fit.k - 1), max: fit.k - 1 };
    ({ fit } = await searchOnce(job, { rows, range: fewer, start: undefined, settings }, select));
  }
  return { ...first, fit, chosen: first.fit.k };
}

// For the k beyond those that brought nothing.
const LATE_STARTS = 3;

/** k up to 2, then up to 4, then 8 and so on, so that the costlier fits know what they have to beat. NEC needs k = 1. */
async function fitInWaves(
  job: Job,
  { rows, range, start, settings }: Search,
  select: Criterion,
): Promise<MixtureFit[]> {
  const fits: MixtureFit[] = [];
  let best = { k: Infinity, score: -Infinity };
  for (let done = 0, top = Math.max(2, range.min); done < range.max; done = top, top *= 2) {
    const ks = [...new Set([1, ...eachK(range)])].filter((k) => k > done && k <= top);
    const starts = best.k <= done - 2 ? Math.min(LATE_STARTS, settings.starts) : settings.starts;
    const wave = await job.run({
      name: 'fitting mixtures',
      task: mixtureTask,
      // The largest k goes first, since it takes longest.
      inputs: ks.toReversed().map((k) => () => ({
        rows,
        k,
        start: k > 1 ? start : undefined,
        settings: { ...settings, starts },
        toBeat: best.score,
      })),
      operations:
        OPERATIONS_PER_CELL[settings.family] *
        rows.values.length *
        range.max *
        Math.max(1, settings.covariance.length),
    });
    fits.push(...wave.reverse().flat());
    // ICL is never above BIC. The other criteria have no such bound.
    for (const fit of select === 'bic' || select === 'icl' ? fits : []) {
      const score = evidenceOf(fit, subjectsIn(rows), 0)[select === 'icl' ? 'icl' : 'bic'] ?? -Infinity;
      if (fit.k >= range.min && score > best.score) best = { k: fit.k, score };
    }
  }
  return fits;
}

async function searchOnce(
  job: Job,
  { rows, range, start, settings }: Search,
  select: Criterion,
): Promise<{ fit: MixtureFit; selection: SelectionRow[]; fits: FitSummary[] }> {
  const all = await fitInWaves(job, { rows, range, start, settings }, select);
  const single = Math.max(...all.filter(({ k }) => k === 1).map(({ logLikelihood }) => logLikelihood));
  const weigh = (fit: MixtureFit) => ({ fit, evidence: evidenceOf(fit, subjectsIn(rows), single) });
  const weighed = eachK(range).map((k) => all.filter((fit) => fit.k === k).map(weigh));
  const bestPerK = () => weighed.map((fits) => bestBy(fits, select === 'nec' ? 'bic' : select));
  // A fit may collapse only as it is run to the end, and then the next best has its turn.
  const polished = new Set<MixtureFit>();
  let chosen = bestBy(bestPerK(), select);
  for (; !polished.has(chosen.fit) && !chosen.fit.estimates.collapsed; chosen = bestBy(bestPerK(), select)) {
    Object.assign(
      chosen,
      weigh(
        await job.runSingle(
          'finishing',
          polishTask,
          { rows, fit: chosen.fit, settings },
          OPERATIONS_PER_CELL[settings.family] * rows.values.length,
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

  const fits = weighed
    .flat()
    .map(({ fit: { parameters, covariance, iterations, converged, estimates: own }, evidence }) => ({
      ...evidence,
      parameters,
      covariance,
      iterations,
      converged,
      collapsed: own.collapsed ?? false,
    }));
  return {
    fit,
    ...markAbandoned(
      bestPerK().map(({ evidence }) => evidence),
      fits,
    ),
  };
}
