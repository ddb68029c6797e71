// From the options to a first mixture, and to what is left open of it.
import {
  type GrowthMixture,
  type Family,
  RANDOM_EFFECTS,
  type Response,
  type Unit,
  responseBlock,
} from '../../mixture/trajectory/model.js';
import {
  type OpenForm,
  distinctTimes,
  firstBasis,
  withTransform,
  plainResponse,
  richestEffects,
  sortedTimes,
  splineOn,
  workingTimeUnit,
  usualScales,
  usualBases,
} from '../../longitudinal/form.js';
import { type TimeBasis, basisSize, hasSquare } from '../../mixture/trajectory/basis.js';
import { extremesOf, summarize } from '../../data/variable.js';
import { refuseNegative } from '../../prepare/transforms.js';
import { LacunaError, invalidData } from '../../runtime/errors.js';
import { counted, show } from '../../runtime/words.js';
import { fitTransform, sortedSample } from '../../statistics/shape.js';
import type { NamedLevels } from './model.js';
import { type Resolved, perResponse } from './options.js';
import type { PreparedCohort } from './sample.js';
import { covariateUnits } from './terms.js';
import type { Trajectories } from '../../mixture/dataset.js';
import { DEGREES } from '../../mixture/tails.js';

const USUAL_POINTS = 100;

const refuse = (message: string) => new LacunaError('invalid-option', message);

function askedBasis(
  { cohort }: PreparedCohort,
  time: Unit,
  { degree, knots }: Resolved,
): TimeBasis | undefined {
  if (degree !== undefined && knots !== undefined)
    throw refuse('Give `degree` for a polynomial or `knots` for a spline, not both.');
  if (knots === undefined && degree === undefined) return undefined;
  const knotCount = typeof knots === 'number' ? knots : knots?.length;
  const wanted = knotCount === undefined ? Number(degree) + 1 : knotCount + 2;
  const distinct = distinctTimes(cohort);
  if (wanted > distinct)
    throw refuse(
      `That curve has ${wanted} coefficients, but a response was seen at only ${counted(distinct, 'distinct time')}. Lower \`${knots ? 'knots' : 'degree'}\`.`,
    );
  if (knots === undefined) return { degree: wanted - 1, knots: [] };
  const times = sortedTimes(cohort, time);
  if (typeof knots === 'number') return splineOn(times, knots);
  const all = [
    times[0],
    ...knots.map((knot) => (knot - time.center) / time.scale).sort((a, b) => a - b),
    times[times.length - 1],
  ];
  if (all.some((knot, at) => knot <= all[at - 1]))
    throw refuse('The `knots` must differ, and lie between the first time and the last.');
  return { degree: 3, knots: all };
}

/** Its link keeps the scores that lie a standard deviation from the mean where they are. */
function boundedResponse(values: Float64Array, floor: number, ceiling: number): Response {
  const { mean, sd } = summarize(values);
  const [low, high] = [Math.max(floor, mean - sd), Math.min(ceiling, mean + sd)];
  return { ...plainResponse('bounded'), floor, ceiling, center: (low + high) / 2, scale: (high - low) / 2 };
}

/** Half a point beyond each end would leave the link no room to bend on a scale such as 0 to 1. */
function finerPoint({ floor, ceiling }: Response, values: Float64Array): Pick<Response, 'point'> {
  const point = ((ceiling ?? 0) - (floor ?? 0)) / USUAL_POINTS;
  return point < 1 && !values.every(Number.isInteger) ? { point } : {};
}

