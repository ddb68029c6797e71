// Are there groups among subjects seen at several times, and how many? docs/growth-mixture.md explains the rule.
import { maxBy } from '../data/max-by.js';
import { sumOf } from '../data/sum.js';
import { DECISIVE, informationCriteria } from '../mixture/criteria.js';
import type { Cohort } from '../mixture/dataset.js';
import { type EmSettings, isSound } from '../mixture/fit.js';
import { stepOperations } from '../mixture/layout.js';
import type { Job } from '../runtime/job.js';
import type { StructureTest } from '../structure/assess.js';
import { type Alternative, type Subsamples, alternativeTask } from './continuous-alternative.js';
import type { GrowthFit } from './form.js';

export interface GroupCount {
  /** The fewest classes that explain the data as well as any number does. */
  k: number;
  /** The k with the best BIC. */
  byBic: number;
  /** In BIC, how far the best with several classes lies above the best with one. Null if none with several is sound. */
  lead: number | null;
}

// No real population has exactly the shape of the continuous alternative, and that must not make groups. So a class has to
// gain this much BIC per subject, and this share of what the factors still add to the best fit.
const MISFIT = { perSubject: 0.004, ofFactors: 0.75 };
const TOLERANCE = 5e-5;

/**
 * `fits` are to these subjects, from k = 1 up. With `whetherOnly` it stops once there are groups, and takes their number
 * from BIC.
 */
export async function countGroups(
  job: Job,
  cohort: Cohort,
  fits: GrowthFit[],
  given: EmSettings,
  { whetherOnly = false, samples }: { whetherOnly?: boolean; samples?: Subsamples },
): Promise<GroupCount> {
  const subjects = sumOf(cohort.weights);
  const bic = (fit: GrowthFit) => informationCriteria(fit, subjects).bic;
  const sound = [fits[0], ...fits.slice(1).filter(isSound)];
  const top = maxBy(sound, bic);
  if (top.k === 1) {
    const lead = sound.length > 1 ? Math.max(...sound.slice(1).map(bic)) - bic(top) : null;
    return { k: 1, byBic: 1, lead };
  }

  const settings = { ...given, starts: 0, tolerance: TOLERANCE };
  const known = new Map<GrowthFit, Alternative>();
  async function alternativesTo(some: GrowthFit[]): Promise<Alternative[]> {
    const pending = [...new Set(some)].filter((fit) => !known.has(fit));
    const found = await job.run({
      name: 'allowing for skew',
      task: alternativeTask,
      inputs: pending.map((fit) => () => {
        const larger = sound.filter(({ k }) => k > fit.k).slice(0, 2);
        return { cohort, samples, fit, larger, settings };
      }),
      operations: 2000 * stepOperations(cohort, some[0].mixture),
    });
    found.forEach((alternative, at) => known.set(pending[at], alternative));
    return some.flatMap((fit) => known.get(fit) ?? []);
  }

  /** The fewest classes whose alternative does as well as `best`, and as the alternative with one class more. */
  async function fewestBeside(best: GrowthFit): Promise<number> {
    const [{ byFactors }] = await alternativesTo([best]);
    const margin = MISFIT.perSubject * subjects + MISFIT.ofFactors * byFactors;
    let leader: { k: number; score: number } | undefined;
    for (const fit of sound.slice(0, sound.indexOf(best) + 1)) {
      const [{ bic: score }] = await alternativesTo([fit]);
      // Two alternatives each come only near their shape, and differ by chance.
      const leads = leader ? score - leader.score > margin + DECISIVE : bic(best) - score <= margin;
      if (leader && !leads) break;
      if (leads) leader = { k: fit.k, score };
      if (whetherOnly && leader?.k !== 1) break;
    }
    return leader && (leader.k === 1 || !whetherOnly) ? leader.k : best.k;
  }

  // These three are always needed, and run side by side.
  const [, , single] = await alternativesTo([top, sound[1], sound[0]]);
  // Groups that a shorter range of k would show are not lost to a larger fit, whose surplus classes widen the margin.
  const bests = sound.filter((fit, at) => at > 0 && maxBy(sound.slice(0, at + 1), bic) === fit);
  let k = 1;
  for (const best of bests.reverse()) if (k === 1) k = await fewestBeside(best);
  const withGroups = [...known].flatMap(([fit, alternative]) => (fit.k > 1 ? alternative.bic : []));
  return { k, byBic: top.k, lead: Math.max(bic(top), ...withGroups) - single.bic };
}

export function trajectoryStructure(
  { k, lead }: GroupCount,
  cohort: Cohort,
  rows = cohort.weights.length,
): StructureTest {
  const alternative = 'one population whose subjects differ in level and slope, evenly or with skew';
  const size =
    lead === null
      ? ''
      : ` (BIC is ${Math.abs(lead).toFixed(1)} ${lead < 0 ? 'lower' : 'higher'} with groups${k === 1 && lead > 0 ? ', which misfit alone could give' : ''})`;
  return {
    found: k > 1,
    p: null,
    z: null,
    oneTrait: false,
    imputations: 0,
    references: 0,
    rows,
    columns: cohort.indicators.length,
    message:
      k > 1
        ? `Groups explain the trajectories better than ${alternative}${size}.`
        : `The trajectories are explained as well by ${alternative}${size}. Any partition may only cut a continuum into parts.`,
  };
}
