// The form of the model, the search over k with that form, and the rule that aims at groups.
import { type KRange, eachK, onlyKReason } from '../../cluster/k-range.js';
import { sumOf } from '../../data/sum.js';
import { type GroupCount, countGroups, trajectoryStructure } from '../../longitudinal/count-groups.js';
import { type GrowthFit, type OpenForm, chooseForm } from '../../longitudinal/form.js';
import { asGrades } from '../../longitudinal/graded.js';
import { type Select, bestFit } from '../../mixture/criteria.js';
import { type Cohort, sampleRows, visitCount } from '../../mixture/dataset.js';
import { type EmSettings, isSound, isUsable } from '../../mixture/fit.js';
import { withShares } from '../../mixture/membership/start.js';
import { type Candidates, Search } from '../../mixture/search.js';
import type { GrowthMixture } from '../../mixture/trajectory/model.js';
import { CAPS } from '../../runtime/caps.js';
import type { Job } from '../../runtime/job.js';
import { Random } from '../../runtime/random.js';
import { withMembership } from './membership.js';
import type { Resolved } from './options.js';

// A response that is not normal costs by the visit, so its sample has about so many, from no fewer subjects than this.
const SAMPLED = { visits: 40_000, fewest: 500 };
// For the k that only the verdict needs, of which there are always some above 1.
const ASIDE = { starts: 6, leastK: 3 };
const FAILURE =
  'Every model collapsed, as happens where the responses lie exactly on a curve or mostly have one value. Choose another `family`, or a simpler curve.';

interface GrowthSearch {
  cohort: Cohort;
  /** The subjects that each of the cohort's stands for. */
  counts: Float64Array;
  /** With the first of each of the alternatives that are `open`. */
  mixture: GrowthMixture;
  open: OpenForm;
  range: KRange;
  settings: EmSettings;
}

/** The samples of a large cohort in which starting values are sought. */
function drawSamples(job: Job, { cohort, counts, mixture }: GrowthSearch) {
  const { length } = counts;
  const byVisits = Math.max(SAMPLED.fewest, Math.floor((SAMPLED.visits * length) / visitCount(cohort)));
  const allNormal = mixture.blocks.every(({ response }) => response.family === 'normal');
  const size = Math.min(CAPS.growthStarts.rows, allNormal ? length : byVisits);
  if (length <= size) return undefined;
  const draw = (most: number) =>
    length > most
      ? sampleRows(cohort, counts, most, new Random(job.seed, 'a sample of the subjects', most))
      : cohort;
  return { size, starts: draw(size), estimates: draw(CAPS.continuousAlternative.rows) };
}

/** `byBic` is the k with the best BIC in the table. */
function reasonFor(
  select: Select,
  k: number,
  byBic: number,
  groups: GroupCount | undefined,
  { hasMembership, isGraded }: Record<string, boolean>,
): string {
  if (select !== 'groups') return `k = ${k} has the best ${select.toUpperCase()}.`;
  if (k === byBic) return `k = ${k} has the best BIC.`;
  if (isGraded && groups?.byBic === k)
    return `k = ${k} has the best BIC with the score taken as grades. Otherwise k = ${byBic} has, but a pile at the end of a scale draws a class.`;
  if (hasMembership && groups?.byBic === k)
    return `k = ${k} has the best BIC without \`membership\`. With it k = ${byBic} has, but covariates predict the parts of a continuum too.`;
  return groups && groups.k < groups.byBic
    ? `k = ${byBic} has the best BIC, but ${groups.k === 1 ? 'one class fits' : `${groups.k} classes fit`} as well once the subjects' spread may be skewed${groups.k === 1 ? '' : ', or differ by class'}.`
    : `k = ${byBic} has the best BIC, but one of its classes is a handful of subjects. Of the other fits, k = ${k} is best.`;
}