function planResponse(
  family: Family,
  { values }: Trajectories,
  { name, levels }: NamedLevels,
  limits: { min?: number; max?: number } | undefined,
): Response {
  const plain = plainResponse(family);
  if (family !== 'censored-normal' && family !== 'bounded') {
    if (limits)
      throw refuse(`\`limits\` names ${show(name)}, whose \`family\` is not "bounded" or "censored-normal".`);
    if (family === 'ordinal') return { ...plain, grades: levels?.length };
    return family === 'normal' ? withTransform(plain, values, null) : plain;
  }
  const { min, max } = extremesOf(values);
  if (min < (limits?.min ?? min) || max > (limits?.max ?? max))
    throw invalidData(`Column ${show(name)} runs from ${min} to ${max}, which passes its \`limits\`.`);
  if (family === 'bounded') return boundedResponse(values, limits?.min ?? min + 0, limits?.max ?? max + 0);
  const tied = (end: number) => (values.indexOf(end) < values.lastIndexOf(end) ? end + 0 : null);
  const [floor, ceiling] = limits ? [limits.min ?? null, limits.max ?? null] : [tied(min), tied(max)];
  return withTransform({ ...plain, floor, ceiling }, values, null);
}

/** Per response, the scales that it may be modelled on. */
function candidateScales(
  { table, cohort, families, responses, roles }: PreparedCohort,
  given: Resolved,
): Response[][] {
  const limits = perResponse(given.limits, 'limits', responses);
  const transforms = perResponse(given.transform, 'transform', responses);
  return responses.map((variable, r) => {
    const { values } = cohort.indicators[r];
    const response = planResponse(families[r], cohort.indicators[r], roles.responses[r], limits[r]);
    if (given.robust && response.family === 'bounded') Object.assign(response, finerPoint(response, values));
    const kind = transforms[r] ?? (given.robust && given.transform === undefined ? 'auto' : 'none');
    if (kind === 'none' || kind === 'auto')
      return kind === 'auto' && response.family === 'normal' ? usualScales(response, values) : [response];
    if (response.family !== 'normal')
      throw refuse(`Column ${show(variable.name)} is not modelled as normal, so it takes no \`transform\`.`);
    refuseNegative(table, variable, variable.values, kind);
    return [withTransform(response, values, fitTransform(kind, sortedSample(values), values.includes(0)))];
  });
}

export function planMixture(
  sample: PreparedCohort,
  given: Resolved,
): { mixture: GrowthMixture; open: OpenForm } {
  const { cohort, families } = sample;
  const time = workingTimeUnit(cohort);
  const asked = askedBasis(sample, time, given);
  const bases = (asked ? [asked] : usualBases(cohort, time)).filter(
    (each) => given.random !== 'quadratic' || hasSquare(each),
  );
  if (bases.length === 0)
    throw refuse(
      'Quadratic random effects need a polynomial of `degree` 2 or more, and visits that can carry one. Set `degree`, or set `random` to "slope".',
    );
  const basis = firstBasis(bases);
  const scales = candidateScales(sample, given);
  const blocks = scales.map(([first], r) => responseBlock(first, r));
  const isCensored = families.includes('censored-normal');
  const richest = !isCensored ? richestEffects(cohort, { blocks, basis, random: given.random }) : 'none';
  // The textbook models of yes/no answers and of counts are group-based ones.
  const isGroupBased =
    !given.robust && families.some((family) => family === 'binary' || family.endsWith('poisson'));
  const { random = isGroupBased ? 'none' : richest, classVariances } = given;
  if (RANDOM_EFFECTS.indexOf(random) > RANDOM_EFFECTS.indexOf(richest)) {
    let cause = 'Too few subjects have enough visits for those random effects';
    if (basisSize(basis) === 1 && random === 'slope') cause = 'A flat curve has no slope';
    if (isCensored) cause = 'A censored normal response has no random effects, though a "bounded" one has';
    throw refuse(`${cause}. Set \`random\` to ${show(richest)}.`);
  }
  if (classVariances === 'residual' && families.every((family) => family === 'ordinal'))
    throw refuse(
      'An ordinal response has a residual variance of 1 in every class. Set `classVariances` to "effects" or "none".',
    );
  const tails = given.robust && families.some((family) => family === 'normal' || family === 'bounded');
  return {
    mixture: {
      k: 1,
      time,
      basis,
      blocks,
      covariates: covariateUnits(sample, time, basisSize(basis) > 1),
      random,
      classVariances,
      degrees: tails ? DEGREES[0] : null,
    },
    open: { bases, scales, tails, random: given.random === undefined && random !== 'none' },
  };
}
