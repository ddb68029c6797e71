// Fits every model at every k, and runs the best to its end.
import { type Criterion, type MixtureEvidence, bestBy, evidenceOf } from '../../mixture/criteria.js';
import {
  type VariantFit,
  type VariantsInput,
  posteriorOfRows,
  variantsTask,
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
  const shownIn = (row: MixtureEvidence) => fits.find(({ k, bic }) => k === row.k && bic === row.bic);
  return {
    selection: selection.map((row) => ({ ...row, abandoned: Number(shownIn(row)?.abandoned ?? false) })),
    fits,
  };
}

/** Roughly, of the search for one model at one k. */
export const OPERATIONS_PER_CELL = { lognormal: 3e4, poisson: 1500 };

type VariantSearch = Omit<VariantsInput, 'k' | 'toBeat'> & { range: KRange };

/** A fit in which some cluster is no subject's likeliest is not returned: the search is made again below its k. */
export async function searchVariants(job: Job, search: VariantSearch, select: Criterion) {
  const { rows, range, settings } = search;
  const first = await searchOnce(job, search, select);
  let { fit } = first;
  const isWhole = ({ estimates: mixture, k }: VariantFit) =>
    !clusterSizes(winners(posteriorOfRows(mixture, k, settings, rows), k + 1), k + 1)
      .slice(0, k)
      .includes(0);
  while (fit.k > 1 && !isWhole(fit)) {
    const fewer = { min: Math.min(range.min, fit.k - 1), max: fit.k - 1 };
    ({ fit } = await searchOnce(job, { rows, range: fewer, settings }, select));
  }
  return { ...first, fit, chosen: first.fit.k };
}

// Once two k in a row have not improved on the best, larger ones get only this many starts.
const LATE_STARTS = 3;

/** k up to 2, then up to 4, then 8 and so on, so that the costlier fits know what they have to beat. NEC needs k = 1. */
async function fitInWaves(
  job: Job,
  { rows, range, start, settings }: VariantSearch,
  select: Criterion,
): Promise<VariantFit[]> {
  const fits: VariantFit[] = [];
  let best = { k: Infinity, score: -Infinity };
  for (let done = 0, top = Math.max(2, range.min); done < range.max; done = top, top *= 2) {
    const ks = [...new Set([1, ...eachK(range)])].filter((k) => k > done && k <= top);
    const starts = best.k <= done - 2 ? Math.min(LATE_STARTS, settings.starts) : settings.starts;
    const wave = await job.run({
      name: 'fitting mixtures',
      task: variantsTask,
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
    // A fit is given up by its BIC. That bounds ICL too, which is never higher, but no other criterion.
    if (select !== 'bic' && select !== 'icl') continue;
    for (const fit of fits) {
      const score = evidenceOf(fit, subjectsIn(rows), 0)[select] ?? -Infinity;
      if (fit.k >= range.min && score > best.score) best = { k: fit.k, score };
    }
  }
  return fits;
}

async function searchOnce(job: Job, search: VariantSearch, select: Criterion) {
  const { rows, range, settings } = search;
  const all = await fitInWaves(job, search, select);
  const single = Math.max(...all.filter(({ k }) => k === 1).map(({ logLikelihood }) => logLikelihood));
  const weigh = (fit: VariantFit) => ({ fit, evidence: evidenceOf(fit, subjectsIn(rows), single) });
  const weighed = eachK(range).map((k) => all.filter((fit) => fit.k === k).map(weigh));
  const bestPerK = () => weighed.map((fits) => bestBy(fits, select === 'nec' ? 'bic' : select));
  // A fit may collapse only as it is run to the end, and then the next best has its turn.
  const polished = new Set<VariantFit>();
  let chosen = bestBy(bestPerK(), select);
  while (!polished.has(chosen.fit) && !chosen.fit.estimates.collapsed) {
    const operations = OPERATIONS_PER_CELL[settings.family] * rows.values.length;
    const fit = await job.runSingle('finishing', polishTask, { rows, fit: chosen.fit, settings }, operations);
    Object.assign(chosen, weigh(fit));
    polished.add(fit);
    chosen = bestBy(bestPerK(), select);
  }
  const { fit } = chosen;
  if (!Number.isFinite(fit.logLikelihood))
    throw new LacunaError(
      'fit-failed',
      'No mixture can be fitted to these data. Lower `k`, or use fewer columns.',
    );

  const fits = weighed
    .flat()
    .map(({ fit: { parameters, covariance, iterations, converged, estimates }, evidence }) => ({
      ...evidence,
      parameters,
      covariance,
      iterations,
      converged,
      collapsed: estimates.collapsed ?? false,
    }));
  const selection = bestPerK().map(({ evidence }) => evidence);
  return { fit, ...markAbandoned(selection, fits) };
}
