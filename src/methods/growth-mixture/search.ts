// The fits at every k, and the choice among them.
import { type Cohort, someOf, visitCount } from '../../cluster/growth/courses.js';
import type { Design } from '../../cluster/growth/design.js';
import { type GrowthFit, SEARCH_TOLERANCE, fitAll, soundFits } from '../../cluster/growth/fit.js';
import { type OpenForm, settleForm } from '../../cluster/growth/form.js';
import { type ClassSettings, type Select, bestFit, isUsable } from '../../cluster/mixture/class-fit.js';
import { sumOf } from '../../data/sum.js';
import { LacunaError } from '../../runtime/errors.js';
import type { Job } from '../../runtime/job.js';
import { type Groups, countGroups, courseStructure } from '../../structure/among-courses.js';
import { type KRange, eachK, onlyKReason } from '../choose-k/k-range.js';
import type { Resolved } from './options.js';

// More subjects than this are searched on a sample. A response that is not normal costs by the visit.
const SEARCH = { subjects: 4000, visits: 40_000, fewest: 500 };
// For the k that only the verdict needs, of which there are always some above 1.
const ASIDE = { starts: 6, leastK: 3 };
// For the fits that are only listed: under `robust`, and on all subjects of a large cohort.
const LISTED_TOLERANCE = { robust: 1e-7, large: 1e-5 };

export function searchSize(cohort: Cohort, { responses }: Design): number {
  const { length } = cohort.weights;
  const byVisits = Math.max(SEARCH.fewest, Math.floor((SEARCH.visits * length) / visitCount(cohort)));
  return Math.min(
    length,
    SEARCH.subjects,
    responses.every(({ family }) => family === 'normal') ? length : byVisits,
  );
}

function reasonFor(
  select: Select,
  k: number,
  byBic: number,
  groups: Groups | undefined,
  sampled: boolean,
): string {
  if (select !== 'groups') return `k = ${k} has the best ${select.toUpperCase()}.`;
  if (k === byBic) return `k = ${k} has the best BIC.`;
  if (sampled && groups?.k === groups?.byBic)
    return `k = ${k} has the best BIC in the sample, and k = ${byBic} on all subjects, where slight misfit counts for much.`;
  return groups && groups.k < groups.byBic
    ? `k = ${byBic} has the best BIC, but ${groups.k === 1 ? 'one class fits' : `${groups.k} classes fit`} as well once the subjects' spread may be skewed${groups.k === 1 ? '' : ', or differ by class'}.`
    : `k = ${k} has the best BIC of the fits in which no class is a handful of subjects.`;
}

export interface Search {
  cohort: Cohort;
  design: Design;
  open: OpenForm;
  range: KRange;
  settings: ClassSettings;
}

/** The fits to a sample, and what they say of the number of groups. */
async function explore(job: Job, { cohort, design: first, open, range, settings }: Search, given: Resolved) {
  const judged = given.structure || (given.select === 'groups' && range.min < range.max);
  const ks = judged
    ? eachK({ min: 1, max: Math.min(cohort.weights.length, Math.max(range.max, ASIDE.leastK)) })
    : eachK(range);
  const tolerance = Math.max(SEARCH_TOLERANCE, settings.tolerance);
  const fitAt = (design: Design, some: number[], from?: GrowthFit) =>
    fitAll(
      job,
      'fitting',
      some.map((k) => ({
        cohort,
        design: { ...design, k },
        from: from?.k === k && k > 1 ? [from.labels] : [],
        settings: {
          ...settings,
          tolerance,
          starts: k < range.min || k > range.max ? Math.min(ASIDE.starts, settings.starts) : settings.starts,
        },
      })),
    );

  const { design, simplest } = await settleForm(job, cohort, first, open, eachK(range), settings);
  let fits = await fitAt(simplest?.design ?? design, ks, simplest);
  const groups = judged ? await countGroups(job, cohort, fits, settings) : undefined;
  // The random effects that surplus classes made needless are needed again.
  const isShort = simplest && simplest.design.random !== design.random && groups && groups.k < simplest.k;
  if (isShort && given.select === 'groups' && range.min < range.max) fits = await fitAt(design, ks);
  let tried = fits.filter(({ k }) => k >= range.min && k <= range.max);
  for (let k = range.min - 1; k >= 1 && !tried.some(isUsable); k--)
    tried = [...(await fitAt(fits[0].design, [k])), ...tried];
  return { tried, groups };
}

export async function searchGrowth(job: Job, search: Search, given: Resolved) {
  const { cohort: all, range, settings } = search;
  const { select } = given;
  const cohort = someOf(all, searchSize(all, search.design), job.seed);
  const { tried, groups } = await explore(job, { ...search, cohort }, given);
  if (!tried.some(isUsable))
    throw new LacunaError(
      'fit-failed',
      'Every model collapsed, as happens where the responses lie exactly on a curve or mostly have one value. Choose another `family`, or a simpler curve.',
    );

  const finish = (fits: GrowthFit[], tolerance: number, maxIterations = settings.maxIterations) =>
    fitAll(
      job,
      'converging',
      fits.map(({ design, mixture }) => ({
        cohort: all,
        design,
        from: [mixture.values],
        settings: {
          ...settings,
          starts: 0,
          maxIterations,
          tolerance: Math.max(tolerance, settings.tolerance),
        },
      })),
    ).then((ends) =>
      ends.map((end, at) => ({
        ...end,
        finished: fits[at].finished,
        reached: fits[at].reached,
        iterations: fits[at].iterations + end.iterations,
      })),
    );
  const listedTolerance =
    tried.length === 1
      ? 0
      : cohort !== all
        ? LISTED_TOLERANCE.large
        : given.robust
          ? LISTED_TOLERANCE.robust
          : 0;
  const ends = await finish(tried, listedTolerance);
  // A fit may collapse or lose a class only late. Then it is given as the search left it.
  const lost = tried.filter((fit, at) => isUsable(fit) && !isUsable(ends[at]));
  const kept = await finish(lost, 0, 1);
  const listed = ends.map((end) => kept.find(({ k }) => k === end.k) ?? end);

  const subjects = sumOf(all.weights);
  const [usable, sound] = [listed.filter(isUsable), soundFits(listed)];
  if (usable.length === 0)
    throw new LacunaError('fit-failed', 'The model collapsed on all subjects. Lower `k`.');
  const pool = select === 'groups' && sound.length > 0 ? sound : usable;
  const byRule =
    select === 'groups' && groups && (groups.k < groups.byBic || cohort !== all)
      ? pool.find(({ k }) => k >= groups.k)
      : undefined;
  const leader = byRule ?? bestFit(pool, select, subjects);
  const [ended] = listedTolerance > 0 ? await finish([leader], 0) : [leader];
  const fit = isUsable(ended) ? ended : leader;
  return {
    fit,
    fits: listed.map((each) => (each.k === fit.k ? fit : each)),
    reason:
      range.min === range.max
        ? onlyKReason(range.min)
        : reasonFor(select, fit.k, bestFit(usable, 'bic', subjects).k, groups, cohort !== all),
    structure: given.structure && groups ? courseStructure(groups, cohort) : null,
    searchSubjects: cohort === all ? null : cohort.weights.length,
  };
}
