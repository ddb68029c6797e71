// clustra's model takes a subject's visits as independent, and so cuts the spread between subjects into bands. A growth
// mixture on some of the subjects tells whether there is more to the clusters than that.
import { MOST_NODES } from '../../longitudinal/continuous-alternative.js';
import { type GrowthMixture, responseBlock } from '../../mixture/trajectory/model.js';
import {
  type GrowthFit,
  firstBasis,
  plainResponse,
  richestEffects,
  chooseForm,
  workingTimeUnit,
  usualScales,
  usualBases,
} from '../../longitudinal/form.js';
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
import { curveValueAt } from '../../longitudinal/spans.js';
import { type Cohort, pickRows } from '../../mixture/dataset.js';
import { layoutOf } from '../../mixture/layout.js';
import { inClass } from '../../mixture/parameters.js';
import { fitAll } from '../../mixture/search.js';
import { DEGREES } from '../../mixture/tails.js';

const MOST_SUBJECTS = CAPS.structure.rows;
const FEWEST_SUBJECTS = 20;
const CLASSES = { least: 4, most: 8 };
const SETTINGS = { starts: 6, maxIterations: 500, tolerance: 2e-5 };
/** At most, for the tables of the continuous alternative's components. */
export const VERDICT_BYTES = 8 * MOST_SUBJECTS * 3 * MOST_NODES * CLASSES.most;
export const VERDICT_STAGES: Stages = [
  ['choosing the model', 4],
  ['testing for structure', 12],
  ['allowing for skew', 25],
];
// In standard deviations of the response.
const LOOSE_LEVEL = 3;
// Of a visit's variance about its curve, the share that belongs to the subject.
const LEAST_CORRELATION = 0.1;
// In standard errors of one subject's trajectory. The halves of one group lie 1.6 apart.
const LEAST_GAP = 2;

/** A copy. Centered subjects get random levels, which a random intercept takes up, so that only shape can make groups. */
export function judgedCohort({ starts, times, responses, centered }: Visits, seed: number): Cohort {
  const count = starts.length - 1;
  const random = new Random(seed, 'structure sample');
  const all = {
    indicators: [{ starts, times, values: responses, covariates: [] }],
    weights: new Float64Array(count).fill(1),
  };
  const cohort = pickRows(all, random.subset(count, MOST_SUBJECTS));
  const [visits] = cohort.indicators;
  const spread = centered ? LOOSE_LEVEL * summarize(visits.values).sd : 0;
  for (let subject = 0; subject < cohort.weights.length && centered; subject++) {
    const level = spread * random.normal();
    for (let visit = visits.starts[subject]; visit < visits.starts[subject + 1]; visit++)
      visits.values[visit] += level;
  }
  return cohort;
}

/** Over the visits, the mean share of the variance within a class that the random effects have. */
function withinSubjectCorrelation(
  { mixture, estimates: { values } }: GrowthFit,
  { indicators }: Cohort,
  centered: boolean,
): number {
  if (mixture.random === 'none') return 0;
  const [{ dispersion, effects }] = layoutOf(mixture).blocks;
  const [top, below, corner] = inClass(effects, values);
  const spread = summarize(indicators[0].times).sd / mixture.time.scale;
  const between = (centered ? 0 : top * top) + (below * below + corner * corner) * spread * spread;
  return between / (between + exp(values[dispersion.at[0]]));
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
  const time = workingTimeUnit(cohort);
  const bases = usualBases(cohort, time);
  const basis = firstBasis(bases);
  const scales = usualScales(plainResponse('normal'), cohort.indicators[0].values);
  const blocks = [responseBlock(scales[0], 0)];
  const random = richestEffects(cohort, { blocks, basis });
  const first: GrowthMixture = {
    k,
    time,
    basis,
    blocks,
    covariates: [],
    random,
    classVariances: 'none',
    degrees: DEGREES[0],
  };
  const open = { bases, scales: [scales], tails: true, random: false };
  const ks = eachK({ min: 1, max: Math.max(CLASSES.least, Math.min(CLASSES.most, k)) });
  const settings = { ...SETTINGS, seed: job.seed };
  const { form } = await chooseForm(job, cohort, first, open, [Math.min(k, CLASSES.least)], settings);
  const requests = ks.map((each) => ({
    data: cohort,
    mixture: { ...form, k: each },
    finalists: 2,
    settings,
  }));
  const fits = await fitAll(job, 'testing for structure', requests);
  if (fits[0].estimates.collapsed) return untested('The responses vary too little');

  const groups = await countGroups(job, cohort, fits, settings, { whetherOnly: true });
  // Too few classes would leave differences between groups to the random effects.
  const correlation = Math.min(
    ...[groups.k, Math.min(k, fits.length)].map((each) =>
      withinSubjectCorrelation(fits[each - 1], cohort, centered),
    ),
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
        .flatMap((time, at) => (curveValueAt(other, time) ?? NaN) - one.fitted[at])
        .filter(Number.isFinite);
      const gap = Math.sqrt(sumOf(gaps.map((each) => each * each)) / gaps.length);
      const error = (one.residualSd + other.residualSd) / Math.sqrt(2 * (visits[c] + visits[d]));
      return gap < LEAST_GAP * error ? `${d} and ${c}` : [];
    }),
  );
  const message = `The curves of clusters ${pairs.slice(0, 5).join(', of ')} lie too close together for a subject's visits to tell them apart, so they may be one group. Try a lower \`k\`.`;
  return pairs.length > 0 ? [{ code: 'similar-curves', message }] : [];
}
