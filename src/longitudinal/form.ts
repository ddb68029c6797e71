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
  type GrowthMixture,
  type Family,
  RANDOM_EFFECTS,
  type RandomEffects,
  type Response,
  type Unit,
  isDiscrete,
  responseBlock,
} from '../mixture/trajectory/model.js';
import { type TimeBasis, basisSize } from '../mixture/trajectory/basis.js';
import { informationCriteria } from '../mixture/criteria.js';
import type { Cohort } from '../mixture/dataset.js';
import { type EmSettings, type Fit, isSound, isUsable, resuming } from '../mixture/fit.js';
import { PRECISION, fitAll, withPrecision } from '../mixture/search.js';
import { DEGREES, LEAST_TAIL_GAIN, SHORTEST_TAILS, hasLongTails } from '../mixture/tails.js';

export type GrowthFit = Fit<GrowthMixture>;

/** The alternatives. A search begins with one of each. */
export interface OpenForm {
  bases: TimeBasis[];
  /** Per response. */
  scales: Response[][];
  tails: boolean;
  random: boolean;
}

const STAGE = 'choosing the model';
const PILOT = { starts: 5, tolerance: 1e-4, rounds: 2 };
const INTERIOR_KNOTS = [2, 3, 5, 8, 12];
// The curves that are always tried. The others are tried only if a spline is best.
const FIRST_BASES = 5;
const VISITS_PER_FUNCTION = 10;

/** Of working values: a mean of 0, and the farthest at 1. */
export function workingTimeUnit({ indicators }: Cohort): Unit {
  const all = indicators.map(({ times }) => summarize(times));
  const center = sumOf(all.map(({ mean, count }) => mean * count)) / sumOf(all.map(({ count }) => count));
  return { center, scale: Math.max(...all.flatMap(({ min, max }) => [center - min, max - center])) || 1 };
}

/** The working times of all visits or of a sample of them, ascending, between the very first and last. */
export function sortedTimes({ indicators }: Cohort, { center, scale }: Unit): Float64Array {
  const all = indicators.flatMap(({ times }) => {
    const { min, max } = extremesOf(times);
    return [min, max, ...sortedSample(times)];
  });
  return Float64Array.from(all, (time) => (time - center) / scale).sort();
}

/** With its interior knots at quantiles of the times; of the distinct ones, where they would coincide. */
export function splineOn(times: Float64Array, interior: number): TimeBasis {
  const at = (values: ArrayLike<number>) =>
    Array.from({ length: interior + 2 }, (_, j) => quantile(values, j / (interior + 1)));
  const knots = at(times);
  return { degree: 3, knots: new Set(knots).size === knots.length ? knots : at(tally(times).values) };
}

/** The most functions of time that every response can carry. */
export function distinctTimes({ indicators }: Cohort): number {
  return Math.min(...indicators.map(({ times }) => distinctValues(times, 100)?.length ?? 100));
}

/** Those that the visits can carry, the simplest first. */
export function usualBases(cohort: Cohort, time: Unit): TimeBasis[] {
  const times = sortedTimes(cohort, time);
  const fewest = Math.min(...cohort.indicators.map(({ values }) => values.length));
  const most = Math.min(distinctTimes(cohort), Math.max(2, fewest / VISITS_PER_FUNCTION));
  const polynomials = (most < 2 ? [0] : [1, 2, 3]).map((degree) => ({ degree, knots: [] }));
  return [...polynomials, ...INTERIOR_KNOTS.map((count) => splineOn(times, count))].filter(
    (basis) => basisSize(basis) <= most,
  );
}

export const firstBasis = (bases: TimeBasis[]): TimeBasis =>
  bases.find(({ degree }) => degree === 2) ?? bases[0];

