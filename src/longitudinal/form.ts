// What the caller left open of a growth mixture: the curve, the responses' scales, the tails and the random effects.
// They are compared by BIC at the k that a short search finds, since one class may hide a bend that several show.
import { distinctValues } from '../data/encoding.js';
import { sumOf } from '../data/sum.js';
import { type Transform, transformAll } from '../data/transform.js';
import { extremesOf, summarize } from '../data/variable.js';
import type { Job } from '../runtime/job.js';
import { quantile } from '../statistics/quantiles.js';
import { fitTransform, skewOf, sortedSample, tally } from '../statistics/shape.js';
import { maxBy } from '../data/max-by.js';
import {
  type EmSettings,
  DEGREES,
  LEAST_TAIL_GAIN,
  criteriaOf,
  isUsable,
  toleranceFor,
} from '../mixture/class-fit.js';
import type { Cohort } from '../mixture/trajectory/cohort.js';
import {
  type Design,
  type Family,
  RANDOM_EFFECTS,
  type RandomEffects,
  type Response,
  type Unit,
} from '../mixture/trajectory/model.js';
import { type GrowthFit, SEARCH_GAIN, fitAll, resumeAll, soundFits } from '../cluster/growth/fit.js';
import { type TimeBasis, basisSize } from '../mixture/trajectory/basis.js';

/** The alternatives. A design begins with one of each. */
export interface OpenForm {
  shapes: TimeBasis[];
  /** Per response. */
  scales: Response[][];
  tails: boolean;
  random: boolean;
}

const PILOT = { starts: 5, tolerance: 1e-4, rounds: 2 };
const INTERIOR_KNOTS = [2, 3, 5, 8, 12];
// The curves that are always tried. The others are tried only if a spline is best.
const FIRST_SHAPES = 5;
const VISITS_PER_FUNCTION = 10;

/** Of working values: a mean of 0, and the farthest at 1. */
export function timeUnitOf({ courses }: Cohort): Unit {
  const all = courses.map(({ times }) => summarize(times));
  const center = sumOf(all.map(({ mean, count }) => mean * count)) / sumOf(all.map(({ count }) => count));
  return { center, scale: Math.max(...all.flatMap(({ min, max }) => [center - min, max - center])) || 1 };
}

/** The working times of all visits or of a sample of them, ascending, between the very first and last. */
export function sortedTimes({ courses }: Cohort, { center, scale }: Unit): Float64Array {
  const own = courses.flatMap(({ times }) => {
    const { min, max } = extremesOf(times);
    return [min, max, ...sortedSample(times)];
  });
  return Float64Array.from(own, (time) => (time - center) / scale).sort();
}

/** With its interior knots at quantiles of the times; of the distinct ones, where they would coincide. */
export function splineOn(times: Float64Array, interior: number): TimeBasis {
  const at = (values: ArrayLike<number>) =>
    Array.from({ length: interior + 2 }, (_, j) => quantile(values, j / (interior + 1)));
  const knots = at(times);
  return { degree: 3, knots: new Set(knots).size === knots.length ? knots : at(tally(times).values) };
}

/** The most functions of time that every response can carry. */
export function distinctTimes({ courses }: Cohort): number {
  return Math.min(...courses.map(({ times }) => distinctValues(times, 100)?.length ?? 100));
}

/** Those that the visits can carry, the simplest first. */
export function usualShapes(cohort: Cohort, time: Unit): TimeBasis[] {
  const times = sortedTimes(cohort, time);
  const fewest = Math.min(...cohort.courses.map(({ values }) => values.length));
  const most = Math.min(distinctTimes(cohort), Math.max(2, fewest / VISITS_PER_FUNCTION));
  const polynomials = (most < 2 ? [0] : [1, 2, 3]).map((degree) => ({ degree, knots: [] }));
  return [...polynomials, ...INTERIOR_KNOTS.map((count) => splineOn(times, count))].filter(
    (shape) => basisSize(shape) <= most,
  );
}

export const firstShape = (shapes: TimeBasis[]): TimeBasis =>
  shapes.find(({ degree }) => degree === 2) ?? shapes[0];

/** A random effect needs subjects with one visit more than there are effects. */
export function richestEffects(
  { courses, weights }: Cohort,
  { responses, shape }: Pick<Design, 'responses' | 'shape'>,
): RandomEffects {
  const normal = courses.filter((_, r) => responses[r].family === 'normal');
  const bears = (effects: number) =>
    normal.length > 0 &&
    normal.every(
      ({ starts }) =>
        weights.filter((_, at) => starts[at + 1] - starts[at] > effects).length >=
        Math.min(10, weights.length / 2),
    );
  return basisSize(shape) > 1 && bears(2) ? 'slope' : bears(1) ? 'intercept' : 'none';
}

export const plainResponse = (family: Family): Response => ({
  family,
  transform: null,
  center: 0,
  scale: 1,
  floor: null,
  ceiling: null,
});