export async function searchGrowth(job: Job, plan: GrowthSearch, given: Resolved) {
  const { cohort, counts, range, settings } = plan;
  const { select, robust } = given;
  const subjects = sumOf(cohort.weights);
  const samples = drawSamples(job, plan);
  const sample = samples?.starts;
  const search = new Search<GrowthMixture>(job, {
    data: cohort,
    sample,
    range,
    settings,
    select,
    robust,
    failure: FAILURE,
  });
  const candidatesAt = (form: GrowthMixture, k: number, pilot?: GrowthFit): Candidates<GrowthMixture> => {
    const from = pilot?.k === k && k > 1 ? [sample ? pilot.estimates.values : pilot.labels] : [];
    const starts = k < range.min || k > range.max ? Math.min(ASIDE.starts, settings.starts) : settings.starts;
    return { mixtures: [{ ...form, k }], from, starts, finalists: Math.ceil((from.length + starts) / 2) };
  };

  const choosesGroups = select === 'groups' && range.min < range.max;
  const judged = given.structure || choosesGroups;
  const mostJudged = Math.min(cohort.weights.length, Math.max(range.max, ASIDE.leastK));
  const ks = eachK(judged ? { min: 1, max: mostJudged } : range);
  const { form, simplest } = await chooseForm(
    job,
    cohort,
    plan.mixture,
    plan.open,
    eachK(range),
    settings,
    sample,
  );
  let fits = await search.fit(ks.map((k) => candidatesAt(simplest?.mixture ?? form, k, simplest)));
  const hasClasses = judged && bestFit(fits, 'bic', subjects).k > 1;
  const graded = hasClasses ? await asGrades(job, { cohort, samples, fits }, settings) : undefined;
  const seen = graded ?? { cohort, samples, fits };
  const groups = judged
    ? await countGroups(job, seen.cohort, seen.fits, settings, { samples: seen.samples })
    : undefined;
  if (samples && groups && groups.byBic > 1 && samples.estimates !== cohort)
    job.noteSample('continuousAlternative', CAPS.continuousAlternative.rows, sumOf(counts));
  // The random effects that surplus classes made needless are needed again.
  const lacksEffects = simplest && simplest.mixture.random !== form.random && groups && groups.k < simplest.k;
  if (lacksEffects && choosesGroups) fits = await search.fit(ks.map((k) => candidatesAt(form, k)));
  // What predicts the class would predict a continuous spread too, so the form and the verdict are found without it.
  const { predictors } = cohort;
  if (predictors) {
    const candidates = fits
      .filter(({ k }) => k >= range.min && k <= range.max)
      .map((fit) => {
        const mixture = withMembership(fit.mixture, predictors);
        return {
          ...candidatesAt(mixture, fit.k),
          from: [withShares(fit, mixture, fit.estimates.values.subarray(0, fit.k))],
        };
      });
    fits = await search.fit(candidates);
  }

  const eligible = (usable: GrowthFit[]) =>
    select === 'groups' && usable.some(isSound) ? usable.filter(isSound) : usable;
  const choose = (usable: GrowthFit[]) => {
    const pool = eligible(usable);
    const hasFewer =
      select === 'groups' && groups && (groups.k < groups.byBic || Boolean(predictors ?? graded));
    return (hasFewer && pool.find(({ k }) => k >= groups.k)) || bestFit(pool, select, subjects);
  };
  const tried = await search.inRange(fits, (k) => candidatesAt(fits[0].mixture, k));
  const { fit, listed } = await search.conclude(tried, choose);
  const byBic = bestFit(listed.filter(isUsable), 'bic', subjects);
  return {
    fit,
    listed,
    /** The fit with the best BIC, if one of its classes is too small for it to be chosen. */
    passedOver: byBic !== fit && !eligible(listed.filter(isUsable)).includes(byBic) ? byBic : undefined,
    reason:
      range.min === range.max
        ? onlyKReason(range.min)
        : reasonFor(select, fit.k, byBic.k, groups, {
            hasMembership: predictors !== undefined,
            isGraded: graded !== undefined,
          }),
    structure: given.structure && groups ? trajectoryStructure(groups, cohort, sumOf(counts)) : null,
    searchSubjects: samples?.size ?? null,
  };
}
