// The fits at every k, and the choice among them.
import { type Cohort, sampleCohort, visitCount } from '../../mixture/trajectory/cohort.js';
import type { Design } from '../../mixture/trajectory/model.js';
import {
  type GrowthFit,
  SEARCH_GAIN,
  SEARCH_TOLERANCE,
  fitAll,
  resumeAll,
  soundFits,
} from '../../cluster/growth/fit.js';
import { type OpenForm, settleForm } from '../../longitudinal/form.js';
import { type EmSettings, type Select, bestFit, isUsable, toleranceFor } from '../../mixture/class-fit.js';
import { sumOf } from '../../data/sum.js';
import { CAPS } from '../../runtime/caps.js';
import { LacunaError } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { Random } from '../../runtime/random.js';
import { type Groups, countGroups, trajectoryStructure } from '../../longitudinal/count-groups.js';
import { type KRange, eachK, onlyKReason } from '../../cluster/k-range.js';
import type { Resolved } from './options.js';

// A response that is not normal costs by the visit, so its sample has about so many, from no fewer subjects than this.
const SAMPLED = { visits: 40_000, fewest: 500 };
// For the k that only the verdict needs, of which there are always some above 1.
const ASIDE = { starts: 6, leastK: 3 };
// For the fits that are only listed under `robust`.
const LISTED_TOLERANCE = 1e-7;

export interface Search {
  cohort: Cohort;
  /** The subjects that each of the cohort's stands for. */
  counts: Float64Array;
  design: Design;
  open: OpenForm;
  range: KRange;
  settings: EmSettings;
}

/** The samples of a large cohort in which starting values are sought. */
function samplesOf(job: Job, { cohort, counts, design }: Search) {
  const { length } = counts;
  const byVisits = Math.max(SAMPLED.fewest, Math.floor((SAMPLED.visits * length) / visitCount(cohort)));
  const allNormal = design.responses.every(({ family }) => family === 'normal');
  const size = Math.min(CAPS.growthStarts.rows, allNormal ? length : byVisits);
  if (length <= size) return undefined;
  const draw = (most: number) =>
    length > most
      ? sampleCohort(cohort, counts, most, new Random(job.seed, 'a sample of the subjects', most))
      : cohort;
  return { size, starts: draw(size), estimates: draw(CAPS.continuousAlternative.rows) };
}

/** `byBic` is the k with the best BIC in the table. */
function reasonFor(select: Select, k: number, byBic: number, groups: Groups | undefined): string {
  if (select !== 'groups') return `k = ${k} has the best ${select.toUpperCase()}.`;
  if (k === byBic) return `k = ${k} has the best BIC.`;
  return groups && groups.k < groups.byBic
    ? `k = ${byBic} has the best BIC, but ${groups.k === 1 ? 'one class fits' : `${groups.k} classes fit`} as well once the subjects' spread may be skewed${groups.k === 1 ? '' : ', or differ by class'}.`
    : `k = ${byBic} has the best BIC, but one of its classes is a handful of subjects. Of the other fits, k = ${k} is best.`;
}

