// Fits to other samples: those drawn from a model, for the likelihood-ratio test, and those drawn from the subjects.
import { sumOf } from '../../data/sum.js';
import { pickValues } from '../../data/variable.js';
import { CAPS } from '../../runtime/caps.js';
import { exp, log } from '../../runtime/elementary.js';
import { withScope } from '../../runtime/memory.js';
import { Random } from '../../runtime/random.js';
import { drawnRows } from '../../statistics/sampling.js';
import { dot } from '../../statistics/symmetric.js';
import { RESAMPLE_LIMITS, type RatioRequest, type Resample } from '../../mixture/class-fit.js';
import { type Cohort, pickCohort, sampleCohort } from '../../mixture/trajectory/cohort.js';
import { type Design, type Response, layoutOf, sharesOf } from '../../mixture/trajectory/model.js';
import { type GrowthFit, type GrowthInput, fitGrowth } from './fit.js';
import { columnCount, loadRows } from '../../mixture/trajectory/rows.js';

/** On the scale of the transform. `extra` is the log variance or the log odds of an extra zero. */
function drawValue(response: Response, eta: number, extra: number, random: Random): number {
  const { family, center, scale, floor, ceiling } = response;
  const happens = (logOdds: number) => random.uniform() * (1 + exp(-logOdds)) < 1;
  if (family === 'binary') return Number(happens(eta));
  if (family === 'zero-inflated-poisson' && happens(extra)) return 0;
  if (family.endsWith('poisson')) return random.poisson(exp(Math.min(30, eta)));
  const value = center + scale * (eta + exp(extra / 2) * random.normal());
  return Math.max(floor ?? -Infinity, Math.min(ceiling ?? Infinity, value));
}

/** Responses from a fit, on the scales of their transforms, at the visits of `like`, whose weights are whole. */
export function drawCohort(
  like: Cohort,
  { design, estimates: { values } }: GrowthFit,
  random: Random,
): Cohort {
  const subjects = [...like.weights].flatMap((weight, at) => new Array<number>(weight).fill(at));
  const { courses } = pickCohort(like, subjects);
  const shares = sharesOf(design, values);
  const classes = subjects.map(() => random.category(shares));
  const { size, places } = layoutOf(design);
  const m = columnCount(design);
  places.forEach(({ curves, covariates, extras, extraCount, effects, effectCount }, r) => {
    const [course, response] = [courses[r], design.responses[r]];
    const degrees = response.family === 'normal' ? design.degrees : null;
    const rows = withScope((scope) => loadRows(scope, { design, course, response }).read());
    classes.forEach((c, subject) => {
      const own = Float64Array.of(
        ...values.subarray(curves + c * size, curves + (c + 1) * size),
        ...values.subarray(covariates, extras),
      );
      const stretch = degrees === null ? 1 : degrees / random.chiSquare(degrees);
      if (effectCount > 0) {
        const [top, below, corner] = values.subarray(effects + 3 * (c % effectCount));
        const [first, second] = [0, 1].map(() => Math.sqrt(stretch) * random.normal());
        own[0] += top * first;
        if (design.random === 'slope') own[1] += below * first + corner * second;
      }
      for (let visit = course.starts[subject]; visit < course.starts[subject + 1]; visit++) {
        course.values[visit] = drawValue(
          response,
          dot(own, rows.subarray(visit * m, (visit + 1) * m)),
          values[extras + (c % extraCount)] + log(stretch),
          random,
        );
      }
    });
  });
  return { courses, weights: new Float64Array(subjects.length).fill(1) };
}

export type GrowthRatioInput = RatioRequest<Design, GrowthFit> & { cohort: Cohort };

/** Twice the gain in log-likelihood from one more class, and the fit without it. Null if either collapses. */
export const growthRatioTask = {
  name: 'a likelihood ratio of growth mixtures',
  run({
    cohort: observed,
    design,
    from,
    settings,
  }: GrowthRatioInput): { ratio: number; fewer: GrowthFit } | null {
    const cohort = from
      ? drawCohort(
          observed,
          from.fit,
          new Random(settings.seed, `growth ratio at ${design.k}`, from.replicate),
        )
      : observed;
    const responses = design.responses.map((response) =>
      from ? { ...response, transform: null } : response,
    );
    const [fewer, more] = [design.k, design.k + 1].map((k) =>
      fitGrowth({ cohort, design: { ...design, k, responses }, settings }),
    );
    if (fewer.estimates.collapsed || more.estimates.collapsed) return null;
    return { ratio: 2 * (more.logLikelihood - fewer.logLikelihood), fewer };
  },
};

export interface GrowthRefitInput extends GrowthInput, Resample {
  /** Of the fit to the data themselves. */
  values: Float64Array;
}

/** Labels the subjects drawn for a bootstrap sample afresh, as `classRefitTask` does for latent classes. */
export const growthRefitTask = {
  name: 'a growth mixture on a resample',
  run({ counts, weights, values, ...input }: GrowthRefitInput): Int32Array | null {
    const { design, settings } = input;
    const subjects = drawnRows(counts);
    const cohort = pickCohort({ ...input.cohort, weights }, subjects);
    const { rows: most } = CAPS.bootstrapStarts;
    const random = new Random(settings.seed, 'starts of a resample');
    const isLarge = sumOf(counts) > most;
    const part = isLarge ? sampleCohort(cohort, pickValues(counts, subjects), most, random) : cohort;
    const fresh = fitGrowth({ ...input, cohort: part });
    const { gain, maxIterations } = RESAMPLE_LIMITS;
    const { estimates: mixture, labels } = isLarge
      ? fitGrowth({
          ...{ cohort, design, from: [fresh.estimates.values, values], finalists: 2 },
          settings: { ...settings, starts: 0, maxIterations, tolerance: gain / sumOf(weights) },
        })
      : fresh;
    return mixture.collapsed ? null : labels;
  },
};