/** A random effect needs subjects with one visit more than there are effects. A quadratic one is only on request. */
export function richestEffects(
  { indicators, weights }: Cohort,
  { blocks, basis, random }: Pick<GrowthMixture, 'blocks' | 'basis'> & { random?: RandomEffects },
): RandomEffects {
  const varying = indicators.filter((_, r) => blocks[r].response.family !== 'censored-normal');
  const enough = Math.min(10, weights.length / 2);
  const supports = (effects: number) =>
    varying.length > 0 &&
    varying.every(
      ({ starts }) => weights.filter((_, at) => starts[at + 1] - starts[at] > effects).length >= enough,
    );
  if (random === 'quadratic' && supports(3)) return random;
  if (basisSize(basis) > 1 && supports(2)) return 'slope';
  return supports(1) ? 'intercept' : 'none';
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
export function withTransform(
  response: Response,
  values: Float64Array,
  transform: Transform | null,
): Response {
  const { mean, sd } = summarize(transformAll(transform ?? undefined, values));
  return { ...response, transform, center: mean, scale: sd || 1 };
}

/** The response as it is, and if it is never negative and leans to the right, its root and its log. */
export function usualScales(response: Response, values: Float64Array): Response[] {
  const [sorted, { min }] = [sortedSample(values), extremesOf(values)];
  const kinds = min >= 0 && skewOf(sorted).transform ? (['root', 'log'] as const) : [];
  return [null, ...kinds.map((kind) => fitTransform(kind, sorted, min === 0))].map((transform) =>
    withTransform(response, values, transform),
  );
}

/** Compares alternative forms on these subjects, each fitted from the labels of the best fit so far. */
function comparisonOn(job: Job, data: Cohort, open: OpenForm, given: EmSettings) {
  const settings = { ...withPrecision(given, PRECISION.mixtures, data), starts: 0 };
  const bic = (fit: GrowthFit) => informationCriteria(fit, sumOf(data.weights)).bic;

  async function refit({ mixture, labels }: GrowthFit, changes: Partial<GrowthMixture>[]) {
    const requests = changes.map((change) => ({
      data,
      mixture: { ...mixture, ...change },
      from: [labels],
      settings,
    }));
    return (await fitAll(job, STAGE, requests)).filter(({ estimates }) => !estimates.collapsed);
  }
  const best = async (fit: GrowthFit, changes: Partial<GrowthMixture>[]) =>
    maxBy([fit, ...(await refit(fit, changes))], bic);
  const bestOfSeveral = (fit: GrowthFit, changes: Partial<GrowthMixture>[]) =>
    changes.length > 1 ? best(fit, changes) : fit;

  /** Chooses the scales, the curve and the tails in turn. */
  async function improve(from: GrowthFit): Promise<GrowthFit> {
    let fit = from;
    for (const [r, scales] of open.scales.entries()) {
      const rescaled = scales.map((response) => ({
        blocks: fit.mixture.blocks.with(r, responseBlock(response, r)),
      }));
      fit = await bestOfSeveral(fit, rescaled);
    }
    const curves = open.bases.map((basis) => ({ basis }));
    fit = await bestOfSeveral(fit, curves.slice(0, FIRST_BASES));
    if (fit.mixture.basis.knots.length > 0) fit = await best(fit, curves.slice(FIRST_BASES));
    const tails = await refit(
      fit,
      (open.tails ? DEGREES : []).map((degrees) => ({ degrees })),
    );
    return tails.reduce(
      (kept, next) => (next.logLikelihood > kept.logLikelihood + LEAST_TAIL_GAIN ? next : kept),
      tails.at(0) ?? fit,
    );
  }

  return { settings, bic, bestOfSeveral, improve };
}

/**
 * The `form` keeps all its random effects. `simplest` is the fit at the k that was found, with as many as it needs there.
 * The short search for that k runs on the `sample`, and all subjects choose the form.
 */
export async function chooseForm(
  job: Job,
  cohort: Cohort,
  first: GrowthMixture,
  open: OpenForm,
  ks: number[],
  given: EmSettings,
  sample = cohort,
) {
  const { bic, improve } = comparisonOn(job, sample, open, given);
  const isOpen =
    open.bases.length > 1 || open.scales.some(({ length }) => length > 1) || open.tails || open.random;
  const bestOverK = async (form: GrowthMixture, starts = PILOT.starts) => {
    const settings = { ...given, starts, tolerance: PILOT.tolerance };
    const requests = ks.map((k) => ({ data: sample, mixture: { ...form, k }, finalists: 2, settings }));
    const fits = await fitAll(job, STAGE, requests);
    const pool = fits.filter(fits.some(isSound) ? isSound : isUsable);
    return pool.length > 0 ? maxBy(pool, bic) : undefined;
  };
  let form = first;
  let fit: GrowthFit | undefined;
  for (let round = 0; isOpen && round < PILOT.rounds; round++) {
    const leader = await bestOverK(form);
    if (!leader) break;
    if (leader.k === fit?.k && bic(leader) < bic(fit) + 2 * LEAST_TAIL_GAIN) break;
    fit = await improve(leader);
    const isSettled = JSON.stringify({ ...fit.mixture, k: 0 }) === JSON.stringify({ ...form, k: 0 });
    form = fit.mixture;
    if (isSettled) break;
  }
  if (!fit) return { form, simplest: undefined };
  if (open.tails && hasLongTails(form)) {
    // Long tails can swallow a small class that lies far out, which a search under short ones finds.
    const starts = Math.max(PILOT.starts, Math.floor(given.starts / ks.length));
    const short = await bestOverK({ ...form, degrees: SHORTEST_TAILS }, starts);
    if (short && isSound(short) && bic(short) > bic(fit) + 2 * LEAST_TAIL_GAIN) fit = await improve(short);
  }
  const onAll = comparisonOn(job, cohort, open, given);
  if (sample !== cohort) {
    const [resumed] = await fitAll(job, STAGE, [resuming(cohort, fit, onAll.settings)]);
    fit = await onAll.improve(resumed);
  }
  const fewer = RANDOM_EFFECTS.slice(0, open.random ? RANDOM_EFFECTS.indexOf(fit.mixture.random) + 1 : 0);
  let simplest = await onAll.bestOfSeveral(
    fit,
    fewer.map((random) => ({ random })),
  );
  if (
    fewer.includes('slope') &&
    sample === cohort &&
    fit.mixture.blocks.some(({ response }) => isDiscrete(response))
  ) {
    // Discrete answers tell so little that a random slope can pass for a class, so k is also sought without it.
    const level = await bestOverK({ ...fit.mixture, random: 'intercept' });
    if (level && bic(level) > bic(simplest)) simplest = level;
  }
  return { form: fit.mixture, simplest };
}