/** The fits to all subjects, wherever their starting values come from, and what they say of the number of groups. */
async function explore(job: Job, search: Search, given: Resolved) {
  const { cohort, counts, design: first, open, range, settings } = search;
  const samples = samplesOf(job, search);
  const judged = given.structure || (given.select === 'groups' && range.min < range.max);
  const ks = judged
    ? eachK({ min: 1, max: Math.min(cohort.weights.length, Math.max(range.max, ASIDE.leastK)) })
    : eachK(range);
  const tolerance = Math.max(SEARCH_TOLERANCE, settings.tolerance);
  const onAll = { ...settings, tolerance: toleranceFor(cohort.weights, tolerance, SEARCH_GAIN) };
  const fitAt = async (design: Design, some: number[], from?: GrowthFit) => {
    const inputs = some.map((k) => ({
      cohort: samples?.starts ?? cohort,
      design: { ...design, k },
      from: from?.k === k && k > 1 ? [samples ? from.estimates.values : from.labels] : [],
      settings: {
        ...(samples ? { ...settings, tolerance } : onAll),
        starts: k < range.min || k > range.max ? Math.min(ASIDE.starts, settings.starts) : settings.starts,
      },
    }));
    const fits = await fitAll(job, 'fitting', inputs);
    return samples ? resumeAll(job, 'fitting all subjects', cohort, fits, onAll) : fits;
  };

  const { design, simplest } = await settleForm(
    job,
    cohort,
    first,
    open,
    eachK(range),
    settings,
    samples?.starts,
  );
  let fits = await fitAt(simplest?.design ?? design, ks, simplest);
  const groups = judged ? await countGroups(job, cohort, fits, settings, false, samples) : undefined;
  if (samples && groups && groups.byBic > 1 && samples.estimates !== cohort)
    job.noteSample('continuousAlternative', CAPS.continuousAlternative.rows, sumOf(counts));
  // The random effects that surplus classes made needless are needed again.
  const isShort = simplest && simplest.design.random !== design.random && groups && groups.k < simplest.k;
  if (isShort && given.select === 'groups' && range.min < range.max) fits = await fitAt(design, ks);
  let tried = fits.filter(({ k }) => k >= range.min && k <= range.max);
  for (let k = range.min - 1; k >= 1 && !tried.some(isUsable); k--)
    tried = [...(await fitAt(fits[0].design, [k])), ...tried];
  return { tried, groups, searchSubjects: samples?.size ?? null };
}

export async function searchGrowth(job: Job, search: Search, given: Resolved) {
  const { cohort, counts, range, settings } = search;
  const { select } = given;
  const { tried, groups, searchSubjects } = await explore(job, search, given);
  if (!tried.some(isUsable))
    throw new LacunaError(
      'fit-failed',
      'Every model collapsed, as happens where the responses lie exactly on a curve or mostly have one value. Choose another `family`, or a simpler curve.',
    );

  /** A fit that collapses or loses a class only late is given as the search left it. */
  const converge = async (fits: GrowthFit[], least: number) => {
    const tolerance = Math.max(least, settings.tolerance);
    const ends = await resumeAll(job, 'converging', cohort, fits, { ...settings, tolerance });
    return ends.map((end, at) => (isUsable(end) || !isUsable(fits[at]) ? end : fits[at]));
  };
  const loosest = given.robust && tried.length > 1 ? LISTED_TOLERANCE : 0;
  const listed = searchSubjects
    ? tried
    : await converge(tried, toleranceFor(cohort.weights, loosest, SEARCH_GAIN));

  const subjects = sumOf(cohort.weights);
  const sound = soundFits(listed);
  const pool = select === 'groups' && sound.length > 0 ? sound : listed.filter(isUsable);
  const byRule =
    select === 'groups' && groups && groups.k < groups.byBic
      ? pool.find(({ k }) => k >= groups.k)
      : undefined;
  const leader = byRule ?? bestFit(pool, select, subjects);
  const [fit] = searchSubjects || loosest > 0 ? await converge([leader], 0) : [leader];
  const fits = listed.map((each) => (each.k === fit.k ? fit : each));
  const byBic = bestFit(fits.filter(isUsable), 'bic', subjects);
  return {
    fit,
    fits,
    /** The fit with the best BIC, if one of its classes is too small for it to be chosen. */
    passedOver: byBic.k !== fit.k && !pool.some(({ k }) => k === byBic.k) ? byBic : undefined,
    reason: range.min === range.max ? onlyKReason(range.min) : reasonFor(select, fit.k, byBic.k, groups),
    structure: given.structure && groups ? trajectoryStructure(groups, cohort, sumOf(counts)) : null,
    searchSubjects,
  };
}