/** A response on a scale, in the unit that these values give it. */
export function onScaleOf(response: Response, values: Float64Array, transform: Transform | null): Response {
  const { mean, sd } = summarize(transformAll(transform ?? undefined, values));
  return { ...response, transform, center: mean, scale: sd || 1 };
}

/** The response as it is, and if it is never negative and leans to the right, its root and its log. */
export function usualScales(response: Response, values: Float64Array): Response[] {
  const [sorted, { min }] = [sortedSample(values), extremesOf(values)];
  const kinds = min >= 0 && skewOf(sorted).transform ? (['root', 'log'] as const) : [];
  return [null, ...kinds.map((kind) => fitTransform(kind, sorted, min === 0))].map((transform) =>
    onScaleOf(response, values, transform),
  );
}

/** Compares the alternatives on these subjects, each fitted from the labels of the best so far. */
function comparisonOn(job: Job, cohort: Cohort, open: OpenForm, given: EmSettings) {
  const settings = { ...given, tolerance: toleranceFor(cohort.weights, PILOT.tolerance, SEARCH_GAIN) };
  const subjects = sumOf(cohort.weights);
  const bic = (fit: GrowthFit) => criteriaOf(fit, subjects).bic;
  const refit = async ({ labels }: GrowthFit, designs: Design[]) =>
    (
      await fitAll(
        job,
        'choosing the model',
        designs.map((design) => ({ cohort, design, from: [labels], settings: { ...settings, starts: 0 } })),
      )
    ).filter(({ estimates: mixture }) => !mixture.collapsed);
  const best = async (fit: GrowthFit, designs: Design[], known = 1) =>
    designs.length > known ? maxBy([fit, ...(await refit(fit, designs))], bic) : fit;

  async function improve(from: GrowthFit): Promise<GrowthFit> {
    let fit = from;
    for (const [r, scales] of open.scales.entries())
      fit = await best(
        fit,
        scales.map((response) => ({ ...fit.design, responses: fit.design.responses.with(r, response) })),
      );
    const shaped = (shapes: TimeBasis[]) => shapes.map((shape) => ({ ...fit.design, shape }));
    fit = await best(fit, shaped(open.shapes.slice(0, FIRST_SHAPES)));
    if (fit.design.shape.knots.length > 0) fit = await best(fit, shaped(open.shapes.slice(FIRST_SHAPES)), 0);
    const tails = await refit(
      fit,
      (open.tails ? DEGREES : []).map((degrees) => ({ ...fit.design, degrees })),
    );
    return tails.reduce(
      (kept, next) => (next.logLikelihood > kept.logLikelihood + LEAST_TAIL_GAIN ? next : kept),
      tails.at(0) ?? fit,
    );
  }

  return { settings, bic, best, improve };
}

/**
 * The design keeps its random effects. `simplest` is the fit at the k that was found, with as many as it needs there.
 * The short search for that k runs on the `sample`, and all subjects choose the form.
 */
export async function settleForm(
  job: Job,
  cohort: Cohort,
  first: Design,
  open: OpenForm,
  ks: number[],
  given: EmSettings,
  sample = cohort,
) {
  const { bic, improve } = comparisonOn(job, sample, open, given);
  const settings = { ...given, starts: PILOT.starts, tolerance: PILOT.tolerance };
  let design = first;
  let fit: GrowthFit | undefined;
  const isOpen =
    open.shapes.length > 1 || open.scales.some(({ length }) => length > 1) || open.tails || open.random;
  for (let round = 0; isOpen && round < PILOT.rounds; round++) {
    const fits = await fitAll(
      job,
      'choosing the model',
      ks.map((k) => ({ cohort: sample, design: { ...design, k }, finalists: 2, settings })),
    );
    const [pool] = [soundFits(fits), fits.filter(isUsable)].filter(({ length }) => length > 0) as (
      GrowthFit[] | undefined
    )[];
    if (!pool) break;
    const leader = maxBy(pool, bic);
    if (leader.k === fit?.k && bic(leader) < bic(fit) + 2 * LEAST_TAIL_GAIN) break;
    fit = await improve(leader);
    const settled = JSON.stringify({ ...fit.design, k: 0 }) === JSON.stringify({ ...design, k: 0 });
    design = fit.design;
    if (settled) break;
  }
  const onAll = comparisonOn(job, cohort, open, given);
  if (fit && sample !== cohort) {
    const [resumed] = await resumeAll(job, 'choosing the model', cohort, [fit], onAll.settings);
    fit = await onAll.improve(resumed);
    design = fit.design;
  }
  const fewer = RANDOM_EFFECTS.slice(0, open.random ? RANDOM_EFFECTS.indexOf(design.random) + 1 : 0);
  const simplest =
    fit &&
    (await onAll.best(
      fit,
      fewer.map((random) => ({ ...design, random })),
    ));
  return { design, simplest };
}
