// clustra's model takes a subject's visits as independent, and so cuts the spread between subjects into bands. A growth
// mixture on some of the subjects tells whether there is more to the clusters than that.
import { MOST_STEPS } from '../../longitudinal/continuous-alternative.js';
import { type Cohort, pickCohort } from '../../mixture/trajectory/cohort.js';
import { type Design, layoutOf } from '../../mixture/trajectory/model.js';
import { type GrowthFit, SEARCH_TOLERANCE, fitAll } from '../../cluster/growth/fit.js';
import {
  firstShape,
  plainResponse,
  richestEffects,
  settleForm,
  timeUnitOf,
  usualScales,
  usualShapes,
} from '../../longitudinal/form.js';
import { DEGREES } from '../../mixture/class-fit.js';
import type { Curve } from '../../cluster/trajectories/bands.js';
import { sumOf } from '../../data/sum.js';
import { summarize } from '../../data/variable.js';
import type { Visits } from '../../data/visits.js';
import { CAPS } from '../../runtime/caps.js';
import { exp } from '../../runtime/elementary.js';
import type { Warning } from '../../runtime/errors.js';
import type { Stages } from '../../runtime/forecast.js';
import type { Job } from '../../runtime/job.js';
import { Random } from '../../runtime/random.js';
import { counted } from '../../runtime/words.js';
import { countGroups, trajectoryStructure } from '../../longitudinal/count-groups.js';
import { type StructureTest, untestedStructure } from '../../structure/assess.js';
import { eachK } from '../../cluster/k-range.js';
import { heightAt } from '../../longitudinal/spans.js';

const MOST_SUBJECTS = CAPS.structure.rows;
const FEWEST_SUBJECTS = 20;
const CLASSES = { least: 4, most: 8 };
const SETTINGS = { starts: 6, maxIterations: 500, tolerance: 2 * SEARCH_TOLERANCE };
/** At most, for the tables of the rival's components. */
export const VERDICT_BYTES = 8 * MOST_SUBJECTS * 3 * MOST_STEPS * CLASSES.most;
export const VERDICT_STAGES: Stages = [
  ['choosing the model', 4],
  ['testing for structure', 12],
  ['allowing for skew', 25],
];
// In standard deviations of the response.
const LOOSE_LEVEL = 3;
// Of a visit's variance about its curve, the share that belongs to the subject.
const LEAST_CORRELATION = 0.1;
// In standard errors of one subject's course. The halves of one group lie 1.6 apart.
const LEAST_GAP = 2;

/** A copy. Centered subjects get random levels, which a random intercept takes up, so that only shape can make groups. */
export function judgedCohort({ starts, times, responses, centered }: Visits, seed: number): Cohort {
  const count = starts.length - 1;
  const random = new Random(seed, 'structure sample');
  const all = {
    courses: [{ starts, times, values: responses, covariates: [] }],
    weights: new Float64Array(count).fill(1),
  };
  const cohort = pickCohort(all, random.subset(count, MOST_SUBJECTS));
  const [own] = cohort.courses;
  const spread = centered ? LOOSE_LEVEL * summarize(own.values).sd : 0;
  for (let subject = 0; subject < cohort.weights.length && centered; subject++) {
    const level = spread * random.normal();
    for (let visit = own.starts[subject]; visit < own.starts[subject + 1]; visit++)
      own.values[visit] += level;
  }
  return cohort;
}

/** Over the visits, the mean share of the variance within a class that the random effects have. */
function correlationOf(
  { design, estimates: { values } }: GrowthFit,
  { courses }: Cohort,
  centered: boolean,
): number {
  const [{ extras, effects, effectCount }] = layoutOf(design).places;
  if (effectCount === 0) return 0;
  const [top, below, corner] = values.subarray(effects);
  const spread = summarize(courses[0].times).sd / design.time.scale;
  const own = (centered ? 0 : top * top) + (below * below + corner * corner) * spread * spread;
  return own / (own + exp(values[extras]));
}

export async function judgeClusters(
  job: Job,
  cohort: Cohort,
  k: number,
  centered: boolean,
): Promise<{ structure: StructureTest; warnings: Warning[] }> {
  const untested = (cause: string) => ({
    structure: untestedStructure(cause, { rows: cohort.weights.length, columns: 1 }),
    warnings: [],
  });
  if (cohort.weights.length < FEWEST_SUBJECTS)
    return untested(`${counted(cohort.weights.length, 'subject')} are too few`);
  const time = timeUnitOf(cohort);
  const shapes = usualShapes(cohort, time);
  const shape = firstShape(shapes);
  const scales = usualScales(plainResponse('normal'), cohort.courses[0].values);
  const responses = [scales[0]];
  const random = richestEffects(cohort, { responses, shape });
  const first: Design = {
    k,
    time,
    shape,
    responses,
    covariates: [],
    random,
    classVariances: 'none',
    degrees: DEGREES[0],
  };
  const ks = eachK({ min: 1, max: Math.max(CLASSES.least, Math.min(CLASSES.most, k)) });
  const settings = { ...SETTINGS, seed: job.seed };
  const { design } = await settleForm(
    job,
    cohort,
    first,
    { shapes, scales: [scales], tails: true, random: false },
    [Math.min(k, CLASSES.least)],
    settings,
  );
  const fits = await fitAll(
    job,
    'testing for structure',
    ks.map((each) => ({ cohort, design: { ...design, k: each }, finalists: 2, settings })),
  );
  if (fits[0].estimates.collapsed) return untested('The responses vary too little');

  const groups = await countGroups(job, cohort, fits, settings, true);
  // Too few classes would leave differences between groups to the random effects.
  const correlation = Math.min(
    ...[groups.k, Math.min(k, fits.length)].map((each) => correlationOf(fits[each - 1], cohort, centered)),
  );
  const fewer = groups.k > 1 && groups.k < k ? ` With that allowed for, ${groups.k} groups are enough.` : '';
  const message =
    `A subject's visits are correlated (about ${correlation.toFixed(2)}), since subjects have levels and slopes of their own. This model takes ` +
    `them as independent, and so cuts that spread into clusters.${fewer} Use growthMixture, which has random effects.`;
  return {
    structure: trajectoryStructure(groups, cohort),
    warnings: correlation >= LEAST_CORRELATION ? [{ code: 'correlated-visits', message }] : [],
  };
}

/** `visits` is per cluster, the mean for a subject. */
export function similarCurvesWarning(curves: Curve[], visits: number[]): Warning[] {
  const pairs = curves.flatMap((one, c) =>
    curves.slice(0, c).flatMap((other, d) => {
      const gaps = one.time
        .flatMap((time, at) => (heightAt(other, time) ?? NaN) - one.fitted[at])
        .filter(Number.isFinite);
      const gap = Math.sqrt(sumOf(gaps.map((each) => each * each)) / gaps.length);
      const error = (one.residualSd + other.residualSd) / Math.sqrt(2 * (visits[c] + visits[d]));
      return gap < LEAST_GAP * error ? `${d} and ${c}` : [];
    }),
  );
  const message = `The curves of clusters ${pairs.slice(0, 5).join(', of ')} lie too close together for a subject's visits to tell them apart, so they may be one group. Try a lower \`k\`.`;
  return pairs.length > 0 ? [{ code: 'similar-curves', message }] : [];
}
