// Are there groups among subjects seen at several times, and how many? docs/growth-mixture.md explains the rule.
import { type Rival, type RivalSamples, rivalTask } from './continuous-alternative.js';
import type { Cohort } from '../mixture/trajectory/cohort.js';
import { type GrowthFit, growthOperations, soundFits } from '../cluster/growth/fit.js';
import { maxBy } from '../data/max-by.js';
import { type EmSettings, criteriaOf } from '../mixture/class-fit.js';
import { sumOf } from '../data/sum.js';
import type { Job } from '../runtime/job.js';
import type { StructureTest } from '../structure/assess.js';

export interface Groups {
  /** The fewest classes that explain the data as well as any number does. */
  k: number;
  /** The k with the best BIC. */
  byBic: number;
  /** In BIC, how far the best with several classes lies above the best with one. Null if none with several is sound. */
  lead: number | null;
}

// No real population has exactly the rival's shape, and that must not make groups. So a class has to gain this much BIC
// per subject, and this share of the spread that even the best fit leaves for the rival to explain.
const MISFIT = { perSubject: 0.004, ofLeft: 0.75 };
// In BIC: Kass and Raftery's very strong evidence. Two rivals each come only near their shape, and differ by chance.
const BETWEEN_RIVALS = 10;
const RIVAL_TOLERANCE = 5e-5;

/** The BIC that misfit alone could give. It needs the rival of the best fit, which costs most, and so is pinned down only as far as a decision needs. */
class Margin {
  // Targets that stop that rival after one axis, and never.
  private readonly targets = [Infinity, -Infinity];

  constructor(
    private readonly subjects: number,
    private rival: Rival,
    private readonly fitRival: (target: number) => Promise<Rival>,
  ) {}

  get least(): number {
    return MISFIT.perSubject * this.subjects + MISFIT.ofLeft * this.rival.byAxes;
  }

  get most(): number {
    return MISFIT.perSubject * this.subjects + MISFIT.ofLeft * this.rival.mostByAxes;
  }

  async isPassedBy(gap: number): Promise<boolean> {
    while (gap > this.least && gap <= this.most && this.targets.length > 0)
      this.rival = await this.fitRival(this.targets.splice(0, 1)[0]);
    return gap > this.least;
  }
}

/**
 * `fits` are to these subjects, from k = 1 up. With `whetherOnly` it stops once there are groups, and takes their number
 * from BIC.
 */
export async function countGroups(
  job: Job,
  cohort: Cohort,
  fits: GrowthFit[],
  given: EmSettings,
  whetherOnly = false,
  samples?: RivalSamples,
): Promise<Groups> {
  const subjects = sumOf(cohort.weights);
  const bic = (fit: GrowthFit) => criteriaOf(fit, subjects).bic;
  const sound = [fits[0], ...soundFits(fits.slice(1))];
  const top = maxBy(sound, bic);
  if (top.k === 1)
    return {
      k: 1,
      byBic: 1,
      lead: sound.length > 1 ? Math.max(...sound.slice(1).map(bic)) - bic(top) : null,
    };

  const settings = { ...given, starts: 0, tolerance: RIVAL_TOLERANCE };
  const rivals = (some: GrowthFit[], target: number) =>
    job.run({
      name: 'allowing for skew',
      task: rivalTask,
      inputs: some.map((fit) => () => ({
        cohort,
        samples,
        fit,
        larger: sound.filter(({ k }) => k > fit.k).slice(0, 2),
        target,
        settings,
      })),
      operations: 2000 * growthOperations(cohort, some[0].design),
    });
  const known = await rivals(sound.slice(0, 2), -Infinity);

  const scores = known.map((rival) => rival.bic);
  // A fit's spread is taken to be no more than one class leaves.
  const marginOf = (fit: GrowthFit) =>
    new Margin(
      subjects,
      fit === sound[1] ? known[1] : { ...known[0], byAxes: 0 },
      async (target) => (await rivals([fit], target))[0],
    );

  /** The fewest classes whose rival does as well as `best`, and as the rival of one class more. */
  async function fewestBeside(best: GrowthFit): Promise<number> {
    const margin = marginOf(best);
    let leader: { k: number; score: number } | undefined;
    for (const [at, fit] of sound.slice(0, sound.indexOf(best) + 1).entries()) {
      const target = leader ? leader.score + margin.least + BETWEEN_RIVALS : bic(best) - margin.most;
      const score = (scores[at] ??= (await rivals([fit], target))[0].bic);
      const leads = leader
        ? await margin.isPassedBy(score - leader.score - BETWEEN_RIVALS)
        : !(await margin.isPassedBy(bic(best) - score));
      if (leader && !leads) break;
      if (leads) leader = { k: fit.k, score };
      if (whetherOnly && leader?.k !== 1) break;
    }
    return leader && (leader.k === 1 || !whetherOnly) ? leader.k : best.k;
  }

  // Groups that a shorter range of k would show are not lost to a larger fit, whose surplus classes widen the margin.
  const bests = sound.filter((fit, at) => at > 0 && maxBy(sound.slice(0, at + 1), bic) === fit);
  let k = 1;
  for (const best of bests.reverse()) if (k === 1) k = await fewestBeside(best);
  return { k, byBic: top.k, lead: Math.max(bic(top), ...scores.slice(1)) - scores[0] };
}

export function trajectoryStructure(
  { k, lead }: Groups,
  { weights, courses }: Cohort,
  rows = weights.length,
): StructureTest {
  const rival = 'one population whose subjects differ in level and course, evenly or with skew';
  const size =
    lead === null
      ? ''
      : ` (BIC is ${Math.abs(lead).toFixed(1)} ${lead < 0 ? 'lower' : 'higher'} with groups${k === 1 && lead > 0 ? ', which misfit alone could give' : ''})`;
  return {
    ...{ found: k > 1, p: null, z: null, oneTrait: false, imputations: 0, references: 0 },
    rows,
    columns: courses.length,
    message:
      k > 1
        ? `Groups explain the courses better than ${rival}${size}.`
        : `The courses are explained as well by ${rival}${size}. Any partition may only cut a continuum into parts.`,
  };
}
